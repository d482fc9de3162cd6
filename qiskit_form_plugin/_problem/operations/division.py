"""Division of a value from 0 up by one from 1 up. Whoever makes these terms sees to the signs."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ..._logic import division
from ..._logic.adders import Number
from ..._logic.netlist import NetlistBuilder
from .term import Batch, Bounds, Term, Values


class Quotient(Term):
    __slots__ = ()
    tag = "quotient"

    def bounds(self, operands: Sequence[Bounds]) -> Bounds:
        (_, largest), (least_divisor, _) = operands
        return 0, largest // max(least_divisor, 1)

    def value(self, operands: Iterator[Values], batch: Batch) -> Values:
        return next(operands) // next(operands)

    def logic(self, builder: NetlistBuilder, operands: Sequence[Number]) -> Number:
        return division.divided(builder, *operands)[0]

    def summed_bits(self, widths: Sequence[int]) -> int:
        return 2 * widths[0] * widths[1]


class Remainder(Term):
    __slots__ = ()
    tag = "remainder"

    def bounds(self, operands: Sequence[Bounds]) -> Bounds:
        (_, largest), (_, largest_divisor) = operands
        return 0, min(largest, largest_divisor - 1)

    def value(self, operands: Iterator[Values], batch: Batch) -> Values:
        return next(operands) % next(operands)

    def logic(self, builder: NetlistBuilder, operands: Sequence[Number]) -> Number:
        return division.remainder(builder, *operands)

    def summed_bits(self, widths: Sequence[int]) -> int:
        return 2 * widths[0] * widths[1]
