"""The schedules of a graph that fit a budget."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import islice

from ..boxes.circuits import Prices, circuits_of
from ..boxes.shallow import STYLES, layers_of, shallow_circuits_of
from ..moves import Schedule
from ..plan.gate_set import GateSet
from .choices import Choices
from .eager import Rehearsal
from .side_by_side import SideBySide
from .spending import spend
from .trials import HUGE, TINY, Trials

_TINY_SCHEDULES = 2  # On each budget.
_WORSE = 1.2


def cheap_schedules(trials: Trials, prices: Prices, budget: int, spare: int) -> Iterator[Schedule]:
    """Rehearsals differ little in cost once they fit, so the first will do.

    For tiny logic a few gates matter. It gets several, and those of each smaller budget too.
    ``spare`` qubits are best left free at the end.
    """
    if trials.size > TINY or trials.graph.boxes:
        distinct: list[Schedule] = []
        for schedule in _first_few(1, trials, prices, budget, spare):
            if all((s.moves, s.circuits) != (schedule.moves, schedule.circuits) for s in distinct):
                distinct.append(schedule)
                # Boxes on workspace of their own run side by side, for the same gates.
                yield replace(schedule, spreads_out=bool(schedule.circuits))
        return
    seen, misses = [], 0
    for index in range(len(trials.orders) if trials.size <= budget else 0):
        schedule = _choices(trials, trials.undoing_nothing(index), prices).schedule()
        seen.append(schedule.moves)
        yield schedule
    for smaller in range(min(budget, trials.size + spare), -1, -1):
        schedules = list(_first_few(_TINY_SCHEDULES, trials, prices, smaller, spare))
        if (misses := misses + (not schedules)) == 2:
            return
        for schedule in schedules:
            if schedule.moves not in seen:
                seen.append(schedule.moves)
                yield schedule


def shallow_schedule(trials: Trials, gate_set: GateSet, budget: int, spare: int) -> Schedule | None:
    """For a graph with boxes, the one with about the fewest layers."""
    rehearsals = [trials.undoing_nothing()]
    for overwrites in trials.ways:
        rehearsals += islice(trials.fitting(budget, overwrites), 1)
    ways: list[SideBySide] = []
    layers = partial(layers_of, gate_set)
    for style in STYLES:
        circuits = partial(shallow_circuits_of, gate_set, style)
        choices = (Choices(trials.graph, r, circuits) for r in rehearsals if r.qubits <= budget)
        best = min(
            (SideBySide(way, budget, spare, layers) for way in choices), key=_layers, default=None
        )
        # Each style is narrower than the last, and takes long to make.
        if best is None or (ways and best.layers > _WORSE * ways[-1].layers):
            break
        ways.append(best)
    best = min(ways, key=_layers, default=None)
    return best.schedule() if best and best.layers < math.inf else None


def narrowest_width(trials: Trials, prices: Prices, enough: int) -> int:
    """About the fewest ancillas that a schedule takes, if that is below ``enough``."""
    trial = max(trials.floor, 4)
    while trial < enough:
        # Huge logic has so few lengths of a round that it is quicker to finish them all.
        trial = enough if trials.size > HUGE else min(2 * trial, enough)
        for overwrites in trials.ways:
            for rehearsal in trials.narrowest(trial, overwrites):
                enough = min(enough, _choices(trials, rehearsal, prices).qubits)
    return enough


def _layers(way: SideBySide) -> float:
    return way.layers


def _choices(trials: Trials, rehearsal: Rehearsal, prices: Prices) -> Choices:
    return Choices(trials.graph, rehearsal, partial(circuits_of, prices))


def _first_few(
    count: int, trials: Trials, prices: Prices, budget: int, spare: int
) -> Iterator[Schedule]:
    def spent(choices: Choices) -> Schedule:
        spend(choices, prices, budget, spare)
        return choices.schedule()

    if trials.size + spare <= budget:
        roomy = _choices(trials, trials.undoing_nothing(), prices)
        if roomy.qubits + spare <= budget:
            yield spent(roomy)
            # A box in place may be as cheap, and narrower.
            count -= not trials.graph.boxes
    for overwrites in trials.ways if count else ():
        closed = (circuits_of(prices, box).closed for box in trials.graph.boxes)
        workspace = max((circuit.clean - circuit.held for circuit in closed), default=0)
        fitting = trials.fitting(budget, overwrites, workspace)
        choices = (_choices(trials, found, prices) for found in fitting)
        yield from map(spent, islice((way for way in choices if way.qubits <= budget), count))
