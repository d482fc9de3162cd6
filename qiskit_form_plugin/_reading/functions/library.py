"""Every built-in function and method that may meet a stand-in, with our model of it.

The table is keyed by the very function, such as ``list.count``. So a subclass's own method never
finds its base's model, and whatever is not listed is refused.
"""

from __future__ import annotations

import io
import logging
import operator
import sys
import weakref
from collections import OrderedDict, deque
from functools import partial
from types import FunctionType, ModuleType, SimpleNamespace
from typing import Any, NoReturn

from ..._problem.arithmetic import opposite
from . import kinds
from .binary_data import BinaryData
from .copies import Copies
from .dispatch import MIRRORED, Dispatcher
from .integers import Integers, Models
from .mappings import Mappings
from .members import Comparisons
from .movers import Movers, fixed
from .native import NativeCalls
from .numerals import Numerals
from .objects import is_compiled, member_of
from .ranges import range_models
from .reach import StandIn, attributes_of, users_type
from .reductions import Reductions
from .sequences import Sequences
from .source import is_installed
from .stand_ins import NOTHING, Filtered
from .text import Text
from .text_bytes import Encodings
from .text_cases import cases_of
from .text_methods import TextMethods
from .trace import Untraceable
from .traced import SYMBOLS, Traced

_SETTERS = (object.__setattr__, SimpleNamespace.__setattr__, ModuleType.__setattr__)
_TAKE_A_FIXED_KEY: list[Any] = [getattr, hasattr, setattr, OrderedDict.move_to_end]
_TAKE_A_FIXED_KEY += [
    getattr(kind, name)
    for kind in (dict, OrderedDict)
    for name in ("__setitem__", "pop", "setdefault")
]
_LOGGING = ("debug", "info", "warning", "error", "critical", "log")
SILENCED = frozenset(
    [print, *(getattr(owner, name) for owner in (logging, logging.Logger) for name in _LOGGING)]
)


class Library:
    """Holds the models of all the other files.

    Attributes:
        models: By the function that each replaces.
        for_constants_too: Those that are needed even where the call can reach no stand-in.
        keep_either: Those that only store an argument, so that it need not be of one type.
    """

    def __init__(self, operators: Dispatcher, native: NativeCalls) -> None:
        self._operators, self._objects, self._heap = operators, operators.objects, operators.heap
        self.mappings, self.movers = Mappings(operators, native), Movers(operators, native)
        self.reductions = Reductions(operators)
        sequences = Sequences(operators, native, self.mappings)
        data = BinaryData(operators, native, sequences)
        self.models: Models = {}
        self.for_constants_too: Models = dict.fromkeys(SILENCED, _skipped)
        self.for_constants_too |= dict.fromkeys((dir, eval, exec, globals, locals), _no_frames)
        self.for_constants_too |= {len: operators.length, vars: self._attributes}
        self.for_constants_too |= dict.fromkeys(_SETTERS, self._objects.set_plain_attribute)
        for part in (self.mappings, self.movers, sequences, data):
            self.for_constants_too |= part.models_for_constants_too()
            self.models |= part.models()
        self.models |= Copies(operators).models() | self._of_objects() | self._of_operators()
        self.models |= Integers(operators).models() | Comparisons(operators).models()
        self.models |= self.reductions.models()
        self.models |= range_models(operators.trace, operators.call, self.models)
        self.models |= self.for_constants_too
        text = TextMethods(operators, native, sequences)
        self.numerals = Numerals(operators, native, text)
        self.models |= text.models() | self.numerals.models(self.models[int])
        self.models |= Encodings(operators, native, text, self.numerals).models()
        self.models |= {own: partial(self._by_key, self.models[own]) for own in _TAKE_A_FIXED_KEY}
        self.keep_either = {*_SETTERS, *SILENCED, list.append, deque.append, setattr}
        self.keep_either |= {own.__setitem__ for own in (list, deque, dict, OrderedDict)}

    def cases(self, value: Any) -> Any:
        """Text with few values as a choice among constants. Any other value stays as it is."""
        return cases_of(self._heap, value)

    def _by_key(self, model: Any, /, *given: Any, **named: Any) -> Any:
        if len(given) < 2 or type(given[1]) is not Text:
            return model(*given, **named)
        owner, key, *others = given
        return self._heap.each_way(lambda own: model(owner, own, *others, **named), self.cases(key))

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


def _skipped(*given: Any, file: Any = None, **named: Any) -> None:
    if isinstance(file, io.StringIO) and file not in (sys.stdout, sys.stderr):
        raise Untraceable("print is skipped, so this text could not be read back; use a list")


def _weak_reference(value: Any, /) -> Any:
    """As a view of networkx has to its graph."""
    if isinstance(value, StandIn):
        raise Untraceable("a weak reference is followed only to an object; use a plain one")
    return weakref.ref(value)


def _no_identity(value: Any) -> NoReturn:
    raise Untraceable("id() cannot depend on a variable; compare the values with ==")


def _no_frames(*given: Any, **named: Any) -> NoReturn:
    raise Untraceable("code that looks at its own variables by name is not followed; use a dict")
