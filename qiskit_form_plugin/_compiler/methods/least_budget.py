"""Find the least budget that works, for an error to name."""

from __future__ import annotations

import time
from collections.abc import Callable

from ..._effort import LEAST_BUDGET_SECONDS


def least_budget(works: Callable[[int], bool], too_few: int, guess: int) -> int:
    """Every budget from some number up works, ``too_few`` does not, and ``guess`` is near it."""
    enough = max(guess, too_few + 1)
    while not works(enough):
        too_few, enough = enough, enough + 1 + enough // 50
    deadline, step = time.monotonic() + LEAST_BUDGET_SECONDS, 1
    while enough - too_few > 1 and time.monotonic() < deadline:
        trial = max(enough - step, (enough + too_few) // 2)
        if works(trial):
            enough, step = trial, 2 * step
        else:
            too_few = trial
    return enough
