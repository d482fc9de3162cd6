"""The default method's constructions for a yes or no, and the one rule that picks among any."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import inf

from ..construction import Construction
from ..leaves.netlists.compiler import is_plain
from ..plan.layers import shallowest, unless_by_a_hair
from ..plan.plan import Plan
from ..predicates.accumulators import accumulator_plans
from ..predicates.commutator import commutator_plans
from ..predicates.difference import difference_plans
from ..predicates.digits import digit_plans
from ..predicates.kept_terms import kept_terms_plans
from ..predicates.parallel import parallel_plans
from ..predicates.single_cube import single_cube_plans, unit_control_plans
from ..predicates.tree import tree_plans
from ..request import Request
from .networks import (
    IN_PLACE,
    SIDE_BY_SIDE,
    ands_of_logic,
    in_place_plans,
    kept_and_plans,
    levelled_plans,
    other_in_place_plans,
    side_by_side_plans,
)
from .other_budgets import other_budget_plans
from .truth_table import BY_TRUTH_TABLE
from .values import in_place_constructions, value_constructions

_PEBBLED_ANDS = 400  # Logic with no more is always pebbled.
_ANDS_A_PEBBLE = 4  # With more for each qubit, pebbling recomputes heavily.


CONSTRUCTIONS = (
    BY_TRUTH_TABLE,
    Construction("single cube", single_cube_plans),
    Construction(IN_PLACE, in_place_plans),
    Construction("digits", digit_plans),
    Construction("tree", tree_plans, pebbles=True),
    Construction("tree with kept terms", kept_terms_plans, pebbles=True),
    Construction("tree with unit controls", unit_control_plans, pebbles=True),
    Construction("kept ANDs", kept_and_plans),
    Construction("accumulator", accumulator_plans),
    Construction("commutator", commutator_plans, pebbles=True),
    Construction("difference", lambda asked, found: difference_plans(asked, found, _best_offer)),
    Construction(IN_PLACE, other_in_place_plans, spends_on_depth=True),
    Construction(SIDE_BY_SIDE, side_by_side_plans, spends_on_depth=True),
    Construction("levels", levelled_plans, spends_on_depth=True),
    Construction("parallel tree", parallel_plans, spends_on_depth=True, pebbles=True),
    Construction(
        "",
        lambda asked, found: other_budget_plans(asked, found, lowest_priced),
        spends_on_depth=True,
        pebbles=True,
    ),
)


def cheapest(request: Request) -> Plan | None:
    """The best plan for the objective, if any fits."""
    plan = lowest_priced(request)
    if plan is None or not (request.objective.counts_layers and plan.counts.gates):
        return plan
    if not (request.problem.value or request.atoms):
        return plan
    first = request.with_layers(plan)

    def others() -> Iterator[Plan]:
        found = [first, first]
        for row in _constructions(request):
            if row.spends_on_depth:
                for other in map(request.with_layers, _named_plans(row, request, found)):
                    if other.layers is not None and other.layers < (found[1].layers or inf):
                        found[1] = other
                    yield other

    return shallowest(first, others(), request.with_layers)


def lowest_priced(request: Request) -> Plan | None:
    """The plan with the lowest price, and then with the fewest ancillas, if any fits."""
    found = list(_offers(request))
    fills_the_budget = any(plan.clean == request.clean > 0 for plan in found)
    if fills_the_budget and request.metric.gate_set.has_spares:
        # This leaves the gate set a qubit.
        found += _offers(replace(request.below(found), clean=request.clean - 1))
    metric, ranked = request.metric, dict[tuple[int, ...], Plan]()
    for plan in found:
        for variant in request.variants(plan):
            if metric.first(variant.counts) <= request.ceiling:
                ranked.setdefault(request.rank(variant), variant)
    in_order = [ranked[rank] for rank in sorted(ranked)]
    if not in_order or request.runner_up:
        return in_order[: request.runner_up + 1][-1] if in_order else None
    return unless_by_a_hair(
        in_order, lambda plan: (metric.first(plan.counts), metric.second(plan.counts))
    )


def first_that_fits(request: Request, start: int) -> int | None:
    """The place of the first construction with a plan, among those from ``start`` on."""
    for place, row in enumerate(_constructions(request)[start:], start):
        plans = () if row.spends_on_depth else _named_plans(row, request, ())
        if any(next(request.variants(plan), None) for plan in plans):
            return place
    return None


def _best_offer(request: Request) -> Plan | None:
    return min(_offers(request), key=request.rank, default=None)


def _constructions(request: Request) -> Sequence[Construction]:
    if not request.problem.value:
        return CONSTRUCTIONS
    is_in_place = request.action.kind == "in_place"
    return (in_place_constructions if is_in_place else value_constructions)(_best_offer)


def _does_nothing(request: Request) -> bool:
    problem, action = request.problem, request.action
    if problem.value:  # A tiny angle still counts, since the value may be huge.
        return not action.amount or (action.kind == "phase" and action.angle == 0)
    return (
        action.is_identity
        or any(atom.never_holds for atom in request.atoms)
        or not (problem.num_inputs or problem.evaluate_bitstring(""))
    )


def _offers(request: Request) -> Iterator[Plan]:
    if _does_nothing(request):
        yield replace(request.plan([], 0), construction="identity")
        return
    found: list[Plan] = []
    for row in _constructions(request):
        if not row.spends_on_depth:
            plans = []
            for plan in _named_plans(row, request, found):
                plans.append(plan)
                yield plan
            request = request.below(plans)
            if not row.always_fits:
                found += plans


def _named_plans(row: Construction, request: Request, found: Sequence[Plan]) -> Iterator[Plan]:
    """A row with no name passes on the plans of other rows."""
    name, record = row.name or "other budgets", request.search.record
    if row.pebbles and _outdoes_pebbling(request, found):
        record(name, "skipped")
        return
    record(name, "tried")
    for index, plan in enumerate(row.plans(request, found)):
        if not index:
            record(name, "fitted")
        yield replace(plan, construction=row.name or plan.construction)


def _outdoes_pebbling(request: Request, found: Sequence[Plan]) -> bool:
    """Whether large logic has a plan that pebbling would take long not to beat.

    The other placers compute each AND only a few times. Pebbling computes it at least twice, as it
    undoes nothing by measurement, and with few qubits many times.
    """
    pebbled = {row.name for row in CONSTRUCTIONS if row.pebbles}
    rivals = [plan.counts for plan in found if plan.construction not in pebbled]
    if not rivals:
        return False
    if any(map(is_plain, {atom.output.netlist for atom in request.atoms if atom.output})):
        return True
    ands = ands_of_logic(request)
    if ands <= _PEBBLED_ANDS:
        return False
    is_tight = ands > _ANDS_A_PEBBLE * request.clean
    runs = 2 * ands / max(request.clean, 1) if is_tight else 4 * request.measures
    return any(c.toffoli + (c.t + c.rotations) / 4 <= runs * ands for c in rivals)
