"""What every kind of constraint offers."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, ClassVar

from .._logic.encodings import Plane, Signal

if TYPE_CHECKING:
    from .._logic.netlist import NetlistBuilder
    from .storage import Archive


@dataclass
class Inputs:
    """``count`` inputs at once: bit i of ``planes[v]`` is variable v of the i-th input."""

    planes: Sequence[Plane]
    count: int
    shared: dict[int, Any] = field(default_factory=dict)  # Work that constraints have in common.

    def __post_init__(self) -> None:
        self.ones = (1 << self.count) - 1


class Condition(ABC):
    """One constraint. Pickles of the first release hold the fields, so those must stay."""

    __slots__ = ()

    tag: ClassVar[str]  # Names the kind in a saved gate.
    has_sums: ClassVar[bool] = False

    @property
    @abstractmethod
    def span(self) -> int:
        """The number of inputs that an oracle needs in order to hold this constraint."""

    @abstractmethod
    def holds(self, inputs: Inputs) -> Plane:
        """The mask of the inputs that meet the constraint."""

    @abstractmethod
    def moved(self, wires: Sequence[int], shared: dict[int, Any]) -> Condition:
        """The same constraint with variable v on ``wires[v]``."""

    @abstractmethod
    def to_signal(self, builder: NetlistBuilder) -> Signal:
        """Add logic that is 1 where the constraint holds, or raise :class:`Opaque`."""

    @abstractmethod
    def stored(self, archive: Archive) -> list[Any]:
        """The constraint's content as JSON values."""

    @classmethod
    @abstractmethod
    def restored(cls, archive: Archive, *content: Any) -> Condition:
        """The reverse of :meth:`stored`."""

    @property
    def is_formula(self) -> bool:
        """Whether it holds no circuit of the user's own, which would have to run."""
        return True

    @property
    def identity(self) -> Hashable:
        """Equal for constraints that differ only in how they are written."""
        return self

    def exceptions(self) -> Sequence[Condition] | None:
        """If it holds unless some other constraints all do, those."""
        return None

    def text(self, names: Sequence[str]) -> str | None:
        """The constraint as an expression, if it has a short one."""
        return None


class Opaque(Exception):
    """A constraint has no known logic, short of running it."""


@dataclass(frozen=True, slots=True)
class AllOf(Condition):
    """Another oracle's constraints, used as one."""

    parts: tuple[Condition, ...]
    inputs: tuple[int, ...]

    tag = "all"

    @property
    def span(self) -> int:
        return max(self.inputs, default=-1) + 1

    def holds(self, inputs: Inputs) -> Plane:
        return all_hold(self.parts, inputs)

    def moved(self, wires: Sequence[int], shared: dict[int, Any]) -> AllOf:
        return AllOf(
            tuple(part.moved(wires, shared) for part in self.parts),
            tuple(wires[variable] for variable in self.inputs),
        )

    def to_signal(self, builder: NetlistBuilder) -> Signal:
        return builder.all_of([part.to_signal(builder) for part in self.parts])

    def stored(self, archive: Archive) -> list[Any]:
        return [list(map(archive.store, self.parts)), self.inputs]

    @classmethod
    def restored(cls, archive: Archive, *content: Any) -> AllOf:
        parts, inputs = content
        return cls(tuple(map(archive.restore, parts)), tuple(inputs))

    @property
    def is_formula(self) -> bool:
        return all(part.is_formula for part in self.parts)


def all_hold(conditions: Iterable[Condition], inputs: Inputs) -> Plane:
    """The mask of the inputs that meet every constraint."""
    mask = inputs.ones
    for condition in conditions:
        if not mask:
            break
        mask &= condition.holds(inputs)
    return mask


def conjuncts(conditions: Iterable[Condition]) -> Iterator[Condition]:
    """The constraints, with nested oracles opened up."""
    for condition in conditions:
        if type(condition) is AllOf:
            yield from conjuncts(condition.parts)
        else:
            yield condition
