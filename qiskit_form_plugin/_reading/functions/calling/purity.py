"""Let Python run a call on many arguments, and see that it depends on nothing else.

It may not change what it can reach, nor ask the system or a random generator. It may never end on
a value that no input gives it, so its lines are counted.
"""

from __future__ import annotations

import dis
import gc
import io
import operator
import random
import sys
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext, redirect_stdout
from functools import lru_cache
from itertools import chain
from traceback import walk_stack
from types import CodeType, FrameType, FunctionType
from typing import Any, NamedTuple

import numpy as np

from ..protocol.native import has_changed, is_data, state_of
from ..protocol.streams import is_stream
from ..source import is_installed, is_installed_module, is_ours
from ..stand_ins import storage
from ..stand_ins.reach import ATOMS, CACHED_FUNCTION, StandIn, names_in, parts_of, reachable

MAX_LINES = 3_000_000

_RUN_AGAIN = 32
_FEW_OBJECTS = 16
_SYSTEM = {"posix", "nt", "time", "io", "_io", "_socket", "_thread", "_signal", "_posixsubprocess"}
_OUTSIDE = {"input", "exit", "datetime.now", "datetime.utcnow", "date.today", "datetime.today"}
# These would tell of our objects and frames, and not of the user's.
_INTROSPECTIVE = (dir, eval, exec, globals, id, locals, vars, operator.is_, operator.is_not)
_PLAIN = (dict, list, tuple, set, frozenset, deque)


class NoTable(BaseException):
    """Why a call cannot be one, and the way out. The call's own ``except`` must not catch it."""


class Raised(NamedTuple):
    error: Exception


class Run(NamedTuple):
    """``copies`` are the containers that were made for it, in the place of the user's."""

    given: Sequence[Any]
    named: dict[str, Any]
    copies: list[Any]


class Snapshot:
    """Quick to compare, since it is compared after each of thousands of calls."""

    def __init__(self, values: list[Any]) -> None:
        self._plain = [own for own in values if type(own) in _PLAIN]
        self._dicts = [own for own in values if isinstance(own, dict)]
        self._buffers = [own for own in values if _is_a_buffer(own)]
        self._others = [own for own in values if type(own) not in _PLAIN and _may_change(own)]
        self._parts, self._sizes = self._taken()
        self.is_large = len(self._others) > _FEW_OBJECTS

    def is_current(self) -> bool:
        parts, sizes = self._taken()
        return sizes == self._sizes and all(map(operator.is_, parts, self._parts))

    def _taken(self) -> tuple[list[Any], list[Any]]:
        parts = gc.get_referents(*self._plain)
        parts += chain(*map(dict.keys, self._dicts), *map(parts_of, self._others))
        data = (own.tobytes() if type(own) is np.ndarray else bytes(own) for own in self._buffers)
        return parts, [len(parts), *map(len, self._plain), *data]


class PureCall:
    """``constants`` are the parts of its arguments that are the same on each run."""

    def __init__(self, function: Any, constants: list[Any]) -> None:
        self._function, self.reached = function, list(reachable([function, *constants]))
        if any(function is own for own in _INTROSPECTIVE):
            raise NoTable("it looks at more than values")
        if any(isinstance(own, StandIn) for own in self.reached):
            raise NoTable("it can reach a variable besides its arguments; pass that as one")
        if any(map(is_stream, self.reached)):
            raise NoTable("it would use up an iterator or a random generator; give it a list")
        codes = (own.__code__ for own in self.reached if type(own) is FunctionType)
        self.prints = any("print" in names_in(own) for own in codes)
        self.reaches_buffers = any(map(_is_a_buffer, self.reached))
        self._note_state()

    def outcomes(self, runs: Sequence[Run]) -> list[Any]:
        """What each run returns, or else what it ``Raised``."""
        some = range(len(runs) - 1, -1, -1 - len(runs) // _RUN_AGAIN)
        quiet = redirect_stdout(io.StringIO()) if self.prints else nullcontext()
        with quiet, _without_numpys_random(), _watched():
            found = list(map(self._outcome, runs))
            again = [self._outcome(runs[at]) for at in some]
        if [_picture(found[at]) for at in some] != list(map(_picture, again)):
            raise NoTable("its result differs from call to call; let it depend on its arguments")
        return found

    def _outcome(self, run: Run) -> Any:
        arguments = Snapshot(run.copies) if run.copies else None
        try:
            return self._function(*run.given, **run.named)
        except (RecursionError, MemoryError):
            raise NoTable(_ENDLESS) from None
        except Exception as error:
            return Raised(error)
        finally:
            with _unwatched() if self.snapshot.is_large else nullcontext():
                if not self.snapshot.is_current():
                    self._allow_only_caches()
            if arguments and not arguments.is_current():
                raise NoTable("it changes an argument; let it return a new value")

    def _allow_only_caches(self) -> None:
        if changed := has_changed(self._states, self.reached):
            for owner, content, _ in changed:
                storage.replace_content(owner, content)
            raise NoTable(
                f"it changes a {type(changed[0].owner).__name__}. Make the change in your own "
                "code, in a list or a dictionary"
            )
        self.reached = list(reachable(self.reached))
        self._note_state()

    def _note_state(self) -> None:
        self._states = [state_of(own) for own in self.reached if is_data(own)]
        self.snapshot = Snapshot(self.reached)


_ENDLESS = "it runs too long on some values; narrow their ranges, or raise on those it cannot take"
_NOT_PURE = "it uses {}; pass what it needs from there as an argument"


@contextmanager
def _watched() -> Iterator[None]:
    """Only this thread is watched. A bare ``except`` may swallow a refusal, so it is kept."""
    lines, refusals = 0, list[NoTable]()

    def refuse(reason: str, frame: FrameType) -> None:
        files = (own.f_code.co_filename for own, _ in walk_stack(frame))
        if reason is _ENDLESS or not any("importlib._bootstrap" in file for file in files):
            refusals.append(NoTable(reason))
            raise refusals[0]

    def on_call(frame: FrameType, event: str, argument: Any) -> Any:
        if is_ours(frame.f_code.co_filename):
            return None
        if _assigns_a_global(frame.f_code):
            refuse(_NOT_PURE.format("a global that it changes"), frame)
        return on_line

    def on_line(frame: FrameType, event: str, argument: Any) -> Any:
        nonlocal lines
        if (lines := lines + 1) > MAX_LINES:
            refuse(_ENDLESS, frame)
        return on_line

    def on_compiled(frame: FrameType, event: str, function: Any) -> None:
        if event == "c_call" and (
            getattr(function, "__module__", None) in _SYSTEM
            or isinstance(getattr(function, "__self__", None), random.Random)
            or function.__qualname__ in _OUTSIDE
        ):
            refuse(_NOT_PURE.format(function.__qualname__), frame)

    tracer, profiler = sys.gettrace(), sys.getprofile()
    sys.settrace(on_call)
    sys.setprofile(on_compiled)
    try:
        yield
    finally:
        sys.setprofile(profiler if callable(profiler) else None)
        sys.settrace(tracer)
        if profiler is not None and not callable(profiler):
            profiler.enable()  # That of cProfile.
    if refusals:
        raise refusals[0]


@contextmanager
def _unwatched() -> Iterator[None]:
    """For our own work between two runs, which the watch makes several times slower."""
    tracer, profiler = sys.gettrace(), sys.getprofile()
    sys.settrace(None)
    sys.setprofile(None)
    try:
        yield
    finally:
        sys.setprofile(profiler)
        sys.settrace(tracer)


@contextmanager
def _without_numpys_random() -> Iterator[None]:
    """Its calls are not shown to a profiler."""
    before: Any = np.random.get_state()
    yield
    after: Any = np.random.get_state()
    if not all(map(np.array_equal, before, after)):
        np.random.set_state(before)
        raise NoTable(_NOT_PURE.format("NumPy's random generator"))


@lru_cache(maxsize=1_024)
def _assigns_a_global(code: CodeType) -> bool:
    if is_installed(code.co_filename):
        return False
    return any(
        own.opname in ("STORE_GLOBAL", "DELETE_GLOBAL") for own in dis.get_instructions(code)
    )


def _is_a_buffer(value: Any) -> bool:
    return type(value) is np.ndarray or storage.is_a_buffer(value)


def _may_change(value: Any) -> bool:
    if isinstance(value, type) and is_installed_module(value.__module__):
        return False
    return is_data(value) and not isinstance(value, CACHED_FUNCTION | np.ndarray)


def _picture(value: Any) -> Any:
    """Equal for the results of two runs, though each may make new objects."""
    if type(value) is Raised:
        return Raised, type(value.error)
    if type(value) in (list, tuple):
        return list(map(_picture, value))
    return type(value), (repr(value) if type(value) is float else type(value) in ATOMS and value)
