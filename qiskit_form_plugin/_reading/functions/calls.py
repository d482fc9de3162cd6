"""Call a function: follow its source, use our own version of it, or let Python run it."""

from __future__ import annotations

import copy
import inspect
import operator
from collections import deque
from collections.abc import Callable
from functools import partial
from types import FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np

from .arrays import FIXED
from .containers import Containers, holds_traced
from .heap import GROWS, replace_content
from .library import Library
from .numpy_calls import NumPyCalls, is_numpys
from .scopes import Closure, Scope
from .source import definition_of, is_installed, is_ours
from .trace import Untraceable
from .traced import ByteArray, Bytes, Traced

_NOT_FOLLOWED = inspect.CO_GENERATOR | inspect.CO_COROUTINE | inspect.CO_ASYNC_GENERATOR


class Calls:
    """``run`` follows a closure's body in a scope.

    Attributes:
        cached_calls: How many of the running calls Python might answer from a cache.
    """

    def __init__(self, values: Containers, run: Callable[[Closure, Scope], Any]) -> None:
        self._trace, self._heap, self._run = values.trace, values.heap, run
        self._library = Library(values, self.call)
        self.numpy = NumPyCalls(values, self.natively)
        self._closures: dict[FunctionType, Closure | None] = {}
        self.cached_calls = 0

    def call(self, function: Any, /, *given: Any, **named: Any) -> Any:
        if isinstance(function, Closure):
            return function(*given, **named)
        if isinstance(function, partial):
            return self.call(function.func, *function.args, *given, **(function.keywords | named))
        if is_numpys(function):
            return self.numpy.call(function, *given, **named)
        if isinstance(function, MethodType) and not isinstance(function.__self__, Traced):
            return self.call(function.__func__, function.__self__, *given, **named)
        owner = getattr(function, "__self__", None)
        arguments = [*given, *named.values(), None if isinstance(owner, ModuleType) else owner]
        is_traced = any(isinstance(own, Closure) or holds_traced(own) for own in arguments)
        if (is_traced or function is bytearray) and (own := self._library.replacement(function)):
            return own(*given, **named)
        if is_traced and hasattr(function, "cache_info"):
            self.cached_calls += 1
            try:
                return self.call(function.__wrapped__, *given, **named)
            finally:
                self.cached_calls -= 1
        if isinstance(function, FunctionType):
            # Inside a branch, even a call with fixed arguments may change something.
            is_wanted = is_traced or (not is_installed(function.__code__) and self._trace.holding())
            if is_wanted and (closure := self._closure(function)):
                return closure(*given, **named)
        elif is_traced and type(function) is type and self._has_source(function, "__init__"):
            made: Any = object.__new__(function)
            self._heap.fresh(vars(made))
            self.call(made.__init__, *given, **named)
            return made
        elif self._has_source(type(function), "__call__"):
            return self.call(function.__call__, *given, **named)
        return self.natively(function, arguments, *given, **named)

    def natively(self, function: Any, watched: list[Any], /, *given: Any, **named: Any) -> Any:
        """Let Python do it, and see to any change that it makes to the ``watched`` values."""
        heap, before = self._heap, []
        for own in watched:
            if isinstance(own, list | dict | set | bytearray | deque | np.ndarray):
                before.append((own, copy.copy(own)))
        result = function(*given, **named)
        for own, old in before:
            if not _is_unchanged(own, old):
                self._settle(own, old)
        name = getattr(function, "__name__", "")
        if isinstance(function, type) or name in ("copy", "deepcopy", "sorted"):
            heap.fresh(result)
        return result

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
        if type(container) not in (list, ByteArray) or len(container) != len(old):
            raise Untraceable(GROWS)
        new = list(container)
        replace_content(container, old)
        for place, value in enumerate(new):
            self._heap.store(container, place, value)

    def _has_source(self, kind: Any, name: str) -> bool:
        method = getattr(kind, name, None)
        is_plain = name != "__init__" or (kind.__new__ is object.__new__ and kind.__dictoffset__)
        return bool(is_plain and isinstance(method, FunctionType) and self._closure(method))

    def _closure(self, function: FunctionType) -> Closure | None:
        if function not in self._closures:
            self._closures[function] = None
            is_native = function.__code__.co_flags & _NOT_FOLLOWED or is_ours(
                function.__module__ or ""
            )
            if not is_native and (node := definition_of(function)):
                signature = inspect.signature(function, follow_wrapped=False)
                scope = Scope.around(function)
                self._closures[function] = Closure(node, scope, signature, self._run)
        return self._closures[function]


def _is_unchanged(container: Any, old: Any) -> bool:
    if isinstance(container, np.ndarray):
        return bool(container.tobytes() == old.tobytes())
    if isinstance(container, set | bytearray):
        return bool(container == old)
    if isinstance(container, dict):
        container, old = [*container, *container.values()], [*old, *old.values()]
    return len(container) == len(old) and all(map(operator.is_, container, old))
