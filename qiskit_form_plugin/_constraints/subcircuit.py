"""A user's own constraint circuit, reduced to elementary operations, and its check."""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._errors import OracleError
from .._simulation.cluster import Matrix
from .._simulation.planes import all_inputs, bitstring, first_index, random_inputs
from .._simulation.simulator import Simulator, TooEntangled
from .condition import Condition, Inputs

# Up to this many inputs a constraint is checked on all of them, and beyond it on samples.
EXHAUSTIVE_INPUTS = {"classical": 20, "quantum": 10}
SAMPLES = {"classical": 1 << 16, "quantum": 256}


class Operation(NamedTuple):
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

    operations: tuple[Operation, ...]
    inputs: tuple[int, ...]
    workspace: int
    strict: bool = False

    @property
    def span(self) -> int:
        return max(self.inputs, default=-1) + 1

    @property
    def is_classical(self) -> bool:
        return _is_classical(self.operations)

    def holds(self, inputs: Inputs) -> int:
        start = [inputs.planes[variable] for variable in self.inputs] + [0] * (1 + self.workspace)
        planes, _, _ = _run(self.operations, start, inputs.count)
        return planes[len(self.inputs)]

    def moved(self, wires: Sequence[int], shared: dict[int, Any]) -> Subcircuit:
        return replace(self, inputs=tuple(wires[variable] for variable in self.inputs))

    def __repr__(self) -> str:
        return f"<Subcircuit of {len(self.operations)} gates on inputs {list(self.inputs)}>"


def checked_subcircuit(
    operations: tuple[Operation, ...], inputs: tuple[int, ...], workspace: int
) -> Subcircuit:
    """Check that the operations map |x, y, 0> to |x, y XOR f(x), 0>, up to phases."""
    return Subcircuit(operations, inputs, workspace, _check(operations, len(inputs), workspace))


@lru_cache(maxsize=256)
def _check(operations: tuple[Operation, ...], width: int, workspace: int) -> bool:
    """Raise on a failing input. Return whether the circuit is known to be strict."""
    nature = "classical" if _is_classical(operations) else "quantum"
    exhaustive = width <= EXHAUSTIVE_INPUTS[nature]
    strict = exhaustive or nature == "classical"
    for planes, count in _trial_inputs(width, exhaustive, SAMPLES[nature]):
        ones = (1 << count) - 1
        results, phases = [], []
        for start in (0, ones):
            before = [*planes, start, *[0] * workspace]
            after, phase, superposed = _run(operations, before, count)
            for qubit, (old, new) in enumerate(zip(before, after, strict=True)):
                wrong = superposed.get(qubit, 0) | (0 if qubit == width else old ^ new)
                if wrong:
                    raise _fault(_describe(qubit, width), planes, wrong, start)
            results.append(after[width])
            phases.append(phase)
        strict = strict and bool(np.abs(np.exp(1j * (phases[0] - phases[1])) - 1).max() < 1e-9)
    return strict


def _trial_inputs(width: int, exhaustive: bool, samples: int) -> Iterator[tuple[list[int], int]]:
    if exhaustive:
        yield from all_inputs(width, 18)
    else:
        yield random_inputs(width, samples, np.random.default_rng(width)), samples


def _describe(qubit: int, width: int) -> str:
    if qubit < width:
        return f"changes its input qubit {qubit}"
    if qubit == width:
        return "leaves its result qubit in a superposition"
    return f"leaves its workspace qubit {qubit} dirty"


def _fault(what: str, planes: Sequence[int], wrong: int, start: int) -> OracleError:
    result = " with the result qubit at 1" if start else ""
    return OracleError(
        f"it {what} on the input {bitstring(planes, first_index(wrong))!r} (qubit 0 rightmost)"
        f"{result}. A constraint must map |x, y, 0> to |x, y XOR f(x), 0>: undo every other "
        "change after writing the result."
    )


def _is_classical(operations: Sequence[Operation]) -> bool:
    return all(operation.name == "mcx" for operation in operations)


def _run(
    operations: Sequence[Operation], planes: Sequence[int], count: int
) -> tuple[list[int], NDArray[np.float64], dict[int, int]]:
    try:
        simulator = Simulator(planes, count)
        for name, qubits, params in operations:
            if name == "mcx":
                simulator.flip(zip(qubits, params, strict=False), qubits[-1])
            else:
                simulator.apply(_matrix(name, params), qubits)
        return simulator.result()
    except TooEntangled:
        if count == 1:
            raise OracleError(
                "it entangles more than 22 qubits at once, which is too many to check. Split it, "
                "or build it from classical reversible gates."
            ) from None
    half = count // 2
    low = _run(operations, [plane & ((1 << half) - 1) for plane in planes], half)
    high = _run(operations, [plane >> half for plane in planes], count - half)
    superposed = {q: low[2].get(q, 0) | high[2].get(q, 0) << half for q in {*low[2], *high[2]}}
    joined = [first | second << half for first, second in zip(low[0], high[0], strict=True)]
    return joined, np.concatenate([low[1], high[1]]), superposed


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
