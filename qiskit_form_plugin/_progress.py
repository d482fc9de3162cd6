"""A one-line progress report for long work, shown only on a terminal or in a notebook."""

from __future__ import annotations

import sys
import threading
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TextIO

QUIET_SECONDS = 1.0
_REDRAW_SECONDS = 0.2

_current = threading.local()


@contextmanager
def progress(task: str) -> Iterator[Callable[[str], None]]:
    """Yield a function that reports the state of ``task``. The line is erased at the end.

    The innermost task is shown, with the time since the outermost began.
    """
    stream = sys.stderr
    if stream is None or not (stream.isatty() or type(stream).__module__.startswith("ipykernel")):
        yield lambda state: None
        return
    line: _Line = getattr(_current, "line", None) or _Line(stream)
    _current.line = line
    line.tasks.append(task)

    def report(state: str) -> None:
        line.tasks[-1] = f"{task}: {state}"
        line.draw()

    try:
        yield report
    finally:
        line.tasks.pop()
        if not line.tasks:
            _current.line = None
            line.close()


class _Line:
    """A thread redraws it while the work is busy in Qiskit or in Aer."""

    def __init__(self, stream: TextIO) -> None:
        self.tasks: list[str] = []
        self._stream, self._shown = stream, 0
        self._start = time.monotonic()
        # For each depth of nesting, so that a busy inner task cannot silence an outer one.
        self._due: dict[int, float] = defaultdict(lambda: self._start + QUIET_SECONDS)
        self._lock, self._closed = threading.Lock(), threading.Event()
        threading.Thread(target=self._tick, daemon=True).start()

    def draw(self) -> None:
        if (now := time.monotonic()) < self._due[depth := len(self.tasks)]:
            return
        with self._lock:
            if self._closed.is_set():
                return
            for task in self.tasks[-1:]:  # A slice, since the other thread may empty the list.
                text = f"{task} ({now - self._start:.0f} s)"
                print("\r" + text.ljust(self._shown), end="", file=self._stream, flush=True)
                self._shown, self._due[depth] = max(self._shown, len(text)), now + _REDRAW_SECONDS

    def close(self) -> None:
        with self._lock:
            self._closed.set()
            if self._shown:
                print("\r" + " " * self._shown + "\r", end="", file=self._stream, flush=True)

    def _tick(self) -> None:
        while not self._closed.wait(2 * _REDRAW_SECONDS):
            self.draw()
