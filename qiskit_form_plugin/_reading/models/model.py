"""What the readers of models share: variables by name, and decimal coefficients."""

from __future__ import annotations

import math
from collections.abc import Iterable
from itertools import islice
from typing import Any

from ..._errors import OracleError, quoted
from ..._problem.arithmetic import Sum, added
from ..._problem.condition import Condition
from ..._problem.decimals import intended
from ..._problem.operators import Operators
from ..._problem.problem import Problem
from ..._problem.relation import Relation
from ..._problem.variables import Goal, Variable, unused_name
from ..._problem.wording import LONGEST_TEXT, shortened


class Model:
    def __init__(self) -> None:
        self.terms = Operators()
        self.goal: Goal | None = None
        self._variables: dict[str, Variable] = {}
        self.goal_text: str | None = None
        self._conditions: list[Condition] = []
        self._texts: list[str] = []
        self._end = 0

    def helper(self, name: str, low: int, high: int) -> tuple[str, Sum]:
        """A new variable that is not the user's: its name, which no other has, and its value."""
        name = unused_name(name, self._variables)
        return name, self.variable(name, low, high, is_bit=False, is_helper=True)

    def variable(
        self, name: str, low: int, high: int, is_bit: bool, is_helper: bool = False
    ) -> Sum:
        if low > high:
            raise OracleError(f"The variable {quoted(name)} has an empty range; widen it.")
        if name not in self._variables:
            is_bit = is_bit and (low, high) == (0, 1)  # One that its bounds fix has no qubit.
            self._variables[name] = Variable(name, self._end, low, high, is_bit, is_helper)
            self._end += self._variables[name].width
        known = self._variables[name]
        if (known.low, known.high) != (low, high):
            raise OracleError(f"The variable {quoted(name)} has two ranges; rename one of the two.")
        return known.value(self.terms)

    @property
    def variables(self) -> list[Variable]:
        return list(self._variables.values())

    def require(self, truth: Sum, text: str) -> None:
        self._texts.append(shortened(text))
        self._conditions.append(Relation(self.terms.quantity(truth)))

    def problem(self) -> Problem:
        return Problem.over(
            self.variables, self._conditions, self.goal, self._texts, self.goal_text
        )


def sum_text(terms: Iterable[tuple[Any, Iterable[str]]]) -> str:
    """Weights and the names that each multiplies, as in ``2*x - y*z``."""
    parts = []
    for weight, names in islice(terms, LONGEST_TEXT):
        factors = list(names)
        if abs(weight) != 1 or not factors:
            factors.insert(0, f"{abs(weight):.12g}")
        parts.append(f"{'-' if weight < 0 else '+'} {'*'.join(factors)}")
    return shortened(" ".join(parts).removeprefix("+ ") or "0")


def scaled(parts: Iterable[tuple[Any, Sum]], place: str) -> tuple[Sum, int]:
    """A sum with decimal weights, times the least number that makes them whole, and that number."""
    exact = [(intended(weight, place), part) for weight, part in parts]
    scale = math.lcm(*(weight.denominator for weight, _ in exact))
    return added((int(weight * scale), part) for weight, part in exact), scale
