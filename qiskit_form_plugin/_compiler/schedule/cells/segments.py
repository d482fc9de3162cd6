"""Cut a list of cells into pieces, and measure every run of pieces.

A *segment* is the cells between two cuts. It computes the values that outlive it, its *outputs*,
and cleans up the others, its *temporaries*. Take four cells, each of which reads the one before::

    cut 0 | u  v | cut 1 | w  x | cut 2, after which x is tested

The segment from cut 0 to cut 1 has the output v and the temporary u. The one from 0 to 2 has the
output x and three temporaries. Of those, v crosses cut 1, and so is the *checkpoint* there.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ...gate_sets.objectives import Metric
from ...plan.block import Block
from .functions import function_block, function_count
from .order import CellOrder

Table = NDArray[np.float64]
Cuts = NDArray[np.intp]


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
        # For each cell, the piece that it is in, that of its last reader, and that of the value
        # which it overwrites.
        born, dies, reused = (
            np.searchsorted(self.cuts, positions, side="right") - 1
            for positions in (np.arange(count), cell_order.last_use, overwrites)
        )
        cost = np.array(
            [function_count(t, len(f), metric, exact) for f, t in cell_order.cells], float
        )
        saved = np.zeros(count)
        for at in np.flatnonzero(is_in_place).tolist():
            saved[at] = cost[at] - metric.count(self.block(at, in_place=True))
        self.test_cost = float(cost[~stored].sum())
        cost *= stored

        def inside(start: np.ndarray, end: np.ndarray, weight: np.ndarray) -> Table:
            """For each pair of cuts, the weight of the cells with start and end between them."""
            side = self.last + 1
            table = np.bincount(np.maximum(start, 0) * side + end + 1, weight, side * side)
            return table.reshape(side, side)[::-1].cumsum(axis=0, dtype=float)[::-1].cumsum(axis=1)

        self._temporaries = inside(born, dies, stored)
        temporary_cost = inside(born, dies, cost)
        cells, cell_cost = inside(born, born, stored), inside(born, born, cost)
        self._output_cost = cell_cost - temporary_cost
        self.outputs = (cells - self._temporaries).astype(int)
        self.scratch = (self._temporaries - inside(reused, dies, is_in_place)).astype(int)
        self.cost = cell_cost + temporary_cost - 2 * inside(reused, dies, saved)
        self.tail_qubits = (cells - inside(reused, born, is_in_place))[:, -1].astype(int)
        self.tail_cost = (cell_cost - inside(reused, born, saved))[:, -1]

    def block(self, position: int, in_place: bool = False) -> Block:
        """The toggle of one cell. It acts on its target, then on all the cell's fanins."""
        cell_order = self.cell_order
        fanins, table = cell_order.in_place(position) if in_place else cell_order.cells[position]
        return function_block(table, len(fanins), self._metric, self._exact)

    def checkpoint(self, start: int | Cuts, middle: int | Cuts, end: int | Cuts) -> Cuts:
        """How many values cross the cut ``middle`` without outliving the whole segment."""
        inner = self._temporaries
        return np.asarray(inner[start, end] - inner[start, middle] - inner[middle, end], np.intp)

    def kept_cost(self, start: int | Cuts, middle: Cuts, end: int | Cuts) -> Table:
        """The cost of the left part's values that outlive the segment, and so are never undone."""
        return np.asarray(self._output_cost[start, end] - self._output_cost[middle, end])

    @property
    def least_scratch(self) -> Cuts:
        """The least scratch space with which each segment can run at all."""
        return self._needs[0]

    @property
    def split_needs(self) -> Sequence[Cuts]:
        """For each length: the scratch of each segment, by its start and the cut that splits it."""
        return self._needs[1]

    @cached_property
    def _needs(self) -> tuple[Cuts, list[Cuts]]:
        # Indexed by a start and a length, or by an end and a length, so that slices serve.
        side = self.last + 1
        at, lengths = np.indices((side, side))
        onwards, back = (at, np.minimum(at + lengths, self.last)), (np.maximum(at - lengths, 0), at)
        inner = self._temporaries.astype(np.intp)
        inner_from, inner_to = inner[onwards], inner[back]
        least_from, least_to = self.scratch[onwards], self.scratch[back]
        needs = [np.empty((side - length, 0), np.intp) for length in (0, 1)]
        for length in range(2, side):
            lefts, rights = np.s_[: side - length, 1:length], np.s_[length:, length - 1 : 0 : -1]
            whole = np.s_[: side - length, length]
            checkpoints = inner_from[whole][:, None] - inner_from[lefts] - inner_to[rights]
            needs.append(np.maximum(least_from[lefts], least_to[rights]) + checkpoints)
            least_from[whole] = np.minimum(least_from[whole], needs[-1].min(axis=1))
            least_to[length:, length] = least_from[whole]
        return least_from[at, np.maximum(lengths - at, 0)], needs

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


def _narrow_cuts(cell_order: CellOrder, pieces: int) -> list[int]:
    """The ends, and the narrowest place near each of ``pieces - 1`` evenly spread positions."""
    count, widths = len(cell_order.cells), cell_order.widths().tolist()
    pieces = min(pieces, count)
    cuts = {0, count}
    for piece in range(1, pieces):
        low, high = (2 * piece - 1) * count // (2 * pieces), (2 * piece + 1) * count // (2 * pieces)
        centre, spacing = piece * count / pieces, count / pieces
        cuts.add(
            min(range(low + 1, high + 1), key=lambda at: widths[at] + abs(at - centre) / spacing)
        )
    return sorted(cuts)
