"""Reduce a user's circuit to multi-controlled X gates and one-qubit gates."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable, Iterator, Sequence
from itertools import chain, count, islice
from typing import Any

from qiskit import QuantumCircuit, transpile
from qiskit.circuit import AnnotatedOperation, Barrier, ControlledGate, Delay, library
from qiskit.circuit.annotated_operation import ControlModifier, InverseModifier
from qiskit.exceptions import QiskitError
from qiskit.transpiler import TranspilerError

from ..._errors import OracleError, quoted
from ..._problem.subcircuit import ElementaryGate

_IRREVERSIBLE = ("measure", "reset", "initialize", "store")
_PHASES = {
    library.ZGate: math.pi,
    library.SGate: math.pi / 2,
    library.SdgGate: -math.pi / 2,
    library.TGate: math.pi / 4,
    library.TdgGate: -math.pi / 4,
}
_KEPT = {
    library.XGate: "mcx",
    library.HGate: "h",
    library.PhaseGate: "p",
    library.RZGate: "p",
    library.RXGate: "rx",
    library.RYGate: "ry",
    library.UGate: "u",
}


def unroll(
    circuit: QuantumCircuit,
    wires: Sequence[int],
    compiled: Callable[[Any], QuantumCircuit | None] = lambda operation: None,
    idle: Sequence[int] = (),
) -> tuple[ElementaryGate, ...]:
    """The circuit's operations, with its qubit i on ``wires[i]``. Global phase is dropped.

    ``compiled`` may replace an operation by a wider circuit. Its ancillas, and those of a library
    gate, go on the clean wires ``idle`` and then after all wires.
    """
    operations = []
    stack = [_instructions(circuit, wires)]
    while stack:
        for operation, qubits in stack[-1]:
            if (plain := _elementary(operation, qubits)) is not None:
                operations.append(plain)
            elif not isinstance(operation, Barrier | Delay):
                inside = compiled(operation)
                inside = _inside(operation) if inside is None else inside
                clean = (wire for wire in chain(idle, count(len(wires))) if wire not in qubits)
                extra = islice(clean, inside.num_qubits - len(qubits))
                stack.append(_instructions(inside, (*qubits, *extra)))
                break
        else:
            stack.pop()
    return tuple(operations)


def controls_of_x(operation: Any) -> tuple[int, ...] | None:
    """The value that each control must have, if the operation is a plain multi-controlled X."""
    if (
        isinstance(operation, ControlledGate)
        and operation.base_gate.base_class is library.XGate
        and operation.num_qubits == operation.num_ctrl_qubits + 1
    ):
        return tuple(operation.ctrl_state >> bit & 1 for bit in range(operation.num_ctrl_qubits))
    return None


def _instructions(
    circuit: QuantumCircuit, wires: Sequence[int]
) -> Iterator[tuple[Any, tuple[int, ...]]]:
    wire_of = dict(zip(circuit.qubits, wires, strict=True))
    for instruction in circuit.data:
        yield instruction.operation, tuple(wire_of[qubit] for qubit in instruction.qubits)


def _elementary(operation: Any, qubits: tuple[int, ...]) -> ElementaryGate | None:
    if (values := controls_of_x(operation)) is not None:
        return ElementaryGate("mcx", qubits, values)
    # By class and not by name, since a user's own gate may be called "x".
    kind: Any = getattr(operation, "base_class", None)
    if kind in _PHASES:
        return ElementaryGate("p", qubits, (_PHASES[kind],))
    if kind not in _KEPT:
        return None
    try:
        angles = tuple(map(float, operation.params))
    except TypeError:
        raise OracleError(
            f"its {operation.name} gate has the unbound parameter {quoted(operation.params)}. "
            "Call assign_parameters first."
        ) from None
    if not all(map(math.isfinite, angles)):
        raise OracleError(f"its {operation.name} gate has the angles {angles}; give finite ones.")
    return ElementaryGate(_KEPT[kind], qubits, angles)


def _inside(operation: Any) -> QuantumCircuit:
    if hasattr(operation, "blocks"):
        for block in operation.blocks:  # A measurement inside is the better thing to name.
            unroll(block, range(block.num_qubits))
    if operation.name in _IRREVERSIBLE or hasattr(operation, "blocks"):
        raise OracleError(
            f"it contains {quoted(operation.name)}, which cannot be run backwards. Build the "
            "constraint from unitary gates only."
        )
    if (definition := getattr(operation, "definition", None)) is not None:
        return definition
    try:
        if isinstance(operation, AnnotatedOperation):
            return _without_annotations(operation)
        return _synthesised(operation)
    except QiskitError as error:
        raise OracleError(
            f"it contains {quoted(operation.name)}, which cannot be reduced to elementary gates. "
            "Give that operation a definition."
        ) from error


def _synthesised(operation: Any) -> QuantumCircuit:
    """Qiskit's circuit for an operation with no definition, with clean qubits last if it must."""
    width = operation.num_qubits
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Cannot synthesize", UserWarning)
            return _transpiled(operation, 0)
    except TranspilerError:
        wide = _transpiled(operation, 2 * width)
    gates = [item for item in wide.data if item.name not in ("reset", "barrier")]
    used = {qubit for item in gates for qubit in item.qubits}
    kept = [qubit for index, qubit in enumerate(wide.qubits) if index < width or qubit in used]
    circuit = QuantumCircuit(kept, global_phase=wide.global_phase)
    for item in gates:
        circuit.append(item)
    return circuit


def _transpiled(operation: Any, ancillas: int) -> QuantumCircuit:
    circuit = QuantumCircuit(operation.num_qubits + ancillas, operation.num_clbits)
    for qubit in circuit.qubits[operation.num_qubits :]:
        circuit.reset(qubit)  # Tells Qiskit that it is clean.
    if ancillas:
        circuit.barrier()
    circuit.append(operation, range(operation.num_qubits), circuit.clbits)
    basis = ["u", "h", "x", "p", "cx", "ccx"]
    return transpile(circuit, basis_gates=basis, optimization_level=0, qubits_initially_zero=False)


def _without_annotations(operation: AnnotatedOperation) -> QuantumCircuit:
    """The operation's qubits come first, and then any ancillas that its base needs."""
    result = operation.base_op
    wrapper = QuantumCircuit(result.num_qubits, result.num_clbits)
    wrapper.append(result, wrapper.qubits, wrapper.clbits)
    # This names what is irreversible, before Qiskit trips on it.
    steps = unroll(wrapper, range(result.num_qubits))
    needs_ancillas = any(max(step.qubits) >= result.num_qubits for step in steps)
    if isinstance(result, AnnotatedOperation):
        (inner,) = _without_annotations(result).data
        result = inner.operation
    elif needs_ancillas or (
        getattr(result, "definition", wrapper) is None and not _elementary(result, ())
    ):
        result = _synthesised(result).to_gate()
    for modifier in operation.modifiers:
        if isinstance(modifier, InverseModifier):
            result = result.inverse()
        elif isinstance(modifier, ControlModifier):
            controls, state = modifier.num_ctrl_qubits, modifier.ctrl_state
            result = result.control(controls, ctrl_state=state, annotated=False)
        elif modifier.power == int(modifier.power) != 0:
            result = (result if modifier.power > 0 else result.inverse()).repeat(
                abs(int(modifier.power))
            )
        else:
            result = result.power(modifier.power)
    circuit = QuantumCircuit(result.num_qubits)
    circuit.append(result, circuit.qubits)
    return circuit
