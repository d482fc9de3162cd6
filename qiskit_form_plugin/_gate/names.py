"""Carry the names of variables along with constraints that move to another gate."""

from __future__ import annotations

import warnings
from collections.abc import Iterable
from dataclasses import dataclass, field

from .._constraints.condition import Condition
from .._constraints.problem import Problem
from .._errors import quoted


@dataclass(frozen=True, slots=True)
class Borrowed:
    """A gate's constraint, as ``constraints`` hands it out, with the problem that it is from."""

    condition: Condition
    source: Problem = field(compare=False, repr=False)


def joined_names(sources: Iterable[Problem], num_inputs: int) -> tuple[str, ...] | int:
    """The names for inputs that are joined by position. Where they disagree, x0, x1, ..."""
    problems = list({id(source): source for source in sources}.values())
    numbered = [problem for problem in problems if isinstance(problem.names, int)]
    named = [problem for problem in problems if not isinstance(problem.names, int)]
    starts = {problem.names for problem in problems if isinstance(problem.names, int)}
    start = starts.pop() if len(starts) == 1 else 0
    if not named:
        return start
    names: dict[int, str] = {}
    places = {name: at for problem in numbered for at, name in enumerate(problem.variables)}
    for problem in named:
        for at, name in enumerate(problem.variables[:num_inputs]):
            if names.setdefault(at, name) != name:
                return _disagree(f"input {at} is both {quoted(names[at])} and {quoted(name)}")
            if places.setdefault(name, at) != at:
                return _disagree(f"{quoted(name)} is both input {places[name]} and input {at}")
    return tuple(names.get(at, f"x{start + at}") for at in range(num_inputs))


def _disagree(clash: str) -> int:
    warnings.warn(
        f"These constraints are joined by position, not by name, so {clash}. Give their gates the "
        "same var_order.",
        stacklevel=5,
    )
    return 0
