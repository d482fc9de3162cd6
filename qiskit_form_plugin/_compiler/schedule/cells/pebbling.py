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

from typing import Any

import numpy as np

from ...._progress import progress
from ...search import Memo
from .segments import Cuts, Segments, Table

_COLUMNS = 1_500  # Larger workspaces are counted in units of several qubits.
_FEWEST_COLUMNS = 8


class Pebbling:
    """What some cells cost on each workspace. Unless ``clean``, they may leave junk behind."""

    def __init__(self, segments: Segments, clean: bool, memo: Memo) -> None:
        self.segments, self.clean, self._memo = segments, clean, memo
        # From this workspace on, nothing is recomputed.
        self.roomy = int(segments.scratch[0, -1] if clean else segments.tail_qubits[0])
        whole = segments.cost[0, -1] if clean else segments.tail_cost[0]
        self.roomy_cost = float(whole) + segments.test_cost

    @property
    def least_workspace(self) -> int:
        return self._memo.once(self.segments.least_workspace, self.clean)

    def fits(self, workspace: int) -> bool:
        return workspace >= self.roomy or workspace >= self.least_workspace

    def cost(self, workspace: int) -> float:
        """In the objective's unit, on a workspace that fits."""
        if workspace >= self.roomy:
            return self.roomy_cost
        unit = _unit(workspace)
        # Neighbouring workspaces share a table, whose length does not change its entries.
        step = max(_FEWEST_COLUMNS, 1 << (workspace // unit).bit_length() >> 3)
        costs = self._memo.once(self._costs, unit, (workspace // unit // step + 1) * step)
        return costs[workspace // unit] + self.segments.test_cost

    def recurrence(self, workspace: int) -> Recurrence:
        unit = _unit(workspace)
        columns = 0 if workspace >= self.roomy else workspace // unit + 1
        return Recurrence(self.segments, self.clean, unit, columns)

    def _costs(self, unit: int, columns: int) -> tuple[float, ...]:
        return tuple(Recurrence(self.segments, self.clean, unit, columns).whole.tolist())


class Recurrence:
    """The recurrence, filled in. A table has one cost for each amount of space, in ``unit`` qubits.

    With no ``columns``, it serves only a workspace on which nothing is recomputed.
    """

    def __init__(self, segments: Segments, clean: bool, unit: int, columns: int) -> None:
        self._segments, self._clean, self._unit, self._columns = segments, clean, unit, columns
        last = segments.last
        self._tables: Table = np.empty((last * (last + 1) // 2, columns))  # Each has its _row.
        self._tails: Table = np.zeros((last + 1, columns))
        if not columns:
            return
        with progress("Pebbling") as report:
            for length in range(1, last + 1):
                report(f"{100 * length // last}%")
                starts = np.arange(last - length + 1)
                self._tables[_row(starts, starts + length)] = self._segment_costs(starts, length)
        if clean:
            return
        # From each cut to the end: undo nothing, or first run one more cleaned segment.
        never_undone = self._from(segments.tail_qubits, segments.tail_cost)
        for start in reversed(range(last)):
            self._tails[start] = np.minimum(
                never_undone[start], self._stop_costs(start).min(axis=0)
            )

    @property
    def whole(self) -> Table:
        """The table of all the cells."""
        table: Table = self._tables[_row(0, self._segments.last)] if self._clean else self._tails[0]
        return table

    def split(self, start: int, end: int, scratch: int) -> int | None:
        """Where to split a segment that has ``scratch`` qubits, or ``None`` if it fits whole."""
        if scratch >= self._segments.scratch[start, end]:
            return None
        costs = self._split_costs(start, np.arange(start + 1, end), end)
        return start + 1 + int(costs[:, scratch // self._unit].argmin())

    def next_stop(self, start: int, qubits: int) -> int | None:
        """Where the next cleaned segment ends, or ``None`` if the rest can run without undoing."""
        if qubits >= self._segments.tail_qubits[start]:
            return None
        return start + 1 + int(self._stop_costs(start)[:, qubits // self._unit].argmin())

    def _segment_costs(self, starts: Cuts, length: int) -> Table:
        """One table for each segment of this length. All the shorter ones are known."""
        segments, ends = self._segments, starts + length
        scratch = segments.scratch[starts, ends]
        costs = self._from(scratch, segments.cost[starts, ends])
        # A split is of use only if it fits, and takes less scratch than running whole.
        room = (self._columns - 1) * self._unit - segments.outputs[starts, ends]
        needs = segments.split_needs[length]
        useful, offsets = np.nonzero(needs < np.minimum(room + 1, scratch)[:, None])
        if useful.size:
            splits = self._split_costs(useful, useful + 1 + offsets, useful + length)
            firsts = np.flatnonzero(useful != np.append(-1, useful[:-1]))
            split_starts = useful[firsts]
            cheapest = np.minimum.reduceat(splits, firsts)
            costs[split_starts] = np.minimum(costs[split_starts], cheapest)
        return costs

    def _split_costs(self, start: int | Cuts, middles: Cuts, end: int | Cuts) -> Table:
        """One table for each of the cuts."""
        costs = 2 * self._tables[_row(start, middles)] + self._tables[_row(middles, end)]
        costs -= self._segments.kept_cost(start, middles, end)[:, None]
        return self._shifted(costs, self._segments.checkpoint(start, middles, end))

    def _stop_costs(self, start: int) -> Table:
        """One table for each later cut at which a cleaned segment may end."""
        ends = np.arange(start + 1, self._segments.last + 1)
        costs = self._tables[_row(start, ends)] + self._tails[ends]
        return self._shifted(costs, self._segments.outputs[start, ends])

    def _from(self, qubits: Cuts, costs: Table) -> Table:
        """The tables of ways that have these costs, and need so many qubits."""
        fits = np.arange(self._columns) * self._unit >= qubits[:, None]
        return np.where(fits, costs[:, None], np.inf)

    def _shifted(self, tables: Table, qubits: Cuts) -> Table:
        """The same tables when so many more qubits are taken."""
        count, columns = tables.shape
        padded = np.full((count, 2 * columns), np.inf)
        padded[:, columns:] = tables
        # Every window of each padded row, as a view.
        shape, strides = (count, columns + 1, columns), (*padded.strides, padded.itemsize)
        windows: Table = np.ndarray(shape, float, padded, strides=strides)
        shifted: Table = windows[np.arange(count), np.maximum(columns + -qubits // self._unit, 0)]
        return shifted


def _unit(workspace: int) -> int:
    return 1 << (workspace // _COLUMNS).bit_length()


def _row(start: int | Cuts, end: int | Cuts) -> Any:
    """The place of a segment's table among all of them."""
    return end * (end - 1) // 2 + start
