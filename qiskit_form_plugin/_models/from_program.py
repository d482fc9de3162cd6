"""qiskit-optimization's ``QuadraticProgram``."""

from __future__ import annotations

import math
from typing import Any

from .._constraints.arithmetic import ONE, ZERO, Sum
from .._constraints.problem import Problem
from .._constraints.variables import Goal
from .._errors import OracleError, quoted
from .model import Model, scaled

_INFINITY = 1e20  # That library's.
_SENSES = {"LE": "<=", "GE": ">=", "EQ": "=="}


def read(program: Any) -> Problem:
    model = Model()
    values = [_variable(model, variable) for variable in program.variables]

    def total(function: Any, constant: float, place: str) -> tuple[Sum, int]:
        parts = [(weight, values[at]) for at, weight in function.linear.to_dict().items()]
        products = function.quadratic.to_dict() if hasattr(function, "quadratic") else {}
        parts += [(w, model.terms.product(values[i], values[j])) for (i, j), w in products.items()]
        return scaled([*parts, (constant, ONE)], place)

    for constraint in (*program.linear_constraints, *program.quadratic_constraints):
        difference, _ = total(
            constraint, -constraint.rhs, f"The constraint {quoted(constraint.name)}"
        )
        model.require(model.terms.compare(difference, _SENSES[constraint.sense.name], ZERO))
    objective = program.objective
    value, scale = total(objective, objective.constant, "The objective")
    if value != ZERO:
        model.goal = Goal(model.terms.quantity(value), objective.sense.name == "MAXIMIZE", scale)
    return model.problem()


def _variable(model: Model, variable: Any) -> Sum:
    name, kind = variable.name, variable.vartype.name
    if kind == "CONTINUOUS":
        raise OracleError(f"The variable {quoted(name)} is continuous; make it an integer.")
    if max(-variable.lowerbound, variable.upperbound) >= _INFINITY:
        raise OracleError(f"The variable {quoted(name)} is unbounded; give it both bounds.")
    low, high = math.ceil(variable.lowerbound), math.floor(variable.upperbound)
    return model.variable(name, low, high, kind == "BINARY" and (low, high) == (0, 1))
