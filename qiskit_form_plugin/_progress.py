"""A one-line progress report for long work, shown only on a terminal."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

QUIET_SECONDS = 1.0
_REDRAW_SECONDS = 0.1


@contextmanager
def progress(task: str) -> Iterator[Callable[[str], None]]:
    """Yield a function that reports the state of ``task``. The line is erased at the end."""
    stream = sys.stderr
    visible = stream is not None and stream.isatty()
    due = time.monotonic() + QUIET_SECONDS
    shown = 0

    def report(state: str) -> None:
        nonlocal due, shown
        if visible and time.monotonic() >= due:
            line = f"{task}: {state}"
            print("\r" + line.ljust(shown), end="", file=stream, flush=True)
            shown = max(shown, len(line))
            due = time.monotonic() + _REDRAW_SECONDS

    try:
        yield report
    finally:
        if shown:
            print("\r" + " " * shown + "\r", end="", file=stream, flush=True)
