"""Put the cells of a batch of outputs in an order that keeps few values alive at a time.

The AND of four products ab, cd, ef and gh has four values alive if the products come first. Taken
depth first, with each pair merged at once, it has three. A few depth-first orders are tried. In
each, a cell moves up if that ends a value's life, or lets another cell overwrite a value.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import count
from typing import NamedTuple

import numpy as np

from ...._logic.encodings import Signal
from ...._logic.truth_tables import cofactors, full_table, linear_variables
from .mapping import Cell


class Copying(NamedTuple):
    """Repeat, instead of sharing, a value that is cheap to get again.

    Cheap means ``cells`` cells at most, starting from the inputs and from values with ``readers``
    readers or more, which stay alive in any case.
    """

    cells: int
    readers: int


@dataclass(frozen=True)
class CellOrder:
    """Cells in the order in which they first run.

    A fanin ``v >= 0`` is the cell at that position, and ``~v`` for ``v < 0`` is an input.

    Attributes:
        is_test: Marks the cells that are 1 where an output is wrong. They are never stored.
        last_use: The position of the last cell that reads each cell.
        overwrites: For each cell, a fanin on whose qubit it may be computed, or -1.
        tested: The signal of each test, in turn.
    """

    cells: list[Cell]
    is_test: list[bool]
    last_use: list[int]
    overwrites: list[int]
    tested: list[int]

    def widths(self) -> np.ndarray:
        """How many values are alive before each position, and after the last."""
        change = np.zeros(len(self.cells) + 2, dtype=np.int64)
        change[1:-1] += 1
        np.subtract.at(change, np.array(self.last_use, dtype=np.int64) + 1, 1)
        return np.cumsum(change)[:-1]

    def in_place(self, position: int) -> Cell:
        """What to XOR onto the overwritten fanin's qubit in order to turn it into this cell."""
        fanins, table = self.cells[position]
        place = fanins.index(self.overwrites[position])
        return Cell(fanins, cofactors(table, place, len(fanins))[0])


def narrow_order(
    cells: Mapping[int, Cell], signals: Sequence[Signal], copying: Copying | None
) -> CellOrder:
    """The narrowest of a few orders."""
    graph, tests = _with_tests(cells, signals)
    if copying:
        graph = _unshared(graph, *copying)
    depth: dict[int, int] = {}
    for node in _depth_first(graph, tests, {}):
        depth[node] = 1 + max((depth.get(fanin, 0) for fanin in graph[node].fanins), default=0)
    shallow_first = sorted(tests, key=depth.__getitem__)
    orders = [
        _depth_first(graph, shallow_first, depth),
        _depth_first(graph, tests, {node: -level for node, level in depth.items()}),
        _depth_first(graph, graph, depth),
    ]
    tested = dict(zip(tests, signals, strict=True))
    hastened = (_hastened(graph, order) for order in dict.fromkeys(map(tuple, orders)))
    return _numbered(graph, min(hastened, key=lambda order: _breadth(graph, order)), tested)


def given_order(cells: Mapping[int, Cell], signals: Sequence[Signal]) -> CellOrder:
    """The netlist's own order or a depth-first one, for logic too large to search."""
    graph, tests = _with_tests(cells, signals)
    orders = list(graph), [*sorted(node for node in graph if node > 0), *tests]
    tested = dict(zip(tests, signals, strict=True))
    return _numbered(graph, min(orders, key=lambda order: _breadth(graph, order)), tested)


def _breadth(graph: dict[int, Cell], order: Sequence[int]) -> int:
    """The sum of the squares of how many values are alive at each position."""
    alive: set[int] = set()
    total = 0
    for node in reversed(order):
        alive.discard(node)
        alive.update(filter(graph.__contains__, graph[node].fanins))
        total += len(alive) ** 2
    return total


def _with_tests(
    cells: Mapping[int, Cell], signals: Sequence[Signal]
) -> tuple[dict[int, Cell], list[int]]:
    """The cells that the signals need, and one test for each signal under a negative key."""
    needed = _depth_first(cells, [signal >> 1 for signal in signals], {})
    uses = Counter(signal >> 1 for signal in signals)
    uses.update(fanin for node in needed for fanin in cells[node].fanins)
    graph = {node: cells[node] for node in needed}
    for index, signal in enumerate(signals):
        node = signal >> 1
        if node in graph and uses[node] == 1:
            fanins, table = graph.pop(node)
        else:
            fanins, table = ((node,), 0b10) if node else ((), 0)
        graph[~index] = Cell(fanins, table if signal & 1 else table ^ full_table(len(fanins)))
    return graph, [~index for index in range(len(signals))]


def _unshared(graph: dict[int, Cell], largest: int, many: int) -> dict[int, Cell]:
    """Give each reader its own copy of a value that is cheap to get again."""
    uses = Counter(fanin for cell in graph.values() for fanin in cell.fanins)
    sizes: dict[int, int] = {}  # The cells in each copy.
    for node, cell in graph.items():
        stored = [f for f in cell.fanins if f in graph and (f in sizes or uses[f] < many)]
        size = 1 + sum(sizes.get(fanin, largest) for fanin in stored)
        from_inputs = not any(fanin in graph for fanin in cell.fanins)
        if node > 0 and size <= largest and (uses[node] < many or from_inputs):
            sizes[node] = size
    fresh = count(1 + max(max(node, *cell.fanins, 0) for node, cell in graph.items()))
    result: dict[int, Cell] = {}

    def copy(node: int, name: int) -> int:
        fanins, table = graph[node]
        result[name] = Cell(tuple(copy(f, next(fresh)) if f in sizes else f for f in fanins), table)
        return name

    for node in graph:
        if node not in sizes:
            copy(node, node)
    return result


def _depth_first(
    graph: Mapping[int, Cell], roots: Iterable[int], rank: dict[int, int]
) -> list[int]:
    """The cells below the roots, each after its fanins. Fanins of higher rank come first."""
    order: dict[int, None] = {}
    for root in roots:
        stack = [root]
        while stack:
            node = stack[-1]
            if node in order or node not in graph:
                stack.pop()
            elif missing := [f for f in graph[node].fanins if f in graph and f not in order]:
                stack += sorted(missing, key=rank.__getitem__) if rank else missing
            else:
                order[stack.pop()] = None
    return list(order)


def _hastened(graph: dict[int, Cell], order: Sequence[int]) -> list[int]:
    """Run a cell as soon as it is ready, if it is a test or the last reader of some value."""
    readers: dict[int, list[int]] = {node: [] for node in order}
    stored = {node: [fanin for fanin in graph[node].fanins if fanin in graph] for node in order}
    for node in order:
        for fanin in stored[node]:
            readers[fanin].append(node)
    unread = {node: len(others) for node, others in readers.items()}
    waiting = {node: len(fanins) for node, fanins in stored.items()}
    done: dict[int, None] = {}
    deferred: set[int] = set()

    def rivals(node: int) -> list[int]:
        """The cells to run first, so that this one can overwrite a fanin."""
        fanins, table = graph[node]
        ready = []
        for place in linear_variables(table, len(fanins)):
            if unread.get(fanin := fanins[place], 4) <= 3:
                others = [other for other in readers[fanin] if other != node and other not in done]
                if not any(map(waiting.__getitem__, others)):
                    ready.append(others)
        return min(ready, key=len) if ready else []

    for first in order:
        stack = [first]
        while stack:
            node = stack.pop()
            if node in done:
                continue
            if node not in deferred and (others := rivals(node)):
                deferred.add(node)
                stack += [node, *others]
                continue
            done[node] = None
            for reader in readers[node]:
                waiting[reader] -= 1
            candidates = list(readers[node])
            for fanin in stored[node]:
                unread[fanin] -= 1
                if unread[fanin] == 1:
                    candidates += readers[fanin]
            for other in candidates:
                is_ready = not waiting[other] and other not in done
                if is_ready and (other < 0 or 1 in map(unread.__getitem__, stored[other])):
                    stack.append(other)
    return list(done)


def _numbered(graph: dict[int, Cell], order: list[int], tests: dict[int, int]) -> CellOrder:
    position = {node: index for index, node in enumerate(order)}
    cells = [
        Cell(
            tuple([position.get(fanin, -fanin) for fanin in graph[node].fanins]), graph[node].table
        )
        for node in order
    ]
    last_use = list(range(len(cells)))
    for index, cell in enumerate(cells):
        for fanin in cell.fanins:
            if fanin >= 0:
                last_use[fanin] = index
    is_test = [node in tests for node in order]
    overwrites = []
    for index, (fanins, table) in enumerate(cells):
        linear = (fanins[place] for place in linear_variables(table, len(fanins)))
        dying = (fanin for fanin in linear if fanin >= 0 and last_use[fanin] == index)
        overwrites.append(-1 if is_test[index] else max(dying, default=-1))
    return CellOrder(cells, is_test, last_use, overwrites, [tests[n] for n in order if n in tests])
