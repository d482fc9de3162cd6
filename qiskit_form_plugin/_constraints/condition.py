"""What every kind of constraint offers."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any


@dataclass
class Inputs:
    """``count`` inputs at once: bit i of ``planes[v]`` is variable v of the i-th input."""

    planes: Sequence[int]
    count: int
    shared: dict[int, Any] = field(default_factory=dict)  # Work that constraints have in common.

    def __post_init__(self) -> None:
        self.ones = (1 << self.count) - 1


class Condition(ABC):
    """One constraint."""

    __slots__ = ()

    @property
    @abstractmethod
    def span(self) -> int:
        """The number of inputs that an oracle needs in order to hold this constraint."""

    @abstractmethod
    def holds(self, inputs: Inputs) -> int:
        """The mask of the inputs that meet the constraint."""

    @abstractmethod
    def moved(self, wires: Sequence[int], shared: dict[int, Any]) -> Condition:
        """The same constraint with variable v on ``wires[v]``."""


@dataclass(frozen=True, slots=True)
class AllOf(Condition):
    """Another oracle's constraints, used as one."""

    parts: tuple[Condition, ...]
    inputs: tuple[int, ...]

    @property
    def span(self) -> int:
        return max(self.inputs, default=-1) + 1

    def holds(self, inputs: Inputs) -> int:
        return all_hold(self.parts, inputs)

    def moved(self, wires: Sequence[int], shared: dict[int, Any]) -> AllOf:
        return AllOf(
            tuple(part.moved(wires, shared) for part in self.parts),
            tuple(wires[variable] for variable in self.inputs),
        )


def all_hold(conditions: Iterable[Condition], inputs: Inputs) -> int:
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
