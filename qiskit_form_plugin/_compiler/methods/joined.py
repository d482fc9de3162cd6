"""Oracles below the floor: test the constraints in chunks, and join those on one shared qubit."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from ..._logic.cubes import Cube
from ..gate_sets.objectives import BY_CX
from ..leaves.atom import Atom
from ..plan.block import CX, Block, H, Label, Step, conjugated, inverted
from ..plan.plan import Plan
from ..statements.statements import strict_x
from ..statements.words import SharedQubit
from ..trees.shape import ancilla_floor
from .leaves import Leaves
from .request import Request
from .uncompute_once import tree_plan

_FEW_ATOMS = 4
# Joining frees the tree's qubits for a netlist, but runs it more often. It must gain this much.
_LEAST_GAIN = 1.5
_SMALL_NETLIST, _LARGEST_NETLIST = 400, 1_000
_ALL_SIZES_UP_TO = 64  # With more atoms, the two largest chunks that fit beat all smaller ones.
_DIRECT_UP_TO = 3  # With more qubits than this for the trees, chunks of one then never win.


def joined_plans(request: Request, found: Sequence[Plan]) -> Iterator[Plan]:
    """Yield the plans worth comparing. There are none if the budget is too small."""
    atoms = request.atoms
    if not atoms or not _may_pay(request, found):
        return
    action = request.action
    # Only a netlist's chunks take long to compile, so only those are given up early.
    rivals = found if Leaves.of(request).compiler else ()
    to_beat = min((request.metric.first(plan.counts) for plan in rivals), default=math.inf)
    # With dirty qubits alone, a circuit's determinant would have to count the solutions.
    can_be_dirty = request.dirty > 0 and (action.is_reflection or action.kind == "shift")
    for is_clean in (True, False):
        if request.clean if is_clean else can_be_dirty:
            for units, used in _unit_sets(request, atoms, request.clean - is_clean, to_beat):
                for steps in _joined(request, units, is_clean):
                    yield _plan(request, steps, used, is_clean)


def _may_pay(request: Request, found: Sequence[Plan]) -> bool:
    atoms, compiler = request.atoms, Leaves.of(request).compiler
    if any(atom.output and len(atom.output.netlist.gates) > _LARGEST_NETLIST for atom in atoms):
        return not found and request.clean < ancilla_floor(len(atoms))
    if not found or (len(atoms) <= _FEW_ATOMS and all(map(_is_small, atoms))):
        return True
    best = min(request.metric.first(plan.counts) for plan in found)
    roomy = Leaves.of(request).outputs(max(request.clean - 2, 0)) if compiler else None
    return roomy is not None and (bool(roomy.formulas) or best > _LEAST_GAIN * 2 * roomy.cost)


def _is_small(atom: Atom) -> bool:
    return not atom.output or len(atom.output.netlist.gates) <= _SMALL_NETLIST


def _unit_sets(
    request: Request, atoms: Sequence[Atom], budget: int, to_beat: float
) -> Iterator[tuple[list[Block], int]]:
    """Strict toggles of the first ancilla, by chunks of the atoms, and the other ancillas used."""
    found, most = 0, math.inf if len(atoms) <= _ALL_SIZES_UP_TO else 2
    for size in range(min(budget, ancilla_floor(len(atoms))), 0, -1):
        count = math.ceil(len(atoms) / (1 << (size - 1)))
        if count == 1 and to_beat < math.inf:
            continue  # This would run the tree that was found, twice.
        ends = [len(atoms) * index // count for index in range(count + 1)]
        chunks = (atoms[start:end] for start, end in pairwise(ends))
        if result := _all_units(
            (_tree_unit(request, chunk, budget) for chunk in chunks), request, to_beat
        ):
            yield result
            if (found := found + 1) == most:
                break
    if budget <= _DIRECT_UP_TO or found < most or size <= _DIRECT_UP_TO:
        units = (
            _direct_unit(request, a, budget) or _tree_unit(request, [a], budget) for a in atoms
        )
        if result := _all_units(units, request, to_beat):
            yield result


def _all_units(
    plans: Iterator[Plan | None], request: Request, to_beat: float
) -> tuple[list[Block], int] | None:
    metric, blocks, used = request.metric, [], 0
    for plan in plans:
        # Every word runs each unit at least twice.
        if plan is None or (to_beat := to_beat - 2 * metric.count(plan.block)) < 0:
            return None
        blocks.append(plan.block)
        used = max(used, plan.clean)
    order = BY_CX if metric.gate_set is BY_CX.gate_set else metric
    return sorted(blocks, key=order.count), used


def _tree_unit(request: Request, atoms: Sequence[Atom], budget: int) -> Plan | None:
    shared = request.first_ancilla

    def act(condition: Cube, helper: int | None) -> list[Step]:
        return strict_x(condition, shared, None if helper is None else -helper - 1)

    if not budget:
        return None
    plan = tree_plan(request, Leaves.of(request, atoms), shared + 1, budget, act)
    return plan and replace(plan, block=Block(plan.block, label=Label("group", shared)))


def _direct_unit(request: Request, atom: Atom, budget: int) -> Plan | None:
    shared = request.first_ancilla
    leaf = atom.strict_leaf(request.metric, request.leaf_layer)
    if leaf is None or leaf.workspace > budget:
        return None
    unit = SharedQubit(shared).negated(Block([leaf.step(shared, shared + 1)]))
    return replace(
        request.plan([], leaf.workspace), block=Block(unit, label=Label("test", shared, atom.tests))
    )


def _joined(request: Request, units: list[Block], is_clean: bool) -> Iterator[list[Step]]:
    action, shared = request.action, request.first_ancilla
    words = SharedQubit(shared)
    if action.is_reflection:
        # A bit flip is a sign on the target's |-> state, so the target is one more condition.
        literals = (*action.controls, *(target + 1 for target in action.targets))
        extra = [Block(strict_x(literals, shared))] if literals else []
        yield conjugated([(H, (target,)) for target in action.targets], words.sign(extra + units))
        if not is_clean:
            return
    once = conjugated([(words.loose_all(units), None)], act := request.act((shared + 1,)))
    if is_clean:
        yield once
    else:
        # Adding d XOR F and taking d away adds F or -F. Complementing the register fixes the sign.
        complement: list[Step] = [(CX, (shared, target)) for target in action.targets]
        yield conjugated(complement, [*inverted(act), *once])


def _plan(request: Request, steps: list[Step], used: int, is_clean: bool) -> Plan:
    if is_clean:
        return request.plan(steps, used + 1)
    shared = request.first_ancilla
    dirty_last = (*range(shared), shared + used, *range(shared, shared + used))
    return request.plan([(Block(steps), dirty_last)], used, dirty=1)
