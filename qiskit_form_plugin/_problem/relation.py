"""A constraint on integers, or on how other constraints turn out."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from .._logic.encodings import Plane, Signal
from .._logic.netlist import NetlistBuilder
from .._logic.planes import pack
from .condition import Condition, Inputs
from .operations.inputs import Bit, Holds
from .operations.truths import AllTrue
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

    def holds(self, inputs: Inputs) -> Plane:
        return pack(self.quantity.values(inputs) != 0)

    def moved(self, wires: Sequence[int], shared: dict[int, Any]) -> Relation:
        return Relation(self.quantity.moved(wires, shared))

    def to_signal(self, builder: NetlistBuilder) -> Signal:
        return self.quantity.logic(builder).truth

    def text(self, names: Sequence[str]) -> str | None:
        """The variables that it reads. Its own wording is lost once its sums are normalised."""
        terms = self.quantity.terms
        if any(isinstance(term, Holds) for term in terms):
            return None
        stems: dict[str, list[str]] = {}
        for qubit in sorted(term.data for term in terms if isinstance(term, Bit)):
            stems.setdefault(names[qubit].rpartition("[")[0] or names[qubit], []).append(
                names[qubit]
            )
        read = [stem if len(own) > 1 else own[0] for stem, own in stems.items()]
        return f"on {', '.join(read)}" if read else None

    def stored(self, archive: Archive) -> list[Any]:
        return [self.quantity.stored(archive)]

    @classmethod
    def restored(cls, archive: Archive, *content: Any) -> Relation:
        return cls(Quantity.restored(archive, content[0]))

    @property
    def is_formula(self) -> bool:
        return all(term.is_formula for term in self.quantity.terms)

    def exceptions(self) -> list[Condition] | None:
        terms = self.quantity.terms
        position, is_negated = self.quantity.without_negation(len(terms) - 1)
        if not is_negated or not isinstance(terms[position], AllTrue):
            return None
        return [
            terms[at].data if isinstance(terms[at], Holds) else Relation(part_of(terms, at))
            for at in terms[position].operands
        ]
