"""An integer that depends on the inputs, as a list of terms. A truth value is 0 or 1.

==========  ===========================================================================
``bit``     The input ``data``.
``holds``   Whether the constraint ``data`` holds.
``sum``     ``data`` is a constant, and then a coefficient for each operand.
``product`` The product of two operands.
``abs``     The operand without its sign.
``binary``  The operand, which lies from 0 to 2^``data`` - 1 while all integers are in their ranges.
``zero``    Whether the operand is 0.
``nonneg``  Whether the operand is 0 or more.
``all``     Whether all the operands, which are truth values, are 1.
``odd``     Whether an odd number of them are.
==========  ===========================================================================
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from operator import and_, xor
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .._simulation.planes import unpack
from .condition import Inputs

if TYPE_CHECKING:
    from .storage import Archive

Bounds = tuple[int, int]


class Term(NamedTuple):
    """``operands`` are the positions of earlier terms."""

    kind: str
    operands: tuple[int, ...] = ()
    data: Any = None


def bounds_of(term: Term, known: Sequence[Bounds]) -> Bounds:
    """The least and the greatest value, or wider, given those of the earlier terms."""
    own = [known[operand] for operand in term.operands]
    if term.kind == "sum":
        constant, *weights = term.data
        ends = [sorted((w * low, w * high)) for w, (low, high) in zip(weights, own, strict=True)]
        return constant + sum(end[0] for end in ends), constant + sum(end[1] for end in ends)
    if term.kind == "product":
        corners = [first * second for first in own[0] for second in own[1]]
        return min(corners), max(corners)
    if term.kind == "abs":
        ((low, high),) = own
        return max(low, -high, 0), max(-low, high)
    return (0, (1 << term.data) - 1) if term.kind == "binary" else (0, 1)


@dataclass(frozen=True, repr=False)
class Quantity:
    """The value of its last term."""

    terms: tuple[Term, ...]

    @cached_property
    def bounds(self) -> list[Bounds]:
        known: list[Bounds] = []
        for term in self.terms:
            known.append(bounds_of(term, known))
        return known

    @property
    def span(self) -> int:
        bits = [term.data + 1 for term in self.terms if term.kind == "bit"]
        return max([0, *bits, *(term.data.span for term in self.terms if term.kind == "holds")])

    def without_negation(self, position: int) -> tuple[int, bool]:
        """For a truth value: the term that decides it, and whether it is that term's opposite."""
        kind, operands, data = self.terms[position]
        return (operands[0], bool(data[0])) if kind == "sum" and operands else (position, False)

    def values(self, inputs: Inputs) -> np.ndarray:
        """The value for each input, by plain integer arithmetic."""
        largest = max(max(-low, high) for low, high in self.bounds)
        weights = (abs(w) for term in self.terms if term.kind == "sum" for w in term.data)
        largest = max([largest, *weights])
        exact = np.int16 if largest < 1 << 13 else np.int64 if largest < 1 << 61 else object
        last_use = {operand: at for at, term in enumerate(self.terms) for operand in term.operands}
        known: dict[int, np.ndarray] = {}

        def value(at: int) -> np.ndarray:
            kind, _, data = self.terms[at]
            if kind not in ("bit", "holds"):
                return known[at]
            plane = inputs.planes[data] if kind == "bit" else data.holds(inputs)
            return unpack(plane, inputs.count).view(np.int8).astype(exact)

        for at, (kind, operands, data) in enumerate(self.terms):
            own = map(value, operands)
            if kind == "sum":
                known[at] = np.full(inputs.count, data[0], exact)
                for weight, values in zip(data[1:], own, strict=True):
                    known[at] += weight * values
            elif kind == "binary":
                known[at] = next(own) % (1 << data)
            elif kind in _RULES:
                known[at] = _RULES[kind](own)
                if known[at].dtype == bool:
                    known[at] = known[at].view(np.int8).astype(exact)
            for operand in operands:
                if last_use[operand] == at:
                    known.pop(operand, None)
        return value(len(self.terms) - 1)

    def moved(self, wires: Sequence[int], shared: dict[int, Any]) -> Quantity:
        moves: dict[str, Any] = {
            "bit": lambda bit: wires[bit],
            "holds": lambda own: own.moved(wires, shared),
        }
        return Quantity(
            tuple(
                term._replace(data=moves[term.kind](term.data)) if term.kind in moves else term
                for term in self.terms
            )
        )

    def stored(self, archive: Archive) -> list[Any]:
        return [
            [kind, operands, archive.store(data) if kind == "holds" else data]
            for kind, operands, data in self.terms
        ]

    @classmethod
    def restored(cls, archive: Archive, content: list[Any]) -> Quantity:
        readers: dict[str, Any] = {"holds": archive.restore, "sum": tuple}
        return cls(
            tuple(
                Term(kind, tuple(operands), readers[kind](data) if kind in readers else data)
                for kind, operands, data in content
            )
        )

    def __repr__(self) -> str:
        return f"<Quantity of {len(self.terms)} terms>"


def part_of(terms: Sequence[Term], position: int) -> Quantity:
    needed, stack = {position}, [position]
    while stack:
        new = set(terms[stack.pop()].operands) - needed
        needed |= new
        stack += new
    number = {old: new for new, old in enumerate(sorted(needed))}
    own = (terms[old] for old in number)
    return Quantity(
        tuple(Term(t.kind, tuple(map(number.__getitem__, t.operands)), t.data) for t in own)
    )


_RULES: dict[str, Any] = {
    "product": lambda own: next(own) * next(own),
    "abs": lambda own: abs(next(own)),
    "zero": lambda own: next(own) == 0,
    "nonneg": lambda own: next(own) >= 0,
    "all": lambda own: reduce(and_, own),
    "odd": lambda own: reduce(xor, own),
}
