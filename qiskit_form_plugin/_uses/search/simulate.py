"""Grover's search, following only the amplitudes of the inputs.

An oracle gives its ancillas back and is the same in every iteration. So the marked part of the
start keeps its shape, as does the rest, and an iteration is a 2 x 2 matrix.
"""

from __future__ import annotations

import cmath
import math
from collections import Counter

import numpy as np
from qiskit import QuantumCircuit
from qiskit.result import Counts

from ..._errors import whole_number
from ..._qiskit.gate.gate import MultiOracleGate
from ..._qiskit.synthesis.options import Options, warn_of_a_lone_goal
from .grover import phase_oracle
from .marks import NO_SHARE, Marks


def simulate_grover(
    gate: MultiOracleGate,
    iterations: int | None = None,
    *,
    shots: int = 1024,
    seed: int | None = None,
    start: str | QuantumCircuit = "codes",
    truth_table: bool = True,
) -> Counts:
    """The counts that :func:`grover_circuit` would give on a simulator without noise.

    It compiles the oracle and runs that circuit once on every string of the start, up to the limit
    of 2^30 strings. The ancillas cost no memory to speak of.

    Args:
        gate: The oracle. One of another kind is turned into a phase oracle.
        iterations: By default, the number at which a solution first becomes likeliest.
        shots: The number of samples.
        seed: Seeds the samples.
        start: As for :func:`grover_circuit`. A circuit may have up to 24 qubits.
        truth_table: As for :func:`synth_multi_oracle`. This simulation never needs the table, and
            always compiles the constraints themselves.

    Raises:
        OracleError: The problem is too large, or the compiled circuit is no oracle.
    """
    shots = whole_number(shots, "shots", 1)
    iterations = None if iterations is None else whole_number(iterations, "iterations")
    seed = None if seed is None else whole_number(seed, "seed")
    warn_of_a_lone_goal(gate)
    Options(truth_table=truth_table)  # Refuses a value that is no truth value.
    marks = Marks(phase_oracle(gate), start)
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
    while marks.share > NO_SHARE and abs((later := step @ state)[0]) > abs(state[0]) * (1 + 1e-12):
        state, iterations = later, iterations + 1
    return iterations


def _iteration(marks: Marks) -> tuple[np.ndarray, np.ndarray]:
    """The first state and one iteration, in the basis of marked and unmarked inputs."""
    start = np.array([math.sqrt(marks.share), math.sqrt(1 - marks.share)])
    return start, (2 * np.outer(start, start) - np.eye(2)) * [cmath.exp(1j * marks.angle), 1]
