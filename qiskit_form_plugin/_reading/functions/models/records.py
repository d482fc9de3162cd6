"""The comparisons that ``dataclass`` writes for a class, which have no source."""

from __future__ import annotations

import dataclasses
from functools import lru_cache
from types import FunctionType
from typing import Any

from ..protocol.dispatch import Dispatcher
from ..stand_ins.reach import users_type

_NAMES = {f"__{name}__": name for name in ("eq", "lt", "le", "gt", "ge")}


def compared_fields(method: FunctionType, owner: Any) -> tuple[str, ...] | None:
    """``None`` unless its code is just what ``dataclass`` writes for those fields."""
    name = method.__name__
    for kind in type(owner).__mro__ if name in _NAMES else ():
        if vars(kind).get(name) is method and "__dataclass_fields__" in vars(kind):
            fields = tuple(own.name for own in dataclasses.fields(kind) if own.compare)
            code, model = method.__code__, getattr(_record_of(fields), name).__code__
            parts = "co_code", "co_names", "co_consts"
            if all(getattr(code, part) == getattr(model, part) for part in parts):
                return fields
    return None


def compare(
    operators: Dispatcher, method: FunctionType, fields: tuple[str, ...], first: Any, second: Any
) -> Any:
    def with_one(other: Any) -> Any:
        if users_type(other) is not type(first):
            return NotImplemented
        get = operators.objects.attribute
        left, right = (tuple(get(own, name) for name in fields) for own in (first, other))
        return operators.binary(_NAMES[method.__name__], left, right)

    return operators.heap.each_way(with_one, second)


@lru_cache(maxsize=256)
def _record_of(fields: tuple[str, ...]) -> type:
    return dataclasses.make_dataclass("Record", fields, order=True)
