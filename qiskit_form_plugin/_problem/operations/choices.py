"""A choice between two values, and an entry of a table."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from ..._logic.adders import Number, binary
from ..._logic.boxes import Entries
from ..._logic.encodings import Signal
from ..._logic.netlist import NetlistBuilder
from ..._logic.tables import looked_up
from .polynomials import Polynomial, product_of, sum_of
from .term import Batch, Bounds, Values
from .words import Word


class Select(Word):
    """The second operand where the first is true, and else the third. ``data`` is its bounds."""

    __slots__ = ()
    tag = "select"
    data: Bounds

    def bounds(self, operands: Sequence[Bounds]) -> Bounds:
        return self.data

    def value(self, operands: Iterator[Values], batch: Batch) -> Values:
        return np.where(next(operands) != 0, next(operands), next(operands))

    def digits(
        self, builder: NetlistBuilder, operands: Sequence[Number], count: int
    ) -> list[Signal]:
        if_true, if_false = (binary(builder, operand, count) for operand in operands[1:])
        test, pairs = operands[0].truth, zip(if_true, if_false, strict=True)
        return [low if low == high else builder.select(test, high, low) for high, low in pairs]

    def polynomial(self, of_operand: Callable[[int], Polynomial]) -> Polynomial:
        test, if_true, if_false = map(of_operand, self.operands)
        change = sum_of([(1, if_true), (-1, if_false)])
        return sum_of([(1, if_false), (1, product_of(test, change))])


class Lookup(Word):
    """The entry of ``data`` at the operand, taken modulo the length, which is a power of two."""

    __slots__ = ()
    tag = "table"
    data: Entries

    def bounds(self, operands: Sequence[Bounds]) -> Bounds:
        return min(self.data), max(self.data)

    def value(self, operands: Iterator[Values], batch: Batch) -> Values:
        places = (next(operands) % len(self.data)).astype(np.int64)
        return np.array(self.data, batch.dtype)[places]

    def digits(
        self, builder: NetlistBuilder, operands: Sequence[Number], count: int
    ) -> list[Signal]:
        index = binary(builder, operands[0], (len(self.data) - 1).bit_length())
        return looked_up(builder, self.data, index)

    def summed_bits(self, widths: Sequence[int]) -> int:
        return len(self.data)

    @property
    def largest_constant(self) -> int:
        return len(self.data)
