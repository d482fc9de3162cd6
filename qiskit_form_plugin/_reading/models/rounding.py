"""A constraint on floats as one on whole numbers, with the verdict that floats would give.

In floats ``0.1*x + 0.2*y <= 0.3`` fails for x = y = 1, while ``0.1*x + 0.4*y <= 0.5`` holds. So the
sum is taken in whole numbers, here in tenths, along with a bound on how far floats can be from it.
That settles every input but the *close calls*, whose sum is within that bound of a limit. For
those, a decision diagram holds the library's own verdict. It is often a constant, and then free.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple

from ..._errors import warn
from ..._logic.netlist import FALSE, TRUE, NetlistBuilder
from ..._problem.arithmetic import Sum, added
from ..._problem.decimals import intended
from ..._problem.output import Output
from ..._problem.variables import Variable
from .model import Model

MAX_STEPS = 3_000_000  # Of the search for close calls, in terms that it adds up.
MAX_DECIDED_BITS = 256

_STEPS_A_VERDICT = 400  # The library takes about as long.
_TOLERANCE = Fraction(1e-9)  # That of math.isclose, relative to the larger side.

Interval = tuple[int, int]


class FloatConstraint(NamedTuple):
    """``evaluate`` gives the left side as the library does, from a value for each variable."""

    place: str
    terms: list[tuple[float, tuple[int, ...]]]  # A weight, and the variables that it multiplies.
    relation: str
    limit: float
    evaluate: Callable[[list[int]], float]

    def holds(self, values: list[int]) -> bool:
        left = float(self.evaluate(values))
        if self.relation == "==":
            return math.isclose(left, self.limit)
        return left <= self.limit if self.relation == "<=" else left >= self.limit


class _OutOfSteps(Exception):
    """There are too many close calls to ask about."""


def truth_of(constraint: FloatConstraint, model: Model) -> Sum:
    terms, variables = model.terms, model.variables
    fractions = [intended(weight, constraint.place) for weight, _ in constraint.terms]
    scale = math.lcm(*(fraction.denominator for fraction in fractions))
    weights = [int(fraction * scale) for fraction in fractions]
    parts = []
    for weight, (_, factors) in zip(weights, constraint.terms, strict=True):
        values = [variables[factor].value(terms) for factor in factors]
        parts.append((weight, values[0] if len(values) == 1 else terms.product(*values)))
    total = added(parts)

    def with_margin(margin: Fraction) -> Interval:
        """The whole sums that are accepted, if both limits move outward by a margin."""
        least, most = terms.bounds(total)
        limit = Fraction(constraint.limit)
        low = high = limit
        if constraint.relation == "==":
            low, high = sorted([limit * (1 - _TOLERANCE), limit / (1 - _TOLERANCE)])
        if constraint.relation != "<=":
            least = math.ceil((low - margin) * scale)
        if constraint.relation != ">=":
            most = math.floor((high + margin) * scale)
        return least, most

    if not math.isfinite(constraint.limit):
        return Sum(int(constraint.holds([variable.low for variable in variables])))
    error = _error_bound(constraint, fractions, variables)
    sure, possible = with_margin(-error), with_margin(error)
    if sure == possible:
        return terms.between(total, *sure)
    search = _CloseCalls(constraint, weights, variables, sure, possible)
    try:
        verdict = search.verdict()
    except _OutOfSteps:
        warn(
            f"{constraint.place} has too many inputs to ask how each one's sum is rounded. Its "
            "numbers are taken as exact, so is_feasible may disagree where the two sides all but "
            "tie. Scale it to whole numbers to be sure."
        )
        return terms.between(total, *possible)
    if verdict is None or verdict in (FALSE, TRUE):
        return terms.between(total, *(possible if verdict == TRUE else sure))
    is_kept = terms.holds(Output(search.builder.build(), verdict))
    is_close_but_kept = terms.all_of([terms.between(total, *possible), is_kept])
    return terms.any_of([terms.between(total, *sure), is_close_but_kept])


def _error_bound(
    constraint: FloatConstraint, fractions: Sequence[Fraction], variables: Sequence[Variable]
) -> Fraction:
    """How far the library's left side, and its tolerance, can be from the exact ones."""
    largest = misread = Fraction(0)
    for (weight, factors), fraction in zip(constraint.terms, fractions, strict=True):
        size = math.prod(max(-variables[at].low, variables[at].high) for at in factors)
        largest += abs(Fraction(weight)) * size
        misread += abs(Fraction(weight) - fraction) * size
    # Floats add multiples of a power of two exactly, up to 2^53 times that power.
    unit = min((_lowest_bit(weight) for weight, _ in constraint.terms if weight), default=1)
    rounded = 0 if largest < unit * 2**53 else largest * (len(fractions) + 4) / 2**52
    tolerance = abs(Fraction(constraint.limit)) * (_TOLERANCE if constraint.relation == "==" else 0)
    return misread + rounded + tolerance / 2**40


def _lowest_bit(weight: float) -> Fraction:
    numerator, denominator = weight.as_integer_ratio()
    return Fraction(numerator & -numerator, denominator)


class _CloseCalls:
    """Halves one variable's range after another, and drops the halves that hold no close call."""

    def __init__(
        self,
        constraint: FloatConstraint,
        weights: Sequence[int],
        variables: Sequence[Variable],
        sure: Interval,
        possible: Interval,
    ) -> None:
        self.builder = NetlistBuilder(sum(variable.width for variable in variables))
        self._constraint, self._weights, self._variables = constraint, weights, variables
        self._sure, self._possible = sure, possible
        self._read = sorted({at for _, factors in constraint.terms for at in factors})
        self._is_linear = all(len(factors) == 1 for _, factors in constraint.terms)
        self._ranges = [(variable.low, variable.high) for variable in variables]
        self._known: dict[object, int | None] = {}
        self._steps = 0

    def verdict(self) -> int | None:
        """A signal that is right on every close call, or ``None`` if there is none."""
        if sum(self._variables[at].width + 1 for at in self._read) > MAX_DECIDED_BITS:
            raise _OutOfSteps
        return self._from_variable(0)

    def _from_variable(self, position: int) -> int | None:
        """The variables before this position have their values."""
        key = self._state(position)
        if key not in self._known:
            if position < len(self._read):
                width = self._variables[self._read[position]].width
                self._known[key] = self._from_bit(position, width)
            elif self._may_be_close():
                self._steps += _STEPS_A_VERDICT
                holds = self._constraint.holds([low for low, _ in self._ranges])
                self._known[key] = TRUE if holds else FALSE
            else:
                self._known[key] = None
        return self._known[key]

    def _from_bit(self, position: int, open_bits: int) -> int | None:
        if not open_bits:
            return self._from_variable(position + 1)
        at = self._read[position]
        low, high = self._ranges[at]
        middle = low + (1 << open_bits - 1)
        halves: list[int | None] = []
        for half in ((low, min(middle - 1, high)), (middle, high)):
            self._ranges[at] = half
            is_open = half[0] <= half[1] and self._may_be_close()
            halves.append(self._from_bit(position, open_bits - 1) if is_open else None)
        self._ranges[at] = low, high
        lower, upper = halves
        if lower is None or upper is None or lower == upper:
            return upper if lower is None else lower
        bit = self.builder.input(self._variables[at].start + open_bits - 1)
        return self.builder.select(bit, upper, lower)

    def _state(self, position: int) -> object:
        """All that the values so far mean for the verdict. A linear sum runs from left to right."""
        if not self._is_linear:
            return tuple(self._ranges[at] for at in self._read[:position])
        whole, rounded = 0, 0.0
        for weight, (given, (at,)) in zip(
            self._weights[:position], self._constraint.terms, strict=False
        ):
            whole += weight * self._ranges[at][0]
            rounded += given * self._ranges[at][0]
        return position, whole, rounded

    def _may_be_close(self) -> bool:
        self._steps += len(self._weights)
        if self._steps > MAX_STEPS:
            raise _OutOfSteps
        least = most = 0
        for weight, (_, factors) in zip(self._weights, self._constraint.terms, strict=True):
            corners = [weight]
            for at in factors:
                corners = [corner * end for corner in corners for end in self._ranges[at]]
            least, most = least + min(corners), most + max(corners)
        least, most = max(least, self._possible[0]), min(most, self._possible[1])
        return least <= most and not self._sure[0] <= least <= most <= self._sure[1]
