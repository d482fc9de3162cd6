"""Let Python itself run a call, and keep what it changes to the inputs that make the call."""

from __future__ import annotations

import array
import copy
import operator
from collections import deque
from collections.abc import Iterable, Iterator
from types import GeneratorType, SimpleNamespace
from typing import Any

import numpy as np

from .arrays import FIXED
from .heap import GROWS, NOTHING, Heap, replace_content
from .source import is_installed_module, is_ours
from .trace import Untraceable
from .traced import ByteArray, Bytes

_WATCHED_DEPTH = 4


class NativeCalls:
    def __init__(self, heap: Heap) -> None:
        self._heap = heap

    def call(self, function: Any, watched: list[Any], /, *given: Any, **named: Any) -> Any:
        """Let Python do it, and see to any change that it makes to the ``watched`` values."""
        changeable = _changeable_in(
            watched, _WATCHED_DEPTH if self._heap.trace.in_a_branch() else 1
        )
        before = [(own, copy.copy(own)) for own in changeable]
        result = function(*given, **named)
        for own, old in before:
            if not _is_unchanged(own, old):
                self._settle(own, old)
        name = getattr(function, "__name__", "")
        if isinstance(function, type) or name in ("copy", "deepcopy", "sorted"):
            self._heap.fresh(result)
        if isinstance(result, GeneratorType) and _changeable_in(watched, 1):
            return self._watching(result, watched)
        return result

    def _watching(self, generator: Iterator[Any], watched: list[Any]) -> Iterator[Any]:
        """A generator makes its changes only as it is read."""
        while (item := self.call(next, watched, generator, NOTHING)) is not NOTHING:
            yield item

    def _settle(self, container: Any, old: Any) -> None:
        if isinstance(container, list | dict | set):
            self._heap.remember(container, old)
        if isinstance(container, Bytes):
            known = set(map(id, old))
            self._heap.require_bytes([item for item in container if id(item) not in known])
        if self._heap.may_change_freely(container):
            return
        if isinstance(container, np.ndarray):
            raise Untraceable(FIXED)
        if type(container) is dict and list(container) == list(old):
            new = list(container.items())
        elif type(container) in (list, ByteArray) and len(container) == len(old):
            new = list(enumerate(container))
        else:
            raise Untraceable(GROWS)
        replace_content(container, old)
        for key, value in new:
            self._heap.store(container, key, value)


def _changeable_in(values: Iterable[Any], depth: int) -> list[Any]:
    """The containers among these values and inside them, and the attributes of a user's objects."""
    found = []
    for value in values:
        if _is_a_users_object(value):
            value = vars(value)
        if isinstance(value, list | dict | set | bytearray | deque | array.array | np.ndarray):
            found.append(value)
        if isinstance(value, list | tuple | dict) and depth > 1:
            parts = value.values() if isinstance(value, dict) else value
            if set(map(type, parts)) != {int}:  # Tables are long, and this is quick.
                found += _changeable_in(parts, depth - 1)
    return found


def _is_a_users_object(value: Any) -> bool:
    """A library's own objects fill caches, which would look like changes."""
    module = type(value).__module__
    if is_ours(module) or callable(value) or not hasattr(value, "__dict__"):
        return False
    return isinstance(value, SimpleNamespace) or not is_installed_module(module)


def _is_unchanged(container: Any, old: Any) -> bool:
    if isinstance(container, np.ndarray):
        return bool(container.tobytes() == old.tobytes())
    if isinstance(container, set | bytearray | array.array):
        return bool(container == old)
    if isinstance(container, dict):
        container, old = [*container, *container.values()], [*old, *old.values()]
    return len(container) == len(old) and all(map(operator.is_, container, old))
