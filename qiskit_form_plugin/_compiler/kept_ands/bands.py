"""Find the narrow places of a graph, such as those between the rounds of a cipher.

A node's *level* is the number of ANDs on its longest path from the inputs. A *band* is a range of
levels, and falls into groups that are not connected within it. A dynamic programme picks the bands
whose groups hand on the fewest independent XORs in all.
"""

from __future__ import annotations

from collections import defaultdict
from math import inf, isqrt

from ..._effort import BAND_LEVELS
from ..._logic.and_graph import ZERO, AndGraph
from ..._logic.gf2 import Span, columns_of
from ..._progress import progress


def bands(graph: AndGraph) -> list[list[list[int]]]:
    """The groups of each band, in running order."""
    level: dict[int, int] = defaultdict(int)
    near: dict[int, list[int]] = {}  # The nodes that each reads, of those that can share its band.
    layers: dict[int, list[int]] = defaultdict(list)
    for value, node in graph.nodes.items():
        read = ZERO.union(*node)
        level[value] = own = 1 + max(map(level.__getitem__, read))
        near[value] = [other for other in read if level[other] > max(own - BAND_LEVELS, 0)]
        layers[own].append(value)
    order = [value for at in sorted(layers) for value in layers[at]]
    columns = columns_of(
        [*(parity for value in order for parity in graph.nodes[value]), *graph.roots]
    )
    best: list[tuple[float, list[list[int]], int]] = [(0, [], 0)] + [(inf, [], 0)] * len(layers)
    # A group's own ANDs need room too, while it runs.
    first_row, largest = 0, max(isqrt(len(order)) * 3 // 4, 6)
    with progress("Finding narrow cuts") as report:
        for low in range(len(layers)):
            report(f"level {low:,} of {len(layers):,}")
            group_of: dict[int, list[int]] = {}
            later_rows = first_row
            for high in range(low + 1, min(low + BAND_LEVELS, len(layers)) + 1):
                for value in layers[high]:
                    _join(group_of, value, near[value])
                later_rows += 2 * len(layers[high])
                groups = list({id(group): group for group in group_of.values()}.values())
                if max(map(len, groups)) > largest:
                    break
                width = best[low][0] + sum(_rank(columns, group, later_rows) for group in groups)
                if width <= best[high][0]:
                    best[high] = width, [sorted(group) for group in groups], low
            first_row += 2 * len(layers[low + 1])
    found, high = [], len(layers)
    while high:
        _, groups, high = best[high]
        found.append(groups)
    return found[::-1]


def _join(group_of: dict[int, list[int]], value: int, others: list[int]) -> None:
    group = group_of[value] = [value]
    for other in others:
        if (theirs := group_of.get(other, group)) is not group:
            if len(theirs) > len(group):
                group, theirs = theirs, group
            group += theirs
            group_of.update(dict.fromkeys(theirs, group))


def _rank(columns: dict[int, int], group: list[int], first_row: int) -> int:
    span = Span()
    for value in group:
        span.add(columns[value] >> first_row)
    return len(span)
