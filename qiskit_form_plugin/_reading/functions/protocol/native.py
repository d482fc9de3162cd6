"""Let Python itself run a call: one that can see no stand-in, or one that only moves them.

Whatever the call changes, it changes for all inputs. So what it can reach is compared before and
after. A change is then made again for just the inputs that get here, or else it is refused.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property, partial
from itertools import chain
from operator import is_, itemgetter
from types import FunctionType, GeneratorType, ModuleType
from typing import Any, NamedTuple

import numpy as np

from ...._problem.arithmetic import ONE
from ..source import is_installed_module
from ..stand_ins import storage
from ..stand_ins.arrays import FIXED, TracedArray
from ..stand_ins.heap import GROWS, VIEWED, Heap
from ..stand_ins.kinds import FLOAT
from ..stand_ins.reach import (
    CACHED_FUNCTION,
    Sealed,
    StandIn,
    attributes_of,
    is_unchanged,
    parts_of,
    reachable,
    reaches_stand_in,
)
from ..stand_ins.traced import TEXT, ByteArray, Bytes, Traced
from ..stand_ins.varying import NOTHING, Entry, Filtered
from ..tracing.trace import NoInteger, Untraceable
from .scopes import Closure
from .streams import Streams, is_stream, only_moves_items

_TEXT_MAKERS = {"ascii", "chr", "format", "hex", "oct", "repr", "str", "bytes.decode", "bytes.hex"}
_TEXT_MAKERS |= {"bytearray.decode", "bytearray.hex"}
_CHANGES = (
    "this call changes a {} for just some inputs, in code that cannot be followed. Make the change "
    "before the branch, or keep that state in a list of a fixed length"
)


class State(NamedTuple):
    owner: Any
    content: list[tuple[Any, Any]]  # What ``storage.py`` can put back.
    rest: list[Any]  # Anything else that shows a change.


class NativeCalls:
    def __init__(self, heap: Heap, streams: Streams) -> None:
        self._heap, self._trace, self._streams = heap, heap.trace, streams

    def call(self, function: Any, given: Sequence[Any] = (), named: Mapping[str, Any] = {}) -> Any:
        """A stand-in that holds only constants goes as the real thing. Any other is refused."""
        real = [self._real(value, function) for value in given]
        real_named = {name: self._real(value, function) for name, value in named.items()}
        handed = [*real, *real_named.values()]
        reached = list(reachable([function, *handed]))
        for value in reached:
            if isinstance(value, StandIn):
                raise _sees_a_stand_in(function)
            self._streams.use(value)
        result = self._run(lambda: function(*real, **real_named), function, reached)
        for value, own in zip([*given, *named.values()], handed, strict=True):
            self._carry_over(own, value)
            result = value if result is own else result
        return result

    def moved(self, function: Any, given: Sequence[Any], named: Mapping[str, Any]) -> Any:
        """For a method that moves the items of its container, and never looks at them."""
        owner = given[0]
        if self._heap.may_change_freely(owner):
            self._heap.remember(owner)
            return function(*given, **named)
        before = state_of(owner)
        result = function(*given, **named)
        self._settle(before)
        return result

    def iterated(self, iterator: Iterator[Any]) -> Iterator[Any] | Filtered:
        """One that runs code as it is read may see or change something at each turn."""
        if only_moves_items(iterator):
            return iterator
        reached = list(reachable([iterator]))
        runs_code = (
            isinstance(own, GeneratorType) or (callable(own) and not isinstance(own, type))
            for own in reached
        )
        if not any(runs_code):
            return iterator
        shared = [own for own in reached if not is_stream(own)]
        items = iter(lambda: self._next(iterator, shared), NOTHING)
        return Filtered(Entry(ONE, item) for item in items)

    def _next(self, iterator: Iterator[Any], shared: list[Any]) -> Any:
        """``shared`` is what other code may hold too. The rest is the iterator's own state."""
        if only_moves_items(iterator, just_once=True):
            shared.append(item := next(iterator, NOTHING))
            return item
        reached = list(reachable([iterator]))
        if any(isinstance(own, StandIn) for own in reached):
            raise _sees_a_stand_in(iterator)
        if self._trace.holding() or self._heap.aliases:
            known = set(map(id, reachable(shared)))
            reached = [own for own in reached if id(own) in known]
        shared.append(item := self._run(lambda: next(iterator, NOTHING), iterator, reached))
        return item

    def _run(self, work: Callable[[], Any], function: Any, reached: list[Any]) -> Any:
        trace = self._trace
        is_watched = trace.holding() or self._heap.aliases
        before = list(map(state_of, filter(is_data, reached))) if is_watched else []
        try:
            result = work()
        except Exception as error:
            self._finish(before, reached)
            if trace.catcher_of(type(error)):  # No stand-in had a part in it, so it is real.
                raise trace.failed(error) from None
            raise
        self._finish(before, reached)
        if trace.holding() and not isinstance(function, CACHED_FUNCTION):
            older = set(map(id, reached))
            made = reachable([result, *(own.owner for own in before)], through_code=False)
            self._heap.fresh_all(own for own in made if id(own) not in older)
        return result

    def _finish(self, before: list[State], reached: list[Any]) -> None:
        if self._trace.refusal:
            raise self._trace.refusal
        for value, copies in self._heap.viewed.values():
            if any(list(own) != list(value) for own in copies):
                raise Untraceable(VIEWED)
        changed = [state for state in before if not _is_untouched(state)]
        caches = _caches_of(reached) if changed else {}
        for state in changed:
            self._settle(state, caches.get(id(state.owner), ()))

    def _settle(self, before: State, cached_names: Sequence[str] = ()) -> None:
        heap, owner = self._heap, before.owner
        has_its_keys, has_its_rest, changed = _compared(before, cached_names)
        if has_its_keys and has_its_rest and not changed:
            return
        if isinstance(owner, np.ndarray):
            if heap.arrays.has_a_view_of(owner) or not heap.may_change_freely(owner):
                raise Untraceable(FIXED)
            return
        heap.remember(owner, before.content)
        if heap.may_change_freely(owner):
            return
        if not has_its_rest:
            raise Untraceable(_CHANGES.format(type(owner).__name__))
        if not has_its_keys or isinstance(owner, set):
            raise Untraceable(GROWS)
        storage.replace_content(owner, before.content)
        for key, value in changed:
            heap.store(owner, key, value)

    def _real(self, value: Any, function: Any) -> Any:
        if isinstance(value, Bytes) and not any(isinstance(own, Traced) for own in value):
            return self._heap.fresh(value.users_type(list(value)))
        if isinstance(value, TracedArray) and not any(isinstance(x, Traced) for x in value.flat):
            return self._heap.fresh(np.asarray(value))
        if isinstance(value, Filtered) and value.is_lazy:
            return _Checked(partial(self._called_back, iter(value).__next__, function))
        if isinstance(value, StandIn) and callable(value):
            if isinstance(value, Closure) and value.attributes.keys() - {"__wrapped__"}:
                raise _sees_a_stand_in(function)  # It would not find them on what it is given.
            return _Checked(partial(self._called_back, value, function))
        return value

    def _carry_over(self, real: Any, value: Any) -> None:
        """What the call did to the real thing that went in the place of a stand-in."""
        if isinstance(value, ByteArray) and list(real) != list(value):
            self.moved(list.__setitem__, [value, slice(None), list(real)], {})
        elif isinstance(value, TracedArray) and not np.array_equal(real, np.asarray(value)):
            self._heap.arrays.set_item(value, ..., real)
        if isinstance(value, ByteArray) and type(real) is bytearray and _has_a_view(real):
            self._heap.viewed.setdefault(id(value), (value, []))[1].append(real)

    def _called_back(self, work: Any, caller: Any, /, *given: Any, **named: Any) -> Any:
        """The caller might catch what this raises, and cannot know of a failure on some inputs."""
        trace = self._trace
        guards, holding = len(trace.guards), trace.holding()
        try:
            result = work(*given, **named)
            if len(trace.guards) > guards or trace.holding() != holding:
                raise Untraceable("this may raise inside compiled code; test for that beforehand")
            result = self._real(result, caller) if type(result) is Bytes else result
            if reaches_stand_in([result]):
                raise _sees_a_stand_in(caller)
        except StopIteration:
            raise
        except Exception as error:
            trace.refusal = trace.refusal or error
            raise
        return result


class _Checked(Sealed):
    """A function or an iterator of ours that gives compiled code only constants."""

    def __init__(self, step: Callable[..., Any]) -> None:
        self._step = step

    def __call__(self, *given: Any, **named: Any) -> Any:
        return self._step(*given, **named)

    def __iter__(self) -> _Checked:
        return self

    def __next__(self) -> Any:
        return self._step()


def has_changed(states: list[State], reached: list[Any]) -> list[State]:
    """Those whose owners have, apart from what a library's object keeps to save time."""
    caches = _caches_of(reached)
    return [
        own for own in states if _compared(own, caches.get(id(own.owner), ())) != (True, True, [])
    ]


def _compared(before: State, cached_names: Sequence[str]) -> tuple[bool, bool, list[Any]]:
    """Whether its owner still has its keys, and the rest, and which items have changed."""
    old, (_, new, rest) = before.content, state_of(before.owner)
    if cached_names:
        old, new = ([own for own in pairs if own[0] not in cached_names] for pairs in (old, new))
    has_its_keys = len(old) == len(new) and all(
        is_unchanged(one[0], other[0]) for one, other in zip(old, new, strict=True)
    )
    changed = [now for was, now in zip(old, new, strict=False) if not is_unchanged(was[1], now[1])]
    has_its_rest = len(rest) == len(before.rest) and all(map(is_unchanged, rest, before.rest))
    return has_its_keys, has_its_rest, changed


def _has_a_view(data: bytearray) -> bool:
    try:
        data.append(0)
    except BufferError:
        return True
    data.pop()
    return False


def is_data(value: Any) -> bool:
    """A stream has its own rule. A library's function may compile itself on its first call."""
    if type(value) is FunctionType:
        return not is_installed_module(value.__module__)
    return not is_stream(value)


def state_of(owner: Any) -> State:
    if type(owner) is dict:
        return State(owner, list(owner.items()), [])
    content = storage.content_of(owner)
    if content or isinstance(owner, storage.CHANGEABLE) or type(owner) is tuple:
        return State(owner, content, [])
    if storage.is_a_buffer(owner):
        return State(owner, content, [memoryview(owner).tobytes()])
    return State(owner, content, list(parts_of(owner)))


def _is_untouched(state: State) -> bool:
    """A quick test for the commonest containers. A graph has thousands of them."""
    owner, content, _ = state
    if type(owner) is dict and len(owner) == len(content):
        return not content or all(map(is_, chain(*owner.items()), chain(*content)))
    if type(owner) is list and len(owner) == len(content):
        return all(map(is_, owner, map(itemgetter(1), content)))
    return type(owner) is tuple


def _caches_of(values: list[Any]) -> dict[int, list[str]]:
    """By the id of its attributes, the names under which a library's object keeps what it found."""
    found = {}
    for value in values:
        if (attributes := attributes_of(value)) is not None and not isinstance(value, ModuleType):
            libraries = (own for own in type(value).__mro__ if is_installed_module(own.__module__))
            members = (item for own in libraries for item in vars(own).items())
            found[id(attributes)] = [name for name, own in members if type(own) is cached_property]
    return found


def _sees_a_stand_in(function: Any) -> Untraceable:
    name = getattr(function, "__qualname__", type(function).__name__)
    if name in _TEXT_MAKERS or name.startswith("str."):
        return NoInteger(TEXT)
    if name.partition(".")[0] in ("float", "float64", "complex"):
        return NoInteger(FLOAT)
    return Untraceable(
        f"{name} is compiled code, or otherwise cannot be followed, and it gets a value that "
        "depends on a variable. Write it in Python, or put its results in a list and index that"
    )
