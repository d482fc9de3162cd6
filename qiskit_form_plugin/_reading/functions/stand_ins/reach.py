"""What code can get at, starting from some values.

A *stand-in* is a value of ours that stands for one of the user's, such as an integer that depends
on the variables. Python itself may run a call only if the call can reach none.
"""

from __future__ import annotations

import gc
import weakref
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from functools import lru_cache
from types import CodeType, FrameType, FunctionType, GeneratorType, ModuleType
from typing import Any

import numpy as np

from ..source import codes_in, is_installed, is_installed_module
from .kinds import NUMPY_INTEGERS

# These hold nothing else, and never change.
ATOMS = frozenset({int, bool, float, complex, str, bytes, range, type(None), *NUMPY_INTEGERS})

_CODE = (FunctionType, type, ModuleType)
CACHED_FUNCTION = type(lru_cache(int))


class StandIn:
    __slots__ = ()

    @property
    def users_type(self) -> type:
        """The type of the value that it stands for."""
        return type(self)


class Sealed:
    """An object of ours that any code may hold, since it lets no stand-in out."""


def users_type(value: Any) -> type:
    return value.users_type if isinstance(value, StandIn) else type(value)


def is_known_by_identity(value: Any) -> bool:
    """Whether a set tells it from others by its address, and never looks into it."""
    kind: Any = type(value)
    is_plain = kind.__hash__ is object.__hash__ and kind.__eq__ is object.__eq__
    return is_plain and kind not in ATOMS and not isinstance(value, StandIn)


def is_unchanged(old: Any, new: Any) -> bool:
    return old is new or (type(old) is type(new) and type(old) in ATOMS and bool(old == new))


def holds_stand_in(value: Any) -> bool:
    """Whether it is one, or has one among its data."""
    if type(value) in ATOMS:
        return False
    return any(isinstance(own, StandIn) for own in reachable([value], through_code=False))


def reaches_stand_in(values: Collection[Any]) -> bool:
    return any(isinstance(own, StandIn) for own in reachable(values))


def reachable(values: Collection[Any], through_code: bool = True) -> Iterator[Any]:
    """All but atoms, nearest first. ``through_code`` adds what the user's functions name."""
    seen: set[int] = set()
    waiting = [values]
    for group in waiting:
        if ATOMS.issuperset(map(type, group)):  # Tables are long, and this is quick.
            continue
        for value in group:
            if type(value) in ATOMS or id(value) in seen:
                continue
            seen.add(id(value))
            yield value
            if not isinstance(value, StandIn) and (through_code or not isinstance(value, _CODE)):
                waiting.append(parts_of(value))


def parts_of(value: Any) -> Collection[Any]:
    """What it refers to. A library's classes and modules hold nothing of the user's."""
    if type(value) is list or type(value) is tuple:
        return value
    if type(value) is dict:
        return [*value, *value.values()]
    if isinstance(value, FunctionType):
        defaults = [*(value.__defaults__ or ()), *(value.__kwdefaults__ or {}).values()]
        named = _globals_named(value.__code__, value.__globals__)
        return [*(value.__closure__ or ()), *defaults, *vars(value).values(), *named]
    if isinstance(value, type):
        own = not is_installed_module(value.__module__)
        return [*_members(vars(value).items()), *value.__bases__] if own else ()
    if isinstance(value, ModuleType):
        public = (item for item in vars(value).items() if not item[0].startswith("__"))
        return () if is_installed_module(value.__name__) else _members(public)
    if isinstance(value, GeneratorType) and (frame := value.gi_frame):
        held = [*gc.get_referents(value, frame), *_globals_named(frame.f_code, frame.f_globals)]
        return [own for own in held if not _is_machinery(own)]
    if isinstance(value, np.ndarray):
        return [value.base, *(value.flat if value.dtype.hasobject else ())]
    if type(value) is weakref.ref:
        return [value(), value.__callback__]
    if isinstance(value, CACHED_FUNCTION):
        return [value.__wrapped__]
    return () if isinstance(value, Sealed | FrameType) else _held_by(value)


def attributes_of(value: Any) -> dict[str, Any] | None:
    """An object's own ``__dict__``, with none of its methods asked."""
    if type(value).__dictoffset__ and not isinstance(value, type):
        with suppress(AttributeError, TypeError):
            found: dict[str, Any] = object.__getattribute__(value, "__dict__")
            return found
    return None


def _held_by(value: Any) -> list[Any]:
    attributes = attributes_of(value)
    held = [own for own in gc.get_referents(value) if not _is_machinery(own)]
    if attributes is None:
        return held
    # Whether Python lists the dictionary or its values depends on the version.
    listed = {id(attributes), *map(id, attributes.values())}
    return [attributes, *(own for own in held if id(own) not in listed)]


def _is_machinery(value: Any) -> bool:
    """Through these, everything in the process can be reached."""
    return isinstance(value, FrameType | CodeType) or _is_a_namespace(value)


def _is_a_namespace(value: Any) -> bool:
    return type(value) is dict and ("__builtins__" in value or "__spec__" in value)


def _members(items: Iterable[tuple[str, Any]]) -> list[Any]:
    return [member for name, member in items if name not in ("_abc_impl", "__slotnames__")]


def _globals_named(code: CodeType, namespace: dict[str, Any]) -> list[Any]:
    if is_installed(code.co_filename):
        return []
    return [namespace[name] for name in names_in(code) if name in namespace]


@lru_cache(maxsize=1_024)
def names_in(code: CodeType) -> tuple[str, ...]:
    """Its globals and attributes."""
    return tuple(dict.fromkeys(name for own in codes_in(code) for name in own.co_names))
