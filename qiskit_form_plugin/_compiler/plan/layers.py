"""Rank whole plans by their depth, each with its gates in their best order."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from itertools import chain

from ..._effort import SCHEDULED_GATES
from ..._progress import progress
from .block import Block, Conjugation, Label
from .plan import Plan
from .schedule import depth_of, rescheduled


def shallowest(first: Plan, others: Iterable[Plan]) -> Plan:
    """The plan with the fewest layers, and then the fewest ancillas."""
    if not 0 < first.counts.gates <= SCHEDULED_GATES:
        return first
    best = first
    with progress("Searching for the least depth") as report:
        for plan in chain([first], others):
            if plan.counts.gates <= SCHEDULED_GATES:
                plan = _scheduled(plan)
                if best.layers is None or (plan.layers, plan.clean) < (best.layers, best.clean):
                    best = plan
                    report(f"{best.layers:,} so far")
    return best


def _scheduled(plan: Plan) -> Plan:
    """What is computed and later undone is reordered once, so that it stays a mirror image."""
    gate_set, whole = plan.gate_set, plan.block.unwrapped()
    if not isinstance(whole, Conjugation):
        gates = rescheduled(gate_set.flatten(whole))
        return replace(plan, block=Block(gates, plan.counts.evaluations), layers=depth_of(gates))
    forward = rescheduled(gate_set.flatten(whole.compute))
    layers = depth_of([*forward, *gate_set.flatten(Block(whole.use)), *reversed(forward)])
    runs = gate_set.counts(whole.compute).evaluations
    compute = Block(forward, runs, label=Label("all the flags"))
    return replace(plan, block=Conjugation(compute, whole.use), layers=layers)
