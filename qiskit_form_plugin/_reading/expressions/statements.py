"""Expressions: declarations of integers, statements that must hold, and a goal."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

from ..._errors import OracleError, quoted
from ..._logic.netlist import Netlist
from ..._problem.arithmetic import ONE, Sum, TooLarge
from ..._problem.condition import Condition
from ..._problem.operations.inputs import Holds
from ..._problem.output import Output
from ..._problem.problem import MAX_INPUTS, Guard, Problem
from ..._problem.quantity import Quantity
from ..._problem.relation import Relation
from ..._problem.shapes import and_terms, condition_of
from ..._problem.variables import CLASH, Goal, Variable, clashing_name
from .parser import parse_statement
from .slips import warn_of_joined_lines, warn_of_undeclared
from .text import Text, Token, is_goal
from .value import Value
from .values import ValueBuilder


def parse_expression(
    given: Any, var_order: Iterable[str] | None = None, place: str = "Expression"
) -> Problem:
    """Each statement, and each term of an AND at its top, becomes one constraint."""
    if not isinstance(given, str):
        raise OracleError(f"An expression is a string such as 'a & ~b', not {quoted(given)}.")
    text = Text(given, place)
    statements, first_use, ranges = _scanned(text)
    variables = _variables(text, first_use, ranges, var_order)
    values = ValueBuilder(text, variables, sum(variable.width for variable in variables))
    stated: list[Value] = []
    goal: tuple[Value, bool] | None = None
    for tokens in statements:
        warn_of_joined_lines(text, tokens)
        if is_goal(tokens):
            if goal:
                raise text.error(tokens[0].position, "there is a goal already; keep one of the two")
            goal = parse_statement(text, tokens[1:], values), tokens[0].text.lower() == "maximize"
            continue
        stated.append(parse_statement(text, tokens, values))
        if not stated[-1].is_truth:
            raise text.error(
                tokens[0].position, "this is an integer, not a condition; compare it with something"
            )
    warn_of_undeclared(text, statements, first_use, variables, values)
    netlist = values.logic.build()
    conditions: list[Condition] = []
    texts, guards = [], []

    def guard(value: Value, start: int, stop: int) -> None:
        if value.is_defined != ONE:
            is_defined = Relation(_quantity(value.is_defined, values, netlist))
            guards.append(Guard(is_defined, start, stop))

    try:
        for value in stated:
            start = len(conditions)
            for condition, span in _conditions(value, values, netlist):
                conditions.append(condition)
                texts.append(span and text.wording(*span))
            guard(value, start, len(conditions))
        aim = goal and Goal(_quantity(values.number(goal[0]), values, netlist), goal[1])
        if goal:
            guard(goal[0], 0, len(conditions))
    except TooLarge as error:
        raise text.error(statements[-1][0].position, f"{error}; make the problem smaller") from None
    goal_text = goal and text.wording(*goal[0].inside)
    return Problem.over(variables, conditions, aim, texts, goal_text, guards)


def _scanned(text: Text) -> tuple[list[list[Token]], dict[str, int], dict[str, tuple[int, int]]]:
    """The statements other than declarations, where each name first stands, and the ranges."""
    statements = []
    first_use: dict[str, int] = {}
    ranges: dict[str, tuple[int, int]] = {}
    implied: dict[str, tuple[int, int]] = {}
    for tokens in text.statements():
        if declaration := text.declaration(tokens):
            names = declaration.names
            for name in names:
                if ranges.setdefault(name.text, declaration[1:]) != declaration[1:]:
                    raise text.error(name.position, f"{quoted(name.text)} has two ranges; keep one")
        else:
            statements.append(tokens)
            for (name,), low, high in text.memberships(tokens):
                least, greatest = implied.get(name.text, (low, high))
                implied[name.text] = min(least, low), max(greatest, high)
            names = [token for token in tokens[is_goal(tokens) :] if token.kind == "name"]
        for name in names:
            first_use.setdefault(name.text, name.position)
    if not statements and not ranges:
        raise text.error(0, "the expression is empty; write a condition such as a & ~b")
    return statements, first_use, implied | ranges


def _variables(
    text: Text,
    first_use: dict[str, int],
    ranges: dict[str, tuple[int, int]],
    order: Iterable[str] | None,
) -> list[Variable]:
    variables, start = [], 0
    for name in first_use if order is None else _checked_order(order, first_use, text):
        variables.append(Variable(name, start, *ranges.get(name, (0, 1)), name not in ranges))
        if (start := start + variables[-1].width) > MAX_INPUTS:
            raise text.error(
                first_use.get(name, 0), f"this passes the limit of {MAX_INPUTS:,} inputs"
            )
    if clash := clashing_name(variables):
        raise text.error(first_use.get(clash, 0), f"{quoted(clash)} {CLASH}")
    return variables


def _checked_order(order: Iterable[str], first_use: dict[str, int], text: Text) -> tuple[str, ...]:
    order = order if isinstance(order, str) else tuple(order)
    if isinstance(order, str) or not all(isinstance(name, str) for name in order):
        raise OracleError(f"var_order is {quoted(order)}; give a list of names such as ['a', 'b'].")
    known: set[str] = set()
    for name in order:
        if name in known:
            raise OracleError(f"var_order lists {quoted(name)} twice; list each variable once.")
        known.add(name)
    for name, position in first_use.items():
        if name not in known:
            raise text.error(position, f"{quoted(name)} is missing from var_order; add it")
    return order


def _conditions(
    whole: Value, values: ValueBuilder, netlist: Netlist
) -> Iterator[tuple[Condition, tuple[int, int] | None]]:
    """Each with its place in the text, if it has one of its own."""
    waiting = [whole]
    while waiting:
        value = waiting.pop()
        if value.terms:
            waiting += reversed(value.terms)
        elif value.signal is not None:
            for term in and_terms(netlist, value.signal):
                span = value.inside if term == value.signal else values.spans.get(term)
                yield condition_of(netlist, term), span
        else:
            # Its statement's guard does not cover an operand of "and" that Python would skip.
            own = ONE if value.is_defined == whole.is_defined else value.is_defined
            truth = values.arithmetic.all_of([values.number(value), own])
            yield Relation(_quantity(truth, values, netlist)), value.inside


def _quantity(number: Sum, values: ValueBuilder, netlist: Netlist) -> Quantity:
    """Formulas of bits could not be made into constraints until their netlist was whole."""
    return Quantity(
        tuple(
            Holds((), condition_of(netlist, term.data.signal))
            if isinstance(term, Holds) and isinstance(term.data, Output)
            else term
            for term in values.arithmetic.quantity(number).terms
        )
    )
