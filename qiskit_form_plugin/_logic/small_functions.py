"""Logic with few ANDs for a function of up to six variables, given as a truth table.

A quadratic function takes one AND for every two units of its rank, which is the least. Any other
is split along a parity p, as g + p h, in the way that leaves the cheapest parts. So
abc + abd + cd is cd + (c + d)(ab), with three ANDs.

The search holds a function as its *monomials*: bit r stands for the product of the variables in r.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from itertools import combinations

from .encodings import Signal, TruthTable
from .netlist import NetlistBuilder
from .quadratic import Factored, Quadratic, term_signals
from .truth_tables import monomial_list, transformed, variable_table

WIDTH = 6
VARIABLES = [variable_table(variable, WIDTH) for variable in range(WIDTH)]

_ABOVE_DEGREE = [
    sum(1 << row for row in range(1 << WIDTH) if row.bit_count() > degree)
    for degree in range(WIDTH + 1)
]

# The variables of the parity, whether it is negated, and whether h is made as a sum of two halves.
Split = tuple[tuple[int, ...], int, bool]


def and_count(table: TruthTable) -> int:
    return _count(transformed(table, WIDTH))


def takes_at_most(table: TruthTable, ands: float) -> bool:
    """A function of degree d takes d - 1 ANDs at least, which often spares the search."""
    return _least(transformed(table, WIDTH)) <= ands and and_count(table) <= ands


def build(table: TruthTable, builder: NetlistBuilder, signals: Sequence[Signal]) -> Signal:
    """Add logic with :func:`and_count` ANDs, and return its signal."""
    return _build(transformed(table, WIDTH), builder, signals)


def _count(monomials: int) -> int:
    return _best(monomials & _ABOVE_DEGREE[1])[0]


def _build(monomials: int, builder: NetlistBuilder, signals: Sequence[Signal]) -> Signal:
    if not monomials & _ABOVE_DEGREE[2]:
        return builder.parity(term_signals(_products(monomials), builder, signals))
    core = monomials & _ABOVE_DEGREE[1]
    variables, negated, by_halves = _best(core)[1]
    halves = _halves(core, variables)
    base = _build(halves[negated], builder, signals)
    if by_halves:
        change = builder.xor(base, _build(halves[1 - negated], builder, signals))
    else:
        change = _build(halves[0] ^ halves[1], builder, signals)
    switch = builder.parity(signals[variable] for variable in variables) ^ negated
    product = builder.both(switch, change)
    return builder.parity([base, product, _build(monomials ^ core, builder, signals)])


@lru_cache(maxsize=1 << 18)
def _best(monomials: int) -> tuple[int, Split]:
    if not monomials & _ABOVE_DEGREE[2]:
        return len(_products(monomials).factors), ((), 0, False)
    least = _least(monomials)
    used = [variable for variable in range(WIDTH) if monomials & VARIABLES[variable]]
    options = []
    # Wide functions have too many parities to try them all.
    for size in range(1, {5: 3, 6: 2}.get(len(used), 5)):
        for variables in combinations(used, size):
            low, high = _halves(monomials, variables)
            costs, change = (_count(low), _count(high)), _count(low ^ high)
            negated = int(costs[1] < costs[0])
            ands = 1 + min(costs) + min(change, max(costs))
            options.append((ands, (variables, negated, max(costs) < change)))
            if ands == least:
                return options[-1]
    return min(options, key=lambda option: option[0])


def _least(monomials: int) -> int:
    return sum([bool(monomials & above) for above in _ABOVE_DEGREE[1:]])


def _halves(monomials: int, variables: tuple[int, ...]) -> tuple[int, int]:
    """The function where the parity is 0, and where it is 1, both free of the first variable.

    Write it as g + x h. Where the parity is 0, x is the XOR of the parity's other variables.
    """
    with_first = monomials & VARIABLES[variables[0]]
    low, factor = monomials ^ with_first, with_first >> (1 << variables[0])
    for variable in variables[1:]:
        has_it = factor & VARIABLES[variable]
        low ^= has_it ^ (factor ^ has_it) << (1 << variable)
    return low, low ^ factor


@lru_cache(maxsize=1 << 16)
def _products(monomials: int) -> Factored:
    return Quadratic.of(monomial_list(monomials)).products()
