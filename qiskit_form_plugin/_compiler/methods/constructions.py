"""The table of the default method's constructions, and the one rule that picks among them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from ..gate_sets.formula_words import TooLong
from ..plan.layers import shallowest
from ..plan.plan import Plan
from .accumulators import accumulator_plans
from .depth import other_budget_plans, parallel_plans
from .difference import difference_plans
from .joined import joined_plans
from .kept_ands import kept_and_plans
from .kept_terms import kept_terms_plans
from .request import Request
from .single_cube import single_cube_plans, unit_control_plans
from .truth_table import TRUTH_TABLE, truth_table_plans
from .uncompute_once import tree_plans


class Construction(NamedTuple):
    """``plans`` yields those that fit the request. A larger budget must yield no worse ones.

    It also gets the plans found so far, so that it can skip work which cannot beat them. One that
    ``spends_on_depth`` is asked only where layers count, and gets the plan of the lowest price.
    """

    name: str
    plans: Callable[[Request, Sequence[Plan]], Iterable[Plan]]
    spends_on_depth: bool = False


CONSTRUCTIONS = (
    Construction("single cube", single_cube_plans),
    Construction("tree", tree_plans),
    Construction("tree with kept terms", kept_terms_plans),
    Construction("tree with unit controls", unit_control_plans),
    Construction("commutator", joined_plans),
    Construction("kept ANDs", kept_and_plans),
    Construction("accumulator", accumulator_plans),
    Construction("difference", lambda asked, found: difference_plans(asked, found, _best_offer)),
    Construction(TRUTH_TABLE, truth_table_plans),
    Construction("", lambda asked, found: other_budget_plans(asked, found, lowest_priced), True),
    Construction("parallel tree", parallel_plans, spends_on_depth=True),
)


def cheapest(request: Request) -> Plan | None:
    """The best plan for the objective, if any fits."""
    plan = lowest_priced(request)
    if plan is None or not (request.objective.counts_layers and request.atoms):
        return plan
    rows = [row for row in CONSTRUCTIONS if row.spends_on_depth]
    return shallowest(plan, (own for row in rows for own in _named_plans(row, request, [plan])))


def lowest_priced(request: Request) -> Plan | None:
    """The plan with the lowest price, and then with the fewest ancillas, if any fits."""
    found = _offers(request)
    if request.metric.gate_set.has_spares and any(
        plan.clean == request.clean > 0 for plan in found
    ):
        found += _offers(replace(request, clean=request.clean - 1))  # Leaves it a qubit.
    plans = (variant for plan in found for variant in request.variants(plan))
    ranked: dict[tuple[int, ...], Plan] = {}
    for plan in plans:
        with suppress(TooLong):  # A formula may have had qubits to borrow only when it was priced.
            ranked.setdefault(request.rank(plan), plan)
    ranks = sorted(ranked)[: request.runner_up + 1]
    return ranked[ranks[-1]] if ranks else None


def _best_offer(request: Request) -> Plan | None:
    return min(_offers(request), key=request.rank, default=None)


def _offers(request: Request) -> list[Plan]:
    problem = request.problem
    if (
        request.action.is_identity
        or any(atom.never_holds for atom in request.atoms)
        or not (problem.num_inputs or problem.evaluate_bitstring(""))
    ):
        return [replace(request.plan([], 0), construction="identity")]
    found: list[Plan] = []
    for row in CONSTRUCTIONS:
        if not row.spends_on_depth:
            found += list(_named_plans(row, request, found))
    return found


def _named_plans(row: Construction, request: Request, found: Sequence[Plan]) -> Iterator[Plan]:
    """A row with no name passes on the plans of other rows."""
    for plan in row.plans(request, found):
        yield replace(plan, construction=row.name or plan.construction)
