"""Exact multi-controlled gates, global phase included."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from .._plan.block import (
    CX,
    TDG,
    Block,
    H,
    Op,
    Step,
    T,
    X,
    conjugated,
    eighth_turns,
    inverted,
    phase_steps,
)
from .toggle import Cube, fold, split_for_commutator, strict_x, strict_z, toggle

# T on the seven parities of three qubits, with the sign of each parity's weight.
_CCZ = Block(
    [
        *[(T, (qubit,)) for qubit in range(3)],
        *[(CX, (1, 2)), (TDG, (2,)), (CX, (0, 2)), (T, (2,))],
        *[(CX, (1, 2)), (TDG, (2,)), (CX, (0, 2))],
        *[(CX, (0, 1)), (TDG, (1,)), (CX, (0, 1))],
    ]
)


@dataclass(frozen=True)
class Helpers:
    """Qubits that an exact gate may use and must give back: a clean one, and any to borrow."""

    clean: int | None = None
    borrowable: Iterable[int] = ()

    def outside(self, cube: Cube) -> int | None:
        """A qubit to borrow that the cube does not read."""
        taken = {abs(literal) - 1 for literal in cube}
        return next((qubit for qubit in self.borrowable if qubit not in taken), None)


def exact_phase(cube: Cube, angle: Any, helpers: Helpers) -> list[Step]:
    """Multiply the state by exp(i angle) where the cube holds."""
    turns = eighth_turns(angle)
    if turns == 0:
        return []
    if not cube:
        return [(Op("global_phase", (angle,)), ())]
    direct_width = 3 if turns == 4 else 2
    if len(cube) > direct_width and helpers.clean is not None:
        steps, short = fold(cube, -helpers.clean - 1, direct_width)
        return conjugated(steps, exact_phase(short, angle, Helpers()))
    if len(cube) > 3 and turns == 4 and (borrowed := helpers.outside(cube)) is not None:
        # X and Z on any qubit anticommute, so their commutator is -1 where both are applied.
        cut = split_for_commutator(len(cube))
        sign = [strict_z(cube[cut:], borrowed, cube[0])]
        return [*conjugated([toggle([cube[:cut]], borrowed)], sign), *inverted(sign)]
    negations: list[Step] = [(X, (-literal - 1,)) for literal in cube if literal < 0]
    qubits = tuple(abs(literal) - 1 for literal in cube)
    if turns == 4 and len(qubits) == 3:
        return conjugated(negations, [(_CCZ, qubits)])
    if turns == 4 and len(qubits) == 2:
        return conjugated([*negations, (H, qubits[1:])], [(CX, qubits)])
    return conjugated(negations, _phase_without_helper(qubits, angle))


def exact_flip(cube: Cube, target: int, helpers: Helpers) -> list[Step]:
    """Apply X to ``target`` where the cube holds."""
    if len(cube) <= 1:
        return strict_x(cube, target)
    return conjugated([(H, (target,))], exact_phase((*cube, target + 1), math.pi, helpers))


def _phase_without_helper(qubits: tuple[int, ...], angle: Any) -> list[Step]:
    """Peel off one qubit at a time, by 2ab = a + b - (a XOR b), halving the angle each time."""
    steps: list[Step] = []
    *rest, last = qubits
    while rest:
        angle = angle / 2
        steps += phase_steps(angle, last)
        others = toggle([tuple(qubit + 1 for qubit in rest)], last)
        steps += conjugated([others], phase_steps(-angle, last))
        last = rest.pop()
    return steps + phase_steps(angle, last)
