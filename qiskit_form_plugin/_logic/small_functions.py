"""Logic with few ANDs for a function of up to six variables, given as a truth table.

A quadratic function takes one AND for every two units of its rank, which is the least. Any other
is split along a parity p, as g + p h, in the way that leaves the cheapest parts.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from itertools import combinations

from .netlist import NetlistBuilder
from .quadratic import Factored, Quadratic, term_signals
from .truth_tables import cofactors, monomial_list, transformed, variable_table

WIDTH = 6
VARIABLES = [variable_table(variable, WIDTH) for variable in range(WIDTH)]

_ABOVE_DEGREE = [
    sum(1 << row for row in range(1 << WIDTH) if row.bit_count() > degree)
    for degree in range(WIDTH + 1)
]

# The variables of the parity, whether it is negated, and whether h is made as a sum of two halves.
Split = tuple[tuple[int, ...], int, bool]


def and_count(table: int) -> int:
    return _best(transformed(transformed(table, WIDTH) & _ABOVE_DEGREE[1], WIDTH))[0]


def build(table: int, graph: NetlistBuilder, signals: Sequence[int]) -> int:
    """Add logic with :func:`and_count` ANDs, and return its signal."""
    monomials = transformed(table, WIDTH)
    if not monomials & _ABOVE_DEGREE[2]:
        return graph.parity(term_signals(_products(monomials), graph, signals))
    core = transformed(monomials & _ABOVE_DEGREE[1], WIDTH)
    variables, negated, by_halves = _best(core)[1]
    halves = _halves(core, variables)
    base = build(halves[negated], graph, signals)
    if by_halves:
        change = graph.xor(base, build(halves[1 - negated], graph, signals))
    else:
        change = build(halves[0] ^ halves[1], graph, signals)
    switch = graph.parity(signals[variable] for variable in variables) ^ negated
    return graph.parity([base, graph.both(switch, change), build(table ^ core, graph, signals)])


@lru_cache(maxsize=1 << 18)
def _best(table: int) -> tuple[int, Split]:
    monomials = transformed(table, WIDTH)
    if not monomials & _ABOVE_DEGREE[2]:
        return len(_products(monomials).factors), ((), 0, False)
    least = sum(bool(monomials & above) for above in _ABOVE_DEGREE[1:])
    used = [variable for variable in range(WIDTH) if monomials & VARIABLES[variable]]
    options = []
    # Wide functions have too many parities to try them all.
    for size in range(1, {5: 3, 6: 2}.get(len(used), 5)):
        for variables in combinations(used, size):
            low, high = _halves(table, variables)
            costs, change = (and_count(low), and_count(high)), and_count(low ^ high)
            negated = int(costs[1] < costs[0])
            ands = 1 + min(costs) + min(change, max(costs))
            options.append((ands, (variables, negated, max(costs) < change)))
            if ands == least:
                return options[-1]
    return min(options, key=lambda option: option[0])


def _halves(table: int, variables: tuple[int, ...]) -> tuple[int, int]:
    """The function where the parity is 0, and where it is 1, both free of the first variable."""
    low, high = cofactors(table, variables[0], WIDTH)
    rest = 0
    for variable in variables[1:]:
        rest ^= VARIABLES[variable]
    change = (low ^ high) & rest
    return low ^ change, high ^ change


@lru_cache(maxsize=1 << 16)
def _products(monomials: int) -> Factored:
    return Quadratic.of(monomial_list(monomials)).products()
