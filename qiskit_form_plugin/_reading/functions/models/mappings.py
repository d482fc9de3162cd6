"""Models of the methods that look into dictionaries and sets."""

from __future__ import annotations

import gc
from collections import OrderedDict, defaultdict
from collections.abc import Sequence
from functools import partial
from types import MappingProxyType
from typing import Any

from ...._problem.arithmetic import ONE, ZERO, Sum, added, opposite
from ..protocol.dispatch import Dispatcher, Models
from ..protocol.native import NativeCalls
from ..protocol.objects import is_compiled, member_of
from ..stand_ins import storage
from ..stand_ins.heap import GROWS, common_kind
from ..stand_ins.reach import holds_stand_in, is_known_by_identity, users_type
from ..stand_ins.traced import Traced, is_integer, number_of, traced
from ..stand_ins.varying import NOTHING, Either, Entry, Filtered
from ..tracing.trace import Untraceable
from .members import entries_held_by, is_among

_KEYS: tuple[type, ...] = (type({}.keys()), type(OrderedDict().keys()))
_ITEMS: tuple[type, ...] = (type({}.items()), type(OrderedDict().items()))
_PASSED_ON = ("__contains__", "__getitem__", "__len__", "copy", "get", "items", "keys", "values")


class Mappings:
    def __init__(self, operators: Dispatcher, native: NativeCalls) -> None:
        self._operators, self._native, self._equal = operators, native, operators.equal
        self._trace, self._terms, self._heap = operators.trace, operators.terms, operators.heap

    def models(self) -> Models:
        kinds: list[Any] = [dict, set, frozenset, *_KEYS, *_ITEMS]
        models: Models = {kind.__contains__: self._in_hashed for kind in kinds}
        for name in _PASSED_ON:
            models[getattr(MappingProxyType, name)] = partial(self._passed_on, name)
        return models | {
            MappingProxyType: self._new_proxy,
            defaultdict.__missing__: self._add_default,
            dict.__getitem__: self._value_at,
            dict.get: self._get,
            frozenset: partial(self.as_set, kind=frozenset),
            set: self.as_set,
        }

    def models_for_constants_too(self) -> Models:
        return dict.fromkeys((dict.__setitem__, OrderedDict.__setitem__), self._set_value)

    def as_set(self, collection: Any = (), /, *, kind: type = set) -> Any:
        """Each value is there where it first occurs."""
        entries = list(self._operators.iteration.entries(collection))
        if all(test == ONE and not holds_stand_in(value) for test, value in entries):
            made = self._native.call(kind, [[value for _, value in entries]])
            return self._heap.displayed(made, (kind, self._trace.place))
        if all(test == ONE and is_known_by_identity(value) for test, value in entries):
            return self._heap.fresh(kind(value for _, value in entries))
        terms, distinct = self._terms, []
        for at, (test, value) in enumerate(entries):
            self._trace.step(at)
            self.require_a_plain_key(value)
            repeats = (terms.all_of([t, self._equal(value, v)]) for t, v in entries[:at])
            distinct.append(Entry(terms.all_of([test, *map(opposite, repeats)]), value))
        return self._heap.fresh(Filtered(distinct, kind, is_ordered=False))

    def _new_proxy(self, mapping: Any) -> Any:
        if type(mapping) not in (dict, OrderedDict, defaultdict):
            raise Untraceable("a proxy is followed only for a plain dictionary; take dict() first")
        return MappingProxyType(mapping)

    def _passed_on(self, name: str, proxy: Any, /, *given: Any) -> Any:
        """A proxy asks the mapping behind it."""
        operators, (mapping,) = self._operators, gc.get_referents(proxy)
        if name == "__contains__":
            return operators.as_bool(operators.contains(mapping, *given))
        if name == "__len__":
            return operators.length(mapping, *given)
        if name == "__getitem__":
            return operators.item(mapping, *given)
        if name == "get" and len(given) == 1:
            given = (*given, None)
        return operators.call(operators.objects.attribute(mapping, name), *given)

    def _in_hashed(self, container: Any, value: Any) -> Any:
        if isinstance(container, dict) and not holds_stand_in(value):
            return dict.__contains__(container, value)
        self.require_a_plain_key(value)
        if type(container) not in _ITEMS:
            for _, member in entries_held_by(container):
                self.require_a_plain_key(member)
        return is_among(self._operators, container, value)

    def _value_at(self, mapping: Any, key: Any) -> Any:
        is_there, value = self.lookup(mapping, key)
        if (on_missing := self._operators.objects.special(mapping, "__missing__")) is None:
            self._trace.require(is_there, KeyError)
            return self._heap.existing(value if is_there != ZERO else NOTHING)
        return self._heap.branched(
            is_there, lambda: value, partial(self._operators.call, on_missing, key)
        )

    def _add_default(self, mapping: defaultdict[Any, Any], key: Any) -> Any:
        if mapping.default_factory is None:
            raise KeyError(key)
        value = self._operators.call(mapping.default_factory)
        self._operators.set_item(mapping, key, value)
        return value

    def _get(self, mapping: Any, key: Any, default: Any = None, /) -> Any:
        return self._heap.joined(*self.lookup(mapping, key), default)

    def _set_value(self, mapping: Any, key: Any, value: Any) -> None:
        if not holds_stand_in(key):
            self._heap.store(mapping, key, value)
            return
        is_there = number_of(self._in_hashed(mapping, key))
        if is_there != ONE and not self._is_always_in(mapping, key):
            raise Untraceable(GROWS)
        for own in storage.items_of(mapping):
            self._heap.store(mapping, own, value, self._equal(key, own))

    def _is_always_in(self, mapping: Any, key: Any) -> bool:
        if not isinstance(key, Traced):
            return False
        low, high = self._trace.declared.get(key.number, key.bounds)
        keys = dict.keys(mapping)
        return high - low < len(keys) and all(own in keys for own in range(low, high + 1))

    def lookup(self, mapping: Any, key: Any) -> Entry:
        """Whether the key is in a dictionary, and its value if so."""
        if not holds_stand_in(key):
            value = dict.get(mapping, key, NOTHING)
            return Entry(ZERO if value is NOTHING else ONE, value)
        self.require_a_plain_key(key)
        if not (pairs := storage.pairs_of(mapping)):
            return Entry(ZERO, NOTHING)
        keys, values = zip(*pairs, strict=True)
        if isinstance(key, Traced) and all(map(is_integer, keys)):
            low, high = int(min(keys)), int(max(keys))
            if high - low < 4 * len(keys):
                dense = [dict.get(mapping, own, values[0]) for own in range(low, high + 1)]
                value = self._heap.chosen(added([(1, key.number)], -low), dense)
                return Entry(self._terms.is_in(key.number, map(int, keys)), value)
        self._trace.step(len(keys))
        for own in keys:
            self.require_a_plain_key(own)
        tests = [self._equal(key, own) for own in keys]
        # At most one key matches, so an XOR, which costs no AND, serves for their OR.
        return Entry(self._terms.parity(tests), self._one_of(tests, values))

    def _one_of(self, tests: Sequence[Sum], values: Sequence[Any]) -> Any:
        if not all(is_integer(own) and not isinstance(own, Traced) for own in values):
            return self._heap.one_of(tests, values)
        number = self._terms.one_hot(tests, [int(own) for own in values])
        kind = common_kind(values)
        return traced(self._trace, self._terms.truth(number) if kind is bool else number, kind)

    def require_a_plain_key(self, key: Any) -> None:
        """Keys are told apart by ``==`` alone, so it must be one that agrees with their hashes."""
        if type(key) is Either:
            self.require_a_plain_key(key.if_true)
            self.require_a_plain_key(key.if_false)
        if is_integer(key) or type(key) is Either:
            return
        kind = users_type(key)
        if kind.__hash__ is None:
            raise TypeError(f"unhashable type: {kind.__name__!r}")
        has_its_own_hash = not is_compiled(member_of(kind, "__hash__"))
        if not is_compiled(member_of(kind, "__eq__")) or (
            has_its_own_hash and storage.base_of(key)
        ):
            raise Untraceable(
                f"a {kind.__name__} has its own == or hash, so it cannot be a key or a member "
                "beside a variable; use a tuple of integers"
            )
        if isinstance(key, tuple):
            for part in storage.items_of(key):
                self.require_a_plain_key(part)
