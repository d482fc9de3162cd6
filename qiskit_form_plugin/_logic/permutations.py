"""Logic that takes a small permutation's input to its output, and can then forget the input.

Going forwards, ANDs grow the span of the input bits X until it holds the output bits Y. Going
backwards, ANDs grow the span of Y until it holds all of that. A backward AND whose value is there
already needs no gate: it only tells how to undo that value once X is gone. So the permutation takes
as many ANDs as the backward list is long, and each is undone once.
"""

from __future__ import annotations

import random
from collections.abc import Sequence
from functools import lru_cache
from itertools import permutations

from .._effort import PERMUTATION_SEARCHES
from .encodings import TruthTable
from .gf2 import Span
from .products import Factors, products_for
from .tables import Entries
from .truth_tables import full_table, variable_table

_MOST_ANDS = 20


@lru_cache(maxsize=4096)
def usual_form(entries: Entries) -> tuple[Entries, Sequence[int], int]:
    """The same for all tables that differ by the order and signs of inputs, or XORs of outputs.

    It comes with the input that each of its own stands for, and the mask of the negated inputs.
    """
    width = len(entries).bit_length() - 1
    forms = []
    for order in permutations(range(width)):
        places = [0]
        for variable in order:
            places += [place | 1 << variable for place in places]
        for negated in range(len(entries)):
            forms.append((_relabelled([entries[at ^ negated] for at in places]), order, negated))
    return min(forms)


def _relabelled(entries: list[int]) -> Entries:
    """The first entry becomes 0, and each that is no XOR of earlier ones the next power of two."""
    labels = {entries[0]: 0}
    for entry in entries:
        if entry not in labels:
            step, bit = entry ^ entries[0], len(labels)
            labels |= {known ^ step: label | bit for known, label in labels.items()}
    return tuple(map(labels.__getitem__, entries))


@lru_cache(maxsize=256)
def there_and_back(entries: Entries) -> tuple[list[Factors], list[Factors]] | None:
    """The forward and the backward ANDs, as truth tables over the inputs."""
    width = len(entries).bit_length() - 1
    inputs = [full_table(width), *(variable_table(v, width) for v in range(width))]
    outputs = [full_table(width), *(_bit_table(entries, place) for place in range(width))]
    best, least = None, (_MOST_ANDS + 1, 0)
    for seed in range(PERMUTATION_SEARCHES):
        rng = random.Random(seed)
        if (forward := products_for(inputs, outputs, least[0], rng)) is None:
            continue
        made = [*inputs, *(first & second for first, second in forward)]
        if (backward := products_for(outputs, made, least[0], rng)) is not None:
            xors = _xors(inputs, forward, outputs) + _xors(outputs, backward, inputs)
            if (len(backward), xors) < least:
                best, least = (forward, backward), (len(backward), xors)
    return best


def _xors(known: list[TruthTable], products: list[Factors], targets: list[TruthTable]) -> int:
    """How many terms the factors and the targets have."""
    span = Span()
    for index, table in enumerate([*known, *(first & second for first, second in products)]):
        span.add(table, 1 << index)
    tables = [*targets, *(factor for pair in products for factor in pair)]
    return sum((span.remainder(table)[1] >> 1).bit_count() for table in tables)


def _bit_table(entries: Entries, place: int) -> TruthTable:
    return sum((entry >> place & 1) << at for at, entry in enumerate(entries))
