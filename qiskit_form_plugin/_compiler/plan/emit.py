"""Turn a plan into a Qiskit circuit."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from qiskit.circuit import (
    AncillaRegister,
    CircuitInstruction,
    ClassicalRegister,
    Clbit,
    IfElseOp,
    QuantumCircuit,
    QuantumRegister,
    Qubit,
)
from qiskit.circuit.library import get_standard_gate_name_mapping

from .block import MEASURE, FlatStep, Op
from .plan import Plan

MAX_BUILT_GATES = 20_000_000
BITS_NAME = "oracle_bits"

_STANDARD = get_standard_gate_name_mapping()
# The same matrices, under names that a strict OpenQASM 2 reader knows.
_STANDARD |= {"p": _STANDARD["u1"], "u": _STANDARD["u3"]}


def emit(plan: Plan, num_qubits: int) -> QuantumCircuit:
    """Build the circuit: ``num_qubits`` for the gate, then the clean and the dirty ancillas."""
    registers = [
        kind(size, name)
        for kind, size, name in (
            (QuantumRegister, num_qubits, "q"),
            (AncillaRegister, plan.clean, "clean"),
            (AncillaRegister, plan.dirty, "dirty"),
        )
        if size
    ]
    # Not the gate's name: a wrapper made from this circuit must not be taken for the gate.
    circuit = QuantumCircuit(*registers, name="oracle")
    gates, bits = plan.flattened(num_qubits), {}
    if plan.counts.measurements:
        measured = sorted({qubits[0] for op, qubits in gates if op is MEASURE})
        circuit.add_register(register := ClassicalRegister(len(measured), BITS_NAME))
        bits = dict(zip(measured, register, strict=True))
    append_gates(circuit, gates, circuit.qubits, bits)
    return circuit


def append_gates(
    circuit: QuantumCircuit,
    gates: Iterable[FlatStep],
    wires: Sequence[Qubit] | Mapping[int, Qubit],
    bits: Mapping[int, Clbit] | None = None,
) -> None:
    made: dict[tuple[str | Op, tuple[int, ...]], CircuitInstruction] = {}
    append = circuit._append
    for op, qubits in gates:
        if op.params and op.name != "if":
            if op.name == "global_phase":
                circuit.global_phase += op.params[0]
            else:
                gate = _STANDARD[op.name].base_class(*op.params)
                append(CircuitInstruction(gate, [wires[qubit] for qubit in qubits]))
            continue
        if (instruction := made.get(key := (op if op.params else op.name, qubits))) is None:
            on = [wires[qubit] for qubit in qubits]
            if bits and op.name in ("measure", "if"):
                instruction = made[key] = _classical(op, on, bits[qubits[0]])
            else:
                instruction = made[key] = CircuitInstruction(_STANDARD[op.name], on)
        append(instruction)


def _classical(op: Op, qubits: list[Qubit], bit: Clbit) -> CircuitInstruction:
    if op is MEASURE:
        return CircuitInstruction(_STANDARD["measure"], qubits, [bit])
    body = QuantumCircuit(qubits, [bit])
    append_gates(body, op.params[0], qubits)
    return CircuitInstruction(IfElseOp((bit, 1), body), qubits, [bit])
