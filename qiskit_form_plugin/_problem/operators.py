"""Python's operators on integers, for expressions and functions alike.

Where Python would raise, as for a zero divisor, a result has some harmless value. It comes with the
truth value that says where it is defined.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from .._errors import OracleError
from .arithmetic import MAX_VALUE_BITS, ONE, ZERO, Sum, TooLarge, added, opposite
from .operations.division import Quotient, Remainder
from .operations.term import width_of
from .word_arithmetic import WordArithmetic

_TABLE_BITS = 8  # So many bits of an exponent look up a power of a constant.


class Partial(NamedTuple):
    value: Sum
    is_defined: Sum = ONE


class NotWhole(OracleError):
    """A result could be no integer. The caller knows where."""


def negative(value: Sum) -> Sum:
    return added([(-1, value)])


def complement(value: Sum) -> Sum:
    return added([(-1, value)], -1)


class Operators(WordArithmetic):
    def apply(self, symbol: str, first: Sum, second: Sum) -> Partial:
        """For ``+ - * // % ** << >> & | ^``."""
        if symbol in ("+", "-"):
            return Partial(self.plus(first, second if symbol == "+" else negative(second)))
        if symbol == "*":
            return Partial(self.product(first, second))
        if symbol in ("//", "%"):
            value = self.divided(first, second, wants_quotient=symbol == "//")
            return Partial(value, self.truth(second))
        if symbol == "**":
            return Partial(self.power(first, second))
        if symbol in ("<<", ">>"):
            shift = self._shifted_left if symbol == "<<" else self._shifted_right
            return Partial(shift(first, second), self.compare(second, ">=", ZERO))
        return Partial(self.bitwise(symbol, first, second))

    def indexed(self, options: Sequence[Sum], index: Sum) -> Partial:
        place, is_defined = self.place(index, len(options))
        return Partial(self.chosen(place, options), is_defined)

    def place(self, index: Sum, count: int) -> Partial:
        """An index among so many options, from 0 up. A negative one counts from the end."""
        is_defined = self.between(index, -count, count - 1)
        if self.bounds(index)[0] >= 0:
            return Partial(index, is_defined)
        if count.bit_count() == 1:
            return Partial(self.bitwise("&", index, Sum(count - 1)), is_defined)
        return Partial(added([(1, index), (count, self.compare(index, "<", ZERO))]), is_defined)

    def is_among(self, value: Sum, members: Sequence[Sum]) -> Sum:
        constants = [member.constant for member in members if not member.weights]
        tests = [self.compare(value, "==", member) for member in members if member.weights]
        return self.any_of([self.is_in(value, constants), *tests])

    def divided(self, dividend: Sum, divisor: Sum, wants_quotient: bool) -> Sum:
        """Rounded down, so that the remainder has the divisor's sign. 0 divides as 1 does."""
        is_negative = self.compare(divisor, "<", ZERO)
        dividend = self.select(is_negative, negative(dividend), dividend)
        divisor = self.absolute(divisor)
        divisor = self.bitwise("|", divisor, opposite(self.truth(divisor)))
        if divisor.weights:
            value = self._by_a_variable(dividend, divisor, wants_quotient)
        else:
            value = self._by_a_constant(dividend, divisor.constant, wants_quotient)
        return value if wants_quotient else self.select(is_negative, negative(value), value)

    def power(self, base: Sum, exponent: Sum, modulus: Sum | None = None) -> Sum:
        least, most = self.bounds(exponent)
        if least < 0:
            raise NotWhole("this exponent can be negative; give it a range from 0 up")
        magnitude = max(map(abs, self.bounds(base)))
        if modulus is None and most * (magnitude.bit_length() - 1) > MAX_VALUE_BITS:
            raise TooLarge(f"a power can pass the limit of {MAX_VALUE_BITS:,} bits")
        if base == Sum(2) and modulus is None:
            return self._shifted_left(ONE, exponent)

        def reduced(value: Sum) -> Sum:
            return value if modulus is None else self.divided(value, modulus, False)

        result, square = reduced(ONE), reduced(base)
        if exponent.weights and not square.weights and not (modulus and modulus.weights):
            for place in range(0, most.bit_length(), _TABLE_BITS):
                part = self.bitwise("&", self.shifted_right(exponent, place), Sum(0xFF))
                powers = [reduced(ONE)]
                for _ in range(min(most >> place, 1 << _TABLE_BITS)):
                    powers.append(reduced(self.product(powers[-1], square)))
                result = reduced(self.product(result, self.chosen(part, powers)))
                square = powers[-1]
            return result
        for place, bit in enumerate(self.digits(exponent, most.bit_length())):
            square = reduced(self.product(square, square)) if place else square
            if bit != ZERO:
                result = reduced(self.product(result, self.select(bit, square, ONE)))
        return result

    def _by_a_constant(self, dividend: Sum, divisor: int, wants_quotient: bool) -> Sum:
        if divisor.bit_count() == 1 and wants_quotient:
            return self.shifted_right(dividend, divisor.bit_length() - 1)
        if divisor.bit_count() == 1:
            return self.bitwise("&", dividend, Sum(divisor - 1))
        low, high = self.bounds(dividend)
        times = low // divisor  # Taking this many away leaves a value from 0 up.
        if high // divisor == times:
            return Sum(times) if wants_quotient else added([(1, dividend)], -times * divisor)
        times = min(times, 0)
        operands = added([(1, dividend)], -times * divisor), Sum(divisor)
        if wants_quotient:
            return added([(1, self.term(Quotient(tuple(map(self._position, operands)))))], times)
        return self.term(Remainder(tuple(map(self._position, operands))))

    def _by_a_variable(self, dividend: Sum, divisor: Sum, wants_quotient: bool) -> Sum:
        """For a below 0, a // d is ~(~a // d), and a % d is d + ~(~a % d)."""
        is_negative, (low, high) = self.compare(dividend, "<", ZERO), self.bounds(dividend)
        plain = self.select(is_negative, complement(dividend), dividend, (0, max(~low, high)))
        kind = Quotient if wants_quotient else Remainder
        value = self.term(kind((self._position(plain), self._position(divisor))))
        if wants_quotient:
            return self.select(is_negative, complement(value), value)
        mirrored = added([(1, divisor), (1, complement(value))])
        return self.select(is_negative, mirrored, value, (0, self.bounds(divisor)[1] - 1))

    def _shifted_left(self, value: Sum, places: Sum) -> Sum:
        most = max(self.bounds(places)[1], 0)
        if most > MAX_VALUE_BITS:
            raise TooLarge(f"a shift can pass the limit of {MAX_VALUE_BITS:,} bits")
        if not places.weights:
            return self.product(value, Sum(1 << most))
        for place, bit in enumerate(self.digits(places, most.bit_length())):
            shifted = self.product(value, Sum(1 << (1 << place)))
            value = self.select(bit, shifted, value, self._hull(shifted, value))
        return value

    def _shifted_right(self, value: Sum, places: Sum) -> Sum:
        most, width = max(self.bounds(places)[1], 0), width_of(self.bounds(value))
        if not places.weights:
            return self.shifted_right(value, most)
        count, sign = min(most, width).bit_length(), self.shifted_right(value, width)
        for place, bit in enumerate(self.digits(places, count)):
            shifted = self.shifted_right(value, 1 << place)
            value = self.select(bit, shifted, value, self._hull(shifted, value))
        return self.select(self.compare(places, ">=", Sum(1 << count)), sign, value)
