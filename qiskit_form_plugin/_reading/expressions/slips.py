"""Warn of expressions that are valid, but probably not what was meant."""

from __future__ import annotations

import difflib
import re
from collections.abc import Sequence

from ..._errors import quoted
from ..._problem.arithmetic import COMPARISONS
from ..._problem.variables import Variable
from .text import Text, Token, is_goal
from .value_builder import ValueBuilder

_MOST_COMPARED_NAMES = 10_000


def warn_of_undeclared(
    text: Text,
    statements: Sequence[list[Token]],
    first_use: dict[str, int],
    variables: Sequence[Variable],
    values: ValueBuilder,
) -> None:
    """Any undeclared name is a bit, which is right in ``a + b == 1`` but hides a slip."""

    def warn(name: str, reason: str) -> None:
        message = f"{quoted(name)} is undeclared, so it is a bit, {reason}. If it is an integer, "
        message += "declare it, as in 'x in 0..9'"
        text.warn(first_use[name], message)

    for name in (v.name for v in variables if v.is_bit and v.name.lower() in ("true", "false")):
        message = f"{quoted(name)} is read as a variable. For the constant, write {name.title()}"
        text.warn(first_use[name], message)
    bits = {v.start: v.name for v in variables if v.is_bit and v.start in values.counted_bits}
    used = {token.text for tokens in statements for token in tokens}
    declared = [variable.name for variable in variables if not variable.is_bit]
    unused = [name for name in declared if name not in used]
    stems = {re.sub(r"[0-9]+", "0", name.lower()): name for name in declared}
    few = declared if len(declared) * len(bits) <= _MOST_COMPARED_NAMES else []
    for name in bits.values():
        close = stems.get(re.sub(r"[0-9]+", "0", name.lower()))
        if close := close or next(iter(difflib.get_close_matches(name, few, 1, 0.75)), None):
            return warn(name, f"though it looks like {quoted(close)}")
        if unused:
            return warn(name, f"while {quoted(unused[0])} is declared and never used")
    for operator, qubits in values.settled:
        if qubits:
            return warn(bits[qubits[0]], f"and no input can change its {operator.text}")


def warn_of_joined_lines(text: Text, tokens: list[Token]) -> None:
    """A missing ``;`` is an error, unless the next statement starts with a sign."""
    depth, is_whole, end = 0, is_goal(tokens), tokens[0].position
    suspect: Token | None = None
    for token in tokens:
        depth += token.depth_change
        if depth:
            continue
        if token.kind in ("and", "or", "xor", "if", "else"):
            is_whole, suspect = False, None
        elif token.kind in COMPARISONS and suspect:
            message = "this line continues the statement above. If it is a new one, put ';' first"
            return text.warn(suspect.position, message)
        elif token.kind in COMPARISONS:
            is_whole = True
        elif token.kind in ("+", "-") and is_whole and "\n" in text.text[end : token.position]:
            suspect = token
        end = token.position
