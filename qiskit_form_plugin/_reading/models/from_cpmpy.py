"""CPMpy's ``Model``, with the meaning that its expressions' ``value()`` gives it.

A *partial* function, such as a division or an index, is undefined on some inputs. There the
nearest condition around it is false, which CPMpy calls its relational semantics.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

import numpy as np
from cpmpy.expressions.core import BoolVal, Expression
from cpmpy.expressions.utils import flatlist
from cpmpy.expressions.variables import NegBoolView, _BoolVarImpl, _NumVarImpl

from ..._errors import OracleError, quoted, warn
from ..._problem.arithmetic import ONE, Sum, TooLarge, opposite
from ..._problem.operators import Partial
from ..._problem.problem import Problem
from ..._problem.variables import Goal
from ..._problem.wording import shortened
from .cpmpy_meanings import Meanings
from .model import Model, scaled

MAX_DEPTH = 2_000

_MOST_PRINTED_PARTS = 150
_MADE_UP_NAME = re.compile(r"[IB]V[0-9]+")


def read(given: Any) -> Problem:
    objective = given.objective_
    is_decimal = hasattr(objective, "coeffs")
    goal_parts = [] if objective is None else list(objective.vars) if is_decimal else [objective]
    reader = _Reader([given.constraints, goal_parts])
    model = reader.model
    for constraint in flatlist(given.constraints):
        reader.require([model.terms.truth(reader.result(constraint).value)], _text(constraint))
    if objective is not None:
        parts = [reader.result(part) for part in goal_parts]
        if reader.definitions or any(part.is_defined != ONE for part in parts):
            reader.require([part.is_defined for part in parts], "the goal is defined")
        value, scale = parts[0].value if parts else ONE, 1
        if is_decimal:
            weighted = zip(objective.coeffs, (part.value for part in parts), strict=True)
            value, scale = scaled([*weighted, (objective.const, ONE)], "The objective")
        model.goal = Goal(model.terms.quantity(value), not given.objective_is_min, scale)
        model.goal_text = _text(objective)
    return model.problem()


def _text(item: Any) -> str:
    """CPMpy prints shared parts again and again, so only a small expression is asked to."""
    waiting = [item]
    for part in waiting:
        if isinstance(part, Expression) and not isinstance(part, _NumVarImpl):
            waiting += _operands(part.args)
        if len(waiting) > _MOST_PRINTED_PARTS:
            return f"a large {getattr(item, 'name', 'expression')!r}"
    return shortened(str(item))


class _Reader:
    """``definitions`` holds what the helper variables of the latest constraint must meet."""

    def __init__(self, everything: Any) -> None:
        self.model = Model()
        self.definitions: list[Sum] = []
        self._meanings = Meanings(self.model.terms, self._values)
        # By id, since == on expressions builds a constraint. Each is held, so that its id lasts.
        self._known: dict[int, tuple[Any, Partial]] = {}
        self._users_own: set[int] = set()
        self._users_names: set[str] = set()
        self._decomposed = ""
        for item in _operands_first(everything, {}):
            if isinstance(item, _NumVarImpl):
                variable = ~item if isinstance(item, NegBoolView) else item
                self._users_own.add(id(variable))
                self._users_names.add(str(variable.name))
                self.result(variable)

    def require(self, truths: list[Sum], text: str) -> None:
        self.model.require(self.model.terms.all_of([*truths, *self.definitions]), text)
        self.definitions.clear()

    def result(self, item: Any) -> Partial:
        if not isinstance(item, Expression):
            if not hasattr(item, "__int__") or item % 1 != 0:
                raise OracleError(
                    f"The model holds {quoted(item)}; CPMpy takes whole numbers only."
                )
            return Partial(Sum(int(item)))
        if id(item) not in self._known:
            for part in _operands_first(item, self._known):
                self._known[id(part)] = part, self._new_result(part)
        return self._known[id(item)][1]

    def _values(self, items: Any) -> Any:
        """The value of an expression, or nested lists of values for nested lists of them."""
        if isinstance(items, list | tuple | np.ndarray):
            return [self._values(item) for item in items]
        return self.result(items).value

    def _new_result(self, item: Any) -> Partial:
        terms = self.model.terms
        if isinstance(item, NegBoolView):
            return Partial(opposite(self.result(~item).value))
        if isinstance(item, _NumVarImpl):
            return Partial(self._variable(item))
        if isinstance(item, BoolVal):
            return Partial(Sum(int(item.value())))
        if item.name in ("element", "nd_element"):
            value, is_defined = self._element(item.args[0], item.args[1:])
        else:
            guards = [self.result(operand).is_defined for operand in _operands(item.args)]
            if item.name in ("div", "mod"):
                guards.append(terms.compare(self._values(item.args[1]), "!=", Sum(0)))
            known = self._meanings.of(item)
            value, own_guard = self._decomposition(item) if known is None else Partial(known)
            is_defined = terms.all_of([*guards, own_guard])
        if item.is_bool():
            return Partial(terms.all_of([terms.truth(value), is_defined]))
        return Partial(value, is_defined)

    def _element(self, options: Any, indices: Any) -> Partial:
        """Only the option that is chosen has to be defined."""
        if not len(indices):
            return self.result(options)
        terms, index = self.model.terms, self.result(indices[0])
        results = [self._element(option, indices[1:]) for option in options]
        value = terms.chosen(index.value, [result.value for result in results])
        is_defined = terms.chosen(index.value, [result.is_defined for result in results])
        is_inside = terms.between(index.value, 0, len(results) - 1)
        return Partial(value, terms.all_of([index.is_defined, is_inside, terms.truth(is_defined)]))

    def _variable(self, variable: Any) -> Sum:
        name, low, high = str(variable.name), int(variable.lb), int(variable.ub)
        # CPMpy counts its made-up names in each process, so a pickled model may have them too.
        is_copy = name in self._users_names and not _MADE_UP_NAME.fullmatch(name)
        if id(variable) in self._users_own or is_copy:
            return self.model.variable(name, low, high, isinstance(variable, _BoolVarImpl))
        helper, value = self.model.helper(name, low, high)
        warn(
            f"CPMpy's decomposition of {quoted(self._decomposed)} adds the variable "
            f"{quoted(helper)}, which a search has to find too. To avoid that, state it with "
            "CPMpy's own constraints."
        )
        return value

    def _decomposition(self, item: Any) -> Partial:
        """For a kind of expression that has no meaning here, such as a user's own."""
        try:
            result, defining = item.decompose()
        except (AttributeError, NotImplementedError):
            raise OracleError(
                f"The model's {quoted(item.name)} has no meaning here, and CPMpy cannot decompose "
                "it. State it another way."
            ) from None
        self._decomposed = item.name
        definitions = self._values(flatlist([defining]))
        self.definitions += definitions
        if item.is_bool():
            return Partial(self.model.terms.all_of(self._values(flatlist([result]))))
        return self.result(result)


def _operands(items: Any) -> Iterator[Any]:
    """The expressions among nested lists, from left to right."""
    if isinstance(items, np.ndarray):
        items = list(items.flat) if items.dtype == object else []
    if isinstance(items, list | tuple):
        for item in items:
            yield from _operands(item)
    elif isinstance(items, Expression):
        yield items


def _operands_first(roots: Any, known: Any) -> Iterator[Any]:
    """Each expression whose id is not ``known``, after its operands. It does not recurse."""
    seen: set[int] = set()
    stack: list[tuple[Any, Iterator[Any]]] = [(None, _operands(roots))]
    while stack:
        parent, operands = stack[-1]
        item = next(operands, None)
        if item is None:
            stack.pop()
            if parent is not None:
                yield parent
        elif id(item) not in seen and id(item) not in known:
            seen.add(id(item))
            stack.append((item, _operands(() if isinstance(item, _NumVarImpl) else item.args)))
            if len(stack) > MAX_DEPTH + 1:
                raise TooLarge(f"expressions nest over the limit of {MAX_DEPTH:,}")
