"""Live values as XORs of qubits.

Each value is a *row*: the qubits whose XOR it is. Every qubit in use holds one of the values, so an
XOR gate costs nothing until such a value dies. A *pivot* then puts another on its qubit. With a and
b on the qubits 0 and 1, the value a + b is the row {0, 1}. If a dies, one CX makes that row {0}.

A qubit that only one row reads holds a value that no XOR of the others gives.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

from ..._effort import PIVOT_CHOICES
from ..._logic.encodings import CONSTANT, Addend, Signal
from ..plan.block import CX, Step


class Tableau:
    """The rows of the live values. Each pivot appends its CX gates to ``steps``.

    Attributes:
        rows: The qubits of each node's value.
        is_negated: Whether that value is their XOR plus 1.
        columns: The nodes whose rows read each qubit.
        reads_left: How many gates will still read each value. Each gains from a shorter row.
    """

    def __init__(self, steps: list[Step], reads_left: dict[int, int]) -> None:
        self.rows: dict[int, set[int]] = {}
        self.is_negated: dict[int, int] = {}
        self.columns: dict[int, set[int]] = defaultdict(set)
        self.reads_left, self._steps = reads_left, steps
        self._holder: dict[int, int] = {}

    def put(self, node: int, qubit: int) -> None:
        self.rows[node], self.is_negated[node] = {qubit}, 0
        self.columns[qubit].add(node)
        self._holder[qubit] = node

    def add_xor(self, node: int, signals: Iterable[Signal]) -> None:
        row: set[int] = set()
        is_negated = 0
        for signal in signals:
            row ^= self.rows[signal >> 1]
            is_negated ^= self.is_negated[signal >> 1] ^ signal & 1
        self.rows[node], self.is_negated[node] = row, is_negated
        for qubit in row:
            self.columns[qubit].add(node)

    def parity(self, signal: Signal) -> list[Addend]:
        qubits = sorted(self.rows[signal >> 1])
        return [CONSTANT, *qubits] if self.is_negated[signal >> 1] ^ signal & 1 else qubits

    def remove(self, node: int) -> set[int]:
        """Forget a value. Return the qubits that may now have just one reader."""
        row = self.rows.pop(node)
        del self.is_negated[node]
        for qubit in row:
            self.columns[qubit].discard(node)
        if len(row) != 1:
            return row
        (qubit,) = row
        if self._holder[qubit] != node or not self.columns[qubit]:
            return row
        heirs = sorted(self.columns[qubit], key=lambda other: (len(self.rows[other]), other))
        if len(heirs) > 1 and len(self.rows[heirs[0]]) > 1:
            heirs = [max(heirs[:PIVOT_CHOICES], key=lambda other: self._gain(other, qubit))]
        touched = set(self.rows[heirs[0]])
        self.pivot(heirs[0], qubit)
        return touched

    def shorten(self, node: int) -> None:
        """Put a value on a qubit, if that saves more CX gates than it takes."""
        row = self.rows[node]
        if len(row) > 1:
            rare = sorted(row, key=lambda qubit: (len(self.columns[qubit]), qubit))
            gain, qubit = max((self._gain(node, qubit), qubit) for qubit in rare[:PIVOT_CHOICES])
            if gain > 0:
                self.pivot(node, qubit)

    def pivot(self, node: int, qubit: int) -> None:
        """Add the rest of the node's row onto one of its qubits."""
        rest, readers = self.rows[node] - {qubit}, self.columns[qubit]
        for other in sorted(rest):
            self._steps.append((CX, (other, qubit)))
            self.columns[other] ^= readers
        for reader in readers:
            self.rows[reader] ^= rest
        self._holder[qubit] = node

    def _gain(self, node: int, qubit: int) -> int:
        rows, reads_left = self.rows, self.reads_left
        row = rows[node]
        others = len(row) - 1
        gain = -others
        for reader in self.columns[qubit]:
            shared = len(rows[reader] & row) - 1
            gain += reads_left[reader] * (2 * shared - others)
        return gain
