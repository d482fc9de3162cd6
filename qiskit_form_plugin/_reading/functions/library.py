"""Python's own functions and methods, for arguments that depend on the variables."""

from __future__ import annotations

import functools
import re
import struct
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, NoReturn

import numpy as np

from ..._problem.arithmetic import ONE, ZERO, added, opposite
from .arrays import is_array
from .containers import Containers, Entry, Filtered, entries_of
from .heap import NOTHING, common_kind, users_type
from .kinds import MIXED, members_of, numpy_members
from .source import is_ours
from .trace import Untraceable
from .traced import TEXT, ByteArray, Bytes, Traced, is_integer, modular_power, number_of, traced

_PACKED_SIZES = {"B": 1, "H": 2, "I": 4, "L": 4, "Q": 8}


@dataclass(frozen=True, eq=False)
class _BinaryText:
    """What ``bin`` gives, which is only good for counting ones."""

    value: Traced

    def count(self, digit: str) -> Any:
        if digit != "1":
            format(self.value)
        return self.value.bit_count()


class Library:
    """``call`` runs any function on such arguments."""

    def __init__(self, values: Containers, call: Callable[..., Any]) -> None:
        self._values, self._call = values, call
        self._trace, self._terms, self._heap = values.trace, values.terms, values.heap
        self._functions: dict[Any, Callable[..., Any]] = {
            all: self._all,
            any: lambda items: values.as_bool(values.any_passes(items, values.truth)),
            bin: _BinaryText,
            bool: lambda value: values.as_bool(values.truth(value)),
            bytearray: functools.partial(self._bytes, kind=ByteArray),
            bytes: self._bytes,
            filter: self._filter,
            frozenset: values.as_set,
            functools.reduce: self._reduce,
            hasattr: self._has_attribute,
            id: _no_identity,
            int: lambda value: traced(self._trace, number_of(value)),
            isinstance: self._is_instance,
            len: self._length,
            list: values.as_list,
            map: self._map,
            max: functools.partial(self._extreme, ">"),
            min: functools.partial(self._extreme, "<"),
            pow: self._power,
            repr: _no_text,
            set: values.as_set,
            sorted: self._sorted,
            str: _no_text,
            struct.pack: self._pack,
            struct.unpack: self._unpack,
            sum: self._sum,
            type: lambda value: _same_for_all(_types_of(value)),
        }
        self._methods: dict[tuple[type, str], Callable[..., Any]] = {
            (bytes, "join"): self._join,
            (dict, "get"): self._get,
            (list, "sort"): self._sort,
            (type, "from_bytes"): lambda _, *given, **named: self._from_bytes(*given, **named),
        }
        for kind in (list, tuple, Bytes, ByteArray):
            self._methods |= {(kind, "count"): self._count, (kind, "index"): self._index}

    def replacement(self, function: Any) -> Callable[..., Any] | None:
        owner, name = getattr(function, "__self__", None), getattr(function, "__name__", "")
        if method := self._methods.get((type(owner), name)):
            return functools.partial(method, owner)
        return next((own for known, own in self._functions.items() if known is function), None)

    def _all(self, items: Any) -> Any:
        fails = self._values.any_passes(items, lambda value: opposite(self._values.truth(value)))
        return self._values.as_bool(opposite(fails))

    def _sum(self, items: Any, start: Any = 0) -> Any:
        total, narrow = start, []
        for test, value in entries_of(items):
            value = self._heap.joined(test, value, 0)
            is_plain = isinstance(value, Traced) and not numpy_members(value.kind)
            if is_plain and not self._terms.count_words(value.number):
                narrow.append((1, value.number))  # Adding them one by one takes quadratic time.
            else:
                total = total + value
        return total + traced(self._trace, added(narrow)) if narrow else total

    def _length(self, items: Any) -> Any:
        if not isinstance(items, Filtered):
            return len(items)
        return traced(self._trace, added((1, test) for test, _ in items.entries))

    def _extreme(self, symbol: str, *items: Any, key: Any = None, default: Any = NOTHING) -> Any:
        terms, heap = self._terms, self._heap
        entries = list(entries_of(items[0] if len(items) == 1 else items))
        are_plain = all(test == ONE and is_integer(value) for test, value in entries)
        if entries and are_plain and key is None:
            number = terms.extreme([number_of(value) for _, value in entries], symbol)
            return traced(self._trace, number, common_kind([value for _, value in entries]))
        best, best_rank, has_any = NOTHING, NOTHING, ZERO
        for test, value in entries:
            rank = heap.under(test, functools.partial(self._call, key, value)) if key else value
            if best is not NOTHING:
                is_better = self._values.truth(self._values.compared(rank, symbol, best_rank))
                takes = terms.all_of([test, terms.any_of([opposite(has_any), is_better])])
                value, rank = heap.joined(takes, value, best), heap.joined(takes, rank, best_rank)
            best, best_rank, has_any = value, rank, terms.any_of([has_any, test])
        if default is NOTHING and not entries:
            raise ValueError("there is nothing to choose from")
        if default is NOTHING:
            self._trace.require(has_any)
        return heap.joined(has_any, best, default)

    def _sorted(self, items: Any, *, key: Any = None, reverse: bool = False) -> list[Any]:
        """By swapping neighbours, which keeps equal items in their order, as Python does."""
        ranked = [(self._call(key, value) if key else value, value) for value in items]
        for end in range(1, len(ranked)):
            for at in range(end, 0, -1):
                left, right = ranked[at - 1 : at + 1]
                is_wrong = self._values.compared(left[0], "<" if reverse else ">", right[0])
                swaps = self._values.truth(is_wrong)
                ranked[at - 1] = self._heap.joined(swaps, right, left)
                ranked[at] = self._heap.joined(swaps, left, right)
        return self._heap.fresh([value for _, value in ranked])

    def _sort(self, items: list[Any], **options: Any) -> None:
        self._values.set_item(items, slice(None), self._sorted(items, **options))

    def _map(self, function: Any, *columns: Any) -> Filtered:
        def entries() -> Iterator[Entry]:
            if len(columns) > 1:
                rows = zip(*columns, strict=False)
                yield from (Entry(ONE, self._call(function, *row)) for row in rows)
                return
            for test, value in entries_of(columns[0]):
                result = self._heap.under(test, functools.partial(self._call, function, value))
                if result is not NOTHING:
                    yield Entry(test, result)

        return Filtered(entries())

    def _filter(self, function: Any, items: Any) -> Filtered:
        tests = ((self._values.truth(self._call(function or bool, v)), v) for v in items)
        return Filtered(Entry(*pair) for pair in tests if pair[0] != ZERO)

    def _reduce(self, function: Any, items: Any, *start: Any) -> Any:
        return functools.reduce(functools.partial(self._call, function), items, *start)

    def _power(self, base: Any, exp: Any, mod: Any = None) -> Any:
        return base**exp if mod is None else modular_power(self._trace, base, exp, mod)

    def _is_instance(self, value: Any, kinds: Any) -> Any:
        def test(own: Any) -> bool:
            return bool(_same_for_all(issubclass(kind, kinds) for kind in _types_of(own)))

        return self._heap.each_way(test, value)

    def _has_attribute(self, value: Any, name: str) -> bool:
        if not is_ours(type(value).__module__):
            return hasattr(value, name)
        return bool(_same_for_all(hasattr(kind, name) for kind in _types_of(value)))

    def _count(self, items: Any, value: Any) -> Any:
        return traced(self._trace, added((1, self._values.equal(item, value)) for item in items))

    def _index(self, items: Any, value: Any) -> Any:
        if isinstance(value, Traced) and all(type(item) is int for item in items):
            first_places = {item: place for place, item in reversed(list(enumerate(items)))}
            return self._values.item(first_places, value)
        not_yet, place = ONE, ZERO
        for item in items:
            not_yet = self._terms.all_of([not_yet, opposite(self._values.equal(item, value))])
            place = added([(1, place), (1, not_yet)])
        self._trace.require(opposite(not_yet))
        return traced(self._trace, place)

    def _get(self, mapping: Any, key: Any, default: Any = None) -> Any:
        return self._heap.joined(*self._values.lookup(mapping, key), default)

    def _bytes(self, items: Any = (), *, kind: type[Bytes] = Bytes) -> Bytes:
        if is_array(items):
            if items.dtype != np.uint8:  # Python would take all the bytes of each item.
                raise Untraceable("only an array of uint8 can become bytes; take list() of it")
            items = [traced(self._trace, number_of(item)) for item in items.flat]
        made = kind([0] * items if is_integer(items) else items)
        self._heap.require_bytes(made)
        return self._heap.fresh(made)

    def _join(self, separator: bytes, parts: Any) -> Bytes:
        return Bytes([byte for part in parts for byte in (*separator, *part)][len(separator) :])

    def _from_bytes(self, items: Any, byteorder: str = "big", *, signed: bool = False) -> Any:
        lowest_first = list(items)[:: -1 if byteorder == "big" else 1]
        value = 0
        for place, byte in enumerate(self._bytes(lowest_first)):
            value |= traced(self._trace, number_of(byte)) << 8 * place
        top = 1 << 8 * len(lowest_first) >> 1
        return (value ^ top) - top if signed else value

    def _pack(self, layout: str, *values: Any) -> Bytes:
        order, sizes = _layout(layout)
        pairs = zip(values, sizes, strict=True)
        return self._join(b"", (value.to_bytes(size, order) for value, size in pairs))

    def _unpack(self, layout: str, data: Any) -> tuple[Any, ...]:
        order, sizes = _layout(layout)
        if len(data) != sum(sizes):
            raise struct.error(f"unpack requires a buffer of {sum(sizes)} bytes")
        rest = iter(data)
        return tuple(self._from_bytes([next(rest) for _ in range(size)], order) for size in sizes)


def _types_of(value: Any) -> Iterable[type]:
    if isinstance(value, Traced):
        return members_of(value.kind)
    if isinstance(value, Filtered) and isinstance(value.entries, list):
        return [set if value.is_set else list]
    return [users_type(value)]


def _no_text(*given: Any, **named: Any) -> NoReturn:
    raise Untraceable(TEXT)


def _no_identity(value: Any) -> NoReturn:
    raise Untraceable("id() cannot depend on a variable; compare the values with ==")


def _same_for_all(answers: Iterable[Any]) -> Any:
    answer, *others = set(answers)
    if others:
        raise Untraceable(MIXED)
    return answer


def _layout(text: str) -> tuple[str, list[int]]:
    if not re.fullmatch(r"[<>!](\d{0,4}[BHILQ])*", text):
        raise Untraceable("struct is followed only for <, > or !, and then B, H, I, L or Q")
    groups = re.findall(r"(\d*)(\w)", text)
    sizes = [_PACKED_SIZES[code] for count, code in groups for _ in range(int(count or 1))]
    return "little" if text[0] == "<" else "big", sizes
