"""An action on any set of inputs, as phases on parities. It takes no ancilla."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..._logic.gf2 import set_bits
from ..plan.block import CX, H, Op, Step, conjugated, phase_steps
from .action import Action


def diagonal_steps(marked: np.ndarray, action: Action, width: int) -> list[Step]:
    """``marked`` has one entry for each input, and ``width`` counts all the gate's qubits."""
    return list(
        (_shift_as_flips if action.kind == "shift" else _as_diagonal)(marked, action, width)
    )


def _as_diagonal(marked: np.ndarray, action: Action, width: int) -> list[Step]:
    states = np.arange(1 << width)
    active = marked[states % len(marked)]
    for literal in (*action.controls, *(target + 1 for target in action.targets)):
        active = active & (states >> (abs(literal) - 1) & 1 == (literal > 0))
    hadamards: list[Step] = [(H, (target,)) for target in action.targets]
    return conjugated(hadamards, _diagonal(active.astype(float), action.angle, width))


def _shift_as_flips(marked: np.ndarray, action: Action, width: int) -> Iterator[Step]:
    """Flip each target, highest first, where the sum changes it."""
    for index, target in reversed(list(enumerate(action.targets))):
        lower = np.arange(1 << index).repeat(1 << (width - len(action.targets)))
        flips = ((lower + action.amount % (2 << index)) >> index & 1).astype(bool)
        table = flips & np.resize(marked, len(flips))
        flip = Action("xor", action.controls, (target,), math.pi)
        yield from _as_diagonal(table, flip, target + 1)


def _diagonal(weights: np.ndarray, angle: Any, width: int) -> Iterator[Step]:
    """The gate diag(exp(i angle weights)), as phases on parities visited in Gray-code order."""
    if weights[0]:
        yield Op("global_phase", (angle * float(weights[0]),)), ()
    spectrum = weights.reshape([2] * width)
    for axis in range(width):
        low, high = np.take(spectrum, 0, axis), np.take(spectrum, 1, axis)
        spectrum = np.stack([low + high, low - high], axis) / 2
    spectrum = spectrum.reshape(-1)
    for top in range(width):
        held = 0
        for index in range(1 << top):
            parity = index ^ index >> 1
            if coefficient := float(spectrum[1 << top | parity]):
                yield from ((CX, (qubit, top)) for qubit in set_bits(held ^ parity))
                yield from phase_steps(angle * (-2 * coefficient), top)
                held = parity
        yield from ((CX, (qubit, top)) for qubit in set_bits(held))
