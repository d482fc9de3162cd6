"""What becomes of a call that cannot be followed: a table, a container that grows, or an error."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from types import FunctionType
from typing import Any, NamedTuple

from ...._errors import OracleError
from ...._problem.arithmetic import TooLarge
from ..models.growth import Growth
from ..protocol.dispatch import Dispatcher
from ..source import is_a_librarys, is_third_party
from ..stand_ins.traced import Traced
from ..stand_ins.varying import NOTHING
from ..tracing.trace import FAILURES
from .call_tables import CallTables
from .domains import Domain
from .purity import NoTable
from .retries import Change, Place, Way

Named = Mapping[str, Any]

_QUESTION_BITS = 8


class Culprit(NamedTuple):
    """The innermost call on a line of the user's that an error came out of."""

    error: Exception | None
    place: Place
    function: Any
    why_no_table: str = ""
    was_run: bool = False


class Fallbacks:
    """``depth`` counts the functions that are being read. The outermost never becomes a table."""

    def __init__(self, operators: Dispatcher, growth: Growth, way: Callable[[], Way]) -> None:
        self._trace, self._heap, self._growth = operators.trace, operators.heap, growth
        self.tables, self._way = CallTables(operators), way
        self.depth = 0
        self._followed: set[Any] = set()  # The sites of calls that are no small questions.
        self.culprit: Culprit | None = None
        self.last_call: Culprit | None = None  # On a line of the user's.

    def call(
        self, work: Callable[[], Any], function: Any, given: Sequence[Any], named: Named
    ) -> Any:
        """``work`` follows the call."""
        trace, changes = self._trace, self._way().changes
        if not self.depth:
            return work()
        place, steps = trace.place, trace.steps
        if not is_a_librarys(place[0]):
            self.last_call = Culprit(None, place, function)
        try:
            if changes and (change := changes.get(_site(function, place))):
                result = self._table(change, work, function, given, named)
            elif (result := self._looked_up(function, given, named)) is NOTHING:
                result = work()
        except Exception as error:
            is_too_large = isinstance(error, TooLarge | MemoryError)
            if is_too_large and 2 * steps >= trace.steps:
                raise  # The work was done elsewhere.
            if is_too_large and type(function) is not FunctionType:
                # Compiled code on an endless iterator could not be stopped, so nothing is run.
                way = self._way()
                way.proposal = way.proposal_for(error) or Change(None, error, place)
            elif isinstance(error, OracleError) or not isinstance(error, FAILURES):
                self._propose(error, place, function, given, named)
            raise
        trace.place = place
        return result

    def _looked_up(self, function: Any, given: Sequence[Any], named: Named) -> Any:
        """A small question to a library, such as ``has_edge``, is far cheaper as a table."""
        if type(function) is not FunctionType or Traced not in map(type, given):
            return NOTHING
        site = _site(function, place := self._trace.place)
        is_asked = is_third_party(function.__code__.co_filename) and not is_a_librarys(place[0])
        if is_asked and site not in self._followed:
            with suppress(NoTable):
                domain = Domain(self._trace, given, named, _QUESTION_BITS)
                return self.tables.call(function, domain, is_a_question=True)
            self._followed.add(site)
        return NOTHING

    def _table(
        self, change: Change, work: Any, function: Any, given: Sequence[Any], named: Named
    ) -> Any:
        domain = self._domain(given, named)
        if isinstance(domain, str) or not domain.numbers:
            return work()
        try:
            return self.tables.call(function, domain)
        except NoTable as refusal:
            if not is_a_librarys(self._trace.place[0]):
                self.culprit = Culprit(
                    change.error, self._trace.place, function, str(refusal), True
                )
        self._trace.place = change.place
        raise change.error

    def _propose(
        self, error: Exception, place: Place, function: Any, given: Sequence[Any], named: Named
    ) -> None:
        way, is_users = self._way(), not is_a_librarys(place[0])
        if (earlier := way.proposal_for(error)) and earlier.is_final:
            return
        if self._growth.changes_its_owner(function) and given:
            if (origin := self._heap.origin_of(given[0])) and origin not in way.changes:
                way.proposal = Change(origin, error, self._trace.place)
            return
        domain = self._domain(given, named)
        if is_users and not (self.culprit and self.culprit.error is error):
            why = domain if isinstance(domain, str) else ""
            self.culprit = Culprit(error, place, function, why)
        if isinstance(domain, str):
            return
        if not domain.numbers and way.were_taken and type(function) is FunctionType:
            way.proposal = Change(None, error, place, is_users)  # Python might have run it.
        elif domain.numbers and (site := _site(function, place)) not in way.changes:
            way.proposal = Change(site, error, self._trace.place, is_users)

    def _domain(self, given: Sequence[Any], named: Named) -> Domain | str:
        try:
            return Domain(self._trace, given, named)
        except NoTable as refusal:
            return str(refusal)


def _site(function: Any, place: Place) -> Any:
    """The same on each reading, though the function may be made anew."""
    if type(function) is FunctionType:
        return function.__code__, place
    name = getattr(function, "__qualname__", "") if callable(function) else ""
    return type(function), str(name), place
