"""Replace the variables by their new values, in one of three ways.

* As shifts, if each variable only gains a value of the others, as in ``b += a``.
* By a clean placement, if each step of the function can be undone from what follows it.
* Through the inverse g: ``z ^= f(x)`` on clean qubits, ``x ^= g(z)``, and z moves to x.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import inf

from ..._problem.condition import Inputs
from ..._problem.problem import Problem
from ..._problem.quantity import Quantity
from ..._problem.value import Value
from ..._problem.word_arithmetic import WordArithmetic
from ..construction import Planner
from ..plan.block import CX, Label, Step, conjugated, labelled
from ..plan.plan import Plan
from ..request import Request
from ..search import search_of
from ..statements.action import Action
from ..statements.statements import and_of, strict_x
from .clean import clean_plans, exactly
from .logic import DIGITS, SMALL, qubits_of_words, value_of, versions_of
from .one_to_one import (
    MAX_TABLE_BITS,
    as_shifts,
    changed_variables,
    keeps_its_conditions,
)
from .parts import SmallerGate, assembled, flag_part, unconditional, with_controls_as_inputs
from .tables import code_of, images, lookup


def shift_plans(request: Request, found: Sequence[Plan], best: Planner) -> Iterator[Plan]:
    request = with_controls_as_inputs(request)
    search, count = request.search, request.problem.num_inputs
    if not search.cached(keeps_its_conditions) or (shifts := search.cached(as_shifts)) is None:
        return
    parts = []
    for qubits, problem in shifts:
        action = Action("shift", targets=tuple(range(problem.num_inputs, count)))
        wires = (*range(qubits.start), *range(qubits.stop, count), *qubits)
        parts.append(SmallerGate(problem, action, wires, "add to a variable"))
    if whole := assembled(replace(request, ceiling=inf), parts, best):
        yield request.plan(*whole)


def placed_plans(request: Request, found: Sequence[Plan], best: Planner) -> Iterator[Plan]:
    whole = with_controls_as_inputs(request)
    if not whole.search.cached(keeps_its_conditions):
        return
    problem = request.search.cached(unconditional)
    held = _held_for_a_decoy(whole)
    if held > request.clean:
        return
    own = replace(request, problem=problem, action=Action("in_place"), clean=request.clean - held)
    plans: list[Plan] = []
    for logic in versions_of(problem, DIGITS).in_turn(found=plans):
        plans += clean_plans(own, logic.trials)
        if plans and len(logic.graph.products) > SMALL:
            break
    if not held:
        yield from plans
    elif plans and (plan := _with_a_decoy(whole, min(plans, key=own.rank), best)):
        yield plan


def inverse_plans(request: Request, found: Sequence[Plan], best: Planner) -> Iterator[Plan]:
    problem = request.search.cached(_with_an_inverse)
    if problem is None:
        return
    request = with_controls_as_inputs(replace(request, problem=problem))
    count, first = request.problem.num_inputs, request.first_ancilla
    changed = _changed_qubits(request.problem)
    copy_of = dict(zip(changed, range(first, first + len(changed)), strict=True))
    action = Action("xor", targets=tuple(copy_of.values()))
    forward, back = request.search.cached(_there_and_back)
    with_copies = [copy_of.get(qubit, qubit) for qubit in range(count)]
    parts = [
        SmallerGate(forward, action, (*range(count), *action.targets), "the new value"),
        SmallerGate(back, action, (*with_copies, *changed), "clear the old value"),
    ]
    if whole := assembled(request, parts, best, len(changed)):
        steps, clean, dirty = whole
        moves: list[Step] = []
        for qubit, copy in copy_of.items():
            moves += [(CX, (copy, qubit)), (CX, (qubit, copy))]
        yield request.plan([*steps, labelled(moves, Label("move the new value"))], clean, dirty)


def _changed_qubits(problem: Problem) -> list[int]:
    variables = qubits_of_words(problem)
    return [qubit for at in search_of(problem).cached(changed_variables) for qubit in variables[at]]


def _held_for_a_decoy(request: Request) -> int:
    """A flag for the conditions, and a clean qubit for each input."""
    conditions = request.problem.conditions
    return 1 + sum(value_of(request.problem).widths) if conditions else 0


def _with_a_decoy(request: Request, plan: Plan, best: Planner) -> Plan | None:
    """Where a condition fails, the variables step aside, and the circuit runs on zeros.

    What it makes of those is a constant, which is taken away again. That is one AND for each bit.
    """
    problem, first, held = request.problem, request.first_ancilla, _held_for_a_decoy(request)
    flagging = assembled(replace(request, ceiling=inf, dirty=0), [flag_part(request)], best, 1)
    if flagging is None:
        return None
    flag, fails, count = flagging[0], -first - 1, held - 1
    aside: list[Step] = []
    for qubit in range(count):
        aside += [and_of(fails, qubit + 1, first + 1 + qubit), (CX, (first + 1 + qubit, qubit))]
    wires = (*range(count), *range(first + held, first + held + plan.clean))
    inner: list[Step] = [(plan.block, wires)]
    zeros, value = Inputs([0] * problem.num_inputs, 1), value_of(problem)
    for word, qubits in zip(value.words, qubits_of_words(problem), strict=True):
        image = int(word.values(zeros)[0])
        for qubit in (qubit for place, qubit in enumerate(qubits) if image >> place & 1):
            inner += strict_x((fails,), qubit)
    steps = [*flag, *conjugated(list(exactly(aside, range(first + held))), inner), *flag]
    return request.plan(steps, max(flagging[1], held + plan.clean))


def _with_an_inverse(problem: Problem) -> Problem | None:
    """With the user's inverse, or else with that of its table."""
    value, count = value_of(problem), problem.num_inputs
    if value.inverse:
        return problem
    if count > MAX_TABLE_BITS:
        return None
    table = search_of(problem).cached(images)
    sources = sorted(range(len(table)), key=table.__getitem__)
    arithmetic = WordArithmetic()
    source = arithmetic.include(lookup(sources, count))
    inverse = tuple(
        arithmetic.quantity(arithmetic.shifted_right(source, qubits.start))
        for qubits in qubits_of_words(problem)
    )
    return search_of(problem).part(problem.conditions, replace(value, inverse=inverse))


def _there_and_back(problem: Problem) -> tuple[Problem, Problem]:
    """The changed variables' new codes and their old ones. Both stay where a condition fails."""
    value, variables = value_of(problem), qubits_of_words(problem)
    changed = search_of(problem).cached(changed_variables)

    def total(words: Sequence[Quantity]) -> Problem:
        arithmetic = WordArithmetic()
        enabled = arithmetic.all_of(map(arithmetic.holds, problem.conditions))
        own = []
        for at in changed:
            word, code = arithmetic.include(words[at]), code_of(arithmetic, variables[at])
            own.append(arithmetic.quantity(arithmetic.select(enabled, word, code)))
        widths = tuple(value.widths[at] for at in changed)
        return search_of(problem).part((), Value(tuple(own), widths))

    return total(value.words), total(value.inverse)
