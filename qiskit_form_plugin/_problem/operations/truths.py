"""Comparisons with 0, and logic on truth values."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import reduce
from operator import and_, xor

from ..._logic import adders
from ..._logic.adders import Number
from ..._logic.encodings import Signal
from ..._logic.netlist import NetlistBuilder
from .term import Batch, Truth, Values


class IsZero(Truth):
    __slots__ = ()
    tag = "zero"
    edges = (-1, 0, 1)

    def value(self, operands: Iterator[Values], batch: Batch) -> Values:
        return batch.of_truths(next(operands) == 0)

    def signal(self, builder: NetlistBuilder, operands: Sequence[Number]) -> Signal:
        return adders.compared(builder, operands[0], is_equality=True)


class IsNonNegative(Truth):
    __slots__ = ()
    tag = "nonneg"
    edges = (-1, 0)

    def value(self, operands: Iterator[Values], batch: Batch) -> Values:
        return batch.of_truths(next(operands) >= 0)

    def signal(self, builder: NetlistBuilder, operands: Sequence[Number]) -> Signal:
        return adders.compared(builder, operands[0], is_equality=False)


class AllTrue(Truth):
    """Whether all the operands, which are truth values, are 1."""

    __slots__ = ()
    tag = "all"

    def value(self, operands: Iterator[Values], batch: Batch) -> Values:
        return reduce(and_, operands)

    def signal(self, builder: NetlistBuilder, operands: Sequence[Number]) -> Signal:
        return builder.all_of(operand.truth for operand in operands)


class OddlyMany(Truth):
    """Whether an odd number of the operands, which are truth values, are 1."""

    __slots__ = ()
    tag = "odd"

    def value(self, operands: Iterator[Values], batch: Batch) -> Values:
        return reduce(xor, operands)

    def signal(self, builder: NetlistBuilder, operands: Sequence[Number]) -> Signal:
        return builder.parity(operand.truth for operand in operands)
