"""Members of an ``IntEnum`` or an ``IntFlag``, where the class adds no rules of its own.

``x & Right.READ`` is a member of ``Right``. Its operators are followed in the source of ``enum``,
as any class's are. Only the last step, which finds the member for a value, has a model.
"""

from __future__ import annotations

import enum
from dataclasses import dataclass
from functools import lru_cache
from types import FunctionType
from typing import Any

from .reach import StandIn

_HARMLESS = {"__str__", "__repr__", "__format__", "__annotate_func__"}


@dataclass(frozen=True, eq=False)
class TracedFlag(StandIn):
    """A member of an ``IntFlag``, whose value is never negative."""

    kind: type
    value: Any

    @property
    def users_type(self) -> type:
        return self.kind


@lru_cache(maxsize=256)
def is_plain_enum(kind: Any) -> bool:
    if type(kind) is not enum.EnumMeta or kind.__bases__ not in [(enum.IntEnum,), (enum.IntFlag,)]:
        return False
    return not any(_is_a_rule(*item) for item in vars(kind).items())


def _is_a_rule(name: str, member: Any) -> bool:
    """Whether the user has changed how members are made, or what an operator does with them."""
    if name == "_missing_" or name.startswith("__array"):
        return True
    is_users = isinstance(member, FunctionType | staticmethod) and member.__module__ != "enum"
    return is_users and name.startswith("__") and name not in _HARMLESS


def is_plain_flag(kind: Any) -> bool:
    """One that has a member for every value from 0 up."""
    if not (isinstance(kind, enum.EnumMeta) and issubclass(kind, enum.IntFlag)):
        return False
    keeps_any_bits = getattr(kind, "_boundary_", None) is getattr(enum, "KEEP", None)
    return keeps_any_bits and is_plain_enum(kind)


def is_member(value: Any) -> bool:
    kind: Any = type(value)
    return kind is TracedFlag or (type(kind) is enum.EnumMeta and is_plain_enum(kind))


def plain_value(value: Any) -> Any:
    """What Python's own code sees of a subclass of ``int``. Any other value stays as it is."""
    if type(value) is TracedFlag:
        return value.value
    return int.__index__(value) if isinstance(value, int) and type(value) is not bool else value


def without_members(value: Any) -> Any:
    """With integers in their place, also inside lists and tuples, as NumPy reads those."""
    if type(value) in (list, tuple):
        return type(value)(map(without_members, value))
    return plain_value(value) if is_member(value) else value
