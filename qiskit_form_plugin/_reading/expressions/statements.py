"""Expressions: declarations of integers, statements that must hold, and a goal or a value."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate
from typing import Any

from ..._errors import OracleError, quoted
from ..._logic.netlist import Netlist
from ..._problem.arithmetic import ONE, Sum, TooLarge
from ..._problem.computed import Computed
from ..._problem.condition import Condition
from ..._problem.operations.inputs import Holds
from ..._problem.output import Output
from ..._problem.problem import Guard, Problem
from ..._problem.quantity import Quantity
from ..._problem.relation import Relation
from ..._problem.shapes import and_terms, condition_of
from ..._problem.variables import Goal, Variable
from .declarations import scanned, variables_of
from .parser import parse_statement
from .slips import warn_of_joined_lines, warn_of_undeclared
from .text import Text, Token, is_goal
from .value import Value
from .value_builder import ValueBuilder


def parse_expression(
    given: Any, var_order: Iterable[str] | None = None, place: str = "Expression"
) -> Problem:
    """Each statement, and each term of an AND at its top, becomes one constraint."""
    text = _text(given, place)
    statements, first_use, ranges = scanned(text)
    variables = variables_of(text, first_use, ranges, var_order)
    return _read(text, statements, [], first_use, variables)[0]


def parse_value(
    given: Any,
    var_order: Iterable[str] | None = None,
    place: str = "Expression",
    known: Sequence[Variable] | None = None,
) -> Computed:
    """The last statement is the value. If the variables are ``known``, it may have no others."""
    text = _text(given, place)
    statements, first_use, ranges = scanned(text, has_value=True)
    if not statements:
        raise text.error(len(given), "the value is missing; end with one, as in 'x in 0..9; x*x'")
    for tokens in filter(is_goal, statements):
        raise text.error(tokens[0].position, "a value has no goal; state just the quantity")
    if known is None:
        variables = variables_of(text, first_use, ranges, var_order)
    else:
        variables, names = list(known), {variable.name for variable in known}
        for name in (name for name in first_use if name not in names):
            raise text.error(first_use[name], f"{quoted(name)} is no variable of the function")
    *conditions, last = statements
    parts = _parts(text, last)
    domain, numbers, scale, has_table = _read(text, conditions, parts, first_use, variables)
    wording = text.wording(last[0].position, last[-1].end)
    return Computed(domain, numbers, wording, has_table or len(parts) > 1, scale)


def _text(given: Any, place: str) -> Text:
    if not isinstance(given, str):
        raise OracleError(f"An expression is a string such as 'a & ~b', not {quoted(given)}.")
    return Text(given, place)


def _parts(text: Text, tokens: list[Token]) -> list[list[Token]]:
    """Split a statement at its commas. As in Python, brackets may stand around them all."""
    depths = list(accumulate(token.depth_change for token in tokens))
    if (tokens[0].kind, tokens[-1].kind) == ("(", ")") and len(tokens) > 2 and all(depths[:-1]):
        tokens, depths = tokens[1:-1], [depth - 1 for depth in depths[1:-1]]
    parts: list[list[Token]] = [[]]
    for token, depth in zip(tokens, depths, strict=True):
        if token.kind != "," or depth:
            parts[-1].append(token)
        elif parts[-1]:
            parts.append([])
        else:
            raise text.unexpected(token, "a value")
    return list(filter(None, parts))


def _read(
    text: Text,
    statements: list[list[Token]],
    parts: list[list[Token]],
    first_use: dict[str, int],
    variables: list[Variable],
) -> tuple[Problem, tuple[Quantity, ...], int, bool]:
    """The problem, the numbers of a value's ``parts``, their scale, and whether one is a table."""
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
    results = [parse_statement(text, tokens, values) for tokens in parts]
    warn_of_undeclared(text, statements + parts, first_use, variables, values)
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
        aim = None
        if goal:
            (number,), scale = values.scaled([goal[0]])
            aim = Goal(_quantity(number, values, netlist), goal[1], scale)
        for value in [goal[0]] if goal else results:
            guard(value, 0, len(conditions))
        sums, scale = values.scaled(list(values.flattened(results)), as_words=True)
        numbers = tuple(_quantity(own, values, netlist) for own in sums)
    except TooLarge as error:
        last = (parts or statements)[-1]
        raise text.error(last[0].position, f"{error}; make the problem smaller") from None
    goal_text = goal and text.wording(*goal[0].inside)
    problem = Problem.over(variables, conditions, aim, texts, goal_text, guards)
    return problem, numbers, scale, any(value.items for value in results)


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
