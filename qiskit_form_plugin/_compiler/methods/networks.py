"""Compute the whole problem as one graph of logic, act on its outputs, and run it backwards."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice
from math import inf
from typing import NamedTuple

from ..._logic.cubes import Cube
from ..._logic.encodings import CONSTANT, Signal
from ..._logic.rewriting import MOST_REWRITTEN
from ..allocate import Allocator
from ..moves import Schedule
from ..plan.block import Block, Label, Step, conjugated
from ..plan.layers import plus_a_hair, tightened
from ..plan.plan import OutOfQubits, Plan
from ..request import Request
from ..schedule.fitting import cheap_schedules, narrowest_width, shallow_schedule
from ..schedule.trials import LARGE, TINY, Trials
from ..statements.statements import and_of, stored_and
from ..tableau import Tableau
from ..versions import Logic
from . import versions

IN_PLACE, SIDE_BY_SIDE = "in place", "side by side"

_FEW_GATES = 2_000
_LEVELLED_PLANS = 3  # Ways to cut one graph's levels into stretches.
_DEEPER = 1.5  # After one with this many times the least depth, no other is tried.
_QUICKLY_ORDERED, _MORE_GATES = 100_000, 1.2
_FEW_ANDS = 2_000  # Among more, those that join the constraints hardly count.
_REAL_ANDS = 0.7
_ANDS_A_QUBIT = 8  # With more, clauses are left to the trees.


class _Ending(NamedTuple):
    """The clean qubits on which outputs are merged, and those that help the action."""

    merges: int
    helpers: int


def in_place_plans(request: Request, found: Sequence[Plan]) -> Iterator[Plan]:
    """The first version of the logic that fits. Small logic is placed in every version."""
    plans: list[Plan] = []
    for logic in versions.in_turn(request, plans):
        if not (is_too_dear := _least_count(request, logic) > request.ceiling):
            plans += _eager_plans(request, logic.trials)
        is_large = logic.ands > (LARGE if logic.graph.boxes else TINY)
        if (plans or is_too_dear) and is_large and not _hides_savings(request, logic):
            break
    signed = versions.with_signed_rows(request)
    if signed and _least_count(request, signed) <= request.ceiling:
        plans += _eager_plans(request, signed.trials)
    return iter(plans)


def other_in_place_plans(request: Request, found: Sequence[Plan]) -> Iterator[Plan]:
    """One that is dearer may be shallower. Large logic with boxes does better side by side."""
    if not (found[0].counts.gates > _QUICKLY_ORDERED and versions.with_boxes(request)):
        yield from in_place_plans(request, found)


def kept_and_plans(request: Request, found: Sequence[Plan]) -> Iterator[Plan]:
    """Where only ANDs count, the ANDs that join the constraints are placed with the rest."""
    problem, atoms, own = request.problem, request.atoms, versions.versions_of(request)
    if not (own and request.metric.has_free_xors and request.clean and atoms):
        return
    clauses = 0 if problem.has_sums else sum(len(atom.failures) for atom in atoms)
    # In Clifford+T, a tree's clauses are so cheap that only keeping everything beats them.
    may_undo = request.metric.counts_toffolis or request.measures
    if found and request.clean < (clauses // _ANDS_A_QUBIT if may_undo else clauses):
        return
    for logic in islice(versions.in_turn(request), 1):
        if len(logic.graph.products) > _FEW_ANDS or _least_count(request, logic) > request.ceiling:
            return
    if own.conjoined:
        yield from _eager_plans(request, own.conjoined)


def side_by_side_plans(request: Request, found: Sequence[Plan]) -> Iterator[Plan]:
    if logic := versions.with_boxes(request):
        spare, gate_set = len(logic.graph.outputs) - 2, request.prices.gate_set
        if schedule := shallow_schedule(logic.trials, gate_set, request.clean, spare):
            yield from _plans(request, schedule)


def levelled_plans(request: Request, found: Sequence[Plan]) -> Iterator[Plan]:
    own, shallowest = versions.versions_of(request), found[-1]
    if shallowest.construction == SIDE_BY_SIDE and shallowest.counts.gates > _QUICKLY_ORDERED:
        # Without a qubit for each AND, checkpoints double the layers, though not those of T gates.
        is_short = request.clean < ands_of_logic(request) and not request.objective.layers_are_t
        own = None if is_short else own
    for stages in own.stages if own else ():
        schedules = stages.schedules(request.clean, request.objective.layers_are_t)
        each = filter(None, (_plans(request, schedule) for schedule in schedules))
        for plans in islice(each, _LEVELLED_PLANS):
            if _is_outdone(plans[0], found[-1]):
                return
            yield from (ordered := [tightened(request.with_layers(plan)) for plan in plans])
            if all((plan.layers or inf) > _DEEPER * (found[-1].layers or inf) for plan in ordered):
                break


def ands_of_logic(request: Request) -> int:
    """About how many ANDs there are to place, or 0 if there is no rewritten logic.

    Logic that is too large to rewrite may still hide XORs as ANDs, which pebbling's cells find.
    """
    logic = next(versions.in_turn(request), None)
    return 0 if logic is None or len(logic.graph.gates) > MOST_REWRITTEN else logic.ands


def least_in_place(request: Request, enough: int) -> int:
    """About the least budget for which there is a plan, if that is below ``enough``."""
    for logic in versions.in_turn(replace(request, clean=enough)):
        enough = narrowest_width(logic.trials, request.prices, enough)
        if logic.graph.boxes and len(logic.graph.products) > TINY:
            break
    return enough


def _least_count(request: Request, logic: Logic) -> float:
    """All but the few ANDs that are XORs in disguise are computed and undone."""
    return _REAL_ANDS * logic.ands * request.prices.both_ways(stored_and([1], [2], 0)[0])


def _hides_savings(request: Request, logic: Logic) -> bool:
    """Boxes that were found among gates may cut across ANDs that rewriting would save."""
    own = versions.versions_of(request)
    were_found = any(box.given for box in logic.graph.boxes)
    return bool(own and were_found and plus_a_hair(own.rewritten.ands) < logic.ands)


def _is_outdone(plan: Plan, shallowest: Plan) -> bool:
    """With many more gates than boxes side by side take, a large plan is not worth ordering."""
    most = max(_QUICKLY_ORDERED, _MORE_GATES * shallowest.counts.gates)
    return shallowest.construction == SIDE_BY_SIDE and plan.counts.gates > most


def _eager_plans(request: Request, trials: Trials) -> Iterator[Plan]:
    spare = sum(_cheapest_ending(request, len(trials.graph.outputs)))
    for schedule in cheap_schedules(trials, request.prices, request.clean, spare):
        yield from _plans(request, schedule)


def _cheapest_ending(request: Request, outputs: int) -> _Ending:
    """The action is cheap on two or three literals, so merging may stop at either."""
    prices, first = request.prices, request.first_ancilla
    merge = prices.both_ways(and_of(1, 2, 2)[0])

    def price(ending: _Ending) -> int:
        cube = tuple(range(first + 2, first + 2 + outputs - ending.merges))
        act = Block(request.act(cube, first if ending.helpers else None))
        return ending.merges * merge + prices.metric.first(prices.gate_set.counts(act))

    return min(sorted(_endings(outputs, outputs + 1, is_small=False), key=sum), key=price)


def _endings(literals: int, clean: int, is_small: bool) -> set[_Ending]:
    return {
        _Ending(max(min(merges, clean - helpers), 0), helpers)
        for merges in (literals - 2, literals - 3, *[0] * is_small)
        for helpers in range(min(clean, 1) + 1)
    }


def _plans(request: Request, schedule: Schedule) -> list[Plan]:
    """The outputs are merged on the qubits that are left, with or without one for the action."""
    first, conditions = request.first_ancilla, request.problem.conditions
    try:
        allocator = Allocator(schedule, first, request.clean)
    except OutOfQubits:
        return []
    if (cube := _condition(allocator.tableau, schedule.graph.outputs)) is None:
        return [request.plan([], 0)]
    steps, moved = allocator.finished()
    logic, pool, top = Block(steps), allocator.pool, allocator.pool.top
    cube = tuple((moved.get(abs(x) - 1, abs(x) - 1) + 1) * (1 if x > 0 else -1) for x in cube)
    unused = range(top, min(first + request.clean, top + len(cube) + 1))
    clean = [moved.get(qubit, qubit) for qubit in (*pool.free, *unused)]
    is_small, plans = len(schedule.graph.gates) <= _FEW_GATES, []
    for merges, helpers in sorted(_endings(len(cube), len(clean), is_small)):
        merging, condition = _merged(cube, clean[:merges])
        taken = clean[: merges + helpers]
        label = Label("test", None, conditions)
        compute = Block([(logic, None), *merging], len(conditions), label=label)
        act = request.act(condition, taken[-1] if helpers else None)
        used = max([top, *(qubit + 1 for qubit in taken)]) - first
        plans.append(request.plan(conjugated([(compute, None)], act), used))
    if request.objective.counts_layers and not is_small:  # Each would take long to put in layers.
        return [min(plans, key=request.rank)]
    return plans


def _condition(tableau: Tableau, outputs: Sequence[Signal]) -> Cube | None:
    """Give each output a qubit of its own. Return the cube on which all are 1, if any input can."""
    wanted: dict[int, bool] = {}
    for signal in outputs:
        if choices := tableau.rows[signal >> 1] - wanted.keys():
            qubit = min(choices, key=lambda qubit: (len(tableau.columns[qubit]), qubit))
            tableau.pivot(signal >> 1, qubit)
            wanted[qubit] = CONSTANT not in tableau.parity(signal)
        elif not sum(wanted.get(qubit, True) for qubit in tableau.parity(signal)) % 2:
            return None  # The earlier outputs rule this one out.
    return tuple(qubit + 1 if bit else -qubit - 1 for qubit, bit in wanted.items())


def _merged(condition: Cube, clean: Sequence[int]) -> tuple[list[Step], Cube]:
    """Shorten a cube by one literal for each clean qubit, in a balanced tree."""
    literals = deque(condition)
    steps: list[Step] = []
    for qubit in clean:
        steps.append(and_of(literals.popleft(), literals.popleft(), qubit))
        literals.append(qubit + 1)
    return steps, tuple(literals)
