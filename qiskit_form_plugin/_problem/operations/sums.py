"""Sums, products and absolute values."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from ..._logic import adders
from ..._logic.adders import Number
from ..._logic.netlist import FALSE, NetlistBuilder
from .polynomials import Polynomial, product_of, sum_of
from .term import Batch, Bounds, Term, Values
from .truths import IsNonNegative


class Total(Term):
    """A weighted sum. ``data`` is its constant, and then a weight for each operand."""

    __slots__ = ()
    tag = "sum"
    data: tuple[int, ...]

    @property
    def constant(self) -> int:
        return self.data[0]

    @property
    def weights(self) -> tuple[int, ...]:
        return self.data[1:]

    def bounds(self, operands: Sequence[Bounds]) -> Bounds:
        least = most = self.constant
        for weight, (low, high) in zip(self.weights, operands, strict=True):
            least += weight * (low if weight > 0 else high)
            most += weight * (high if weight > 0 else low)
        return least, most

    def value(self, operands: Iterator[Values], batch: Batch) -> Values:
        total = np.full(batch.inputs.count, self.constant, batch.dtype)
        for weight, values in zip(self.weights, operands, strict=True):
            total += weight * values
        return total

    def logic(self, builder: NetlistBuilder, operands: Sequence[Number]) -> Number:
        """No gates yet: whatever reads the sum adds it up, in the way that suits it."""
        if len(operands) == 1 and (digits := operands[0].digits):
            # A shift to the left, and a complement, keep a word's digits.
            (weight,) = self.weights
            if self.constant == 0 and weight > 0 and weight.bit_count() == 1:
                return Number.of_bits(
                    [FALSE] * (weight.bit_length() - 1) + [*digits[:-1]], digits[-1]
                )
            if self.data == (-1, -1):
                return Number.of_bits([bit ^ 1 for bit in digits[:-1]], digits[-1] ^ 1)
        multiples = zip(self.weights, operands, strict=True)
        pairs = [(s, w * weight) for weight, number in multiples for s, w in number.pairs()]
        return Number.of(self.constant, pairs)

    def polynomial(self, of_operand: Callable[[int], Polynomial]) -> Polynomial:
        return sum_of(zip(self.weights, map(of_operand, self.operands), strict=True), self.constant)

    def summed_bits(self, widths: Sequence[int]) -> int:
        pairs = zip(widths, self.weights, strict=True)
        return sum(width * weight.bit_count() for width, weight in pairs)

    @property
    def largest_constant(self) -> int:
        return max(map(abs, self.data))


class Product(Term):
    __slots__ = ()
    tag = "product"

    def bounds(self, operands: Sequence[Bounds]) -> Bounds:
        corners = [first * second for first in operands[0] for second in operands[1]]
        return min(corners), max(corners)

    def value(self, operands: Iterator[Values], batch: Batch) -> Values:
        return next(operands) * next(operands)

    def logic(self, builder: NetlistBuilder, operands: Sequence[Number]) -> Number:
        return adders.multiplied(builder, *operands)

    def polynomial(self, of_operand: Callable[[int], Polynomial]) -> Polynomial:
        return product_of(*map(of_operand, self.operands))

    def summed_bits(self, widths: Sequence[int]) -> int:
        return widths[0] * widths[1]


class Absolute(Term):
    __slots__ = ()
    tag = "abs"

    def bounds(self, operands: Sequence[Bounds]) -> Bounds:
        ((low, high),) = operands
        return max(low, -high, 0), max(-low, high)

    def value(self, operands: Iterator[Values], batch: Batch) -> Values:
        return np.abs(next(operands))

    def logic(self, builder: NetlistBuilder, operands: Sequence[Number]) -> Number:
        return adders.absolute(builder, operands[0])

    def polynomial(self, of_operand: Callable[[int], Polynomial]) -> Polynomial:
        sign = sum_of([(2, {frozenset([IsNonNegative(self.operands)]): 1})], -1)
        return product_of(of_operand(self.operands[0]), sign)


class Binary(Term):
    """The operand, which lies from 0 to 2^``data`` - 1 while all integers are in their ranges.

    Writing it out in so many bits makes a product with it cheaper.
    """

    __slots__ = ()
    tag = "binary"
    data: int

    def bounds(self, operands: Sequence[Bounds]) -> Bounds:
        return 0, (1 << self.data) - 1

    def value(self, operands: Iterator[Values], batch: Batch) -> Values:
        return next(operands) % (1 << self.data)

    def logic(self, builder: NetlistBuilder, operands: Sequence[Number]) -> Number:
        if builder.saves_qubits:  # Its digits would each hold a qubit for as long as it is read.
            return operands[0]
        return Number.of_bits(adders.binary(builder, operands[0], self.data))

    def polynomial(self, of_operand: Callable[[int], Polynomial]) -> Polynomial:
        return of_operand(self.operands[0])
