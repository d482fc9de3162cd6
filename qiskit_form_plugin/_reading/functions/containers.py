"""Truth, comparisons, indexing and iteration, for values that may hold traced ones."""

from __future__ import annotations

import operator
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from ..._problem.arithmetic import ONE, ZERO, Sum, TooLarge, added, opposite
from ..._problem.word_arithmetic import MAX_TABLE_ENTRIES
from .arrays import TracedArray, is_array
from .heap import GROWS, Either, Heap, common_kind, shape_of, type_name
from .kinds import MIXED, members_of
from .trace import VALUE_ERRORS, Trace, Untraceable
from .traced import Bytes, Traced, binary, is_integer, number_of, traced

_PLAIN = {int, bool, str, bytes, float, range, type(None)}
_ORDERS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}


class Entry(NamedTuple):
    """An item of a collection, which is there only where the test holds."""

    test: Sum
    value: Any


@dataclass(eq=False)
class Filtered:
    """A generator expression, or a list or a set whose length may depend on the variables."""

    entries: Iterable[Entry]
    is_set: bool = False

    def __iter__(self) -> Iterator[Any]:
        for test, value in self.entries:
            if test != ONE:
                raise Untraceable(
                    "the length of this depends on a variable. Use it in for, in, len, sum, all, "
                    "any, min or max"
                )
            yield value

    def __next__(self) -> Any:
        return next(iter(self))


def entries_of(collection: Any) -> Iterator[Entry]:
    if isinstance(collection, Filtered):
        return iter(collection.entries)
    return (Entry(ONE, value) for value in collection)


def holds_traced(value: Any, depth: int = 6) -> bool:
    if type(value) in _PLAIN:
        return False
    if isinstance(value, Traced | TracedArray | Either | Filtered | Bytes | Iterator) or not depth:
        return True
    if isinstance(value, dict):
        parts: Any = value.values()
    elif isinstance(value, list | tuple):
        parts = value
    else:
        parts = () if callable(value) else getattr(value, "__dict__", {}).values()
    is_plain = set(map(type, parts)) <= _PLAIN
    return not is_plain and any(holds_traced(part, depth - 1) for part in parts)


class Containers:
    def __init__(self, trace: Trace) -> None:
        self.trace, self.terms, self.heap = trace, trace.terms, Heap(trace)

    def as_bool(self, truth: Sum) -> Any:
        return traced(self.trace, truth, bool)

    def truth(self, value: Any) -> Sum:
        if isinstance(value, Traced):
            return self.terms.truth(value.number)
        if isinstance(value, Either):
            if_true, if_false = self.truth(value.if_true), self.truth(value.if_false)
            return self.terms.select(value.test, if_true, if_false)
        if isinstance(value, TracedArray):
            if value.size != 1:
                raise ValueError("the truth of an array is ambiguous")
            return self.truth(value.flat[0])
        if isinstance(value, Filtered) and isinstance(value.entries, list):
            return self.terms.any_of(entry.test for entry in value.entries)
        return ONE if value else ZERO

    def compared(self, first: Any, symbol: str, second: Any) -> Any:
        return self.heap.each_way(lambda a, b: self._compared(a, symbol, b), first, second)

    def equal(self, first: Any, second: Any) -> Sum:
        return self.truth(self.compared(first, "==", second))

    def contains(self, collection: Any, value: Any) -> Sum:
        if not (holds_traced(value) or holds_traced(collection)):
            return Sum(int(value in collection))
        if isinstance(collection, range) and isinstance(value, Traced):
            if not collection:
                return ZERO
            low, high = sorted((collection[0], collection[-1]))
            is_on_a_step = self.equal(binary("%", binary("-", value, low), abs(collection.step)), 0)
            return self.terms.all_of([self.terms.between(value.number, low, high), is_on_a_step])
        if isinstance(collection, str) or (isinstance(collection, Bytes) and not is_integer(value)):
            raise Untraceable("a search in text cannot depend on a variable; compare the items")
        if isinstance(getattr(collection, "entries", collection), Iterator):
            return self.any_passes(collection, lambda member: self.equal(value, member))
        entries = list(entries_of(collection.flat if is_array(collection) else collection))
        if isinstance(value, Traced) and all(t == ONE and is_integer(v) for t, v in entries):
            return self.terms.is_among(value.number, [number_of(own) for _, own in entries])
        self.trace.step(len(entries))
        return self.terms.any_of(
            self.terms.all_of([test, self.equal(value, member)]) for test, member in entries
        )

    def any_passes(self, items: Any, passes: Callable[[Any], Sum]) -> Sum:
        """Python stops at the first item that does, so a later one need have no value."""
        misses: list[Sum] = []
        with self.trace.assuming() as assumed:
            try:
                for test, value in entries_of(items):
                    misses.append(self.terms.any_of([opposite(test), opposite(passes(value))]))
                    if misses[-1] == ZERO:
                        break
                    if misses[-1] != ONE:
                        assumed.append(misses[-1])
            except VALUE_ERRORS as error:
                self.trace.note_failure(error)
        return opposite(self.terms.all_of(misses))

    def as_set(self, collection: Any) -> Any:
        """Each value is there where it first occurs."""
        entries = list(entries_of(collection))
        if all(test == ONE and not holds_traced(value) for test, value in entries):
            return self.heap.fresh({value for _, value in entries})
        distinct = []
        for at, (test, value) in enumerate(entries):
            self.trace.step(at)
            repeats = (self.terms.all_of([t, self.equal(value, v)]) for t, v in entries[:at])
            distinct.append(Entry(self.terms.all_of([test, *map(opposite, repeats)]), value))
        return Filtered(distinct, is_set=True)

    def as_list(self, collection: Any) -> Any:
        if isinstance(collection, Filtered) and collection.is_set:
            raise Untraceable("the order of a set cannot depend on a variable; use a list")
        entries = list(entries_of(collection))
        if any(test != ONE for test, _ in entries):
            return Filtered(entries)
        return self.heap.fresh([value for _, value in entries])

    def item(self, container: Any, key: Any) -> Any:
        return self.heap.each_way(self._item, container, key)

    def lookup(self, mapping: Mapping[Any, Any], key: Any) -> Entry:
        """Whether the key is in a dictionary, and its value if so."""
        if not mapping:
            return Entry(ZERO, None)
        values = list(mapping.values())
        if isinstance(key, Traced) and all(map(is_integer, mapping)):
            low, high = int(min(mapping)), int(max(mapping))
            if high - low < 4 * len(mapping):
                dense = [mapping.get(own, values[0]) for own in range(low, high + 1)]
                value = self.heap.chosen(added([(1, key.number)], -low), dense)
                return Entry(self.terms.is_in(key.number, map(int, mapping)), value)
        self.trace.step(len(mapping))
        tests, value = [self.equal(key, own) for own in mapping], values[0]
        if all(is_integer(own) and not isinstance(own, Traced) for own in values):
            number = self.terms.one_hot(tests, [int(own) for own in values])
            value = traced(self.trace, number, common_kind(values))
            value = self.as_bool(self.truth(value)) if common_kind(values) is bool else value
        else:
            for test, own in zip(tests[1:], values[1:], strict=True):
                value = self.heap.joined(test, own, value)
        # At most one key matches, so an XOR, which costs no AND, serves for their OR.
        return Entry(self.terms.parity(tests), value)

    def set_item(self, container: Any, key: Any, value: Any) -> None:
        if is_array(container):
            if holds_traced([container, key, value]) or self.trace.holding():
                self.heap.arrays.set_item(container, key, value)
            else:
                container[key] = value
        elif isinstance(key, slice):
            places, values = range(len(container))[key], list(value)
            if len(places) == len(values):
                for place, own in zip(places, values, strict=True):
                    self.heap.store(container, place, own)
            elif self.heap.may_change_freely(container):
                if isinstance(container, Bytes):
                    self.heap.require_bytes(values)
                self.heap.remember(container, container.copy())
                container[key] = values
            else:
                raise Untraceable(GROWS)
        elif not holds_traced(key):
            self.heap.store(container, key, value)
        elif isinstance(container, dict):
            if self.contains(container, key) != ONE and not self._is_always_in(container, key):
                raise Untraceable(GROWS)
            for own in list(container):
                self.heap.store(container, own, value, self.equal(key, own))
        else:
            index = self._place_in(container, key)
            for place in range(len(container)):
                self.heap.store(
                    container, place, value, self.terms.compare(index, "==", Sum(place))
                )

    def _is_always_in(self, mapping: Mapping[Any, Any], key: Any) -> bool:
        low, high = (
            self.trace.declared.get(key.number, (1, 0)) if isinstance(key, Traced) else (1, 0)
        )
        return 0 <= high - low < len(mapping) and all(v in mapping for v in range(low, high + 1))

    def _item(self, container: Any, key: Any) -> Any:
        if isinstance(container, Filtered):
            container = list(container)
        if is_array(container) and holds_traced([container, key]):
            return self.heap.arrays.item(container, key)
        if isinstance(key, slice):
            item = container[key]
            return self.heap.fresh(item) if isinstance(item, list) else item
        if not holds_traced(key):
            is_added = isinstance(container, defaultdict) and key not in container
            if is_added and not self.heap.may_change_freely(container):
                raise Untraceable(GROWS)
            return container[key]
        if isinstance(container, dict):
            if type(container) is not dict:
                raise Untraceable("only a plain dict takes a key that depends on a variable")
            is_there, value = self.lookup(container, key)
            self.trace.require(is_there)
            return value
        return self.heap.chosen(self._place_in(container, key), list(container))

    def _place_in(self, sequence: Sequence[Any], key: Any) -> Sum:
        if not isinstance(sequence, Sequence):
            raise Untraceable(f"a variable cannot index a {type(sequence).__name__}; use a list")
        if not len(sequence):
            raise IndexError("the sequence is empty")
        if len(sequence) > MAX_TABLE_ENTRIES:
            raise TooLarge(f"a table is over the limit of {MAX_TABLE_ENTRIES:,} entries")
        self.trace.step(len(sequence) // 16)
        place, is_defined = self.terms.place(number_of(key), len(sequence))
        self.trace.require(is_defined)
        return place

    def _compared(self, first: Any, symbol: str, second: Any) -> Any:
        if symbol == "is":
            if not isinstance(first, Traced):
                first, second = second, first
            if isinstance(first, Traced) and is_integer(second):
                if not isinstance(second, bool):
                    raise Untraceable("'is' does not compare integers; write ==")
                if first.kind is not bool and bool in members_of(first.kind):
                    raise Untraceable(MIXED)
                return first.kind is bool and binary("==", first, second)
            if first is not second and shape_of(first) and shape_of(first) == shape_of(second):
                raise Untraceable("'is' cannot tell two containers apart here; write ==")
            return first is second
        if symbol == "in":
            return self.as_bool(self.contains(second, first))
        if (is_array(first) or is_array(second)) and holds_traced([first, second]):
            raise Untraceable("an array cannot be compared in here; use np.array_equal")
        if isinstance(first, Traced) or isinstance(second, Traced):
            if (result := binary(symbol, first, second)) is not NotImplemented:
                return result
        elif holds_traced(first) or holds_traced(second):
            return self.as_bool(self._collections_compared(first, symbol, second))
        return {"==": operator.eq, "!=": operator.ne, **_ORDERS}[symbol](first, second)

    def _collections_compared(self, first: Any, symbol: str, second: Any) -> Sum:
        terms = self.terms
        if symbol == "!=":
            return opposite(self._collections_compared(first, "==", second))
        if symbol in (">", ">="):
            return self._collections_compared(second, symbol.replace(">", "<"), first)
        if first is None or second is None:
            return ZERO
        if all(map(_is_a_set, (first, second))):
            inside, around = self._is_subset(first, second), self._is_subset(second, first)
            return terms.all_of([inside, {"==": around, "<": opposite(around), "<=": ONE}[symbol]])
        shapes = shape_of(first), shape_of(second)
        if type(first) is type(second) is dict and symbol == "==":
            same_keys = first.keys() == second.keys()
            return (
                terms.all_of(self.equal(first[k], second[k]) for k in first) if same_keys else ZERO
            )
        if not all(shape and shape[0] is not dict for shape in shapes):
            names = (
                "list of no fixed length" if isinstance(own, Filtered) else type_name(own)
                for own in (first, second)
            )
            raise Untraceable(
                f"cannot compare {' with '.join(names)} where one depends on a variable; compare "
                "integers, or lists of a fixed length"
            )
        pairs = list(zip(first, second, strict=False))
        if symbol == "==":
            are_alike = shapes[0] == shapes[1] or (
                isinstance(first, tuple) and isinstance(second, tuple) and len(first) == len(second)
            )
            return terms.all_of(self.equal(*pair) for pair in pairs) if are_alike else ZERO
        rest = Sum(int(_ORDERS[symbol](len(first), len(second))))
        for a, b in reversed(pairs):
            rest = terms.select(self.equal(a, b), rest, self.truth(self.compared(a, "<", b)))
        return rest

    def _is_subset(self, first: Any, second: Any) -> Sum:
        return self.terms.all_of(
            self.terms.any_of([opposite(test), self.contains(second, value)])
            for test, value in entries_of(first)
        )


def _is_a_set(value: Any) -> bool:
    return isinstance(value, set | frozenset) or (isinstance(value, Filtered) and value.is_set)
