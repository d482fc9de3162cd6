"""The variables of an expression: their ranges, and their order."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ..._errors import OracleError, quoted
from ..._problem.problem import MAX_INPUTS
from ..._problem.variables import CLASH, Variable, clashing_name
from .text import KEYWORDS, Text, Token, is_goal

_BEFORE_A_COMPARISON = ("(", "[", "{", ",", "call", "if", "else", *KEYWORDS)


class Declaration(NamedTuple):
    names: list[Token]
    low: int
    high: int


def scanned(
    text: Text, has_value: bool = False
) -> tuple[list[list[Token]], dict[str, int], dict[str, tuple[int, int]]]:
    """The statements other than declarations, where each name first stands, and the ranges."""
    statements = []
    first_use: dict[str, int] = {}
    ranges: dict[str, tuple[int, int]] = {}
    implied: dict[str, tuple[int, int]] = {}
    written = [(tokens, _declaration(text, tokens)) for tokens in text.statements()]
    # The last statement of a value keeps its commas, which part its numbers.
    value = next((tokens for tokens, declared in written[::-1] if has_value and not declared), None)
    for whole, declaration in written:
        if declaration:
            for name in declaration.names:
                first_use.setdefault(name.text, name.position)
                if ranges.setdefault(name.text, declaration[1:]) != declaration[1:]:
                    raise text.error(name.position, f"{quoted(name.text)} has two ranges; keep one")
            continue
        for tokens in [whole] if whole is value else _one_for_each_name(whole):
            statements.append(tokens)
            for (name,), low, high in _memberships(text, tokens):
                least, greatest = implied.get(name.text, (low, high))
                implied[name.text] = min(least, low), max(greatest, high)
            for token in tokens[is_goal(tokens) :]:
                if token.kind == "name":
                    first_use.setdefault(token.text, token.position)
    if not written:
        raise text.error(0, "the expression is empty; write a condition such as a & ~b")
    return statements, first_use, implied | ranges


def variables_of(
    text: Text,
    first_use: dict[str, int],
    ranges: dict[str, tuple[int, int]],
    order: Iterable[str] | None,
) -> list[Variable]:
    """In this order, or else by first appearance. A name with no range is a bit."""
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
    if isinstance(order, set | frozenset):
        order = sorted(order, key=str)  # Python's own order differs from one process to the next.
    order = tuple(order) if isinstance(order, Iterable) and not isinstance(order, str) else order
    if not isinstance(order, tuple) or not all(isinstance(name, str) for name in order):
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


def _memberships(text: Text, tokens: list[Token]) -> Iterator[Declaration]:
    """Each test such as ``x in {2, 3, 5}``, with the least and the greatest member."""
    for at, token in enumerate(tokens):
        if token.kind != "in" or not at or tokens[at - 1].kind != "name":
            continue
        if at > 1 and tokens[at - 2].kind not in _BEFORE_A_COMPARISON:
            continue
        members, end = list[int](), at + 1
        while end < len(tokens) and tokens[end].kind in ((",",) if members else ("{", "[")):
            is_negative = end + 1 < len(tokens) and tokens[end + 1].kind == "-"
            end += 1 + is_negative
            if end == len(tokens) or tokens[end].kind != "number":
                break
            members.append(text.number(tokens[end]) * (-1 if is_negative else 1))
            end += 1
        if members and end < len(tokens) and tokens[end].kind in ("}", "]"):
            yield Declaration([tokens[at - 1]], min(members), max(members))


def _declaration(text: Text, tokens: list[Token]) -> Declaration | None:
    """A statement such as ``a, b in -2..15``."""
    at = _end_of_names(tokens)
    if not at or [token.kind for token in tokens[at + 1 : at + 2]] in (["{"], ["["]):
        return None
    if is_goal(tokens) and not any(token.kind == ".." for token in tokens):
        return None
    rest = tokens[at + 1 :]
    shape = " ".join(token.kind for token in rest)
    if not re.fullmatch(r"(?:[-+] )?number \.\. (?:[-+] )?number", shape):
        raise text.error(
            tokens[at].position,
            "a declaration is 'a, b in 2..15', with two whole numbers, and ends in ';'",
        )
    low, high = (
        text.number(token) * (-1 if index and rest[index - 1].kind == "-" else 1)
        for index, token in enumerate(rest)
        if token.kind == "number"
    )
    if low > high:
        raise text.error(rest[0].position, "this range is empty; put its lower end first")
    return Declaration(tokens[:at:2], low, high)


def _end_of_names(tokens: list[Token]) -> int:
    """The place of the word ``in`` after names such as ``a, b``, or 0 if it starts otherwise."""
    at = 1
    while [token.kind for token in tokens[at : at + 2]] == [",", "name"]:
        at += 2
    is_in = tokens[0].kind == "name" and at < len(tokens) and tokens[at].text.lower() == "in"
    return at if is_in else 0


def _one_for_each_name(tokens: list[Token]) -> Iterator[list[Token]]:
    """``a, b in {1, 2}`` is two statements."""
    at = _end_of_names(tokens)
    if at > 1 and [token.kind for token in tokens[at + 1 : at + 2]] == ["{"]:
        yield from ([name, *tokens[at:]] for name in tokens[:at:2])
    else:
        yield tokens
