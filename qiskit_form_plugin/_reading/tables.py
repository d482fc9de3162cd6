"""A table of integers, as the value at an index."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Set
from fractions import Fraction
from numbers import Integral
from typing import Any

import numpy as np

from .._errors import OracleError, quoted
from .._logic.planes import all_inputs
from .._problem.arithmetic import Sum, TooLarge
from .._problem.computed import Computed
from .._problem.condition import Inputs
from .._problem.plurals import counted
from .._problem.problem import Problem
from .._problem.variables import Variable
from .._problem.word_arithmetic import WordArithmetic


def read_table(entries: Any, name: str = "entries") -> Computed:
    """An entry that is a list has one number for each register."""
    if not _is_a_list(entries) or not (entries := list(entries)):
        raise OracleError(
            f"{name} is {quoted(entries)}; give a list with the value at each index, as in "
            "[7, 1, 8]. For a dict, use from_function with lambda x: table[x]."
        )
    rows = [_numbers(entry, f"{name}[{at}]") for at, entry in enumerate(entries)]
    for at, row in enumerate(rows):
        if len(row) != len(rows[0]):
            raise OracleError(
                f"{name}[{at}] has {counted(len(row), 'number')}, but {name}[0] has "
                f"{len(rows[0])}. Make each entry as long as the first."
            )
    scale = math.lcm(*(number.denominator for row in rows for number in row))
    terms, variable = WordArithmetic(), Variable("index", 0, 0, len(rows) - 1, False)
    index = variable.value(terms)
    try:
        numbers = tuple(
            terms.quantity(terms.chosen(index, [Sum(int(own * scale)) for own in column]))
            for column in zip(*rows, strict=True)
        )
    except TooLarge as error:
        raise OracleError(f"In {name}, {error}; make the table smaller.") from None
    text = f"a table of {counted(len(rows), 'entry', 'entries')}"
    domain = Problem.over([variable], (), None)
    return Computed(domain, numbers, text, _is_a_list(entries[0]), scale)


def inverse_of(table: Computed) -> list[int] | None:
    """The entries that undo a table of single numbers. It raises if two of those are equal."""
    if len(table.numbers) != 1 or table.scale != 1:
        return None
    count, index = table.domain.unknowns[0].high + 1, table.domain.unknowns[0]
    ((planes, size),) = all_inputs(index.width, index.width)
    places: dict[int, int] = {}
    for at, entry in enumerate(table.numbers[0].values(Inputs(planes, size)).tolist()[:count]):
        if places.setdefault(entry, at) != at:
            raise OracleError(
                f"In place, a table must be one to one, but entries[{places[entry]}] and "
                f"entries[{at}] are both {entry}. Change one, or use kind='xor'."
            )
    return [places.get(entry, 0) for entry in range(count)]


def _is_a_list(given: Any) -> bool:
    is_ordered = isinstance(given, Iterable) and not isinstance(given, str | Mapping | Set)
    return is_ordered and getattr(given, "ndim", 1) > 0


def _numbers(entry: Any, place: str) -> list[int | Fraction]:
    if isinstance(entry, Integral | np.bool_):
        return [int(entry)]
    if isinstance(entry, float) and math.isfinite(entry):
        return [Fraction(repr(float(entry)))]
    if not _is_a_list(entry):
        raise OracleError(f"{place} is {quoted(entry)}; give an integer, or a list of integers.")
    return [number for at, own in enumerate(entry) for number in _numbers(own, f"{place}[{at}]")]
