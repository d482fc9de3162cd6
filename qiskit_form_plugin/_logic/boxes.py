"""A *box* is a small function that is known by its table, such as a cipher's S-box.

The same function can be written with its inputs in another order or negated, and with its results
in another order or negated. Its *usual form* is the same for all of those, so that the compiler
works on it once.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import groupby, islice, permutations, product, repeat
from typing import NamedTuple

import numpy as np

from .encodings import Signal, TruthTable
from .gf2 import Span, set_bits
from .netlist import TRUE, Netlist
from .planes import pack, unpack
from .truth_tables import cofactors, full_table, variable_table

NARROWEST_BOX, WIDEST_BOX = 3, 8  # In inputs.
_MOST_ORDERS, _FIRST_ROWS = 120, 16

Entries = tuple[int, ...]  # From 0 up, and one for each value of the index.


@dataclass(frozen=True)
class Box:
    """Its first entry is 0, and no bit of its entries is an XOR of the others.

    Attributes:
        given: The user's own gates for it and the signals of its results, if it came as gates.
    """

    entries: Entries
    given: tuple[Netlist, tuple[Signal, ...]] | None = None

    @property
    def num_inputs(self) -> int:
        return (len(self.entries) - 1).bit_length()

    @cached_property
    def results(self) -> list[TruthTable]:
        return bit_tables(self.entries)

    @cached_property
    def is_permutation(self) -> bool:
        return _is_permutation(self.entries)

    @property
    def inverse(self) -> Box:
        return Box(tuple(sorted(range(len(self.entries)), key=self.entries.__getitem__)))


class UsualForm(NamedTuple):
    """Some functions of a caller's inputs, as a box.

    Attributes:
        inputs: The signals that the box reads, in a netlist whose inputs are the caller's.
        results: The box's results, as functions of the caller's inputs.
    """

    entries: Entries
    inputs: tuple[Signal, ...]
    results: tuple[TruthTable, ...]


class Parities:
    """Signals with their truth tables, from which it tells the XOR that gives another table.

    The ``preferred`` ones come before the inputs. So if they are the results of a permutation,
    nothing reads its inputs any more.
    """

    def __init__(
        self, inputs: Sequence[Signal], preferred: Iterable[tuple[TruthTable, Signal]] = ()
    ) -> None:
        self._span, self._signals = Span(), list[Signal]()
        self.add(full_table(len(inputs)), TRUE)
        for table, signal in preferred:
            self.add(table, signal)
        for variable, signal in enumerate(inputs):
            self.add(variable_table(variable, len(inputs)), signal)

    def __contains__(self, table: TruthTable) -> bool:
        return not self._span.remainder(table)[0]

    def add(self, table: TruthTable, signal: Signal) -> None:
        if self._span.add(table, 1 << len(self._signals)):
            self._signals.append(signal)

    def terms(self, table: TruthTable) -> tuple[Signal, ...]:
        rest, tag = self._span.remainder(table)
        assert not rest
        return tuple(self._signals[index] for index in set_bits(tag))


def bit_tables(entries: Sequence[int]) -> list[TruthTable]:
    """One for each binary digit of the entries."""
    values = np.array(entries, dtype=np.int64 if max(entries) < 1 << 62 else object)
    places = range(int(max(entries)).bit_length())
    return [pack((values >> place & 1).astype(np.uint8)) for place in places]


def entries_of(tables: Sequence[TruthTable], width: int) -> Entries:
    entries = [0] * (1 << width)
    for place, table in enumerate(tables):
        for row in set_bits(table):
            entries[row] |= 1 << place
    return tuple(entries)


def permuting(tables: Sequence[TruthTable], width: int) -> list[TruthTable] | None:
    """Some of the functions that permute the inputs' values, if the rest are XORs of those."""
    basis = independent(tables, [full_table(width)])
    return basis if len(basis) == width and _is_permutation(entries_of(basis, width)) else None


@lru_cache(maxsize=4096)
def usual_form(tables: tuple[TruthTable, ...], width: int) -> UsualForm:
    """Each of the functions is an XOR of the form's results and inputs, or its negation."""
    linear = [full_table(width), *(variable_table(variable, width) for variable in range(width))]
    basis = permuting(tables, width) or independent(tables, linear)
    if not basis:
        return UsualForm((), (), ())
    bits = np.array([unpack(table, 1 << width) for table in basis], dtype=np.uint8)
    rows, forms = np.arange(1 << width), list[tuple[list[bytes], tuple[int, ...], int]]()
    for order in _orders(basis, width):
        places = _places(order)
        # The least form has the least table, and a few rows rule out most ways to negate inputs.
        starts = _as_text(bits, rows, places[:_FIRST_ROWS])
        masks = rows[(starts == min(starts.ravel().tolist())).any(axis=0)]
        sorted_tables = np.sort(_as_text(bits, masks, places), axis=0).T.tolist()
        forms += zip(sorted_tables, repeat(order), masks.tolist(), strict=False)
    _, order, negated = min(forms)
    inputs = tuple(2 * old + 2 + (negated >> old & 1) for old in order)
    places = _places(order) ^ negated
    results = []
    for table, column in zip(basis, bits, strict=True):
        at_zero = int(column[negated])
        results.append((pack(column[places] ^ at_zero), table ^ full_table(width) * at_zero))
    results.sort()
    entries = entries_of([in_the_box for in_the_box, _ in results], width)
    return UsualForm(entries, inputs, tuple(for_the_caller for _, for_the_caller in results))


def _as_text(bits: np.ndarray, masks: np.ndarray, places: np.ndarray) -> np.ndarray:
    """For each result and each mask of negated inputs, these rows as bytes that start with a 0."""
    moved = bits[:, masks[:, None] ^ places]
    packed = np.packbits(moved ^ moved[:, :, :1], axis=2, bitorder="little")
    return np.ascontiguousarray(packed).view(f"S{packed.shape[2]}")[:, :, 0]


def _places(order: Sequence[int]) -> np.ndarray:
    """For each row of a table with its inputs in this order, the row that it came from."""
    rows = np.arange(1 << len(order))
    return np.sum([(rows >> new & 1) << old for new, old in enumerate(order)], axis=0)


def _orders(tables: Sequence[TruthTable], width: int) -> list[tuple[int, ...]]:
    """The inputs, sorted by how often each changes each result. Ties are tried in every order."""

    def influence(variable: int) -> list[int]:
        halves = (cofactors(table, variable, width) for table in tables)
        return sorted((low ^ high).bit_count() for low, high in halves)

    ties = [list(tie) for _, tie in groupby(sorted(range(width), key=influence), influence)]
    ways = product(*(islice(permutations(tie), _MOST_ORDERS) for tie in ties))
    return [sum(way, ()) for way in islice(ways, _MOST_ORDERS if width <= 5 else 2)]


def independent(tables: Sequence[TruthTable], known: Sequence[TruthTable]) -> list[TruthTable]:
    """Those that are no XOR of the known ones and of earlier ones."""
    span = Span(known)
    return [table for table in tables if span.add(table)]


def _is_permutation(entries: Entries) -> bool:
    return sorted(entries) == list(range(len(entries)))
