"""Parse one statement of an expression, without ``eval`` and without recursion."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from ..._problem.arithmetic import TooLarge
from ..._problem.operators import NotWhole
from .text import Text, Token
from .value import Value
from .value_builder import TESTS, ValueBuilder

MAX_NESTING = 1_000

# From the loosest to the tightest, as in Python. The word xor lies between and and or.
_LEVELS = (
    ("if", "else"),
    ("or",),
    ("xor",),
    ("and",),
    ("prefix not",),
    TESTS,
    ("|",),
    ("^",),
    ("&",),
    ("<<", ">>"),
    ("+", "-"),
    ("*", "//", "%"),
    ("prefix ~", "prefix -", "prefix +"),
    ("**",),
)
_STRENGTH = {kind: level for level, kinds in enumerate(_LEVELS, 1) for kind in kinds}
_CLOSING = {"(": ")", "call": ")", "[": "]", "index": "]", "{": "}"}


@dataclass
class _Pending:
    """A prefix, a row of equally tight operators, or an open bracket, with its operands so far."""

    strength: int
    operators: list[Token]
    operands: list[Value] = field(default_factory=list)


def parse_statement(text: Text, tokens: Sequence[Token], values: ValueBuilder) -> Value:
    parser, token = _Parser(text, values), tokens[0]
    try:
        for token in tokens:
            parser.take(token)
        return parser.result(token)
    except TooLarge as error:
        raise text.error(token.position, f"{error}; make the problem smaller") from None
    except NotWhole as error:
        raise text.error(token.position, str(error)) from None


class _Parser:
    def __init__(self, text: Text, values: ValueBuilder) -> None:
        self._text, self._values = text, values
        self._stack: list[_Pending] = []
        self._brackets: list[_Pending] = []
        self._value: Value | None = None  # The operand just read.

    def take(self, token: Token) -> None:
        if self._value is None:
            self._start_operand(token)
        else:
            value, self._value = self._value, None
            self._after_operand(value, token)

    def result(self, last: Token) -> Value:
        if self._value is None:
            raise self._text.error(last.end, "the expression ends where an operand is needed")
        value = self._reduced(self._value, 0)
        if self._brackets:
            opening = self._brackets[-1].operators[0]
            closing = _CLOSING[opening.kind]
            shown = "(" if closing == ")" else opening.text
            raise self._text.error(
                opening.position, f"this {shown!r} is never closed; add a {closing!r}"
            )
        return value

    def _start_operand(self, token: Token) -> None:
        kind, top = token.kind, self._stack[-1] if self._stack else None
        if kind in _CLOSING:
            self._open(token, [])
        elif f"prefix {kind}" in _STRENGTH:
            # After a symbol, as in "a & not b & c", the word can only be meant as "~".
            is_tight = top and top.strength > _STRENGTH["prefix not"]
            self._stack.append(_Pending(_STRENGTH[f"prefix {'~' if is_tight else kind}"], [token]))
        elif kind in ("name", "number", "decimal"):
            self._value = self._values.operand(token).at(token.position, token.end)
        elif top and top.operands and top.operators[0].kind + kind in ("[]", "{}"):
            self._close(token)  # After a last comma.
        else:
            raise self._text.unexpected(token, "a name, a number, ~, not or (")

    def _after_operand(self, value: Value, token: Token) -> None:
        kind, stack = token.kind, self._stack
        if kind in _STRENGTH:
            value = self._reduced(value, _STRENGTH[kind])
            if not stack or stack[-1].strength != _STRENGTH[kind]:
                stack.append(_Pending(_STRENGTH[kind], []))
            stack[-1].operators.append(token)
            stack[-1].operands.append(value)
        elif kind == "[":
            self._open(token._replace(kind="index"), [value])
        elif kind in (")", "]", "}") and not self._brackets:
            raise self._text.error(token.position, f"this {kind!r} closes nothing; remove it")
        elif kind in (")", "]", "}", ",") and self._brackets:
            bracket = self._brackets[-1]
            opening = bracket.operators[0].kind
            takes_commas = opening not in ("(", "index")
            if kind != _CLOSING[opening] and not (kind == "," and takes_commas):
                raise self._text.unexpected(token, f"an operator or {_CLOSING[opening]}")
            bracket.operands.append(self._reduced(value, 0))
            if kind != ",":
                self._close(token)
        else:
            raise self._text.unexpected(token, "an operator such as &, |, + or ==")

    def _open(self, token: Token, operands: list[Value]) -> None:
        self._brackets.append(_Pending(0, [token], operands))
        self._stack.append(self._brackets[-1])
        if len(self._brackets) > MAX_NESTING:
            raise TooLarge(f"nesting is over the limit of {MAX_NESTING}")

    def _close(self, token: Token) -> None:
        self._stack.pop()
        bracket = self._brackets.pop()
        opening, operands = bracket.operators[0], bracket.operands
        if opening.kind == "(":
            self._value = replace(operands[0], bare=None, span=(opening.position, token.end))
        elif opening.kind == "index":
            value = self._values.indexed(opening, *operands)
            self._value = value.at(operands[0].span[0], token.end)
        elif opening.kind == "call":
            self._value = self._values.called(opening, operands).at(opening.position, token.end)
        else:
            self._value = self._values.listed(opening, operands).at(opening.position, token.end)

    def _reduced(self, value: Value, strength: int) -> Value:
        """Apply the waiting operators that bind tighter than this."""
        while self._stack and self._stack[-1].strength > strength:
            pending, end = self._stack.pop(), value.span[1]
            if pending.operands:
                start = pending.operands[0].span[0]
                value = self._values.joined(pending.operators, [*pending.operands, value])
            else:
                start = pending.operators[0].position
                value = self._values.prefixed(pending.operators[0], value)
            value = value.at(start, end)
        return value
