"""A set of constraints over named inputs."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

from .._errors import OracleError, quoted, whole_number
from .condition import Condition, Inputs, all_hold, conjuncts
from .nesting import Container, flattened, nested
from .plurals import counted
from .value import Value
from .variables import CLASH, Goal, Variable, clashing_name

MAX_INPUTS = 5_000_000
MAX_CONSTRAINTS = 20_000_000

Companion = TypeVar("Companion")


class Guard(NamedTuple):
    """Where the constraints from ``start`` up to ``stop`` have a value."""

    condition: Condition
    start: int = 0
    stop: int = MAX_CONSTRAINTS


@dataclass(frozen=True, repr=False)
class Problem:
    """The function that an oracle computes.

    Attributes:
        names: The name of each input, or the number of the first, as in ``x0`` or ``x1``.
        integers: The integer variables. The last conditions keep them within their ranges.
        goal: What to minimise or maximise among the solutions.
        texts: The wording of each stated constraint that has one. It is empty if none has.
        goal_text: The wording of the goal's quantity.
        guarded: A *guard* rules out the inputs on which a constraint has no value, as by a zero
            divisor. The guards stand between the stated constraints and the ranges. For each, this
            has the start and the stop of the indices of the constraints that it is for.
        notes: Lines on how far it is known to mean what the user wrote.
        value: What a ``FunctionGate`` computes. Its conditions say where it does anything.
        containers: What the names do not show of the arguments of a function.
    """

    num_inputs: int
    conditions: tuple[Condition, ...]
    names: tuple[str, ...] | int = field(default=0, compare=False)
    integers: tuple[Variable, ...] = field(default=(), compare=False)
    goal: Goal | None = field(default=None, compare=False)
    texts: tuple[str | None, ...] = field(default=(), compare=False)
    goal_text: str | None = field(default=None, compare=False)
    guarded: tuple[tuple[int, int], ...] = field(default=(), compare=False)
    notes: tuple[str, ...] = field(default=(), compare=False)
    value: Value | None = None
    containers: tuple[Container, ...] = field(default=(), compare=False)

    @classmethod
    def over(
        cls,
        variables: Sequence[Variable],
        stated: Iterable[Condition],
        goal: Goal | None,
        texts: Iterable[str | None] = (),
        goal_text: str | None = None,
        guards: Sequence[Guard] = (),
    ) -> Problem:
        """The problem on these variables, which must lie in a row."""
        names = tuple(name for variable in variables for name in variable.qubit_names)
        integers = tuple(variable for variable in variables if not variable.is_bit)
        if clash := clashing_name(variables):
            raise OracleError(f"{quoted(clash)} {CLASH}.")
        ranges = [variable.in_range() for variable in integers if variable.has_spare_codes]
        conditions = (*stated, *(guard.condition for guard in guards), *ranges)
        guarded = tuple((guard.start, guard.stop) for guard in guards)
        return cls(len(names), conditions, names, integers, goal, tuple(texts), goal_text, guarded)

    @classmethod
    def of(cls, conditions: Iterable[Condition], num_inputs: int | None, names: int = 0) -> Problem:
        """Check the conditions against ``num_inputs``, which by default is just enough."""
        conditions = tuple(conditions)
        spans = [condition.span for condition in conditions]
        needed = max(spans, default=0)
        num_inputs = needed if num_inputs is None else whole_number(num_inputs, "num_inputs")
        if needed > num_inputs:
            raise OracleError(
                f"Constraint {spans.index(needed)} needs {counted(needed, 'input')}, but "
                f"num_inputs is {num_inputs}. Raise num_inputs, or leave it out."
            )
        if num_inputs > MAX_INPUTS:
            raise OracleError(f"{num_inputs} inputs are over the limit of {MAX_INPUTS:,}.")
        return cls(num_inputs, conditions, names)

    @cached_property
    def variables(self) -> tuple[str, ...]:
        """One name for each input. A name that a file repeats gets a suffix, as in ``d_2``."""
        if not isinstance(self.names, tuple):
            return tuple(f"x{self.names + index}" for index in range(self.num_inputs))
        return distinct_names(self.names)

    @cached_property
    def is_formula(self) -> bool:
        return all(condition.is_formula for condition in self.conditions)

    @cached_property
    def has_sums(self) -> bool:
        return any(condition.has_sums for condition in conjuncts(self.conditions))

    @cached_property
    def stated(self) -> tuple[Condition, ...]:
        """The constraints, without the guards and those that keep an integer within its range."""
        ranges = sum(variable.has_spare_codes for variable in self.integers)
        return self.conditions[: len(self.conditions) - ranges - len(self.guarded)]

    @property
    def guards(self) -> list[Guard]:
        pairs = zip(self.conditions[len(self.stated) :], self.guarded, strict=False)
        return [Guard(condition, *owners) for condition, owners in pairs]

    @cached_property
    def unknowns(self) -> list[Variable]:
        """Every variable, bit or integer, in the order of the qubits."""
        taken = {qubit for variable in self.integers for qubit in variable.qubits}
        bits = [Variable(name, at) for at, name in enumerate(self.variables) if at not in taken]
        return sorted([*self.integers, *bits], key=lambda variable: variable.start)

    def required_goal(self) -> Goal:
        if self.goal is None:
            raise OracleError(
                "This problem has no goal. State one, as in '...; minimize a + b', "
                "or give from_function minimize= or maximize=."
            )
        return self.goal

    def assignment(self, bits: str) -> dict[str, Any]:
        bits, end = self._inputs_in(bits), self.num_inputs
        return {
            v.name: v.shown(v.low + int(bits[end - v.qubits.stop : end - v.start] or "0", 2))
            for v in self.unknowns
        }

    def arguments(self, bits: str) -> dict[str, Any]:
        values = self.assignment(bits)
        for v in self.unknowns:
            if v.is_bit:
                values[v.name] = bool(values[v.name])
            elif values[v.name] is None:
                raise OracleError(
                    f"In {quoted(bits)}, the code of {quoted(v.name)} stands for none of "
                    f"{v.range_text}. Such an input is no solution; leave it out."
                )
            elif v.members and v.members.home and v.members.enum is None:
                raise OracleError(
                    f"A saved gate holds no code, and the enum {quoted(v.members.home[1])} is not "
                    "loaded or has changed. Import it, or use assignment, which gives names."
                )
        return nested(values, self.containers)

    def bitstring(self, values: Mapping[str, Any]) -> str:
        if not isinstance(values, Mapping):
            raise OracleError(
                f"Expected a value for each name, as in {{'a': 1}}, not {quoted(values)}."
            )
        known = {variable.name for variable in self.unknowns}
        values = dict(
            pair
            for item in values.items()
            for pair in ([item] if item[0] in known else flattened(*item))
        )
        for name in values:
            if name not in known:
                raise OracleError(
                    f"There is no variable {quoted(name)}; remove it, or mend its name."
                )
        codes: list[str] = []
        for v in reversed(self.unknowns):
            if v.name not in values:
                raise OracleError(f"The variable {quoted(v.name)} has no value; give it one.")
            if (number := v.number_for(values[v.name])) is None:
                among = f"of {v.members}" if v.members else f"from {v.low} to {v.high}"
                raise OracleError(
                    f"{quoted(v.name)} is {quoted(values[v.name])}; give one {among}."
                )
            codes.append(f"{number - v.low:0{v.width}b}"[: v.width])
        return "".join(codes)

    def marked(self, planes: Sequence[int], count: int) -> int:
        """The mask of the solutions among ``count`` inputs, given as bit planes."""
        return all_hold(self.conditions, Inputs(planes, count))

    def _inputs_in(self, key: str) -> str:
        """The inputs in a key of Qiskit's counts, which parts its registers by spaces."""
        is_bits = isinstance(key, str) and set(key) <= {"0", "1", " "}
        registers = key.split(" ") if is_bits else []
        fitting = [bits for bits in registers if len(bits) == self.num_inputs]
        if len(fitting) == 1:
            return fitting[0]
        wanted = counted(self.num_inputs, "zero or one", "zeros and ones")
        message = f"Expected a string of {wanted}, qubit 0 rightmost, not {quoted(key)}."
        if len(registers) > 1 or (is_bits and len(key) > self.num_inputs):
            message += (
                " If it holds other registers, such as oracle_bits, pass only the inputs' part: "
                "key.split()[-1] for a grover_circuit, or a sampler's data.meas.get_counts()."
            )
        raise OracleError(message)

    def input_values(self, bits: str) -> tuple[int, ...]:
        """A checked bit string as the value of each input, qubit 0 first."""
        return tuple(map(int, reversed(self._inputs_in(bits))))

    def evaluate_bitstring(self, bits: str) -> bool:
        return bool(self.marked(self.input_values(bits), 1))

    def companion(self, kind: Callable[[Problem], Companion]) -> Companion:
        """The one ``kind(self)`` that lives as long as this object. It is never saved with it."""
        companions: dict[object, Companion] = vars(self).setdefault("_companions", {})
        return companions.get(kind) or companions.setdefault(kind, kind(self))

    @cached_property
    def _digest(self) -> int:
        return hash((self.num_inputs, self.conditions, self.value))

    def __hash__(self) -> int:
        return self._digest

    def __reduce__(self) -> tuple[Any, ...]:
        return Problem, tuple(getattr(self, own.name) for own in fields(self))

    def __deepcopy__(self, memo: dict[int, Any]) -> Problem:
        return self


def distinct_names(names: Sequence[str]) -> tuple[str, ...]:
    given = set(names)
    distinct: dict[str, None] = {}
    suffixes: dict[str, int] = {}
    for name in names:
        new = name
        while new in distinct or (new != name and new in given):
            suffixes[name] = suffixes.get(name, 1) + 1
            new = f"{name}_{suffixes[name]}"
        distinct[new] = None
    return tuple(distinct)
