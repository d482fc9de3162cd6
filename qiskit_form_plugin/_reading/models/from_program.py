"""qiskit-optimization's ``QuadraticProgram``, with the solutions that its ``is_feasible`` takes."""

from __future__ import annotations

import math
from functools import reduce
from typing import Any

from ..._errors import OracleError, quoted
from ..._problem.arithmetic import ONE, ZERO, Sum
from ..._problem.problem import Problem
from ..._problem.variables import Goal
from .model import Model, scaled, sum_text
from .rounding import FloatConstraint, truth_of

_INFINITY = 1e20  # That library's.
_SENSES = {"LE": "<=", "GE": ">=", "EQ": "=="}


def read(program: Any) -> Problem:
    model = Model()
    values = [_variable(model, variable) for variable in program.variables]

    def text(terms: list[tuple[float, tuple[int, ...]]]) -> str:
        return sum_text((w, (program.variables[at].name for at in own)) for w, own in terms)

    for constraint in (*program.linear_constraints, *program.quadratic_constraints):
        own = FloatConstraint(
            f"The constraint {quoted(constraint.name)}",
            _terms(constraint),
            _SENSES[constraint.sense.name],
            float(constraint.rhs),
            constraint.evaluate,
        )
        model.require(truth_of(own, model), f"{text(own.terms)} {own.relation} {own.limit:.12g}")
    objective = program.objective
    parts = [(objective.constant, ONE)]
    for weight, factors in _terms(objective):
        parts.append((weight, reduce(model.terms.product, (values[at] for at in factors))))
    value, scale = scaled(parts, "The objective")
    if value != ZERO:
        model.goal = Goal(model.terms.quantity(value), objective.sense.name == "MAXIMIZE", scale)
        constant = [(objective.constant, ())] if objective.constant else []
        model.goal_text = text([*_terms(objective), *constant])
    return model.problem()


def _terms(function: Any) -> list[tuple[float, tuple[int, ...]]]:
    """Each weight and its variables, with the linear terms in the order of the variables."""
    linear = {(at,): weight for at, weight in sorted(function.linear.to_dict().items())}
    products = function.quadratic.to_dict() if hasattr(function, "quadratic") else {}
    return [(float(weight), tuple(map(int, at))) for at, weight in (linear | products).items()]


def _variable(model: Model, variable: Any) -> Sum:
    name, kind = variable.name, variable.vartype.name
    if kind == "CONTINUOUS":
        raise OracleError(f"The variable {quoted(name)} is continuous; make it an integer.")
    if max(-variable.lowerbound, variable.upperbound) >= _INFINITY:
        raise OracleError(f"The variable {quoted(name)} is unbounded; give it both bounds.")
    low, high = math.ceil(variable.lowerbound), math.floor(variable.upperbound)
    return model.variable(name, low, high, kind == "BINARY")
