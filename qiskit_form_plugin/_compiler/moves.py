"""What a strategy tells the allocator. A move names gates of the graph, and never a qubit."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum
from typing import NamedTuple

from .._logic.encodings import Literal
from .._logic.graph import XOR, Graph
from .plan.block import Block


class Verb(Enum):
    COMBINE = "make an XOR, which takes no qubit"
    COPY = "make an XOR on a clean qubit"
    COMPUTE = "make an AND, a cell or a box's results, on clean qubits"
    SPREAD = "compute ANDs side by side, with copies of the qubits that they share"
    ALIGN = "give each of some signals a qubit of its own, as far as they are independent"
    UNCOMPUTE = "clear what a gate made from its operands, once its values are alone"
    OVERWRITE = "turn a box's operands into its results, or one operand into a cell"
    CHECKPOINT = "make the inner moves, and run them backwards but for the values that are kept"
    TEST = "add a cell onto a flag that someone else owns"


COMBINE, COPY, COMPUTE, SPREAD, ALIGN, UNCOMPUTE, OVERWRITE, CHECKPOINT, TEST = Verb


class Move(NamedTuple):
    """Most verbs take one ``node``. The others take a ``group`` of them.

    A checkpoint keeps its group. Its ``last`` moves follow the inner ones, and need no undoing.
    Checkpoints nest only around cells, which leave every other value on its qubit.
    """

    verb: Verb
    node: int = 0
    group: Sequence[int] = ()
    inner: Sequence[Move] = ()
    last: Sequence[Move] = ()


@dataclass(frozen=True, eq=False)
class BoxCircuit:
    """A block on a box's inputs, and then on some ``clean`` qubits.

    Attributes:
        results: The local literal that holds each result at the end.
        junk: The local qubits that are left with other values, until the inverse runs.
    """

    block: Block
    clean: int
    results: tuple[Literal, ...]
    junk: tuple[int, ...] = ()

    @property
    def held(self) -> int:
        return len(self.results) + len(self.junk)


@dataclass(frozen=True, eq=False)
class Schedule:
    """Moves that make each gate of a graph once.

    Attributes:
        circuits: The one to use for each gate that is a box.
        cells: The toggle of each gate that is a cell. It acts on a target, then on the operands.
        spreads_out: Qubits that were never used come first, since those wait for nothing.
        few_t_layers: No two ANDs that run side by side share a qubit.
        toggles: An AND that is undone at once is added straight onto the qubits that gain it.
    """

    graph: Graph
    moves: Sequence[Move]
    circuits: Mapping[int, BoxCircuit] = field(default_factory=dict)
    spreads_out: bool = False
    few_t_layers: bool = False
    toggles: bool = True
    cells: Mapping[int, Block] = field(default_factory=dict)

    @classmethod
    def keeping_all(cls, graph: Graph) -> Schedule:
        """The gates in their own order, with nothing undone. None may be a box."""
        gates = graph.gates.items()
        return cls(
            graph, [Move(COMBINE if gate.role is XOR else COMPUTE, at) for at, gate in gates]
        )
