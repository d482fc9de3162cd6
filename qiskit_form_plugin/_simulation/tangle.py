"""A few entangled qubits, whose state takes only a few different values over all the inputs."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Matrix = NDArray[np.complex128]

# An amplitude below this counts as zero.
TOLERANCE = 1e-7


@dataclass(eq=False)
class Tangle:
    """``states[i]`` is the state of ``qubits`` for the inputs in ``masks[i]``.

    The masks are disjoint and cover all inputs. The first qubit is the most significant.
    """

    qubits: list[int]
    masks: list[int]
    states: Matrix

    def joined(self, other: Tangle) -> Tangle:
        """The product of two tangles."""
        cases = [
            (i, j, both)
            for i, mine in enumerate(self.masks)
            for j, theirs in enumerate(other.masks)
            if (both := mine & theirs)
        ]
        left, right, masks = map(list, zip(*cases, strict=True))
        states = self.states[left][:, :, None] * other.states[right][:, None, :]
        return Tangle(self.qubits + other.qubits, masks, states.reshape(len(masks), -1))

    def apply(self, matrix: Matrix, qubits: Sequence[int]) -> None:
        """Apply a matrix in Qiskit's qubit order."""
        self.to_front(qubits[::-1])
        count = len(self.masks)
        self.states = (matrix @ self.states.reshape(count, len(matrix), -1)).reshape(count, -1)

    def flip(self, controls: dict[int, int], target: int, where: int) -> None:
        """Apply X to ``target`` where the qubits in ``controls`` have the given values."""
        self.to_front([*controls, target])
        after = self.states.reshape(len(self.masks), 1 << len(controls), 2, -1).copy()
        row = int("0" + "".join(map(str, controls.values())), 2)
        after[:, row] = after[:, row, ::-1].copy()
        self._update(after.reshape(len(self.masks), -1), where)

    def split_off(self, qubit: int) -> Tangle | None:
        """Remove a qubit and return it as a tangle, if it is entangled for no input."""
        self.to_front([qubit])
        count = len(self.masks)
        halves = self.states.reshape(count, 2, -1)
        strongest = (np.abs(halves) ** 2).sum(axis=1).argmax(axis=1)
        own = halves[np.arange(count), :, strongest]
        own /= np.sqrt((np.abs(own) ** 2).sum(axis=1, keepdims=True))
        rest = own.conj()[:, None, :] @ halves
        if np.abs(halves - own[:, :, None] * rest).max() > TOLERANCE:
            return None
        self.qubits, self.states = self.qubits[1:], rest[:, 0]
        return Tangle([qubit], list(self.masks), own)

    def merge_cases(self) -> list[tuple[int, float]]:
        """Merge states that differ by a phase. Return each old mask and the phase taken out."""
        sizes = np.abs(self.states)
        # An odd fraction, so that rounding errors do not decide between equal amplitudes.
        leading = (sizes > 0.4321 * sizes.max(axis=1, keepdims=True)).argmax(axis=1)
        angles = np.angle(self.states[np.arange(len(leading)), leading])
        states = self.states * np.exp(-1j * angles)[:, None]
        keys = np.rint(states.view(np.float64) * 1e9 + 0.137).astype(np.int64)
        phases = list(zip(self.masks, angles.tolist(), strict=True))
        first_of: dict[bytes, int] = {}
        masks: dict[int, int] = {}
        for index, mask in enumerate(self.masks):
            first = first_of.setdefault(keys[index].tobytes(), index)
            masks[first] = masks[first] | mask if first in masks else mask
        self.masks, self.states = list(masks.values()), states[list(masks)]
        return phases

    def _update(self, after: Matrix, where: int) -> None:
        inside = [mask & where for mask in self.masks]
        masks = inside + [mask ^ part for mask, part in zip(self.masks, inside, strict=True)]
        kept = [index for index, mask in enumerate(masks) if mask]
        self.masks = [masks[index] for index in kept]
        self.states = np.concatenate([after, self.states])[kept]

    def to_front(self, qubits: Sequence[int]) -> None:
        if self.qubits[: len(qubits)] == list(qubits):
            return
        order = [*qubits, *(qubit for qubit in self.qubits if qubit not in qubits)]
        axes = [0, *(1 + self.qubits.index(qubit) for qubit in order)]
        shaped = self.states.reshape(-1, *[2] * len(order))
        self.states = np.ascontiguousarray(shaped.transpose(axes)).reshape(len(self.masks), -1)
        self.qubits = order
