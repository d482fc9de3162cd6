"""Take text apart into its cases: by its length, or into all the values that it can have."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import partial
from itertools import product
from typing import Any

from ...._errors import OracleError
from ...._problem.arithmetic import Sum, added, opposite
from ..stand_ins.heap import Heap
from ..stand_ins.text import (
    Character,
    Text,
    characters_of,
    has_one_length,
    number_at,
    text_at,
    text_of,
    truth_at,
)
from ..stand_ins.traced import Bytes, traced
from ..stand_ins.varying import NOTHING
from ..tracing.trace import FAILURES, Unreached

MOST_CASES = 4_096


def by_length(heap: Heap, work: Callable[..., Any], *values: Any) -> Any:
    """``work(*values)``, once for each length that the texts among them can have."""
    at = next((at for at, own in enumerate(values) if not has_one_length(own)), None)
    if at is None:
        return work(*values)
    trace, characters = heap.trace, values[at].characters
    start, end = optional_run(characters)
    run = [own._replace(is_optional=False) for own in characters[start:end]]

    def without(count: int) -> Any:
        text = text_of(trace, [*characters[:start], *run[count:], *characters[end:]])
        return by_length(heap, work, *values[:at], text, *values[at + 1 :])

    are_there = [Sum(0), *(own.is_there(trace) for own in characters[start:end]), Sum(1)]
    tests = [
        trace.terms.all_of([opposite(are_there[k]), own]) for k, own in enumerate(are_there[1:])
    ]
    results = [heap.under(test, partial(without, count)) for count, test in enumerate(tests)]
    return heap.existing(heap.one_of(tests, results))


def optional_run(characters: Sequence[Character]) -> tuple[int, int]:
    """Where the first leading zeros start and end. The characters before them are always there."""
    places = range(len(characters))
    start = next((at for at in places if characters[at].is_optional), len(places))
    return start, next((at for at in places[start:] if not characters[at].is_optional), start)


def sizes_of(values: Sequence[Any]) -> dict[Sum, int]:
    """Each index that the texts among them depend on, with the number of its values."""
    sizes: dict[Sum, int] = {}
    for text in (own for own in values if type(own) is Text):
        for at, codes, *_ in text.characters:
            if at.weights:
                sizes[at] = min(len(codes), sizes.get(at, len(codes)))
    return sizes


def has_few_cases(values: Sequence[Any]) -> bool:
    return math.prod(sizes_of(values).values()) <= MOST_CASES


def cases_of(heap: Heap, value: Any) -> Any:
    """Text with few values as a choice among constants, which any code takes."""
    if type(value) is not Text or not has_few_cases([value]):
        return value

    def choice(text: Any) -> Any:
        index, rows = _rows([text])
        return heap.chosen(index, [own for (own,) in rows])

    return by_length(heap, choice, value)


def tabulated(heap: Heap, function: Callable[..., Any], *values: Any) -> Any:
    """A pure function of constants and of texts of one length, which Python runs on each case."""
    trace, (index, rows) = heap.trace, _rows(values)
    results, failed = [], defaultdict(set)
    trace.step(len(rows) // 16)
    for at, row in enumerate(rows):
        try:
            results.append(function(*row))
        except FAILURES as error:
            if isinstance(error, OracleError):
                raise
            results.append(NOTHING)
            failed[type(error)].add(at)
    for kind, places in failed.items():
        trace.require(truth_at(trace, index, [at not in places for at in range(len(rows))]), kind)
    if (first := next((own for own in results if own is not NOTHING), NOTHING)) is NOTHING:
        raise Unreached
    return _chosen(heap, index, [first if own is NOTHING else own for own in results])


def _chosen(heap: Heap, index: Sum, results: Sequence[Any]) -> Any:
    """Sequences are chosen item by item, with one case for each length."""
    kind: Any
    trace, (kind, *other_kinds) = heap.trace, set(map(type, results))
    if other_kinds or kind not in (bool, int, str, bytes, tuple, list):
        return heap.chosen(index, results)
    if kind in (bool, int):
        return traced(trace, (truth_at if kind is bool else number_at)(trace, index, results), kind)
    tests, options = [], []
    for size, sample in {len(own): own for own in results}.items():
        tests.append(truth_at(trace, index, [len(own) == size for own in results]))
        rows = [own if len(own) == size else sample for own in results]
        if kind is str:
            options.append(text_at(trace, index, rows))
        else:
            items = (_chosen(heap, index, column) for column in zip(*rows, strict=True))
            options.append(heap.fresh({bytes: Bytes}.get(kind, kind)(items)))
    return heap.one_of(tests, options)


def mapped(heap: Heap, function: Callable[[str], Any], character: Character) -> Any:
    """A function of one character. A digit that it turns into another stays that digit."""
    trace, alone = heap.trace, character._replace(is_optional=False)
    result = tabulated(heap, function, text_of(trace, [alone]))
    if type(result) is Text and len(result.characters) == 1:
        return text_of(trace, [alone._replace(codes=characters_of(result)[0].codes)])
    return result


def _rows(values: Sequence[Any]) -> tuple[Sum, list[list[Any]]]:
    """One index for all the cases, and the real values in each."""
    sizes = sizes_of(values)
    strides = [math.prod(list(sizes.values())[at + 1 :]) for at in range(len(sizes))]
    rows = []
    for places in product(*map(range, sizes.values())):
        value_of = dict(zip(sizes, places, strict=True)).__getitem__
        rows.append([own.spelt(value_of) if type(own) is Text else own for own in values])
    return added(zip(strides, sizes, strict=True)), rows
