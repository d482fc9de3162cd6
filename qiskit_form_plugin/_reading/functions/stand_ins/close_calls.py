"""Compare floats as whole numbers, with the verdict that Python would give.

In floats ``0.1*x + 0.2*y <= 0.3`` fails for x = y = 1. The exact difference of the two sides
settles every input but the *close calls*, where it is no larger than rounding can be. Python is
asked about each of those, and a decision tree holds its answers. That is often a constant.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from ...._logic.planes import all_inputs, unpack
from ...._problem.arithmetic import ZERO, Arithmetic, Sum, added, opposite
from ...._problem.condition import Inputs
from ...._problem.operations.inputs import Bit
from ...._problem.operations.sums import Product, Total
from ...._problem.operations.term import Batch
from ...._problem.operators import Operators
from ..tracing.columns import Columns
from ..tracing.trace import Trace, Untraceable
from .recipes import Recipe, Step

_MOST_LINEAR_BITS = 40
_MOST_VALUES = 300_000_000  # Of all terms on all inputs. One of Python's integers counts as 30.
_MOST_ASKED = 1_500_000  # Steps of a recipe, on all close calls.
_MOST_CLOSE_CALLS = 50_000
_ROUNDING = 2.0**-50
_CHEAP_TREE = 4  # ANDs for each bit that the comparison reads.

_WAY_OUT = (
    "Round the total, as in round(total, 2) <= 7.3, or put the limit between two totals, as in "
    "total <= 7.305, or use Decimal or whole cents"
)
_TOO_MANY = (
    "where the two sides all but tie, rounding decides this comparison of floats, and there are "
    f"too many inputs to ask Python about. Give the constants few decimals. {_WAY_OUT}"
)
_COSTLY = (
    "where the two sides tie, Python's rounding goes both ways, and to follow it makes the oracle "
    f"much larger. {_WAY_OUT}"
)


def decided(trace: Trace, symbol: str, difference: Sum, margin: int, verdict: Step) -> Sum:
    """``verdict`` may differ from that of ``difference`` and 0 only within the margin."""
    terms = trace.terms
    (low, high), unit = terms.bounds(difference), math.gcd(*(w for _, w in difference.weights))
    is_missed = unit and (difference.constant + margin) % unit > 2 * margin
    if low > margin or high < -margin or is_missed:
        return terms.compare(difference, symbol, ZERO)
    recipe = Recipe(verdict)
    positions = _needed(terms, [difference, *recipe.numbers])
    bits = [at for at in positions if type(terms.terms[at]) is Bit]
    rows = _candidates(trace, difference, margin, bits)
    if len(rows) * (len(recipe.steps) + len(positions) // 8) > _MOST_ASKED:
        raise Untraceable(_TOO_MANY)
    trace.step(len(rows) * len(recipe.steps) // 16)
    given = dict(zip(bits, rows.T.astype(int).astype(object), strict=True))
    columns = Columns(terms.terms, given, len(rows), positions)
    gaps = np.array(columns.of(difference), object)
    is_close = abs(gaps) <= margin
    for number, (least, most) in trace.declared.items():  # Spare codes do not matter.
        if all(at in given for at, _ in number.weights):
            is_close &= np.array([least <= own <= most for own in columns.of(number)], bool)
    asked = np.flatnonzero(is_close)
    values = {number: columns.of(number) for number in recipe.numbers}
    answers = [bool(recipe.result({key: own[at] for key, own in values.items()})) for at in asked]
    if answers == [bool(verdict.function(gap, 0)) for gap in gaps[asked]]:
        return terms.compare(difference, symbol, ZERO)
    before, truths = len(terms.terms), [Sum(0, ((at, 1),)) for at in bits]
    holds = _tree(terms, truths, rows[asked], np.array(answers))
    if len(terms.terms) - before > 3 * _CHEAP_TREE * len(bits):
        trace.warnings.setdefault(_COSTLY, trace.place)
    if symbol in ("==", "!="):
        is_equal = holds if symbol == "==" else opposite(holds)
        is_equal = terms.all_of([terms.between(difference, -margin, margin), is_equal])
        return is_equal if symbol == "==" else opposite(is_equal)
    # The answer moves the limit to one end of the margin or to the other.
    toward = added([(1 if ">" in symbol else -1, difference), (2 * margin + 1, holds)])
    return terms.compare(toward, ">", Sum(margin))


def _needed(terms: Arithmetic, numbers: list[Sum]) -> list[int]:
    found = {at for number in numbers for at, _ in number.weights}
    waiting = list(found)
    while waiting:
        new = set(terms.terms[waiting.pop()].operands) - found
        found |= new
        waiting += new
    return sorted(found)


def _candidates(trace: Trace, difference: Sum, margin: int, bits: list[int]) -> np.ndarray:
    """Rows of values for the bits, among which are all the close calls."""
    is_linear = {at for at, _ in difference.weights} <= set(bits)
    is_narrow = max(map(abs, trace.terms.bounds(difference))).bit_length() < 900
    search = _from_both_halves if is_linear and is_narrow else _from_all_inputs
    found, count = [], 0
    for rows in search(trace, difference, margin, bits):
        found.append(rows)
        if (count := count + len(rows)) > _MOST_CLOSE_CALLS:
            raise Untraceable(_TOO_MANY)
    return np.concatenate(found)


def _from_both_halves(
    trace: Trace, difference: Sum, margin: int, bits: list[int]
) -> Iterator[np.ndarray]:
    """Each sum of one half of the weights is sought among those of the other."""
    if len(bits) > _MOST_LINEAR_BITS:
        raise Untraceable(_TOO_MANY)
    by_bit, half = dict(difference.weights), len(bits) // 2
    weights = [float(by_bit.get(at, 0)) for at in bits]
    first, second = np.array([float(difference.constant)]), np.zeros(1)
    reach = margin + (abs(first[0]) + sum(map(abs, weights)) + margin) * len(bits) * _ROUNDING
    for weight in weights[:half]:
        first = np.concatenate([first, first + weight])
    for weight in weights[half:]:
        second = np.concatenate([second, second + weight])
    trace.step(len(second) // 16)
    order = np.argsort(second, kind="stable")
    starts = np.searchsorted(second[order], -first - reach, "left")
    counts = np.searchsorted(second[order], -first + reach, "right") - starts
    if counts.sum() > _MOST_CLOSE_CALLS:
        raise Untraceable(_TOO_MANY)
    lower = np.repeat(np.arange(len(first)), counts)
    within = np.arange(len(lower)) - (np.cumsum(counts) - counts)[lower]
    codes = lower.astype(np.int64) | order[starts[lower] + within].astype(np.int64) << half
    yield (codes[:, None] >> np.arange(len(bits)) & 1).astype(bool)


def _from_all_inputs(
    trace: Trace, difference: Sum, margin: int, bits: list[int]
) -> Iterator[np.ndarray]:
    quantity = trace.terms.quantity(difference)
    largest = max(max(-low, high) for low, high in quantity.bounds)
    largest = max(largest, *(term.largest_constant for term in quantity.terms))
    dtype: Any = np.int64 if largest < 1 << 61 else object
    are_sums = all(type(term) in (Bit, Total, Product) for term in quantity.terms)
    if dtype is object and are_sums and largest.bit_length() < 900:
        dtype, sizes = float, list[float]()  # Far quicker, and near enough to find candidates.
        for term in quantity.terms:
            own = [sizes[at] for at in term.operands]
            if isinstance(term, Total):
                own = [
                    abs(term.constant) + float(np.dot([*map(abs, map(float, term.weights))], own))
                ]
            sizes.append(math.prod(own))
        operations = sum(len(term.operands) + 1 for term in quantity.terms)
        margin += math.ceil(min(sizes[-1] * operations * _ROUNDING, 1e300))
    work = sum(len(term.operands) + 1 for term in quantity.terms) << len(bits)
    if (work := work * (30 if dtype is object else 1)) > _MOST_VALUES:
        raise Untraceable(_TOO_MANY)
    trace.step(work // 1_000)
    inputs = [trace.terms.terms[at].data for at in bits]
    for planes, count in all_inputs(len(bits), 14):
        by_input: Any = dict(zip(inputs, planes, strict=True))
        batch, known = Batch(Inputs(by_input, count), dtype), list[Any]()
        for term in quantity.terms:
            known.append(term.value(map(known.__getitem__, term.operands), batch))
        places = np.flatnonzero(abs(known[-1]) <= margin)
        rows = np.array([unpack(plane, count)[places] for plane in planes], bool)
        yield rows.reshape(len(bits), len(places)).T


def _tree(terms: Operators, bits: list[Sum], rows: np.ndarray, answers: np.ndarray) -> Sum:
    """A truth value that has these answers on these rows. It asks the most telling bit first."""
    if answers.all() or not answers.any():
        return Sum(int(answers.all()))
    ones, true_ones = rows.sum(0), rows[answers].sum(0)
    sides = (ones, true_ones), (len(rows) - ones, answers.sum() - true_ones)
    mixed = sum(true * (count - true) / np.maximum(count, 1) for count, true in sides)
    at = int(np.argmin(np.where((ones == 0) | (ones == len(rows)), np.inf, mixed)))
    arms = [_tree(terms, bits, rows[own], answers[own]) for own in (rows[:, at], ~rows[:, at])]
    return terms.select(bits[at], arms[0], arms[1])
