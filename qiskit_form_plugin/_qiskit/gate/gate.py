"""The gate that marks the solutions of constraints."""

from __future__ import annotations

import math
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from typing import Any

from qiskit.circuit import Operation, QuantumCircuit
from qiskit.circuit.library import BitFlipOracleGate, PhaseOracleGate

from ..._compiler.request import Request
from ..._errors import OracleError, quoted, whole_number
from ..._problem import combining
from ..._problem.formulas import checked_clauses, checked_equations
from ..._problem.plurals import counted
from ..._problem.problem import Problem
from ..._reading.expressions.statements import parse_expression
from ..._reading.files import read_file
from ..._reading.models.reading import read_model
from .base import Angle, OracleGate, as_multi_oracle
from .constraint import Constraint, problem_of
from .names import Borrowed
from .settings import Settings, checked_angle


class MultiOracleGate(OracleGate):
    """An oracle that marks the inputs x for which F(x) = f1(x) AND ... AND fm(x) is 1.

    The gate holds no ancillas; ``transpile`` finds them. Its qubits are any controls, then the
    inputs, then any targets. ``g & h``, ``g | h`` and ``~g`` match variables by name.

    Args:
        constraints: Circuits, gates or :class:`Constraint` objects, or the ``constraints`` of
            other oracles. Those are joined by position, with a warning if their names disagree.
        num_inputs: The number of inputs; by default, as many as the constraints read.
        kind: ``"phase"`` multiplies by (-1)^F(x). ``"xor"`` adds F(x) to one more qubit.
            ``"shift"`` adds it to a little-endian integer of ``num_targets`` qubits.
        angle: Makes a phase oracle multiply by exp(i angle F(x)).
        num_targets: The width of a shift's register.
        label: The text in drawings.

    >>> gate = MultiOracleGate.from_clauses([[1, -2], [2, 3]])
    >>> gate.evaluate_bitstring("011"), gate.evaluate_bitstring("010")
    (True, False)
    """

    def __init__(
        self,
        constraints: Iterable[Constraint | QuantumCircuit | Operation],
        num_inputs: int | None = None,
        *,
        kind: str = "phase",
        angle: Angle | None = None,
        num_targets: int | None = None,
        label: str | None = None,
    ) -> None:
        settings = Settings.checked(kind, angle, num_targets)
        self._set_up(problem_of(constraints, num_inputs, _request_of), settings, angle, label)

    @classmethod
    def from_clauses(
        cls,
        clauses: Iterable[Iterable[int]],
        num_inputs: int | None = None,
        *,
        kind: str = "phase",
        angle: Angle | None = None,
        num_targets: int | None = None,
        label: str | None = None,
    ) -> MultiOracleGate:
        """An AND of clauses in DIMACS numbering: the literal 1 is qubit 0, and -1 its negation."""
        return cls._from_problem(
            Problem.of(checked_clauses(clauses), num_inputs, 1), kind, angle, num_targets, label
        )

    @classmethod
    def from_polynomials(
        cls,
        polynomials: Iterable[Iterable[Iterable[int]]],
        num_inputs: int | None = None,
        *,
        kind: str = "phase",
        angle: Angle | None = None,
        num_targets: int | None = None,
        label: str | None = None,
    ) -> MultiOracleGate:
        """Polynomials over GF(2) that must be 0: ``[(0, 1), (2,), ()]`` is x0 x1 + x2 + 1."""
        return cls._from_problem(
            Problem.of(checked_equations(polynomials), num_inputs), kind, angle, num_targets, label
        )

    @classmethod
    def from_expression(
        cls,
        text: str,
        var_order: Iterable[str] | None = None,
        *,
        kind: str = "phase",
        angle: Angle | None = None,
        num_targets: int | None = None,
        label: str | None = None,
    ) -> MultiOracleGate:
        """A formula such as ``"(a | ~b) & (a ^ c)"``, or statements parted by ``;``.

        >>> gate = MultiOracleGate.from_expression("a, b in 2..15; a*b == 143; minimize a")
        >>> gate.evaluate_bitstring(gate.bitstring({"a": 11, "b": 13}))
        True

        A name that is not declared is a bit. Variables go by first appearance, or by ``var_order``.
        """
        return cls._from_problem(parse_expression(text, var_order), kind, angle, num_targets, label)

    @classmethod
    def from_function(
        cls,
        function: Callable[..., Any],
        variables: Mapping[str, Any],
        *,
        examples: Iterable[Any] = (),
        minimize: Callable[..., Any] | None = None,
        maximize: Callable[..., Any] | None = None,
        kind: str = "phase",
        angle: Angle | None = None,
        num_targets: int | None = None,
        label: str | None = None,
    ) -> MultiOracleGate:
        """The inputs for which a plain Python function returns true, or a list of all true.

        ``variables`` gives each argument a ``range``, ``bool``, a set of integers, an ``Enum``
        class, or a list of those. ``minimize`` or ``maximize`` is a function of the same arguments
        that returns a number. An input on which either function raises is no solution.

        The gate is compared with each function on every input where that is cheap, and else on a
        sample, to which ``examples`` are added. ``print(gate)`` says which. It holds no code.

        >>> gate = MultiOracleGate.from_function(lambda x: x * x % 21 == 4, {"x": range(21)})
        >>> gate.evaluate_bitstring(gate.bitstring({"x": 16}))
        True
        """
        from ..._reading.functions.reading import read_function

        problem = read_function(function, variables, examples, minimize, maximize)
        return cls._from_problem(problem, kind, angle, num_targets, label)

    @classmethod
    def from_file(
        cls,
        path: str | os.PathLike[str],
        *,
        inputs: Sequence[int | None] | str | None = None,
        outputs: Sequence[int | None] | str | None = None,
        top: str | None = None,
        kind: str = "phase",
        angle: Angle | None = None,
        num_targets: int | None = None,
        label: str | None = None,
    ) -> MultiOracleGate:
        """Read a file of clauses, polynomials or logic. Its format is told from its content.

        ``outputs`` holds the wanted value of each output of a netlist: 0, 1 or ``None`` for any.
        By default all must be 1. ``inputs`` fixes inputs in the same way, and only those left at
        ``None`` get a qubit. Both also take text, such as ``"10x1"`` or ``"x,0x3f"``. ``top`` names
        the main model of a BLIF file; by default it is the one that no other uses.
        """
        return cls._from_problem(
            read_file(path, outputs, top, inputs), kind, angle, num_targets, label
        )

    @classmethod
    def from_model(
        cls,
        model: Any,
        *,
        kind: str = "phase",
        angle: Angle | None = None,
        num_targets: int | None = None,
        label: str | None = None,
    ) -> MultiOracleGate:
        """A CPMpy ``Model`` or a qiskit-optimization ``QuadraticProgram``, with its objective."""
        return cls._from_problem(read_model(model), kind, angle, num_targets, label)

    @property
    def num_constraints(self) -> int:
        """The constraints that were stated. An integer's range is not one."""
        return len(self._problem.stated)

    @property
    def constraints(self) -> tuple[Any, ...]:
        """The constraints. Each prints as it was stated, and can be passed to another gate."""
        stated = enumerate(self._problem.stated)
        return tuple(Borrowed(condition, self._problem, index) for index, condition in stated)

    def evaluate_bitstring(self, bits: str) -> bool:
        """Whether the input is a solution. Qubit 0 is rightmost, as in Qiskit's counts."""
        return self._problem.evaluate_bitstring(bits)

    def value(self, bits: str) -> int | float:
        """The value of the goal for an input. It is a float only if it is no whole number."""
        values = self._problem.input_values(bits)
        return self._problem.required_goal().value(values)

    def better_than(self, value: float | Fraction | Decimal) -> MultiOracleGate:
        """The oracle for the solutions whose goal is strictly better than this value."""
        goal = self._problem.required_goal()
        return self._about(combining.better_than(self._problem, goal.scaled(value)))

    def at_least(self, count: int) -> MultiOracleGate:
        """The oracle for the inputs that meet this many of its constraints, or more."""
        return self._about(combining.at_least(self._problem, whole_number(count, "count")))

    def __invert__(self) -> MultiOracleGate:
        return self._about(combining.negated(self._problem))

    def __and__(self, other: MultiOracleGate) -> MultiOracleGate:
        return self._combined(combining.both, other)

    def __or__(self, other: MultiOracleGate) -> MultiOracleGate:
        return self._combined(combining.either, other)

    def with_kind(
        self, kind: str, *, angle: Angle | None = None, num_targets: int | None = None
    ) -> MultiOracleGate:
        """The oracle of another kind for the same constraints, under the same controls."""
        settings = Settings.checked(kind, angle, num_targets)
        return self._changed(replace(settings, control_values=self._settings.control_values), angle)

    def power(self, exponent: Angle, annotated: bool = False) -> MultiOracleGate:
        """The power, as a ``MultiOracleGate``: its angle or its shift times ``exponent``."""
        factor = checked_angle(exponent, "exponent")
        is_whole = isinstance(factor, float) and factor.is_integer()
        if self.kind == "shift":
            if not is_whole:
                raise OracleError(f"A shift has only whole powers, not {quoted(exponent)}.")
            amount = self._settings.amount * int(exponent) % (1 << self.num_targets)
            return self._changed(replace(self._settings, amount=amount), None)
        if is_whole and not self.params:
            return self._changed(self._settings, None if int(exponent) % 2 else 0.0)
        angle = self.angle
        if not is_whole and isinstance(angle, float):
            angle = math.pi - (math.pi - angle) % math.tau  # The principal root, as in Qiskit.
        return self._changed(self._settings, angle * factor)

    def _summary(self) -> str:
        constraints = counted(self.num_constraints, "constraint")
        return (
            f"<MultiOracleGate, {self.kind}: {constraints} on {counted(self.num_inputs, 'input')}>"
        )

    @classmethod
    def _from_problem(
        cls,
        problem: Problem,
        kind: str = "phase",
        angle: Angle | None = None,
        num_targets: int | None = None,
        label: str | None = None,
    ) -> MultiOracleGate:
        return cls.__new__(cls)._set_up(
            problem, Settings.checked(kind, angle, num_targets), angle, label
        )

    def _combined(self, combine: Callable[[Problem, Problem], Problem], other: Any) -> Any:
        if not isinstance(other, MultiOracleGate):
            return NotImplemented
        if self != other._about(self._problem):
            raise OracleError(
                "The two gates differ in their kind, angle or controls. Combine plain gates, and "
                "then call with_kind or control on the result."
            )
        return self._about(combine(self._problem, other._problem))


MultiOracleGate._plain_type = MultiOracleGate


def from_qiskit_oracle(operation: Any) -> MultiOracleGate | None:
    """Our gate for a ``PhaseOracleGate`` or a ``BitFlipOracleGate`` whose formula we can read."""
    if not isinstance(operation, PhaseOracleGate | BitFlipOracleGate):
        return None
    formula = operation.boolean_expression
    try:
        problem = parse_expression(formula.expression, formula.args)
    except (AttributeError, OracleError):
        return None
    kind = "phase" if isinstance(operation, PhaseOracleGate) else "xor"
    return MultiOracleGate._from_problem(problem, kind)


def _request_of(operation: Any) -> Request | None:
    gate = as_multi_oracle(operation) or from_qiskit_oracle(operation)
    return None if gate is None else gate._request(0)
