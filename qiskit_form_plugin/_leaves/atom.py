"""What a kind of constraint offers to the constructions."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass

from .._constraints.condition import Condition
from .._constraints.formulas import Equation
from .._constraints.netlist import Output
from .._logic.cubes import Cube
from .._logic.leaf import Leaf
from .._lowering.objectives import Metric


@dataclass(frozen=True)
class Wishes:
    """What the atoms are made for. ``largest_group`` limits the clauses that share a flag."""

    metric: Metric
    largest_group: int = 64


class Atom(ABC):
    """What one leaf of a tree tests: a constraint, a part of one, or a few together.

    Attributes:
        cubes: If it is made of clauses, it fails where an odd number of these hold.
        failures: The cube on which each of those clauses fails.
        quadratic: If it is a quadratic equation, that. Such leaves may share a change of basis.
        output: If it is a netlist's output, that. Such leaves are made together, to share logic.
        workspace: The clean qubits that its leaf needs besides its flag.
    """

    __slots__ = ()

    cubes: tuple[Cube, ...] | None = None
    failures: tuple[Cube, ...] = ()
    quadratic: Equation | None = None
    output: Output | None = None
    workspace: int = 0

    @property
    @abstractmethod
    def tests(self) -> tuple[Condition, ...]:
        """The user's constraints that it stands for."""

    @property
    def never_holds(self) -> bool:
        """Whether it is the constant 0, as an empty clause is."""
        return False

    @abstractmethod
    def leaf(self, metric: Metric) -> Leaf | None:
        """A leaf that may run at any time, if there is one."""

    def strict_leaf(self, metric: Metric, leaf_layer: str) -> Leaf | None:
        """A leaf that is a strict toggle, if there is one."""
        return None


@dataclass(frozen=True)
class ExactForm:
    """A constraint as the paper's methods take it. Just one of the fields is set.

    Attributes:
        cubes: It holds where an odd number of these do.
        leaf: A leaf of exact gates.
        output: A netlist's output.
    """

    cubes: Sequence[Cube] = ()
    leaf: Leaf | None = None
    output: Output | None = None
