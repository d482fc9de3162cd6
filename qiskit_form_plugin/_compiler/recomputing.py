"""What a checkpoint did, kept so that it can be undone, or done again in part.

This is Bennett's recursion (1989), and the one place where values are computed a second time. Take
the chain u, v, w, x, with a checkpoint for v inside one for x::

    the inner one keeps v     u v u'
    its last moves keep x     w x w'
    undoing the inner one     (u v u')'

A stretch runs again on the same qubits as the first time, so it is one block however often it runs.
That keeps the plan small, although its gates are exponentially many.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

from .plan.block import Block, Step


class Made(NamedTuple):
    """The steps of one move. If they only put a value where it is kept, that is ``value``."""

    steps: Sequence[Step]
    value: int | None = None


class Stretch:
    """The ``inner`` pieces, the ``last`` ones, and the undoing of all but the ``kept`` values."""

    def __init__(self, kept: Iterable[int], inner: Sequence[Piece], last: Sequence[Piece]) -> None:
        self._kept, self._inner, self._last = frozenset(kept), inner, last
        self._runs: dict[frozenset[int], Block] = {}

    @cached_property
    def undoing(self) -> Block:
        return Block(_steps(self._inner, self._kept)).inverse

    def again(self, left_out: frozenset[int]) -> Block:
        """A block that adds its kept values onto their qubits, apart from those ``left_out``."""
        left_out &= self._kept
        if left_out not in self._runs:
            forward = _steps([*self._inner, *self._last], left_out)
            self._runs[left_out] = Block([*forward, (self.undoing, None)])
        return self._runs[left_out]


Piece = Made | Stretch


def _steps(pieces: Sequence[Piece], left_out: frozenset[int]) -> list[Step]:
    steps: list[Step] = []
    for piece in pieces:
        if isinstance(piece, Stretch):
            steps.append((piece.again(left_out), None))
        elif piece.value not in left_out:
            steps += piece.steps
    return steps
