"""Clauses and polynomial equations."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from .._errors import OracleError, quoted
from .._logic.encodings import Literal, Plane, Signal
from .._logic.netlist import NetlistBuilder
from .condition import Condition, Inputs

if TYPE_CHECKING:
    from .storage import Archive


@dataclass(frozen=True, slots=True)
class Clause(Condition):
    """An OR of DIMACS literals: ``v + 1`` for variable v, and ``-(v + 1)`` for its negation."""

    literals: tuple[Literal, ...]

    tag = "or"

    @property
    def span(self) -> int:
        return max(map(abs, self.literals), default=0)

    def holds(self, inputs: Inputs) -> Plane:
        mask = 0
        for literal in self.literals:
            plane = inputs.planes[abs(literal) - 1]
            mask |= plane if literal > 0 else plane ^ inputs.ones
        return mask

    def moved(self, wires: Sequence[int], shared: dict[int, Any]) -> Clause:
        return Clause(
            tuple((wires[abs(old) - 1] + 1) * (1 if old > 0 else -1) for old in self.literals)
        )

    def to_signal(self, builder: NetlistBuilder) -> Signal:
        return builder.any_of(map(builder.literal, self.literals))

    def stored(self, archive: Archive) -> list[Any]:
        return [self.literals]

    @classmethod
    def restored(cls, archive: Archive, *content: Any) -> Clause:
        return cls(tuple(content[0]))

    @property
    def identity(self) -> frozenset[int]:
        return frozenset(self.literals)

    def text(self, names: Sequence[str]) -> str:
        words = (names[x - 1] if x > 0 else f"~{names[-x - 1]}" for x in self.literals)
        return " | ".join(words) or "0"

    def violation(self) -> tuple[int, ...] | None:
        """The literals that all hold when the clause fails, or ``None`` if it cannot fail."""
        cube = tuple(dict.fromkeys([-literal for literal in self.literals]))
        return cube if len(set(map(abs, cube))) == len(cube) else None


@dataclass(frozen=True, slots=True)
class Equation(Condition):
    """A polynomial over GF(2) that must be 0. Build it with :meth:`of`, which normalises it."""

    monomials: tuple[tuple[int, ...], ...]

    tag = "zero"

    @classmethod
    def of(cls, monomials: Iterable[Iterable[int]]) -> Equation:
        kept: set[tuple[int, ...]] = set()
        for monomial in monomials:
            kept.symmetric_difference_update([tuple(sorted(set(monomial)))])
        return cls(tuple(sorted(kept)))

    @property
    def span(self) -> int:
        return max((monomial[-1] + 1 for monomial in self.monomials if monomial), default=0)

    @property
    def degree(self) -> int:
        return max(map(len, self.monomials), default=0)

    def holds(self, inputs: Inputs) -> Plane:
        mask = inputs.ones
        for monomial in self.monomials:
            product = inputs.ones
            for variable in monomial:
                product &= inputs.planes[variable]
            mask ^= product
        return mask

    def moved(self, wires: Sequence[int], shared: dict[int, Any]) -> Equation:
        return Equation.of([wires[old] for old in monomial] for monomial in self.monomials)

    def to_signal(self, builder: NetlistBuilder) -> Signal:
        products = [builder.all_of(map(builder.input, monomial)) for monomial in self.monomials]
        return builder.parity(products) ^ 1

    def stored(self, archive: Archive) -> list[Any]:
        return [self.monomials]

    @classmethod
    def restored(cls, archive: Archive, *content: Any) -> Equation:
        return cls(tuple(map(tuple, content[0])))

    def text(self, names: Sequence[str]) -> str:
        terms = " ^ ".join("&".join(names[v] for v in term) for term in self.monomials if term)
        return (terms or "0") if () in self.monomials else f"~({terms or 0})"


def checked_clauses(clauses: Any) -> list[Clause]:
    """Clauses from a user's lists of literals."""
    result = []
    for index, clause in enumerate(_items(clauses, "clauses", "[[1, -2], [2, 3]]")):
        literals = _integers(clause, f"Clause {index}", "[1, -2, 3]")
        if 0 in literals:
            raise OracleError(
                f"Clause {index} holds the literal 0. Variables are numbered from 1, as in DIMACS, "
                "and a clause needs no closing 0."
            )
        result.append(Clause(literals))
    return result


def checked_equations(polynomials: Any) -> list[Equation]:
    """Equations from a user's lists of monomials."""
    result = []
    for index, polynomial in enumerate(_items(polynomials, "polynomials", "[[(0, 1), (2,), ()]]")):
        place = f"A monomial of polynomial {index}"
        items = _items(polynomial, f"Polynomial {index}", "[(0, 1), (2,), ()]")
        monomials = [_integers(monomial, place, "(0, 1)") for monomial in items]
        if (lowest := min((min(monomial) for monomial in monomials if monomial), default=0)) < 0:
            raise OracleError(f"{place} holds {lowest}. Variables are numbered from 0.")
        result.append(Equation.of(monomials))
    return result


def _items(value: Any, place: str, example: str) -> Iterable[Any]:
    if isinstance(value, str | bytes) or not hasattr(value, "__iter__"):
        raise OracleError(f"{place} is {quoted(value)}; give a sequence such as {example}.")
    items: Iterable[Any] = value
    return items


def _integers(value: Any, place: str, example: str) -> tuple[int, ...]:
    items = tuple(value if type(value) in (list, tuple) else _items(value, place, example))
    if set(map(type, items)) <= {int}:
        return items
    for item in items:
        if isinstance(item, bool) or not hasattr(item, "__index__"):
            raise OracleError(f"{place} holds {quoted(item)}; use integers, as in {example}.")
    return tuple(map(int, items))
