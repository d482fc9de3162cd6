"""An exact simulator for circuits in which few qubits are entangled at any moment.

A qubit that is in a basis state for every input is one bit plane. The others sit in small
clusters, and leave them as soon as they can.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from .cluster import TOLERANCE, Cluster, Matrix
from .planes import unpack

Result = tuple[list[int], NDArray[np.float64], dict[int, int]]

_BASIS = np.eye(2, dtype=np.complex128)
_MAX_AMPLITUDES = 1 << 22
_MAX_MASK_BITS = 1 << 28
_SLACK = 1e-5  # An amplitude below this at the end of a run is taken for rounding.
_STEPS = 32  # Phases that are multiples of 2 pi / _STEPS are added as bit planes.


class TooEntangled(Exception):
    """The clusters outgrew their limit. Fewer inputs at a time may still fit."""


class Simulator:
    """The state of a circuit for ``count`` basis inputs, which ``planes`` holds one bit each."""

    def __init__(
        self, planes: Sequence[int], count: int, max_amplitudes: int = _MAX_AMPLITUDES
    ) -> None:
        self.count = count
        self._ones = (1 << count) - 1
        self._max_amplitudes = max_amplitudes
        self._planes = list(planes)
        self._clusters: dict[int, Cluster] = {}
        self._common_phase = 0.0
        self._stepped_phases = [0] * _STEPS
        self._other_phases = np.zeros(count)

    def flip(self, controls: Iterable[tuple[int, int]], target: int) -> None:
        """Apply X to ``target`` where each control, a pair of a qubit and a value, holds."""
        where, quantum = self._ones, {}
        for qubit, value in controls:
            if qubit in self._clusters:
                quantum[qubit] = value
            else:
                plane = self._planes[qubit] if value else self._planes[qubit] ^ self._ones
                where = plane if where is self._ones else where & plane
        if not quantum and target not in self._clusters:
            self._planes[target] ^= where
        elif where:
            cluster = self._gather([*quantum, target])
            cluster.flip(quantum, target, where)
            self._tidy(cluster, [*quantum, target] if quantum else [])

    def apply(self, matrix: Matrix, qubits: Sequence[int]) -> None:
        """Apply a small unitary, in Qiskit's qubit order."""
        if len(qubits) == 1 and len(self._clusters.get(qubits[0], _NO_CLUSTER).qubits) > 1:
            self._clusters[qubits[0]].apply(matrix, qubits)  # No entanglement can change.
            return
        cluster = self._gather(qubits)
        cluster.apply(matrix, qubits)
        self._tidy(cluster, qubits)

    def take_out(self, qubits: range) -> list[Cluster]:
        """Remove and return the clusters that hold only qubits from among these."""
        found = []
        for qubit in qubits:
            if qubit in self._clusters and len(self._clusters[qubit].qubits) > 1:
                self._tidy(self._clusters[qubit], [qubit])
        for cluster in dict.fromkeys(self._clusters.get(q) or self._lift(q) for q in qubits):
            if all(qubit in qubits for qubit in cluster.qubits):
                cluster.to_front(sorted(cluster.qubits))
                self._add_phases(cluster.merge_cases())
                found.append(cluster)
                for qubit in cluster.qubits:
                    self._clusters.pop(qubit, None)
        return found

    def result(self) -> Result:
        """End the run. Return each qubit's plane, each input's phase, and the superpositions.

        The last maps a qubit to the mask of the inputs that leave it off a basis state.
        The planes and phases of those inputs mean nothing.
        """
        superposed: dict[int, int] = {}
        for cluster in set(self._clusters.values()):
            width = len(cluster.qubits)
            for qubit in cluster.qubits:
                self._planes[qubit] = 0
            for mask, state in zip(cluster.masks, cluster.states, strict=True):
                index = int(np.abs(state).argmax())
                self._add_phases([(mask, float(np.angle(state[index])))], relative=False)
                others = np.flatnonzero(np.abs(state) > _SLACK) ^ index
                varying = int(np.bitwise_or.reduce(others))
                for position, qubit in enumerate(cluster.qubits, 1):
                    if index >> (width - position) & 1:
                        self._planes[qubit] |= mask
                    if varying >> (width - position) & 1:
                        superposed[qubit] = superposed.get(qubit, 0) | mask
        self._clusters.clear()
        phases = self._other_phases + self._common_phase
        for step, mask in enumerate(self._stepped_phases):
            if mask:
                phases += unpack(mask, self.count) * (step * math.tau / _STEPS)
        return self._planes, phases, superposed

    def _gather(self, qubits: Sequence[int]) -> Cluster:
        parts = list(dict.fromkeys(self._clusters.get(q) or self._lift(q) for q in qubits))
        whole = parts[0]
        for part in parts[1:]:
            cases = min(len(whole.masks) * len(part.masks), self.count)
            amplitudes = cases << (len(whole.qubits) + len(part.qubits))
            if amplitudes > self._max_amplitudes:
                raise TooEntangled
            whole = whole.joined(part)
        if len(whole.masks) * self.count > _MAX_MASK_BITS:
            raise TooEntangled
        for qubit in whole.qubits:
            self._clusters[qubit] = whole
        return whole

    def _lift(self, qubit: int) -> Cluster:
        masks = [self._planes[qubit] ^ self._ones, self._planes[qubit]]
        values = [value for value in (0, 1) if masks[value]]
        return Cluster([qubit], [masks[value] for value in values], _BASIS[values])

    def _tidy(self, cluster: Cluster, touched: Sequence[int]) -> None:
        """Take out the touched qubits that are no longer entangled."""
        for qubit in touched:
            if len(cluster.qubits) > 1 and (single := cluster.split_off(qubit)):
                self._clusters[qubit] = single
                self._settle(single)
        self._settle(cluster)

    def _settle(self, cluster: Cluster) -> None:
        self._add_phases(cluster.merge_cases())
        sizes = np.abs(cluster.states)
        if len(cluster.qubits) == 1 and sizes.min(axis=1).max() < TOLERANCE:
            plane = 0
            for mask, is_one in zip(cluster.masks, sizes[:, 1] > 0.5, strict=True):
                if is_one:
                    plane |= mask
            self._planes[cluster.qubits[0]] = plane
            del self._clusters[cluster.qubits[0]]

    def _add_phases(self, phases: list[tuple[int, float]], relative: bool = True) -> None:
        """With ``relative``, the masks cover all inputs, so the first angle is common to all."""
        common = phases[0][1] if relative else 0.0
        self._common_phase += common
        for mask, angle in phases:
            steps = (angle - common) * _STEPS / math.tau
            if abs(steps - round(steps)) > 1e-10:
                self._other_phases += unpack(mask, self.count) * (angle - common)
                continue
            step = round(steps) % _STEPS
            while step and mask:
                carry = self._stepped_phases[step] & mask
                self._stepped_phases[step] ^= mask
                step, mask = 2 * step % _STEPS, carry


_NO_CLUSTER = Cluster([], [], _BASIS)
