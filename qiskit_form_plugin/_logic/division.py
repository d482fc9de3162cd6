"""Division as logic, by the long division that is taught in school.

Each step brings down one bit, subtracts the divisor, and keeps the difference if it is not
negative. For 13 divided by 3 the remainders are 1, 0, 0 and 1, and the quotient's bits 0, 1, 0, 0.
With a divisor of w bits, a step takes about 2w ANDs.
"""

from __future__ import annotations

from .adders import Number, binary
from .encodings import Signal
from .netlist import FALSE, NetlistBuilder


def divided(builder: NetlistBuilder, dividend: Number, divisor: Number) -> tuple[Number, Number]:
    """The quotient and the remainder, for a dividend from 0 up and a divisor from 1 up."""
    largest, (least_divisor, largest_divisor) = dividend.bounds[1], divisor.bounds
    subtracted = Number.of_bits(binary(builder, divisor, largest_divisor.bit_length()))
    kept_bits = (largest_divisor - 1).bit_length()
    bits = binary(builder, dividend, largest.bit_length())
    quotient: list[Signal] = []
    rest: list[Signal] = []
    for place in reversed(range(len(bits))):
        rest = [bits[place], *rest]
        if largest >> place < least_divisor:
            quotient.append(FALSE)
            continue
        difference = Number.of(0, [*Number.of_bits(rest).pairs(), *subtracted.negated().pairs()])
        width = max(len(rest), largest_divisor.bit_length())
        *reduced, is_negative = binary(builder, difference, width + 1)
        quotient.append(is_negative ^ 1)
        pairs = zip(rest[:kept_bits], reduced, strict=False)
        rest = [builder.select(is_negative, old, new) for old, new in pairs]
    return Number.of_bits(quotient[::-1]), Number.of_bits(rest)


def remainder(builder: NetlistBuilder, dividend: Number, divisor: Number) -> Number:
    """By a constant, each high bit first has its weight reduced, which leaves few steps."""
    while not divisor.weights:
        bits = binary(builder, dividend, dividend.bounds[1].bit_length())
        weights = (pow(2, place, divisor.constant) for place in range(len(bits)))
        folded = Number.of(0, zip(bits, weights, strict=True))
        if folded.bounds[1].bit_length() + 1 >= len(bits):
            break
        dividend = folded
    return divided(builder, dividend, divisor)[1]
