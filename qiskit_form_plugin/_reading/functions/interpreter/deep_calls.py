"""Follow deeply nested calls, and leave Python's recursion limit alone, as all threads share it."""

from __future__ import annotations

import contextvars
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from ..tracing.trace import MAX_STEPS, Trace

Result = TypeVar("Result")


def with_room(trace: Trace, work: Callable[[], Result]) -> Result:
    """Once half the limit is used up, the work goes on in a new thread, whose count starts at 0."""
    try:
        sys._getframe(sys.getrecursionlimit() // 2)
    except ValueError:
        is_deep = False
    else:
        is_deep = True
    if not is_deep:
        return work()
    with ThreadPoolExecutor(1) as pool:
        outcome = pool.submit(contextvars.copy_context().run, work)
        try:
            outcome.exception()
        except BaseException:
            trace.steps = MAX_STEPS  # After Ctrl-C, this stops the other thread at its next step.
            raise
    return outcome.result()
