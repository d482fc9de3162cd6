"""CPMpy's ``Model``. What we have no term for, CPMpy decomposes, maybe with more variables."""

from __future__ import annotations

from functools import reduce
from typing import Any

from cpmpy.expressions.core import BoolVal, Expression
from cpmpy.expressions.utils import flatlist
from cpmpy.expressions.variables import NegBoolView, _BoolVarImpl, _NumVarImpl
from cpmpy.transformations.decompose_global import decompose_in_tree, decompose_objective
from cpmpy.transformations.get_variables import get_variables
from cpmpy.transformations.normalize import toplevel_list
from cpmpy.transformations.safening import no_partial_functions, safen_objective

from .._constraints.arithmetic import COMPARISONS, ONE, ZERO, Sum, added, opposite
from .._constraints.problem import Problem
from .._constraints.variables import Goal
from .._errors import OracleError, quoted
from .model import Model, scaled

_WHOLE = frozenset({"alldifferent", "xor", "abs", "mul", "pow", "min", "max", "element"})


def read(given: Any) -> Problem:
    reader, objective = _Reader(), given.objective_
    is_decimal = hasattr(objective, "coeffs")
    goal_parts = [] if objective is None else list(objective.vars) if is_decimal else [objective]
    for variable in get_variables([given.constraints, goal_parts]):
        reader.value(variable)
    reader.model.new_are_helpers = True
    try:
        for constraint in flatlist(given.constraints):
            reader.require([constraint])
        if isinstance(objective, Expression):
            objective, safe = safen_objective(objective)
            objective, defining = decompose_objective(objective, _WHOLE, _WHOLE)
            if safe or defining:
                reader.require([*safe, *defining])
    except NotImplementedError as error:
        raise OracleError(f"CPMpy cannot decompose this model: {error}") from None
    if objective is not None:
        if is_decimal:
            parts = zip(objective.coeffs, map(reader.value, objective.vars), strict=True)
            value, scale = scaled([*parts, (objective.const, ONE)], "The objective")
        else:
            value, scale = reader.value(objective), 1
        if reader.in_bounds:
            reader.require([])
        quantity = reader.model.terms.quantity(value)
        reader.model.goal = Goal(quantity, not given.objective_is_min, scale)
    return reader.model.problem()


class _Reader:
    def __init__(self) -> None:
        self.model = Model()
        self.in_bounds: list[Sum] = []  # What the indices that were read must meet.
        self._known: dict[int, tuple[Any, Sum]] = {}  # Holds each expression, so that its id lasts.

    def require(self, constraints: list[Any]) -> None:
        """They become one constraint, however many parts CPMpy makes of them."""
        parts = decompose_in_tree(no_partial_functions(toplevel_list(constraints)), _WHOLE, _WHOLE)
        truths = list(map(self.value, toplevel_list(parts)))
        self.model.require(self.model.terms.all_of([*truths, *self.in_bounds]))
        self.in_bounds.clear()
        self._known.clear()

    def value(self, item: Any) -> Sum:
        if isinstance(item, NegBoolView):
            return opposite(self.value(~item))
        if isinstance(item, _NumVarImpl):
            is_bit = isinstance(item, _BoolVarImpl)
            return self.model.variable(str(item.name), int(item.lb), int(item.ub), is_bit)
        if isinstance(item, BoolVal):
            return Sum(int(item.value()))
        if not isinstance(item, Expression):
            if item != int(item):
                raise OracleError(
                    f"The model holds {quoted(item)}; CPMpy takes whole numbers only."
                )
            return Sum(int(item))
        if id(item) not in self._known:
            self._known[id(item)] = item, self._function(item.name, item.args)
        return self._known[id(item)][1]

    def _function(self, name: str, arguments: Any) -> Sum:
        terms = self.model.terms
        if name == "wsum":
            weights = (self.value(weight).constant for weight in arguments[0])
            return added(zip(weights, map(self.value, arguments[1]), strict=True))
        if name == "element":
            index, options = self.value(arguments[1]), list(map(self.value, arguments[0]))
            chosen = [terms.compare(index, "==", Sum(at)) for at in range(len(options))]
            low, high = terms.bounds(index)
            if low < 0 or high >= len(options):
                self.in_bounds.append(terms.any_of(chosen))
            return added((1, terms.product(*pair)) for pair in zip(chosen, options, strict=True))
        values = list(map(self.value, arguments))
        if name in COMPARISONS:
            return terms.compare(values[0], name, values[1])
        rules: dict[str, Any] = {
            "and": terms.all_of,
            "or": terms.any_of,
            "xor": terms.parity,
            "alldifferent": terms.all_different,
            "not": lambda own: opposite(own[0]),
            "->": lambda own: terms.any_of([opposite(own[0]), own[1]]),
            "sum": lambda own: added((1, value) for value in own),
            "sub": lambda own: added([(1, own[0]), (-1, own[1])]),
            "-": lambda own: added([(-1, own[0])]),
            "abs": lambda own: terms.absolute(own[0]),
            "mul": lambda own: reduce(terms.product, own),
            "pow": lambda own: reduce(terms.product, (own[0] for _ in range(own[1].constant)), ONE),
            "min": lambda own: reduce(lambda a, b: self._extreme(a, "<", b), own),
            "max": lambda own: reduce(lambda a, b: self._extreme(a, ">", b), own),
        }
        if name not in rules:
            raise OracleError(
                f"The model's {quoted(name)} has no meaning here; state it another way."
            )
        result: Sum = rules[name](values)
        return result

    def _extreme(self, first: Sum, relation: str, second: Sum) -> Sum:
        terms, gain = self.model.terms, added([(1, first), (-1, second)])
        return added([(1, second), (1, terms.product(terms.compare(gain, relation, ZERO), gain))])
