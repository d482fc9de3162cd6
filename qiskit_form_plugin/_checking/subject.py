"""The circuit under test, as plain gates on the qubits that matter."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from qiskit import QuantumCircuit

from .._errors import OracleError, whole_number
from .._problem.plurals import counted
from .._simulation.simulator import Simulator
from .._simulation.tangle import Tangle
from .definitions import Uncheckable
from .plain_gates import PlainGate, Records, fused, plain_gates
from .rounding import Rounding
from .watched import WatchedSimulator


class Run(NamedTuple):
    """What a circuit made of a batch of basis states. Lists have one bit plane for each qubit.

    Attributes:
        superposed: The states that leave each qubit off a basis state.
        revealed: The states that the measurements tell from the first of the batch.
        has_stray_records: Some outcome is still tied to a qubit, so ``revealed`` may lack states.
    """

    final: list[int]
    phases: NDArray[np.float64]
    superposed: list[int]
    revealed: int
    has_stray_records: bool


@dataclass(frozen=True)
class Subject:
    """Qubits are listed by role: the gate's, then the dirty ancillas, then the clean ones.

    Attributes:
        start: The wire on which each starts.
        end: The wire on which each ends, which routing may change.
        names: What to call each in a report.
        dirty_places: Which of the circuit's dirty ancillas it uses.
        records: How many more wires, after all others, stand for measurement outcomes.
        rounded: A bound on how far the gates are from the circuit.
    """

    gates: list[PlainGate]
    start: list[int]
    end: list[int]
    names: list[str]
    dirty_places: list[int]
    records: int
    rounded: float

    @property
    def dirty(self) -> int:
        return len(self.dirty_places)

    def run(
        self, planes: Sequence[int], count: int, max_amplitudes: int, rounding: Rounding | None
    ) -> Run:
        """``planes`` holds the states by role, and leaves out the clean ancillas."""
        initial = [0] * (len(self.start) + self.records)
        for wire, plane in zip(self.start, planes, strict=False):
            initial[wire] = plane
        simulator = (
            Simulator(initial, count, max_amplitudes)
            if rounding is None
            else WatchedSimulator(initial, count, max_amplitudes, rounding)
        )
        for action, wires in self.gates:
            if isinstance(action, tuple):
                simulator.flip(zip(wires, action, strict=False), wires[-1])
            else:
                simulator.apply(action, wires)
        outcomes = simulator.take_out(range(len(self.start), len(self.start) + self.records))
        final, phases, superposed = simulator.result()
        return Run(
            [final[wire] for wire in self.end],
            phases,
            [superposed.get(wire, 0) for wire in self.end],
            _unlike_the_first(outcomes),
            sum(len(tangle.qubits) for tangle in outcomes) < self.records,
        )

    def circuit(self) -> QuantumCircuit:
        """The same gates for Aer, with every qubit on the wire of its role at both ends."""
        if self.records:
            raise Uncheckable("The circuit measures, and entangles too many qubits to be checked.")
        role = {wire: index for index, wire in enumerate(self.start)}
        circuit = QuantumCircuit(len(role))
        for action, wires in self.gates:
            *controls, target = qubits = [role[wire] for wire in wires]
            if isinstance(action, tuple):
                negated = [qubit for qubit, on in zip(controls, action, strict=True) if not on]
                for qubit in negated:
                    circuit.x(qubit)
                if controls:
                    circuit.mcx(controls, target)
                else:
                    circuit.x(target)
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


def _unlike_the_first(outcomes: Sequence[Tangle]) -> int:
    """A circuit is the same for every outcome if its records end in one state for all inputs."""
    unlike = 0
    for tangle in outcomes:
        cases = list(zip(tangle.masks, tangle.states, strict=True))
        first = next(state for mask, state in cases if mask & 1)
        for mask, state in cases:
            if not np.allclose(state, first, atol=1e-6, rtol=0):
                unlike |= mask
    return unlike


class Roles(NamedTuple):
    """A qubit's *role* is its place before routing: the gate's qubits come first.

    Attributes:
        start: The wire on which each role starts.
        end: The wire on which it ends.
        dirty: The roles of the dirty ancillas.
    """

    start: list[int]
    end: list[int]
    dirty: list[int]


def roles_in(circuit: QuantumCircuit, width: int, num_dirty: int | None) -> Roles:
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
        marked = {qubit for reg in circuit.qregs if reg.name == "dirty" for qubit in reg}
        ancillas = range(width, len(virtual))
        dirty = [role for role in ancillas if homes[role] == "dirty" or virtual[role] in marked]
    else:
        dirty = list(range(own - whole_number(num_dirty, "num_dirty_ancillas"), own))
    if own < width + len(dirty):
        raise OracleError(
            f"The circuit has {counted(own, 'qubit')}, but the gate has {width} and "
            f"{counted(len(dirty), 'ancilla is', 'ancillas are')} dirty. Check that it is this "
            "gate's circuit, and of the same kind."
        )
    return Roles(start, end, dirty)


def subject_of(
    circuit: QuantumCircuit, width: int, given: Roles, in_x_basis: int | None
) -> Subject:
    """``in_x_basis`` is a qubit of the gate to put between two H gates."""
    start, end, dirty = given
    # A circuit that measures the gate's own qubits and never acts on that is a whole experiment.
    measured = {circuit.find_bit(i.qubits[0]).index for i in circuit.get_instructions("measure")}
    is_oracle = circuit.has_control_flow_op() or measured.isdisjoint(end[:width])
    records, rounding = Records(circuit.num_qubits), Rounding()
    gates = list(
        plain_gates(circuit, range(circuit.num_qubits), rounding, records if is_oracle else None)
    )
    if in_x_basis is not None:
        hadamard = np.array([[1, 1], [1, -1]], dtype=complex) / np.sqrt(2)
        gates = [(hadamard, (start[in_x_basis],)), *gates, (hadamard, (end[in_x_basis],))]
    used = {wire for _, wires in gates for wire in wires}
    ancillas = [i for i in range(width, len(start)) if start[i] in used or start[i] != end[i]]
    dirty = [index for index in ancillas if index in dirty]
    roles = [*range(width), *dirty, *(index for index in ancillas if index not in dirty)]
    number = {start[role]: index for index, role in enumerate(roles)}
    number |= {wire: index for index, wire in enumerate(records.wires, len(roles))}
    return Subject(
        list(fused((action, tuple(map(number.__getitem__, wires))) for action, wires in gates)),
        [number[start[role]] for role in roles],
        [number[end[role]] for role in roles],
        [f"qubit {role}" if role < width else f"the ancilla on qubit {role}" for role in roles],
        [given.dirty.index(role) for role in dirty],
        len(records.wires),
        rounding.total,
    )
