"""Choose the inputs, run the real function on them, and refuse a trace that disagrees."""

from __future__ import annotations

import ast
import math
import sys
from collections.abc import Callable, Iterator, Sequence
from itertools import islice, product
from types import CodeType, FrameType, FunctionType, MethodType
from typing import Any, NamedTuple

import numpy as np

from ...._errors import OracleError, quoted
from ...._logic.planes import unpack
from ...._problem.arithmetic import Sum
from ...._problem.condition import Inputs, all_hold
from ...._problem.problem import Problem
from ...._problem.wording import shortened
from ..arguments import Arguments, Values
from ..interpreter.log import Log
from ..results import agrees, real_numbers
from ..source import Definition, definition_of, is_installed
from ..stand_ins.traced import Traced
from ..tracing.columns import Columns, Point
from ..tracing.trace import Trace
from .comparisons import BothWays
from .replay import Replay
from .twins import Twins, is_a_twin

# Every input is tried if that runs at most so many lines. A call itself costs about a dozen.
_MOST_LINES = 1 << 22
_LINES_A_CALL = 12
_STEPS_A_LINE = 8
# The least and the most inputs of each kind in a sample, and the values to compare on them in all.
_RANDOM = 8, 48, 32_000
_STEERED = 8, 200, 200_000

Answer = bool | tuple[int, ...]  # Whether the constraints hold, or the numbers of a value.
Outcome = Answer | Exception


class Reading(NamedTuple):
    """What was made of a function.

    ``verdicts`` are whether it returns, and then its constraints or the numbers of its value.
    """

    problem: Problem
    stand_ins: list[Any]  # What it was given for each variable.
    verdicts: list[Sum]
    trace: Trace
    log: Log
    definition: Definition | None  # Its source, if that was followed.
    prints: bool
    leaves_changes: bool  # In containers that outlive the call.


def check(function: Any, arguments: Arguments, reading: Reading, examples: list[Values]) -> str:
    """Gives a line that says what was compared."""
    checker = _Checker(function, arguments, reading)
    count = math.prod(own.size for own in arguments.ranges)
    if checker.is_cheap_to_try(count):
        checker.try_all(count)
        return f"compared with its function on every input, {count:,} in all"
    count = checker.try_a_sample(examples)
    return f"compared with its function on a sample of {count:,} inputs, value by value"


class _Checker:
    def __init__(self, function: Any, arguments: Arguments, reading: Reading) -> None:
        self._function, self._arguments, self._reading = function, arguments, reading
        self._terms = reading.trace.terms
        self._answer = real_numbers if reading.problem.value else _holds
        self._quiet = self._without_printing() if reading.prints else function
        # The position of the term for each input.
        self._bits = [self._terms.bit(at).weights[0][0] for at in range(reading.problem.num_inputs)]

    def is_cheap_to_try(self, count: int) -> bool:
        least = _LINES_A_CALL + len(self._arguments.ranges)
        if count * (least + self._reading.trace.steps // _STEPS_A_LINE) > _MOST_LINES:
            return False
        # The trace does not show what Python ran on constants, such as the making of a table.
        values = self._arguments.sample(2)
        lines, prints = _lines_run(lambda: self._outcome(self._quiet, values))
        return count * (least + lines) <= _MOST_LINES and (count <= _RANDOM[1] or not prints)

    def try_all(self, count: int) -> None:
        problem, inputs = self._reading.problem, Inputs(self._arguments.all_planes(), count)
        guards = [guard.condition for guard in problem.guards]
        defined = unpack(all_hold(guards, inputs), count).tolist()
        if problem.value:
            columns = [word.values(inputs).tolist() for word in problem.value.words]
            answers = list(zip(*columns, strict=True)) or [()] * count
        else:
            answers = unpack(all_hold(problem.stated, inputs), count).tolist()
        every = product(*(own.values for own in self._arguments.ranges))
        for values, is_defined, answer in zip(every, defined, answers, strict=True):
            self._require_outcome(self._quiet, values, answer if is_defined else None)

    def try_a_sample(self, examples: list[Values]) -> int:
        log, terms = self._reading.log, self._terms.terms
        size = max(sum(map(len, log.values.values())), len(terms), 1)
        count, most_steered = (
            min(max(values // size, least), most) for least, most, values in (_RANDOM, _STEERED)
        )
        # The first two seeds give the ends of the ranges, and steering starts from a random input.
        sample = [*map(self._arguments.sample, reversed(range(count))), *examples]
        columns = self._try(sample)
        ways = BothWays(self._terms, self._point(sample[0]), columns)
        found = dict.fromkeys(filter(None, map(self._values, ways.inputs(log.comparisons))))
        steered = [own for own in found if own not in sample][:most_steered]
        if steered:
            self._try(steered)
        for comparison, first, second in islice(ways.misread(), 1):
            what = f"on the comparison of {quoted(first, 80)} with {quoted(second, 80)}"
            raise _disagrees(comparison.place, what)
        return len({*sample, *steered})

    def _try(self, sample: Sequence[Values]) -> Columns:
        reading, terms = self._reading, self._terms.terms
        columns = Columns.at(terms, list(map(self._point, sample)), range(len(terms)))
        self._require_arguments(sample, columns)
        is_defined, *parts = map(columns.of, reading.verdicts)
        replay = Replay(reading.log, columns)
        twin = replay.twins.of(self._function, reading.definition)
        for at, values in enumerate(sample):
            answer = tuple(part[at] for part in parts)
            expected = (
                (answer if reading.problem.value else all(answer)) if is_defined[at] else None
            )
            replay.start(at)
            outcome = self._outcome(twin, values)
            if fault := replay.fault(isinstance(outcome, Exception) or expected is None):
                text = shortened(ast.unparse(fault.node), 60)
                where = (
                    f"for {self._shown(values)}: {text}, in line {fault.node.lineno}, {fault.how}"
                )
                raise _disagrees(self._place(), where)
            self._require_outcome(self._quiet, values, expected)
        return columns

    def _require_arguments(self, sample: Sequence[Values], columns: Columns) -> None:
        """A call on constants is run by Python and logs nothing, so no twin would show this."""
        for at, own in enumerate(self._reading.stand_ins):
            column = columns.of(own.number) if type(own) is Traced else [own] * len(sample)
            for values, ours in zip(sample, column, strict=True):
                if ours != values[at]:
                    name = self._arguments.ranges[at].variable.name
                    how = f"for {self._shown(values)}: {name} is {ours} in the trace"
                    raise _disagrees(self._place(), how)

    def _require_outcome(self, function: Any, values: Values, expected: Answer | None) -> None:
        """``expected`` is ``None`` where the function should raise."""
        outcome = self._outcome(function, values)
        value, takes_floats = self._reading.problem.value, self._reading.trace.takes_floats
        if value and isinstance(outcome, tuple) and isinstance(expected, tuple):
            is_right = agrees(outcome, expected, value, takes_floats)
        else:
            is_right = (None if isinstance(outcome, Exception) else outcome) == expected
        if not is_right:
            ours = "raises" if expected is None else quoted(expected, 80)
            how = f"for {self._shown(values)}: it gives {outcome!r:.80}, and the trace {ours}"
            raise _disagrees(self._place(), how)

    def _outcome(self, function: Any, values: Values) -> Outcome:
        try:
            return self._answer(function(**self._arguments.given(values)))
        except Exception as error:
            return error

    def _without_printing(self) -> Any:
        """A twin that reports to no one."""
        known: dict[CodeType, Definition | None] = {}

        def callee_at(site: int, function: Any) -> Definition | None:
            own = function.__func__ if type(function) is MethodType else function
            if type(own) is not FunctionType or is_installed(own.__code__.co_filename):
                return None
            if own.__code__ not in known:
                known[own.__code__] = definition_of(own)
            return known[own.__code__]

        twins = Twins(lambda site, value: value, callee_at, lambda node: None, set())
        return twins.of(self._function, self._reading.definition)

    def _point(self, values: Values) -> Point:
        return dict(zip(self._bits, self._arguments.bits_of(values), strict=True))

    def _values(self, point: Point) -> Values | None:
        return self._arguments.from_bits([point[at] for at in self._bits])

    def _shown(self, values: Values) -> str:
        return quoted(self._arguments.given(values), 120)

    def _place(self) -> tuple[str, int]:
        code = getattr(self._function, "__code__", None)
        return (code.co_filename, code.co_firstlineno) if code else ("", 0)


def _holds(result: Any) -> bool:
    if type(result) is not bool and isinstance(result, list | tuple | np.ndarray | Iterator):
        return all([_holds(item) for item in result])  # noqa: C419 (each may raise)
    return bool(result)


def _lines_run(work: Callable[[], Any]) -> tuple[int, bool]:
    """How many there are, and whether some may print. Only this thread is watched."""
    lines, prints = 0, False

    def on_event(frame: FrameType, event: str, argument: Any) -> Any:
        nonlocal lines, prints
        lines += 1
        if event == "call" and "print" in frame.f_code.co_names:
            prints |= not is_a_twin(frame.f_code)
        return on_event

    earlier = sys.gettrace()
    sys.settrace(on_event)
    try:
        work()
    finally:
        sys.settrace(earlier)
    return lines, prints


def _disagrees(place: tuple[str, int], how: str) -> OracleError:
    start = f"{place[0]}, line {place[1]}: " if place[0] else ""
    return OracleError(
        f"{start}the function disagrees with its trace {how}. It must depend on its arguments "
        "alone, keep no state from call to call, and loop in a fixed order. If that holds, the "
        "fault is ours: please report it."
    )
