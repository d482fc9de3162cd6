"""A problem in words: its variables, and its constraints as they were stated."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import groupby, islice
from operator import attrgetter

from .condition import Condition
from .plurals import counted
from .problem import Problem

LONGEST_TEXT = 200
_MOST_LINES = 20
_MOST_NAMES = 12


def shortened(text: str, longest: int = LONGEST_TEXT) -> str:
    """On one line, with nothing that a terminal would act on."""
    line = " ".join(text[: 20 * longest].split())
    line = "".join(char if char.isprintable() else "?" for char in line)
    return line if len(line) <= longest else line[: longest - 3] + "..."


def stated_text(problem: Problem, index: int, names: Sequence[str] | None = None) -> str | None:
    """A constraint as it was stated, or else as the constraint itself can put it."""
    given = problem.texts[index] if problem.texts else None
    return given or problem.stated[index].text(names or problem.variables)


def constraint_text(problem: Problem, index: int) -> str:
    return shortened(stated_text(problem, index) or _kind_of(problem.stated[index]))


def joined_text(problem: Problem, separator: str = " and ") -> str:
    """All the constraints in one line, for a problem that is made from this one."""
    count = len(problem.stated)
    texts = [constraint_text(problem, index) for index in range(min(count, LONGEST_TEXT // 5))]
    return shortened(separator.join(f"({text})" if count > 1 else text for text in texts) or "True")


def described(problem: Problem) -> Iterator[str]:
    """Lines for the variables, the constraints, the goal or the value, and the notes."""
    groups = groupby(problem.unknowns, attrgetter("low", "high", "is_bit", "members"))
    for (low, high, is_bit, values), members in islice(groups, _MOST_LINES):
        names = [shortened(variable.name, 40) for variable in members]
        if len(names) > _MOST_NAMES:
            names = [*names[:3], "...", names[-1]]
        among = shortened(str(values)) if values else f"{low}..{high}"
        yield f"bits: {', '.join(names)}" if is_bit else f"{', '.join(names)} in {among}"
    if next(groups, None):
        yield "... and more variables"
    for index in range(min(len(problem.stated), _MOST_LINES)):
        yield f"#{index} {constraint_text(problem, index)}"
    if (more := len(problem.stated) - _MOST_LINES) > 0:
        yield f"... and {counted(more, 'more constraint')}"
    if goal := problem.goal:
        yield f"{'maximize' if goal.maximize else 'minimize'} {problem.goal_text or 'its goal'}"
    if problem.value:
        yield f"value: {shortened(problem.value.text or 'f(x)')}"
    yield from map(shortened, problem.notes[:_MOST_LINES])


def _kind_of(condition: Condition) -> str:
    if not condition.is_formula:
        return "a circuit of your own"
    return "a relation of other constraints" if condition.has_sums else "an output of a netlist"
