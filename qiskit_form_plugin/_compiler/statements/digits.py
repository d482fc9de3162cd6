"""An equality as one leaf for each binary digit of its difference, with no accumulator.

The difference d is a polynomial in the input bits. If its lowest j digits are 0, the next can go
onto a flag without the others. For d = a + b + 2c - 2, digit 0 is a + b modulo 2. Where that is 0,
digit 1 is (a + b) / 2 + c - 1 modulo 2.

The leaves must run lowest digit first, in a tree that uncomputes once. After the first digit that
is 1 they leave junk, even in superposition, but that digit's flag still reaches the root.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations, groupby, pairwise

from ..._logic.adders import signed_digits
from ..._logic.encodings import CONSTANT
from ..._logic.gf2 import set_bits
from ..plan.block import CX, H, Step, X, conjugated, inverted, phase_steps
from .accumulators import increment
from .statements import parity_onto, product_onto, toggle

Qubits = tuple[int, ...]  # In rising order, and from 1 on. Qubit 0 is each leaf's flag.
Weights = dict[Qubits, int]  # Of each product of qubits.
Summand = tuple[Qubits, bool]  # A product, and whether it is negated.

_FLAG = 0


def digits_by_rotations(weights: Weights, width: int) -> list[list[Step]]:
    """H, a phase of pi d / 2^j, and H. That takes no qubit but the flag.

    The phase is one rotation for each parity of the inputs that d depends on, while the flag holds
    its XOR with that parity. The inputs are first replaced by their differences along a chain, if
    neighbouring parities are then fewer CX gates apart.
    """
    turns = [_half_turns(weights, place) for place in range(width)]
    first_place: dict[int, int] = {}
    for place, own in enumerate(turns):
        for qubit in set().union(*own):
            first_place.setdefault(qubit, place)
    orders = sorted(first_place), sorted(first_place, key=lambda q: (first_place[q], q))
    ways = [_walks(turns, order, is_chained) for order in orders for is_chained in (False, True)]
    return min(ways, key=lambda leaves: sum(op is CX for steps in leaves for op, _ in steps))


def _half_turns(weights: Weights, place: int) -> dict[Qubits, Fraction]:
    """The angle for each parity, in units of pi. A bit x is (1 - s) / 2 for its sign s."""
    turns: dict[Qubits, Fraction] = defaultdict(Fraction)
    for product, weight in weights.items():
        if weight := weight % (2 << place):
            share = Fraction(weight, 1 << place + len(product))
            for size in range(len(product) + 1):
                for parity in combinations(product, size):
                    turns[parity] += -share if size % 2 else share
    # Whole half turns are a Z on the flag, and a sign on the inputs, which is junk.
    found: dict[Qubits, Fraction] = {(): turns.pop((), Fraction())}
    for parity, turn in turns.items():
        whole, rest = divmod(turn, 1)
        found[()] += whole
        if rest:
            found[parity] = rest
    return found


def _walks(
    turns: Sequence[dict[Qubits, Fraction]], order: Sequence[int], is_chained: bool
) -> list[list[Step]]:
    rank = {qubit: at for at, qubit in enumerate(order)}
    leaves = []
    for own in turns:
        angles = {tuple(sorted(map(rank.__getitem__, qubits))): own[qubits] for qubits in own}
        steps: list[Step] = [(H, (_FLAG,))]
        held = 0
        for parity in _to_and_fro(sorted(angles, key=lambda ranks: (ranks[:-1], ranks))):
            wanted = 0
            for at in parity:
                wanted ^= (2 << at) - 1 if is_chained else 1 << at
            steps += [(CX, (order[at], _FLAG)) for at in set_bits(held ^ wanted)]
            steps += phase_steps(math.pi * float(angles[parity] % 2), _FLAG)
            held = wanted
        # The parity that is left on the flag is only a sign after the H.
        leaves.append([*steps, (H, (_FLAG,))])
    chain: list[Step] = [(CX, pair) for pair in reversed(list(pairwise(order))) if is_chained]
    leaves[0] = [*chain, *leaves[0]]
    leaves[-1] += inverted(chain)
    return leaves


def _to_and_fro(parities: Sequence[Qubits]) -> Iterator[Qubits]:
    """Those that differ only in their last qubit are a row. Every other row runs backwards."""
    for index, (_, row) in enumerate(groupby(parities, key=lambda parity: parity[:-1])):
        yield from reversed(list(row)) if index % 2 else row


def digits_by_columns(weights: Weights, width: int, first: int) -> tuple[list[list[Step]], int]:
    """Add up one column after another. Also return the size of the register, from ``first`` on.

    A column's lowest bit goes to the flag. It is then known, and its qubit becomes the top one.
    """
    columns: dict[int, list[Summand]] = defaultdict(list)
    wanted = -weights.get((), 0)
    for product, weight in weights.items():
        if not product:
            continue
        for place, sign in signed_digits(weight % (1 << width)):
            columns[place].append((product, sign < 0))
            wanted += (sign < 0) << place
    carries, size = [0], 1
    for place in range(width):
        most = carries[-1] + len(columns[place])
        carries.append(most // 2)
        size = max(size, min(most.bit_length(), width - place))
    register, leaves = list(range(first, first + size)), []
    for place in range(width):
        steps = _column(columns[place], carries[place], register[: width - place])
        low, *others = register
        if wanted >> place & 1:
            steps.append((X, (low,)))
        leaves.append([*steps, (CX, (low, _FLAG))])
        register = [*others, low]
    return leaves, size


def _column(terms: Sequence[Summand], most: int, register: Sequence[int]) -> list[Step]:
    """Add the terms to a register that holds up to ``most``. The flag is still clean, and helps."""
    low, steps = register[0], list[Step]()
    waiting = sorted(terms, key=lambda term: -len(term[0]))
    while waiting:
        product, is_negated = term = waiting.pop(0)
        if len(product) == 1 and waiting and most and len(register) > 1:
            most += 2
            first, second = (_addends(own) for own in (term, waiting.pop(0)))
            carry = [product_onto([*first, low], [*second, low], _FLAG), (CX, (low, _FLAG))]
            steps += conjugated(carry, [_increment(_FLAG, register[1 : most.bit_length()])])
            steps += parity_onto([*first, *second], low)
            continue
        most += 1
        used = register[: most.bit_length()]
        cubes = [tuple(qubit + 1 for qubit in product), *([()] if is_negated else [])]
        if len(used) == 1:
            steps.append(toggle(cubes, low))
        else:
            steps += conjugated([toggle(cubes, _FLAG)], [_increment(_FLAG, used)])
    return steps


def _addends(term: Summand) -> list[int]:
    return [*term[0], CONSTANT] if term[1] else [*term[0]]


def _increment(control: int, register: Sequence[int]) -> Step:
    return increment(len(register)), (control, *register)
