"""What our gates share: a problem, settings and an angle, and how Qiskit sees those."""

from __future__ import annotations

import cmath
import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, ClassVar, TypeAlias, TypeVar

from qiskit.circuit import Gate, Operation, Parameter, ParameterExpression, QuantumCircuit

from ..._compiler.methods.truth_table import MAX_QUBITS, definition_plan
from ..._compiler.plan.emit import emit
from ..._compiler.request import Request
from ..._errors import OracleError, quoted, whole_number
from ..._problem.problem import Problem
from ..._problem.wording import described
from ..._stored import unpickled_gate
from .record import GATE_NAME, format_version, saved_in, to_bytes, to_records
from .settings import Settings, checked_angle, control_values, divided

Angle: TypeAlias = float | ParameterExpression
Self = TypeVar("Self", bound="OracleGate")


class OracleGate(Gate):
    """A ``MultiOracleGate`` or a ``FunctionGate``."""

    _plain_type: ClassVar[Any]  # Which of the two. A gate made from a user's subclass is plain.
    _defined: tuple[list[Any], QuantumCircuit] | None

    @classmethod
    def from_saved(cls: type[Self], gate: Operation) -> Self:
        """Rebuild a large gate from the plain ``Gate`` that QPY gives back for it."""
        found = as_multi_oracle(gate)
        if found is None:
            raise OracleError(
                f"The gate {quoted(gate.name)} holds no saved constraints. Oracles of up to "
                f"{MAX_QUBITS} qubits are saved as plain circuits, which can be used as they are."
            )
        if found._plain_type is not cls._plain_type:
            name = found._plain_type.__name__
            raise OracleError(f"This gate was saved as a {name}; use {name}.from_saved.")
        return found

    @property
    def num_inputs(self) -> int:
        return self._problem.num_inputs

    @property
    def variables(self) -> list[str]:
        """The name of each input, qubit 0 first."""
        return list(self._problem.variables)

    @property
    def kind(self) -> str:
        return self._settings.kind

    @property
    def num_targets(self) -> int:
        """The qubits after the inputs, in all."""
        return self._settings.num_targets

    @property
    def angle(self) -> Angle:
        """The phase given to a solution, or to each unit of a value; pi unless it was set."""
        return checked_angle(self.params[0]) if self.params else math.pi

    def assignment(self, bits: str) -> dict[str, Any]:
        """A bit string as the value of each variable: an integer, or a member of its ``Enum``.

        A code that stands for no member of a set or an enum gives ``None``. A saved gate gives the
        member's name if it cannot find the enum among the modules that are loaded.
        """
        return self._problem.assignment(bits)

    def arguments(self, bits: str) -> dict[str, Any]:
        """A bit string as what to call the function with, as in ``f(**gate.arguments(bits))``.

        Variables such as ``q[0]`` and ``q[1]`` make one list, and each bit is a ``bool``.
        """
        return self._problem.arguments(bits)

    def bitstring(self, assignment: Mapping[str, Any]) -> str:
        """The reverse of :meth:`assignment`, and of :meth:`arguments`."""
        return self._problem.bitstring(assignment)

    def control(
        self: Self,
        num_ctrl_qubits: int = 1,
        label: str | None = None,
        ctrl_state: int | str | None = None,
        annotated: bool | None = None,
    ) -> Self:
        """The controlled gate. It is of this class whatever ``annotated`` says."""
        values = control_values(num_ctrl_qubits, ctrl_state) + self._settings.control_values
        settings = replace(self._settings, control_values=values)
        return self._changed(settings, self.angle if self.params else None, label)

    def inverse(self: Self, annotated: bool = False) -> Self:
        """The inverse, as a gate of this class."""
        return self.power(-1)

    def power(self: Self, exponent: Angle, annotated: bool = False) -> Self:
        raise NotImplementedError

    def repeat(self: Self, n: int) -> Self:
        """The gate ``n`` times in a row, as a gate of this class."""
        return self.power(whole_number(n, "n", 1))

    @property
    def definition(self) -> QuantumCircuit:
        """An ancilla-free circuit if the gate is small, and otherwise its saved form."""
        # Keyed by the angle, which Qiskit may bind at any time.
        if self._defined is None or self._defined[0] != self.params:
            if self.num_qubits <= MAX_QUBITS:
                request = self._request(0)
                circuit = emit(request.in_gate_order(definition_plan(request)), self.num_qubits)
            else:
                circuit = to_records(self._problem, self._settings, self.angle, self.num_qubits)
            self._defined = list(self.params), circuit
        return self._defined[1]

    @definition.setter
    def definition(self, circuit: QuantumCircuit | None) -> None:
        self._defined = None if circuit is None else (list(self.params), circuit)

    def _qasm_decomposition(self) -> Gate:
        """Qiskit's exporters call this. They pass the angle to the definition's one parameter."""
        if not self.is_parameterized():
            return self
        general = self.copy()
        general.params = [Parameter("angle_")]
        gate = Gate(self.name, self.num_qubits, self.params, self.label)
        gate.definition = general.definition
        return gate

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, OracleGate):
            return False
        same_angle = self._acts_alike(self._unit_angle, other._unit_angle)
        return same_angle and (self._settings, self._problem) == (other._settings, other._problem)

    def __hash__(self) -> int:
        return hash((self._settings, self._problem))

    def __repr__(self) -> str:
        return self._summary()  # A notebook would prefer a subclass's own to ``_repr_pretty_``.

    def _summary(self) -> str:
        raise NotImplementedError

    def __str__(self) -> str:
        return "\n  ".join([repr(self), *described(self._problem)])

    def _repr_pretty_(self, printer: Any, is_cycle: bool) -> None:
        """What a notebook shows."""
        printer.text(str(self))

    def __copy__(self: Self) -> Self:
        gate = object.__new__(type(self))
        gate.__dict__.update(vars(self), _defined=None)
        return gate

    def __reduce__(self) -> tuple[Any, ...]:
        state = vars(self) | {"_defined": None}
        del state["_problem"], state["_settings"]
        data = to_bytes(self._problem, self._settings)
        subclass = None if type(self) is self._plain_type else type(self)
        return unpickled_gate, (format_version(self._problem), data, subclass), state

    @property
    def _unit_angle(self) -> Any:
        """The phase for each unit of the integer that the compiler sees."""
        value = self._problem.value
        return divided(self.angle, value.scale if value else 1)

    def _acts_alike(self, mine: Angle, theirs: Angle) -> bool:
        if isinstance(mine, float) and isinstance(theirs, float):
            return abs(cmath.exp(1j * mine) - cmath.exp(1j * theirs)) < 1e-12
        return bool(mine == theirs)

    def _request(self, clean: int, dirty: int = 0) -> Request:
        action = self._settings.action(self.num_inputs, self._unit_angle)
        return Request(self._problem, action, clean, dirty)

    def _about(self: Self, problem: Problem) -> Self:
        """The same action for another problem."""
        gate: Self = blank_gate(problem)
        return gate._set_up(problem, self._settings, self.angle if self.params else None, None)

    def _changed(self: Self, settings: Settings, angle: Any, label: str | None = None) -> Self:
        gate: Self = blank_gate(self._problem)
        return gate._set_up(self._problem, settings, angle, label or self._given_label)

    def _set_up(
        self: Self, problem: Problem, settings: Settings, angle: Any, label: str | None
    ) -> Self:
        self._problem, self._settings, self._given_label = problem, settings, label
        width = len(settings.control_values) + problem.num_inputs + settings.num_targets
        params = [] if angle is None else [checked_angle(angle)]
        Gate.__init__(self, GATE_NAME, width, params, label or settings.label(problem))
        return self


def blank_gate(problem: Problem) -> Any:
    """An object of the class that holds such a problem, yet to be set up."""
    from .function_gate import FunctionGate
    from .gate import MultiOracleGate

    kind = MultiOracleGate if problem.value is None else FunctionGate
    return kind.__new__(kind)


def as_multi_oracle(operation: Any) -> OracleGate | None:
    """The gate of ours, of either class, that an operation is or holds in saved form."""
    if isinstance(operation, OracleGate):
        return operation
    if (saved := saved_in(operation)) is None:
        return None
    gate: OracleGate = blank_gate(saved[0])._set_up(*saved, operation.label)
    if gate.num_qubits != operation.num_qubits:
        raise OracleError(f"This saved oracle should have {gate.num_qubits} qubits; save it again.")
    return gate
