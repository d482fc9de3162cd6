"""Grover's search, following only the amplitudes of the inputs.

An oracle gives its ancillas back and is the same in every iteration. So all marked inputs share
one amplitude, all others share another, and an iteration is a 2 x 2 matrix.
"""

from __future__ import annotations

import cmath
import math
from collections import Counter

import numpy as np
from qiskit.result import Counts

from ..._errors import whole_number
from ..._qiskit.gate.gate import MultiOracleGate
from ..._qiskit.synthesis.options import warn_of_a_lone_goal
from .grover import phase_oracle
from .marks import Marks


def simulate_grover(
    gate: MultiOracleGate,
    iterations: int | None = None,
    *,
    shots: int = 1024,
    seed: int | None = None,
) -> Counts:
    """The counts that :func:`grover_circuit` would give on a simulator without noise.

    It compiles the oracle and runs that circuit once on every input, so its time doubles with each
    input, up to the limit of 30. The ancillas cost no memory to speak of.

    Args:
        gate: The oracle. One of another kind is turned into a phase oracle.
        iterations: By default, the number at which a solution first becomes likeliest.
        shots: The number of samples.
        seed: Seeds the samples.

    Raises:
        OracleError: The problem is too large, or the compiled circuit is no oracle.
    """
    shots = whole_number(shots, "shots", 1)
    iterations = None if iterations is None else whole_number(iterations, "iterations")
    seed = None if seed is None else whole_number(seed, "seed")
    warn_of_a_lone_goal(gate)
    marks = Marks(phase_oracle(gate))
    rounds = best_iterations(marks) if iterations is None else iterations
    return sampled(marks, rounds, shots, np.random.default_rng(seed))


def sampled(marks: Marks, iterations: int, shots: int, rng: np.random.Generator) -> Counts:
    hits = int(rng.binomial(shots, success_chance(marks, iterations)))
    found = Counter([*marks.draw(True, hits, rng), *marks.draw(False, shots - hits, rng)])
    return Counts({f"{x:0{marks.num_inputs}b}": times for x, times in found.most_common()})


def success_chance(marks: Marks, iterations: int) -> float:
    start, step = _iteration(marks)
    marked, other = np.abs(np.linalg.matrix_power(step, iterations) @ start) ** 2
    return float(marked / (marked + other))


def best_iterations(marks: Marks) -> int:
    state, step = _iteration(marks)
    iterations = 0
    while abs((later := step @ state)[0]) > abs(state[0]) * (1 + 1e-12):
        state, iterations = later, iterations + 1
    return iterations


def _iteration(marks: Marks) -> tuple[np.ndarray, np.ndarray]:
    """The first state and one iteration, in the basis of marked and unmarked inputs."""
    share = marks.count / (1 << marks.num_inputs)
    start = np.array([math.sqrt(share), math.sqrt(1 - share)])
    return start, (2 * np.outer(start, start) - np.eye(2)) * [cmath.exp(1j * marks.angle), 1]
