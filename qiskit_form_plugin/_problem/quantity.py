"""An integer that depends on the inputs, as a list of terms. A truth value is 0 or 1.

With a bit on each of two inputs, ``a + 2*b == 3`` is::

    0: Bit(data=0)
    1: Bit(data=1)
    2: Total(operands=(0, 1), data=(-3, 1, 2))
    3: IsZero(operands=(2,))
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from .._logic.adders import LEAST_SIGNED_BITS, Number
from .._logic.netlist import NetlistBuilder
from .condition import Inputs
from .operations import TERMS
from .operations.sums import Product, Total
from .operations.term import Batch, Bounds, Term, Values, width_of

if TYPE_CHECKING:
    from .storage import Archive


@dataclass(frozen=True, repr=False)
class Quantity:
    """The value of its last term."""

    terms: tuple[Term, ...]

    @cached_property
    def bounds(self) -> list[Bounds]:
        known: list[Bounds] = []
        for term in self.terms:
            known.append(term.bounds([known[operand] for operand in term.operands]))
        return known

    @property
    def span(self) -> int:
        return max(term.span for term in self.terms)

    @property
    def has_wide_products(self) -> bool:
        """Whether signed rows may save ANDs."""
        products = (term for term in self.terms if isinstance(term, Product))
        widths = ([width_of(self.bounds[at]) for at in term.operands] for term in products)
        return any(min(pair) >= LEAST_SIGNED_BITS for pair in widths)

    def without_negation(self, position: int) -> tuple[int, bool]:
        """For a truth value: the term that decides it, and whether it is that term's opposite."""
        term = self.terms[position]
        if isinstance(term, Total) and term.operands:
            return term.operands[0], bool(term.constant)
        return position, False

    def values(self, inputs: Inputs) -> Values:
        """The value for each input, by plain integer arithmetic."""
        batch = Batch(inputs, self._exact_type)
        last_use = {operand: at for at, term in enumerate(self.terms) for operand in term.operands}
        known: dict[int, Values] = {}

        def value(at: int) -> Values:
            # A term with no operands is made anew for each reader, since there may be thousands.
            term = self.terms[at]
            return known[at] if term.operands else term.value(iter(()), batch)

        for at, term in enumerate(self.terms):
            if term.operands:
                known[at] = term.value(map(value, term.operands), batch)
            for operand in term.operands:
                if last_use[operand] == at:
                    known.pop(operand, None)
        return value(len(self.terms) - 1)

    @cached_property
    def _exact_type(self) -> Any:
        largest = max(max(-low, high) for low, high in self.bounds)
        largest = max(largest, *(term.largest_constant for term in self.terms))
        return np.int16 if largest < 1 << 13 else np.int64 if largest < 1 << 61 else object

    def logic(self, builder: NetlistBuilder) -> Number:
        """Add the gates that compute it. What it shares with other quantities is built once."""
        numbers: list[Number] = []
        for term, bounds in zip(self.terms, self.bounds, strict=True):
            operands = [numbers[operand] for operand in term.operands]
            key = term.tag, term.data, *map(id, operands)
            if (number := builder.known.get(key)) is None:
                number = term.logic(builder, operands)._replace(known_bounds=bounds)
                builder.known[key] = number
            numbers.append(number)
        return numbers[-1]

    def moved(self, wires: Sequence[int], shared: dict[int, Any]) -> Quantity:
        return Quantity(tuple(term.moved(wires, shared) for term in self.terms))

    def stored(self, archive: Archive) -> list[Any]:
        return [[term.tag, term.operands, term.stored(archive)] for term in self.terms]

    @classmethod
    def restored(cls, archive: Archive, content: list[Any]) -> Quantity:
        terms = (TERMS[tag].restored(archive, tuple(own), data) for tag, own, data in content)
        return cls(tuple(terms))

    @cached_property
    def _digest(self) -> int:
        return hash(self.terms)

    def __hash__(self) -> int:
        return self._digest

    def __reduce__(self) -> tuple[Any, ...]:
        return Quantity, (self.terms,)  # Another process hashes differently.

    def __repr__(self) -> str:
        return f"<Quantity of {len(self.terms)} terms>"


def part_of(terms: Sequence[Term], position: int) -> Quantity:
    """The term at a position, with just the terms that it needs."""
    needed, stack = {position}, [position]
    while stack:
        new = set(terms[stack.pop()].operands) - needed
        needed |= new
        stack += new
    new_position = {old: new for new, old in enumerate(sorted(needed))}
    kept = []
    for old in new_position:
        term = terms[old]
        operands = tuple([new_position[operand] for operand in term.operands])
        kept.append(term if operands == term.operands else term.reading(operands))
    return Quantity(tuple(kept))
