"""Search for a few ANDs that make some functions of up to five bits, where XORs are free.

What is at hand is a linear space of truth tables, and each AND of two members adds one dimension.
To make ab + c and abc + a from a, b and c, the first AND is ab, and the second is (ab)c. Both are
*direct*: each brings the space one dimension nearer to the targets. For a given first factor, the
second factors that give a direct product are the solutions of a linear system. Where there is none,
a random product is added. So the search is greedy, and worth repeating with other seeds.
"""

from __future__ import annotations

import random
from collections.abc import Sequence

import numpy as np

from .encodings import TruthTable
from .gf2 import Span, set_bits

Factors = tuple[TruthTable, TruthTable]

_FIRST_FACTORS = 256  # Tried for each AND.
_HALF, _LOW_HALF = np.uint64(32), np.uint64(2**32 - 1)


def products_for(
    known: Sequence[TruthTable], targets: Sequence[TruthTable], most: int, rng: random.Random
) -> list[Factors] | None:
    """Up to ``most`` ANDs after which each target is an XOR of what is at hand, if it finds them.

    ``known`` is linearly independent, and starts with the constant 1.
    """
    members, at_hand, wanted = list(known), Span(known), Span([*known, *targets])
    found: list[Factors] = []
    while len(at_hand) < len(wanted):
        if len(wanted) - len(known) > most:
            return None
        factors = _direct_product(members, at_hand, wanted, rng)
        while factors is None or not at_hand.add(factors[0] & factors[1]):
            factors = _random_member(members, rng), _random_member(members, rng)
        found.append(factors)
        members.append(factors[0] & factors[1])
        wanted.add(members[-1])
    return found


def two_levels_for(
    known: Sequence[TruthTable], targets: Sequence[TruthTable], first_ands: int, rng: random.Random
) -> list[Factors] | None:
    """So many random ANDs of what is known, and then direct ones of those, if that will do."""
    found = [(_random_member(known, rng), _random_member(known, rng)) for _ in range(first_ands)]
    members = [*known, *(first & second for first, second in found)]
    at_hand, wanted = Span(members), Span([*members, *targets])
    if len(at_hand) < len(members):
        return None
    while len(at_hand) < len(wanted):
        if (factors := _direct_product(members, at_hand, wanted, rng)) is None:
            return None
        at_hand.add(factors[0] & factors[1])
        found.append(factors)
    return found


def _direct_product(
    members: Sequence[TruthTable], at_hand: Span, wanted: Span, rng: random.Random
) -> Factors | None:
    """It solves the linear systems of all first factors at once, one in each column."""
    firsts, seconds = _first_factors(members, rng), np.array(members[1:], np.uint64)[:, None]
    # The low half is by how much a product misses the wanted space, and the high half its factor.
    rows = wanted.remainders(seconds & firsts) | seconds << _HALF
    for at, row in enumerate(rows[:-1]):
        later = rows[at + 1 :]
        later ^= row * (later & (row & -row & _LOW_HALF) != 0)
    factors = (rows >> _HALF) * (rows & _LOW_HALF == 0)
    columns, places = np.nonzero(at_hand.remainders(factors & firsts).T)
    return (int(firsts[columns[0]]), int(factors[places[0], columns[0]])) if columns.size else None


def _first_factors(members: Sequence[TruthTable], rng: random.Random) -> np.ndarray:
    """Single members come first, since they take no XOR."""
    choices = range(1, 1 << len(members) - 1)
    masks = sorted(rng.sample(choices, min(len(choices), _FIRST_FACTORS)), key=int.bit_count)
    singles = np.array(rng.sample(members[1:], len(members) - 1), np.uint64)
    is_chosen = np.array(masks)[:, None] >> np.arange(len(members) - 1) & 1
    sums = np.bitwise_xor.reduce(is_chosen * np.array(members[1:]), axis=1)
    return np.concatenate([singles, sums.astype(np.uint64)])


def _random_member(members: Sequence[TruthTable], rng: random.Random) -> TruthTable:
    table = 0
    for index in set_bits(rng.getrandbits(len(members)) & ~1):
        table ^= members[index]
    return table
