"""How a circuit's result differs from what its gate should do."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from .._logic.planes import first_index, pack
from .definitions import Uncheckable
from .meaning import Meaning
from .report import Failure
from .rounding import PHASE_TOLERANCE, Rounding
from .subject import Subject


class Comparison:
    """Compares batches of results with the meaning, all up to one and the same global phase.

    How the simulator groups the outcomes of measurements depends on the batch, so those of two
    batches cannot be compared. One state, the *anchor*, therefore leads every batch.
    """

    def __init__(self, meaning: Meaning, subject: Subject) -> None:
        self._meaning, self._subject = meaning, subject
        self._global_phase: float | None = None
        self._anchor: list[int] | None = None

    def check(
        self,
        planes: Sequence[int],
        count: int,
        max_amplitudes: int,
        rounding: Rounding | None = None,
    ) -> Failure | None:
        meaning, names = self._meaning, self._subject.names
        if self._subject.records:
            if self._anchor is None:
                self._anchor = [plane & 1 for plane in planes]
            planes = [plane << 1 | bit for plane, bit in zip(planes, self._anchor, strict=True)]
            count += 1
        planes, expected, turns = meaning.transition(planes, count)
        run = self._subject.run(planes, count, max_amplitudes, rounding)
        final, phases, superposed, revealed, _ = run
        expected = [*expected, *[0] * (len(final) - len(expected))]
        for name, wanted, found, unsure in zip(names, expected, final, superposed, strict=True):
            if wrong := unsure | wanted ^ found:
                index = first_index(wrong)
                state = "in a superposition" if unsure >> index & 1 else f"as {found >> index & 1}"
                return meaning.failure(
                    planes, index, f"{name} ends as {wanted >> index & 1}", f"it ends {state}"
                )
        if revealed:
            return meaning.failure(
                planes,
                first_index(revealed),
                "it fares as other inputs do for every measurement outcome",
                "some outcome changes its sign or its weight, as when a correction is missing",
            )
        if run.has_stray_records:
            raise Uncheckable("A qubit stays faintly entangled with the outcome of a measurement.")
        return self.check_phases(planes, phases - phases[0] if self._anchor else phases, turns)

    def check_phases(
        self, planes: Sequence[int], phases: NDArray[np.float64], wanted: NDArray[np.float64]
    ) -> Failure | None:
        errors, is_turned = phases - wanted, wanted != 0
        if self._global_phase is None:
            # Trust the commonest phase of unmarked states, so that the odd one out gets the blame.
            # If those are rare, they are themselves the likeliest to be wrong.
            plain = errors[::-1][:1001] if is_turned.mean() > 0.95 else errors[~is_turned][:1001]
            self._global_phase = float(plain[_wrapped(plain[:, None] - plain).sum(axis=0).argmin()])
        if not (wrong := pack(_wrapped(errors - self._global_phase) > PHASE_TOLERANCE)):
            return None
        index = first_index(wrong)
        found = phases[index] - self._global_phase
        return self._meaning.failure(
            planes, index, f"the phase {_in_pi(wanted[index])}", f"the phase {_in_pi(found)}"
        )


def _wrapped(angles: NDArray[np.float64]) -> NDArray[np.float64]:
    return np.abs(angles - math.tau * np.rint(angles / math.tau))


def _in_pi(angle: float) -> str:
    return f"{round(angle / math.pi, 6) % 2:g} pi"
