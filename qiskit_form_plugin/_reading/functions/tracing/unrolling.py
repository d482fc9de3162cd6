"""Decide whether any input still goes on in a loop or a recursion.

"No" is said only with a proof: from narrowed bounds, or by working out the tests on all values of
the few bits that they depend on. "Perhaps" costs one more turn, which no input may take.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from ...._problem.arithmetic import ZERO, Sum
from ...._problem.condition import Inputs
from ...._problem.operations.inputs import Bit
from ...._problem.operations.term import Batch, Values
from .narrowing import Narrowing, NoInput

if TYPE_CHECKING:
    from .trace import Trace

MAX_TURNS = 1_024
MAX_TRIED_BITS = 16

# Each way gives up after so much work in one function: weights looked at, and bytes worked out.
_MOST_WEIGHTS = 1_000_000
_MOST_BYTES = 1 << 28
_BYTES_A_TERM = 1 << 12
_TYPES = ((1 << 7, np.int8), (1 << 15, np.int16), (1 << 31, np.int32), (1 << 63, np.int64))
_BYTES_AN_OBJECT = 32
_TOO_MANY = (2 << MAX_TRIED_BITS) - 1


class _TooMuch(Exception):
    pass


class Unrolling:
    def __init__(self, trace: Trace) -> None:
        self._trace, self._terms = trace, trace.terms
        self._narrowing: Narrowing | None = None
        self._assumed: tuple[Sum, ...] = ()
        self._guards: list[Sum] = []
        self._weights = self._bytes = 0
        self._supports: list[int] = []  # For each term, a mask of the inputs that it depends on.
        self._columns: dict[int, dict[int, Values]] = {}  # By a mask of inputs, and a position.
        self._valid: dict[int, tuple[list[Sum], Values]] = {}  # With the guards that it covers.

    def goes_on(self) -> bool:
        """Whether an input may get here that is in range, and has not raised."""
        tests = self._trace.holding()
        if not tests or ZERO in tests:
            return not tests
        if (found := self._by_trying(tests)) is not None:
            return found
        return self._by_bounds(tests)

    def _by_bounds(self, tests: tuple[Sum, ...]) -> bool:
        trace, known = self._trace, self._narrowing
        if self._weights > _MOST_WEIGHTS:
            return True
        is_valid = trace.guards[: len(self._guards)] == self._guards
        if not (known and is_valid and trace.implies(tests, self._assumed)):
            known, self._guards = Narrowing(self._terms), []
        new, self._narrowing = trace.guards[len(self._guards) :], None
        try:
            for number, ends in trace.declared.items() if not known.has_facts else ():
                known.limit(number, *ends)
            for test in sorted([*new, *tests], key=lambda own: own.weights):
                known.assume(test)
        except NoInput:
            return False
        finally:
            self._weights, known.work = self._weights + known.work, 0
        self._narrowing, self._assumed, self._guards = known, tests, list(trace.guards)
        return True

    def _by_trying(self, tests: tuple[Sum, ...]) -> bool | None:
        """``None`` if that does not settle it."""
        if self._bytes > _MOST_BYTES:
            return None
        bits = 0
        for own in sorted(tests, key=lambda own: own.weights, reverse=True):  # The newest first.
            if (more := bits | self._support(own)).bit_count() <= MAX_TRIED_BITS:
                bits = more
        if not bits:
            return None
        for whole in map(self._support, self._trace.declared):  # To leave out the spare codes.
            if whole & bits and (whole | bits).bit_count() <= MAX_TRIED_BITS:
                bits |= whole
        within = [test for test in tests if not self._support(test) & ~bits]
        try:
            rows = self._valid_rows(bits)
            for test in within:
                rows = rows & (self._column(test, bits) != 0)
        except _TooMuch:
            return None
        return bool(rows.any()) and (len(within) == len(tests) or None)

    def _valid_rows(self, bits: int) -> Values:
        guards = self._trace.guards
        covered, rows = self._valid.get(bits, ([ZERO], None))
        if rows is None or guards[: len(covered)] != covered:
            covered, rows = [], np.ones(1 << bits.bit_count(), bool)
            for number, (low, high) in self._trace.declared.items():
                if not self._support(number) & ~bits:
                    values = self._column(number, bits)
                    rows &= (low <= values) & (values <= high)
        for guard in guards[len(covered) :]:
            if not self._support(guard) & ~bits:
                rows = rows & (self._column(guard, bits) != 0)
        self._valid[bits] = list(guards), rows
        return rows

    def _support(self, value: Sum) -> int:
        supports, found = self._supports, 0
        for term in self._terms.terms[len(supports) :]:
            own = 1 << term.data if isinstance(term, Bit) else _TOO_MANY if term.span else 0
            for at in term.operands:
                own |= supports[at]
            supports.append(own)
        for at, _ in value.weights:
            found |= supports[at]
        return found

    def _column(self, value: Sum, bits: int) -> Values:
        """Its value for each setting of these bits."""
        terms, known = self._terms.terms, self._columns.setdefault(bits, {})
        count = 1 << bits.bit_count()
        needed = {at for at, _ in value.weights if at not in known}
        for at in (waiting := list(needed)):
            new = {own for own in terms[at].operands if own not in known} - needed
            needed |= new
            waiting += new
        for at in sorted(needed):
            term = terms[at]
            if isinstance(term, Bit):
                place = (bits & (1 << term.data) - 1).bit_count()
                known[at] = (np.arange(count) >> place & 1).astype(np.int8)
                continue
            # A sum's parts may be larger than it is, and a shift longer than its operand.
            ends = [end for own in (at, *term.operands) for end in self._bounds_at(own)]
            largest = max(map(abs, ends))
            kind = _type_for(4 * largest * (term.largest_constant + 1) * len(ends))
            self._spend(count * (_BYTES_AN_OBJECT if kind is object else np.dtype(kind).itemsize))
            operands = (known[own].astype(kind, copy=False) for own in term.operands)
            values = term.value(operands, Batch(Inputs([], count), kind))
            known[at] = values.astype(_type_for(max(-int(values.min()), int(values.max()))))
        kind = _type_for(abs(value.constant) + sum(self._most_of(*own) for own in value.weights))
        self._spend(count // 8)
        total = np.full(count, value.constant, kind)
        for at, weight in value.weights:
            total += weight * known[at].astype(kind, copy=False)
        return total

    def _most_of(self, at: int, weight: int) -> int:
        return abs(weight) * max(1, *map(abs, self._bounds_at(at)))

    def _bounds_at(self, at: int) -> tuple[int, int]:
        return self._terms.bounds(Sum(0, ((at, 1),)))

    def _spend(self, count: int) -> None:
        self._bytes += count + _BYTES_A_TERM
        if self._bytes > _MOST_BYTES:
            self._columns.clear()
            raise _TooMuch


def _type_for(magnitude: int) -> Any:
    return next((kind for limit, kind in _TYPES if magnitude < limit), object)
