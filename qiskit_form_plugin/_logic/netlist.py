"""Netlists: graphs of XOR and AND gates, in which any wire may be negated.

A *signal* is ``2 * node``, or ``2 * node + 1`` for its negation, as in AIGER. Node 0 is the
constant 0, nodes 1 to ``num_inputs`` are the inputs, and the gates follow in topological order.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from .encodings import Literal, Plane, Signal, TruthTable

FALSE, TRUE = 0, 1


@dataclass(frozen=True, eq=False, repr=False)
class Netlist:
    """``gates`` holds ``(is_xor, left, right)`` for each node after the inputs."""

    num_inputs: int
    gates: tuple[tuple[bool, Signal, Signal], ...]

    def values(self, inputs: Sequence[Plane], count: int) -> list[Plane]:
        """The bit plane of every node, from those of ``count`` inputs."""
        ones = (1 << count) - 1
        planes = [0, *inputs[: self.num_inputs]]
        for is_xor, left, right in self.gates:
            first = planes[left >> 1] ^ ones if left & 1 else planes[left >> 1]
            second = planes[right >> 1] ^ ones if right & 1 else planes[right >> 1]
            planes.append(first ^ second if is_xor else first & second)
        return planes

    def cone(self, signals: Iterable[Signal]) -> list[int]:
        """The gate nodes that the signals depend on, in topological order."""
        first_gate = self.num_inputs + 1
        seen: set[int] = set()
        stack = [signal >> 1 for signal in signals]
        while stack:
            node = stack.pop()
            if node >= first_gate and node not in seen:
                seen.add(node)
                _, left, right = self.gates[node - first_gate]
                stack += (left >> 1, right >> 1)
        return sorted(seen)

    def gate(self, node: int) -> tuple[bool, Signal, Signal]:
        return self.gates[node - self.num_inputs - 1]

    @cached_property
    def states_its_xors(self) -> bool:
        """Whether it has so many that it is unlikely to spell others out in ANDs."""
        return 3 * sum(is_xor for is_xor, _, _ in self.gates) > len(self.gates)

    @cached_property
    def _digest(self) -> int:
        return hash((self.num_inputs, self.gates))

    def __hash__(self) -> int:
        return self._digest

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Netlist) or self._digest != other._digest:
            return False
        if self.gates is other.gates or self.gates == other.gates:
            # Every output compares the same pair of graphs, so make the next time free.
            object.__setattr__(other, "gates", self.gates)
            return self.num_inputs == other.num_inputs
        return False

    def __repr__(self) -> str:
        return f"<Netlist of {self.num_inputs} inputs and {len(self.gates)} gates>"


class NetlistBuilder:
    """Builds a :class:`Netlist`, sharing equal gates and folding constants.

    Attributes:
        saves_qubits: Asks for logic whose values are short-lived, even if it has more ANDs.
        signs_rows: Asks for products with half the ANDs, and many more XORs.
        known: What its callers have built already, under keys of their own.
    """

    def __init__(
        self, num_inputs: int, saves_qubits: bool = False, signs_rows: bool = False
    ) -> None:
        self.num_inputs, self.saves_qubits, self.signs_rows = num_inputs, saves_qubits, signs_rows
        self.known: dict[Hashable, Any] = {}
        self._signals: dict[tuple[bool, Signal, Signal], int] = {}
        self._copies: dict[Netlist, list[int]] = {}

    @staticmethod
    def input(variable: int) -> Signal:
        return 2 * variable + 2

    @staticmethod
    def literal(literal: Literal) -> Signal:
        """The signal of a DIMACS literal."""
        return 2 * abs(literal) + (literal < 0)

    def both(self, left: Signal, right: Signal) -> Signal:
        if left > right:
            left, right = right, left
        if left == FALSE or left ^ right == 1:
            return FALSE
        return right if left in (TRUE, right) else self._gate(False, left, right)

    def xor(self, left: Signal, right: Signal) -> Signal:
        negated = (left ^ right) & 1
        left, right = (left & ~1, right & ~1) if left < right else (right & ~1, left & ~1)
        if left in (FALSE, right):
            return left ^ right ^ negated
        return self._gate(True, left, right) ^ negated

    def all_of(self, signals: Iterable[Signal]) -> Signal:
        return self._balanced(False, list(signals) or [TRUE])

    def any_of(self, signals: Iterable[Signal]) -> Signal:
        return self.all_of(signal ^ 1 for signal in signals) ^ 1

    def parity(self, signals: Iterable[Signal]) -> Signal:
        return self._balanced(True, list(signals) or [FALSE])

    def select(self, switch: Signal, high: Signal, low: Signal) -> Signal:
        """``high`` where the switch is 1, and ``low`` elsewhere, with one AND at most."""
        if high in (FALSE, TRUE):
            return self.both(switch ^ 1, low ^ high) ^ high
        if low in (FALSE, TRUE):
            return self.both(switch, high ^ low) ^ low
        return self.xor(low, self.both(switch, self.xor(high, low)))

    def lookup(self, table: TruthTable, signals: Sequence[Signal]) -> Signal:
        """Bit r of the table, where the signals, first lowest, spell r."""
        rows = 1 << len(signals)
        if table in (0, (1 << rows) - 1):
            return TRUE if table else FALSE
        high, low = divmod(table, 1 << rows // 2)
        *rest, last = signals
        if high == low:
            return self.lookup(low, rest)
        return self.select(last, self.lookup(high, rest), self.lookup(low, rest))

    def as_a_box(self, entries: tuple[int, ...], index: Sequence[Signal]) -> list[Signal] | None:
        """The bits of a table's entry, from a builder that keeps such a table whole."""
        return None

    def include(self, netlist: Netlist, wires: Sequence[int]) -> list[Signal]:
        """Copy a graph whose input v is ``wires[v]``. Return the signal of each of its nodes."""
        return self.substitute(netlist, map(self.input, wires[: netlist.num_inputs]))

    def substitute(self, netlist: Netlist, inputs: Iterable[Signal]) -> list[Signal]:
        """As :meth:`include`, with any signals for its inputs."""
        new = [FALSE, *inputs]
        for is_xor, left, right in netlist.gates:
            operation = self.xor if is_xor else self.both
            new.append(operation(new[left >> 1] ^ left & 1, new[right >> 1] ^ right & 1))
        return new

    def copy_of(self, netlist: Netlist, signal: Signal) -> Signal:
        """A signal of another graph on the same inputs. That graph is copied once."""
        if netlist not in self._copies:
            self._copies[netlist] = self.include(netlist, range(netlist.num_inputs))
        return self._copies[netlist][signal >> 1] ^ signal & 1

    def build(self) -> Netlist:
        return Netlist(self.num_inputs, tuple(self._signals))

    def _gate(self, is_xor: bool, left: Signal, right: Signal) -> Signal:
        fresh = 2 * (self.num_inputs + 1 + len(self._signals))
        return self._signals.setdefault((is_xor, left, right), fresh)

    def _balanced(self, is_xor: bool, signals: list[Signal]) -> Signal:
        operation = self.xor if is_xor else self.both
        while len(signals) > 1:
            pairs = list(map(operation, signals[::2], signals[1::2]))
            signals = pairs + signals[2 * len(pairs) :]
        return signals[0]
