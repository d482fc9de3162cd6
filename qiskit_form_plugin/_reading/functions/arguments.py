"""The variables that a user declares for a function's arguments."""

from __future__ import annotations

import random
from collections.abc import Callable, Mapping
from typing import Any

from ..._errors import OracleError, quoted
from ..._problem.problem import MAX_INPUTS
from ..._problem.variables import MAX_INTEGER_BITS, Variable
from .trace import Trace
from .traced import number_of, traced

_EXAMPLE = "as in {'x': range(16), 'flag': bool, 'q': [range(4)] * 4}"


class Arguments:
    def __init__(self, declared: Any) -> None:
        if not isinstance(declared, Mapping) or not all(isinstance(key, str) for key in declared):
            raise OracleError(f"variables is {quoted(declared)}; name each argument, {_EXAMPLE}.")
        self._declared = declared
        self.variables: dict[str, Variable] = {}
        self._end = 0
        self.made(self._declare)

    def made(self, leaf: Callable[[str, Any], Any]) -> dict[str, Any]:
        """The arguments, with ``leaf`` of its name and its range for each variable."""

        def made(name: str, kind: Any) -> Any:
            if isinstance(kind, list | tuple):
                items = [made(f"{name}[{index}]", item) for index, item in enumerate(kind)]
                return tuple(items) if isinstance(kind, tuple) else items
            return leaf(name, kind)

        return {name: made(name, kind) for name, kind in self._declared.items()}

    def stand_ins(self, trace: Trace) -> dict[str, Any]:
        def stand_in(name: str, kind: Any) -> Any:
            variable = self.variables[name]
            number = variable.value(trace.terms)
            trace.declared[number] = variable.low, variable.high
            value = traced(trace, number, bool if kind is bool else int)
            if kind is not bool and abs(kind.step) > 1:
                is_on_a_step = (value - variable.low) % abs(kind.step) == 0
                trace.require(number_of(is_on_a_step))
            return value

        return self.made(stand_in)

    def sample(self, seed: int) -> dict[str, int]:
        """The first are all least and all greatest. Later ones favour the ends of each range."""
        rng, values = random.Random(seed), {}

        def pick(name: str, kind: Any) -> None:
            low, high = self.variables[name].low, self.variables[name].high
            step = 1 if kind is bool else abs(kind.step)
            if seed < 2 or (seed % 2 and rng.random() < 0.3):
                values[name] = (low, high)[seed if seed < 2 else rng.randrange(2)]
            else:
                values[name] = rng.randrange(low, high + 1, step)

        self.made(pick)
        return values

    def given(self, values: Mapping[str, int]) -> dict[str, Any]:
        return self.made(lambda name, kind: bool(values[name]) if kind is bool else values[name])

    def _declare(self, name: str, kind: Any) -> None:
        if kind is not bool and not (isinstance(kind, range) and kind):
            raise OracleError(
                f"The variable {quoted(name)} is {quoted(kind)}; give bool, a range that is not "
                f"empty, or a list of those, {_EXAMPLE}."
            )
        low, high = (0, 1) if kind is bool else sorted((kind[0], kind[-1]))
        self.variables[name] = Variable(name, self._end, low, high, kind is bool)
        self._end += self.variables[name].width
        if max(-low, high).bit_length() > MAX_INTEGER_BITS or self._end > MAX_INPUTS:
            raise OracleError(
                f"The variable {quoted(name)} passes the limit of {MAX_INTEGER_BITS:,} bits each, "
                f"or of {MAX_INPUTS:,} in all; narrow it."
            )
