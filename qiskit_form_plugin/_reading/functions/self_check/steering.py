"""Find a point on which the two sides of a comparison are equal, by flipping its bits.

Each flip should mend the lowest bit in which the sides differ. That finds its way through sums,
products, XORs and masks, and not through a cipher. Nothing that it finds reaches the compiler.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Sequence

import numpy as np

from ...._problem.arithmetic import Arithmetic, Sum, added
from ...._problem.operations.sums import Total
from ...._problem.operations.term import width_of
from ..tracing.columns import Columns, Point

_MOST_TERMS = 400  # That one comparison depends on.
_MOST_FLIPS = 600
_MOST_ROUNDS = 40
_POINTS_A_STEP = 64  # So many points take about as long as a term does for one.

Pairs = Sequence[tuple[Sum, Sum]]
Flip = tuple[int, int]  # A term's position, and its new value.


class Steering:
    """``steps`` is the work that it may do in all."""

    def __init__(self, terms: Arithmetic, steps: int) -> None:
        self._terms, self._steps = terms, steps

    def between(self, numbers: Sequence[Sum], free: Collection[int]) -> list[int] | None:
        """The terms that lead from the free ones to these numbers, unless that is too many."""
        found = {at for number in numbers for at, _ in number.weights}
        waiting = list(found)
        while waiting and len(found) <= _MOST_TERMS + len(free):
            if (at := waiting.pop()) not in free:
                term = self._terms.terms[at]
                if not term.operands and not isinstance(term, Total):  # That is a constant.
                    return None
                waiting += set(term.operands) - found
                found.update(term.operands)
        self._steps -= len(found) // 16
        return None if waiting else sorted(found)

    def equalised(self, pairs: Pairs, start: Point) -> Point | None:
        """A point that differs from the start only in terms that the pairs depend on."""
        parts, shift = [], 0
        for first, second in pairs:
            parts.append((1 << shift, difference := added([(1, first), (-1, second)])))
            shift += width_of(self._terms.bounds(difference)) + 1
        gap = added(parts)
        if self._steps <= 0 or (positions := self.between([gap], start)) is None:
            return None
        point = {at: start[at] for at in positions if at in start}
        for _ in range(_MOST_ROUNDS):
            flips = self._flips(point)[:_MOST_FLIPS]
            now, *others = self._gaps(gap, point, flips, positions)
            if not now:
                return start | point
            guess = point | self._combined(now, others, flips, point)
            (guessed,) = self._gaps(gap, guess, [], positions)
            if not guessed:
                return start | guess
            best = max(range(len(flips)), key=lambda at: _closeness(others[at]), default=None)
            if best is None or self._steps <= 0:
                break
            if _closeness(guessed) > max(_closeness(now), _closeness(others[best])):
                point = guess
            elif _closeness(others[best]) > _closeness(now):
                point = point | dict([flips[best]])
            else:
                break
        return None

    def beside(self, point: Point) -> list[Point]:
        """Those that are one flip away."""
        return [point | {at: value} for at, value in self._flips(point)[:_MOST_FLIPS]]

    def _flips(self, point: Point) -> list[Flip]:
        flips = []
        for at, value in point.items():
            low, high = self._terms.bounds(Sum(0, ((at, 1),)))
            values = (
                low + (value - low ^ 1 << place) for place in range((high - low).bit_length())
            )
            flips += [(at, own) for own in values if own <= high]
        return flips

    def _gaps(self, gap: Sum, point: Point, flips: list[Flip], positions: list[int]) -> list[int]:
        """At the point, and after each flip."""
        count = 1 + len(flips)
        given = {at: np.full(count, value, object) for at, value in point.items()}
        for column, (at, value) in enumerate(flips, 1):
            given[at][column] = value
        self._steps -= len(positions) * (1 + count // _POINTS_A_STEP)
        return Columns(self._terms.terms, given, count, positions).of(gap)

    def _combined(self, gap: int, others: list[int], flips: list[Flip], point: Point) -> Point:
        """The flips that would close the gap if their effects added up."""
        by_lowest_bit = defaultdict(list)
        for flip, other in zip(flips, others, strict=True):
            by_lowest_bit[_closeness(other - gap)].append((other - gap, flip))
        moved: Point = {}
        while gap and (options := by_lowest_bit.get(_closeness(gap))):
            change, (at, value) = min(options, key=lambda own: abs(gap + own[0]))
            low, high = self._terms.bounds(Sum(0, ((at, 1),)))
            if not low <= (new := moved.get(at, point[at]) + value - point[at]) <= high:
                break
            gap, moved[at] = gap + change, new
        return moved


def _closeness(gap: int) -> float:
    """The number of its lowest bits that are 0."""
    return (gap & -gap).bit_length() if gap else float("inf")
