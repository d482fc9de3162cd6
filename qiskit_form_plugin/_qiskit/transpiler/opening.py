"""Open up wrappers and annotations, so that every oracle in them stands alone."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import groupby
from typing import Any

from qiskit.circuit import (
    AnnotatedOperation,
    ControlFlowOp,
    ControlledGate,
    ControlModifier,
    InverseModifier,
    QuantumCircuit,
)
from qiskit.circuit.library import BitFlipOracleGate, GlobalPhaseGate, PhaseOracleGate

from ..gate.base import OracleGate, as_multi_oracle
from ..gate.doors import problem_in
from ..gate.gate import from_qiskit_oracle
from ..gate.unroll import controls_of_x
from ..gate.wide_x import UNSAFE_CONTROLS, wide_x
from .qiskit_internals import is_worth_opening


def operations_in(circuit: QuantumCircuit) -> Iterator[Any]:
    """Every operation, those in control flow too."""
    for instruction in circuit.data:
        yield instruction.operation
        for block in getattr(instruction.operation, "blocks", ()):
            yield from operations_in(block)


class Opener:
    """Inlines whatever holds an oracle.

    Args:
        adopt: Says whether to take over one of Qiskit's own oracles, given as our gate.
        also_wanted: Marks other operations whose plain wrappers should be inlined too.
    """

    def __init__(
        self,
        adopt: Callable[[OracleGate], bool],
        also_wanted: Callable[[Any], bool] = lambda operation: False,
    ) -> None:
        self._adopt, self._also_wanted = adopt, also_wanted
        self._adopted: dict[tuple[Any, ...], OracleGate | None] = {}

    def opened(self, circuit: QuantumCircuit) -> QuantumCircuit | None:
        """An equivalent circuit with its oracles in the open, or ``None`` if it has none."""
        insides = [
            None if item.is_standard_gate() else self._inside(item.operation)
            for item in circuit.data
        ]
        if all(inside is None for inside in insides):
            return None
        result = circuit.copy_empty_like()
        for item, inside in zip(circuit.data, insides, strict=True):
            if inside is None:
                result._append(item)
            elif isinstance(inside, QuantumCircuit):
                result.compose(inside, item.qubits, item.clbits, inplace=True, copy=False)
            else:
                result._append(item.replace(operation=inside))
        return result

    def _inside(self, operation: Any) -> Any:
        """The circuit or the operation to put in this one's place, if it holds an oracle."""
        if (oracle := as_multi_oracle(operation)) is not None:
            return oracle
        if isinstance(operation, PhaseOracleGate | BitFlipOracleGate):
            return self._as_our_gate(operation)
        if self._also_wanted(operation):
            return operation
        if isinstance(operation, ControlFlowOp):
            blocks = [self.opened(block) for block in operation.blocks]
            if all(block is None for block in blocks):
                return None
            pairs = zip(blocks, operation.blocks, strict=True)
            return operation.replace_blocks([old if new is None else new for new, old in pairs])
        if isinstance(operation, AnnotatedOperation):
            return self._modified(operation.base_op, operation.modifiers)
        if isinstance(operation, ControlledGate):
            count = operation.num_ctrl_qubits
            # Binding a parameter does not reach the definition of the base gate.
            if operation.params or operation.num_qubits != count + operation.base_gate.num_qubits:
                return None
            return self._modified(
                operation.base_gate, [ControlModifier(count, operation.ctrl_state)]
            )
        if is_worth_opening(operation) and operation.definition is not None:
            return self.opened(operation.definition)
        return None

    def _as_our_gate(self, operation: PhaseOracleGate | BitFlipOracleGate) -> OracleGate | None:
        formula = operation.boolean_expression
        key = type(operation), getattr(formula, "expression", None), *getattr(formula, "args", ())
        if key not in self._adopted:
            gate = from_qiskit_oracle(operation)
            self._adopted[key] = gate if gate is not None and self._adopt(gate) else None
        return self._adopted[key]

    def _modified(self, base: Any, modifiers: list[Any]) -> QuantumCircuit | None:
        inside = self._inside(base)
        if inside is None or base.num_clbits:
            return None
        if not isinstance(inside, QuantumCircuit):
            operation, inside = inside, QuantumCircuit(base.num_qubits)
            inside.append(operation, inside.qubits)
        if not any(isinstance(item.operation, OracleGate) for item in inside.data):
            return None
        for modifier in modifiers:
            if isinstance(modifier, InverseModifier):
                inside = inside.inverse()
            elif isinstance(modifier, ControlModifier):
                inside = _controlled(self._with_safe_x(inside, modifier.num_ctrl_qubits), modifier)
            elif (inside := _power(inside, modifier.power)) is None:
                return None
        return inside

    def _with_safe_x(self, circuit: QuantumCircuit, more_controls: int) -> QuantumCircuit:
        """Turn the X gates that would get too many controls for Qiskit into oracles."""

        def is_unsafe(operation: Any) -> bool:
            return len(controls_of_x(operation) or ()) + more_controls >= UNSAFE_CONTROLS

        source = Opener(self._adopt, is_unsafe).opened(circuit) or circuit
        result = source.copy_empty_like()
        for item in source.data:
            values = controls_of_x(item.operation) if is_unsafe(item.operation) else None
            result._append(item.replace(operation=wide_x(values)) if values else item)
        return result


def _controlled(circuit: QuantumCircuit, modifier: ControlModifier) -> QuantumCircuit:
    """Control each oracle at its root, and leave the stretches in between to Qiskit."""
    count, state = modifier.num_ctrl_qubits, modifier.ctrl_state
    result = QuantumCircuit(count + circuit.num_qubits)
    controls = result.qubits[:count]
    place = dict(zip(circuit.qubits, result.qubits[count:], strict=True))
    if circuit.global_phase != 0:
        phase = GlobalPhaseGate(circuit.global_phase)
        result.append(phase.control(count, ctrl_state=state, annotated=False), controls)
    gates = (item for item in circuit.data if not item.is_directive())
    for is_oracle, items in groupby(gates, lambda item: isinstance(item.operation, OracleGate)):
        stretch = QuantumCircuit(circuit.qubits)
        for item in items:
            if is_oracle:
                oracle = item.operation.control(count, ctrl_state=state)
                result.append(oracle, [*controls, *map(place.__getitem__, item.qubits)])
            else:
                stretch._append(item)
        if not is_oracle:
            result.append(AnnotatedOperation(stretch.to_instruction(), modifier), result.qubits)
    return result


def _power(circuit: QuantumCircuit, exponent: float) -> QuantumCircuit | None:
    result = QuantumCircuit(circuit.qubits)
    first = circuit.data[0]
    is_alone = len(circuit.data) == 1 and circuit.global_phase == 0
    if is_alone and (exponent == int(exponent) or _has_roots(first.operation)):
        result.append(first.operation.power(exponent), first.qubits)
    elif exponent == int(exponent):
        once = circuit if exponent > 0 else circuit.inverse()
        for _ in range(abs(int(exponent))):
            result.compose(once, inplace=True, copy=False)
    else:
        return None
    return result


def _has_roots(gate: OracleGate) -> bool:
    """Whether a fractional power is the same as Qiskit's, which takes the principal root."""
    is_a_mark = problem_in(gate).value is None and gate.kind != "shift"
    return is_a_mark and not gate.is_parameterized()
