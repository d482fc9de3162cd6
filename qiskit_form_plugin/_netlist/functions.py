"""Toggles by small Boolean functions, given as truth tables.

Bit r of a table is the value for the row r, in which bit v of r is variable v.
"""

from __future__ import annotations

from functools import cache, lru_cache

from .._logic.cubes import Cube, by_frequency, outside, set_bits
from .._logic.quadratic import Quadratic, quadratic_block
from .._logic.statements import Helpers, Toggle, exact_flip, stated
from .._lowering.clifford_t import CLIFFORD_T
from .._lowering.objectives import BY_TOFFOLI, Metric
from .._plan.block import Block

# About the T or CX count of one cube, by its width.
_CUBE_COST = (0, 0, 3, *range(8, 88, 8))


@cache
def variable_table(variable: int, width: int) -> int:
    return sum(1 << row for row in range(1 << width) if row >> variable & 1)


def full_table(width: int) -> int:
    return (1 << (1 << width)) - 1


def cofactors(table: int, variable: int, width: int) -> tuple[int, int]:
    """The function with the variable at 0 and at 1, as tables over all the variables."""
    high, shift = table & variable_table(variable, width), 1 << variable
    low = table ^ high
    return low | low << shift, high | high >> shift


@lru_cache(maxsize=1 << 18)
def rearranged(table: int, places: tuple[int, ...], width: int) -> int:
    """The same function over ``width`` variables, with its variable i now at ``places[i]``."""
    if not places:
        return full_table(width) if table & 1 else 0
    half = 1 << (len(places) - 1)
    low = rearranged(table & ((1 << half) - 1), places[:-1], width)
    high = rearranged(table >> half, places[:-1], width)
    return low ^ (variable_table(places[-1], width) & (low ^ high))


@lru_cache(maxsize=1 << 16)
def linear_variables(table: int, width: int) -> tuple[int, ...]:
    """The variables v for which the function is v XOR something else."""
    pairs = (cofactors(table, variable, width) for variable in range(width))
    return tuple(v for v, (low, high) in enumerate(pairs) if low ^ high == full_table(width))


@lru_cache(maxsize=1 << 18)
def rough_count(table: int, width: int, metric: Metric) -> int:
    """The count of the toggle: exact up to four variables, rough beyond. A Toffoli counts 4."""
    if metric is BY_TOFFOLI and width <= 4:
        return 4 * metric.count(function_block(table, width, metric))
    if width <= 4:
        return metric.count(function_block(table, width, metric))
    return sum(_CUBE_COST[len(cube)] for cube in table_cubes(table, width))


@lru_cache(maxsize=1 << 16)
def function_block(table: int, width: int, metric: Metric, exact: bool = False) -> Block:
    """A toggle of qubit 0 by the function of qubits 1 to ``width``.

    With ``exact``, each product of up to two variables is one true Toffoli gate.
    """
    cubes = by_frequency(table_cubes(table, width))
    if exact and all(len(cube) <= 2 for cube in cubes):
        return Block(step for cube in cubes for step in exact_flip(outside(cube), 0, Helpers()))
    options = [stated(Toggle(tuple(cubes)))]
    monomials = monomial_list(transformed(table, width))
    if all(len(monomial) <= 2 for monomial in monomials):
        options.append(quadratic_block(Quadratic.of(monomials)))
    elif len(monomials) <= 8:
        options.append(stated(Toggle(tuple(by_frequency(monomials)))))
    return min(options, key=metric.price if metric is BY_TOFFOLI else _size)


def _size(block: Block) -> tuple[int, int]:
    counts = CLIFFORD_T.counts(block)
    return counts.t + counts.cx, counts.gates


def transformed(table: int, width: int) -> int:
    """From a truth table to the set of its monomials, and back."""
    for variable in range(width):
        table ^= (table & ~variable_table(variable, width)) << (1 << variable)
    return table


def monomial_list(monomials: int) -> list[Cube]:
    return [tuple(variable + 1 for variable in set_bits(row)) for row in set_bits(monomials)]


@lru_cache(maxsize=1 << 18)
def table_cubes(table: int, width: int) -> tuple[Cube, ...]:
    """An XOR of cubes: the best of the Shannon and the two Davio expansions at every step."""
    if not table or not width:
        return ((),) * bool(table)
    half = 1 << (width - 1)
    low_table, high_table = table & ((1 << half) - 1), table >> half
    low, high, change = (
        table_cubes(t, width - 1) for t in (low_table, high_table, low_table ^ high_table)
    )

    def times(literal: int, cubes: tuple[Cube, ...]) -> tuple[Cube, ...]:
        return tuple((*cube, literal) for cube in cubes)

    return min(
        low + times(width, change),
        high + times(-width, change),
        times(-width, low) + times(width, high),
        key=lambda cubes: sum(1 + 4 * _CUBE_COST[len(cube)] for cube in cubes),
    )
