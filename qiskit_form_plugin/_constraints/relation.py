"""A constraint on integers, or on how other constraints turn out."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from .._simulation.planes import pack
from .adders import truth_signal
from .condition import Condition, Inputs
from .netlist import NetlistBuilder
from .quantity import Quantity, part_of

if TYPE_CHECKING:
    from .storage import Archive


@dataclass(frozen=True, slots=True)
class Relation(Condition):
    """A quantity that is a truth value, and must be 1."""

    quantity: Quantity

    tag = "relation"
    has_sums = True

    @property
    def span(self) -> int:
        return self.quantity.span

    def holds(self, inputs: Inputs) -> int:
        return pack(self.quantity.values(inputs) != 0)

    def moved(self, wires: Sequence[int], shared: dict[int, Any]) -> Relation:
        return Relation(self.quantity.moved(wires, shared))

    def to_signal(self, builder: NetlistBuilder) -> int:
        return truth_signal(self.quantity, builder)

    def stored(self, archive: Archive) -> list[Any]:
        return [self.quantity.stored(archive)]

    @classmethod
    def restored(cls, archive: Archive, *content: Any) -> Relation:
        return cls(Quantity.restored(archive, content[0]))

    @property
    def is_formula(self) -> bool:
        return all(term.data.is_formula for term in self.quantity.terms if term.kind == "holds")

    def exceptions(self) -> list[Condition] | None:
        terms = self.quantity.terms
        position, is_negated = self.quantity.without_negation(len(terms) - 1)
        if not is_negated or terms[position].kind != "all":
            return None
        return [
            terms[at].data if terms[at].kind == "holds" else Relation(part_of(terms, at))
            for at in terms[position].operands
        ]
