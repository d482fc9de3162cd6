"""New problems from old ones. Integers stay within their ranges in all of them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction

from .._errors import OracleError, quoted
from .arithmetic import Arithmetic, Sum, added, opposite
from .condition import Condition
from .problem import Problem
from .relation import Relation
from .variables import Goal, Variable, unused_name
from .wording import joined_text


def both(first: Problem, second: Problem) -> Problem:
    variables, moved, goal = _matched(first, second)
    texts = (*_texts(first), *_texts(second))
    goal_text = first.goal_text or second.goal_text
    return Problem.over(variables, (*first.stated, *moved), goal, texts, goal_text)


def either(first: Problem, second: Problem) -> Problem:
    variables, moved, goal = _matched(first, second)
    _refuse_helpers(variables, "|")
    terms = Arithmetic()
    truth = terms.any_of(terms.all_of(map(terms.holds, own)) for own in (first.stated, moved))
    text = f"({joined_text(first)}) or ({joined_text(second)})"
    goal_text = first.goal_text or second.goal_text
    return Problem.over(variables, [Relation(terms.quantity(truth))], goal, [text], goal_text)


def negated(problem: Problem) -> Problem:
    _refuse_helpers(problem.integers, "~")
    terms = Arithmetic()
    truth = opposite(terms.all_of(map(terms.holds, problem.stated)))
    return _stating(problem, [Relation(terms.quantity(truth))], [f"not ({joined_text(problem)})"])


def at_least(problem: Problem, count: int) -> Problem:
    if count == len(problem.stated):
        return problem
    _refuse_helpers(problem.integers, "at_least")
    terms = Arithmetic()
    total = added((1, terms.holds(condition)) for condition in problem.stated)
    relation = Relation(terms.quantity(terms.compare(total, ">=", Sum(count))))
    return _stating(problem, [relation], [f"at least {count} of {joined_text(problem, ', ')}"])


def better_than(problem: Problem, scaled_value: int) -> Problem:
    """The solutions whose goal beats a value, given as :meth:`Goal.scaled_value` has it."""
    goal, terms = problem.required_goal(), Arithmetic()
    relation = ">" if goal.maximize else "<"
    truth = terms.compare(terms.include(goal.quantity), relation, Sum(scaled_value))
    text = f"{problem.goal_text or 'the goal'} {relation} {Fraction(scaled_value, goal.scale)}"
    stated = [*problem.stated, Relation(terms.quantity(truth))]
    return _stating(problem, stated, [*_texts(problem), text])


def _texts(problem: Problem) -> tuple[str | None, ...]:
    return problem.texts or (None,) * len(problem.stated)


def _refuse_helpers(variables: Sequence[Variable], operation: str) -> None:
    for variable in (variable for variable in variables if variable.is_helper):
        raise OracleError(
            f"CPMpy added the variable {quoted(variable.name)} to this model, and {operation} "
            "would let it break its own definition. State that in the model instead."
        )


def _stating(problem: Problem, stated: Sequence[Condition], texts: Sequence[str | None]) -> Problem:
    conditions = (*stated, *problem.conditions[len(problem.stated) :])
    return replace(problem, conditions=conditions, texts=tuple(texts))


def _helpers_apart(variables: Sequence[Variable], others: Iterable[str]) -> list[Variable]:
    """A helper belongs to its own gate, so it must not be matched with another's variable."""
    others = set(others)
    taken = others | {variable.name for variable in variables}
    renamed = []
    for variable in variables:
        if variable.is_helper and variable.name in others:
            variable = variable._replace(name=unused_name(variable.name, taken))
            taken.add(variable.name)
        renamed.append(variable)
    return renamed


def _matched(
    first: Problem, second: Problem
) -> tuple[list[Variable], list[Condition], Goal | None]:
    """The variables of both, the second's constraints on those, and the one goal."""
    own_names = {variable.name for variable in second.unknowns if not variable.is_helper}
    variables = {variable.name: variable for variable in _helpers_apart(first.unknowns, own_names)}
    wires, end = [0] * second.num_inputs, first.num_inputs
    for variable in _helpers_apart(second.unknowns, variables):
        if variable.name not in variables:
            variables[variable.name] = variable._replace(start=end)
            end += variable.width
        own = variables[variable.name]
        if (own.low, own.high) != (variable.low, variable.high):
            raise OracleError(
                f"{quoted(own.name)} is in {own.low}..{own.high} in one gate, and in "
                f"{variable.low}..{variable.high} in the other. Give it one range, or two names."
            )
        wires[variable.start : variable.qubits.stop] = own.qubits
    shared: dict[int, object] = {}
    goal = second.goal and second.goal._replace(quantity=second.goal.quantity.moved(wires, shared))
    if first.goal and goal and goal != first.goal:
        raise OracleError("The two gates have different goals. Leave the goal out of one of them.")
    moved = [condition.moved(wires, shared) for condition in second.stated]
    return list(variables.values()), moved, first.goal or goal
