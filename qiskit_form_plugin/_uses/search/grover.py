"""A whole Grover circuit."""

from __future__ import annotations

import math

from qiskit.circuit import AncillaRegister, ClassicalRegister, QuantumCircuit, QuantumRegister

from ..._errors import OracleError, whole_number
from ..._qiskit.gate.gate import MultiOracleGate
from ..._qiskit.gate.wide_x import UNSAFE_CONTROLS, wide_x
from ..._qiskit.synthesis.budget import simulation_burden, worthwhile_budget
from ..._qiskit.synthesis.options import Options, require_gate
from .named_circuit import NamedCircuit


def grover_circuit(
    gate: MultiOracleGate, iterations: int, *, num_ancillas: int | None = None, measure: bool = True
) -> QuantumCircuit:
    """Grover's search for the gate's solutions, ready for ``transpile``.

    With s solutions among N inputs, about ``pi / 4 * sqrt(N / s)`` iterations are best.

    Args:
        gate: The oracle. One of another kind is turned into a phase oracle.
        iterations: How often to apply the oracle and the diffuser.
        num_ancillas: The idle qubits to add for the oracle, after the inputs. By default, the few
            that pay in a simulation. With ``init_method="form"``, 0 leaves the choice to the pass.
        measure: Whether to measure the inputs, into a register named ``meas``.
    """
    oracle = phase_oracle(gate)
    iterations = whole_number(iterations, "iterations")
    if num_ancillas is None:
        num_ancillas = worthwhile_budget(oracle, Options(), burden=simulation_burden)
    inputs = QuantumRegister(oracle.num_inputs, "q")
    circuit = NamedCircuit(inputs, name="grover")
    circuit.input_names = oracle.variables
    if whole_number(num_ancillas, "num_ancillas"):
        circuit.add_register(AncillaRegister(num_ancillas, "work"))
    circuit.h(inputs)
    for _ in range(iterations):
        circuit.append(oracle, inputs)
        _diffuse(circuit, inputs)
    if measure:
        circuit.add_register(bits := ClassicalRegister(inputs.size, "meas"))
        circuit.measure(inputs, bits)
    return circuit


def phase_oracle(gate: MultiOracleGate) -> MultiOracleGate:
    require_gate(gate)
    if not gate.num_inputs or gate.num_qubits > gate.num_inputs + gate.num_targets:
        raise OracleError("A search needs an oracle with at least one input, and with no controls.")
    return gate if gate.kind == "phase" else gate.with_kind("phase")


def diffuser_gate(num_inputs: int) -> MultiOracleGate:
    """The one gate of a diffuser that acts on several qubits."""
    return wide_x((0,) * (num_inputs - 1))


def _diffuse(circuit: QuantumCircuit, inputs: QuantumRegister) -> None:
    """Reflect about the uniform superposition."""
    *controls, target = inputs
    circuit.global_phase += math.pi
    # Z X Z is -X: -1 on the target's |+> state, which the H gates would have turned into |0>.
    circuit.z(target)
    if controls:
        circuit.h(controls)
        if len(controls) < UNSAFE_CONTROLS:
            circuit.mcx(controls, target, ctrl_state=0)
        else:
            circuit.append(diffuser_gate(inputs.size), inputs)
        circuit.h(controls)
    else:
        circuit.x(target)
    circuit.z(target)
