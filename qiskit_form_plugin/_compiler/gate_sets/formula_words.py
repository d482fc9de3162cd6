"""A formula in Clifford+T, as a word on its target."""

from __future__ import annotations

from collections.abc import Callable

from ..plan.block import CX, Block
from ..statements.statements import Formula
from ..statements.words import SharedQubit

MAX_GATES = 100_000


class TooLong(Exception):
    """The formula would take more than ``MAX_GATES``."""


def formula_word(formula: Formula, length: Callable[[Block], int]) -> Block:
    flag = SharedQubit(0)
    # A loose and a strict toggle by each node.
    words = [(Block(), Block())]
    words += [(Block([(CX, (qubit, 0))]),) * 2 for qubit in range(1, formula.width)]

    def word(signal: int) -> tuple[Block, Block]:
        loose, tight = words[signal >> 1]
        return (flag.negated(loose), flag.negated(tight)) if signal & 1 else (loose, tight)

    for is_xor, left, right in formula.netlist.gates:
        first, second = word(left), word(right)
        if is_xor:
            loose = Block([(first[0], None), (second[0], None)])
            tight = Block([(first[1], None), (second[1], None)])
        else:
            orders = (first, second), (second, first)
            loose = min((flag.loose_and(a[1], b[1]) for a, b in orders), key=length)
            tight = min((flag.strict_and(a[0], b[1]) for a, b in orders), key=length)
        words.append((loose, tight))
        if length(loose) > MAX_GATES:
            raise TooLong
    return word(formula.signal)[formula.strict]
