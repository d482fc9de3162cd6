"""New problems from old ones. Integers stay within their ranges in all of them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

from .._errors import OracleError, quoted
from .arithmetic import Arithmetic, Sum, added, opposite
from .condition import Condition
from .problem import Problem
from .relation import Relation
from .variables import Goal, Variable, unused_name


def both(first: Problem, second: Problem) -> Problem:
    variables, moved, goal = _matched(first, second)
    return Problem.over(variables, (*first.stated, *moved), goal)


def either(first: Problem, second: Problem) -> Problem:
    variables, moved, goal = _matched(first, second)
    _refuse_helpers(variables, "|")
    terms = Arithmetic()
    truth = terms.any_of(terms.all_of(map(terms.holds, own)) for own in (first.stated, moved))
    return Problem.over(variables, [Relation(terms.quantity(truth))], goal)


def negated(problem: Problem) -> Problem:
    _refuse_helpers(problem.integers, "~")
    terms = Arithmetic()
    truth = opposite(terms.all_of(map(terms.holds, problem.stated)))
    return _stating(problem, [Relation(terms.quantity(truth))])


def at_least(problem: Problem, count: int) -> Problem:
    if count == len(problem.stated):
        return problem
    _refuse_helpers(problem.integers, "at_least")
    terms = Arithmetic()
    total = added((1, terms.holds(condition)) for condition in problem.stated)
    return _stating(problem, [Relation(terms.quantity(terms.compare(total, ">=", Sum(count))))])


def better_than(problem: Problem, scaled_value: int) -> Problem:
    """The solutions whose goal beats a value, given as :meth:`Goal.scaled_value` has it."""
    goal, terms = problem.required_goal(), Arithmetic()
    truth = terms.compare(
        terms.include(goal.quantity), ">" if goal.maximize else "<", Sum(scaled_value)
    )
    return _stating(problem, [*problem.stated, Relation(terms.quantity(truth))])


def _refuse_helpers(variables: Sequence[Variable], operation: str) -> None:
    for variable in (variable for variable in variables if variable.is_helper):
        raise OracleError(
            f"CPMpy added the variable {quoted(variable.name)} to this model, and {operation} "
            "would let it break its own definition. State that in the model instead."
        )


def _stating(problem: Problem, stated: Sequence[Condition]) -> Problem:
    return replace(problem, conditions=(*stated, *problem.conditions[len(problem.stated) :]))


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
