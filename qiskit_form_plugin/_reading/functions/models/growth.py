"""Sets, lists and dictionaries that grow by a variable, or for just some inputs.

Each is a ``Filtered``, with an entry for each thing that was added. Of equal members or keys, only
the first is there. A plain container becomes one on a second reading: see ``retries.py``.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

from ...._problem.arithmetic import ONE, ZERO, Sum, added, opposite
from ...._problem.operations.truths import AllTrue
from ..protocol.dispatch import Dispatcher, Models
from ..protocol.objects import is_compiled
from ..stand_ins.reach import users_type
from ..stand_ins.traced import traced
from ..stand_ins.varying import NOTHING, Entry, Filtered
from ..tracing.trace import Untraceable
from .mappings import Mappings

MAKERS = (set, list, dict, defaultdict, Counter)

_ONLY_LOOK = {"__contains__", "__getitem__", "__len__", "get", "items", "keys", "values"}
_VIEWS = {name: type(getattr({}, name)()) for name in ("keys", "values", "items")}


class _Entries(list[Entry]):
    """Python raises if a set or a dictionary grows while it is gone through."""

    def __iter__(self) -> Iterator[Entry]:
        return self._first(len(self))

    def _first(self, count: int) -> Iterator[Entry]:
        for at in range(count + 1):
            if len(self) != count:
                raise Untraceable("this may grow while it is gone through; loop over a copy")
            yield from self[at : at + 1]


class _Mapping(NamedTuple):
    """The entries of its views, which show each later change."""

    owner: Filtered
    keys: _Entries
    values: _Entries
    items: _Entries
    default_factory: Any


class Growth:
    """``models`` are for a first argument that is a ``Filtered``."""

    def __init__(self, operators: Dispatcher, mappings: Mappings) -> None:
        self._operators, self._require_a_key = operators, mappings.require_a_plain_key
        self._trace, self._terms, self._heap = operators.trace, operators.terms, operators.heap
        self._mappings: dict[int, _Mapping] = {}
        self.models: Models = {
            list.append: self._append,
            list.extend: partial(self._each, self._append),
            list.__iadd__: self._extended,
            set.add: self._add,
            set.update: partial(self._each, self._add),
            set.discard: self._discard,
            set.remove: partial(self._discard, must_be_there=True),
            dict.__setitem__: self._set_value,
            dict.__getitem__: self._value_at,
            dict.get: self._get,
            dict.setdefault: self._set_default,
        }
        for kind in (set, dict):
            self.models |= {kind.__contains__: self._contains, kind.__len__: self._length}
        self.models |= {getattr(dict, name): partial(self._view, name) for name in _VIEWS}

    def is_for(self, method: Any) -> bool:
        return is_compiled(method) and method in self.models

    def changes_its_owner(self, method: Any) -> bool:
        return self.is_for(method) and method.__name__ not in _ONLY_LOOK

    def call(self, method: Any, given: Sequence[Any], named: Mapping[str, Any]) -> Any:
        if not issubclass(given[0].kind, method.__objclass__):
            raise TypeError(f"{method.__qualname__} does not apply to this")
        return self.models[method](*given, **named)

    def growing(self, container: Any) -> Any:
        """In the place of a container that has just been made."""
        kind = type(container)
        if kind not in MAKERS:
            return container
        entries = [Entry(ONE, own) for own in container]
        if kind is list:
            return self._heap.fresh(Filtered(entries, list))
        for own in container:
            self._require_a_key(own)
        made = self._heap.fresh(Filtered(keys := _Entries(entries), kind, kind is not set))
        if kind is not set:
            views = container.values(), container.items()
            values, items = (_Entries(Entry(ONE, own) for own in view) for view in views)
            factory = getattr(container, "default_factory", None)
            self._mappings[id(made)] = _Mapping(made, keys, values, items, factory)
        return made

    def counted(self, items: Any, /) -> Any:
        """As ``Counter(items)``."""
        if hasattr(users_type(items), "keys"):
            raise Untraceable("a Counter is not made from a mapping with variables; use a dict")
        items, made = self._operators.iteration.of(items), self.growing(Counter())

        def count(owner: Filtered, key: Any) -> None:
            self._set_value(owner, key, self._get(owner, key, 0) + 1)

        self._each(count, made, items)
        return made

    def _each(self, add: Any, owner: Filtered, items: Any, /) -> None:
        items = self._operators.iteration.of(items)
        owner.is_ordered &= getattr(items, "is_ordered", True)
        entries = self._operators.iteration.entries(items)
        for test, value in list(entries) if items is owner else entries:
            self._heap.under(test, partial(add, owner, value))

    def _extended(self, owner: Filtered, items: Any, /) -> Filtered:
        self._each(self._append, owner, items)
        return owner

    def _append(self, owner: Any, value: Any, /) -> None:
        self._trace.step()
        owner.entries.append(Entry(self._heap.since_birth(owner), value))

    def _add(self, owner: Any, value: Any, /) -> None:
        is_new = opposite(self._terms.any_of(self._matches(owner, value)))
        if (test := self._terms.all_of([self._heap.since_birth(owner), is_new])) != ZERO:
            self._entries_of(owner).append(Entry(test, value))

    def _discard(self, owner: Any, value: Any, /, *, must_be_there: bool = False) -> None:
        matches, entries = self._matches(owner, value), self._entries_of(owner)
        if must_be_there:
            self._trace.require(self._terms.any_of(matches), KeyError)
        here = self._heap.since_birth(owner)
        owner.entries = _Entries(
            Entry(self._terms.all_of([test, opposite(self._terms.all_of([here, match]))]), own)
            for (test, own), match in zip(entries, matches, strict=True)
        )
        entries.append(Entry(ZERO, value))  # Whatever goes through these sees the change.

    def _entries_of(self, owner: Filtered) -> _Entries:
        if type(owner.entries) is not _Entries:
            owner.entries = _Entries(owner.entries)
        return owner.entries

    def _contains(self, owner: Filtered, value: Any, /) -> Any:
        return self._operators.as_bool(self._terms.any_of(self._matches(owner, value)))

    def _length(self, owner: Filtered, /) -> Any:
        return traced(self._trace, added((1, test) for test in self._tests_here(owner)))

    def _view(self, name: str, owner: Filtered, /) -> Filtered:
        return Filtered(getattr(self._mappings[id(owner)], name), _VIEWS[name], owner.is_ordered)

    def _get(self, owner: Filtered, key: Any, default: Any = None, /) -> Any:
        return self._heap.joined(*self._lookup(owner, key), default)

    def _value_at(self, owner: Filtered, key: Any, /) -> Any:
        def missing() -> Any:
            if owner.kind is Counter:
                return 0
            if (factory := self._mappings[id(owner)].default_factory) is None:
                raise KeyError("a key that depends on a variable")
            self._set_value(owner, key, made := self._operators.call(factory), is_new=True)
            return made

        is_there, value = self._lookup(owner, key)
        return self._heap.branched(is_there, lambda: value, missing)

    def _set_default(self, owner: Filtered, key: Any, default: Any = None, /) -> Any:
        is_there, value = self._lookup(owner, key)
        self._heap.under(
            opposite(is_there), partial(self._set_value, owner, key, default, is_new=True)
        )
        return self._heap.joined(is_there, value, default)

    def _set_value(self, owner: Filtered, key: Any, value: Any, /, *, is_new: bool = False) -> None:
        _, keys, values, items, _ = self._mappings[id(owner)]
        here, matches = self._heap.since_birth(owner), self._matches(owner, key)
        for at, match in enumerate(() if is_new else matches):
            own = self._heap.joined(self._terms.all_of([here, match]), value, values[at].value)
            test, old_key = keys[at]
            values[at], items[at] = Entry(test, own), Entry(test, (old_key, own))
        if (test := self._terms.all_of([here, opposite(self._terms.any_of(matches))])) != ZERO:
            for entries, own in ((keys, key), (values, value), (items, (key, value))):
                entries.append(Entry(test, own))

    def _lookup(self, owner: Filtered, key: Any) -> Entry:
        matches = self._matches(owner, key)
        values = [own.value for own in self._mappings[id(owner)].values]
        value = self._heap.one_of(matches, values) if values else NOTHING
        return Entry(self._terms.any_of(matches), value)

    def _matches(self, owner: Filtered, key: Any) -> list[Sum]:
        """For each entry, whether it is there and is this key. At most one is."""
        self._require_a_key(key)
        pairs = zip(self._tests_here(owner), owner.entries, strict=True)
        return [self._terms.all_of([t, self._operators.equal(own.value, key)]) for t, own in pairs]

    def _tests_here(self, owner: Filtered) -> list[Sum]:
        """Without what holds here anyway, such as that no earlier turn has returned."""
        known = {part for test in self._trace.holding() for part in self._parts(test)}
        parts = [self._parts(test) for test, _ in owner.entries]
        self._trace.step(len(parts) + sum(map(len, parts)) // 64)
        return [self._terms.all_of(part for part in own if part not in known) for own in parts]

    def _parts(self, test: Sum) -> list[Sum]:
        term = self._terms.terms[test.weights[0][0]] if test.weights and not test.constant else None
        return list(map(self._terms.sum_at, term.operands)) if isinstance(term, AllTrue) else [test]
