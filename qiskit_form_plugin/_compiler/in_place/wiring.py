"""The logic that is placed: a netlist's gates, and what is known about undoing them."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from enum import Enum
from functools import cached_property
from typing import NamedTuple

from ..._effort import CARRY_ANDS
from ..._logic.encodings import Signal
from ..._logic.netlist import Netlist


class Role(Enum):
    XOR = "the XOR of any number of signals"
    AND = "the AND of two, which is undone from the same two"
    LASTING_AND = "an AND that only claims can undo"
    CLAIM = "no gate, but the fact that the AND of two signals equals a third"


class Gate(NamedTuple):
    role: Role
    operands: tuple[Signal, ...]


@dataclass
class Wiring:
    """Nodes are numbered as in a netlist. The constraints hold where all ``outputs`` are 1.

    Attributes:
        gates: By node, with each after those that it reads.
        next_in_box: For an AND or a claim of an S-box, the one that must follow it.
    """

    num_inputs: int
    gates: dict[int, Gate]
    outputs: Sequence[Signal]
    next_in_box: dict[int, int] = field(default_factory=dict)

    @classmethod
    def of(cls, netlist: Netlist, signals: Sequence[Signal]) -> Wiring:
        gates = {}
        for node in netlist.cone(signals):
            is_xor, left, right = netlist.gate(node)
            gates[node] = Gate(Role.XOR if is_xor else Role.AND, (left, right))
        return cls(netlist.num_inputs, gates, signals)

    @cached_property
    def products(self) -> list[int]:
        """The nodes that are no XOR."""
        return [node for node, gate in self.gates.items() if gate.role is not Role.XOR]

    @cached_property
    def reads(self) -> Counter[int]:
        """How often each node is read. The outputs and the constant have one read that stays."""
        counts = Counter(signal >> 1 for gate in self.gates.values() for signal in gate.operands)
        counts.update([0, *(signal >> 1 for signal in self.outputs)])
        return counts

    @cached_property
    def readers(self) -> dict[int, list[int]]:
        found: dict[int, list[int]] = defaultdict(list)
        for node, gate in self.gates.items():
            for signal in gate.operands:
                found[signal >> 1].append(node)
        return found

    @cached_property
    def needs(self) -> dict[int, list[int]]:
        """The gates that must come before each gate."""
        found = {
            node: [signal >> 1 for signal in gate.operands if signal >> 1 in self.gates]
            for node, gate in self.gates.items()
        }
        for earlier, later in self.next_in_box.items():
            found[later].append(earlier)
        return found

    def times(self, order: Iterable[int]) -> dict[int, int]:
        """How many ANDs have run when each gate has."""
        found, time = {}, 0
        for node in order:
            found[node] = time = time + (self.gates[node].role is not Role.XOR)
        return found

    def depth_first(
        self, wanted: Iterable[int], follower: dict[int, int] | None = None
    ) -> Iterator[int]:
        """The wanted gates, each after what it needs, and as soon as can be before its follower."""
        needs = self.needs
        done: set[int] = set()
        for root in wanted:
            stack = [root]
            while stack:
                node = stack[-1]
                if node in done:
                    stack.pop()
                elif missing := [other for other in needs[node] if other not in done]:
                    stack += reversed(missing)
                else:
                    done.add(stack.pop())
                    yield node
                    if follower and node in follower:
                        is_due = node in self.next_in_box or self._is_near(follower[node], done)
                        if is_due:
                            stack.append(follower[node])

    def _is_near(self, node: int, done: set[int]) -> bool:
        """Whether it waits for only a few ANDs."""
        waiting, seen, ands = [node], {node}, 0
        for own in waiting:
            ands += self.gates[own].role is not Role.XOR
            if ands > CARRY_ANDS:
                return False
            new = [other for other in self.needs[own] if other not in done and other not in seen]
            seen.update(new)
            waiting += new
        return True
