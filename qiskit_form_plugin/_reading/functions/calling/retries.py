"""Read a function again from its start, in another way, where a failure shows one.

A call that fails halfway may have changed anything, so nothing of that reading is kept. The next
one makes a table of the calls of that function on that line, or lets a container grow.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeVar

from ...._errors import OracleError
from .shortcuts import Shortcuts

Read = TypeVar("Read")
Place = tuple[str, int]

_MOST_READINGS = 64


class Change(NamedTuple):
    """``key`` is a call's site, a container's origin, or ``None`` for doing without shortcuts."""

    key: Any
    error: Exception
    place: Place  # Of the error.
    is_final: bool = True  # If not, a call further out would make the better table.


@dataclass
class Way(Shortcuts):
    """``changes`` were made for earlier failures, and ``proposal`` is for the latest error."""

    changes: dict[Any, Change] = field(default_factory=dict)
    proposal: Change | None = None

    def proposal_for(self, error: BaseException | None) -> Change | None:
        """An error may have been caught since, or have been raised again in other words."""
        while error is not None and self.proposal is not None:
            if error is self.proposal.error:
                return self.proposal
            error = error.__context__
        return None


def in_some_way(read: Callable[[Way], Read]) -> Read:
    way = Way()
    while True:
        try:
            return read(way)
        except OracleError as error:
            change = way.proposal_for(error)
            if change and change.key is not None and len(way.changes) < _MOST_READINGS:
                way = Way(way.are_allowed, changes=way.changes | {change.key: change})
            elif way.were_taken:
                way = Way(are_allowed=False)
            else:
                raise
