"""Read and write what a container really holds, past any methods that a subclass has.

A *key* is an index, a key of a dictionary, or the descriptor of a slot or of a closure's cell.
"""

from __future__ import annotations

from array import array
from collections import OrderedDict, deque
from contextlib import suppress
from types import CellType, GetSetDescriptorType, MemberDescriptorType
from typing import Any

from .varying import NOTHING

CELL = vars(CellType)["cell_contents"]
CHANGEABLE = (list, dict, set, deque, bytearray, array)

_BASES = (OrderedDict, *CHANGEABLE, tuple, frozenset, bytes, str, range)
_DESCRIPTORS = (MemberDescriptorType, GetSetDescriptorType)


class Variables(dict[str, Any]):
    """The local variables of a call. Unlike a key, one may exist for just some inputs."""


def is_variable(container: Any) -> bool:
    return isinstance(container, Variables | CellType)


def is_a_buffer(value: Any) -> bool:
    try:
        memoryview(value).release()
    except (TypeError, ValueError):
        return False
    return True


def base_of(container: Any) -> Any:
    """The built-in type that holds its items, if there is one."""
    return next((base for base in type(container).__mro__ if base in _BASES), None)


def items_of(container: Any) -> list[Any]:
    return list(base_of(container).__iter__(container))


def pairs_of(mapping: Any) -> list[tuple[Any, Any]]:
    return list(base_of(mapping).items(mapping))


def read(container: Any, key: Any) -> Any:
    """``NOTHING`` for a missing key, or an empty slot."""
    if isinstance(key, _DESCRIPTORS):
        with suppress(AttributeError, ValueError):
            return key.__get__(container)
        return NOTHING
    if isinstance(container, dict):
        return dict.get(container, key, NOTHING)
    return base_of(container).__getitem__(container, key)


def write(container: Any, key: Any, value: Any) -> None:
    if not isinstance(key, _DESCRIPTORS):
        base_of(container).__setitem__(container, key, value)
    elif value is not NOTHING:
        key.__set__(container, value)
    elif read(container, key) is not NOTHING:
        key.__delete__(container)


def content_of(container: Any) -> list[tuple[Any, Any]]:
    """Each key with its value. The members of a set are numbered."""
    if isinstance(container, dict):
        items = pairs_of(container)
    else:
        items = list(enumerate(items_of(container))) if isinstance(container, CHANGEABLE) else []
    return items + [(slot, read(container, slot)) for slot in _slots_of(type(container))]


def replace_content(container: Any, content: list[tuple[Any, Any]]) -> None:
    base = base_of(container)
    if isinstance(container, dict):
        base.clear(container)
    elif isinstance(container, CHANGEABLE):
        items = [value for key, value in content if not isinstance(key, _DESCRIPTORS)]
        while base.__len__(container):
            base.pop(container)
        getattr(base, "update" if base is set else "extend")(container, items)
    for key, value in content:
        if isinstance(container, dict) or isinstance(key, _DESCRIPTORS):
            write(container, key, value)


def _slots_of(kind: type) -> list[Any]:
    if kind is CellType:
        return [CELL]
    members = (
        own for base in kind.__mro__ if "__slots__" in vars(base) for own in vars(base).values()
    )
    return [own for own in members if isinstance(own, MemberDescriptorType)]
