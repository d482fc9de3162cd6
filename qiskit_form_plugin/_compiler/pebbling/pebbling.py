"""Choose what to recompute, so that a list of cells fits its workspace.

A segment of the cells (see ``segments.py``) can run *whole*: all its cells, and then its
temporaries backwards. Or it can *split* at a cut: the left part, the right part, and the left part
backwards, which clears the checkpoint between them. For a chain u, v, w, x whose output is x::

    whole:           u v w x  w' v' u'                  7 moves, 3 scratch qubits
    split after v:   (u v u')  (w x w')  (u v' u')      9 moves, 2 scratch qubits

With C(a, b, s) for the least cost of the segment from cut a to cut b on s scratch qubits::

    C(a, b, s) = the least of   whole(a, b), if s is enough for that,
                 and of         2 C(a, m, s - k) + C(m, b, s - k) - kept   over the cuts m between,

where k is the size of the checkpoint at m, and ``kept`` is the cost of the left part's values that
outlive b, and so are not undone. This is Bennett's pebble game, solved by Knill's recurrence
(arXiv:math/9508218), with checkpoints of unequal size.

The last batch of an oracle may leave junk, since the oracle's second half clears it. So it is a row
of segments and then a *tail*, which undoes nothing.
"""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np

from ..._effort import PEBBLING_COLUMNS
from ..._progress import progress
from .segments import Cuts, Segments, Table

_SPARE_COLUMNS = 4  # Callers try a few neighbouring workspaces.


class Pebbling:
    """The cheapest strategies for some cells. Unless ``clean``, it may leave junk behind.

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
        """Fill in the recurrence, shortest segments first, and then the tails from the end."""
        last = self.segments.last
        self._tables = np.empty((last * (last + 1) // 2, self._columns))
        with progress("Pebbling") as report:
            for length in range(1, last + 1):
                report(f"{100 * length // last}%")
                for start in range(last - length + 1):
                    end = start + length
                    self._tables[_row(start, end)] = self._segment_costs(start, end)
        self._tails[last] = np.zeros(self._columns)
        for start in reversed(range(last)):
            self._tails[start] = self._tail_costs(start)

    def _segment_costs(self, start: int, end: int) -> Table:
        segments = self.segments
        whole = self._from(segments.scratch[start, end], segments.cost[start, end])
        # A split is of use only if it fits, and takes less scratch than running whole.
        room = (self._columns - 1) * self._unit - segments.outputs[start, end]
        too_much = min(room + 1, segments.scratch[start, end])
        middles, least = slice(start + 1, end), segments.least_scratch
        needs = np.maximum(least[start, middles], least[middles, end])
        needs = needs + segments.checkpoint(start, middles, end)
        useful = start + 1 + np.flatnonzero(needs < too_much)
        if not useful.size:
            return whole
        return np.minimum(whole, self._split_costs(start, useful, end).min(axis=0), out=whole)

    def _tail_costs(self, start: int) -> Table:
        """From this cut to the end: undo nothing, or first run one more cleaned segment."""
        segments = self.segments
        best = self._from(segments.tail_qubits[start], segments.tail_cost[start])
        for end in range(start + 1, segments.last + 1):
            np.minimum(best, self._stop_costs(start, end), out=best)
        return best

    def _split_costs(self, start: int, middles: Cuts, end: int) -> Table:
        """One table for each of the cuts."""
        costs = 2 * self._tables[_row(start, middles)] + self._tables[_row(middles, end)]
        costs -= self.segments.kept_cost(start, middles, end)[:, None]
        # Shift each table to the right, by the qubits that its checkpoint takes.
        units = -(-self.segments.checkpoint(start, middles, end) // self._unit)
        columns = np.arange(self._columns) - units[:, None]
        rows = np.arange(0, costs.size, self._columns)[:, None]
        return np.where(columns < 0, np.inf, costs.take(rows + columns, mode="clip"))

    def _stop_costs(self, start: int, end: int) -> Table:
        costs = self._tables[_row(start, end)] + self._tails[end]
        return self._shifted(costs, int(self.segments.outputs[start, end]))

    def _from(self, qubits: int, cost: float) -> Table:
        """The table of a way that has this cost, and needs so many qubits."""
        return self._shifted(np.full(self._columns, cost), qubits)

    def _shifted(self, costs: Table, qubits: int) -> Table:
        """The same costs when this many more qubits are taken."""
        units = min(-(-qubits // self._unit), self._columns)
        costs[units:] = costs[: self._columns - units]
        costs[:units] = np.inf
        return costs


def _row(start: int | Cuts, end: int | Cuts) -> Any:
    """The place of a segment's table among all of them."""
    return end * (end - 1) // 2 + start
