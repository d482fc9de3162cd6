"""What the synthesis plugins do: compile a gate on the qubits that its circuit leaves idle."""

from __future__ import annotations

import difflib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from qiskit.circuit import AnnotatedOperation, Gate, QuantumCircuit
from qiskit.transpiler import TranspilerError

from ..._compiler.methods.truth_table import MAX_QUBITS
from ..._errors import OracleError, quoted, whole_number
from ..gate.base import OracleGate, as_multi_oracle
from ..gate.record import GATE_NAME
from ..synthesis.cliffs import warn_of_a_cliff
from ..synthesis.options import WAYS_OUT, Options
from ..synthesis.synthesis import build
from . import qiskit_internals
from .basis import check_fits_basis, default_objective
from .on_a_chip import best_on_chip

USER_OPTIONS = ("max_ancillas", "objective", "leaf_layer", "batch", "uncompute", "truth_table")

_IN_CONTROL_FLOW = (
    "The gate is in a loop or a branch, and in control flow Qiskit offers a plugin only that "
    'block\'s own qubits. Transpile with init_method="form", which widens the block.'
)


class _OracleTranspilerError(TranspilerError, OracleError):
    """One of our errors, which can also be caught as the transpiler's."""


@contextmanager
def as_transpiler_errors() -> Iterator[None]:
    try:
        yield
    except OracleError as error:
        raise _OracleTranspilerError(str(error)) from None


class _Deferred(AnnotatedOperation):
    """Carries the gate through Qiskit's handling of annotations, which cannot borrow ancillas."""

    def control(self, *args: Any, **kwargs: Any) -> Any:
        return self.base_op.control(*args, **kwargs)

    def copy(self) -> Any:
        return _Deferred(self.base_op.copy(), [])

    def inverse(self, annotated: bool = True) -> Any:
        return _Deferred(self.base_op.inverse(), [])

    @property
    def definition(self) -> QuantumCircuit:
        """Qiskit asks for this when an annotation holds both a power and a control."""
        if isinstance(self.base_op, OracleGate) and self.base_op.num_qubits > MAX_QUBITS:
            raise _OracleTranspilerError(
                "Qiskit unrolls a wrapper that is both raised to a power and controlled, which a "
                'large oracle does not allow. Transpile with init_method="form".'
            )
        return self.base_op.definition


def synthesise(
    operation: Any, method: str, is_placed: bool, chip: Any, given: Mapping[str, Any]
) -> QuantumCircuit | None:
    """``None`` leaves a gate that only shares our name to its own definition."""
    with as_transpiler_errors():
        if qiskit_internals.may_hold_user_options(given, GATE_NAME):
            check_option_names(given)
        options, most = read_options(method, given, offered_objective(given))
        gate = as_multi_oracle(operation)
        if gate is None:
            return None
        if options.measures:
            raise OracleError(
                "A synthesis plugin cannot add the classical bits that uncompute='measurement' "
                'needs. Transpile with init_method="form", or use MultiOracleSynthesis.'
            )
        if qiskit_internals.is_inside_annotation(given):
            return deferred(gate)
        if is_placed and gate.num_qubits <= 2:
            return gate.definition.copy()
        # Once qubits are physical, a borrowed one may be nowhere near on the coupling map.
        clean, dirty = (0, 0) if is_placed else qiskit_internals.offered_ancillas(given, most)
        advice = _IN_CONTROL_FLOW if qiskit_internals.hides_qubits(given) else WAYS_OUT
        plan = options.plan_or_definition(gate, clean, dirty, True, advice)
        if chip is not None and not is_placed:
            plan = best_on_chip(gate, options, plan, (clean, dirty), chip)
        check_fits_basis(plan, qiskit_internals.offered_basis(given))
        warn_of_a_cliff(gate, options, plan, clean, advice)
        return build(gate, plan)


def offered_objective(given: Mapping[str, Any]) -> str:
    """The one that suits the basis for which Qiskit calls a plugin."""
    basis = qiskit_internals.offered_basis(given)
    return default_objective(basis, qiskit_internals.counts_t_gates(given))


def read_options(
    method: str, given: Mapping[str, Any], objective: str
) -> tuple[Options, int | None]:
    """The options of an ``HLSConfig`` entry, and its ``max_ancillas``."""
    chosen = {key: given[key] for key in USER_OPTIONS[1:] if key in given}
    options = Options.of(usual=objective, method=method, **chosen)
    most = given.get("max_ancillas")
    return options, None if most is None else whole_number(most, "max_ancillas")


def check_option_names(given: Mapping[str, Any]) -> None:
    for key in given:
        if key not in USER_OPTIONS and key not in qiskit_internals.KEYS_SET_BY_QISKIT:
            close = difflib.get_close_matches(str(key), USER_OPTIONS, 1)
            hint = f" Did you mean {close[0]!r}?" if close else ""
            raise OracleError(
                f"Unknown option {quoted(key)} for {GATE_NAME}.{hint} The options are "
                f"{', '.join(USER_OPTIONS)}."
            )


def deferred(gate: Gate) -> QuantumCircuit:
    """What a plugin returns inside an annotation, to be asked for the gate again outside it."""
    circuit = QuantumCircuit(gate.num_qubits)
    circuit.append(_Deferred(gate, []), circuit.qubits)
    return circuit
