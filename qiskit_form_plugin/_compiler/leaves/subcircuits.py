"""Leaves for users' own circuits."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache

from ..._problem.subcircuit import ElementaryGate, Subcircuit
from ..gate_sets.objectives import Metric
from ..plan.block import Block, H, Op, Step, X, phase_steps
from ..statements.leaf import Leaf
from ..statements.statements import Helpers, exact_flip, strict_x, toggle
from .atom import Atom, ExactForm, Wishes


class SubcircuitAtom(Atom):
    def __init__(self, circuit: Subcircuit) -> None:
        self._circuit, self.workspace = circuit, circuit.workspace

    @property
    def tests(self) -> tuple[Subcircuit]:
        return (self._circuit,)

    def leaf(self, metric: Metric) -> Leaf:
        return subcircuit_leaf(self._circuit)

    def strict_leaf(self, metric: Metric, leaf_layer: str) -> Leaf | None:
        return subcircuit_leaf(self._circuit, "strict") if self._circuit.strict else None


def atoms(circuits: Sequence[Subcircuit], wishes: Wishes) -> list[SubcircuitAtom]:
    return list(map(SubcircuitAtom, circuits))


def exact(circuit: Subcircuit) -> ExactForm:
    return ExactForm(leaf=subcircuit_leaf(circuit, "exact"))


def subcircuit_leaf(circuit: Subcircuit, strength: str = "loose") -> Leaf:
    """The circuit as a ``loose``, a ``strict`` or an ``exact`` toggle.

    Only a circuit of classical gates may trade its Toffolis for relative-phase ones. In any other,
    their phases would interfere.
    """
    if not circuit.is_classical:
        strength = "opaque"
    block = _block(circuit.operations, len(circuit.inputs), circuit.workspace, strength)
    return Leaf(block, circuit.inputs, circuit.workspace)


@lru_cache(maxsize=256)
def _block(
    operations: tuple[ElementaryGate, ...], result: int, workspace: int, strength: str
) -> Block:
    width = result + 1 + workspace
    if strength == "strict" and any(result in operation.qubits[:-1] for operation in operations):
        strength = "opaque"  # Any phase on a control could then depend on the result qubit.
    steps = [*_steps(operations, result, width, strength), (X, (result,))]
    flag_first = (*range(1, result + 1), 0, *range(result + 1, width))
    return Block([(Block(steps), flag_first)], evaluations=1)


def _steps(
    operations: tuple[ElementaryGate, ...], result: int, width: int, strength: str
) -> Iterator[Step]:
    for name, qubits, params in operations:
        if name == "p":
            yield from phase_steps(params[0], qubits[0])
        elif name != "mcx":
            yield (H if name == "h" else Op(name, params)), qubits
        else:
            *controls, target = qubits
            cube = tuple(q + 1 if on else -q - 1 for q, on in zip(controls, params, strict=True))
            # An exact gate on all the qubits has none to borrow, and would leave Clifford+T.
            crowded = strength == "exact" and len(qubits) == width > 3
            if target == result and (strength == "strict" or crowded):
                yield from strict_x(cube, target)
            elif strength in ("loose", "strict"):
                yield toggle([cube], target)
            else:
                yield from exact_flip(cube, target, Helpers(borrowable=range(width)))
