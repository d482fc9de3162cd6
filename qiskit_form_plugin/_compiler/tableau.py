"""Live values as XORs of qubits.

Each value is a *row*: the qubits whose XOR it is. Every qubit in use holds one of the values, so an
XOR gate costs nothing until such a value dies. A *pivot* then puts another on its qubit. With a and
b on the qubits 0 and 1, the value a + b is the row {0, 1}. If a dies, one CX makes that row {0}.

A value is *alone* if no XOR of the others gives it. Then it has a qubit that no other row reads.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import partial

from .._logic.encodings import CONSTANT, Addend, Signal
from .._logic.graph import Graph
from .plan.block import CX, Step, X
from .plan.plan import OutOfQubits

_PIVOT_CHOICES = 4
# In qubits that enter or leave a row. It is paid out bit by bit, so dense logic fails early.
_LEAST_WORK, _WORK_A_GATE, _INSTALMENT = 3_000_000, 200, 1_000


class TooDense(OutOfQubits):
    """The rows have filled up, so that following them would take far longer than the gates do."""


class Tableau:
    """It starts with the graph's inputs on their own qubits, and appends its gates to ``steps``.

    Attributes:
        rows: The qubits of each value.
        columns: The values whose rows read each qubit.
        reads_left: How many gates will still read each value. Each gains from a shorter row.
        fixed: Qubits that keep their values, as long as those live.
    """

    def __init__(self, graph: Graph, steps: list[Step] | None = None) -> None:
        self.rows: dict[int, set[int]] = {0: set()}
        self.columns: dict[int, set[int]] = defaultdict(set)
        self.reads_left, self.fixed = defaultdict(int, graph.reads), set[int]()
        self._steps, self._is_negated = steps, {0: 0}
        self._holders: dict[int, int] = {}
        self._work_left = _LEAST_WORK
        self._instalments = _WORK_A_GATE * len(graph.gates) // _INSTALMENT
        for value in range(1, graph.num_inputs + 1):
            if value in graph.reads:
                self.put(value, value - 1)

    def put(self, value: int, qubit: int, is_negated: int = 0) -> None:
        self.rows[value], self._is_negated[value] = {qubit}, is_negated
        self.columns[qubit].add(value)
        self._holders[qubit] = value

    def add_xor(self, value: int, signals: Iterable[Signal]) -> None:
        rows, signs, columns = self.rows, self._is_negated, self.columns
        row: set[int] = set()
        is_negated = 0
        for signal in signals:
            row ^= rows[signal >> 1]
            is_negated ^= signs[signal >> 1] ^ signal & 1
        rows[value], signs[value] = row, is_negated
        self._instalments -= 1
        self._work_left += _INSTALMENT * (self._instalments >= 0) - len(row)
        if self._work_left < 0:
            raise TooDense
        for qubit in row:
            columns[qubit].add(value)

    def parity(self, signal: Signal) -> list[Addend]:
        qubits = sorted(self.rows[signal >> 1])
        return [CONSTANT, *qubits] if self._is_negated[signal >> 1] ^ signal & 1 else qubits

    def factors(self, first: Signal, second: Signal) -> tuple[list[Addend], list[Addend]]:
        """The shortest two of a, b and a + b + 1. Any two of those have the product ab."""
        one, other = self.rows[first >> 1], self.rows[second >> 1]
        if len(one) > len(other):
            one, other, first, second = other, one, second, first
        shorter, longer = self.parity(first), self.parity(second)
        if len(one ^ other) >= len(other):
            return shorter, longer
        third = sorted({CONSTANT} ^ set(shorter) ^ set(longer))
        return (shorter, third) if len(one) <= len(one ^ other) else (third, shorter)

    def without_and(self, first: Signal, second: Signal) -> list[Signal] | None:
        """Signals whose XOR is the product, if the operands are constant, equal or opposite."""
        rows = self.rows[first >> 1], self.rows[second >> 1]
        if rows[0] and rows[1] and rows[0] != rows[1]:
            return None
        one, other = self.parity(first), self.parity(second)
        if one in ([CONSTANT], other):
            return [second]
        return [first] if other == [CONSTANT] else []

    def is_alone(self, value: int) -> bool:
        row = self.rows[value]
        return len(row) == 1 and len(self.columns[min(row)]) == 1

    def remove(self, value: int) -> set[int]:
        """Forget a value. Return the qubits that may now have just one reader."""
        rows, columns = self.rows, self.columns
        row = rows.pop(value)
        del self._is_negated[value]
        for qubit in row:
            columns[qubit].discard(value)
        if len(row) != 1 or self._holders[qubit] != value or not columns[qubit]:
            return row
        if len(columns[qubit]) == 1:
            (heir,) = columns[qubit]
        else:
            heirs = [(len(rows[other]), other) for other in columns[qubit]]
            length, heir = min(heirs)
            if length > 1 and self._steps is not None:
                choices = (other for _, other in sorted(heirs)[:_PIVOT_CHOICES])
                heir = max(choices, key=lambda other: self._gain(other, qubit))
        touched = set(rows[heir])
        self.pivot(heir, qubit)
        return touched

    def shorten(self, value: int) -> None:
        """Put a value on a qubit, if that saves more CX gates than it takes."""
        row = self.rows[value]
        if len(row) > 1 and (choices := row - self.fixed):
            rare = sorted([(len(self.columns[qubit]), qubit) for qubit in choices])
            gain, qubit = max([(self._gain(value, at), at) for _, at in rare[:_PIVOT_CHOICES]])
            if gain > 0:
                self.pivot(value, qubit)

    def align(self, signals: Sequence[Signal]) -> dict[Signal, int]:
        """Put each on a qubit of its own, unless it is an XOR of the others."""
        qubits, taken = dict[Signal, int](), set[int]()
        for signal in sorted(signals, key=lambda signal: len(self.rows[signal >> 1])):
            if choices := sorted(self.rows[signal >> 1] - taken):
                qubits[signal] = qubit = max(choices, key=partial(self._gain, signal >> 1))
                taken.add(qubit)
                self.pivot(signal >> 1, qubit)
        for signal, qubit in qubits.items():
            if self._is_negated[signal >> 1] ^ signal & 1:
                self._negate(qubit)
        return qubits

    def aligned(self, signals: Sequence[Signal]) -> list[int]:
        """As :meth:`align`, for signals that must all get one."""
        qubits = self.align(signals)
        if len(qubits) < len(signals):
            raise OutOfQubits
        return [qubits[signal] for signal in signals]

    def pivot(self, value: int, qubit: int) -> None:
        """Add the rest of the value's row onto one of its qubits."""
        rows, columns = self.rows, self.columns
        rest, readers = rows[value] - {qubit}, columns[qubit]
        self._work_left -= len(rest) * len(readers)
        if self._steps is not None:
            self._steps += [(CX, (other, qubit)) for other in sorted(rest)]
        for other in rest:
            columns[other] ^= readers
        for reader in readers:
            rows[reader] ^= rest
        self._holders[qubit] = value

    def snapshot(self) -> Mapping[int, tuple[frozenset[int], int]]:
        return {
            value: (frozenset(row), self._is_negated[value]) for value, row in self.rows.items()
        }

    def restore(self, snapshot: Mapping[int, tuple[frozenset[int], int]]) -> None:
        self.rows.clear()
        self.columns.clear()
        for value, (row, is_negated) in snapshot.items():
            self.rows[value], self._is_negated[value] = set(row), is_negated
            for qubit in row:
                self.columns[qubit].add(value)
                if len(row) == 1:
                    self._holders[qubit] = value

    def _negate(self, qubit: int) -> None:
        if self._steps is not None:
            self._steps.append((X, (qubit,)))
        for reader in self.columns[qubit]:
            self._is_negated[reader] ^= 1

    def _gain(self, value: int, qubit: int) -> int:
        rows, reads_left = self.rows, self.reads_left
        row = rows[value]
        others = len(row) - 1
        gain = -others
        for reader in self.columns[qubit]:
            if reads := reads_left[reader]:
                gain += reads * (2 * len(rows[reader] & row) - 2 - others)
        return gain
