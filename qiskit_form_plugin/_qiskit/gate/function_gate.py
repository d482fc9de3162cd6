"""The gate that computes a value."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any, TypeAlias

from ..._errors import OracleError, one_of, quoted
from ..._problem.computed import Computed, goal_of
from ..._problem.condition import Inputs
from ..._problem.plurals import counted
from ..._problem.problem import Problem
from ..._problem.value import Value
from ..._reading.expressions.statements import parse_value
from ..._reading.files import read_value
from ..._reading.tables import inverse_of, read_table
from .base import Angle, OracleGate
from .in_place import in_place_problem
from .settings import Settings, checked_angle

KINDS = ("xor", "shift", "phase", "in_place")

Widths: TypeAlias = int | Sequence[int] | None
Path: TypeAlias = str | os.PathLike[str]


class FunctionGate(OracleGate):
    """A gate that computes a value f(x). Make one with a ``from_`` method, which all take these.

    Args:
        kind: ``"xor"`` takes ``|x, y>`` to ``|x, y XOR f(x)>``, and ``"shift"`` to
            ``|x, y + f(x)>`` with wrap-around. ``"phase"`` multiplies by exp(i angle f(x)).
            ``"in_place"`` takes ``|x>`` to ``|f(x)>``, the new value of each variable in order.
        num_targets: The width of each register, or a list of widths. A list of numbers has one
            register for each. By default a register has the fewest bits that hold the bounds of
            its number, in two's complement if those go below zero.
        angle: For a phase; pi by default. It may be a ``Parameter``.
        inverse: In place, the function that undoes this one, given in the same way. It is checked.
        examples: Inputs that join any check that is made on a sample. Only ``from_function`` has a
            function to compare with, so the others take them only in place, each as a dictionary.
        label: The text in drawings.

    The gate holds no ancillas; ``transpile`` finds them. Its qubits are any controls, then the
    inputs, then the targets, each lowest bit first. On a code outside its range, and where Python
    would raise, it does nothing.

    >>> gate = FunctionGate.from_function(lambda x: pow(2, x, 21), {"x": range(64)})
    >>> gate.num_inputs, gate.num_targets, gate.value(gate.bitstring({"x": 5}))
    (6, 5, 11)
    """

    def __init__(self, *arguments: Any, **options: Any) -> None:
        raise TypeError(
            "Make a FunctionGate with FunctionGate.from_function, from_expression, from_table, "
            "from_file or from_goal."
        )

    @classmethod
    def from_function(
        cls,
        function: Callable[..., Any],
        variables: Mapping[str, Any],
        *,
        kind: str = "xor",
        num_targets: Widths = None,
        angle: Angle | None = None,
        inverse: Callable[..., Any] | None = None,
        examples: Iterable[Any] = (),
        label: str | None = None,
    ) -> FunctionGate:
        """What a plain Python function returns: an integer, or a list, tuple or bytes of them.

        ``variables`` and ``examples`` are as for :meth:`MultiOracleGate.from_function`. The
        ``inverse`` takes the same arguments. For a phase, a sum may have floats for weights.
        """
        from ..._reading.functions.reading import read_function_value

        examples = list(examples) if isinstance(examples, Iterator) else examples

        def read(source: Any, forward: Computed | None) -> Computed:
            return read_function_value(source, variables, examples, takes_floats=kind == "phase")

        return cls._read(read, function, kind, num_targets, angle, inverse, label)

    @classmethod
    def from_expression(
        cls,
        text: str,
        var_order: Iterable[str] | None = None,
        *,
        kind: str = "xor",
        num_targets: Widths = None,
        angle: Angle | None = None,
        inverse: str | None = None,
        examples: Iterable[Any] = (),
        label: str | None = None,
    ) -> FunctionGate:
        """The last statement is the value, and commas part several.

        >>> FunctionGate.from_expression("a, b in 0..15; a*b, a < b").target_widths
        (8, 1)

        Where an earlier statement is false, the gate does nothing. The ``inverse`` has the same
        variables, which it need not declare.
        """

        def read(source: Any, forward: Computed | None) -> Computed:
            if forward is None:
                return parse_value(source, var_order)
            return parse_value(source, None, "The inverse", forward.domain.unknowns)

        return cls._read(read, text, kind, num_targets, angle, inverse, label, examples)

    @classmethod
    def from_table(
        cls,
        entries: Iterable[Any],
        *,
        kind: str = "xor",
        num_targets: Widths = None,
        angle: Angle | None = None,
        inverse: Iterable[Any] | None = None,
        examples: Iterable[Any] = (),
        label: str | None = None,
    ) -> FunctionGate:
        """The entry at the variable ``index``. Each is an integer, or a list of as many.

        For a phase, entries may be floats. In place, it needs no ``inverse``.
        """

        def read(source: Any, forward: Computed | None) -> Computed:
            return read_table(source, "entries" if forward is None else "inverse")

        if kind == "in_place" and inverse is None:
            entries = list(entries) if isinstance(entries, Iterator) else entries
            inverse = inverse_of(read(entries, None))
        return cls._read(read, entries, kind, num_targets, angle, inverse, label, examples)

    @classmethod
    def from_file(
        cls,
        path: Path,
        inputs: Sequence[int | None] | str | None = None,
        top: str | None = None,
        *,
        kind: str = "xor",
        num_targets: Widths = None,
        angle: Angle | None = None,
        inverse: Path | None = None,
        examples: Iterable[Any] = (),
        label: str | None = None,
    ) -> FunctionGate:
        """The outputs of a netlist, or the value of a file that holds an expression.

        Each port or bus is a register. If there are none, all the outputs are one, lowest first.
        In place, each output replaces one input, in the file's order. ``inputs`` and ``top`` are
        as for :meth:`MultiOracleGate.from_file`, and ``inputs`` applies to the ``inverse`` too.
        """

        def read(source: Any, forward: Computed | None) -> Computed:
            return read_value(source, inputs, None if forward else top, kind == "in_place")

        return cls._read(read, path, kind, num_targets, angle, inverse, label, examples)

    @classmethod
    def from_goal(
        cls,
        gate: OracleGate,
        *,
        kind: str = "xor",
        num_targets: Widths = None,
        angle: Angle | None = None,
        inverse: OracleGate | None = None,
        examples: Iterable[Any] = (),
        label: str | None = None,
    ) -> FunctionGate:
        """The goal of a ``MultiOracleGate``, on the same inputs.

        It has its value whether or not the constraints hold, and its sign as stated, whether it is
        to be minimised or maximised. Only a phase can take a goal with fractions. Where the goal
        or a constraint would raise, as by a zero divisor, the gate does nothing.
        """

        def read(source: Any, forward: Computed | None) -> Computed:
            if not isinstance(source, OracleGate) or source._problem.value:
                raise TypeError(f"Expected a MultiOracleGate with a goal, not {quoted(source)}.")
            return goal_of(source._problem)

        return cls._read(read, gate, kind, num_targets, angle, inverse, label, examples)

    @property
    def target_widths(self) -> tuple[int, ...]:
        """The qubits of each register of targets, in order."""
        return self._value.widths if self.num_targets else ()

    def value(self, bits: str) -> int | float | tuple[int, ...] | None:
        """f(x) for a string of the inputs, qubit 0 rightmost; ``None`` where the gate does nothing.

        A list comes back as one flat tuple. No register's width, and no power, changes the result.
        """
        problem, value = self._problem, self._value
        row = problem.input_values(bits)
        if not problem.marked(row, 1):
            return None
        inputs = Inputs(row, 1)
        numbers = [int(word.values(inputs)[0]) for word in value.words]
        if self.kind == "in_place":
            numbers = [code + v.low for code, v in zip(numbers, problem.unknowns, strict=True)]
        if value.is_list:
            return tuple(numbers)
        exact = Fraction(numbers[0], value.scale)
        return int(exact) if exact.denominator == 1 else float(exact)

    def power(self, exponent: Angle, annotated: bool = False) -> FunctionGate:
        """The power, as a ``FunctionGate``. A phase takes any, which multiplies its angle."""
        factor = checked_angle(exponent, "exponent")
        if self.kind == "phase":
            return self._changed(self._settings, self.angle * factor)
        if not (isinstance(factor, float) and factor.is_integer()):
            raise OracleError(
                f"A gate of the kind {self.kind!r} has only whole powers, not {quoted(exponent)}."
            )
        amount = self._settings.amount * int(exponent)
        if self.kind == "xor":
            amount %= 2
        elif self.kind == "shift":  # The nearest to 0 of all that act alike.
            half = 1 << max(self._value.widths) - 1
            amount = half - (half - amount) % (2 * half)
        return self._changed(replace(self._settings, amount=amount), None)

    def _summary(self) -> str:
        amount = self._settings.amount
        power = "" if amount == 1 else f" to the power {amount}"
        targets = f" and {counted(self.num_targets, 'target')}" if self.num_targets else ""
        return f"<FunctionGate, {self.kind}{power}: {counted(self.num_inputs, 'input')}{targets}>"

    def _acts_alike(self, mine: Angle, theirs: Angle) -> bool:
        """A large value tells apart angles that are very close."""
        return bool(mine == theirs)

    @property
    def _value(self) -> Value:
        assert self._problem.value is not None
        return self._problem.value

    @classmethod
    def _read(
        cls,
        read: Callable[[Any, Computed | None], Computed],
        source: Any,
        kind: Any,
        num_targets: Any,
        angle: Any,
        inverse: Any,
        label: str | None,
        examples: Any = (),
    ) -> FunctionGate:
        """``read`` takes a source, and for an inverse also what it is the inverse of."""
        kind = one_of(kind, "kind", KINDS)
        for name, given, kinds in (
            ("angle", angle, ("phase",)),
            ("num_targets", num_targets, ("xor", "shift")),
            ("inverse", inverse, ("in_place",)),
        ):
            if given is not None and kind not in kinds:
                raise OracleError(
                    f"{name}= applies to kind={' or '.join(map(repr, kinds))}; leave it out for "
                    f"kind={kind!r}."
                )
        computed = read(source, None)
        if rows := _rows_of(examples, computed.domain, kind):
            computed = replace(computed, examples=rows)
        if kind == "in_place":
            problem = in_place_problem(
                computed, None if inverse is None else read(inverse, computed)
            )
        elif kind == "phase":
            problem = computed.for_a_phase()
        else:
            problem = computed.for_registers(num_targets)
        assert problem.value is not None
        targets = sum(problem.value.widths) if kind in ("xor", "shift") else 0
        return cls.__new__(cls)._set_up(problem, Settings(kind, targets), angle, label)


FunctionGate._plain_type = FunctionGate


def _rows_of(examples: Any, domain: Problem, kind: str) -> list[tuple[int, ...]]:
    if isinstance(examples, Mapping | str | bytes) or not isinstance(examples, Iterable):
        raise OracleError(f"examples is {quoted(examples)}; give a list, as in [{{'x': 7}}].")
    if (given := list(examples)) and kind != "in_place":
        raise OracleError(
            "examples= joins a check against a Python function, or that of kind='in_place'. This "
            "gate has neither, so leave it out; gate.value(gate.bitstring(example)) tries one."
        )
    return [domain.input_values(domain.bitstring(example)) for example in given]
