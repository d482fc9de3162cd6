"""Join the values of two arms, and change lists and dictionaries inside an arm.

Inside ``if c:``, the assignment ``row[0] = new`` stores "new if c, else the old value". Joining two
lists gives a third, and ``aliases.py`` sees that a later change to one reaches the others.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

import numpy as np

from ..._problem.arithmetic import ONE, ZERO, Sum, opposite
from . import kinds
from .aliases import Aliases
from .arrays import Arrays, TracedArray, is_array
from .trace import VALUE_ERRORS, Trace, Untraceable
from .traced import ByteArray, Bytes, is_integer, kind_of, number_of, traced

Made = TypeVar("Made")

NOTHING: Any = object()  # The result of an arm that raises for every input.

GROWS = (
    "whether this changes the size or the order of a container depends on a variable. Give it a "
    "fixed length, or put the test in a comprehension"
)


@dataclass(frozen=True, eq=False)
class Either:
    """Two values that cannot be one, such as two strings, or a number and ``None``."""

    test: Sum
    if_true: Any
    if_false: Any

    def __bool__(self, *others: Any) -> Any:
        first, second = type_name(self.if_true), type_name(self.if_false)
        raise Untraceable(
            f"this is of type {first} for some inputs, and another value of type {second} for "
            "others. Use integers, lists of one length, or arrays of one shape and type"
        )

    __iter__ = __len__ = __index__ = __eq__ = __hash__ = __str__ = __bool__


@dataclass(frozen=True, eq=False)
class PartlyBound:
    """A variable that only the inputs which meet the test have assigned."""

    test: Sum
    value: Any


UNBOUND = PartlyBound(ZERO, NOTHING)


class Heap:
    def __init__(self, trace: Trace) -> None:
        self.trace, self._terms = trace, trace.terms
        self.arrays = Arrays(self)
        # By id. Each entry holds its object too, so that the id is not used again.
        self._born: dict[int, tuple[Any, set[Sum]]] = {}
        self._originals: dict[int, tuple[Any, Any]] = {}
        self._aliases = Aliases(trace, self.since_birth)

    def fresh(self, container: Made) -> Made:
        """Note that it is new, and so belongs only to the inputs that get here."""
        self.fresh_all([container])
        return container

    def fresh_all(self, containers: Sequence[Any]) -> None:
        known = set(self.trace.holding())
        for container in containers:
            self._born[id(container)] = container, known

    def since_birth(self, container: Any) -> Sum:
        """Whether an input that has this container gets here."""
        known = self._known_at_birth(container)
        return self._terms.all_of(test for test in self.trace.holding() if test not in known)

    def may_change_freely(self, container: Any) -> bool:
        return container not in self._aliases and self.since_birth(container) == ONE

    def remember(self, container: Any, content: Any) -> None:
        """A container of the user's own gets this content back when the trace is over."""
        if id(container) not in self._born:
            self._originals.setdefault(id(container), (container, content))

    def restore(self) -> None:
        for container, content in self._originals.values():
            replace_content(container, content)

    def store(self, container: Any, key: Any, value: Any, test: Sum = ONE) -> None:
        """``container[key] = value``, for the inputs that get here and meet the test."""
        if isinstance(container, Bytes):
            with self.trace.assuming(test):
                self.require_bytes([value])
        test = self._terms.all_of([self.since_birth(container), test])
        for when, own in self._aliases.reached(container, test):
            self.trace.step()
            if isinstance(own, list | dict) and id(own) not in self._originals:
                self.remember(own, None if id(own) in self._born else own.copy())
            if when != ONE and isinstance(own, dict) and key not in own:
                raise Untraceable(GROWS)
            own[key] = value if when == ONE else self.joined(when, value, own[key])

    def require_bytes(self, values: Sequence[Any]) -> None:
        """Python raises if a ``bytes`` or a ``bytearray`` is given anything else."""
        for value in values:
            self.trace.require(self._terms.between(number_of(value), 0, 0xFF))

    def joined(self, test: Sum, if_true: Any, if_false: Any) -> Any:
        """The value that is the one where the test holds, and else the other."""
        if if_true is if_false or if_false is NOTHING or test == ONE:
            return if_true
        if if_true is NOTHING or test == ZERO:
            return if_false
        self.trace.step()
        if isinstance(if_true, PartlyBound) or isinstance(if_false, PartlyBound):
            first, second = (
                own if isinstance(own, PartlyBound) else PartlyBound(ONE, own)
                for own in (if_true, if_false)
            )
            is_bound = self._terms.select(test, first.test, second.test)
            value = self.joined(test, first.value, second.value)
            return value if is_bound == ONE else PartlyBound(is_bound, value)
        if is_integer(if_true) and is_integer(if_false):
            number = self._terms.select(test, number_of(if_true), number_of(if_false))
            return traced(self.trace, number, common_kind([if_true, if_false]))
        if shape_of(if_true) is None or shape_of(if_true) != shape_of(if_false):
            return Either(test, if_true, if_false)
        if is_array(if_true):
            return self.arrays.joined(test, if_true, if_false)
        if isinstance(if_true, dict):
            both: Any = {key: self.joined(test, if_true[key], if_false[key]) for key in if_true}
        else:
            items = [self.joined(test, *pair) for pair in zip(if_true, if_false, strict=True)]
            both = _like(if_true, items)
        self._link(both, [(test, if_true), (opposite(test), if_false)])
        return both

    def chosen(self, index: Sum, options: Sequence[Any]) -> Any:
        """The option at an index from 0 up. Where there is none, the value means nothing."""
        terms, first = self._terms, options[0]
        if all(map(is_integer, options)):
            number = terms.chosen(index, list(map(number_of, options)))
            return traced(self.trace, number, common_kind(options))
        self.trace.step(len(options))
        tests = [terms.compare(index, "==", Sum(place)) for place in range(len(options))]
        shapes = {shape_of(option) or id(option) for option in options}
        if isinstance(first, dict) or is_array(first) or len(shapes) > 1:
            result = first
            for test, option in zip(tests[1:], options[1:], strict=True):
                result = self.joined(test, option, result)
            return result
        if shape_of(first) is None:
            return first
        row = _like(first, [self.chosen(index, column) for column in zip(*options, strict=True)])
        self._link(row, list(zip(tests, options, strict=True)))
        return row

    def under(self, test: Sum, work: Callable[[], Any]) -> Any:
        """The result of work that is done only where the test holds."""
        if test == ZERO:
            return NOTHING
        with self.trace.assuming(test):
            try:
                return work()
            except VALUE_ERRORS as error:
                self.trace.note_failure(error)
                return NOTHING

    def branched(self, test: Sum, if_true: Callable[[], Any], if_false: Callable[[], Any]) -> Any:
        if not test.weights:
            return if_true() if test.constant else if_false()
        result = self.joined(test, self.under(test, if_true), self.under(opposite(test), if_false))
        if result is NOTHING:
            raise ValueError("both arms raise")
        return result

    def each_way(self, work: Callable[..., Any], *values: Any) -> Any:
        """``work(*values)``, once for each side of any ``Either`` among them."""
        for at, value in enumerate(values):
            if isinstance(value, Either):
                first, second = (
                    partial(self._one_way, work, *values[:at], side, *values[at + 1 :])
                    for side in (value.if_true, value.if_false)
                )
                return self.branched(value.test, first, second)
        return work(*values)

    def _one_way(self, work: Callable[..., Any], *values: Any) -> Any:
        try:
            return self.each_way(work, *values)
        except (TypeError, AttributeError) as error:
            # Python raises too, as for None < 2. Usually an earlier test keeps those inputs away.
            if any(value is None for value in values):
                raise ValueError("it uses None") from error
            raise

    def _known_at_birth(self, container: Any) -> set[Sum]:
        return self._born.get(id(container), (None, set()))[1]

    def _link(self, joined: Any, sources: list[tuple[Sum, Any]]) -> None:
        # Not what holds here: a join that is stored in an older list outlives its branch.
        known = set.intersection(*(self._known_at_birth(source) for _, source in sources))
        self._born[id(joined)] = joined, known
        self._aliases.link(joined, (own for own in sources if isinstance(own[1], list | dict)))


def common_kind(values: Sequence[Any]) -> type:
    return kinds.any_of(map(kind_of, values))


def shape_of(value: Any) -> Any:
    """Equal for containers that can be joined item by item."""
    if isinstance(value, bytes | bytearray | Bytes):
        return Bytes, len(value)
    if is_array(value):
        return TracedArray, value.shape, value.dtype
    if isinstance(value, list | tuple):
        return type(value), len(value)
    return (dict, *value) if type(value) is dict else None


def replace_content(container: Any, content: Any) -> None:
    if isinstance(container, dict | set):
        container.clear()
        container.update(content)
    else:
        container[:] = content


def type_name(value: Any) -> str:
    """What its user would call its type."""
    if isinstance(value, Either):
        return type_name(value.if_true)
    if is_integer(value):
        return "int"
    return users_type(value).__name__


def users_type(value: Any) -> type:
    """The type that one of ours stands for."""
    known: dict[type, type] = {Bytes: bytes, ByteArray: bytearray, TracedArray: np.ndarray}
    return known.get(type(value), type(value))


def _like(model: Any, items: list[Any]) -> Any:
    if isinstance(model, tuple):
        return getattr(model, "_make", tuple)(items)
    if isinstance(model, bytearray | ByteArray):
        return ByteArray(items)
    return Bytes(items) if isinstance(model, bytes | Bytes) else items
