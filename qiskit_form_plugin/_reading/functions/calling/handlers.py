"""Watch a ``try`` in code that Python runs in a shelter.

Its handlers may catch only an error that Python would raise too, and for every input. They must
not swallow a refusal of ours, and cannot be run for just some inputs.
"""

from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType
from typing import Any

from ...._errors import OracleError
from ..tracing.trace import FAILURES, Trace, Unreached, Untraceable

_REAL = (*FAILURES, ImportError, StopIteration)
_CANNOT_CATCH = (
    "this function has no source, and has a try beside {}. Define it in a file or a notebook"
)


@contextmanager
def watching_handlers(trace: Trace, namespace: dict[str, Any]) -> Iterator[None]:
    """For the code that has these globals. Only this thread is watched."""
    doubtful: list[BaseException] = []

    def on_call(frame: FrameType, event: str, argument: Any) -> Any:
        return on_event if frame.f_globals is namespace else None

    def on_event(frame: FrameType, event: str, argument: Any) -> Any:
        if event == "exception" and not _is_real(argument[1]):
            doubtful.append(argument[1])
        return on_event

    before, earlier = (len(trace.guards), trace.holding()), sys.gettrace()
    sys.settrace(on_call)
    try:
        yield
    finally:
        sys.settrace(earlier)
        # These take the place of any other error, which may have come from a handler.
        if doubtful and isinstance(doubtful[0], OracleError):
            raise doubtful[0]
        if before != (len(trace.guards), trace.holding()):
            raise Untraceable(_CANNOT_CATCH.format("what may raise for just some inputs"))
        if doubtful:
            raise Untraceable(_CANNOT_CATCH.format(f"the error {doubtful[0]!r:.80}"))


def _is_real(error: BaseException) -> bool:
    return isinstance(error, _REAL) and not isinstance(error, OracleError | Unreached)
