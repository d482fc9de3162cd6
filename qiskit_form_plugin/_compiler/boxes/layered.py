"""A box in few layers: the ANDs of each level run side by side.

Before each level, a few layers of CX shorten its operands in place, and some get *copies* on clean
qubits. The rest are read as parities. Of the last ANDs, one for each result is that result's
*home*. The others borrow *helpers*, are added to the homes, and are undone. More copies and more
helpers make it shallower, so the same logic gives circuits of several widths. The choices are
random, and the best of a few tries is kept.
"""

from __future__ import annotations

import random
from collections.abc import Sequence
from typing import NamedTuple

from ..._logic.encodings import CONSTANT, Addend, TruthTable
from ..._logic.gf2 import Span, set_bits
from ..._logic.linear_maps import Circuit, circuits_for
from ..._logic.products import Factors
from ..._logic.truth_tables import full_table, variable_table
from ..moves import BoxCircuit
from ..plan.block import CX, Block, Step, inverted
from ..statements.statements import parity_onto, stored_and

_MOST_SHORTENING_LAYERS = 4


class Layers(NamedTuple):
    """A box's logic as truth tables. In each AND, the operand that is ready first comes first."""

    num_inputs: int
    inner: list[list[Factors]]
    last: list[Factors]
    results: list[TruthTable]


def layered(logic: Layers, copies: float, helpers: int, seed: int) -> tuple[BoxCircuit, BoxCircuit]:
    """Closed, and open. ``copies`` is the share of the long operands that get one."""
    bench, levels = _Bench(logic.num_inputs, random.Random(seed)), [*logic.inner, logic.last]
    for at, level in enumerate(levels):
        bench.prepare(level, [pair for later in levels[at:] for pair in later], copies)
        for pair in level if level is not logic.last else ():
            bench.steps.append(bench.product(pair, bench.take(pair[0] & pair[1])))
    inner, inner_qubits = list(bench.steps), len(bench.held)
    homes, results = bench.last_ands(logic, helpers)
    count, clean = logic.num_inputs, len(bench.held) - logic.num_inputs
    ending = [(CX, (homes[c], homes[t])) for c, t in results.gates]
    literals = tuple(homes[home] + 1 for home in results.homes)
    closed = BoxCircuit(Block([*bench.steps, *inverted(inner), *ending]), clean, literals)
    # An open one leaves its inputs as it found them too, so its first CX gates stay in the way.
    junk = tuple(range(count, inner_qubits))
    restoring = inverted(bench.on_inputs)
    return closed, BoxCircuit(Block([*bench.steps, *restoring, *ending]), clean, literals, junk)


class _Bench:
    """Qubits that are known by the tables that they hold."""

    def __init__(self, num_inputs: int, rng: random.Random) -> None:
        self.held = [variable_table(variable, num_inputs) for variable in range(num_inputs)]
        self.steps: list[Step] = []
        self.on_inputs: list[Step] = []  # The steps that changed an input's qubit.
        self._count, self._ones, self._rng = num_inputs, full_table(num_inputs), rng
        self._span, self._spares = Span(), list[int]()
        self._masks: dict[TruthTable, int] = {}
        self._survey()

    def take(self, table: TruthTable) -> int:
        self.held.append(table)
        if table:
            self._masks = {}
            self._note(table, len(self.held))
        return len(self.held) - 1

    def product(self, pair: Factors, target: int) -> Step:
        return stored_and(self._parity(pair[0]), self._parity(pair[1]), target)

    def prepare(self, level: list[Factors], to_come: list[Factors], copies: float) -> None:
        def at_hand(pairs: list[Factors]) -> list[TruthTable]:
            tables = dict.fromkeys(table for pair in pairs for table in pair)
            return [table for table in tables if not self._span.remainder(table)[0]]

        for _ in range(self._rng.randint(1, _MOST_SHORTENING_LAYERS)):
            self._shorten([self._mask(table) >> 1 for table in at_hand(to_come)])
        long = [table for table in at_hand(level) if self._length(table) > 1]
        self._rng.shuffle(long)
        for _ in range(round(copies * len(long))):
            long.sort(key=self._length, reverse=True)
            addends = self._parity(table := long.pop())
            qubit = self.take(table ^ self._ones if CONSTANT in addends else table)
            self.steps += parity_onto([at for at in addends if at != CONSTANT], qubit)

    def last_ands(self, logic: Layers, helpers: int) -> tuple[list[int], Circuit]:
        """The homes, and the map that turns what they hold into the results."""
        first = len(self.held) + 1
        span = Span([self._ones, *self.held, *(a & b for a, b in logic.last)])
        # For each term, the results that read it. The homes' columns are a basis for those.
        rows = [span.remainder(table)[1] for table in logic.results]
        places = range(first + len(logic.last))
        columns = [sum((row >> at & 1) << index for index, row in enumerate(rows)) for at in places]
        chosen = min((self._basis(columns, first) for _ in range(8)), key=lambda way: way[0])
        _, basis, basis_columns, onto = chosen
        pairs = dict(enumerate(logic.last, first))
        factors = {at: (self._parity(a), self._parity(b)) for at, (a, b) in pairs.items()}
        homes = [self.take(0) for _ in basis]
        self.steps += [
            stored_and(*factors[at], home)
            for at, home in zip(basis, homes, strict=True)
            if at in pairs
        ]
        others = [at for at in pairs if at not in basis and columns[at]]
        spare = [self.take(0) for _ in others[:helpers]]
        for start in range(0, len(others), helpers):
            batch = list(zip(others[start:], spare, strict=False))
            stores = [stored_and(*factors[at], qubit) for at, qubit in batch]
            adding = [
                (CX, (qubit, homes[home])) for at, qubit in batch for home in set_bits(onto[at])
            ]
            self.steps += [*stores, *adding, *inverted(stores)]
        for at in range(first):
            for home in set_bits(onto[at]):
                self.steps += parity_onto([at - 1 if at else CONSTANT], homes[home])
        square = [
            sum((column >> index & 1) << at for at, column in enumerate(basis_columns))
            for index in range(len(rows))
        ]
        return homes, min(circuits_for(square), key=lambda circuit: len(circuit.gates))

    def _basis(self, columns: list[int], first: int) -> tuple[int, list[int], list[int], list[int]]:
        """Its CX gates, its terms, their columns, and the homes that each term reaches."""
        order = self._rng.sample(range(first, len(columns)), len(columns) - first)
        span, basis = Span(), list[int]()
        for at in (*order, *range(first)):
            if span.add(columns[at], 1 << len(basis)):
                basis.append(at)
        onto = [span.remainder(column)[1] for column in columns]
        return sum(map(int.bit_count, onto)), basis, [columns[at] for at in basis], onto

    def _shorten(self, rows: list[int]) -> None:
        """One layer of CX gates. Inputs gain only inputs, so that they can be restored alone."""
        readers = [
            sum((row >> q & 1) << at for at, row in enumerate(rows)) for q in range(len(self.held))
        ]
        gains = [
            (gain + self._rng.random() * 1.5, control, target)
            for target, column in enumerate(readers)
            for control, other in enumerate(
                readers if target >= self._count else readers[: self._count]
            )
            if control != target and (gain := other.bit_count() - (other ^ column).bit_count()) > 0
        ]
        busy: set[int] = set()
        for _, control, target in sorted(gains, reverse=True):
            if busy.isdisjoint((control, target)):
                busy |= {control, target}
                self.held[target] ^= self.held[control]
                self.steps.append((CX, (control, target)))
                self.on_inputs += self.steps[-1:] * (target < self._count)
        self._survey()

    def _survey(self) -> None:
        """A *spare* is a set of qubits whose XOR is 0, and gives another way to read a table."""
        self._span, self._spares, self._masks = Span(), [], {}
        for place, table in enumerate([self._ones, *self.held]):
            self._note(table, place)

    def _note(self, table: TruthTable, place: int) -> None:
        if not self._span.add(table, 1 << place) and table:
            self._spares.append(self._span.remainder(table)[1] ^ 1 << place)

    def _mask(self, table: TruthTable) -> int:
        """Few qubits whose XOR is the table. Bit 0 stands for the constant 1."""
        if table not in self._masks:
            mask, spares = self._span.remainder(table)[1], [0, *self._spares]
            for _ in range(2):
                mask = min([((mask ^ spare | 1).bit_count(), mask ^ spare) for spare in spares])[1]
            self._masks[table] = mask
        return self._masks[table]

    def _length(self, table: TruthTable) -> int:
        return (self._mask(table) >> 1).bit_count()

    def _parity(self, table: TruthTable) -> Sequence[Addend]:
        return [place - 1 if place else CONSTANT for place in set_bits(self._mask(table))]
