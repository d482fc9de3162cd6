"""Models of the built-in functions that go through a collection and look at its items."""

from __future__ import annotations

import functools
import itertools
import operator
from collections.abc import Iterator
from functools import partial
from typing import Any

from ...._problem.arithmetic import ONE, ZERO, Sum, added, opposite
from ..protocol.dispatch import Dispatcher, Models
from ..stand_ins import storage
from ..stand_ins.enums import is_member
from ..stand_ins.float_choices import can_choose
from ..stand_ins.heap import common_kind, shape_of
from ..stand_ins.kinds import numpy_members
from ..stand_ins.text import Text
from ..stand_ins.traced import Bytes, Traced, is_integer, kind_of, number_of, traced
from ..stand_ins.varying import NOTHING, UNORDERED, Either, Entry, Filtered, is_ordered
from ..stand_ins.weighted import is_number
from ..tracing.trace import Untraceable
from .float_calls import extreme, summed


class Reductions:
    def __init__(self, operators: Dispatcher) -> None:
        self._operators, self._iteration, self._call = (
            operators,
            operators.iteration,
            operators.call,
        )
        self._trace, self._terms, self._heap = operators.trace, operators.terms, operators.heap

    def models(self) -> Models:
        return {
            all: self._all,
            any: self._any,
            filter: self._filter,
            functools.reduce: self._reduce,
            itertools.compress: self._compress,
            list: self.as_list,
            list.sort: self._sort,
            map: self._map,
            max: partial(self._extreme, "gt"),
            min: partial(self._extreme, "lt"),
            sorted: self._sorted,
            sum: self._sum,
        }

    def as_list(self, collection: Any = (), /) -> Any:
        entries = list(self._iteration.entries(collection))
        if any(test != ONE for test, _ in entries) or not is_ordered(collection):
            return Filtered(entries, list, is_ordered(collection))
        return self._heap.fresh([value for _, value in entries])

    def _any(self, items: Any, /) -> Any:
        return self._operators.as_bool(self._iteration.any_passes(items, self._operators.truth))

    def _all(self, items: Any, /) -> Any:
        fails = self._iteration.any_passes(items, lambda own: opposite(self._operators.truth(own)))
        return self._operators.as_bool(opposite(fails))

    def _sum(self, items: Any, /, start: Any = 0) -> Any:
        if isinstance(start, str | Text | bytes | bytearray | Bytes):
            raise TypeError("sum() cannot add up text or bytes")
        total, narrow = start, list[tuple[int, Sum]]()
        entries = [Entry(ONE, start)]
        for test, value in self._iteration.entries(items):
            entries.append(Entry(test, value))
            if _is_pythons(total) and _is_pythons(value):
                value = self._heap.joined(test, value, 0)
                if isinstance(value, Traced) and not self._terms.count_words(value.number):
                    narrow.append((1, value.number))  # One by one, they take quadratic time.
                else:
                    total = total + value
                continue
            if not is_ordered(items):
                raise Untraceable(UNORDERED)
            total, narrow = self._with(total, narrow), []
            more = partial(self._operators.binary, "add", total, value)
            total = self._heap.branched(test, more, partial(lambda old: old, total))
        total = self._with(total, narrow)
        return total if is_integer(total) else summed(self._trace, entries, total)

    def _with(self, total: Any, narrow: list[tuple[int, Sum]]) -> Any:
        return total + traced(self._trace, added(narrow)) if narrow else total

    def _extreme(self, name: str, /, *items: Any, key: Any = None, default: Any = NOTHING) -> Any:
        terms, heap, operators = self._terms, self._heap, self._operators
        if len(items) != 1 and (default is not NOTHING or not items):
            raise TypeError("min and max take a default only with one collection")
        collection = items[0] if len(items) == 1 else items
        entries: Any = self._iteration.entries(collection)
        entries = list(entries) if key is None else entries  # A key sees each item as it comes.
        are_integers = key is None and all(is_integer(value) for _, value in entries)
        if are_integers and entries and all(test == ONE for test, _ in entries):
            values = [value for _, value in entries]
            number = terms.extreme(list(map(number_of, values)), "<" if name == "lt" else ">")
            return traced(self._trace, number, common_kind(values))
        are_floats = key is None and can_choose([value for _, value in entries])
        is_fixed = are_floats and is_ordered(collection) and all(t == ONE for t, _ in entries)
        if is_fixed and self._trace.takes_floats:
            return extreme(self._trace, min if name == "lt" else max, *(v for _, v in entries))
        if not is_ordered(collection) and not (
            key is None and all(_has_one_order(own.value) for own in entries)
        ):
            raise Untraceable(UNORDERED)
        best, best_rank, has_any = NOTHING, NOTHING, ZERO
        for test, value in entries:
            rank = value if key is None else heap.under(test, partial(self._call, key, value))
            if rank is NOTHING:
                continue
            if best is not NOTHING:
                compare = partial(operators.binary, name, rank, best_rank)
                order = heap.under(terms.all_of([test, has_any]), compare)
                is_better = ZERO if order is NOTHING else operators.truth(order)
                takes = terms.all_of([test, terms.any_of([opposite(has_any), is_better])])
                value, rank = heap.joined(takes, value, best), heap.joined(takes, rank, best_rank)
            best, best_rank, has_any = value, rank, terms.any_of([has_any, test])
        if default is NOTHING:
            self._trace.require(has_any, ValueError)
        return heap.existing(heap.joined(has_any, best, default))

    def _sorted(self, items: Any, /, *, key: Any = None, reverse: Any = False) -> list[Any]:
        """By swapping neighbours, which keeps equal items in their order, as Python does."""
        values = self._iteration.values(items)
        ranked = [(value if key is None else self._call(key, value), value) for value in values]
        if not all(_has_one_order(rank) for rank, _ in ranked):
            raise Untraceable("only integers, and sequences of them, can be sorted; give a key")
        for end in range(1, len(ranked)):
            for at in range(end, 0, -1):
                left, right = ranked[at - 1 : at + 1]
                is_wrong = self._operators.binary(
                    "lt", *((left[0], right[0]) if reverse else (right[0], left[0]))
                )
                swaps = self._operators.truth(is_wrong)
                ranked[at - 1] = self._heap.joined(swaps, right, left)
                ranked[at] = self._heap.joined(swaps, left, right)
        return self._heap.fresh([value for _, value in ranked])

    def _sort(self, items: Any, /, **options: Any) -> None:
        held = items if isinstance(items, Filtered) else storage.items_of(items)
        self._call(list.__setitem__, items, slice(None), self._sorted(held, **options))

    def _map(self, function: Any, first: Any, /, *others: Any) -> Filtered:
        rows = self._call(zip, first, *others) if others else self._iteration.of(first)

        def entries() -> Iterator[Entry]:
            for test, row in self._iteration.entries(rows, may_stop=True):
                work = partial(self._call, function, *(row if others else [row]))
                if (
                    result := self._heap.under(test, work) if test != ONE else work()
                ) is not NOTHING:
                    yield Entry(test, result)

        return self._iteration.derived(self._trace.lazily(entries()), rows)

    def _filter(self, function: Any, items: Any, /) -> Filtered:
        items = self._iteration.of(items)

        def passes(value: Any) -> Sum:
            return self._operators.truth(value if function is None else self._call(function, value))

        def entries() -> Iterator[Entry]:
            for test, value in self._iteration.entries(items, may_stop=True):
                own = (
                    self._heap.under(test, partial(passes, value)) if test != ONE else passes(value)
                )
                if own is not NOTHING and own != ZERO:
                    yield Entry(self._terms.all_of([test, own]), value)

        return self._iteration.derived(self._trace.lazily(entries()), items)

    def _compress(self, data: Any, selectors: Any) -> Filtered:
        pairs = self._filter(operator.itemgetter(1), self._call(zip, data, selectors))
        return self._map(operator.itemgetter(0), pairs)

    def _reduce(self, function: Any, items: Any, /, *start: Any) -> Any:
        return functools.reduce(partial(self._call, function), self._iteration.of(items), *start)


def _is_pythons(value: Any) -> bool:
    return is_integer(value) and not numpy_members(kind_of(value))


def _has_one_order(value: Any) -> bool:
    """Otherwise the result would depend on which pairs Python happens to compare."""
    if type(value) is Either:
        return _has_one_order(value.if_true) and _has_one_order(value.if_false)
    if isinstance(value, list | tuple) and shape_of(value):
        inherits = type(value).__lt__ in (list.__lt__, tuple.__lt__)
        return inherits and all(map(_has_one_order, storage.items_of(value)))
    if is_member(value) or (isinstance(value, int) and type(value).__lt__ is int.__lt__):
        return True
    return is_number(value) or type(value) in (str, Text, bytes)
