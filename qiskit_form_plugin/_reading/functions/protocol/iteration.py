"""Go through a collection as Python would, where an item may be there for just some inputs."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import count, repeat
from typing import Any

from ...._problem.arithmetic import ONE, ZERO, Sum, opposite
from ..stand_ins.arrays import TracedArray
from ..stand_ins.heap import Heap
from ..stand_ins.ranges import TracedRange
from ..stand_ins.reach import users_type
from ..stand_ins.text import Text
from ..stand_ins.traced import ByteArray, Bytes, is_integer
from ..stand_ins.varying import NO_LENGTH, NOTHING, UNORDERED, Either, Entry, Filtered, is_ordered
from ..tracing.trace import FAILURES, Untraceable
from .meters import is_endless, metered
from .native import NativeCalls
from .objects import Objects, is_compiled, member_of
from .streams import Streams

_PLAIN = {list, tuple, range, dict, set, frozenset, str, bytes, Bytes, ByteArray, TracedArray}


class Iteration:
    def __init__(
        self,
        heap: Heap,
        objects: Objects,
        native: NativeCalls,
        streams: Streams,
        call: Callable[..., Any],
    ) -> None:
        self._heap, self._trace, self._terms = heap, heap.trace, heap.trace.terms
        self._objects, self._native, self._streams, self._call = objects, native, streams, call

    def of(self, collection: Any) -> Any:
        """Its items in a form that Python may go through, with no method of the user's in it."""
        if type(collection) in _PLAIN:
            return collection
        if type(self._streams.use(collection)) is Filtered:  # It may have come here unnamed.
            return collection
        if type(collection) in (TracedRange, Text):
            return collection.items()
        if type(collection) is Either:
            return Filtered(self._of_both(collection), is_ordered=is_ordered(collection))
        if (method := self._objects.special(collection, "__iter__")) is None:
            return self._by_index(collection)
        if not is_compiled(member_of(type(collection), "__iter__")):
            return self.of_iterator(self._call(method))
        iterator = iter(collection)
        return self.of_iterator(iterator) if iterator is collection else iterator

    def of_iterator(self, iterator: Any) -> Any:
        if type(iterator) in (Filtered, Either):
            return self.of(iterator)
        if (member := member_of(users_type(iterator), "__next__")) is None:
            raise TypeError(f"{users_type(iterator).__name__!r} object is not an iterator")
        if is_compiled(member):
            return self._streams.made(self._native.iterated(iterator), [iterator])
        step = self._objects.special(iterator, "__next__")
        return Filtered(self._until(StopIteration, repeat(partial(self._call, step))))

    def entries(self, collection: Any, may_stop: bool = False) -> Iterator[Entry]:
        """Unless the caller ``may_stop`` before the end, a collection with none is refused."""
        collection = self.of(collection)
        verdicts = () if may_stop else map(is_endless, [collection])
        if type(collection) is Filtered:
            return metered(self._trace, collection.entries, verdicts)
        return (Entry(ONE, value) for value in metered(self._trace, collection, verdicts))

    @staticmethod
    def derived(entries: Iterator[Entry], source: Any) -> Filtered:
        """An iterator that goes through the whole of its source."""
        return Filtered(entries, is_ordered=is_ordered(source), is_endless=is_endless(source))

    def values(self, collection: Any) -> list[Any]:
        """Of a collection whose length is the same for all inputs."""
        if type(collection) is Either:
            return list(self._heap.each_way(lambda own: tuple(self.values(own)), collection))
        collection = self.of(collection)
        return list(metered(self._trace, collection, map(is_endless, [collection])))

    def any_passes(self, collection: Any, passes: Callable[[Any], Sum]) -> Sum:
        """Python stops at the first item that does, so a later one need have no value."""
        trace, terms, misses = self._trace, self._terms, list[Sum]()
        collection, before = self.of(collection), (len(trace.guards), trace.holding())
        tests = trace.frames[-1].tests
        with trace.assuming():
            start = len(tests)
            try:
                for test, value in self.entries(collection, may_stop=True):
                    own = self._heap.under(test, partial(passes, value))
                    if own is NOTHING and test == ONE:
                        break
                    own = ZERO if own is NOTHING else own
                    misses.append(terms.any_of([opposite(test), opposite(own)]))
                    if misses[-1] == ZERO:
                        break
                    if misses[-1] != ONE:
                        trace.add_test(tests, misses[-1], start)
            except FAILURES as error:
                trace.note_failure(error)
        if not is_ordered(collection) and before != (len(trace.guards), trace.holding()):
            raise Untraceable(UNORDERED)
        if any(miss.weights for miss in misses):
            self._streams.stop_early(collection)
        return opposite(terms.all_of(misses))

    def _of_both(self, either: Either) -> Iterator[Entry]:
        for test, side in ((either.test, either.if_true), (opposite(either.test), either.if_false)):
            if isinstance(side, Iterator) or (isinstance(side, Filtered) and side.is_lazy):
                bool(either)
            items = self._heap.under(test, partial(self._heap.one_way, self.of, side))
            is_new = type(side) in (Either, TracedRange, Text)
            if isinstance(items, Filtered) and items.is_lazy and not is_new:
                bool(either)
            for own, value in self.entries(() if items is NOTHING else items, may_stop=True):
                if (both := self._terms.all_of([test, own])) != ZERO:
                    yield Entry(both, value)

    def _by_index(self, collection: Any) -> Filtered:
        # NumPy's integers have this method, and yet cannot be gone through.
        item = None if is_integer(collection) else self._objects.special(collection, "__getitem__")
        if item is None:
            name = users_type(collection).__name__
            raise self._trace.real(TypeError(f"{name!r} object is not iterable"))
        return Filtered(self._until(IndexError, map(partial(partial, self._call, item), count())))

    def _until(self, end: type[Exception], steps: Iterable[Callable[[], Any]]) -> Iterator[Entry]:
        for step in steps:
            self._trace.step()
            has_ended, value = self._heap.attempt(end, step)
            if has_ended == ONE:
                return
            if has_ended != ZERO:
                raise Untraceable(NO_LENGTH)
            yield Entry(ONE, self._heap.existing(value))
