"""A user's own constraint circuit, reduced to elementary operations."""

from __future__ import annotations

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .._errors import OracleError
from .._logic.netlist import FALSE, NetlistBuilder
from .._logic.planes import all_inputs
from .._simulation.simulator import FinalState, Simulator, TooEntangled
from .._simulation.tangle import Matrix
from .condition import Condition, Inputs, Opaque

if TYPE_CHECKING:
    from .storage import Archive

_WIDEST_TABLE = 12


class ElementaryGate(NamedTuple):
    """``mcx`` with the wanted value of each control as ``params``, or a one-qubit Qiskit gate."""

    name: str
    qubits: tuple[int, ...]
    params: tuple[Any, ...] = ()


@dataclass(frozen=True, slots=True, repr=False)
class Subcircuit(Condition):
    """Operations on the ``inputs``, then the result qubit, then ``workspace`` clean qubits.

    Attributes:
        strict: The circuit's phases are known not to depend on the result qubit.
    """

    operations: tuple[ElementaryGate, ...]
    inputs: tuple[int, ...]
    workspace: int
    strict: bool = False

    tag = "circuit"

    @property
    def span(self) -> int:
        return max(self.inputs, default=-1) + 1

    @property
    def is_classical(self) -> bool:
        return all(operation.name == "mcx" for operation in self.operations)

    def holds(self, inputs: Inputs) -> int:
        start = [inputs.planes[variable] for variable in self.inputs] + [0] * (1 + self.workspace)
        planes, _, _ = run_in_parts(self.operations, start, inputs.count)
        return planes[len(self.inputs)]

    def moved(self, wires: Sequence[int], shared: dict[int, Any]) -> Subcircuit:
        return replace(self, inputs=tuple(wires[variable] for variable in self.inputs))

    def to_signal(self, builder: NetlistBuilder) -> int:
        wires = [*map(builder.input, self.inputs), *[FALSE] * (1 + self.workspace)]
        width = len(self.inputs)
        if self.is_classical:
            for _, (*controls, target), values in self.operations:
                pairs = zip(controls, values, strict=True)
                product = builder.all_of(wires[qubit] ^ 1 ^ value for qubit, value in pairs)
                wires[target] = builder.xor(wires[target], product)
            return wires[width]
        if width > _WIDEST_TABLE:
            raise Opaque
        ((planes, count),) = all_inputs(width, width)
        table = replace(self, inputs=tuple(range(width))).holds(Inputs(planes, count))
        return builder.lookup(table, wires[:width])

    def stored(self, archive: Archive) -> list[Any]:
        return [self.operations, self.inputs, self.workspace, self.strict]

    @classmethod
    def restored(cls, archive: Archive, *content: Any) -> Subcircuit:
        steps, inputs, workspace, strict = content
        operations = (ElementaryGate(name, tuple(on), tuple(params)) for name, on, params in steps)
        return cls(tuple(operations), tuple(inputs), workspace, strict)

    @property
    def is_formula(self) -> bool:
        return False

    def __repr__(self) -> str:
        return f"<Subcircuit of {len(self.operations)} gates on inputs {list(self.inputs)}>"


def run(operations: Sequence[ElementaryGate], planes: Sequence[int], count: int) -> FinalState:
    """Simulate all the inputs at once, or raise :class:`TooEntangled`."""
    simulator = Simulator(planes, count)
    for name, qubits, params in operations:
        if name == "mcx":
            simulator.flip(zip(qubits, params, strict=False), qubits[-1])
        else:
            simulator.apply(_matrix(name, params), qubits)
    return simulator.result()


def run_in_parts(
    operations: Sequence[ElementaryGate], planes: Sequence[int], count: int
) -> FinalState:
    try:
        return run(operations, planes, count)
    except TooEntangled:
        if count == 1:
            raise OracleError(
                "it entangles more than 22 qubits at once, which is too many to check. Split it, "
                "or build it from classical reversible gates."
            ) from None
    half = count // 2
    low = run_in_parts(operations, [plane & ((1 << half) - 1) for plane in planes], half)
    high = run_in_parts(operations, [plane >> half for plane in planes], count - half)
    superposed = {
        qubit: low.superposed.get(qubit, 0) | high.superposed.get(qubit, 0) << half
        for qubit in {*low.superposed, *high.superposed}
    }
    joined = [first | second << half for first, second in zip(low.planes, high.planes, strict=True)]
    return FinalState(joined, np.concatenate([low.phases, high.phases]), superposed)


def _matrix(name: str, params: tuple[Any, ...]) -> Matrix:
    """A one-qubit gate, up to a global phase."""
    angle, quarter = params[0] if params else 0.0, math.pi / 2
    theta, phi, lam = {
        "u": params,
        "h": (quarter, 0, math.pi),
        "p": (0, 0, angle),
        "rx": (angle, -quarter, quarter),
        "ry": (angle, 0, 0),
        "rz": (0, 0, angle),
    }[name]
    cos, sin = math.cos(theta / 2), math.sin(theta / 2)
    return np.array(
        [
            [cos, -cmath.exp(1j * lam) * sin],
            [cmath.exp(1j * phi) * sin, cmath.exp(1j * (phi + lam)) * cos],
        ]
    )
