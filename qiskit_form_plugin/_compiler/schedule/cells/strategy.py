"""The moves that follow a filled-in recurrence from ``pebbling.py``.

Each segment is a checkpoint that keeps its outputs. One that splits has its left part as its inner
move, and its right part as its last.
"""

from __future__ import annotations

from ...._logic.graph import CELL, Gate, Graph
from ...moves import CHECKPOINT, COMPUTE, OVERWRITE, TEST, Move, Schedule
from ...plan.block import Block
from .pebbling import Pebbling


def pebbled_schedule(pebbling: Pebbling, num_inputs: int, workspace: int) -> Schedule:
    """On a workspace that fits."""
    return _Pebbled(pebbling, num_inputs, workspace).schedule()


class _Pebbled:
    def __init__(self, pebbling: Pebbling, num_inputs: int, workspace: int) -> None:
        self._segments, self._order = pebbling.segments, pebbling.segments.cell_order
        self._recurrence, self._is_clean = pebbling.recurrence(workspace), pebbling.clean
        self._workspace, self._first_node = workspace, num_inputs + 1
        self._toggles: dict[int, Block] = {}

    def schedule(self) -> Schedule:
        moves, start, last, left = list[Move](), 0, self._segments.last, self._workspace
        while start < last:
            end = last if self._is_clean else self._recurrence.next_stop(start, left)
            if end is None:
                moves += self._cells(start, last)
                break
            left -= int(self._segments.outputs[start, end])
            moves.append(self._segment(start, end, left))
            start = end
        gates = {
            self._node(position): Gate(CELL, tuple([2 * self._node(fanin) for fanin in fanins]))
            for position, (fanins, _) in enumerate(self._order.cells)
        }
        return Schedule(Graph(self._first_node - 1, gates, ()), moves, cells=self._toggles)

    def _node(self, position: int) -> int:
        return -position if position < 0 else self._first_node + position

    def _segment(self, start: int, end: int, scratch: int) -> Move:
        low, high = self._segments.cuts[start], self._segments.cuts[end]
        last_uses = enumerate(self._order.last_use[low:high], self._first_node + low)
        outputs = [node for node, last_use in last_uses if last_use >= high]
        middle = self._recurrence.split(start, end, scratch)
        if middle is None:
            return Move(CHECKPOINT, 0, outputs, self._cells(start, end))
        scratch -= int(self._segments.checkpoint(start, middle, end))
        left, right = self._segment(start, middle, scratch), self._segment(middle, end, scratch)
        return Move(CHECKPOINT, 0, outputs, [left], [right])

    def _cells(self, start: int, end: int) -> list[Move]:
        """A temporary overwrites another where it can."""
        order, moves = self._order, []
        low, high = self._segments.cuts[start], self._segments.cuts[end]
        for position in range(low, high):
            node, overwritten = self._node(position), order.overwrites[position]
            is_in_place = overwritten >= low and order.last_use[position] < high
            self._toggles[node] = self._segments.block(position, is_in_place)
            if is_in_place:
                moves.append(Move(OVERWRITE, node, [self._node(overwritten)]))
            else:
                moves.append(Move(TEST if order.is_test[position] else COMPUTE, node))
        return moves
