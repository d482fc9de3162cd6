"""Put logic on qubits, and undo each AND as soon as nothing needs it alone.

An AND takes a clean qubit and is then *pending*: its two operands and its value stay in the
tableau. Once no XOR of the other rows gives that value, the AND is undone, and its qubit is free.
For ``y ^= a & b``, that is when the old y has died. In an adder it is the top carry first, and each
frees the one below, which is Gidney's adder (arXiv:1709.06648). An AND that is still pending well
after its round is *dropped*: its rows go, and its qubit is part of the state from then on.
"""

from __future__ import annotations

import sys
from collections import deque
from collections.abc import Container, Sequence
from dataclasses import dataclass
from functools import cached_property

from ..._logic.cubes import Cube
from ..._logic.encodings import CONSTANT, Addend, Signal
from ..plan.block import CX, Block, Step, X
from ..plan.plan import OutOfQubits
from ..plan.schedule import in_layers
from ..statements.statements import and_of, product_onto, store
from .tableau import Tableau
from .wiring import Role, Wiring


@dataclass
class Placement:
    """Logic on qubits: the first half of an oracle.

    Attributes:
        condition: The cube that holds after the steps just for solutions, if any input can be one.
        free: Qubits that are clean after them.
        used: How many ancillas they take.
        stuck: The ANDs that could not be undone.
    """

    steps: list[Step]
    condition: Cube | None
    free: list[int]
    used: int
    stuck: list[int]

    @cached_property
    def block(self) -> Block:
        return Block(in_layers(self.steps))


class Placer:
    """Uses ancillas from ``first`` on.

    Args:
        round_ends: As in ``rounds.py``. Without them, an AND is dropped only to make room.
        lasting: The values that are known to get stuck, and so are never pending.
        most_stuck: It gives up when more than these are.
        drops_newest: To make room, it drops the newest AND and not the oldest. That suits logic
            which nests, like the walk through a table, where the oldest ANDs last longest.
    """

    def __init__(
        self,
        wiring: Wiring,
        first: int,
        budget: int,
        round_ends: Sequence[int] = (),
        lasting: Container[int] = (),
        most_stuck: int = sys.maxsize,
        drops_newest: bool = False,
    ) -> None:
        self._wiring, self._round_ends = wiring, round_ends
        self._lasting, self._most_stuck, self._drops_newest = lasting, most_stuck, drops_newest
        self._first, self._top, self._end = first, first, first + budget
        self._steps: list[Step] = []
        self._free: deque[int] = deque()
        self._dropped: list[int] = []
        # What keeps each value alive: the gates that will read it, pending ANDs, and the outputs.
        self._holds = wiring.reads.copy()
        self._reads_left = wiring.reads.copy()
        self._tableau = Tableau(self._steps, self._reads_left)
        self._tableau.add_xor(0, ())
        for node in range(1, wiring.num_inputs + 1):
            if self._holds[node]:
                self._tableau.put(node, node - 1)
        # By the node of its value: the end of its round, its operands, and its value. Oldest first.
        self._pending: dict[int, tuple[int, Signal, Signal, Signal]] = {}
        self._ands_made = 0
        self._last_store: tuple[int, int] | None = None  # Its node, and its place in the steps.

    def placement(self, order: Sequence[int], spare: int) -> Placement:
        """It stops undoing once the remaining ANDs, and ``spare`` more, fit the budget."""
        gates = self._wiring.gates
        ands_left = sum(gates[node].role is not Role.CLAIM for node in self._wiring.products)
        has_room = False
        for node in order:
            role, operands = gates[node]
            if role is Role.XOR:
                self._tableau.add_xor(node, operands)
            else:
                room = len(self._free) + self._end - self._top
                has_room = has_room or ands_left + spare <= room
                ands_left -= role is not Role.CLAIM
                self._product(node, role, operands, has_room)
            for signal in operands:
                self._reads_left[signal >> 1] -= 1
            self._release(operands)
            if role is Role.XOR and node in self._tableau.rows:
                self._tableau.shorten(node)
        condition = self._condition()
        used, stuck = self._top - self._first, [*self._dropped, *self._pending]
        return Placement(self._steps, condition, list(self._free), used, stuck)

    def _product(self, node: int, role: Role, operands: Sequence[Signal], has_room: bool) -> None:
        while self._pending and (has_room or self._is_overdue()):
            self._drop(self._oldest(is_stuck=not has_room), is_stuck=not has_room)
        first, second = operands[:2]
        if (linear := self._without_and(first, second)) is not None:
            if role is not Role.CLAIM:
                self._tableau.add_xor(node, linear)
                self._ands_made += 1
            return
        if role is not Role.CLAIM:
            qubit = self._clean_qubit()
            self._ands_made += 1
            self._last_store = (node, len(self._steps)) if role is Role.AND else None
            self._steps.append(self._store(first, second, qubit))
            self._tableau.put(node, qubit)
        value = operands[2] if role is Role.CLAIM else 2 * node
        is_kept = role is Role.LASTING_AND or has_room or value >> 1 in self._lasting
        if not is_kept and value >> 1 not in self._pending:
            end = self._round_ends[self._ands_made - 1] if self._round_ends else sys.maxsize
            self._pending[value >> 1] = end, first, second, value
            self._holds.update(signal >> 1 for signal in (first, second, value))

    def _without_and(self, first: Signal, second: Signal) -> list[Signal] | None:
        """Signals whose XOR is the product, if the operands are constant, equal or opposite."""
        one, other = self._tableau.parity(first), self._tableau.parity(second)
        if not one or not other or set(one) ^ set(other) == {CONSTANT}:
            return []
        if one in ([CONSTANT], other):
            return [second]
        return [first] if other == [CONSTANT] else None

    def _store(self, first: Signal, second: Signal, qubit: int) -> Step:
        return store([(*self._factors(first, second), [qubit])], {qubit: []})

    def _factors(self, first: Signal, second: Signal) -> tuple[list[Addend], list[Addend]]:
        """The shortest two of a, b and a + b + 1. Any two of those have the product ab."""
        one, other = set(self._tableau.parity(first)), set(self._tableau.parity(second))
        three = sorted(
            [one, other, one ^ other ^ {CONSTANT}], key=lambda own: len(own - {CONSTANT})
        )
        return sorted(three[0]), sorted(three[1])

    def _clean_qubit(self) -> int:
        while not self._free and self._top == self._end:
            if not self._pending:
                raise OutOfQubits
            if self._drops_newest:
                self._drop(self._newest_finished(), is_stuck=True)
            else:
                self._drop(self._oldest(is_stuck=True), is_stuck=True)
        if self._free:
            return self._free.popleft()  # The one that has waited longest delays the least.
        self._top += 1
        return self._top - 1

    def _is_overdue(self) -> bool:
        """Whether the round after that of the oldest pending AND is over too."""
        end = next(iter(self._pending.values()))[0]
        return end < self._ands_made and self._round_ends[end] <= self._ands_made

    def _oldest(self, is_stuck: bool) -> int:
        """The last AND of the oldest round, or its first if that round is still running."""
        oldest = iter(self._pending.items())
        node, (end, *_) = next(oldest)
        if is_stuck and end <= self._ands_made:
            for other, (own_end, *_) in oldest:
                if own_end != end:
                    break
                node = other
        return node

    def _newest_finished(self) -> int:
        """The last AND that nothing else holds, or the very last if all are held."""
        finished = (node for node in reversed(self._pending) if self._holds[node] == 1)
        return next(finished, next(reversed(self._pending)))

    def _drop(self, node: int, is_stuck: bool) -> None:
        if is_stuck:
            self._dropped.append(node)
            if len(self._dropped) > self._most_stuck:
                raise OutOfQubits
        self._release(self._pending.pop(node)[1:])

    def _release(self, signals: Sequence[Signal]) -> None:
        """Let go of these values once each, and undo every AND that this sets free."""
        tableau, holds = self._tableau, self._holds
        suspects: set[int] = set()
        while signals or suspects:
            for signal in signals:
                node = signal >> 1
                holds[node] -= 1
                if not holds[node]:
                    suspects |= tableau.remove(node)
                elif holds[node] == 1 and node in self._pending:
                    suspects |= tableau.rows[node]
            signals = ()
            while suspects and not signals:
                qubit = suspects.pop()
                if len(tableau.columns[qubit]) == 1:
                    (node,) = tableau.columns[qubit]
                    if holds[node] == 1 and node in self._pending:
                        signals = self._undo(node, qubit)

    def _undo(self, node: int, qubit: int) -> list[Signal]:
        """The qubit holds just this pending value. Return the signals that the AND held."""
        _, first, second, value = self._pending.pop(node)
        if self._last_store and self._last_store[0] == node:
            self._toggle_instead(first, second, self._last_store[1], qubit)
        else:
            if CONSTANT in self._tableau.parity(value):
                self._steps.append((X, (qubit,)))
            block, qubits = self._store(first, second, qubit)
            self._steps.append((block.inverse, qubits))
        self._last_store = None
        self._free.append(qubit)
        return [value, first, second]

    def _toggle_instead(self, first: Signal, second: Signal, start: int, end: int) -> None:
        """Only CX gates have followed the AND, so add it straight onto the qubits that it reached.

        The step ``start`` stored it, and those gates have left it alone on the qubit ``end``.
        """
        (_, stored_on), *moves = self._steps[start:]
        assert stored_on is not None
        del self._steps[start:]
        own = stored_on[0]
        reached, is_still_clean = {own}, True
        for _, pair in moves:
            assert pair is not None
            control, target = pair
            if control in reached:
                reached ^= {target}
            is_still_clean = is_still_clean and target != own
            if control != own or not is_still_clean:
                self._steps.append((CX, pair))
        reached.remove(end)
        if reached:
            target, *others = sorted(reached)
            factors = [[q for q in own if q != target] for own in self._factors(first, second)]
            fan: list[Step] = [(CX, (target, other)) for other in others]
            self._steps += [*fan, product_onto(factors[0], factors[1], target), *fan]

    def _condition(self) -> Cube | None:
        """Give each output a qubit of its own."""
        tableau = self._tableau
        wanted: dict[int, bool] = {}
        for signal in self._wiring.outputs:
            if own := tableau.rows[signal >> 1] - wanted.keys():
                qubit = min(own, key=lambda qubit: (len(tableau.columns[qubit]), qubit))
                tableau.pivot(signal >> 1, qubit)
                wanted[qubit] = CONSTANT not in tableau.parity(signal)
            elif not sum(wanted.get(qubit, True) for qubit in tableau.parity(signal)) % 2:
                return None  # The earlier outputs rule this one out.
        return tuple(qubit + 1 if bit else -qubit - 1 for qubit, bit in wanted.items())


def merged(condition: Cube, clean: Sequence[int]) -> tuple[list[Step], Cube]:
    """Shorten a cube by one literal for each clean qubit, in a balanced tree."""
    literals = deque(condition)
    steps: list[Step] = []
    for qubit in clean:
        steps.append(and_of(literals.popleft(), literals.popleft(), qubit))
        literals.append(qubit + 1)
    return steps, tuple(literals)
