"""Try orders of the gates, lengths of a round, and boxes, until the logic fits a budget."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property

from ..._effort import BOX_ROUND, ROUND_LENGTHS, TINY_ANDS
from .boxes import with_boxes
from .order import gate_orders
from .placing import OutOfQubits, Placement, Placer
from .rounds import round_ends, state_sizes
from .wiring import Wiring


class InPlace:
    """What is learnt about a wiring is kept for the next budget."""

    def __init__(self, wiring: Wiring) -> None:
        self.wiring = wiring
        self._sizes: dict[int, list[int]] = {}
        self._placed: dict[tuple[int, int], Placement | None] = {}
        self._too_few: dict[tuple[int, int], int] = {}

    def placements(self, first: int, budget: int) -> list[Placement]:
        """Tiny logic is placed on each smaller budget too, where chance may make it cheaper."""
        wiring = self.wiring
        budget = min(budget, len(wiring.products) + len(wiring.outputs))
        is_tiny = len(wiring.products) <= TINY_ANDS
        found = []
        for own in range(budget, -1 if is_tiny else budget - 1, -1):
            if (first, own) not in self._placed:
                if not is_tiny:
                    self._placed.clear()
                self._placed[first, own] = self._placement(first, own, len(wiring.outputs) - 1)
            if placement := self._placed[first, own]:
                found.append(placement)
        return found

    def _placement(self, first: int, budget: int, spare: int) -> Placement | None:
        """The first that fits. They differ little in cost, since each keeps all the ANDs it can."""
        found = next(self._fitting(first, budget, spare), None)
        if found is None and not self.wiring.next_in_box and self._boxed:
            return self._boxed._placement(first, budget, spare)
        return found

    def least_budget(self, enough: int) -> int:
        """About the fewest ancillas that fit, if that is fewer than ``enough``."""
        too_few = -1
        while enough - too_few > 1:
            trial = (enough + too_few) // 2
            if found := self._placement(self.wiring.num_inputs, trial, sys.maxsize):
                enough = found.used
            else:
                too_few = trial
        return enough

    def _fitting(self, first: int, budget: int, spare: int) -> Iterator[Placement]:
        wiring = self.wiring
        for index, order in enumerate(self._orders):
            if max(sizes := self._state_sizes(index)) > wiring.num_inputs + budget:
                continue
            for length in ROUND_LENGTHS:
                if self._too_few.get((index, length), -1) < budget:
                    placer = Placer(wiring, first, budget, round_ends(sizes, length))
                    with suppress(OutOfQubits):
                        yield placer.placement(order, spare)
                    self._too_few[index, length] = budget
                if length >= len(sizes):
                    break

    @cached_property
    def _orders(self) -> list[list[int]]:
        return gate_orders(self.wiring)

    def _state_sizes(self, index: int) -> list[int]:
        if index not in self._sizes:
            self._sizes[index] = state_sizes(self.wiring, self._orders[index])
        return self._sizes[index]

    @cached_property
    def _boxed(self) -> InPlace | None:
        wiring, order = self.wiring, self._orders[0]
        ends = round_ends(self._state_sizes(0), BOX_ROUND)
        placer = Placer(wiring, wiring.num_inputs, len(wiring.products), ends)
        boxed = with_boxes(wiring, order, placer.placement(order, sys.maxsize).stuck)
        return None if boxed is None else InPlace(boxed)
