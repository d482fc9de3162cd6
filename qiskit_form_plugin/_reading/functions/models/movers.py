"""The built-in functions and methods that only move items, and never look at them.

These alone may be handed stand-ins, since to them one item is as good as another. What they would
go through or call is first put in a form that runs none of the user's code unseen.
"""

from __future__ import annotations

import itertools
from collections import OrderedDict, defaultdict, deque
from collections.abc import Iterator
from functools import partial
from types import SimpleNamespace
from typing import Any

from ...._problem.arithmetic import ONE
from ..protocol.dispatch import Dispatcher, Models
from ..protocol.native import NativeCalls
from ..protocol.objects import is_compiled, member_of
from ..stand_ins import storage
from ..stand_ins.arrays import TracedArray
from ..stand_ins.reach import ATOMS, StandIn, holds_stand_in, users_type
from ..stand_ins.text import Text
from ..stand_ins.traced import Bytes, Traced, is_integer, kind_of
from ..stand_ins.varying import NO_LENGTH, NOTHING, UNORDERED, Either, Entry, Filtered
from ..tracing.trace import Untraceable

_REPEATED = list, tuple, deque
# A letter says what is done with each argument, and the last letter stands for the rest too. It is
# Kept as it is, Gone through, Fixed (a count, an index or a key), or Called.
_FUNCTIONS: dict[Any, str] = {
    enumerate: "GF",
    itertools.accumulate: "GC",
    itertools.chain: "G",
    itertools.combinations: "GF",
    itertools.combinations_with_replacement: "GF",
    itertools.cycle: "G",
    itertools.islice: "GF",
    itertools.pairwise: "G",
    itertools.permutations: "GF",
    itertools.product: "G",
    itertools.repeat: "KF",
    itertools.tee: "GF",
    itertools.zip_longest: "G",
    zip: "G",
    deque: "GF",
    dict.fromkeys: "FK",
    partial: "K",
    slice: "K",
    SimpleNamespace: "K",
    tuple: "G",
    tuple.__new__: "KG",
    deque.__add__: "K",
    list.__add__: "K",
    tuple.__add__: "K",
    **{getattr(kind, name): "KF" for kind in _REPEATED for name in ("__mul__", "__rmul__")},
    **{kind.copy: "K" for kind in (list, deque, defaultdict, dict, OrderedDict)},
    **{
        getattr(kind, name): "K"
        for kind in (dict, OrderedDict)
        for name in ("keys", "values", "items")
    },
}
if hasattr(itertools, "batched"):
    _FUNCTIONS[itertools.batched] = "GF"

# These change their first argument.
_OF_SEQUENCES = {"append": "K", "appendleft": "K", "clear": "K", "extend": "KG", "extendleft": "KG"}
_OF_SEQUENCES |= {"insert": "KFK", "pop": "KF", "popleft": "K", "reverse": "K", "rotate": "KF"}
_OF_SEQUENCES |= {"__iadd__": "KG", "__imul__": "KF", "__init__": "KGF"}
_OF_MAPPINGS = {"clear": "K", "pop": "KFK", "popitem": "KF", "setdefault": "KFK"}
_OF_MAPPINGS |= {"move_to_end": "KF"}
_METHODS = {
    getattr(kind, name): roles
    for kinds, methods in (((list, deque), _OF_SEQUENCES), ((dict, OrderedDict), _OF_MAPPINGS))
    for kind in kinds
    for name, roles in methods.items()
    if hasattr(kind, name)
}
_METHODS |= {set.add: "KF"}
_KEPT_BY_NAME = ("fillvalue", "initial", "object")


class Movers:
    def __init__(self, operators: Dispatcher, native: NativeCalls) -> None:
        self._operators, self._iteration, self._native = operators, operators.iteration, native
        self._heap = operators.heap

    def models(self) -> Models:
        models: Models = {own: partial(self._made, own, roles) for own, roles in _FUNCTIONS.items()}
        models |= {own: partial(self._changed, own, roles) for own, roles in _METHODS.items()}
        for kind in (dict, OrderedDict):
            models[kind] = partial(self._new_mapping, kind)
            updates = (kind.update, kind.__init__, kind.__ior__)
            models |= {method: partial(self._update, method) for method in updates}
        for base in (list, tuple, dict, deque):
            models[base.__iter__] = lambda own: _lazily(storage.base_of(own).__iter__(own))
        return models | {
            defaultdict: self._new_defaultdict,
            dict.__or__: self._merged,
            iter: self._iterator,
            itertools.chain.from_iterable: self._flattened,
            itertools.count: self._count,
            itertools.starmap: self._starmap,
            next: self._next,
            reversed: self._reversed,
        }

    def models_for_constants_too(self) -> Models:
        """To look through a long list for each item that is added would take quadratic time."""
        return {list.append: partial(self._changed, list.append, "K")}

    def pairs_of(self, source: Any) -> dict[Any, Any]:
        """What ``dict`` would take from it."""
        operators = self._operators
        if type(source) is dict:
            return source
        if not hasattr(users_type(source), "keys"):
            pairs = [self._iteration.values(pair) for pair in self._iteration.values(source)]
        elif isinstance(source, dict) and member_of(type(source), "__iter__") is dict.__iter__:
            pairs = [list(pair) for pair in dict.items(source)]
        else:
            keys = self._iteration.values(
                operators.call(operators.objects.attribute(source, "keys"))
            )
            pairs = [[key, operators.item(source, key)] for key in keys]
        return {fixed(key): value for key, value in pairs}

    def _made(self, function: Any, roles: str, /, *given: Any, **named: Any) -> Any:
        if function is itertools.accumulate and len(given) < 2:
            given = (*given, named.pop("func", None))
        if function is dict.fromkeys:
            given = (self._iteration.values(given[0]), *given[1:])
        for name in (
            named.keys() - _KEPT_BY_NAME if function not in (partial, SimpleNamespace) else ()
        ):
            named[name] = fixed(named[name])
        if is_compiled(function):
            self._refuse_stand_ins(given[: 2 if function.__name__ == "__add__" else 1])
        result = function(*self._prepared(roles, given), **named)
        if function is itertools.tee:
            return tuple(map(_lazily, result))
        if isinstance(result, SimpleNamespace):
            self._heap.fresh(vars(result))
        return _lazily(result) if isinstance(result, Iterator) else self._heap.fresh(result)

    def _changed(self, method: Any, roles: str, /, *given: Any, **named: Any) -> Any:
        def change(owner: Any) -> Any:
            self._refuse_stand_ins([owner])
            if method.__objclass__ is dict and isinstance(owner, OrderedDict):
                raise Untraceable("dict's method would spoil an OrderedDict; call its own")
            others = self._prepared(roles, given)[1:]
            if others and roles[1:2] == "G":  # That may do anything, so it comes before the change.
                others[0] = self._iteration.values(others[0])
            return self._native.moved(
                method, [owner, *others], {k: fixed(v) for k, v in named.items()}
            )

        return self._heap.each_way(change, given[0])

    def _refuse_stand_ins(self, containers: Any) -> None:
        for container in containers:
            if isinstance(container, Filtered):
                raise Untraceable(NO_LENGTH)
            if isinstance(container, Bytes):
                raise TypeError(f"a {container.users_type.__name__!r} is no list")

    def _prepared(self, roles: str, given: Any) -> list[Any]:
        prepared = []
        for at, value in enumerate(given):
            match roles[min(at, len(roles) - 1)]:
                case "G":
                    value = self._iteration.of(value)
                case "F":
                    value = fixed(value)
                case "C" if value is None:
                    value = partial(self._operators.binary, "add")
                case "C":
                    value = partial(self._operators.call, value)
            prepared.append(value)
        return prepared

    def _new_mapping(self, kind: type, source: Any = (), /, **named: Any) -> Any:
        return self._heap.fresh(kind(self.pairs_of(source), **named))

    def _new_defaultdict(self, factory: Any, source: Any = (), /, **named: Any) -> Any:
        return self._heap.fresh(defaultdict(factory, self.pairs_of(source), **named))

    def _update(self, method: Any, mapping: Any, source: Any = (), /, **named: Any) -> Any:
        pairs = self.pairs_of(source) | named
        if method.__objclass__ is OrderedDict and type(mapping) is not OrderedDict:
            raise Untraceable("a subclass of OrderedDict is not followed here; use a dict")
        for key, value in pairs.items():
            self._heap.store(mapping, key, value)
        return mapping if method.__name__ == "__ior__" else None

    def _merged(self, first: Any, second: Any) -> Any:
        if not issubclass(users_type(second), dict):
            return NotImplemented
        return self._heap.fresh(self.pairs_of(first) | self.pairs_of(second))

    def _iterator(self, collection: Any, /) -> Any:
        if not is_compiled(member_of(users_type(collection), "__iter__") or list.__iter__):
            return self._operators.by_method("__iter__", collection)
        if isinstance(collection := self._iteration.of(collection), Filtered):
            if collection.is_lazy:
                return collection
            return Filtered(iter(collection.entries), is_ordered=collection.is_ordered)
        return _lazily(iter(collection))

    def _next(self, iterator: Any, default: Any = NOTHING, /) -> Any:
        if isinstance(iterator, Filtered) and not iterator.is_lazy:
            raise TypeError(f"{iterator.kind.__name__!r} object is not an iterator")
        value = next(iter(self._iteration.of_iterator(iterator)), default)
        if value is NOTHING:
            raise self._heap.trace.failed(StopIteration())
        return value

    def _reversed(self, sequence: Any, /) -> Any:
        if isinstance(sequence, Filtered) and hasattr(sequence.kind, "__reversed__"):
            if not sequence.is_ordered:
                raise Untraceable(UNORDERED)
            return Filtered(reversed(list(sequence.entries)))
        if type(sequence) is Text:
            return self._reversed(sequence.items())
        kind = type(sequence)
        if member_of(kind, "__reversed__") is not None and not isinstance(sequence, Bytes):
            if is_compiled(member_of(kind, "__reversed__")) or kind is TracedArray:
                return _lazily(reversed(sequence))
            return self._operators.by_method("__reversed__", sequence)
        places = reversed(range(fixed(self._operators.length(sequence))))
        return _lazily(self._operators.item(sequence, place) for place in places)

    def _flattened(self, collections: Any, /) -> Filtered:
        return _lazily(
            own for part in self._iteration.of(collections) for own in self._iteration.of(part)
        )

    def _count(self, start: Any = 0, step: Any = 1) -> Filtered:
        if not (is_integer(start) and is_integer(step) and kind_of(start) is kind_of(step) is int):
            raise Untraceable("count is followed only for plain integers; take int() first")
        return _lazily(itertools.accumulate(itertools.repeat(step), initial=start))

    def _starmap(self, function: Any, rows: Any, /) -> Filtered:
        call, values = self._operators.call, self._iteration.values
        return _lazily(call(function, *values(row)) for row in self._iteration.of(rows))


def fixed(value: Any) -> Any:
    """A count, an index or a key, which Python's own code is about to look at."""
    if type(value) in ATOMS or not holds_stand_in(value):
        return value
    if isinstance(value, Bytes) and value.users_type is bytes:
        return bytes(list(map(fixed, value)))
    is_an_object = not isinstance(value, StandIn) and not hasattr(type(value), "__index__")
    if is_an_object and member_of(type(value), "__hash__") is object.__hash__:
        return value  # It is told from others by its identity alone.
    if type(value) is Either:
        bool(value)
    if isinstance(value, Traced):
        return value.__index__()
    raise Untraceable("a key that depends on a variable cannot be stored; use a list")


def _lazily(iterator: Iterator[Any]) -> Filtered:
    return Filtered(map(partial(Entry, ONE), iterator))
