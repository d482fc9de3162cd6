"""Models of the built-in functions that spell out an operator, or ask about an object."""

from __future__ import annotations

import operator
import weakref
from collections import deque
from functools import partial
from types import FunctionType, ModuleType, SimpleNamespace
from typing import Any, NoReturn

from ...._problem.arithmetic import opposite
from ..protocol.dispatch import MIRRORED, Dispatcher, Models
from ..protocol.objects import is_compiled, member_of
from ..source import is_installed
from ..stand_ins import kinds
from ..stand_ins.reach import StandIn, attributes_of, users_type
from ..stand_ins.traced import SYMBOLS, Traced
from ..stand_ins.varying import NOTHING, Filtered
from ..tracing.trace import Untraceable
from .movers import fixed

SETTERS = (object.__setattr__, SimpleNamespace.__setattr__, ModuleType.__setattr__)


class Protocols:
    def __init__(self, operators: Dispatcher) -> None:
        self._operators, self._objects, self._heap = operators, operators.objects, operators.heap

    def models(self) -> Models:
        return self._of_objects() | self._of_operators()

    def models_for_constants_too(self) -> Models:
        models: Models = {len: self._operators.length, vars: self._attributes}
        models |= dict.fromkeys((dir, eval, exec, globals, locals), _no_frames)
        return models | dict.fromkeys(SETTERS, self._objects.set_plain_attribute)

    def _of_objects(self) -> Models:
        operators, objects = self._operators, self._objects
        models: Models = {
            own.__new__: partial(self._new, own) for own in (object, list, dict, deque)
        }
        return models | {
            bool: lambda value, /: operators.as_bool(operators.truth(value)),
            callable: lambda value, /: member_of(users_type(value), "__call__") is not None,
            getattr: self._get_attribute,
            hasattr: self._has_attribute,
            id: _no_identity,
            isinstance: _is_instance,
            object.__getattribute__: objects.plain_attribute,
            object.__init__: lambda own, /, *given, **named: None,
            setattr: lambda own, name, value, /: objects.set_attribute(own, fixed(name), value),
            super: super,
            type: _type_of,
            weakref.ref: _weak_reference,
            weakref.ref.__call__: lambda own, /: weakref.ref.__call__(own),
        }

    def _of_operators(self) -> Models:
        operators = self._operators
        models: Models = {
            operator.contains: lambda own, value, /: operators.as_bool(
                operators.contains(own, value)
            ),
            operator.getitem: operators.item,
            operator.is_: operators.is_same,
            operator.is_not: lambda *pair: operators.call(operator.not_, operators.is_same(*pair)),
            operator.not_: lambda own, /: operators.as_bool(opposite(operators.truth(own))),
            operator.setitem: operators.set_item,
            operator.truth: lambda own, /: operators.as_bool(operators.truth(own)),
            operator.methodcaller.__call__: self._call_method,
            operator.attrgetter.__call__: partial(self._pick, self._dotted),
            operator.itemgetter.__call__: partial(self._pick, operators.item),
        }
        for name in ("abs", "invert", "neg", "pos"):
            models[getattr(operator, name)] = partial(operators.unary, name)
        for name in [*SYMBOLS, "matmul"]:
            models[getattr(operator, f"__{name}__")] = partial(operators.binary, name)
            if name not in MIRRORED:
                models[getattr(operator, f"i{name}")] = partial(
                    operators.binary, name, in_place=True
                )
        return models

    def _pick(self, get: Any, getter: Any, owner: Any) -> Any:
        picked = tuple(get(owner, key) for key in getter.__reduce__()[1])
        return picked if len(picked) > 1 else picked[0]

    def _call_method(self, caller: Any, owner: Any) -> Any:
        maker, given = caller.__reduce__()  # Any keywords are in a partial.
        name, *given = maker.args + given if type(maker) is partial else given
        method = self._objects.attribute(owner, name)
        return self._operators.call(method, *given, **getattr(maker, "keywords", {}))

    def _dotted(self, owner: Any, names: str) -> Any:
        for name in names.split("."):
            owner = self._objects.attribute(owner, name)
        return owner

    def _get_attribute(self, owner: Any, name: str, default: Any = NOTHING, /) -> Any:
        if default is NOTHING:
            return self._objects.attribute(owner, fixed(name))
        return self._objects.attribute_or(owner, fixed(name), default)

    def _has_attribute(self, owner: Any, name: str, /) -> Any:
        # A function may have attributes that its type has not.
        is_its_own = callable(owner) and users_type(owner) is FunctionType
        if isinstance(owner, StandIn) and (not is_its_own or hasattr(FunctionType, fixed(name))):
            return kinds.same_for_all(hasattr(kind, fixed(name)) for kind in _types_of(owner))
        is_missing, _ = self._heap.attempt(
            AttributeError, partial(self._get_attribute, owner, name)
        )
        return self._operators.as_bool(opposite(is_missing))

    def _attributes(self, owner: Any = NOTHING, /) -> Any:
        if owner is NOTHING or isinstance(owner, StandIn):
            _no_frames()
        return vars(owner)

    def _new(self, base: Any, kind: type, /, *given: Any, **named: Any) -> Any:
        made = self._heap.fresh(base.__new__(kind))
        self._heap.fresh(attributes_of(made))
        return made


def _types_of(value: Any) -> frozenset[type]:
    if isinstance(value, Filtered) and value.is_lazy:
        raise Untraceable("the type of this iterator is not followed; put its items in a list")
    return kinds.members_of(value.kind if isinstance(value, Traced) else users_type(value))


def _type_of(value: Any, /) -> Any:
    return kinds.same_for_all(_types_of(value))


def _is_instance(value: Any, classes: Any, /) -> Any:
    named = classes if isinstance(classes, tuple) else getattr(classes, "__args__", [classes])
    for own in named:
        test = member_of(type(own), "__instancecheck__")
        if isinstance(test, FunctionType) and not is_installed(test.__code__.co_filename):
            raise Untraceable("a class's own test of its instances is not followed; call it")
    if not isinstance(value, StandIn):
        return isinstance(value, classes)
    if isinstance(value, Filtered) and value.is_lazy:  # It may be a generator, or else a map, say.
        built_in = [own for own in named if is_compiled(getattr(own, "__next__", None))]
        return kinds.same_for_all(
            issubclass(own, classes) for own in (value.kind, map, zip, *built_in)
        )
    return kinds.same_for_all(issubclass(kind, classes) for kind in _types_of(value))


def _weak_reference(value: Any, /) -> Any:
    """As a view of networkx has to its graph."""
    if isinstance(value, StandIn):
        raise Untraceable("a weak reference is followed only to an object; use a plain one")
    return weakref.ref(value)


def _no_identity(value: Any) -> NoReturn:
    raise Untraceable("id() cannot depend on a variable; compare the values with ==")


def _no_frames(*given: Any, **named: Any) -> NoReturn:
    raise Untraceable("code that looks at its own variables by name is not followed; use a dict")
