"""Compute a value, use it, and run the computation backwards, which cancels its junk.

Where the whole value does not fit, its terms go in *groups*, each computed and undone in turn. A
sum can also be added one *row* at a time, and then needs no adders of its own.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from ..allocate import Allocator
from ..moves import Schedule
from ..plan.block import Block, Label, Step, conjugated, opened
from ..plan.plan import OutOfQubits, Plan
from ..request import Request
from ..schedule.fitting import cheap_schedules, narrowest_width, shallow_schedule
from ..schedule.levels import Stages
from ..schedule.trials import LARGE
from ..versions import Logic
from .logic import (
    DIGITS,
    SMALL,
    TERMS,
    Form,
    value_of,
    versions_of,
    with_a_switch,
    with_signed_rows,
    without_last_ands,
)
from .rows import rows_of
from .uses import AtHand, used, wanted_clean

_NEARLY_ALL = 0.8  # A group with this share of large logic is no narrower than the whole.
_LEVELLED_PLANS = 2


def mirrored_plans(request: Request, found: Sequence[Plan]) -> Iterator[Plan]:
    for form in _forms(request):
        yield from _in_each_version(request, form)
    for logic in with_signed_rows(request, DIGITS):
        yield from filter(None, [_cheapest(request, logic)])


def group_plans(request: Request, found: Sequence[Plan]) -> Iterator[Plan]:
    """The largest groups that fit."""
    if found:
        return
    for logic in versions_of(request.problem, _forms(request)[-1]).in_turn():
        if plan := _in_groups(request, logic):
            yield plan


def row_plans(request: Request, found: Sequence[Plan]) -> Iterator[Plan]:
    if request.action.kind != "shift":
        return
    for logic in (versions_of(request.problem, TERMS).first, *with_signed_rows(request, TERMS)):
        # Each row would compute large logic again.
        if not found or len(logic.graph.products) <= LARGE + len(logic.places):
            yield from filter(None, [_in_rows(request, logic)])


def shallow_plans(request: Request, found: Sequence[Plan]) -> Iterator[Plan]:
    """With the boxes of each level side by side, or else its ANDs."""
    for form in _forms(request):
        for logic in islice(versions_of(request.problem, form).in_turn(permutes=False), 2):
            schedules: Iterable[Schedule | None]
            if logic.graph.boxes:
                spare, gate_set = wanted_clean(request, logic), request.prices.gate_set
                schedules = [shallow_schedule(logic.trials, gate_set, request.clean, spare)]
            elif logic.graph.products:
                stages = request.search.memo.once(Stages, logic.graph)
                schedules = stages.schedules(request.clean, request.objective.layers_are_t)
            else:
                continue
            plans = (_plan(request, logic, schedule) for schedule in schedules if schedule)
            yield from islice(filter(None, plans), _LEVELLED_PLANS)


def rough_needs(request: Request) -> tuple[int, int]:
    """A budget from which to look for the least that works, and the gates that a try places.

    Bit by bit, it places them once for each.
    """
    logic = versions_of(request.problem, DIGITS).first
    size = len(logic.graph.gates)
    is_large = len(logic.graph.products) > SMALL
    guess = narrowest_width(logic.trials, request.prices, size) if is_large else 0
    return guess, size * len(logic.places)


def _forms(request: Request) -> tuple[Form, ...]:
    """A sum's digits take adders, and save rotations."""
    if request.action.kind != "phase":
        return (DIGITS,)
    return (TERMS,) if request.metric.has_free_rotations else (DIGITS, TERMS)


def _in_each_version(request: Request, form: Form) -> list[Plan]:
    plans: list[Plan] = []
    for logic in versions_of(request.problem, form).in_turn(request.clean, plans):
        plans += filter(None, [_cheapest(request, logic)])
        if plans and (len(logic.graph.products) > SMALL or logic.graph.boxes):
            break
    return plans


def _cheapest(request: Request, logic: Logic) -> Plan | None:
    """Where it can, the use makes the last ANDs, which then take no qubits."""
    kind, once, ways = request.action.kind, request.search.memo.once, [logic]
    if kind == "shift":
        rest = once(with_a_switch, logic)
    else:
        rest = once(without_last_ands, logic, kind == "xor")
    if rest:
        ways.insert(0 if request.problem.conditions else 1, rest)
    plans: list[Plan] = []
    for way in ways:
        spare = wanted_clean(request, way)
        for schedule in cheap_schedules(way.trials, request.prices, request.clean, spare):
            plans += filter(None, [_plan(request, way, schedule)])
        if plans and len(logic.graph.products) > SMALL:
            break
    return min(plans, key=request.rank, default=None)


def _plan(request: Request, logic: Logic, schedule: Schedule) -> Plan | None:
    first, outputs = request.first_ancilla, schedule.graph.outputs
    try:
        allocator = Allocator(schedule, first, request.clean)
    except OutOfQubits:
        return None
    if request.action.kind == "shift":
        allocator.tableau.align(list(dict.fromkeys(reversed(outputs))))
    steps, moved = allocator.finished()
    pool = allocator.pool
    unused = range(pool.top, min(pool.end, pool.top + len(request.action.targets)))
    parities = [[moved.get(q, q) for q in allocator.tableau.parity(signal)] for signal in outputs]
    clean = [moved.get(qubit, qubit) for qubit in (*pool.free, *unused)]
    if (use := used(request, AtHand(logic, parities, clean))) is None:
        return None
    compute: list[Step] = [(Block(steps, label=Label("compute the value")), None)] if steps else []
    top = max([pool.top, *(qubit + 1 for _, qubits in opened(use) for qubit in qubits or ())])
    return request.plan(conjugated(compute, use), top - first)


def _in_turn(request: Request, plans: Sequence[Plan]) -> Plan:
    steps = [(plan.block, None) for plan in plans]
    return request.plan(steps, max((plan.clean for plan in plans), default=0))


def _in_rows(request: Request, logic: Logic) -> Plan | None:
    plans, left = [], request.ceiling
    for row in request.search.memo.once(rows_of, logic, value_of(request.problem).widths):
        plan = _cheapest(request, row) or _in_groups(request, row)
        if plan is None or (left := left - request.metric.first(plan.counts)) < 0:
            return None
        plans.append(plan)
    return _in_turn(request, plans)


def _in_groups(request: Request, logic: Logic) -> Plan | None:
    size = len(logic.places)
    while size > 1:
        plans, size = [], (size + 1) // 2
        # The last terms tend to need the most logic, so a size that is too large fails at once.
        for start in reversed(range(0, len(logic.places), size)):
            group = request.search.memo.once(_group, logic, start, start + size)
            if len(group.graph.products) > max(SMALL, _NEARLY_ALL * len(logic.graph.products)):
                return None
            if (plan := _cheapest(request, group)) is None:
                break
            plans.append(plan)
        else:
            return _in_turn(request, plans)
    return None


def _group(logic: Logic, start: int, stop: int) -> Logic:
    return logic.with_terms(logic.terms[start:stop])
