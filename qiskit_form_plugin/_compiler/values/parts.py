"""Put a value's circuit together from those of smaller gates, which the default method compiles."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from ..._logic.cubes import Cube
from ..._problem.formulas import Clause
from ..._problem.operations.sums import Product, Total
from ..._problem.problem import Problem
from ..construction import Planner
from ..plan.block import CX, Block, Label, Step, conjugated
from ..plan.plan import Plan
from ..request import Request
from ..search import search_of
from ..statements.action import Action
from .logic import value_of

_UNEVEN = 2  # A part may take so many times its share of the ceiling.


class SmallerGate(NamedTuple):
    """A gate on ``wires``: its inputs, its action's controls, and then its targets."""

    problem: Problem
    action: Action
    wires: Sequence[int]
    name: str


def assembled(
    request: Request, parts: Sequence[SmallerGate], best: Planner, held: int = 0
) -> tuple[list[Step], int, int] | None:
    """A step for each part, and the clean and dirty ancillas of all. The first ``held`` are in use.

    A part may borrow a qubit that it does not act on.
    """
    first, plans, left = request.first_ancilla + held, [], request.ceiling
    if held > request.clean:
        return None
    for index, part in enumerate(parts):
        idle = min(set(range(first)).difference(part.wires), default=None)
        plan = best(
            replace(
                request,
                problem=part.problem,
                action=part.action,
                clean=request.clean - held,
                dirty=request.dirty if idle is None else 1,
                runner_up=0,
                only=None,
                truth_table=False,
                ceiling=min(left, _UNEVEN * left / (len(parts) - index)),
            )
        )
        if plan is None or (left := left - request.metric.first(plan.counts)) < 0:
            return None
        plans.append((part, plan, idle))
    clean = max((plan.clean for _, plan, _ in plans), default=0)
    steps: list[Step] = []
    for part, plan, idle in plans:
        borrowed = [first + clean if idle is None else idle] * plan.dirty
        wires = (*part.wires, *range(first, first + plan.clean), *borrowed)
        steps.append((Block([(plan.block, wires)], label=Label(part.name)), None))
    return steps, held + clean, max([0, *(plan.dirty for _, plan, idle in plans if idle is None)])


def with_controls_as_inputs(request: Request) -> Request:
    """Controls are then conditions like any other, and act on the value's use alone."""
    if not request.action.controls:
        return request
    problem = request.search.cached(_controlled, request.action.controls)
    return replace(request, problem=problem, action=replace(request.action, controls=()), only=None)


def flagged_plans(request: Request, found: Sequence[Plan], best: Planner) -> Iterator[Plan]:
    """Test the conditions once, onto a flag, so that the value's rows or bits need not each."""
    problem, action = request.problem, request.action
    are_literals = [type(own) is Clause and len(own.literals) == 1 for own in problem.conditions]
    needs_no_flag = are_literals in ([], [True])
    if needs_no_flag or (found and action.kind != "shift"):
        return
    count, flag = problem.num_inputs, request.first_ancilla
    under_it = replace(action, controls=(count + 1,), targets=tuple(t + 1 for t in action.targets))
    wires = (*range(count), flag, *action.targets)
    use = SmallerGate(
        request.search.cached(unconditional), under_it, wires, "the value, under the flag"
    )
    if whole := assembled(request, [flag_part(request), use], best, 1):
        (test, used), clean, dirty = whole
        yield request.plan(conjugated([test], [used]), clean, dirty)


def flag_part(request: Request) -> SmallerGate:
    """It flips the first ancilla where the conditions hold."""
    count, conditions = request.problem.num_inputs, request.search.cached(_conditions_alone)
    wires = (*range(count), request.first_ancilla)
    return SmallerGate(conditions, Action("xor", targets=(count,)), wires, "the conditions")


def unconditional(problem: Problem) -> Problem:
    return search_of(problem).part((), problem.value) if problem.conditions else problem


def summed_plans(request: Request, found: Sequence[Plan], best: Planner) -> Iterator[Plan]:
    """Add the value onto clean qubits, copy those, and take it away. A sum then fits few qubits."""
    targets, first = request.action.targets, request.first_ancilla
    words = value_of(request.problem).words
    is_a_sum = any(isinstance(word.terms[-1], Total | Product) for word in words)
    if request.action.kind != "xor" or not is_a_sum:
        return
    total = range(first, first + len(targets))
    wires = (*range(request.problem.num_inputs), *total)
    adding = SmallerGate(
        request.problem, Action("shift", targets=targets), wires, "add up the value"
    )
    each_way = replace(request, ceiling=request.ceiling / 2)
    if whole := assembled(each_way, [adding], best, len(total)):
        steps, clean, dirty = whole
        copies: list[Step] = [(CX, pair) for pair in zip(total, targets, strict=True)]
        yield request.plan(conjugated(steps, copies), clean, dirty)


def _conditions_alone(problem: Problem) -> Problem:
    return search_of(problem).part(problem.conditions)


def _controlled(problem: Problem, controls: Cube) -> Problem:
    conditions = (*problem.conditions, *(Clause((literal,)) for literal in controls))
    return search_of(problem).part(conditions, problem.value, len(controls))
