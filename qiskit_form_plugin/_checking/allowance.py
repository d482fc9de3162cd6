"""How long a sample may run."""

from __future__ import annotations

import math
import time

# These run whatever the clock says, so a modest circuit gets its verdict even with no time.
FREE_GATES = 100_000


class Allowance:
    """Shared by all the runs of one sample. ``share`` is how much of the latest one was done."""

    def __init__(self, seconds: float = math.inf) -> None:
        self._deadline, self._gates = time.monotonic() + seconds, 0
        self.share = 0.0

    @property
    def is_late(self) -> bool:
        return time.monotonic() >= self._deadline

    def spend_a_gate(self, share: float) -> None:
        """Raise ``TimeoutError`` once both the free gates and the time are used up."""
        self._gates, self.share = self._gates + 1, share
        if self._gates > FREE_GATES and self.is_late:
            raise TimeoutError
