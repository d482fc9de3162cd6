"""What is known while a function is traced: where it is, and what holds there."""

from __future__ import annotations

import struct
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, NamedTuple, NoReturn

from ...._errors import OracleError
from ...._problem.arithmetic import ONE, ZERO, Sum, TooLarge, opposite
from ...._problem.operations.truths import AllTrue
from ...._problem.operators import Operators
from .unrolling import Unrolling

MAX_STEPS = 1_000_000
_STEPS_A_TERM = 4
_TESTS_A_STEP = 16
_KEPT_APART, _FOLDED = 8, 16  # Of a long row of tests: those at each end, and those folded at once.

ErrorKind = type[BaseException]


class Untraceable(OracleError):
    """Something that cannot be followed, and the way out. The caller knows where."""


class NoInteger(Untraceable):
    """Text or a float would depend on a variable. That does no harm in what is only printed."""


class Unreached(Exception):
    """No input gets past this point. Each has raised, and that is noted already."""


# What a function may raise for some inputs. Those are then no solutions. Any other error is more
# likely a slip, or comes from a stand-in, so it is reported.
FAILURES = (ArithmeticError, LookupError, ValueError, AssertionError, struct.error, Unreached)


class Exit(NamedTuple):
    """A ``return``, ``break``, ``continue`` or caught error.

    It is taken if ``test`` holds, and no earlier one is. ``state`` is the value that is returned,
    or else the local variables.
    """

    test: Sum
    state: Any


class Exits(list[Exit]):
    """Those that land at one place. ``none_taken`` all hold just if no input takes any."""

    def __init__(self) -> None:
        self.none_taken: list[Sum] = []


@dataclass
class Loop:
    """``ends`` are where the test of a ``while`` fails, if an ``else`` tells those from breaks."""

    first_test: int  # The tests before this one stand outside the loop.
    breaks: Exits = field(default_factory=Exits)
    continues: Exits = field(default_factory=Exits)
    ends: Exits = field(default_factory=Exits)

    def none_left(self) -> list[Sum]:
        return [*self.breaks.none_taken, *self.ends.none_taken, *self.continues.none_taken]


@dataclass
class Attempt:
    """The body of a ``try``. ``known`` holds at its start, and ``state`` gives its variables."""

    kinds: tuple[ErrorKind, ...]
    known: set[Sum]
    state: Callable[[], Any]
    caught: dict[ErrorKind, list[Exit]] = field(default_factory=dict)
    none_caught: list[Sum] = field(default_factory=list)


def _refuse_a_stop() -> NoReturn:
    raise Untraceable("StopIteration may come out of an iterator's own code; give next a default")


# It would end a map early, and a generator would turn it into another error.
_NO_STOP = Attempt((StopIteration,), set(), _refuse_a_stop)


class Cleanup(NamedTuple):
    """The statements of a ``finally``, and the numbers of loops and attempts around its ``try``."""

    body: list[Any]
    loops: int
    attempts: int


@dataclass
class Frame:
    """One call. ``tests`` are those of the branches around the statement that is running."""

    tests: list[Sum] = field(default_factory=list)
    loops: list[Loop] = field(default_factory=list)
    attempts: list[Attempt] = field(default_factory=list)
    cleanups: list[Cleanup] = field(default_factory=list)
    handled: list[ErrorKind] = field(default_factory=list)  # By each handler that is running.
    returns: Exits = field(default_factory=Exits)
    captured: list[Exit] = field(default_factory=list)  # The variables at each return, if needed.
    definition: Any = None
    entered: tuple[Sum, ...] = ()  # What held at the call.
    arguments: tuple[Any, ...] = ()
    first_work: int = 0  # Before the outermost call of its recursion.
    confining: frozenset[Any] = frozenset()  # A generator's statements that ``confined.py`` finds.
    confined: dict[Any, Any] = field(default_factory=dict)  # What each of those made last.

    def none_caught(self) -> list[Sum]:
        return [test for attempt in self.attempts for test in attempt.none_caught]

    def path(self) -> list[Sum]:
        """What holds here, apart from not having returned."""
        left = [test for loop in self.loops for test in loop.none_left()]
        return [*self.tests, *left, *self.none_caught()]

    def holding(self) -> list[Sum]:
        if not (self.loops or self.attempts or self.returns):
            return self.tests
        return self.path() + self.returns.none_taken


class Failure(NamedTuple):
    kind: ErrorKind
    error: BaseException | None  # None for a raise statement.
    place: tuple[str, int]


def includes(tests: tuple[Sum, ...], others: tuple[Sum, ...]) -> bool:
    """Usually the others are their start, which is quick to see."""
    return tests is others or tests[: len(others)] == others or set(others) <= set(tests)


class Trace:
    """The terms that a function has made so far, and the calls that are running.

    Attributes:
        takes_floats: Whether sums may have floats for weights, as in ``weighted.py``.
        guards: Truth values that all hold unless the function raises.
        declared: The least and the greatest value of each variable.
        weights: Those of the sums that were computed with. Long sums make a step slow.
        place: The file and the line that is running.
        failure: The last error that the function raises and does not catch.
        refusal: One that was raised into code that Python runs, which might have swallowed it.
        attribute: Gives one of a traced integer to the code that ``sheltered.py`` runs.
        has_joined_floats: Whether two floats became one stand-in, where ``Either`` might do more.
        was_shown: Whether Python has taken a stand-in's ``repr``, which is not the user's text.
        warnings: What to tell the user if the function is read, each with its first place.
    """

    def __init__(self, takes_floats: bool = False) -> None:
        self.terms, self.takes_floats = Operators(), takes_floats
        self.frames = [Frame()]
        self.guards: list[Sum] = []
        self.declared: dict[Sum, tuple[int, int]] = {}
        self.place = ("", 0)
        self.failure: Failure | None = None
        self.refusal: Exception | None = None
        self.attribute: Callable[[Any, str], Any] | None = None
        self.has_joined_floats = self.was_shown = False
        self.warnings: dict[str, tuple[str, int]] = {}
        self.steps = self.weights = 0
        self.unrolling = Unrolling(self)
        self._folded_into: dict[Sum, list[Sum]] = {}
        self._holding: tuple[Sum, ...] | None = None
        self._holding_up_to: list[tuple[Sum, ...]] = [()]  # In the first so many frames.

    @property
    def work(self) -> int:
        return self.steps + _STEPS_A_TERM * len(self.terms.terms)

    def step(self, count: int = 1) -> None:
        self.steps += count
        if self.steps + _STEPS_A_TERM * len(self.terms.terms) > MAX_STEPS:
            raise TooLarge(f"the function takes over {MAX_STEPS:,} steps, the limit")

    def holding(self) -> tuple[Sum, ...]:
        """The truth values that all hold just for the inputs that get here."""
        if self._holding is None:
            known, frames = self._holding_up_to, self.frames
            for frame in frames[len(known) - 1 :]:
                if own := frame.holding():
                    known.append(known[-1] + tuple(own))
                    self.step(len(known[-1]) // _TESTS_A_STEP)
                else:
                    known.append(known[-1])
            self._holding = known[-1]
        return self._holding

    def moved(self) -> None:
        """Note that the last frame has changed, so that other inputs get here."""
        self._holding = None
        del self._holding_up_to[len(self.frames) :]

    def leave(self, exits: Exits, test: Sum, state: Any) -> None:
        exits.append(Exit(test, state))
        self.add_test(exits.none_taken, opposite(test))

    def add_test(self, row: list[Sum], test: Sum, start: int = 0) -> None:
        """The middle of a long row is folded into one test, so that all turns cost the same."""
        row.append(test)
        self.moved()
        first = start + _KEPT_APART
        if len(row) <= first + _FOLDED + _KEPT_APART:
            return
        earlier, *others = parts = row[first : first + _FOLDED]
        pair = earlier, self.terms.all_of(others)
        if all(own.weights and not own.constant for own in pair):  # all_of would copy the earlier.
            whole = self.terms.term(AllTrue(tuple(own.weights[0][0] for own in pair)))
        else:
            whole = self.terms.all_of(pair)
        row[first : first + _FOLDED] = [whole]
        for part in parts:
            self._folded_into.setdefault(part, []).append(whole)

    def implies(self, tests: tuple[Sum, ...], others: tuple[Sum, ...]) -> bool:
        """Whether each of the others is among the tests, or is folded into one of them."""
        if includes(tests, others):
            return True
        held = set(tests)

        def is_held(test: Sum) -> bool:
            seen = {test}
            for own in (waiting := [test]):
                if own in held:
                    return True
                waiting += (new := set(self._folded_into.get(own, ())) - seen)
                seen |= new
            return False

        return all(map(is_held, others))

    def require(self, truth: Sum, kind: ErrorKind) -> None:
        """Python would raise this kind of error here, unless the truth value holds."""
        if truth == ONE or truth in self.holding():
            return
        failing = [*self.holding(), opposite(truth)]
        self.step(len(failing))
        if (attempt := self.catcher_of(kind)) is None:
            self.guards.append(opposite(self.terms.all_of(failing)))
        elif (test := self.terms.all_of(t for t in failing if t not in attempt.known)) != ZERO:
            caught = Exit(test, attempt.state())
            attempt.caught.setdefault(kind, []).append(caught)
            self.add_test(attempt.none_caught, opposite(test))
            del self._holding_up_to[1:]  # The try may be in any frame.

    def catcher_of(self, kind: ErrorKind) -> Attempt | None:
        attempts = (own for frame in reversed(self.frames) for own in reversed(frame.attempts))
        return next((own for own in attempts if issubclass(kind, own.kinds)), None)

    def is_in_a_try(self) -> bool:
        return any(own is not _NO_STOP for frame in self.frames for own in frame.attempts)

    def lazily(self, entries: Iterator[Any]) -> Iterator[Any]:
        """For an iterator that runs the user's code as it is read."""
        while True:
            attempts = self.frames[-1].attempts
            attempts.append(_NO_STOP)
            try:
                entry = next(entries, None)
            finally:
                attempts.pop()
            if entry is None:
                return
            yield entry

    def note_failure(self, error: BaseException) -> None:
        """Every input that gets here raises it."""
        if isinstance(error, OracleError):
            raise error
        if not isinstance(error, Unreached):
            self.note_raise(type(error), error)

    def note_raise(self, kind: ErrorKind, error: BaseException | None = None) -> None:
        if self.catcher_of(kind) is None:
            self.failure = Failure(kind, error, self.place)
        self.require(ZERO, kind)

    def failed(self, error: BaseException) -> Unreached:
        """Note it, and give what to raise in its place."""
        self.note_failure(error)
        return Unreached()

    def real(self, error: Exception) -> Exception:
        """What to raise for an error that Python is sure to raise too, and a ``try`` may catch."""
        return self.failed(error) if self.catcher_of(type(error)) else error

    @contextmanager
    def assuming(self, *tests: Sum) -> Iterator[None]:
        """They hold inside, and so does what ``assume`` adds there."""
        own = self.frames[-1].tests
        count = len(own)
        self.assume(*tests)
        try:
            yield
        finally:
            if len(own) > count:
                del own[count:]
                self.moved()

    def assume(self, *tests: Sum) -> None:
        if kept := [test for test in tests if test != ONE]:
            self.frames[-1].tests += kept
            self.moved()

    @contextmanager
    def attempting(
        self, kinds: tuple[ErrorKind, ...], state: Callable[[], Any] = lambda: None
    ) -> Iterator[Attempt]:
        attempts = self.frames[-1].attempts
        attempts.append(attempt := Attempt(kinds, set(self.holding()), state))
        try:
            yield attempt
        finally:
            attempts.pop()
            self.moved()

    @contextmanager
    def inside(self, frame: Frame) -> Iterator[None]:
        self.frames.append(frame)
        self._holding = None
        try:
            yield
        finally:
            self.frames.pop()
            self._holding = None
            del self._holding_up_to[len(self.frames) + 1 :]
