"""What a gate does with its problem: its kind, its controls, and its angle or amount."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from numbers import Real
from typing import Any

from qiskit.circuit import ParameterExpression

from ..._compiler.statements.action import KINDS, Action
from ..._errors import OracleError, one_of, quoted, whole_number
from ..._problem.plurals import counted
from ..._problem.problem import Problem

MAX_TARGETS = 256

_NAMES = {"phase": "Phase", "xor": "XOR", "shift": "Shift", "in_place": "In place"}
_LONGEST_LABEL = 20


@dataclass(frozen=True)
class Settings:
    """The angle is not here: it is the gate's parameter, which Qiskit binds in place.

    Attributes:
        control_values: The value that each control qubit must have.
        amount: What a shift adds. For a gate with a value, the power to which it is raised.
    """

    kind: str
    num_targets: int
    control_values: tuple[int, ...] = ()
    amount: int = 1

    @classmethod
    def checked(cls, kind: Any, angle: Any, num_targets: Any) -> Settings:
        kind = one_of(kind, "kind", KINDS)
        if angle is not None and kind != "phase":
            raise OracleError(f"angle= applies to kind='phase'; leave it out for kind={kind!r}.")
        if kind == "shift":
            if num_targets is None or whole_number(num_targets, "num_targets", 1) > MAX_TARGETS:
                raise OracleError(
                    f"A shift needs num_targets (--targets) from 1 to {MAX_TARGETS}, "
                    f"not {num_targets}."
                )
            return cls(kind, int(num_targets))
        if num_targets not in (None, int(kind == "xor")):
            raise OracleError(f"num_targets= applies to kind='shift'; leave it out for {kind!r}.")
        return cls(kind, int(kind == "xor"))

    def label(self, problem: Problem) -> str:
        """A short name for drawings, such as ``c-Phase oracle[91]`` or ``XOR a*b``."""
        prefix = "c-" if self.control_values else ""
        if problem.value is None:
            return f"{prefix}{_NAMES[self.kind]} oracle[{len(problem.stated)}]"
        text = problem.value.text if 0 < len(problem.value.text) <= _LONGEST_LABEL else "f(x)"
        name = f"{_NAMES[self.kind]} {text}"
        return prefix + (name if self.amount == 1 else f"({name})^{self.amount}")

    def action(self, num_inputs: int, angle: Any) -> Action:
        """The action, with qubits numbered as in a plan: inputs, controls, then targets."""
        values = enumerate(self.control_values, num_inputs + 1)
        controls = tuple(literal if value else -literal for literal, value in values)
        first_target = num_inputs + len(controls)
        targets = tuple(range(first_target, first_target + self.num_targets))
        return Action(self.kind, controls, targets, angle, self.amount)


@dataclass(frozen=True)
class _Divided:
    """An unbound angle over a scale, which is divided out only along with the value's weight.

    Qiskit takes a parameter times 1e-15 or less for that constant, and drops the parameter.
    """

    angle: ParameterExpression
    scale: int

    def __mul__(self, weight: float) -> ParameterExpression:
        return self.angle * float(Fraction(weight) / self.scale)


def divided(angle: Any, scale: int) -> Any:
    """An angle that the compiler can multiply by weights."""
    if scale == 1:
        return angle
    return float(Fraction(angle) / scale) if isinstance(angle, float) else _Divided(angle, scale)


def checked_angle(angle: Any, name: str = "angle") -> Any:
    """A float, or an expression that still has free parameters."""
    if isinstance(angle, ParameterExpression):
        if angle.parameters:
            return angle
        angle = angle.numeric()
    with suppress(OverflowError):  # As for an integer beyond all floats.
        if isinstance(angle, Real) and not isinstance(angle, bool) and math.isfinite(angle):
            return float(angle)
    raise OracleError(f"{name} must be a real number or a Parameter, not {quoted(angle)}.")


def control_values(count: Any, state: Any) -> tuple[int, ...]:
    """Read Qiskit's ``ctrl_state``: an integer or a bit string, first control rightmost."""
    count = whole_number(count, "num_ctrl_qubits")
    if state is None:
        return (1,) * count
    if isinstance(state, str) and len(state) == count and not state.strip("01"):
        return tuple(int(bit) for bit in reversed(state))
    if hasattr(state, "__index__") and 0 <= state < 1 << count:
        return tuple(int(state) >> bit & 1 for bit in range(count))
    raise OracleError(
        f"ctrl_state is {quoted(state)}; for {counted(count, 'control')} give an integer below "
        f"{1 << count}, or a string of {counted(count, 'zero or one', 'zeros and ones')}."
    )
