"""Parse one statement of an expression, without ``eval`` and without recursion."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from ..._problem.arithmetic import COMPARISONS, TooLarge
from .text import Text, Token
from .values import Value, Values

MAX_NESTING = 1_000

# How tightly each operator binds, as in Python. The word xor lies between and and or.
_BINARY = {"or": 1, "xor": 2, "and": 3, "|": 6, "^": 7, "&": 8, "+": 9, "-": 9, "*": 10}
_BINARY |= dict.fromkeys(COMPARISONS, 5)
_PREFIX = {"not": 4, "~": 11, "-": 11, "+": 11}


@dataclass
class _Pending:
    """A prefix, a row of equally tight operators, or an open bracket, with its operands so far."""

    strength: int
    operators: list[Token]
    operands: list[Value] = field(default_factory=list)


def parse_statement(text: Text, tokens: Sequence[Token], values: Values) -> Value:
    stack: list[_Pending] = []
    value: Value | None = None
    nesting, token = 0, tokens[0]

    def reduce(value: Value, strength: int) -> Value:
        while stack and stack[-1].strength > strength:
            pending = stack.pop()
            end = value.span[1]
            if pending.operands:
                start = pending.operands[0].span[0]
                value = values.joined(pending.operators, [*pending.operands, value]).at(start, end)
            else:
                start = pending.operators[0].position
                value = values.prefixed(pending.operators[0], value).at(start, end)
        return value

    try:
        for token in tokens:
            kind = token.kind
            if value is None and kind in ("(", "call"):
                stack.append(_Pending(0, [token]))
                if (nesting := nesting + 1) > MAX_NESTING:
                    raise TooLarge(f"nesting is over the limit of {MAX_NESTING}")
            elif value is None and kind in _PREFIX:
                # After a symbol, as in "a & not b & c", the word can only be meant as "~".
                is_tight = stack and stack[-1].strength > _PREFIX["not"]
                stack.append(_Pending(_PREFIX["~" if is_tight else kind], [token]))
            elif value is None:
                if kind not in ("name", "number"):
                    raise text.unexpected(token, "a name, a number, ~, not or (")
                value = values.operand(token).at(token.position, token.end)
            elif kind in _BINARY:
                value = reduce(value, _BINARY[kind])
                if not stack or stack[-1].strength != _BINARY[kind]:
                    stack.append(_Pending(_BINARY[kind], []))
                stack[-1].operators.append(token)
                stack[-1].operands.append(value)
                value = None
            elif kind == ")" and not nesting:
                raise text.error(token.position, "this ')' closes nothing; remove it")
            elif kind in (")", ",") and nesting:
                value = reduce(value, 0)
                opening = stack[-1].operators[0]
                stack[-1].operands.append(value)
                if kind == "," and opening.kind != "call":
                    raise text.unexpected(token, "an operator or )")
                if kind == ",":
                    value = None
                    continue
                operands, nesting = stack.pop().operands, nesting - 1
                if opening.kind == "call":
                    value = values.called(opening, operands).at(opening.position, token.end)
                else:
                    value = replace(value, bare=None, span=(opening.position, token.end))
            else:
                raise text.unexpected(token, "an operator such as &, |, + or ==")
        if value is None:
            raise text.error(token.end, "the expression ends where an operand is needed")
        value = reduce(value, 0)
    except TooLarge as error:
        raise text.error(token.position, f"{error}; make the problem smaller") from None
    if stack:
        raise text.error(stack[-1].operators[0].position, "this '(' is never closed; add a ')'")
    return value
