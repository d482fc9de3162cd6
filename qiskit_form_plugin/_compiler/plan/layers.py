"""Rank whole plans by their layers, each with its gates in their best order."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import chain
from typing import TypeVar

from ..._effort import SCHEDULED_GATES
from ..._progress import progress
from .block import Block, Conjugation, FlatStep, Label
from .gate_set import T_PER_ROTATION
from .plan import Plan
from .schedule import built_depths, depth_of, rescheduled

Item = TypeVar("Item")
Scheduler = Callable[[Plan], Plan]

_HAIR, _MANYFOLD = 20, 3  # One part in so many of the first count, and so many times the second.


def unless_by_a_hair(ranked: Sequence[Item], counts: Callable[[Item], tuple[int, int]]) -> Item:
    """The first, unless a later one is all but as good, and far better on the second count."""
    best = ranked[0]
    least, _ = counts(best)
    for item in ranked[1:]:
        first, second = counts(item)
        if first <= least + least // _HAIR and 0 < _MANYFOLD * second <= counts(best)[1]:
            best = item
    return best


def shallowest(first: Plan, others: Iterable[Plan], scheduled: Scheduler) -> Plan:
    """The plan with the fewest layers, and then the fewest ancillas."""
    if not first.counts.gates:
        return first
    contenders: list[Plan] = []
    with progress("Searching for the least depth") as report:
        for plan in chain([first], others):
            if plan.counts.gates <= SCHEDULED_GATES:
                contenders.append(scheduled(plan))
                contenders.sort(key=lambda own: (own.layers, own.clean))
                least = contenders[0].layers or 0
                contenders = [own for own in contenders if (own.layers or 0) <= least * 2]
                report(f"{least:,} so far")
    return unless_by_a_hair(contenders or [first], lambda own: (own.layers or 0, own.counts.gates))


def by_depth(plan: Plan) -> Plan:
    """What is computed and later undone is reordered once, so that it stays a mirror image.

    A circuit with measurements is no mirror image, and is counted as built.
    """
    gate_set, whole = plan.gate_set, plan.block.unwrapped()
    if not gate_set.is_unitary:
        gates = rescheduled(gate_set.flatten(whole), merges=False)
        return _with_gates(plan, gates, next(built_depths(gates))[0])
    if not isinstance(whole, Conjugation):
        gates = rescheduled(gate_set.flatten(whole))
        return _with_gates(plan, gates, depth_of(gates))
    forward = rescheduled(gate_set.flatten(whole.compute))
    layers = depth_of([*forward, *gate_set.flatten(Block(whole.use)), *reversed(forward)])
    runs = gate_set.counts(whole.compute).evaluations
    compute = Block(forward, runs, label=Label("all the flags"))
    return replace(plan, block=Conjugation(compute, whole.use), layers=layers)


def by_t_depth(plan: Plan) -> Plan:
    """The gates stay in order: one that moved up past a layer of T gates could delay it."""
    gates = plan.gate_set.flatten(plan.block)
    return replace(plan, layers=next(built_depths(gates, t_a_rotation=T_PER_ROTATION))[1])


def _with_gates(plan: Plan, gates: list[FlatStep], layers: int) -> Plan:
    return replace(plan, block=Block(gates, plan.counts.evaluations), layers=layers)
