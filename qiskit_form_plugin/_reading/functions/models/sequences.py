"""Models of the methods that look into lists, tuples and other sequences."""

from __future__ import annotations

import array
import operator
from collections import deque
from functools import partial
from typing import Any

import numpy as np

from ...._problem.arithmetic import ONE, ZERO, Sum, TooLarge, added, opposite
from ...._problem.word_arithmetic import MAX_TABLE_ENTRIES
from ..protocol.dispatch import Dispatcher, Models
from ..protocol.native import NativeCalls
from ..stand_ins import storage
from ..stand_ins.heap import GROWS
from ..stand_ins.kinds import members_of
from ..stand_ins.reach import users_type
from ..stand_ins.traced import Bytes, Traced, kind_of, number_of, traced
from ..stand_ins.varying import NOTHING, Filtered
from ..tracing.trace import Unreached, Untraceable
from .mappings import Mappings
from .members import entries_held_by, is_among, items_held_by


class Sequences:
    def __init__(self, operators: Dispatcher, native: NativeCalls, mappings: Mappings) -> None:
        self._operators, self._native, self._equal = operators, native, operators.equal
        self._trace, self._terms, self._heap = operators.trace, operators.terms, operators.heap
        self._mappings = mappings

    def models(self) -> Models:
        searched: list[Any] = [list, tuple, deque, array.array]
        models: Models = {
            kind.__getitem__: self._item for kind in (*searched, range, bytes, bytearray)
        }
        for kind in searched:
            models[kind.__contains__] = partial(is_among, self._operators)
            models |= {kind.count: self.count, kind.index: self.index}
        return models | {
            list.remove: self._remove,
            memoryview.__getitem__: self._item_of_a_view,
            operator.concat: partial(self._concatenated, False),
            operator.iconcat: partial(self._concatenated, True),
            range.__contains__: self._in_range,
        }

    def models_for_constants_too(self) -> Models:
        sized = (list, tuple, dict, set, frozenset, deque, bytes, bytearray)
        models: Models = {kind.__len__: self._length for kind in sized}
        return models | {kind.__setitem__: self._set_item for kind in (list, deque, bytearray)}

    def count(self, sequence: Any, value: Any, /) -> Any:
        entries = entries_held_by(sequence)
        found = (self._terms.all_of([test, self._equal(own, value)]) for test, own in entries)
        return traced(self._trace, added((1, truth) for truth in found))

    def index(self, sequence: Any, value: Any, /) -> Any:
        items = items_held_by(sequence)
        if isinstance(value, Traced) and items and all(type(item) is int for item in items):
            first_places = {item: place for place, item in reversed(list(enumerate(items)))}
            is_there, place = self._mappings.lookup(first_places, value)
            self._trace.require(is_there, ValueError)
            return place
        not_yet, place = ONE, ZERO
        for item in items:
            same = self._heap.under(not_yet, partial(self._equal, item, value))
            not_yet = ZERO if same is NOTHING else self._terms.all_of([not_yet, opposite(same)])
            place = added([(1, place), (1, not_yet)])
        self._trace.require(opposite(not_yet), ValueError)
        return traced(self._trace, place)

    def _concatenated(self, in_place: bool, first: Any, second: Any, /) -> Any:
        """For these types it is ``+``. Others have rules of their own."""
        if not {users_type(first), users_type(second)} <= {list, tuple, deque, bytes, bytearray}:
            raise Untraceable("concat is followed only for plain sequences; write +")
        return self._operators.binary("add", first, second, in_place)

    def _item_of_a_view(self, view: memoryview, key: Any) -> Any:
        if view.ndim != 1 or type(key) in (slice, tuple):
            raise Untraceable("a memoryview takes a variable only as its one index; use a list")
        return self._item(view.tolist(), key)

    def _remove(self, items: Any, value: Any, /) -> None:
        if isinstance(items, Filtered) or isinstance(place := self.index(items, value), Traced):
            raise Untraceable(GROWS)
        if place == list.__len__(items):  # It is not there, and ``index`` has noted the error.
            raise Unreached
        self._native.moved(list.__delitem__, [items, place], {})

    def _length(self, container: Any) -> Any:
        if isinstance(container, Filtered):
            return traced(self._trace, added((1, test) for test, _ in container.entries))
        return storage.base_of(container).__len__(container)

    def _in_range(self, steps: range, value: Any) -> Any:
        operators, terms = self._operators, self._terms
        if not isinstance(value, Traced):
            self._trace.step(len(steps))
            return is_among(self._operators, steps, value)
        if not steps:
            return False
        low, high = sorted((steps[0], steps[-1]))
        is_on_a_step = operators.truth(
            (traced(self._trace, value.number) - low) % abs(steps.step) == 0
        )
        return operators.as_bool(
            terms.all_of([terms.between(value.number, low, high), is_on_a_step])
        )

    def _item(self, sequence: Any, key: Any) -> Any:
        if isinstance(sequence, Filtered):
            sequence = list(sequence)
        base = storage.base_of(sequence)
        if type(key) is slice:
            part = base.__getitem__(sequence, self.fixed_slice(key))
            return self._heap.fresh(type(sequence)(part) if isinstance(sequence, Bytes) else part)
        if not isinstance(key := self.as_index(key), Traced):
            return base.__getitem__(sequence, key)
        place = self.place_in(base.__len__(sequence), key)
        return self._heap.chosen(place, storage.items_of(sequence))

    def _set_item(self, sequence: Any, key: Any, value: Any) -> None:
        if isinstance(sequence, Filtered):
            raise Untraceable(GROWS)
        count = storage.base_of(sequence).__len__(sequence)
        if type(key) is slice:
            self._set_slice(
                sequence, self.fixed_slice(key), self._operators.iteration.values(value)
            )
        elif not isinstance(key := self.as_index(key), Traced):
            self._heap.store(sequence, key, value)
        else:
            if isinstance(sequence, Bytes):
                value = self._heap.as_byte(value)
            index = self.place_in(count, key)
            for place in range(count):
                self._heap.store(
                    sequence, place, value, self._terms.compare(index, "==", Sum(place))
                )

    def _set_slice(self, sequence: Any, part: slice, values: list[Any]) -> None:
        base = storage.base_of(sequence)
        if base is deque:
            raise TypeError("a deque takes no slice")
        if isinstance(sequence, Bytes | bytearray):
            values = list(map(self._heap.as_byte, values))
        places = range(base.__len__(sequence))[part]
        if len(places) == len(values):
            for place, own in zip(places, values, strict=True):
                self._heap.store(sequence, place, own)
        elif isinstance(sequence, Bytes) and not values:
            self._native.moved(list.__delitem__, [sequence, part], {})
        else:
            self._native.moved(base.__setitem__, [sequence, part, values], {})

    def fixed_slice(self, part: slice) -> slice:
        ends = (part.start, part.stop, part.step)
        return slice(*(own if own is None else self.as_index(own) for own in ends))

    def as_index(self, key: Any) -> Any:
        if isinstance(key, Traced) and np.bool_ not in members_of(kind_of(key)):
            return traced(self._trace, key.number)
        if isinstance(key, int):
            return int.__index__(key)
        return traced(self._trace, number_of(self._operators.by_method("__index__", key)))

    def place_in(self, count: int, key: Traced) -> Sum:
        if not count:
            raise IndexError("the sequence is empty")
        if count > MAX_TABLE_ENTRIES:
            raise TooLarge(f"a table is over the limit of {MAX_TABLE_ENTRIES:,} entries")
        self._trace.step(count // 16)
        place, is_defined = self._terms.place(key.number, count)
        self._trace.require(is_defined, IndexError)
        return place
