"""A ``range`` whose start, stop or step depends on a variable."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count
from typing import Any, NoReturn

from ...._problem.arithmetic import ONE, ZERO, Sum, added, opposite
from ..tracing.trace import Trace, Untraceable
from ..tracing.unrolling import MAX_TURNS
from .reach import StandIn
from .traced import is_integer, number_of, traced
from .varying import NO_LENGTH, Entry, Filtered

_TOO_LONG = (
    f"this range may have over {MAX_TURNS:,} items, the limit for one that depends on a variable. "
    "Narrow the variable, or write 'for i in range(MOST):' and then 'if i >= stop: break'"
)


@dataclass(frozen=True, eq=False, repr=False)
class TracedRange(StandIn):
    _trace: Trace
    _start: Sum
    _stop: Sum
    _step: Sum

    users_type = range

    def __iter__(self, *others: Any) -> NoReturn:
        raise Untraceable(NO_LENGTH)

    __bool__ = __len__ = __eq__ = __hash__ = __reversed__ = __iter__

    def __repr__(self) -> str:
        return "<a range up to a variable>"

    def items(self) -> Filtered:
        return Filtered(self._entries())

    def backwards(self) -> Filtered:
        """Its places are fixed, and the first of them are there for just some inputs."""
        return Filtered(reversed(list(self._entries())))

    def length(self) -> Any:
        terms = self._trace.terms
        steps = terms.divided(added([(1, self._start), (-1, self._stop)]), self._step, True)
        return traced(self._trace, terms.extreme([added([(-1, steps)]), ZERO], ">"))

    def is_not_empty(self) -> Any:
        return traced(self._trace, self._is_before_the_stop(self._start), bool)

    def has(self, value: Any) -> Any:
        if not is_integer(value):
            raise Untraceable("only an integer can be sought in a range up to a variable")
        terms, number = self._trace.terms, number_of(value)
        offset = added([(1, number), (-1, self._start)])
        sides = terms.compare(offset, ">=", ZERO), terms.compare(offset, "<=", ZERO)
        tests = [
            terms.select(terms.compare(self._step, ">", ZERO), *sides),
            self._is_before_the_stop(number),
            opposite(terms.truth(terms.divided(offset, self._step, False))),
        ]
        return traced(self._trace, terms.all_of(tests), bool)

    def _is_before_the_stop(self, value: Sum) -> Sum:
        terms = self._trace.terms
        sides = terms.compare(value, "<", self._stop), terms.compare(value, ">", self._stop)
        return terms.select(terms.compare(self._step, ">", ZERO), *sides)

    def _entries(self) -> Iterator[Entry]:
        trace, terms = self._trace, self._trace.terms
        low, high = terms.bounds(added([(1, self._stop), (-1, self._start)]))
        least, most = terms.bounds(self._step)
        longest = max(high if most > 0 else 0, -low if least < 0 else 0)
        for place in count():
            value = added([(1, self._start), (place, self._step)])
            if place >= longest or (test := self._is_before_the_stop(value)) == ZERO:
                return
            with trace.assuming(test):
                if test != ONE and not trace.unrolling.goes_on():
                    return
            if place == MAX_TURNS and test != ONE:
                raise Untraceable(_TOO_LONG)
            trace.step(4)
            yield Entry(test, traced(trace, value))
