"""Toggles by small Boolean functions, given as truth tables."""

from __future__ import annotations

from functools import lru_cache

from ...._logic.cubes import by_frequency, outside
from ...._logic.encodings import TruthTable
from ...._logic.quadratic import Quadratic
from ...._logic.truth_tables import CUBE_COST, monomial_list, table_cubes, transformed
from ...gate_sets.clifford_t import CLIFFORD_T
from ...gate_sets.objectives import Metric
from ...plan.block import Block
from ...statements.statements import Helpers, Toggle, exact_flip, quadratic_block, stated

_FIELD, _HALF, _HALF_MASK = 32, 16, 0xFFFF
_ONE_CUBE = sum(
    (cost << _HALF | 1 + 4 * cost) << _FIELD * more for more, cost in enumerate(CUBE_COST[:7])
)


@lru_cache(maxsize=1 << 18)
def rough_count(table: TruthTable, width: int, metric: Metric) -> int:
    """The count of the toggle: exact up to four variables, rough beyond. A Toffoli counts 4."""
    if width <= 4:
        count = metric.count(function_block(table, width, metric))
        return 4 * count if metric.counts_toffolis else count
    return _cube_costs(table, width) >> _HALF & _HALF_MASK


@lru_cache(maxsize=1 << 18)
def _cube_costs(table: TruthTable, width: int) -> int:
    """As ``table_cubes``, without listing them. It has one field for each further literal.

    A field's upper half is the cubes' cost, and its lower half the weight by which they are chosen.
    """
    if not table or not width:
        return _ONE_CUBE if table else 0
    half = 1 << (width - 1)
    low_table, high_table = table & ((1 << half) - 1), table >> half
    low, high = _cube_costs(low_table, width - 1), _cube_costs(high_table, width - 1)
    change = _cube_costs(low_table ^ high_table, width - 1) >> _FIELD
    return min(low + change, high + change, (low + high) >> _FIELD, key=_HALF_MASK.__and__)


@lru_cache(maxsize=1 << 16)
def function_block(table: TruthTable, width: int, metric: Metric, exact: bool = False) -> Block:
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
    return min(options, key=metric.price if metric.counts_toffolis else _size)


@lru_cache(maxsize=1 << 16)
def function_count(table: TruthTable, width: int, metric: Metric, exact: bool) -> int:
    return metric.count(function_block(table, width, metric, exact))


def _size(block: Block) -> tuple[int, int]:
    counts = CLIFFORD_T.counts(block)
    return counts.t + counts.cx, counts.gates
