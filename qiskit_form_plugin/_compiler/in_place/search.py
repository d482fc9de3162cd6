"""Try orders of the gates, lengths of a round, and boxes, until the logic fits a budget.

A rehearsal on unlimited qubits shows which ANDs get stuck. The real run drops those at once, so
that they do not hold up the others while they wait in vain.
"""

from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from ..._effort import (
    ANDS_IN_EVERY_ORDER,
    BOX_ROUND,
    ROUND_A_QUBIT,
    ROUND_LENGTHS,
    TINY_ANDS,
    TINY_PLACEMENTS,
)
from ..plan.plan import OutOfQubits
from .boxes import with_boxes
from .order import gate_orders
from .placing import Placement, Placer
from .rounds import round_ends, state_sizes
from .wiring import Wiring

_RUNS_AN_ORDER, _TINY_LENGTHS = 2, 5


@dataclass
class _Rehearsal:
    """``stuck`` is unknown while it has always been given up. ``too_few`` ancillas have failed."""

    stuck: frozenset[int] | None = None
    too_few: int = -1
    need: int | None = None


class InPlace:
    """What is learnt about a wiring is kept for the next budget."""

    def __init__(self, wiring: Wiring) -> None:
        self.wiring = wiring
        self._sizes: dict[int, list[int]] = {}
        self._placed: dict[tuple[int, int], list[Placement]] = {}
        self._rehearsals: dict[tuple[int, int], _Rehearsal] = {}

    def placements(self, first: int, budget: int) -> list[Placement]:
        """The first that fits, since each keeps all the ANDs it can and they differ little in cost.

        For tiny logic a few gates matter. It gets several, and those of each smaller budget too.
        """
        wiring = self.wiring
        budget = min(budget, len(wiring.products) + len(wiring.outputs))
        is_tiny = len(wiring.products) <= TINY_ANDS
        most = TINY_PLACEMENTS if is_tiny else 1
        found = []
        for own in range(budget, -1 if is_tiny else budget - 1, -1):
            if (first, own) not in self._placed:
                if not is_tiny:
                    self._placed.clear()
                self._placed[first, own] = self._first_few(most, first, own)
            found += self._placed[first, own]
        return found

    def _first_few(self, most: int, first: int, budget: int) -> list[Placement]:
        found = list(islice(self._fitting(first, budget), most))
        if not found and not self.wiring.next_in_box and self._boxed:
            return self._boxed._first_few(most, first, budget)
        return found

    def least_budget(self, enough: int) -> int:
        """About the fewest ancillas that fit, if that is fewer than ``enough``."""
        wiring = self.wiring
        trial = max(max(self._state_sizes(0)) - wiring.num_inputs, 4)
        while True:
            trial = trial * 3 // 2
            needs = [logic._need(min(trial, enough)) for logic in (self, self._boxed) if logic]
            enough = min(enough, *needs)
            if enough <= trial:
                return enough

    def _need(self, most_stuck: int) -> int:
        """The fewest ancillas on which no AND has to be dropped to make room."""
        wiring, least = self.wiring, sys.maxsize
        for index, order in enumerate(self._orders):
            found = [own for own in self._rehearsed(index, most_stuck) if own.stuck is not None]
            for own in sorted(found, key=lambda own: len(own.stuck or ()))[:_RUNS_AN_ORDER]:
                if own.need is None:
                    placer = Placer(wiring, wiring.num_inputs, sys.maxsize, lasting=own.stuck or ())
                    own.need = placer.placement(order, 2 * sys.maxsize).used
                least = min(least, own.need)
        return least

    def _fitting(self, first: int, budget: int) -> Iterator[Placement]:
        wiring = self.wiring
        spare = len(wiring.outputs) - 1  # To merge the outputs.
        if len(wiring.products) + spare <= budget:
            yield Placer(wiring, first, budget).placement(self._orders[0], spare)
        for index, order in enumerate(self._orders):
            for rehearsal in self._rehearsed(index, budget):
                if rehearsal.stuck is not None and rehearsal.too_few < budget:
                    with suppress(OutOfQubits):
                        placer = Placer(wiring, first, budget, lasting=rehearsal.stuck)
                        yield placer.placement(order, spare)
                    rehearsal.too_few = budget
        if max(self._state_sizes(0)) <= wiring.num_inputs + budget:
            with suppress(OutOfQubits):
                yield Placer(wiring, first, budget, drops_newest=True).placement(
                    self._orders[0], spare
                )
        # Tiny logic may also fit by luck, if ANDs are dropped only as the qubits run out.
        if len(wiring.products) > TINY_ANDS:
            return
        for index, order in enumerate(self._orders):
            for length in ROUND_LENGTHS[:_TINY_LENGTHS]:
                ends = round_ends(self._state_sizes(index), length)
                with suppress(OutOfQubits):
                    yield Placer(wiring, first, budget, ends).placement(order, spare)

    def _rehearsed(self, index: int, budget: int) -> Iterator[_Rehearsal]:
        """One for each length of a round, until a longer one leaves more ANDs stuck."""
        wiring, sizes = self.wiring, self._state_sizes(index)
        is_wider = len(wiring.products) > ANDS_IN_EVERY_ORDER and max(sizes) > max(self._sizes[0])
        if is_wider or max(sizes) > wiring.num_inputs + budget:
            return
        fewest = sys.maxsize
        for length in ROUND_LENGTHS:
            own = self._rehearsals.setdefault((index, length), _Rehearsal())
            if own.stuck is None and own.too_few < budget:
                try:
                    own.stuck = frozenset(self._stuck(index, length, most=budget))
                except OutOfQubits:
                    own.too_few = budget
            yield own
            at_least = budget + 1 if own.stuck is None else len(own.stuck)
            if at_least >= fewest or length >= min(len(sizes), ROUND_A_QUBIT * budget):
                return
            fewest = fewest if own.stuck is None else at_least

    def _stuck(self, index: int, length: int, most: int = sys.maxsize) -> list[int]:
        wiring, ends = self.wiring, round_ends(self._state_sizes(index), length)
        placer = Placer(wiring, wiring.num_inputs, len(wiring.products), ends, most_stuck=most)
        return placer.placement(self._orders[index], sys.maxsize).stuck

    @cached_property
    def _orders(self) -> list[list[int]]:
        return gate_orders(self.wiring)

    def _state_sizes(self, index: int) -> list[int]:
        if index not in self._sizes:
            self._sizes[index] = state_sizes(self.wiring, self._orders[index])
        return self._sizes[index]

    @cached_property
    def _boxed(self) -> InPlace | None:
        boxed = with_boxes(self.wiring, self._orders[0], self._stuck(0, BOX_ROUND))
        return None if boxed is None else InPlace(boxed)
