"""Python's operators, by its own protocol.

Each one finds the special method that Python would call, and calls it as any other function is
called. So a class's own method is followed, a built-in one is replaced by our model of that very
method, and any other is refused. No value is taken for its base class.
"""

from __future__ import annotations

import operator
from collections import deque
from collections.abc import Callable
from enum import IntEnum
from functools import partial
from typing import Any

import numpy as np

from ...._problem.arithmetic import ONE, ZERO, Sum
from ..stand_ins import weighted
from ..stand_ins.arrays import TracedArray, is_array
from ..stand_ins.enums import TracedFlag, is_member, plain_value, without_members
from ..stand_ins.heap import Heap, shape_of
from ..stand_ins.kinds import MIXED, NUMPY_INTEGERS, members_of
from ..stand_ins.reach import ATOMS, holds_stand_in, users_type
from ..stand_ins.text import Text, merged
from ..stand_ins.traced import (
    SYMBOLS,
    Bytes,
    Traced,
    binary,
    is_integer,
    kind_of,
    number_of,
    traced,
)
from ..stand_ins.varying import Either, Filtered, Printed
from ..tracing.trace import Untraceable
from .iteration import Iteration
from .native import NativeCalls
from .objects import Objects, is_compiled, member_of
from .streams import Streams

Models = dict[Any, Callable[..., Any]]  # By the function that each replaces.

# NumPy's function for each operator, by the name in its special method.
_UFUNCS = {"add": np.add, "sub": np.subtract, "mul": np.multiply, "matmul": np.matmul}
_UFUNCS |= {"truediv": np.divide, "floordiv": np.floor_divide, "mod": np.remainder}
_UFUNCS |= {"pow": np.power, "lshift": np.left_shift, "rshift": np.right_shift}
_UFUNCS |= {"and": np.bitwise_and, "or": np.bitwise_or, "xor": np.bitwise_xor}
_UFUNCS |= {"neg": np.negative, "pos": np.positive, "invert": np.invert, "abs": np.absolute}
_UFUNCS |= {"eq": np.equal, "ne": np.not_equal, "lt": np.less, "le": np.less_equal}
_UFUNCS |= {"gt": np.greater, "ge": np.greater_equal, "divmod": np.divmod}

MIRRORED = {"eq": "eq", "ne": "ne", "lt": "gt", "le": "ge", "gt": "lt", "ge": "le"}
_HAVE_NO_FALLBACK = ("__len__", "__getitem__", "__setitem__")
_SEQUENCES = (list, tuple, str, bytes, bytearray)


class _Sample(IntEnum):
    ONE = 1


class Dispatcher:
    """``call`` runs any function, and ``update_array`` does ``array += other`` for a ufunc."""

    def __init__(
        self,
        heap: Heap,
        native: NativeCalls,
        streams: Streams,
        call: Callable[..., Any],
        update_array: Callable[..., Any],
    ) -> None:
        self.heap, self.trace, self.terms = heap, heap.trace, heap.trace.terms
        self.call, self._update_array = call, update_array
        self.objects = Objects(heap, call)
        self.iteration = Iteration(heap, self.objects, native, streams, call)

    def as_bool(self, truth: Sum) -> Any:
        return traced(self.trace, truth, bool)

    def truth(self, value: Any) -> Sum:
        if type(value) is Traced:
            return self.terms.truth(value.number)
        if type(value) is weighted.Weighted:
            return number_of(self.binary("ne", value, 0))
        if type(value) in ATOMS or type(value) in (list, tuple, dict) or isinstance(value, Bytes):
            return ONE if value else ZERO
        if type(value) is Either:
            return number_of(self.heap.each_way(lambda own: self.as_bool(self.truth(own)), value))
        if type(value) is TracedArray:
            if value.size != 1:
                raise ValueError("the truth of an array is ambiguous")
            return self.truth(value.flat[0])
        if type(value) is Filtered:
            return ONE if value.is_lazy else self.terms.any_of(own.test for own in value.entries)
        if method := self.objects.special(value, "__bool__"):
            return self.truth(self.call(method))
        has_a_length = member_of(users_type(value), "__len__")  # An enum's is not its members'.
        return self.truth(self.length(value)) if has_a_length else ONE

    def length(self, value: Any) -> Any:
        if type(value) in (*_SEQUENCES, dict, TracedArray) or isinstance(value, Bytes):
            return len(value)
        number = number_of(self.by_method("__len__", value))
        self.trace.require(self.terms.compare(number, ">=", ZERO), ValueError)
        return traced(self.trace, number)

    def by_method(self, name: str, owner: Any, *others: Any) -> Any:
        def apply(own: Any) -> Any:
            if (method := self.objects.special(own, name)) is None:
                error = TypeError(f"{users_type(own).__name__!r} object has no {name}")
                raise self.trace.real(error) if name in _HAVE_NO_FALLBACK else error
            return self.call(method, *others)

        return self.heap.each_way(apply, owner)

    def unary(self, name: str, operand: Any) -> Any:
        def apply(value: Any) -> Any:
            if is_integer(value):
                return getattr(operator, name)(value)
            if type(value) is weighted.Weighted and name != "invert":
                return getattr(operator, name)(value)
            if is_array(value):
                return self.call(_UFUNCS[name], value)
            return self.by_method(f"__{name}__", value)

        return self.heap.each_way(apply, operand)

    def binary(self, name: str, left: Any, right: Any, in_place: bool = False) -> Any:
        """``name`` is that in the special method, and may be a comparison's."""
        if in_place:
            self.heap.arrays.require_no_array(left)
        if name == "truediv" and type(right) is Traced and all(map(_raises_at_zero, (left, right))):
            # The quotient is refused, or else is only printed.
            self.trace.require(self.truth(right), ZeroDivisionError)
        if self.trace.takes_floats and weighted.applies(name, left, right):
            return weighted.combined(self.trace, name, left, right)
        if is_integer(left) and is_integer(right):
            if name in SYMBOLS:
                return binary(SYMBOLS[name], left, right)
            if name == "divmod":
                return binary("//", left, right), binary("%", left, right)
            return getattr(operator, name)(left, right)
        if (
            name == "add"
        ):  # Or else text that grows under branches would double its cases each time.
            both = merged(self.trace, left), merged(self.trace, right)
            left, right = both if all(type(own) in (str, Text) for own in both) else (left, right)
        if type(left) is Either or type(right) is Either:
            return self.heap.each_way(partial(self.binary, name, in_place=in_place), left, right)
        if _is_numpys_with_a_member(left, right) or _is_numpys_with_a_member(right, left):
            return self.binary(name, self.as_operand(left), self.as_operand(right), in_place)
        for own, other in ((left, right), (right, left)):
            is_apart = name in ("eq", "ne") and (other is None or type(other) is str)
            if is_apart and is_integer(own) and (kind := kind_of(own)) in NUMPY_INTEGERS:
                return getattr(operator, name)(kind(1), other)  # It may be NumPy's own bool.
        if name == "mul" and type(left) in NUMPY_INTEGERS and type(right) in (list, tuple):
            left = operator.index(left)  # NumPy's integers leave it to the list.
        elif name == "mul" and type(right) in NUMPY_INTEGERS and type(left) in (list, tuple):
            right = operator.index(right)
        if _is_numpys(left, right):
            if in_place and is_array(left):
                return self._update_array(_UFUNCS[name], left, right)
            return self.call(_UFUNCS[name], left, right)
        for method, other in self._methods_for(name, left, right, in_place):
            result = self.call(method, other)
            if _may_decline(result):
                bool(result)
            if result is not NotImplemented:
                return result
        if name in ("eq", "ne"):
            return (left is right) == (name == "eq")
        first, second = users_type(left).__name__, users_type(right).__name__
        raise TypeError(f"{SYMBOLS.get(name, name)} is not defined for {first!r} and {second!r}")

    def as_operand(self, value: Any) -> Any:
        """As NumPy takes an enum's member: as an ``int`` or an ``int64``, by its version."""
        if not is_member(value):
            return value
        is_an_int = type(np.add(np.uint8(1), _Sample.ONE)) is np.uint8
        return plain_value(value) if is_an_int else self.call(np.int64, plain_value(value))

    def equal(self, first: Any, second: Any) -> Sum:
        """As a container compares its items."""
        if first is second:
            return ONE
        if type(first) is Either or type(second) is Either:
            either_way = self.heap.each_way(
                lambda *pair: self.as_bool(self.equal(*pair)), first, second
            )
            return number_of(either_way)
        if is_array(first) or is_array(second):
            raise Untraceable("an array cannot be compared in here; use np.array_equal")
        return self.truth(self.binary("eq", first, second))

    def is_same(self, first: Any, second: Any) -> Any:
        return self.heap.each_way(self._is_same, first, second)

    def contains(self, collection: Any, value: Any) -> Sum:
        def test(own: Any, sought: Any) -> Any:
            if is_array(own) and holds_stand_in([own, sought]):
                return self.as_bool(self.truth(self.call(np.any, self.binary("eq", own, sought))))
            if method := self.objects.special(own, "__contains__"):
                return self.as_bool(self.truth(self.call(method, sought)))
            return self.as_bool(
                self.iteration.any_passes(own, lambda item: self.equal(item, sought))
            )

        return number_of(self.heap.each_way(test, collection, value))

    def item(self, container: Any, key: Any) -> Any:
        if type(container) in _SEQUENCES and type(key) is int:
            return container[key]
        if type(container) is Either or type(key) is Either:
            return self.heap.each_way(self.item, container, key)
        if is_array(container) and holds_stand_in([container, key]):
            return self.heap.arrays.item(container, without_members(key))
        if type(container) is np.matrix and _picks_one_item(key) and holds_stand_in(key):
            return self.heap.arrays.item(np.asarray(container), key)  # A row would be a matrix.
        if isinstance(container, type) and not hasattr(type(container), "__getitem__"):
            return self.call(operator.itemgetter(key), container)  # As in list[int].
        return self.by_method("__getitem__", container, key)

    def set_item(self, container: Any, key: Any, value: Any) -> None:
        if type(container) is Either or type(key) is Either:
            self.heap.each_way(partial(self.set_item, value=value), container, key)
        elif is_array(container) and holds_stand_in([container, key, value]):
            store = partial(self.heap.arrays.set_item, container, without_members(key))
            self.heap.each_way(lambda own: store(without_members(own)), value)
        else:
            self.by_method("__setitem__", container, key, value)

    def _methods_for(self, name: str, left: Any, right: Any, in_place: bool) -> list[Any]:
        """Each with its argument, in the order in which Python tries them."""
        is_apart = any(own is None or type(own) is str for own in (left, right))
        if name in MIRRORED and is_apart and (is_integer(left) or is_integer(right)):
            return []  # Whatever the kind of the integer, no method applies.
        first, second = users_type(left), users_type(right)
        reflected = f"__{MIRRORED.get(name, 'r' + name)}__"
        tries = [(left, f"__{name}__", right), (right, reflected, left)]
        if first is second:
            tries = tries if name in MIRRORED else tries[:1]
        elif issubclass(second, first):
            if isinstance(left, Traced) and len(members_of(left.kind)) > 1:
                raise Untraceable(MIXED)
            if name in MIRRORED or member_of(second, reflected) is not member_of(first, reflected):
                tries.reverse()
        if in_place:
            tries.insert(0, (left, f"__i{name}__", right))
        if name in ("add", "mul"):
            tries = _sequences_last(tries)
        methods = ((self.objects.special(owner, own), other) for owner, own, other in tries)
        return [pair for pair in methods if pair[0] is not None]

    def _is_same(self, first: Any, second: Any) -> Any:
        if Text in (type(first), type(second)) and users_type(first) is users_type(second):
            raise Untraceable("'is' does not compare text; write ==")
        if weighted.Weighted in (type(first), type(second)) and all(
            map(weighted.is_float, (first, second))
        ):
            raise Untraceable("'is' does not compare floats; write ==")
        if isinstance(first, Printed) or isinstance(second, Printed):
            bool(Printed())
        if TracedFlag in (type(first), type(second)):  # There is one member for each value.
            return users_type(first) is users_type(second) and self.binary("eq", first, second)
        if not isinstance(first, Traced):
            first, second = second, first
        if isinstance(first, Traced) and is_integer(second):
            if type(second) is not bool:
                raise Untraceable("'is' does not compare integers; write ==")
            if first.kind is not bool and bool in members_of(first.kind):
                raise Untraceable(MIXED)
            return first.kind is bool and binary("==", first, second)
        if first is not second and shape_of(first) and shape_of(first) == shape_of(second):
            raise Untraceable("'is' cannot tell two containers apart here; write ==")
        return first is second


def _raises_at_zero(value: Any) -> bool:
    """NumPy's numbers do not."""
    types = value.types if type(value) is weighted.Weighted else {type(value)}
    return (members_of(value.kind) if type(value) is Traced else types) <= {int, bool, float}


def _picks_one_item(key: Any) -> bool:
    return type(key) is tuple and len(key) == 2 and all(map(is_integer, key))


def _is_numpys(left: Any, right: Any) -> bool:
    """Whether NumPy does the operation, and needs our help. Another class may have a say first."""
    pair = left, right
    has_an_array = any(map(is_array, pair))
    are_plain = all(is_array(v) or weighted.is_number(v) or type(v) in (list, tuple) for v in pair)
    return has_an_array and are_plain and holds_stand_in(pair)


def _is_numpys_with_a_member(first: Any, second: Any) -> bool:
    if not is_member(second):
        return False
    return is_array(first) or (is_integer(first) and kind_of(first) in NUMPY_INTEGERS)


def _sequences_last(tries: list[tuple[Any, str, Any]]) -> list[tuple[Any, str, Any]]:
    """A sequence is joined or repeated only when no number's method applies."""
    last, others = list[Any](), list[Any]()
    for own in tries:
        member = member_of(users_type(own[0]), own[1])
        is_a_sequences = is_compiled(member) and member.__objclass__ in (*_SEQUENCES, deque)
        (last if is_a_sequences else others).append(own)
    for owner, name, _ in last:
        kind = users_type(owner)
        if kind is member_of(kind, name).__objclass__:
            continue
        # For a subclass, the order depends on which of its slots Python has filled.
        if name == "__iadd__":
            return tries
        pair = (member_of(kind, f"__{side}{name[-5:]}") for side in ("", "r"))
        if any(own is not None and not is_compiled(own) for own in pair):
            if name == "__imul__":
                raise Untraceable(f"*= of a {kind.__name__} is not followed; write * and assign it")
            return tries
    return [*others, *last]


def _may_decline(result: Any) -> bool:
    """Whether a method gives ``NotImplemented`` for just some inputs."""
    if type(result) is not Either:
        return False
    return any(
        own is NotImplemented or _may_decline(own) for own in (result.if_true, result.if_false)
    )
