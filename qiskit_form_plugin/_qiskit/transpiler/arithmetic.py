"""What the ``form`` plugins do: build an arithmetic gate our way and Qiskit's, and keep the better.

Both circuits hold the gate's qubits, then clean ancillas, then dirty ones, which is the order in
which Qiskit lends them.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

from qiskit import transpile
from qiskit.circuit import (
    AnnotatedOperation,
    CircuitError,
    ControlModifier,
    Gate,
    InverseModifier,
    QuantumCircuit,
)
from qiskit.circuit.equivalence_library import SessionEquivalenceLibrary
from qiskit.transpiler import OptimizationMetric, TranspilerError
from qiskit.transpiler.passes import HighLevelSynthesis, HLSConfig

from ..._compiler.gate_sets.objectives import Objective
from ..._compiler.plan.gate_set import Counts
from ..._errors import BudgetError, OracleError
from ..._problem.plurals import counted
from ..gate.record import GATE_NAME
from ..synthesis.options import Options
from ..synthesis.resources import CLIFFORD_T_BASIS
from ..synthesis.synthesis import build
from . import qiskit_internals
from .arithmetic_gates import ARITHMETIC, Step
from .high_level import (
    USER_OPTIONS,
    as_transpiler_errors,
    check_option_names,
    deferred,
    offered_objective,
    read_options,
)
from .wide_gates import SoundMCX

Modifiers = tuple[ControlModifier | InverseModifier, ...]

# Qiskit's methods borrow fewer than this many qubits for each of the gate's own.
_MOST_STOCK_ANCILLAS = 2


class Spare(NamedTuple):
    """The ancillas on offer, and those of the gate's own qubits that are known to be zero."""

    clean: int = 0
    dirty: int = 0
    zeros: frozenset[int] = frozenset()


class Modified(Gate):
    """An arithmetic gate with its options, and the controls and inverses that wrappers add.

    Inside a wrapper Qiskit would control every gate of our circuit, so this stands in for the
    gate until it is outside. It has an entry point of its own.
    """

    def __init__(self, base: Gate, chosen: Mapping[str, Any], modifiers: Modifiers = ()) -> None:
        self.base, self.chosen, self.modifiers = base, chosen, modifiers
        super().__init__("form_arithmetic", self.plain.num_qubits, [])

    @property
    def plain(self) -> Any:
        """The same operation in Qiskit's own terms."""
        return AnnotatedOperation(self.base, list(self.modifiers)) if self.modifiers else self.base

    def control(
        self,
        num_ctrl_qubits: int = 1,
        label: str | None = None,
        ctrl_state: int | str | None = None,
        annotated: bool | None = None,
    ) -> Modified:
        modifier = ControlModifier(num_ctrl_qubits, ctrl_state)
        return Modified(self.base, self.chosen, (*self.modifiers, modifier))

    def inverse(self, annotated: bool = False) -> Modified:
        return Modified(self.base, self.chosen, (*self.modifiers, InverseModifier()))

    def steps(self) -> list[Step] | None:
        if (steps := ARITHMETIC[self.base.base_class].steps(self.base)) is None:
            return None
        for modifier in self.modifiers:
            if isinstance(modifier, InverseModifier):
                steps = [Step(gate.inverse(), qubits) for gate, qubits in reversed(steps)]
                continue
            count = modifier.num_ctrl_qubits
            steps = [
                Step(
                    gate.control(count, ctrl_state=modifier.ctrl_state),
                    (*range(count), *(count + qubit for qubit in qubits)),
                )
                for gate, qubits in steps
            ]
        return steps

    def _define(self) -> None:
        self.definition = _cheaper(self, Options(), Spare(), counts_t=False)


def synthesise(operation: Any, is_placed: bool, given: Mapping[str, Any]) -> QuantumCircuit | None:
    """``None`` leaves a gate that only shares a name with Qiskit's to its own definition."""
    with as_transpiler_errors():
        if isinstance(operation, Modified):
            gate = operation
        elif type(operation) in ARITHMETIC:
            gate = Modified(operation, _chosen_options(operation.name, given))
        else:
            return None
        options, most = read_options("default", gate.chosen, offered_objective(given))
        if options.measures:
            raise OracleError(
                "A synthesis plugin cannot add the classical bits that uncompute='measurement' "
                f"needs. Write the {gate.base.name} gate as a FunctionGate, and transpile with "
                'init_method="form".'
            )
        if qiskit_internals.is_inside_annotation(given):
            return deferred(gate)
        spare = Spare()
        if not is_placed:  # Otherwise a borrowed qubit may be nowhere near on the coupling map.
            clean, dirty = qiskit_internals.offered_ancillas(given, most)
            spare = Spare(clean, dirty, qiskit_internals.own_zeros(given))
        return _cheaper(gate, options, spare, qiskit_internals.counts_t_gates(given))


def _chosen_options(name: str, given: Mapping[str, Any]) -> dict[str, Any]:
    try:
        if qiskit_internals.may_hold_user_options(given, name):
            check_option_names(given)
    except OracleError as error:
        raise OracleError(f"{name}.form takes the options of {GATE_NAME}. {error}") from None
    return {key: given[key] for key in USER_OPTIONS if key in given}


def _cheaper(gate: Modified, options: Options, spare: Spare, counts_t: bool) -> QuantumCircuit:
    ours, shortage = None, ""
    if (steps := gate.steps()) is not None:
        try:
            ours = _ours(steps, gate.num_qubits, options, spare)
        except BudgetError as error:
            shortage = f" {error}"
    least = ARITHMETIC[gate.base.base_class].least_stock_gates(gate.base, spare.clean)
    if ours is not None and least > ours.size():
        return ours
    if least == math.inf:
        raise OracleError(
            f"Neither our method nor Qiskit's builds this {gate.base.name} gate on "
            f"{counted(spare.clean, 'clean ancilla')}.{shortage} Add idle qubits to the circuit."
        )
    counts_t |= options.wanted.metric.has_free_xors
    try:
        stock = _stock(gate, spare, counts_t)
    except CircuitError:  # Qiskit fails on some wrapped circuits that borrow ancillas.
        return _stock(gate, Spare(), counts_t) if ours is None else ours
    if ours is None:
        return stock
    return min(stock, ours, key=lambda circuit: _price(circuit, options.wanted))


def _ours(steps: list[Step], width: int, options: Options, spare: Spare) -> QuantumCircuit:
    """A step may also borrow the qubits of the gate that it does not act on."""
    zeros, end = set(spare.zeros), width + spare.clean
    circuit = QuantumCircuit(end + min(spare.dirty, 1))
    for gate, qubits in steps:
        zeros -= set(qubits)
        clean = [*sorted(zeros), *range(width, end)]
        dirty = [*sorted(set(range(width)) - zeros - set(qubits)), *range(end, circuit.num_qubits)]
        plan = options.plan(gate, len(clean), len(dirty))
        borrowed = [*clean[: plan.clean], *(clean[plan.clean :] + dirty)[: plan.dirty]]
        circuit.compose(build(gate, plan), [*qubits, *borrowed], inplace=True)
    return _trimmed(circuit, width)


def _stock(gate: Modified, spare: Spare, counts_t: bool) -> QuantumCircuit:
    """Qiskit's default, with the gates inside it lowered too, since those also borrow qubits."""
    width, most = gate.num_qubits, _MOST_STOCK_ANCILLAS * gate.num_qubits
    clean = min(spare.clean, most)
    circuit = QuantumCircuit(width + min(clean + spare.dirty, most))
    for qubit in (*spare.zeros, *range(width, width + clean)):
        circuit.reset(qubit)  # This is how Qiskit learns that a qubit is clean.
    circuit.barrier()  # Or it may come to the gate before the resets.
    circuit.append(gate.plain, range(width))
    synthesis = HighLevelSynthesis(
        hls_config=HLSConfig(mcx=[SoundMCX()]),
        equivalence_library=SessionEquivalenceLibrary,
        basis_gates=["u", "cx"],
        qubits_initially_zero=False,
        optimization_metric=OptimizationMetric.COUNT_T if counts_t else OptimizationMetric.COUNT_2Q,
    )
    return _trimmed(synthesis(circuit), width)


def _trimmed(circuit: QuantumCircuit, width: int) -> QuantumCircuit:
    """Without resets and barriers, or ancillas after the last that is used."""
    places = {qubit: index for index, qubit in enumerate(circuit.qubits)}
    items = [item for item in circuit.data if item.name not in ("reset", "barrier")]
    last = max((places[qubit] for item in items for qubit in item.qubits), default=0)
    kept = circuit.qubits[: max(width, last + 1)]
    result = QuantumCircuit(kept, global_phase=circuit.global_phase)
    for item in items:
        result._append(item)
    return result


def _price(circuit: QuantumCircuit, objective: Objective) -> tuple[float, int]:
    """The layers, if they count, and then the metric's price, once the circuit is translated."""
    metric = objective.metric
    basis = ["u", "cx"]
    if metric.has_free_xors:
        basis = [*CLIFFORD_T_BASIS, *["ccx"] * metric.counts_toffolis]
    try:
        lowered = transpile(
            circuit,
            basis_gates=basis,
            optimization_level=1,
            qubits_initially_zero=False,
            seed_transpiler=1,
        )
    except TranspilerError:  # It has rotations, which Qiskit does not turn into Toffolis.
        return math.inf, 0
    ops = lowered.count_ops()
    t = ops.get("t", 0) + ops.get("tdg", 0)
    counts = Counts(ops.get("cx", 0), t, ops.get("ccx", 0), gates=lowered.size())
    layers = 0
    if objective.counts_layers:
        layers = lowered.depth(lambda item: not objective.layers_are_t or item.name in ("t", "tdg"))
    if not metric.has_free_xors:  # With no T count to break a tie in CX, the size does.
        counts = counts._replace(t=counts.gates)
    return layers, metric.price_of(counts)
