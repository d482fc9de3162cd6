"""What the readers of models share: variables by name, and decimal coefficients."""

from __future__ import annotations

import math
from collections.abc import Iterable
from fractions import Fraction
from numbers import Integral
from typing import Any

from .._constraints.arithmetic import Arithmetic, Sum, added
from .._constraints.condition import Condition
from .._constraints.problem import Problem
from .._constraints.relation import Relation
from .._constraints.variables import Goal, Variable
from .._errors import OracleError, quoted


class Model:
    def __init__(self) -> None:
        self.terms = Arithmetic()
        self.goal: Goal | None = None
        self._variables: dict[str, Variable] = {}
        self._conditions: list[Condition] = []
        self._end = 0
        self.new_are_helpers = False

    def variable(self, name: str, low: int, high: int, is_bit: bool) -> Sum:
        if low > high:
            raise OracleError(f"The variable {quoted(name)} has an empty range; widen it.")
        helper = self.new_are_helpers
        if name not in self._variables:
            self._variables[name] = Variable(
                name, self._end, low, high, is_bit and not helper, helper
            )
            self._end += self._variables[name].width
        known = self._variables[name]
        if (known.low, known.high) != (low, high):
            raise OracleError(f"The variable {quoted(name)} has two ranges; rename one of the two.")
        return known.value(self.terms)

    def require(self, truth: Sum) -> None:
        self._conditions.append(Relation(self.terms.quantity(truth)))

    def problem(self) -> Problem:
        return Problem.over(list(self._variables.values()), self._conditions, self.goal)


def scaled(parts: Iterable[tuple[Any, Sum]], place: str) -> tuple[Sum, int]:
    """A sum with decimal weights, times the least number that makes them whole, and that number."""
    exact = []
    for weight, part in parts:
        if not math.isfinite(weight):
            raise OracleError(f"{place} has the coefficient {weight}; use finite numbers.")
        # The shortest decimal that gives this float is what its author wrote.
        exact.append(
            (Fraction(int(weight) if isinstance(weight, Integral) else repr(float(weight))), part)
        )
    scale = math.lcm(*(weight.denominator for weight, _ in exact))
    return added((int(weight * scale), part) for weight, part in exact), scale
