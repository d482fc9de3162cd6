"""Run the real function on seeded inputs, and compare it with its trace.

A key search is false nearly everywhere, so the result alone says little. Each call's local
variables and its return value are therefore compared too.
"""

from __future__ import annotations

import sys
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import redirect_stdout
from io import StringIO
from types import FrameType
from typing import Any

import numpy as np

from ..._logic.planes import planes_of
from ..._problem.arithmetic import Sum
from ..._problem.condition import Inputs
from ..._problem.operations.term import Batch, Values
from .trace import Trace
from .traced import Traced, is_integer

RETURNED = "the return value"

_MOST_WATCHED = 30_000
_Key = tuple[str, str, int]  # A function, a variable, and a place in it if it is a list.


class Watched:
    """The traced values that calls end with, each with the truth value of getting there."""

    def __init__(self, trace: Trace) -> None:
        self._trace = trace
        self.values: list[tuple[_Key, Sum, Sum]] = []

    def note(self, function: str, names: Mapping[str, Any]) -> None:
        # A long run leaves room for its outer calls, whose values sum up all the others.
        if len(self.values) > _MOST_WATCHED and len(self._trace.frames) > 3:
            return
        reached = self._trace.terms.all_of(self._trace.holding())
        for name, value in names.items():
            for place, leaf in enumerate(_leaves(value)):
                if isinstance(leaf, Traced):
                    self.values.append(((function, name, place), leaf.number, reached))


class Samples:
    """The value of every term of a trace on some inputs."""

    def __init__(self, trace: Trace, rows: Sequence[Sequence[int]]) -> None:
        batch = Batch(Inputs(planes_of(rows, len(rows[0])), len(rows)), object)
        self._count = len(rows)
        self._terms: list[Values] = []
        for term in trace.terms.terms:
            self._terms.append(term.value((self._terms[at] for at in term.operands), batch))

    def of(self, number: Sum) -> list[int]:
        total = np.full(self._count, number.constant, object)
        for position, weight in number.weights:
            total += weight * self._terms[position]
        return list(total)


def really_run(
    function: Callable[[], Any], names: Mapping[str, set[str]]
) -> tuple[Any, set[tuple[_Key, int]]]:
    """Its result or its exception, and the values with which these variables end their calls."""
    seen: set[tuple[_Key, int]] = set()

    def on_event(frame: FrameType, event: str, result: Any) -> None:
        if event == "return" and (own := frame.f_code.co_name) in names:
            ending = {RETURNED: result} | dict(frame.f_locals)
            for name in names[own] & ending.keys():
                for place, leaf in enumerate(_leaves(ending[name])):
                    if is_integer(leaf):
                        seen.add(((own, name, place), int(leaf)))

    earlier = sys.getprofile()
    with warnings.catch_warnings(), redirect_stdout(StringIO()):
        warnings.simplefilter("ignore")
        sys.setprofile(on_event)
        try:
            return function(), seen
        except Exception as error:
            return error, seen
        finally:
            # A profiler that is written in C cannot be set again from here.
            sys.setprofile(earlier if callable(earlier) else None)


def _leaves(value: Any, depth: int = 4) -> Iterator[Any]:
    if depth and isinstance(value, list | tuple | bytes | bytearray):
        for item in value[:256]:
            yield from _leaves(item, depth - 1)
    else:
        yield value
