"""What a reader makes of a function with a value, and the problem for each use of that."""

from __future__ import annotations

from collections.abc import Iterable, Sequence, Set
from dataclasses import dataclass, replace
from typing import Any

from .._errors import OracleError, quoted, whole_number
from .arithmetic import MAX_VALUE_BITS, Arithmetic, added
from .plurals import counted
from .problem import Guard, Problem
from .quantity import Quantity
from .ranged_bounds import bits_for, ranged_bounds
from .value import Value

_LARGEST_SCALE = 10**200  # An angle divided by it is still a precise float.


@dataclass(frozen=True)
class Computed:
    """Numbers that depend on the inputs, before it is known what a gate does with them.

    Attributes:
        domain: Its conditions hold where the numbers have a value.
        text: How the user stated them.
        is_list: As for a ``Value``.
        scale: The true value is a number divided by this.
        widths: The bits of each number, if the source says so.
        examples: Inputs, as rows of bits, that the user wants in every check.
    """

    domain: Problem
    numbers: tuple[Quantity, ...]
    text: str
    is_list: bool = False
    scale: int = 1
    widths: tuple[int, ...] = ()
    examples: Sequence[Sequence[int]] = ()

    def for_a_phase(self) -> Problem:
        if len(self.numbers) != 1:
            raise OracleError(
                f"A phase needs one number, but {quoted(self.text)} gives {len(self.numbers)}. "
                "Return just one, such as their sum."
            )
        if self.scale > _LARGEST_SCALE:
            raise OracleError(
                f"{quoted(self.text)} has weights with over 200 decimal places; round them."
            )
        return self._problem(self.numbers, ())

    def for_registers(self, num_targets: Any) -> Problem:
        self._require_whole_numbers()
        count, integers = len(self.numbers), self.domain.integers
        if num_targets is None:
            widths = self.widths or [bits_for(ranged_bounds(n, integers)) for n in self.numbers]
        elif isinstance(num_targets, Iterable) and not isinstance(
            num_targets, str | bytes | Set | dict
        ):
            widths = [_width(own, f"num_targets[{at}]") for at, own in enumerate(num_targets)]
        else:
            widths = [_width(num_targets, "num_targets")] * count
        if len(widths) != count:
            raise OracleError(
                f"num_targets lists {counted(len(widths), 'width')}, but {quoted(self.text)} gives "
                f"{counted(count, 'number')}. List one width for each, or give one for them all."
            )
        return self._problem(self.numbers, tuple(widths))

    def for_in_place(self) -> Problem:
        """Nothing is yet known of whether it is one to one."""
        self._require_whole_numbers()
        variables = self.domain.unknowns
        for name in (own.name for own in variables if own.members):
            raise OracleError(
                f"In place, {quoted(name)} cannot be a set or an Enum; make it a range, and index "
                "a list of the members with it."
            )
        if len(self.numbers) != len(variables):
            raise OracleError(
                f"In place, the value replaces the {counted(len(variables), 'variable')} "
                f"{quoted([own.name for own in variables], 80)}, but {quoted(self.text)} gives "
                f"{counted(len(self.numbers), 'number')}. Give them all in that order, "
                "changed or not."
            )
        pairs = zip(self.numbers, variables, strict=True)
        codes = tuple(_less(number, variable.low) for number, variable in pairs)
        return self._problem(codes, tuple(variable.width for variable in variables))

    def _problem(self, words: tuple[Quantity, ...], widths: tuple[int, ...]) -> Problem:
        value = Value(words, widths, (), self.scale, self.text, self.is_list)
        return replace(self.domain, value=value)

    def _require_whole_numbers(self) -> None:
        if not self.numbers:
            raise OracleError(f"{quoted(self.text)} gives an empty list; give at least one number.")
        if self.scale != 1:
            raise OracleError(
                f"{quoted(self.text)} has fractions, which no register can hold. Scale it "
                "to whole numbers, or use kind='phase'."
            )


def goal_of(problem: Problem) -> Computed:
    """The goal's value, on the same qubits, wherever the constraints have one too."""
    goal = problem.required_goal()
    guards = [Guard(own.condition) for own in problem.guards]
    domain = Problem.over(problem.unknowns, (), None, guards=guards)
    domain = replace(domain, containers=problem.containers)
    return Computed(domain, (goal.quantity,), problem.goal_text or "the goal", scale=goal.scale)


def _width(given: Any, name: str) -> int:
    if (width := whole_number(given, name, 1)) > MAX_VALUE_BITS:
        raise OracleError(f"{name} is {quoted(given)}; give a width of at most {MAX_VALUE_BITS:,}.")
    return width


def _less(number: Quantity, constant: int) -> Quantity:
    if not constant:
        return number
    terms = Arithmetic()
    return terms.quantity(added([(1, terms.include(number))], -constant))
