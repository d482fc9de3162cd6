"""Undo each product as soon as nothing needs it alone.

A *product* is an AND or a box. It takes clean qubits and is then *pending*: its operands and its
values stay alive. Once its values are alone, it is undone, and its qubits are free. For
``y ^= a & b``, that is when the old y has died. In an adder it is the top carry first, and each
frees the one below, which is Gidney's adder (arXiv:1709.06648).

A product that is still pending well after its round is *stuck*. It is dropped, and its qubits are
part of the state from then on. That lets go of its operands, so the products that only led to it
can be undone in turn. With long rounds, this is the zig-zag of Grassl et al. (arXiv:1512.04965).
"""

from __future__ import annotations

import sys
from collections import OrderedDict, defaultdict
from collections.abc import Container, Iterable, Sequence
from itertools import islice
from typing import NamedTuple

from ..._logic.graph import AND, XOR, Gate, Graph
from ..moves import COMBINE, COMPUTE, OVERWRITE, UNCOMPUTE, Move
from ..plan.plan import OutOfQubits
from ..tableau import Tableau, TooDense

_LONG_ROW = 12  # A value on more qubits is pivoted, so that the rows stay quick to follow.
_RECENT = 100  # The pending products among which a finished one is looked for.


class Rules(NamedTuple):
    """When a rehearsal gives up on a pending product.

    Attributes:
        round_ends: As in ``rounds.py``.
        lasting: The products that are known to get stuck, and so are never pending.
        overwritten: The boxes that are to overwrite their operands, whatever else gets stuck by it.
        budget: The ancillas, beyond which products are dropped to make room.
        drops_newest: To make room, it drops the newest product and not the oldest. That suits logic
            which nests, like the walk through a table, where the oldest ANDs last longest.
    """

    round_ends: Sequence[int] = ()
    lasting: Container[int] = ()
    overwritten: Container[int] = ()
    budget: int = sys.maxsize
    drops_newest: bool = False


class Rehearsal(NamedTuple):
    """``qubits`` is the most that its values take at once, without the workspace of its boxes."""

    moves: tuple[Move, ...]
    stuck: frozenset[int]
    stuck_qubits: int
    qubits: int


def rehearsal(
    graph: Graph, order: Sequence[int], rules: Rules, most_stuck: int
) -> Rehearsal | None:
    """``None`` if it does not fit, or as soon as more than ``most_stuck`` qubits are stuck.

    If its XORs are too dense to follow, it counts as too wide for any budget.
    """
    try:
        return _Eager(graph, rules, most_stuck).rehearsed(order)
    except TooDense:
        return Rehearsal((), frozenset(), sys.maxsize, sys.maxsize)
    except OutOfQubits:
        return None


class _Eager:
    def __init__(self, graph: Graph, rules: Rules, most_stuck: int) -> None:
        self._graph, self._rules, self._most_stuck = graph, rules, most_stuck
        self._tableau = Tableau(graph)
        self._moves: list[Move] = []
        # What keeps each value alive: the gates that will read it, pending ones, and the outputs.
        self._holds = defaultdict(int, graph.reads)
        self._pending = OrderedDict[int, int]()  # With the end of each one's round.
        self._pending_values: dict[int, int] = {}  # With the gate that made each.
        self._stuck: list[int] = []
        self._products_made = self._stuck_qubits = self._qubits = self._most_qubits = 0
        self._next_qubit = graph.num_inputs

    def rehearsed(self, order: Sequence[int]) -> Rehearsal:
        gates, tableau = self._graph.gates, self._tableau
        for node in order:
            gate = gates[node]
            if gate.role is XOR:
                tableau.add_xor(node, gate.operands)
                self._moves.append(Move(COMBINE, node))
            else:
                self._product(node, gate)
                self._products_made += 1
            self._release([signal >> 1 for signal in gate.operands])
            if len(tableau.rows.get(node, ())) > _LONG_ROW:
                tableau.shorten(node)
        for node in self._pending:
            self._count_as_stuck(node)
        stuck = frozenset(self._stuck)
        return Rehearsal(tuple(self._moves), stuck, self._stuck_qubits, self._most_qubits)

    def _product(self, node: int, gate: Gate) -> None:
        rules, tableau, values = self._rules, self._tableau, self._graph.values(node)
        while self._pending and self._is_overdue():
            self._drop(self._oldest())
        if gate.role is AND and (linear := tableau.without_and(*gate.operands)) is not None:
            tableau.add_xor(node, linear)
            self._moves.append(Move(COMBINE, node))
            return
        overwrites = node in rules.overwritten and self._are_set_free(gate)
        if not overwrites:
            self._make_room(len(values))
        self._moves.append(Move(OVERWRITE if overwrites else COMPUTE, node))
        if not overwrites and node not in rules.lasting:
            ends = rules.round_ends
            self._pending[node] = ends[self._products_made] if ends else sys.maxsize
            self._pending_values.update(dict.fromkeys(values, node))
            for value in self._held_by(node):
                self._holds[value] += 1
        for value in values:
            if self._holds[value]:
                tableau.put(value, self._next_qubit)
                self._next_qubit += 1

    def _held_by(self, node: int) -> list[int]:
        gate = self._graph.gates[node]
        return [*(signal >> 1 for signal in gate.operands), *(gate.results or (node,))]

    def _are_alone(self, values: Iterable[int]) -> bool:
        return all(self._holds[value] == 1 and self._tableau.is_alone(value) for value in values)

    def _are_set_free(self, gate: Gate) -> bool:
        """Drop the products that keep a box's operands from being alone."""
        tableau, operands = self._tableau, [signal >> 1 for signal in gate.operands]
        while not self._are_alone(operands):
            qubits = set[int]().union(*map(tableau.rows.__getitem__, operands))
            near = set[int]().union(*map(tableau.columns.__getitem__, qubits))
            blocking = (node for node in self._pending if not near.isdisjoint(self._held_by(node)))
            if (node := max(blocking, default=None)) is None:
                return False
            self._drop(node)
        return True

    def _make_room(self, qubits: int) -> None:
        while self._qubits + qubits > self._rules.budget:
            if not self._pending:
                raise OutOfQubits
            self._drop(self._newest_finished() if self._rules.drops_newest else self._oldest())
        self._qubits += qubits
        self._most_qubits = max(self._most_qubits, self._qubits)

    def _is_overdue(self) -> bool:
        """Whether the round after that of the oldest pending product is over too."""
        end = next(iter(self._pending.values()))
        return end < self._products_made and self._rules.round_ends[end] <= self._products_made

    def _oldest(self) -> int:
        """The last product of the oldest round, or its first if that round is still running."""
        oldest = iter(self._pending.items())
        node, end = next(oldest)
        if end <= self._products_made:
            for other, other_end in oldest:
                if other_end != end:
                    break
                node = other
        return node

    def _newest_finished(self) -> int:
        """The last product that nothing else holds, or the very last if all are held."""
        recent = islice(reversed(self._pending), _RECENT)
        finished = (node for node in recent if self._holds[node] == 1)
        return next(finished, next(reversed(self._pending)))

    def _count_as_stuck(self, node: int) -> None:
        self._stuck.append(node)
        self._stuck_qubits += len(self._graph.values(node))
        if self._stuck_qubits > self._most_stuck:
            raise OutOfQubits

    def _drop(self, node: int) -> None:
        self._count_as_stuck(node)
        self._release(self._no_longer_pending(node))

    def _no_longer_pending(self, node: int) -> list[int]:
        del self._pending[node]
        for value in self._graph.values(node):
            del self._pending_values[value]
        return self._held_by(node)

    def _release(self, values: Sequence[int]) -> None:
        """Let go of these values once each, and undo every product that this sets free."""
        tableau, holds, pending_values = self._tableau, self._holds, self._pending_values
        suspects: set[int] = set()
        while values or suspects:
            for value in values:
                holds[value] -= 1
                if not holds[value]:
                    suspects |= tableau.remove(value)
                elif holds[value] == 1 and value in pending_values:
                    suspects |= tableau.rows[value]
            values = ()
            while suspects and not values:
                readers = tableau.columns[suspects.pop()]
                if len(readers) == 1 and (node := pending_values.get(min(readers))):
                    made = self._graph.values(node)
                    if self._are_alone(made):
                        self._moves.append(Move(UNCOMPUTE, node))
                        self._qubits -= len(made)
                        values = self._no_longer_pending(node)[::-1]
