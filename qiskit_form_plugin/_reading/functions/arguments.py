"""The variables that a user declares for a function's arguments."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from enum import Enum, EnumMeta
from functools import partial
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np

from ..._errors import OracleError, quoted
from ..._logic.planes import pack
from ..._problem.arithmetic import Sum
from ..._problem.members import Members
from ..._problem.nesting import Container
from ..._problem.problem import MAX_INPUTS
from ..._problem.variables import MAX_INTEGER_BITS, Variable
from .stand_ins.traced import Traced, number_of, traced
from .tracing.trace import Trace

_EXAMPLE = "as in {'x': range(16), 'flag': bool, 'q': [range(4)] * 4}"

Values = tuple[int, ...]  # One for each variable, in their order.
Choose = Callable[[Sum, Sequence[Any]], Any]  # The member at a place that is traced.
Builder = Callable[[Iterator[Any], Any], Any]  # Takes as many values as one argument needs.


class Range(NamedTuple):
    variable: Variable
    step: int

    @property
    def values(self) -> range:
        return range(self.variable.low, self.variable.high + 1, self.step)

    @property
    def size(self) -> int:
        return (self.variable.high - self.variable.low) // self.step + 1


class Arguments:
    def __init__(self, declared: Any) -> None:
        if not isinstance(declared, Mapping) or not all(isinstance(key, str) for key in declared):
            raise OracleError(f"variables is {quoted(declared)}; name each argument, {_EXAMPLE}.")
        self.declared = declared
        self.ranges: list[Range] = []
        self.containers: list[Container] = []
        self._end = 0
        self._builders = {name: self._declare(name, kind) for name, kind in declared.items()}

    def given(self, values: Iterable[Any], choose: Choose | None = None) -> dict[str, Any]:
        """The arguments for these values of the variables. Each list is a new one."""
        rest = iter(values)
        return {name: build(rest, choose) for name, build in self._builders.items()}

    def stand_ins(self, trace: Trace) -> list[Any]:
        """One for each variable."""

        def stand_in(variable: Variable, step: int) -> Any:
            number = variable.value(trace.terms)
            trace.declared[number] = variable.low, variable.high
            value = traced(trace, number, bool if variable.is_bit else int)
            if step > 1:
                trace.require(number_of((value - variable.low) % step == 0), ValueError)
            return value

        return [stand_in(*own) for own in self.ranges]

    def sample(self, seed: int) -> Values:
        """The first are all least and all greatest. Later ones favour the ends of each range."""
        rng = random.Random(seed)

        def pick(own: Range) -> int:
            if seed < 2 or (seed % 4 == 2 and rng.random() < 0.3):
                return own.values[-(seed if seed < 2 else rng.randrange(2))]
            return own.values[rng.randrange(own.size)]

        return tuple(map(pick, self.ranges))

    def all_planes(self) -> list[int]:
        """Every input, in the order of ``itertools.product``."""
        planes, index = [], np.arange(np.prod([own.size for own in self.ranges], dtype=int))
        later = len(index)
        for own in self.ranges:
            later //= own.size
            codes, places = (
                [value - own.variable.low for value in own.values],
                index // later % own.size,
            )
            for place in range(own.variable.width):
                planes.append(pack(np.array([code >> place & 1 for code in codes], bool)[places]))
        return planes

    def bits_of(self, values: Values) -> list[int]:
        pairs = zip(self.ranges, values, strict=True)
        return [value - own.low >> at & 1 for (own, _), value in pairs for at in range(own.width)]

    def from_bits(self, bits: Sequence[int]) -> Values | None:
        """``None`` if one is out of its range."""
        values = tuple(
            own.low + sum(bits[qubit] << at for at, qubit in enumerate(own.qubits))
            for own, _ in self.ranges
        )
        pairs = zip(self.ranges, values, strict=True)
        return values if all(value in own.values for own, value in pairs) else None

    def _declare(self, name: str, kind: Any) -> Builder:
        if isinstance(kind, list | tuple):
            parts = [self._declare(f"{name}[{index}]", own) for index, own in enumerate(kind)]
            container = tuple if isinstance(kind, tuple) else list
            if container is tuple or not parts:
                self.containers.append((name, container is tuple))
            return lambda rest, choose: container([part(rest, choose) for part in parts])
        members = _members_of(kind)
        if members and not members.home and _are_consecutive(members.labels):
            kind, members = range(members.labels[0], members.labels[-1] + 1), None
        elif members:
            kind = range(len(members.labels))
        if kind is not bool and not (isinstance(kind, range) and kind):
            raise OracleError(
                f"The variable {quoted(name)} is {quoted(kind)}; give bool, a range that is not "
                f"empty, a set of integers, an Enum class, or a list of those, {_EXAMPLE}."
            )
        low, high = (0, 1) if kind is bool else sorted((kind[0], kind[-1]))
        variable = Variable(name, self._end, low, high, kind is bool, members=members)
        self.ranges.append(Range(variable, 1 if kind is bool else abs(kind.step)))
        self._end += variable.width
        if max(-low, high).bit_length() > MAX_INTEGER_BITS or self._end > MAX_INPUTS:
            raise OracleError(
                f"The variable {quoted(name)} passes the limit of {MAX_INTEGER_BITS:,} bits each, "
                f"or of {MAX_INPUTS:,} in all; narrow it."
            )
        if members:
            return partial(_next_member, members.values)
        return _next_truth if kind is bool else lambda rest, choose: next(rest)


def _members_of(kind: Any) -> Members | None:
    if isinstance(kind, EnumMeta) and len(kind):
        return Members.of_enum(kind)
    is_a_set = isinstance(kind, set | frozenset) and kind
    if is_a_set and all(isinstance(v, Integral) and not isinstance(v, Enum) for v in kind):
        return Members(tuple(sorted(map(int, kind))))
    return None


def _are_consecutive(numbers: Sequence[int]) -> bool:
    return numbers[-1] - numbers[0] == len(numbers) - 1


def _next_member(members: Sequence[Any], places: Iterator[Any], choose: Any) -> Any:
    place = next(places)
    return choose(place.number, members) if type(place) is Traced else members[place]


def _next_truth(values: Iterator[Any], choose: Any) -> Any:
    value = next(values)
    return bool(value) if type(value) is int else value
