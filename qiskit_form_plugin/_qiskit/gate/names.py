"""Carry the names of variables along with constraints that move to another gate."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from ..._errors import quoted, warn
from ..._problem.condition import Condition
from ..._problem.problem import Problem
from ..._problem.wording import constraint_text


@dataclass(frozen=True, slots=True)
class Borrowed:
    """A gate's constraint, as ``constraints`` hands it out, with the problem that it is from."""

    condition: Condition
    source: Problem = field(compare=False, repr=False)
    index: int | None = field(default=None, compare=False)  # Its place in the source.

    @property
    def given_text(self) -> str | None:
        """Its wording, if it was stated in words."""
        return self.source.texts[self._place] if self.source.texts else None

    @property
    def guards(self) -> list[Condition]:
        """What rules out the inputs on which it has no value."""
        return [own for own, start, stop in self.source.guards if start <= self._place < stop]

    @property
    def _place(self) -> int:
        index = getattr(self, "index", None)  # Pickles of the second release have none.
        return self.source.stated.index(self.condition) if index is None else int(index)

    def __str__(self) -> str:
        return constraint_text(self.source, self._place)

    def __repr__(self) -> str:
        return f"<constraint {self}>"


def with_names(
    problem: Problem, borrowed: Sequence[Problem], nested: Sequence[Problem], may_grow: bool
) -> Problem:
    """Name a problem's inputs after those that its constraints are from, and keep their ranges."""
    sources = list({id(source): source for source in (*borrowed, *nested)}.values())
    integers = list(dict.fromkeys(v for source in sources for v in source.integers))
    if may_grow:
        size = max([problem.num_inputs, *(variable.qubits.stop for variable in integers)])
        problem = replace(problem, num_inputs=size)
    integers = [variable for variable in integers if variable.qubits.stop <= problem.num_inputs]
    ranges = [variable.in_range() for variable in integers if variable.has_spare_codes]
    conditions = (*problem.conditions, *ranges)
    if len({variable.name for variable in integers}) < len(integers):
        names: tuple[str, ...] | int = _disagree("an integer has two places or ranges")
    else:
        names = _joined(sources, problem.num_inputs)
    if isinstance(names, int):
        # With the integers gone, their ranges must be guards, or ~ and at_least would count them.
        guarded = (*problem.guarded, *[(0, len(problem.stated))] * len(ranges))
        return replace(problem, conditions=conditions, names=names, texts=(), guarded=guarded)
    goals = {source.goal for source in sources if source.goal}
    goal = goals.pop() if len(goals) == 1 else None
    return replace(
        problem,
        conditions=conditions,
        names=names,
        integers=tuple(integers),
        goal=goal if goal and goal.quantity.span <= problem.num_inputs else None,
        goal_text=next((source.goal_text for source in sources if source.goal), None),
    )


def _joined(problems: Sequence[Problem], num_inputs: int) -> tuple[str, ...] | int:
    """The names for inputs that are joined by position. Where they disagree, x0, x1, ..."""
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
    warn(
        f"These constraints are joined by position, not by name, so {clash}. Join their gates "
        "with &, which matches names."
    )
    return 0
