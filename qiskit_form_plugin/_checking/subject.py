"""The circuit under test, as plain gates on the qubits that matter."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import Barrier, ControlledGate, Delay, Gate
from qiskit.circuit.library import XGate
from qiskit.exceptions import QiskitError

from .._errors import OracleError, quoted, whole_number
from .._simulation.cluster import Matrix
from .._simulation.simulator import Simulator

_CX = np.eye(4)[[0, 3, 2, 1]]
_SWAPPED = np.ix_([0, 2, 1, 3], [0, 2, 1, 3])

# A matrix, or the wanted value of each control of an X gate, and the qubits.
PlainGate = tuple[Matrix | tuple[int, ...], tuple[int, ...]]


class Uncheckable(Exception):
    """The circuit holds something that has no unitary meaning to check."""


@dataclass(frozen=True)
class Subject:
    """Qubits are listed by role: the gate's, then the dirty ancillas, then the clean ones.

    Attributes:
        start: The wire on which each starts.
        end: The wire on which each ends, which routing may change.
        names: What to call each in a report.
    """

    gates: list[PlainGate]
    start: list[int]
    end: list[int]
    names: list[str]
    dirty: int

    def run(self, planes: Sequence[int], count: int, max_amplitudes: int) -> tuple[Any, ...]:
        """As :meth:`Simulator.result`, by role. ``planes`` leaves out the clean ancillas."""
        initial = [0] * len(self.start)
        for wire, plane in zip(self.start, planes, strict=False):
            initial[wire] = plane
        simulator = Simulator(initial, count, max_amplitudes)
        for action, wires in self.gates:
            if isinstance(action, tuple):
                simulator.flip(zip(wires, action, strict=False), wires[-1])
            else:
                simulator.apply(action, wires)
        final, phases, superposed = simulator.result()
        return [final[w] for w in self.end], phases, [superposed.get(w, 0) for w in self.end]

    def circuit(self) -> QuantumCircuit:
        """The same gates for Aer, with every qubit on the wire of its role at both ends."""
        role = {wire: index for index, wire in enumerate(self.start)}
        circuit = QuantumCircuit(len(role))
        for action, wires in self.gates:
            *controls, target = qubits = [role[wire] for wire in wires]
            if isinstance(action, tuple):
                negated = [qubit for qubit, on in zip(controls, action, strict=True) if not on]
                for qubit in negated:
                    circuit.x(qubit)
                circuit.mcx(controls, target) if controls else circuit.x(target)
                for qubit in negated:
                    circuit.x(qubit)
            else:
                circuit.unitary(action, qubits)
        place = [role[wire] for wire in self.end]
        for index in range(len(place)):
            if place[index] != index:
                circuit.swap(index, place[index])
                place[place.index(index)], place[index] = place[index], index
        return circuit


def subject_of(
    circuit: QuantumCircuit, width: int, num_dirty: int | None, in_x_basis: int | None
) -> Subject:
    """``in_x_basis`` is a qubit of the gate to put between two H gates."""
    layout = circuit.layout
    virtual = circuit.qubits
    start = end = list(range(own := circuit.num_qubits))
    if layout is not None:
        # OpenQASM 3's importer makes a layout without registers, which tells nothing of routing.
        with suppress(AttributeError):
            own = len(layout.final_index_layout())
            start, end = layout.initial_index_layout(False), layout.final_index_layout(False)
            virtual = sorted(layout.input_qubit_mapping, key=layout.input_qubit_mapping.get)
    if num_dirty is None:
        # After routing and QPY, only the qubit itself still knows its register.
        homes = [getattr(qubit._register, "name", None) for qubit in virtual]
        marked = {
            qubit for register in circuit.qregs if register.name == "dirty" for qubit in register
        }
        dirty = [
            i for i in range(width, len(virtual)) if homes[i] == "dirty" or virtual[i] in marked
        ]
    else:
        dirty = list(range(own - whole_number(num_dirty, "num_dirty_ancillas"), own))
    if own < width + len(dirty):
        raise OracleError(
            f"The circuit has {own} qubits, but the gate has {width} and {len(dirty)} ancillas are "
            "dirty. Check that it is this gate's circuit, and of the same kind."
        )
    gates = list(_plain_gates(circuit, range(circuit.num_qubits)))
    if in_x_basis is not None:
        hadamard = np.array([[1, 1], [1, -1]], dtype=complex) / np.sqrt(2)
        gates = [(hadamard, (start[in_x_basis],)), *gates, (hadamard, (end[in_x_basis],))]
    used = {wire for _, wires in gates for wire in wires}
    ancillas = [i for i in range(width, len(start)) if start[i] in used or start[i] != end[i]]
    dirty = [index for index in ancillas if index in dirty]
    roles = [*range(width), *dirty, *(index for index in ancillas if index not in dirty)]
    number = {start[role]: index for index, role in enumerate(roles)}
    return Subject(
        list(_fused((action, tuple(map(number.__getitem__, wires))) for action, wires in gates)),
        [number[start[role]] for role in roles],
        [number[end[role]] for role in roles],
        [f"qubit {role}" if role < width else f"the ancilla on qubit {role}" for role in roles],
        len(dirty),
    )


def _plain_gates(circuit: QuantumCircuit, wires: Sequence[int]) -> Iterator[PlainGate]:
    wire_of = dict(zip(circuit.qubits, wires, strict=True))
    for item in circuit.data:
        qubits = tuple(map(wire_of.__getitem__, item.qubits))
        if item.is_standard_gate() and 0 < len(qubits) <= 2:
            yield item.matrix, qubits
            continue
        operation = item.operation
        if isinstance(operation, Barrier | Delay) or not qubits:
            continue
        if (
            isinstance(operation, ControlledGate)
            and isinstance(operation.base_gate, XGate)
            and len(qubits) == operation.num_ctrl_qubits + 1
        ):
            yield tuple(operation.ctrl_state >> bit & 1 for bit in range(len(qubits) - 1)), qubits
        elif isinstance(operation, Gate) and hasattr(operation, "__array__") and len(qubits) <= 4:
            yield operation.to_matrix(), qubits
        else:
            yield from _plain_gates(_definition(operation), qubits)


def _definition(operation: Any) -> QuantumCircuit:
    if getattr(operation, "definition", None) is not None:
        return operation.definition
    is_ours = operation.name.startswith("multi_oracle")
    if not (
        is_ours or operation.num_clbits or hasattr(operation, "blocks") or operation.name == "reset"
    ):
        holder = QuantumCircuit(operation.num_qubits)
        holder.append(operation, holder.qubits)
        try:
            # A higher level would move swaps out of the gates and into a layout.
            return transpile(
                holder, basis_gates=["u", "cx"], optimization_level=0, qubits_initially_zero=False
            )
        except QiskitError:
            pass
    advice = "Compile the oracle first." if is_ours else "Pass the unitary oracle alone."
    raise Uncheckable(
        f"The circuit holds {quoted(operation.name)}, which cannot be checked. {advice}"
    )


def _fused(gates: Iterator[PlainGate]) -> Iterator[PlainGate]:
    """Multiply out each run of gates on one qubit, or on one pair such as a routed swap."""
    waiting: dict[int, list[Any]] = {}  # The matrix and the qubits of each open run.

    def close(qubit: int) -> Iterator[PlainGate]:
        if qubit in waiting:
            matrix, qubits = waiting[qubit]
            for member in qubits:
                del waiting[member]
            is_cx = len(qubits) == 2 and (matrix == _CX).all()
            yield ((1,) if is_cx else matrix), qubits

    for action, qubits in gates:
        run = waiting.get(qubits[0])
        if isinstance(action, tuple) or len(qubits) > 2:
            for qubit in qubits:
                yield from close(qubit)
            yield action, qubits
        elif run is not None and set(qubits) <= set(run[1]):
            run[0] = _widened(action, qubits, run[1]) @ run[0]
        else:
            for qubit in qubits:
                if qubit in waiting and len(waiting[qubit][1]) == 1:
                    action = action @ _widened(waiting.pop(qubit)[0], (qubit,), qubits)
                yield from close(qubit)
            waiting.update(dict.fromkeys(qubits, [action, qubits]))  # noqa: RUF024 (one shared run)
    for qubit in list(waiting):
        yield from close(qubit)


def _widened(matrix: Matrix, own: tuple[int, ...], qubits: tuple[int, ...]) -> Matrix:
    if own == qubits:
        return matrix
    if len(own) == 2:
        return matrix[_SWAPPED]
    wide = np.zeros((4, 4), dtype=complex)
    if own[0] == qubits[0]:
        wide[:2, :2] = wide[2:, 2:] = matrix
    else:
        wide[::2, ::2] = wide[1::2, 1::2] = matrix
    return wide
