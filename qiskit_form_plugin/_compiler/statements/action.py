"""What an oracle does to the inputs that it marks. Only the root of a tree depends on it."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from ..._logic.cubes import Cube
from ..plan.block import H, Step, conjugated, eighth_turns, inverted
from .statements import Helpers, exact_flip, exact_phase

KINDS = ("phase", "xor", "shift")


@dataclass(frozen=True)
class Action:
    """An operation that applies where all the constraints and all the ``controls`` hold.

    Attributes:
        kind: ``phase`` multiplies by exp(i angle). ``xor`` does so to the target's |-> state, which
            for the angle pi is X. ``shift`` adds ``amount`` to the little-endian targets.
    """

    kind: str = "phase"
    controls: Cube = ()
    targets: tuple[int, ...] = ()
    angle: Any = math.pi
    amount: int = 1

    @property
    def is_reflection(self) -> bool:
        """Whether the action is a sign or a bit flip."""
        return self.kind != "shift" and eighth_turns(self.angle) == 4

    @property
    def is_identity(self) -> bool:
        if self.kind == "shift":
            return self.amount % (1 << len(self.targets)) == 0
        return eighth_turns(self.angle) == 0

    def steps(self, condition: Cube, helpers: Helpers) -> list[Step]:
        """Apply the action, exactly, where ``condition`` and the controls hold."""
        cube = (*condition, *self.controls)
        if self.kind == "shift":
            return list(self._shift(cube, helpers))
        if self.kind == "phase":
            return exact_phase(cube, self.angle, helpers)
        (target,) = self.targets
        if self.is_reflection:
            return exact_flip(cube, target, helpers)
        return conjugated([(H, (target,))], exact_phase((*cube, target + 1), self.angle, helpers))

    def _shift(self, cube: Cube, helpers: Helpers) -> Iterator[Step]:
        """Add or subtract one power of two at a time, with as few terms as possible."""
        amount = self.amount
        for low in range(len(self.targets)):
            if amount & 1:
                register = self.targets[low:]
                increment = [
                    step
                    for top in reversed(range(len(register)))
                    for step in exact_flip(
                        (*cube, *(qubit + 1 for qubit in register[:top])), register[top], helpers
                    )
                ]
                yield from inverted(increment) if amount & 2 else increment
                amount += 1 if amount & 2 else -1
            amount >>= 1
