"""The values of a trace's terms on several points at once."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np

from ...._logic.planes import pack
from ...._problem.arithmetic import Sum
from ...._problem.condition import Inputs
from ...._problem.operations.term import Batch, Term, Values

Point = dict[int, int]  # A value for some terms, by their positions. Usually those are the inputs.


class Columns:
    """``given`` has some terms' values, and ``positions`` are the others to work out, in order."""

    def __init__(
        self, terms: Sequence[Term], given: dict[int, Values], count: int, positions: Iterable[int]
    ) -> None:
        self._count, self._known = count, dict(given)
        self._sums: dict[Sum, list[int]] = {}
        self._masks: dict[Sum, int] = {}
        self._last_tests: tuple[Sum, ...] = ()
        self._mask_up_to = [(1 << count) - 1]  # For the first so many of those.
        batch = Batch(Inputs([], count), object)
        for at in positions:
            if at not in given:
                operands = map(self._known.__getitem__, terms[at].operands)
                self._known[at] = terms[at].value(operands, batch)

    @classmethod
    def at(
        cls, terms: Sequence[Term], points: Sequence[Point], positions: Iterable[int]
    ) -> Columns:
        given = {at: np.array([point[at] for point in points], object) for at in points[0]}
        return cls(terms, given, len(points), positions)

    def of(self, number: Sum) -> list[int]:
        if not number.weights:
            return [number.constant] * self._count
        if (values := self._sums.get(number)) is None:
            positions, weights = zip(*number.weights, strict=True)
            if weights == (1,) and not number.constant:
                values = self._known[positions[0]].tolist()
            else:
                table = np.array([self._known[at] for at in positions], object)
                values = (np.array(weights, object).dot(table) + number.constant).tolist()
            self._sums[number] = values
        return values

    def where(self, tests: tuple[Sum, ...]) -> int:
        """The mask of the points on which they all hold."""
        # Each turn of a loop has most of the last one's tests, and a few more.
        shared, step = min(len(tests), len(self._last_tests)), 1
        while tests[:shared] != self._last_tests[:shared]:
            shared, step = max(shared - step, 0), 2 * step
        masks, self._last_tests = self._mask_up_to, tests
        del masks[shared + 1 :]
        for test in tests[shared:]:
            if (own := self._masks.get(test)) is None:
                own = self._masks[test] = pack(np.array(self.of(test), bool))
            masks.append(masks[-1] & own)
        return masks[-1]
