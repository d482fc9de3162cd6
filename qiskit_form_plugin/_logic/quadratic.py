"""Quadratic forms over GF(2), as the fewest products of two parities (Dickson's theorem).

For example, ab + ac + bd + cd is (a + d)(b + c). A form takes one product for every two units of
its rank.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from .encodings import ParityMask, Signal
from .gf2 import set_bits
from .netlist import TRUE, NetlistBuilder


class Factored(NamedTuple):
    """The XOR of the parity ``linear`` and of some products of two parities."""

    factors: tuple[tuple[ParityMask, ParityMask], ...]
    linear: ParityMask


@dataclass
class Quadratic:
    """A polynomial of degree two at most, in local qubits.

    Attributes:
        partners: For each variable, the mask of those that it is multiplied by. It is symmetric.
        linear: The parity of the linear terms and the constant.
    """

    partners: dict[int, int] = field(default_factory=dict)
    linear: ParityMask = 0

    @classmethod
    def of(cls, monomials: Iterable[tuple[int, ...]]) -> Quadratic:
        form = cls()
        for monomial in monomials:
            first, second = (*monomial, 0, 0)[:2]
            form.add_product(1 << first, 1 << second)
        return form

    def add_product(self, first: ParityMask, second: ParityMask) -> None:
        """Add the product of two parities."""
        if first & 1:
            self.linear ^= second
        if second & 1:
            self.linear ^= first & ~1
        first, second = first & ~1, second & ~1
        self.linear ^= first & second  # A variable's square is itself.
        for these, those in ((first, second), (second, first)):
            for variable in set_bits(these):
                mask = self.partners.pop(variable, 0) ^ those
                if mask:
                    self.partners[variable] = mask

    def substitute(self, variable: int, addend: int) -> None:
        """Replace ``variable`` by its XOR with another, as a CX from that one onto it demands."""
        coefficient = self.partners.get(variable, 0) | (self.linear >> variable & 1)
        self.add_product(1 << addend, coefficient)

    def lightest_pair(self) -> tuple[int, int]:
        """The variable with the fewest partners, and its partner with the fewest."""

        def rank(variable: int) -> tuple[int, int]:
            return self.partners[variable].bit_count(), variable

        first = min(self.partners, key=rank)
        return first, min(set_bits(self.partners[first]), key=rank)

    def products(self) -> Factored:
        form = Quadratic(dict(self.partners), self.linear)
        factors = []
        while form.partners:
            first, second = form.lightest_pair()
            factors.append((form.partners[first], form.partners[second]))
            form.add_product(*factors[-1])
        return Factored(tuple(factors), form.linear)


def term_signals(form: Factored, builder: NetlistBuilder, inputs: Iterable[Signal]) -> list[Signal]:
    """Signals whose XOR is the form, with ``inputs`` for its qubits from 1 on."""
    terms = [TRUE, *inputs]

    def parity(mask: ParityMask) -> Signal:
        return builder.parity(terms[bit] for bit in set_bits(mask))

    products = [builder.both(parity(first), parity(second)) for first, second in form.factors]
    return [*products, parity(form.linear)]
