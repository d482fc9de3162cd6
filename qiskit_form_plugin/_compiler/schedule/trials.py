"""Try orders of the gates and lengths of a round, until an eager rehearsal fits a budget.

A first rehearsal, on unlimited qubits, shows which products get stuck. A second drops those at
once, so that they do not hold up the others while they wait in vain.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import cached_property

from ..._logic.graph import XOR, Graph
from ..moves import COMBINE, COMPUTE, Move
from .eager import Rehearsal, Rules, rehearsal
from .order import usual_orders
from .rounds import States, round_ends, states_of

# In products. In tiny logic a few gates matter, and in large logic only the best orders are tried.
# Huge logic gets fewer lengths of a round too.
TINY, LARGE, HUGE = 32, 1_000, 10_000

_ROUND_LENGTHS = tuple(4 << doublings for doublings in range(11))  # In products.
_ROUND_A_QUBIT = 2  # The longest round that is tried, in products for each ancilla.
_ANY = sys.maxsize - 1

Orders = Sequence[Sequence[int]]


class Trials:
    """The rehearsals of one graph. What it remembers is complete, and changes no answer.

    Where a method ``overwrites``, each box that can overwrite its operands does.
    """

    def __init__(self, graph: Graph, orders_of: Callable[[Graph], Orders] = usual_orders) -> None:
        self.graph, self.size, self._orders_of = graph, len(graph.products), orders_of
        self._states: dict[int, States] = {}
        self._finished: dict[Hashable, Rehearsal] = {}
        self._given_up: dict[Hashable, int] = {}  # More than so many qubits got stuck.

    @cached_property
    def orders(self) -> Orders:
        orders = self._orders_of(self.graph)
        return orders[:2] if self.size > HUGE else orders

    @property
    def ways(self) -> tuple[bool, ...]:
        """The values of ``overwrites`` that differ."""
        return (True, False) if self.graph.boxes and self.states(0).overwritable else (False,)

    @property
    def floor(self) -> int:
        """No rehearsal takes fewer ancillas."""
        return max(self.states(0).sizes) - self.graph.num_inputs

    def states(self, index: int) -> States:
        if index not in self._states:
            self._states[index] = states_of(self.graph, self.orders[index])
        return self._states[index]

    def undoing_nothing(self, index: int = 0) -> Rehearsal:
        gates = self.graph.gates
        moves = [Move(COMBINE if gates[n].role is XOR else COMPUTE, n) for n in self.orders[index]]
        qubits = sum(len(self.graph.values(node)) for node in self.graph.products)
        return Rehearsal(tuple(moves), frozenset(self.graph.products), qubits, qubits)

    def fitting(self, budget: int, overwrites: bool, workspace: int = 0) -> Iterator[Rehearsal]:
        """Rehearsals whose values fit. Those that make room also leave a box its ``workspace``."""
        attempts = self._attempts(budget, overwrites, budget - workspace)
        return (found for found in attempts if found and found.qubits <= budget)

    def narrowest(self, most_stuck: int, overwrites: bool) -> Iterator[Rehearsal]:
        """For each order, the one that leaves the fewest qubits stuck, and drops nothing else."""
        for index in range(len(self.orders)):
            if runs := list(self._first_runs(index, overwrites, most_stuck)):
                first = min(runs, key=lambda run: run.stuck_qubits)
                yield from filter(None, [self._second_run(index, overwrites, first)])

    def in_rounds(
        self, length: int, index: int = 0, overwrites: bool = False, most_stuck: int = _ANY
    ) -> Rehearsal | None:
        """A first rehearsal, with rounds of up to so many products."""
        ends = round_ends(self.states(index).sizes, length)
        rules = self._rules(index, overwrites)._replace(round_ends=ends)
        return self._remembered((index, overwrites, length), index, rules, most_stuck)

    def _attempts(self, budget: int, overwrites: bool, room: int) -> Iterator[Rehearsal | None]:
        graph = self.graph
        for index, order in enumerate(self.orders):
            rules = self._rules(index, overwrites)._replace(budget=room)
            for first in self._first_runs(index, overwrites, budget):
                yield first if self.size > HUGE else None
                yield (second := self._second_run(index, overwrites, first))
                if second and second.qubits > room:
                    yield rehearsal(graph, order, rules._replace(lasting=first.stuck), budget)
        if self.floor <= budget:
            rules = self._rules(0, overwrites)._replace(budget=room, drops_newest=True)
            yield rehearsal(graph, self.orders[0], rules, budget)
        # Tiny logic may also fit by luck, if products are dropped only as the qubits run out.
        for index, order in enumerate(self.orders if self.size <= TINY else ()):
            sizes = self.states(index).sizes
            for length in _ROUND_LENGTHS if max(sizes) <= graph.num_inputs + budget else ():
                yield rehearsal(
                    graph, order, Rules(round_ends(sizes, length), budget=budget), budget
                )
                if length >= len(sizes):
                    break

    def _rules(self, index: int, overwrites: bool) -> Rules:
        return Rules(overwritten=self.states(index).overwritable if overwrites else ())

    def _first_runs(self, index: int, overwrites: bool, budget: int) -> Iterator[Rehearsal]:
        """One for each length of a round, until longer ones leave no fewer qubits stuck."""
        sizes, fewest = self.states(index).sizes, sys.maxsize
        misses, patience = 0, 3 if TINY < self.size <= HUGE else 0
        is_wider = self.size > LARGE and max(sizes) > max(self.states(0).sizes)
        if is_wider or max(sizes) > self.graph.num_inputs + budget:
            return
        for length in _ROUND_LENGTHS[2:-1:2] if self.size > HUGE else _ROUND_LENGTHS:
            found = self.in_rounds(length, index, overwrites, budget)
            if found and found.stuck_qubits <= fewest - bool(misses):
                yield found
            at_least = found.stuck_qubits if found else budget + 1
            misses += at_least >= fewest
            if misses > patience or length >= min(len(sizes), _ROUND_A_QUBIT * budget):
                return
            fewest = min(at_least, fewest) if found else fewest

    def _second_run(self, index: int, overwrites: bool, first: Rehearsal) -> Rehearsal | None:
        rules = self._rules(index, overwrites)._replace(lasting=first.stuck)
        return self._remembered((index, overwrites, first.stuck), index, rules, _ANY)

    def _remembered(
        self, key: Hashable, index: int, rules: Rules, most_stuck: int
    ) -> Rehearsal | None:
        found = self._finished.get(key)
        if found is None and self._given_up.get(key, -1) < most_stuck:
            if found := rehearsal(self.graph, self.orders[index], rules, most_stuck):
                self._finished[key] = found
            else:
                self._given_up[key] = most_stuck
        return found if found and found.stuck_qubits <= most_stuck else None
