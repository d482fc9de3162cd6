"""Cut the outputs into batches that are computed together.

A batch is computed, tested and undone before the next begins. So small batches need fewer qubits,
but each computes again the logic that it shares with the others.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from math import inf
from typing import NamedTuple

import numpy as np

from ...._logic.encodings import Signal
from ...._logic.planes import unpack
from ...gate_sets.objectives import Metric
from ...plan.block import CX
from ...search import Memo
from .functions import function_count
from .mapping import Cell, Style
from .order import CellOrder, Copying, given_order, narrow_order
from .pebbling import Pebbling
from .segments import Segments

_MOST_PIECES = 112  # The time grows with their cube.


class LeafLayer(NamedTuple):
    """A way to compute outputs. With no ``style``, every gate is a cell."""

    style: Style | None
    pebbled: bool
    copying: Copying | None = None
    searches_orders: bool = True


@dataclass(frozen=True, eq=False)
class Cover:
    """A netlist's cells, and how their gates are chosen and counted."""

    cells: Mapping[int, Cell]
    metric: Metric
    exact: bool


class Batching:
    """Runs of ``width`` outputs, in the file's order. The largest runs last and is never undone.

    Attributes:
        sizes: The cells in each batch.
        least_cost: About the least that the batches can cost, with all the workspace they want.
        floor: The most stored values that one cell reads. No smaller workspace fits.
    """

    def __init__(self, cover: Cover, signals: tuple[Signal, ...], width: int, memo: Memo) -> None:
        self._cover, self._memo = cover, memo
        self._signals = [signals[start : start + width] for start in range(0, len(signals), width)]
        users: dict[int, int] = {}  # The batches that need each node, as a mask.
        for index, signal in enumerate(signals):
            users[signal >> 1] = users.get(signal >> 1, 0) | 1 << index // width
        outputs, costs = set(users), memo.once(_least_costs, cover)
        totals: dict[int, list[int]] = {}  # For each set of batches: its cells, and their cost.
        self.floor = 0
        for node in reversed(costs):
            if node in users:
                fanins = cover.cells[node].fanins
                self.floor = max(self.floor, sum(map(costs.__contains__, fanins)))
                for fanin in fanins:
                    users[fanin] = users.get(fanin, 0) | users[node]
                total = totals.setdefault(users[node], [0, 0])
                total[0] += 1
                total[1] += 0 if node in outputs else costs[node]  # It may be tested unstored.
        sums = np.zeros((len(self._signals), 2), dtype=np.int64)
        for mask, total in totals.items():
            sums[unpack(mask, len(sums))] += total
        self.sizes: tuple[int, ...] = tuple(sums[:, 0].tolist())
        self.least_cost = int(2 * sums[:, 1].sum() - sums[:, 1].max())
        cells = sum(count for count, _ in totals.values())
        self._pieces = max(round(min(_MOST_PIECES, 24 + cells // 16) / len(sums) ** (1 / 3)), 8)

    def pebblings(self, layer: LeafLayer) -> Iterator[Pebbling]:
        """Yield the batches from the last to the first, preparing each only when it is needed."""
        once, pieces = self._memo.once, self._pieces if layer.pebbled else 1
        by_size = sorted(range(len(self.sizes)), key=self.sizes.__getitem__)
        for rank, index in enumerate(reversed(by_size)):
            segments = once(_segments, self._cover, self._signals[index], layer, pieces, self._memo)
            yield once(Pebbling, segments, rank > 0, self._memo)

    def cost(self, layer: LeafLayer, workspace: int, to_beat: float = inf) -> float:
        """It is infinite if some batch does not fit, or as soon as it reaches ``to_beat``."""
        if workspace < self.floor:
            return inf
        batches, cost = [], 0.0
        for batch in self.pebblings(layer):  # First the cheap tests, which need no table.
            cost += batch.roomy_cost
            if cost >= to_beat or not batch.fits(workspace):
                return inf
            batches.append(batch)
        for batch in batches:
            if (cost := cost + batch.cost(workspace) - batch.roomy_cost) >= to_beat:
                return inf
        return cost


def _least_costs(cover: Cover) -> dict[int, int]:
    """In place, a cell saves one CX."""
    saved = cover.metric.count(CX)
    return {
        node: function_count(table, len(fanins), cover.metric, cover.exact) - saved
        for node, (fanins, table) in cover.cells.items()
    }


def _segments(
    cover: Cover, signals: tuple[Signal, ...], layer: LeafLayer, pieces: int, memo: Memo
) -> Segments:
    return Segments(memo.once(_order, cover, signals, layer), pieces, cover.metric, cover.exact)


def _order(cover: Cover, signals: tuple[Signal, ...], layer: LeafLayer) -> CellOrder:
    if layer.searches_orders:
        return narrow_order(cover.cells, signals, layer.copying)
    return given_order(cover.cells, signals)
