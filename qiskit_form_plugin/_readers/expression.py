"""Boolean expressions, parsed without ``eval`` and without recursion."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from .._constraints.netlist import FALSE, TRUE, NetlistBuilder
from .._constraints.problem import Problem
from .._constraints.shapes import and_terms, condition_of
from .._errors import OracleError, quoted

MAX_NESTING = 1_000

_TOKEN = re.compile(r"(?P<name>[^\W\d]\w*(?:\[\d+\])*)|\w+|\S")
_CONSTANTS = {"0": FALSE, "1": TRUE, "False": FALSE, "True": TRUE}
# How tightly each operator binds. As in Python, the symbols bind tighter than the words.
_BINARY = {"or": 1, "xor": 2, "and": 3, "|": 5, "^": 6, "&": 7}
_PREFIX = {"not": 4, "~": 8}
_OPERATIONS = {"or": "any_of", "xor": "parity", "and": "all_of"}
_OPERATIONS |= {"|": "any_of", "^": "parity", "&": "all_of"}


@dataclass
class _Pending:
    """An operator or an open bracket, with the operands that it has so far."""

    token: str
    position: int
    strength: int
    operands: list[int] = field(default_factory=list)


def parse_expression(text: Any, var_order: Iterable[str] | None = None) -> Problem:
    """Read a formula. Each term of an AND at its top becomes one constraint."""
    if not isinstance(text, str):
        raise OracleError(f"An expression is a string such as 'a & ~b', not {quoted(text)}.")
    tokens = list(_TOKEN.finditer(text))
    first_use: dict[str, int] = {}
    for match in tokens:
        if match["name"] and _keyword(match[0]) is None and match[0] not in _CONSTANTS:
            first_use.setdefault(match[0], match.start())
    names = tuple(first_use) if var_order is None else _checked_order(var_order, first_use, text)
    builder = NetlistBuilder(len(names))
    signals = _CONSTANTS | {name: builder.input(index) for index, name in enumerate(names)}
    root = _parse(text, tokens, signals, builder)
    netlist = builder.build()
    conditions = tuple(condition_of(netlist, signal) for signal in and_terms(netlist, root))
    return Problem(len(names), conditions, names)


def _keyword(word: str) -> str | None:
    word = word.lower()
    return word if word in _BINARY or word in _PREFIX else None


def _checked_order(order: Iterable[str], first_use: dict[str, int], text: str) -> tuple[str, ...]:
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
            raise _error(text, position, f"{quoted(name)} is missing from var_order; add it")
    return order


def _parse(
    text: str, tokens: Sequence[re.Match[str]], signals: dict[str, int], builder: NetlistBuilder
) -> int:
    stack: list[_Pending] = []
    value: int | None = None
    nesting = 0

    def reduce(value: int, strength: int) -> int:
        while stack and stack[-1].strength > strength:
            pending = stack.pop()
            if pending.token in _PREFIX:
                value ^= 1
            else:
                value = getattr(builder, _OPERATIONS[pending.token])([*pending.operands, value])
        return value

    for match in tokens:
        token, position = _keyword(match[0]) or match[0], match.start()
        if value is None:
            if token in _PREFIX or token == "(":
                # After a symbol, as in "a & not b & c", the word can only be meant as "~".
                is_tight = token == "not" and stack and stack[-1].strength > _PREFIX["not"]
                stack.append(_Pending(token, position, _PREFIX.get("~" if is_tight else token, 0)))
                if (nesting := nesting + (token == "(")) > MAX_NESTING:
                    raise _error(
                        text, position, f"nesting is over the limit of {MAX_NESTING}; flatten it"
                    )
            elif token in signals:
                value = signals[token]
            else:
                raise _error(text, position, f"expected a name, ~, not or (, not {quoted(token)}")
        elif token in _BINARY:
            value = reduce(value, _BINARY[token])
            if not stack or stack[-1].token != token:
                stack.append(_Pending(token, position, _BINARY[token]))
            stack[-1].operands.append(value)
            value = None
        elif token == ")" and nesting:
            value = reduce(value, 0)
            stack.pop()
            nesting -= 1
        elif token == ")":
            raise _error(text, position, "this ')' closes nothing; remove it")
        else:
            raise _error(text, position, f"expected &, |, ^, and, or or xor, not {quoted(token)}")
    if value is None:
        raise _error(text, len(text.rstrip()), "the expression ends where an operand is needed")
    value = reduce(value, 0)
    if stack:
        raise _error(text, stack[-1].position, "this '(' is never closed; add a ')'")
    return value


def _error(text: str, position: int, message: str) -> OracleError:
    start = text.rfind("\n", 0, position) + 1
    line = f"line {text.count(chr(10), 0, position) + 1}, " if "\n" in text.strip() else ""
    left = max(start, position - 30)
    excerpt = text[left : position + 30].partition("\n")[0]
    excerpt = "".join(char if char.isprintable() else " " for char in excerpt)
    return OracleError(
        f"Expression, {line}column {position - start + 1}: {message}.\n"
        f"  {excerpt}\n  {' ' * (position - left)}^"
    )
