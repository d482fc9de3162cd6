"""Models of ``in``, ``==``, ``<`` and the like, for the built-in containers."""

from __future__ import annotations

from collections import deque
from functools import partial
from types import FunctionType, GeneratorType, NoneType
from typing import Any

from ...._problem.arithmetic import ONE, ZERO, Sum, opposite
from ..protocol.dispatch import MIRRORED, Dispatcher, Models
from ..protocol.objects import is_compiled, member_of
from ..stand_ins import storage
from ..stand_ins.arrays import is_array
from ..stand_ins.kinds import NUMPY_INTEGERS
from ..stand_ins.reach import users_type
from ..stand_ins.traced import OPERATIONS, SYMBOLS, Traced, is_integer, number_of
from ..stand_ins.varying import NOTHING, Entry, Filtered
from ..tracing.trace import Untraceable

_SETS = (set, frozenset)
# The types that each type's own methods compare it with.
_FAMILIES: dict[type, tuple[type, ...]] = {kind: (kind,) for kind in (list, tuple, deque, dict)}
_FAMILIES |= {set: _SETS, frozenset: _SETS, bytes: (bytes,), bytearray: (bytes, bytearray)}
# No stand-in is of these types, or they are equal only to themselves.
_APART: tuple[type, ...] = (object, NoneType, str, range, type, FunctionType, GeneratorType)


def entries_held_by(container: Any) -> list[Entry]:
    """What it really holds, which is what its built-in methods see."""
    if isinstance(container, Filtered):
        return list(container.entries)
    items = storage.items_of(container) if storage.base_of(container) else container
    return [Entry(ONE, value) for value in items]


def items_held_by(sequence: Any) -> list[Any]:
    return list(sequence) if isinstance(sequence, Filtered) else storage.items_of(sequence)


def is_among(operators: Dispatcher, container: Any, value: Any, /) -> Any:
    entries = entries_held_by(container)
    operators.trace.step(len(entries) // 16)
    if isinstance(value, Traced) and all(test == ONE and is_integer(own) for test, own in entries):
        found = operators.terms.is_among(value.number, [number_of(own) for _, own in entries])
    else:
        members = Filtered(entries, list)
        found = operators.iteration.any_passes(members, lambda own: operators.equal(own, value))
    return operators.as_bool(found)


class Comparisons:
    def __init__(self, operators: Dispatcher) -> None:
        self._operators, self._trace, self._terms = operators, operators.trace, operators.terms

    def models(self) -> Models:
        models: Models = {}
        for name in MIRRORED:
            for kind in _APART:
                models[getattr(kind, f"__{name}__")] = partial(self._apart, kind, name)
            for kind in _FAMILIES:
                models[getattr(kind, f"__{name}__")] = partial(self._compared, kind, name)
        return models | {object.__ne__: self._not_equal}

    def _apart(self, kind: type, name: str, first: Any, second: Any) -> Any:
        if kind is str and isinstance(second, str):  # A subclass may hold a stand-in.
            return getattr(str, f"__{name}__")(first, second)
        if name != "eq":
            return NotImplemented
        is_same = self._operators.truth(self._operators.is_same(first, second))
        return self._operators.heap.joined(is_same, True, NotImplemented)

    def _not_equal(self, first: Any, second: Any) -> Any:
        operators = self._operators

        def inverted(same: Any) -> Any:
            return (
                same
                if same is NotImplemented
                else operators.as_bool(opposite(operators.truth(same)))
            )

        return operators.heap.each_way(inverted, operators.by_method("__eq__", first, second))

    def _compared(self, kind: type, name: str, first: Any, second: Any) -> Any:
        other = users_type(second)
        if not issubclass(other, _FAMILIES[kind]):
            is_numpys = is_array(second) or other in NUMPY_INTEGERS
            if kind is bytearray and (is_numpys or storage.is_a_buffer(second)):
                raise Untraceable(
                    f"a bytearray is not compared with a {other.__name__}; take bytes()"
                )
            return NotImplemented
        iterators = (member_of(users_type(own), "__iter__") for own in (first, second))
        if kind is deque and not all(map(is_compiled, iterators)):  # It would call that method.
            raise Untraceable("a deque with its own __iter__ is not compared; take list() of it")
        if kind is dict and name not in ("eq", "ne"):
            return NotImplemented
        own_name = "eq" if name == "ne" else name
        if kind in _SETS:
            truth = self._of_sets(own_name, first, second)
        elif kind is dict:
            truth = self._of_dictionaries(first, second)
        else:
            truth = self._of_sequences(own_name, *map(items_held_by, (first, second)))
        return self._operators.as_bool(opposite(truth) if name == "ne" else truth)

    def _of_sequences(self, name: str, first: list[Any], second: list[Any]) -> Sum:
        operators, pairs = self._operators, list(zip(first, second, strict=False))
        if name == "eq":
            return self._all_equal(pairs) if len(first) == len(second) else ZERO
        decisions = []
        with self._trace.assuming():
            for left, right in pairs:
                same = operators.heap.under(ONE, partial(operators.equal, left, right))
                if same is NOTHING:  # The inputs that an earlier pair has settled go on.
                    break
                # Two integers that differ have one order, however it is asked for.
                own = name.replace("e", "t") if is_integer(left) and is_integer(right) else name
                order = operators.heap.under(
                    opposite(same), partial(operators.binary, own, left, right)
                )
                decisions.append((same, ZERO if order is NOTHING else operators.truth(order)))
                if same == ZERO:
                    break
                self._trace.assume(same)
        rest = Sum(int(OPERATIONS[SYMBOLS[name]](len(first), len(second))))
        for same, order in reversed(decisions):
            rest = self._terms.select(same, rest, order)
        return rest

    def _of_dictionaries(self, first: Any, second: Any) -> Sum:
        if dict.keys(first) != dict.keys(second):
            return ZERO
        return self._all_equal([(own, dict.get(second, key)) for key, own in dict.items(first)])

    def _all_equal(self, pairs: list[tuple[Any, Any]]) -> Sum:
        equal = self._operators.equal
        differs = self._operators.iteration.any_passes(pairs, lambda pair: opposite(equal(*pair)))
        return opposite(differs)

    def _of_sets(self, name: str, first: Any, second: Any) -> Sum:
        if name in ("gt", "ge"):
            return self._of_sets(MIRRORED[name], second, first)
        inside, around = self._is_subset(first, second), self._is_subset(second, first)
        return self._terms.all_of([inside, {"eq": around, "lt": opposite(around), "le": ONE}[name]])

    def _is_subset(self, first: Any, second: Any) -> Sum:
        members = Filtered(entries_held_by(second), set)
        return self._terms.all_of(
            self._terms.any_of([opposite(test), self._operators.contains(members, value)])
            for test, value in entries_held_by(first)
        )
