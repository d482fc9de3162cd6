"""What is known while a function is traced: where it is, and what holds there."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ..._errors import OracleError
from ..._problem.arithmetic import ONE, ZERO, Sum, TooLarge, opposite
from ..._problem.operators import Operators

MAX_STEPS = 1_000_000
_STEPS_A_TERM = 4

# What a function may raise for some inputs. Those are then no solutions.
VALUE_ERRORS = (ArithmeticError, LookupError, ValueError, AssertionError)


class Untraceable(OracleError):
    """Something that cannot be followed, and the way out. The caller knows where."""


class Exit(NamedTuple):
    """A ``return``, ``break`` or ``continue``. It is taken if ``test`` holds, and no earlier one.

    ``state`` is the value that is returned, or else the local variables.
    """

    test: Sum
    state: Any


@dataclass
class Loop:
    first_test: int  # The tests before this one stand outside the loop.
    breaks: list[Exit] = field(default_factory=list)
    continues: list[Exit] = field(default_factory=list)


@dataclass
class Frame:
    """One call. ``tests`` are those of the branches around the statement that is running."""

    tests: list[Sum] = field(default_factory=list)
    loops: list[Loop] = field(default_factory=list)
    returns: list[Exit] = field(default_factory=list)
    captured: list[Exit] = field(default_factory=list)  # The variables at each return, if needed.

    def path(self) -> list[Sum]:
        """What holds here, apart from not having returned."""
        left = (own for loop in self.loops for own in (*loop.breaks, *loop.continues))
        return [*self.tests, *(opposite(own.test) for own in left)]


class Trace:
    """The terms that a function has made so far, and the calls that are running.

    Attributes:
        guards: Truth values that all hold unless the function raises.
        declared: The least and the greatest value of each variable.
        place: The file and the line that is running.
    """

    def __init__(self) -> None:
        self.terms = Operators()
        self.frames = [Frame()]
        self.guards: list[Sum] = []
        self.declared: dict[Sum, tuple[int, int]] = {}
        self.place = ("", 0)
        self._steps = 0

    def step(self, count: int = 1) -> None:
        self._steps += count
        if self._steps + _STEPS_A_TERM * len(self.terms.terms) > MAX_STEPS:
            raise TooLarge(f"the function takes over {MAX_STEPS:,} steps, the limit")

    def holding(self) -> list[Sum]:
        """The truth values that all hold just for the inputs that get here."""
        found: list[Sum] = []
        for frame in self.frames:
            found += frame.path()
            found += (opposite(own.test) for own in frame.returns)
        self.step(len(found))
        return found

    def in_a_branch(self) -> bool:
        """Whether some inputs may not get here."""
        return any(frame.returns or frame.path() for frame in self.frames)

    def require(self, truth: Sum) -> None:
        """Python would raise here, unless this holds."""
        if truth != ONE:
            self.guards.append(opposite(self.terms.all_of([*self.holding(), opposite(truth)])))

    def note_failure(self, error: Exception) -> None:
        """Rule out the inputs that get here. If that is all of them, the error goes on."""
        if isinstance(error, OracleError) or not self.holding():
            raise error
        self.require(ZERO)

    @contextmanager
    def assuming(self, *tests: Sum) -> Iterator[list[Sum]]:
        """More can be appended to the list that it gives."""
        own = self.frames[-1].tests
        count = len(own)
        own += (test for test in tests if test != ONE)
        try:
            yield own
        finally:
            del own[count:]
