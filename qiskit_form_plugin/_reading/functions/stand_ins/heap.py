"""Join the values of two arms, and change lists and dictionaries inside an arm.

Inside ``if c:``, the assignment ``row[0] = new`` stores "new if c, else the old value". Joining two
lists gives a third, and ``aliases.py`` sees that a later change to one reaches the others.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any, TypeVar

import numpy as np

from ...._problem.arithmetic import ONE, ZERO, Sum, opposite
from ..tracing.trace import FAILURES, Trace, Unreached, Untraceable, includes
from . import float_choices, kinds, storage
from .aliases import Aliases
from .arrays import Arrays, TracedArray, is_array
from .enums import TracedFlag, is_plain_flag, plain_value
from .text import joined_text
from .traced import ByteArray, Bytes, is_integer, kind_of, number_of, traced
from .varying import NOTHING, UNBOUND, Either, PartlyBound

Made = TypeVar("Made")

GROWS = (
    "whether this changes the size or the order of a container depends on a variable. Give it a "
    "fixed length, or put the test in a comprehension"
)
VIEWED = "this changes a bytearray that has a view; make the view afterwards, from bytes() of it"


class Heap:
    def __init__(self, trace: Trace) -> None:
        self.trace, self._terms = trace, trace.terms
        self.arrays = Arrays(self)
        self.aliases = Aliases(trace, self.since_birth)
        # By id. Each entry holds its object too, so that the id is not used again.
        self._born: dict[int, tuple[Any, tuple[Sum, ...]]] = {}
        self._originals: dict[int, tuple[Any, Any]] = {}
        self._origins: dict[int, Any] = {}
        self.as_needed: Callable[[Any, Any], Any] = lambda container, origin: container
        # A stand-in, and the copy of it that a view shows. A change would reach just one of them.
        self.viewed: dict[int, tuple[ByteArray, list[bytearray]]] = {}

    def fresh(self, container: Made) -> Made:
        """Note that it is new, and so belongs only to the inputs that get here."""
        self.fresh_all([container])
        return container

    def displayed(self, container: Any, origin: Any) -> Any:
        """As ``fresh``, for one that the user's code makes at this origin, and that may grow."""
        self._origins[id(container)] = origin
        return self.as_needed(self.fresh(container), origin)

    def origin_of(self, container: Any) -> Any:
        return self._origins.get(id(container))

    def fresh_all(self, containers: Iterable[Any]) -> None:
        known = self.trace.holding()
        for container in containers:
            self._born.setdefault(id(container), (container, known))

    def renew(self, container: Any) -> None:
        """Note that only the inputs which get here can still see it."""
        if container not in self.aliases:
            known, holding = self._known_at_birth(container), self.trace.holding()
            both = holding if includes(holding, known) else tuple(dict.fromkeys(known + holding))
            self._born[id(container)] = container, both

    def since_birth(self, container: Any, tests: Sequence[Sum] | None = None) -> Sum:
        """Whether an input that has this container gets here, or else meets the tests."""
        holding = self.trace.holding() if tests is None else tests
        if not holding or holding is self._known_at_birth(container):
            return ONE
        known = set(self._known_at_birth(container))
        self.trace.step(len(holding))
        return self._terms.all_of(test for test in holding if test not in known)

    def may_change_freely(self, container: Any) -> bool:
        return container not in self.aliases and self.since_birth(container) == ONE

    def remember(self, container: Any, content: Any = NOTHING) -> None:
        """A container of the user's own gets its content back when the trace is over."""
        if id(container) in self.viewed:
            raise Untraceable(VIEWED)
        if id(container) not in self._born and id(container) not in self._originals:
            content = storage.content_of(container) if content is NOTHING else content
            self._originals[id(container)] = container, content

    def has_changed_originals(self) -> bool:
        return bool(self._originals)

    def restore(self) -> None:
        for container, content in self._originals.values():
            storage.replace_content(container, content)

    def store(self, container: Any, key: Any, value: Any, test: Sum = ONE) -> None:
        """Put a value at a key, for the inputs that get here and meet the test."""
        if isinstance(container, Bytes | bytearray):
            with self.trace.assuming(test):
                value = self.as_byte(value)
        test = self._terms.all_of([self.since_birth(container), test])
        for when, own in self.aliases.reached(container, test):
            self.trace.step()
            self.remember(own)
            if when == ONE:
                storage.write(own, key, value)
            elif (old := storage.read(own, key)) is not NOTHING:
                storage.write(own, key, self.joined(when, value, old))
            elif storage.is_variable(own):
                storage.write(own, key, self.joined(when, value, UNBOUND))
            else:
                raise Untraceable(GROWS)

    def as_byte(self, value: Any) -> Any:
        """Python raises if a ``bytes`` or a ``bytearray`` is given anything else."""
        return self.each_way(self._as_byte, value)

    def joined(self, test: Sum, if_true: Any, if_false: Any) -> Any:
        """The value that is the one where the test holds, and else the other."""
        if if_true is if_false or if_false is NOTHING or test == ONE:
            return if_true
        if if_true is NOTHING or test == ZERO:
            return if_false
        self.trace.step()
        if is_integer(if_true) and is_integer(if_false):
            number = self._terms.select(test, number_of(if_true), number_of(if_false))
            return traced(self.trace, number, common_kind([if_true, if_false]))
        if self.trace.takes_floats and float_choices.can_join(if_true, if_false):
            return float_choices.joined(self.trace, test, if_true, if_false)
        if (flag := _flag_class(if_true)) is not None and flag is _flag_class(if_false):
            return TracedFlag(flag, self.joined(test, plain_value(if_true), plain_value(if_false)))
        if isinstance(if_true, PartlyBound) or isinstance(if_false, PartlyBound):
            first, second = (
                own if isinstance(own, PartlyBound) else PartlyBound(ONE, own)
                for own in (if_true, if_false)
            )
            is_bound = self._terms.select(test, first.test, second.test)
            value = self.joined(test, first.value, second.value)
            return value if is_bound == ONE else PartlyBound(is_bound, value)
        if (text := joined_text(self.trace, test, if_true, if_false)) is not None:
            return text
        if shape_of(if_true) is None or shape_of(if_true) != shape_of(if_false):
            return Either(test, if_true, if_false)
        if is_array(if_true):
            return self.arrays.joined(test, if_true, if_false)
        if isinstance(if_true, dict):
            both: Any = {key: self.joined(test, if_true[key], if_false[key]) for key in if_true}
        else:
            pairs = zip(storage.items_of(if_true), storage.items_of(if_false), strict=True)
            both = _like(if_true, [self.joined(test, *pair) for pair in pairs])
        self._link(both, [(test, if_true), (opposite(test), if_false)])
        return both

    def chosen(self, index: Sum, options: Sequence[Any]) -> Any:
        """The option at an index from 0 up. Where there is none, the value means nothing."""
        terms, first = self._terms, options[0]
        if all(map(is_integer, options)):
            number = terms.chosen(index, list(map(number_of, options)))
            return traced(self.trace, number, common_kind(options))
        if self.trace.takes_floats and float_choices.can_choose(options):
            return float_choices.chosen(self.trace, index, options)
        self.trace.step(len(options))
        tests = [terms.compare(index, "==", Sum(place)) for place in range(len(options))]
        shapes = {shape_of(option) or id(option) for option in options}
        if isinstance(first, dict) or is_array(first) or len(shapes) > 1:
            return self.one_of(tests, options)
        if shape_of(first) is None:
            return first
        columns = zip(*map(storage.items_of, options), strict=True)
        row = _like(first, [self.chosen(index, column) for column in columns])
        self._link(row, list(zip(tests, options, strict=True)))
        return row

    def one_of(self, tests: Sequence[Sum], options: Sequence[Any]) -> Any:
        """The option whose test holds, if just one does. Halving keeps an ``Either`` shallow."""
        kept = [pair for pair in zip(tests, options, strict=True) if pair[0] != ZERO]
        while len(kept) > 1:
            halved = [
                (self._terms.parity([first[0], test]), self.joined(test, option, first[1]))
                for first, (test, option) in zip(kept[::2], kept[1::2], strict=False)
            ]
            kept = [*halved, *kept[2 * len(halved) :]]
        return kept[0][1] if kept else options[0]

    def under(self, test: Sum, work: Callable[[], Any]) -> Any:
        """The result of work that is done only where the test holds."""
        if test == ZERO:
            return NOTHING
        with self.trace.assuming(test):
            try:
                return work()
            except FAILURES as error:
                self.trace.note_failure(error)
                return NOTHING

    def branched(self, test: Sum, if_true: Callable[[], Any], if_false: Callable[[], Any]) -> Any:
        if not test.weights:
            return if_true() if test.constant else if_false()
        first, second = self.under(test, if_true), self.under(opposite(test), if_false)
        return self.existing(self.joined(test, first, second))

    def attempt(self, kind: type[Exception], work: Callable[[], Any]) -> tuple[Sum, Any]:
        """Where the work raises this kind of error, and its result elsewhere."""
        with self.trace.attempting((kind,)) as attempt:
            try:
                result = work()
            except (kind, *FAILURES) as error:
                self.trace.note_failure(error)
                result = NOTHING
        return opposite(self._terms.all_of(attempt.none_caught)), result

    @staticmethod
    def existing(result: Any) -> Any:
        if result is NOTHING:
            raise Unreached
        return result

    def each_way(self, work: Callable[..., Any], *values: Any) -> Any:
        """``work(*values)``, once for each side of any ``Either`` among them."""
        for at, value in enumerate(values):
            if type(value) is Either:
                first, second = (
                    partial(self.one_way, work, *values[:at], side, *values[at + 1 :])
                    for side in (value.if_true, value.if_false)
                )
                holding = self.trace.holding()
                if value.test in holding or opposite(value.test) in holding:
                    return first() if value.test in holding else second()
                return self.branched(value.test, first, second)
        return work(*values)

    def one_way(self, work: Callable[..., Any], *values: Any) -> Any:
        try:
            return self.each_way(work, *values)
        except (TypeError, AttributeError) as error:
            # Python raises too, as for None < 2. Usually an earlier test keeps those inputs away.
            if any(value is None for value in values) and "'NoneType'" in str(error):
                raise self.trace.failed(error) from None
            raise

    def _as_byte(self, value: Any) -> Any:
        if np.bool_ in kinds.members_of(kind_of(value)):
            raise Untraceable("NumPy's truth values are no bytes; take int() first")
        number = number_of(value)
        self.trace.require(self._terms.between(number, 0, 0xFF), ValueError)
        return traced(self.trace, number)

    def _known_at_birth(self, container: Any) -> tuple[Sum, ...]:
        return self._born.get(id(container), (None, ()))[1]

    def _link(self, joined: Any, sources: list[tuple[Sum, Any]]) -> None:
        # Not what holds here: a join that is stored in an older list outlives its branch.
        known = set.intersection(*(set(self._known_at_birth(source)) for _, source in sources))
        self._born[id(joined)] = joined, tuple(known)
        if type(joined) in (list, dict, ByteArray):
            origins = (self.origin_of(source) for _, source in sources)
            self._origins[id(joined)] = next(filter(None, origins), None)
            self.aliases.link(joined, sources)


def common_kind(values: Sequence[Any]) -> type:
    return kinds.any_of(map(kind_of, values))


def shape_of(value: Any) -> Any:
    """Equal for containers that can be joined item by item. A subclass may hold more than those."""
    kind = type(value)
    if kind in (list, ByteArray, Bytes, bytes):
        return Bytes if kind is bytes else kind, len(value)
    if isinstance(value, tuple) and (kind is tuple or _is_a_named_tuple(kind)):
        return kind, tuple.__len__(value)
    if is_array(value):
        return TracedArray, value.shape, value.dtype
    return (dict, *((type(key), key) for key in value)) if kind is dict else None


def _flag_class(value: Any) -> type | None:
    if type(value) is TracedFlag:
        return value.kind
    return type(value) if is_plain_flag(type(value)) and value >= 0 else None


def _is_a_named_tuple(kind: type) -> bool:
    return hasattr(kind, "_make") and not kind.__dictoffset__


def _like(model: Any, items: list[Any]) -> Any:
    if isinstance(model, tuple):
        return tuple.__new__(type(model), items)
    return Bytes(items) if type(model) is bytes else type(model)(items)
