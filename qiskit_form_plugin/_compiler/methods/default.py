"""The default method: the cheapest of the constructions that fit the budget."""

from __future__ import annotations

from dataclasses import replace

from ..._errors import BudgetError
from ..._problem.plurals import counted
from ..plan.mirror import safe_to_repeat
from ..plan.plan import Plan
from ..predicates.leaves import Leaves
from ..request import Request
from ..values.mirrored import rough_needs
from .constructions import cheapest, first_that_fits
from .least_budget import least_budget
from .networks import least_in_place

_TRIED_GATES = 20_000  # Over all the smaller budgets that a refusal tries.


def plan_default(request: Request) -> Plan:
    plan = cheapest(request)
    if plan is None:
        raise _too_few(request)
    request.search.record(plan.construction, "won")
    depth = None if request.objective.layers_are_t else plan.layers
    return safe_to_repeat(plan, request.first_ancilla, depth)


def _too_few(request: Request) -> BudgetError:
    if request.problem.value:
        guess, size = rough_needs(request)
    else:
        guess, size = _guess(request), request.netlist_size
    start = 0

    def works(clean: int) -> bool:
        """Once a budget works, only smaller ones follow. What failed on it would fail again."""
        nonlocal start
        place = first_that_fits(replace(request, clean=clean), start)
        start = start if place is None else place
        return place is not None

    budget = least_budget(works, request.clean, guess, trials=_TRIED_GATES // max(size, 1))
    return BudgetError(
        f"{_reason(request)}, so {request.clean} clean and {request.dirty} dirty ancillas are too "
        f"few. A budget of {budget} clean ancillas works.",
        budget,
    )


def _reason(request: Request) -> str:
    if request.problem.value or any(atom.output for atom in request.atoms):
        return "The logic needs workspace"
    if workspace := max((atom.workspace for atom in request.atoms), default=0):
        return f"A constraint needs {counted(workspace, 'clean qubit')} of workspace"
    if request.clean + request.dirty:
        return "An angle, or a constraint with phases of its own, needs a clean qubit"
    return "An oracle needs a spare qubit"


def _guess(request: Request) -> int:
    """About the least budget. Large logic is pebbled only if its floor is below the others'."""
    styles = ("counter", "adders") if request.problem.has_sums else ("adders",)
    guess = least_in_place(request, request.netlist_size + Leaves.of(request).tree_qubits())
    for sums in styles:
        leaves = Leaves.of(replace(request, sums=sums))
        tree, compiler = leaves.tree_qubits(), leaves.compiler
        if compiler is None:
            guess = min(guess, tree)
        elif tree + compiler.workspace_floor < guess:
            guess = min(guess, tree + compiler.least_workspace())
    return guess
