"""Divide-and-conquer pebbling: choose what to recompute, so that a program fits its workspace.

The program is cut at a few narrow places. A *segment* between two cuts computes the values that
outlive it and cleans up all others. Either it runs its cells and undoes them, or it splits: the
left part, the right part, then the left part backwards. A dynamic programme finds the cheapest
way for every segment and every amount of scratch space.
"""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._effort import PEBBLING_COLUMNS
from ..._progress import progress
from ..gate_sets.objectives import Metric
from ..plan.block import Block
from .functions import function_block
from .order import CellOrder

Table = NDArray[np.float64]
Cuts = NDArray[np.intp]

_SPARE_COLUMNS = 4  # Callers try a few neighbouring workspaces.


class Segments:
    """The sizes and costs of all segments between ``cuts``, as matrices indexed by two cuts.

    Attributes:
        outputs: The values that a segment computes and that outlive it.
        scratch: The other qubits that it needs in order to run without splitting.
        tail_qubits: The qubits needed to run from a cut to the end and undo nothing.
    """

    def __init__(self, cell_order: CellOrder, pieces: int, metric: Metric, exact: bool) -> None:
        self.cell_order, self._metric, self._exact = cell_order, metric, exact
        self.cuts = _narrow_cuts(cell_order, pieces)
        self.last = len(self.cuts) - 1
        count = len(cell_order.cells)
        stored = ~np.array(cell_order.is_test)
        overwrites = np.array(cell_order.overwrites)
        is_in_place = overwrites >= 0
        own, dies, reused = (
            np.searchsorted(self.cuts, positions, side="right") - 1
            for positions in (np.arange(count), cell_order.last_use, overwrites)
        )
        cost = np.array([metric.count(self.block(at)) for at in range(count)], dtype=float)
        saved = cost - [metric.count(self.block(at, is_in_place[at])) for at in range(count)]
        self.test_cost = float(cost[~stored].sum())
        cost *= stored

        def inside(start: np.ndarray, end: np.ndarray, weight: np.ndarray) -> Table:
            """For each pair of cuts, the weight of the cells with start and end between them."""
            table = np.zeros((self.last + 1, self.last + 1))
            np.add.at(table, (np.maximum(start, 0), end + 1), weight)
            return table[::-1].cumsum(axis=0)[::-1].cumsum(axis=1)

        self._temporaries = inside(own, dies, stored)
        temporary_cost = inside(own, dies, cost)
        cells, cell_cost = inside(own, own, stored), inside(own, own, cost)
        self._output_cost = cell_cost - temporary_cost
        self.outputs = (cells - self._temporaries).astype(int)
        self.scratch = (self._temporaries - inside(reused, dies, is_in_place)).astype(int)
        self.cost = cell_cost + temporary_cost - 2 * inside(reused, dies, saved)
        self.tail_qubits = (cells - inside(reused, own, is_in_place))[:, -1].astype(int)
        self.tail_cost = (cell_cost - inside(reused, own, saved))[:, -1]

    def block(self, position: int, in_place: bool = False) -> Block:
        """The toggle of one cell. It acts on its target, then on all the cell's fanins."""
        cell_order = self.cell_order
        fanins, table = cell_order.in_place(position) if in_place else cell_order.cells[position]
        return function_block(table, len(fanins), self._metric, self._exact)

    def checkpoint(self, start: int, middle: int | slice | Cuts, end: int) -> NDArray[np.int64]:
        """How many values cross the cut ``middle`` without outliving the whole segment."""
        inner = self._temporaries
        return np.asarray(inner[start, end] - inner[start, middle] - inner[middle, end], np.int64)

    def kept_cost(self, start: int, middle: Cuts, end: int) -> Table:
        """The cost of the left part's values that outlive the segment, and so are never undone."""
        return np.asarray(self._output_cost[start, end] - self._output_cost[middle, end])

    @cached_property
    def least_scratch(self) -> NDArray[np.int64]:
        """The least scratch space with which each segment can run at all."""
        least = self.scratch.copy()
        for length in range(2, self.last + 1):
            for start in range(self.last - length + 1):
                end = start + length
                middles = slice(start + 1, end)
                parts = np.maximum(least[start, middles], least[middles, end])
                split = (parts + self.checkpoint(start, middles, end)).min()
                least[start, end] = min(least[start, end], split)
        return least

    def least_workspace(self, clean: bool) -> int:
        """The fewest qubits for all the cells. Unless ``clean``, it may leave junk behind."""
        if clean:
            return int(self.least_scratch[0, -1])
        least = self.tail_qubits.copy()
        for start in reversed(range(self.last - 1)):
            ends = slice(start + 1, self.last)
            steps = self.outputs[start, ends] + np.maximum(
                self.least_scratch[start, ends], least[ends]
            )
            least[start] = min(least[start], steps.min())
        return int(min(least[0], self.least_scratch[0, -1]))


class Pebbling:
    """The cheapest strategies for a cell_order. Unless ``clean``, it may leave junk behind.

    A table holds one cost for each amount of space, counted in units of one or more qubits.
    """

    def __init__(self, segments: Segments, clean: bool) -> None:
        self.segments, self.clean = segments, clean
        self._roomy = int(segments.scratch[0, -1] if clean else segments.tail_qubits[0])
        self._unit = self._columns = 0
        self._tables: Table = np.empty((0, 0))  # Each segment has its _row.
        self._tails: dict[int, Table] = {}

    @cached_property
    def least_workspace(self) -> int:
        return self.segments.least_workspace(self.clean)

    def fits(self, workspace: int) -> bool:
        return workspace >= self._roomy or workspace >= self.least_workspace

    def cost(self, workspace: int) -> float:
        """The cost in the objective's unit. It also prepares the strategy for this workspace."""
        segments = self.segments
        if workspace >= self._roomy:
            whole = segments.cost[0, -1] if self.clean else segments.tail_cost[0]
            return float(whole) + segments.test_cost
        unit = 1 << (workspace // PEBBLING_COLUMNS).bit_length()
        if unit != self._unit or workspace // unit >= self._columns:
            self._unit, self._columns = unit, workspace // unit + _SPARE_COLUMNS
            self._solve()
        table = self._tables[_row(0, segments.last)] if self.clean else self._tails[0]
        return float(table[workspace // unit]) + segments.test_cost

    def split(self, start: int, end: int, scratch: int) -> int | None:
        """Where to split a segment that has ``scratch`` qubits, or ``None`` if it fits whole."""
        if scratch >= self.segments.scratch[start, end]:
            return None
        costs = self._split_costs(start, np.arange(start + 1, end), end)
        return start + 1 + int(costs[:, scratch // self._unit].argmin())

    def next_stop(self, start: int, qubits: int) -> int | None:
        """Where the next cleaned segment ends, or ``None`` if the rest can run without undoing."""
        if qubits >= self.segments.tail_qubits[start]:
            return None
        ends = range(start + 1, self.segments.last + 1)
        return min(ends, key=lambda end: self._stop_costs(start, end)[qubits // self._unit])

    def _solve(self) -> None:
        segments, last = self.segments, self.segments.last
        least = segments.least_scratch
        room = (self._columns - 1) * self._unit
        self._tables = np.empty((last * (last + 1) // 2, self._columns))
        with progress("Pebbling") as report:
            for length in range(1, last + 1):
                report(f"{100 * length // last}%")
                for start in range(last - length + 1):
                    end = start + length
                    best = self._from(segments.scratch[start, end], segments.cost[start, end])
                    useful = min(
                        room - segments.outputs[start, end] + 1, segments.scratch[start, end]
                    )
                    middles = slice(start + 1, end)
                    needs = np.maximum(least[start, middles], least[middles, end])
                    needs = needs + segments.checkpoint(start, middles, end)
                    if (fitting := np.flatnonzero(needs < useful)).size:
                        splits = self._split_costs(start, start + 1 + fitting, end)
                        np.minimum(best, splits.min(axis=0), out=best)
                    self._tables[_row(start, end)] = best
        self._tails[last] = np.zeros(self._columns)
        for start in reversed(range(last)):
            best = self._from(segments.tail_qubits[start], segments.tail_cost[start])
            for end in range(start + 1, last + 1):
                np.minimum(best, self._stop_costs(start, end), out=best)
            self._tails[start] = best

    def _split_costs(self, start: int, middles: Cuts, end: int) -> Table:
        """One table for each of the cuts."""
        costs = 2 * self._tables[_row(start, middles)] + self._tables[_row(middles, end)]
        costs -= self.segments.kept_cost(start, middles, end)[:, None]
        units = -(-self.segments.checkpoint(start, middles, end) // self._unit)
        columns = np.arange(self._columns) - units[:, None]
        rows = np.arange(0, costs.size, self._columns)[:, None]
        return np.where(columns < 0, np.inf, costs.take(rows + columns, mode="clip"))

    def _stop_costs(self, start: int, end: int) -> Table:
        costs = self._tables[_row(start, end)] + self._tails[end]
        return self._shifted(costs, int(self.segments.outputs[start, end]))

    def _from(self, qubits: int, cost: float) -> Table:
        return self._shifted(np.full(self._columns, cost), qubits)

    def _shifted(self, costs: Table, qubits: int) -> Table:
        """The same costs when this many more qubits are taken."""
        units = min(-(-qubits // self._unit), self._columns)
        costs[units:] = costs[: self._columns - units]
        costs[:units] = np.inf
        return costs


def _row(start: int | Cuts, end: int | Cuts) -> Any:
    return end * (end - 1) // 2 + start


def _narrow_cuts(cell_order: CellOrder, pieces: int) -> list[int]:
    """The ends, and the narrowest place near each of ``pieces - 1`` evenly spread positions."""
    count, widths = len(cell_order.cells), cell_order.widths()
    pieces = min(pieces, count)
    cuts = {0, count}
    for piece in range(1, pieces):
        low, high = (2 * piece - 1) * count // (2 * pieces), (2 * piece + 1) * count // (2 * pieces)
        window = np.arange(low + 1, high + 1)
        off_centre = np.abs(window - piece * count / pieces) / (count / pieces)
        cuts.add(int(window[(widths[window] + off_centre).argmin()]))
    return sorted(cuts)
