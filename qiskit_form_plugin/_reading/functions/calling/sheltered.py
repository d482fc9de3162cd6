"""Run a function that has no source, such as one typed at a prompt or made by ``dataclass``.

Python runs a copy of it, in a shelter. Each object that it is given or names is behind a *proxy*,
which hands every use back to us. So it meets no stand-in but a traced integer, and its code is
first searched for the few things that could tell one from an ``int``. It cannot branch on one.
"""

from __future__ import annotations

import builtins
import operator
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import nullcontext
from functools import partial
from types import CellType, FunctionType, GeneratorType
from typing import Any

from ...._problem.arithmetic import ONE
from ..models.library import SILENCED
from ..protocol.dispatch import MIRRORED, Dispatcher
from ..source import has_stale_source
from ..stand_ins import storage
from ..stand_ins.reach import ATOMS, StandIn, names_in, users_type
from ..stand_ins.traced import SYMBOLS, Traced
from ..stand_ins.varying import NOTHING, Either, Entry, Filtered
from ..stand_ins.weighted import Weighted
from ..tracing.trace import Untraceable
from .handlers import watching_handlers
from .survey import NO_SOURCE, survey_of

_PRINTING = {own.__name__ for own in SILENCED}
_MARKS = {id(own) for own in (NOTHING, NotImplemented, ...)}


def run_sheltered(
    operators: Dispatcher, function: FunctionType, given: Sequence[Any], named: Mapping[str, Any]
) -> Any:
    try:
        return _Shelter(operators, function, given).run(given, named)
    except Untraceable as error:
        if has_stale_source(function):
            raise Untraceable(
                f"the file of {function.__name__} is not the code that Python runs, as after an "
                "edit. Reload its module, or run its cell again"
            ) from error
        raise


class InnerFunction(StandIn):
    """A function that sheltered code has made, and has handed out."""

    users_type = FunctionType

    def __init__(self, call: Callable[..., Any]) -> None:
        self._call = call

    def __call__(self, /, *given: Any, **named: Any) -> Any:
        return self._call(*given, **named)


class _Shelter:
    def __init__(self, operators: Dispatcher, function: Any, given: Sequence[Any]) -> None:
        self.operators, self._trace, code = operators, operators.trace, function.__code__
        self._survey, self._holding = survey_of(code), self._trace.holding()
        self._proxies: dict[int, _Proxy] = {}
        self._lent: list[Any] = []  # Its own lists, which it may go on changing.
        self._copied: list[tuple[Any, list[Any]]] = []  # Neither it nor we may change these.
        outside = {**function.__builtins__, **function.__globals__}
        names = {name: outside[name] for name in names_in(code) if name in outside}
        cells = {
            name: storage.read(cell, storage.CELL)
            for name, cell in zip(code.co_freevars, function.__closure__ or (), strict=True)
        }
        if names.get("super") is super and "__class__" in cells:
            names["super"] = InnerFunction(
                lambda *own: super(*own or (cells["__class__"], given[0]))
            )
        for name in self._survey.compared_names:
            value = cells.get(name, names.get(name, 0))
            if type(value) in ATOMS or isinstance(value, StandIn) or storage.base_of(value):
                raise Untraceable(NO_SOURCE.format("'is'"))
        namespace: dict[str, Any] = self._hidden_all(names) | {
            "__builtins__": {"__import__": self._import, "__build_class__": _build_class}
        }
        closure = (
            CellType(*[] if own is NOTHING else [self.hidden(own)]) for own in cells.values()
        )
        # Each global as it was last seen, outside the shelter and in it.
        self._real_globals = function.__globals__
        self._globals = {
            name: (self._real_globals.get(name, NOTHING), namespace.get(name, NOTHING))
            for name in names_in(code)
        }
        defaults = tuple(map(self.hidden, function.__defaults__ or ()))
        self._function = FunctionType(code, namespace, None, defaults, tuple(closure))
        self._function.__kwdefaults__ = self._hidden_all(function.__kwdefaults__ or {})

    def run(self, given: Sequence[Any], named: Mapping[str, Any]) -> Any:
        return self._inside(self._function, *given, **named)

    def hidden(self, value: Any) -> Any:
        if type(value) in ATOMS or type(value) in (Traced, Weighted) or value is NotImplemented:
            return value
        if self._survey.has_a_try and _is_a_built_in_error(value):  # A handler takes no proxy.
            return value
        if type(value) is Either and self._survey.tests_for_none:
            bool(value)
        if id(value) not in self._proxies:
            self._proxies[id(value)] = _Proxy(self, value)
        return self._proxies[id(value)]

    def outside(self, work: Callable[..., Any], /, *given: Any, **named: Any) -> Any:
        """Do our work on values that come out of the shelter, and give its result back in."""
        self._send_globals()
        try:
            result = work(
                *map(self._shown, given), **{key: self._shown(named[key]) for key in named}
            )
        finally:
            self._fetch_globals()
        self._refuse_lost_changes()
        return self.hidden(result)

    def _inside(self, function: Any, /, *given: Any, **named: Any) -> Any:
        trace, earlier = self._trace, self._trace.attribute
        code = getattr(given[0], "gi_code", None) if function is next else function.__code__
        may_change = self._survey.has_helpers_that_change or not survey_of(code).changes_nothing
        if may_change and trace.holding() != self._holding:
            raise Untraceable(NO_SOURCE.format("a change that just some inputs make"))
        self._fetch_globals()
        trace.attribute = partial(self.outside, self.operators.objects.attribute)
        has_a_try, namespace = self._survey.has_a_try, self._function.__globals__
        try:
            arguments = given if function is next else map(self.hidden, given)
            with watching_handlers(trace, namespace) if has_a_try else nullcontext():
                result = function(*arguments, **self._hidden_all(named))
        finally:
            trace.attribute = earlier
            self._send_globals()
        if trace.was_shown and _PRINTING.isdisjoint(names_in(self._function.__code__)):
            raise Untraceable(NO_SOURCE.format("text that is made from a variable"))
        trace.was_shown = False
        self._refuse_lost_changes()
        return self._shown(result)

    def _send_globals(self) -> None:
        """It assigns to its own copy of them. Other code must see that before it runs."""
        for name in self._survey.assigned_globals:
            value = self._function.__globals__.get(name, NOTHING)
            if value is not self._globals[name][1]:
                # Some inputs may have left since the assignment, and a handler may read it.
                if name in self._survey.compared_names or self._trace.holding() != self._holding:
                    raise Untraceable(NO_SOURCE.format("this assignment to a global"))
                self.operators.heap.store(self._real_globals, name, self._shown(value))
                self._globals[name] = self._real_globals[name], value

    def _fetch_globals(self) -> None:
        for name, (old, _) in self._globals.items():
            if (value := self._real_globals.get(name, NOTHING)) is not old:
                if name in self._survey.compared_names or value is NOTHING:
                    raise Untraceable(NO_SOURCE.format("this change to a global"))
                self._function.__globals__[name] = hidden = self.hidden(value)
                self._globals[name] = value, hidden

    def _import(self, name: str, _: Any, __: Any, names: Any, level: int) -> Any:
        if level:
            raise Untraceable(NO_SOURCE.format("a relative import"))
        return self.hidden(__import__(name, fromlist=names))

    def _hidden_all(self, values: Mapping[str, Any]) -> dict[str, Any]:
        return {name: self.hidden(value) for name, value in values.items()}

    def _shown(self, value: Any) -> Any:
        kind = type(value)
        if kind is _Proxy:
            return _parts_of(value)[1]
        if kind is tuple:
            return tuple(map(self._shown, value))
        if kind is slice:
            return slice(*map(self._shown, (value.start, value.stop, value.step)))
        if kind is GeneratorType:
            items = iter(partial(self._inside, next, value, NOTHING), NOTHING)
            return Filtered(map(partial(Entry, ONE), items))
        if kind is FunctionType:
            return InnerFunction(partial(self._inside, value))
        if kind in (list, dict, set):
            return self._shown_container(value)
        if kind in ATOMS or kind in (Traced, Weighted, frozenset) or id(value) in _MARKS:
            return value
        raise Untraceable(NO_SOURCE.format(f"this use of a {kind.__name__}"))

    def _shown_container(self, container: Any) -> Any:
        content = storage.content_of(container)
        shown = [(self._shown(key), self._shown(value)) for key, value in content]
        if _is_identical(content, shown):
            self._lent.append(container)
            return self.operators.heap.fresh(container)
        copy = self.operators.heap.fresh(type(container)())
        storage.replace_content(copy, shown)
        self._copied += [(container, content), (copy, shown)]
        return copy

    def _refuse_lost_changes(self) -> None:
        is_joined = any(own in self.operators.heap.aliases for own in self._lent)
        if is_joined or not all(
            _is_identical(storage.content_of(c), old) for c, old in self._copied
        ):
            raise Untraceable(NO_SOURCE.format("a list that it shares with other code"))


def _is_a_built_in_error(value: Any) -> bool:
    is_an_error = type(value) is type and issubclass(value, BaseException)
    return is_an_error and value.__module__ == "builtins"


def _is_identical(first: list[Any], second: list[Any]) -> bool:
    return len(first) == len(second) and all(
        one[0] == other[0] and one[1] is other[1] for one, other in zip(first, second, strict=True)
    )


class _Proxy:
    __slots__ = ("parts",)
    __array_ufunc__ = None

    def __init__(self, shelter: _Shelter, value: Any) -> None:
        object.__setattr__(self, "parts", (shelter, value))

    def __iter__(self) -> Iterator[Any]:
        shelter, value = _parts_of(self)
        return map(shelter.hidden, shelter.operators.iteration.of(value))


class _InnerClass(type):
    """Of a class that sheltered code makes. Neither it nor its objects leave the shelter."""

    def __init__(cls, name: str, bases: Any, members: dict[str, Any]) -> None:
        for item in members.items():
            _require_a_plain_member(*item)

    def __setattr__(cls, name: str, value: Any) -> None:
        _require_a_plain_member(name, value)
        super().__setattr__(name, value)


def _build_class(body: Any, name: str, /, *bases: Any, **options: Any) -> Any:
    if options or not all(type(own) is _InnerClass for own in bases):
        raise Untraceable(NO_SOURCE.format("an inner class with a base from outside"))
    return builtins.__build_class__(body, name, *bases, metaclass=_InnerClass)


def _require_a_plain_member(name: str, value: Any) -> None:
    """Python would not bind a method or a property that is behind a proxy."""
    kind = users_type(_parts_of(value)[1]) if type(value) is _Proxy else object
    is_a_descriptor = any(hasattr(kind, f"__{own}__") for own in ("get", "set", "set_name"))
    if is_a_descriptor or name == "__del__":
        raise Untraceable(NO_SOURCE.format(f"{name!r} of an inner class"))


def _parts_of(proxy: Any) -> tuple[_Shelter, Any]:
    parts: tuple[_Shelter, Any] = object.__getattribute__(proxy, "parts")
    return parts


def _hand_back(name: str, work: Callable[..., Any]) -> None:
    def method(proxy: _Proxy, /, *given: Any, **named: Any) -> Any:
        shelter, _ = _parts_of(proxy)
        return shelter.outside(partial(work, shelter.operators), proxy, *given, **named)

    setattr(_Proxy, f"__{name}__", method)


def _calling(function: Any) -> Callable[..., Any]:
    return lambda operators, *given: operators.call(function, *given)


def _binary(name: str, order: int, in_place: bool) -> Callable[..., Any]:
    return lambda operators, *pair: operators.binary(name, *pair[::order], in_place)


_hand_back("bool", lambda operators, own: bool(operators.call(bool, own)))
_hand_back("call", lambda operators, /, *given, **named: operators.call(*given, **named))
for _name, _function in {
    "contains": operator.contains,
    "format": format,
    "getattribute": getattr,
    "getitem": operator.getitem,
    "hash": hash,
    "index": operator.index,
    "invert": operator.invert,
    "neg": operator.neg,
    "pos": operator.pos,
    "repr": repr,
    "setattr": setattr,
    "setitem": operator.setitem,
    "str": str,
}.items():
    _hand_back(_name, _calling(_function))
for _name in [*SYMBOLS, "matmul", "truediv"]:
    _hand_back(_name, _binary(_name, 1, in_place=False))
    if _name not in MIRRORED:
        _hand_back(f"r{_name}", _binary(_name, -1, in_place=False))
        _hand_back(f"i{_name}", _binary(_name, 1, in_place=True))
