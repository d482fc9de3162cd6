"""A set of constraints over named inputs."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeVar

from .._errors import OracleError, quoted, whole_number
from .condition import Condition, Inputs, all_hold

MAX_INPUTS = 5_000_000
MAX_CONSTRAINTS = 20_000_000

Result = TypeVar("Result")


@dataclass(frozen=True, repr=False)
class Problem:
    """The function that an oracle computes.

    Attributes:
        names: The name of each input, or the number of the first, as in ``x0`` or ``x1``.
    """

    num_inputs: int
    conditions: tuple[Condition, ...]
    names: tuple[str, ...] | int = field(default=0, compare=False)

    @classmethod
    def of(cls, conditions: Iterable[Condition], num_inputs: int | None, names: int = 0) -> Problem:
        """Check the conditions against ``num_inputs``, which by default is just enough."""
        conditions = tuple(conditions)
        spans = [condition.span for condition in conditions]
        needed = max(spans, default=0)
        num_inputs = needed if num_inputs is None else whole_number(num_inputs, "num_inputs")
        if needed > num_inputs:
            raise OracleError(
                f"Constraint {spans.index(needed)} needs {needed} inputs, but num_inputs is "
                f"{num_inputs}. Raise num_inputs, or leave it out."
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

    def marked(self, planes: Sequence[int], count: int) -> int:
        """The mask of the solutions among ``count`` inputs, given as bit planes."""
        return all_hold(self.conditions, Inputs(planes, count))

    def check_bitstring(self, bits: str) -> None:
        if not isinstance(bits, str) or len(bits) != self.num_inputs or set(bits) - {"0", "1"}:
            raise OracleError(
                f"Expected a string of {self.num_inputs} zeros and ones, qubit 0 rightmost, "
                f"not {quoted(bits)}."
            )

    def evaluate_bitstring(self, bits: str) -> bool:
        self.check_bitstring(bits)
        return bool(self.marked([int(bit) for bit in reversed(bits)], 1))

    def cached(self, work: Callable[..., Result], *arguments: Hashable) -> Result:
        """``work(self, *arguments)``, done once. It is never stored with the problem."""
        key = work, arguments
        if key not in self._results:
            self._results[key] = work(self, *arguments)
        result: Result = self._results[key]
        return result

    @cached_property
    def _results(self) -> dict[Hashable, Any]:
        return {}

    @cached_property
    def _digest(self) -> int:
        return hash((self.num_inputs, self.conditions))

    def __hash__(self) -> int:
        return self._digest

    def __reduce__(self) -> tuple[Any, ...]:
        return Problem, (self.num_inputs, self.conditions, self.names)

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
