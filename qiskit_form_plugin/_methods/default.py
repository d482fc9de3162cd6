"""The default method: the cheapest of the constructions that fit the budget."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from .._errors import BudgetError
from .._leaves.atom import Atom
from .._leaves.kinds import atoms_of
from .._plan.mirror import safe_to_repeat
from .._plan.plan import Plan
from .._trees.shape import ancilla_floor
from .depth import shallowest_plan
from .joined import joined_plans
from .kept_terms import kept_terms_plan
from .leaves import Leaves
from .request import Request
from .single_cube import single_cube_plans, unit_control_plans
from .uncompute_once import tree_plan

_FEW_ATOMS = 4
_SMALL_NETLIST = 400


def plan_default(request: Request) -> Plan:
    problem = request.problem
    atoms = atoms_of(problem, request.wishes)
    if not problem.num_inputs:
        atoms = []
    if (
        request.action.is_identity
        or any(atom.never_holds for atom in atoms)
        or not (problem.num_inputs or problem.evaluate_bitstring(""))
    ):
        return request.plan([], 0)
    leaves = Leaves.of(request, None if atoms else [])
    plan = _cheapest(request, atoms, leaves)
    if plan is None:
        raise _too_few(request, atoms, leaves)
    if request.objective == "depth" and atoms:
        return shallowest_plan(
            request, leaves, lambda clean: _cheapest(replace(request, clean=clean), atoms, leaves)
        )
    return safe_to_repeat(plan, request.first_ancilla)


def _cheapest(request: Request, atoms: Sequence[Atom], leaves: Leaves) -> Plan | None:
    first, metric = request.first_ancilla, request.metric
    plans = list(single_cube_plans(request, atoms))
    tree = tree_plan(leaves, first, request.clean, request.act, metric)
    plans += [tree] if tree else []
    spare = request.clean - tree.clean if tree and request.objective != "depth" else 0
    if spare and (roomy := kept_terms_plan(request, atoms, spare)):
        plans.append(roomy)
    plans += unit_control_plans(request, atoms)
    if atoms and _joining_may_pay(request, atoms, tree):
        # From the floor up, no constraint runs more than twice.
        most = tree.counts.evaluations if tree and not leaves.compiler else float("inf")
        plans += [p for p in joined_plans(request, atoms) if p.counts.evaluations <= most]
    return min(
        plans, key=lambda plan: (metric.price(plan.block), plan.dirty, plan.clean), default=None
    )


def _joining_may_pay(request: Request, atoms: Sequence[Atom], tree: Plan | None) -> bool:
    if any(a.output and len(a.output.netlist.gates) > _SMALL_NETLIST for a in atoms):
        return tree is None and request.clean < ancilla_floor(len(atoms))
    return tree is None or len(atoms) <= _FEW_ATOMS


def _too_few(request: Request, atoms: Sequence[Atom], leaves: Leaves) -> BudgetError:
    """Find a budget that works, by trying it."""
    if leaves.compiler:
        reason = "The logic needs workspace"
        budget = max(leaves.least_budget(), request.clean + 1)
    else:
        workspace = max((atom.workspace for atom in atoms), default=0)
        reason = f"A constraint needs {workspace} clean qubit(s) of workspace"
        if not workspace:
            reason = "An angle, or a constraint with phases of its own, needs a clean qubit"
        if not request.clean + request.dirty + workspace:
            reason = "An oracle needs a spare qubit"
        budget = request.clean + 1
    while not _cheapest(replace(request, clean=budget), atoms, leaves):
        budget += 1 + budget // 50
    return BudgetError(
        f"{reason}, so {request.clean} clean and {request.dirty} dirty ancillas are too few. "
        f"A budget of {budget} clean ancillas works.",
        budget,
    )
