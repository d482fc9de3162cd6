"""Models of ``copy.copy`` and ``copy.deepcopy``, whose own code goes by ``id`` and by pickling."""

from __future__ import annotations

import copy
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ..protocol.dispatch import Dispatcher, Models
from ..protocol.objects import member_of
from ..stand_ins import storage
from ..stand_ins.arrays import TracedArray
from ..stand_ins.heap import shape_of
from ..stand_ins.reach import StandIn, attributes_of, holds_stand_in
from ..stand_ins.text import Text
from ..stand_ins.traced import Bytes, is_integer
from ..stand_ins.varying import NOTHING, Either
from ..tracing.trace import Untraceable

_HOOKS = (
    "__reduce__",
    "__reduce_ex__",
    "__getstate__",
    "__setstate__",
    "__getnewargs__",
    "__new__",
)


class Copies:
    def __init__(self, operators: Dispatcher) -> None:
        self._operators, self._heap = operators, operators.heap

    def models(self) -> Models:
        return {copy.copy: self._shallow, copy.deepcopy: self._whole}

    def _shallow(self, value: Any) -> Any:
        if not isinstance(value, StandIn) and hasattr(type(value), "__copy__"):
            return self._operators.by_method("__copy__", value)
        return self._rebuilt(value, lambda part: part)

    def _whole(self, value: Any) -> Any:
        return self._deep({}, self._heap.fresh({}), value)

    def _deep(self, copied: dict[int, tuple[Any, Any]], memo: dict[int, Any], value: Any) -> Any:
        """``copied`` has each container that was met, with its copy.

        Python copies the constant objects. They share its ``memo`` with the constant containers.
        """
        if is_integer(value) or type(value) is Text:
            return value
        if id(value) not in copied:
            # Two parts that are one list for some inputs would have to be one in the copy too.
            if type(value) is Either or (value in self._heap.aliases and self._has_aliases(copied)):
                raise Untraceable("what is copied here differs from input to input; copy by hand")
            copied[id(value)] = value, NOTHING
            is_constant = not holds_stand_in(value)
            if id(value) in memo:
                made = memo[id(value)]
            elif is_constant and not (isinstance(value, list | dict | tuple) and shape_of(value)):
                made = self._operators.call(copy.deepcopy, value, memo)
            else:
                made = self._rebuilt(value, partial(self._deep, copied, memo))
                memo |= {id(value): made} if is_constant else {}
            copied[id(value)] = value, made
        if (made := copied[id(value)][1]) is NOTHING:
            raise Untraceable("a container that holds itself cannot be copied here; copy by hand")
        return made

    def _has_aliases(self, copied: dict[int, tuple[Any, Any]]) -> bool:
        return any(own in self._heap.aliases for own, _ in copied.values())

    def _rebuilt(self, value: Any, part_of: Callable[[Any], Any]) -> Any:
        kind = type(value)
        if is_integer(value) or type(value) is Text:
            return value
        if kind is TracedArray:
            return self._operators.call(np.copy, value)
        if kind is list or isinstance(value, Bytes):
            return self._heap.fresh(kind(map(part_of, value)))
        if kind is dict:
            return self._heap.fresh({key: part_of(own) for key, own in value.items()})
        if isinstance(value, tuple) and shape_of(value):
            return tuple.__new__(kind, map(part_of, storage.items_of(value)))
        is_plain = all(member_of(kind, name) is member_of(object, name) for name in _HOOKS)
        if isinstance(value, StandIn) or not is_plain or hasattr(kind, "__deepcopy__"):
            raise Untraceable(f"a {kind.__name__} cannot be copied here; build a new one")
        made = self._operators.call(object.__new__, kind)
        self._heap.fresh_all([made, attributes_of(made)])
        for name, own in (attributes_of(value) or {}).items():
            self._heap.store(attributes_of(made), name, part_of(own))
        for slot, own in storage.content_of(value):
            storage.write(made, slot, own if own is NOTHING else part_of(own))
        return made
