"""Operations on the binary digits of integers. A negative one has endless leading ones."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Iterator, Sequence

from ..._logic.adders import Number, binary
from ..._logic.encodings import Signal
from ..._logic.netlist import FALSE, NetlistBuilder
from .polynomials import OutOfReach, Polynomial
from .term import Batch, Bounds, Term, Truth, Values, width_of


class Word(Term):
    """A term whose logic is its binary digits."""

    __slots__ = ()

    @abstractmethod
    def digits(
        self, builder: NetlistBuilder, operands: Sequence[Number], count: int
    ) -> list[Signal]:
        """Add the gates for so many of its lowest digits."""

    def logic(self, builder: NetlistBuilder, operands: Sequence[Number]) -> Number:
        bounds = self.bounds([operand.bounds for operand in operands])
        is_signed = bounds[0] < 0
        digits = self.digits(builder, operands, width_of(bounds) + is_signed)
        sign = digits.pop() if is_signed else FALSE
        return Number.of_bits(digits, sign)

    def summed_bits(self, widths: Sequence[int]) -> int:
        return max(widths)


class Bitwise(Word):
    __slots__ = ()

    @abstractmethod
    def gate(self, builder: NetlistBuilder, first: Signal, second: Signal) -> Signal:
        """One digit."""

    def bounds(self, operands: Sequence[Bounds]) -> Bounds:
        top = 1 << max(map(width_of, operands))
        return -top if min(low for low, _ in operands) < 0 else 0, top - 1

    def digits(
        self, builder: NetlistBuilder, operands: Sequence[Number], count: int
    ) -> list[Signal]:
        first, second = (binary(builder, operand, count) for operand in operands)
        return [self.gate(builder, *pair) for pair in zip(first, second, strict=True)]


class BitAnd(Bitwise):
    __slots__ = ()
    tag = "and"

    def bounds(self, operands: Sequence[Bounds]) -> Bounds:
        ceilings = [high for low, high in operands if low >= 0]
        return (0, min(ceilings)) if ceilings else Bitwise.bounds(self, operands)

    def value(self, operands: Iterator[Values], batch: Batch) -> Values:
        return next(operands) & next(operands)

    def gate(self, builder: NetlistBuilder, first: Signal, second: Signal) -> Signal:
        return builder.both(first, second)


class BitOr(Bitwise):
    __slots__ = ()
    tag = "or"

    def value(self, operands: Iterator[Values], batch: Batch) -> Values:
        return next(operands) | next(operands)

    def gate(self, builder: NetlistBuilder, first: Signal, second: Signal) -> Signal:
        return builder.both(first ^ 1, second ^ 1) ^ 1


class BitXor(Bitwise):
    __slots__ = ()
    tag = "xor"

    def value(self, operands: Iterator[Values], batch: Batch) -> Values:
        return next(operands) ^ next(operands)

    def gate(self, builder: NetlistBuilder, first: Signal, second: Signal) -> Signal:
        return builder.xor(first, second)


class ShiftRight(Word):
    """By ``data`` places. With 0 it is the operand, added up once for all that read it."""

    __slots__ = ()
    tag = "shift"
    data: int

    def bounds(self, operands: Sequence[Bounds]) -> Bounds:
        ((low, high),) = operands
        return low >> self.data, high >> self.data

    def value(self, operands: Iterator[Values], batch: Batch) -> Values:
        return next(operands) >> self.data

    def digits(
        self, builder: NetlistBuilder, operands: Sequence[Number], count: int
    ) -> list[Signal]:
        return binary(builder, operands[0], self.data + count)[self.data :]

    def polynomial(self, of_operand: Callable[[int], Polynomial]) -> Polynomial:
        if self.data:
            raise OutOfReach
        return of_operand(self.operands[0])


class Digit(Truth):
    """The operand's binary digit at the place ``data``."""

    __slots__ = ()
    tag = "digit"
    data: int

    def value(self, operands: Iterator[Values], batch: Batch) -> Values:
        return next(operands) >> self.data & 1

    def signal(self, builder: NetlistBuilder, operands: Sequence[Number]) -> Signal:
        return binary(builder, operands[0], self.data + 1)[-1]
