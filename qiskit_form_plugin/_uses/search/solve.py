"""Search when the number of solutions is unknown."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..._progress import progress
from ..._qiskit.gate.doors import problem_in, with_problem
from ..._qiskit.gate.gate import MultiOracleGate
from ..._qiskit.synthesis.options import require_gate
from .grover import phase_oracle
from .machines import Machine

SHOTS = 24
_MOST_INPUTS = 200  # Only keeps a float finite: no machine reaches the last round even for 60.


@dataclass(frozen=True)
class Outcome:
    """``miss_chance`` bounds the chance that a noiseless search finds none though one exists."""

    solution: str | None
    iterations: int
    miss_chance: float

    @property
    def verdict(self) -> str:
        return (
            "No solution was found. If there were one, a search without noise would miss it with "
            f"probability at most {self.miss_chance:.1e}."
        )


def solve(
    gate: MultiOracleGate, *, sampler: Any = None, backend: Any = None, seed: int | None = None
) -> str | None:
    """Find a solution by Grover's search, and check it classically.

    The search tries 0, 1, 2, 4, ... iterations, up to the best number for a single solution, so it
    works for any number of solutions.

    Args:
        gate: The oracle, of any kind.
        sampler: A V2 Sampler. By default, one for ``backend``.
        backend: The backend to compile for. By default the sampler's own. With neither, the search
            runs as in :func:`simulate_grover`; with one, the whole circuit runs there.
        seed: Seeds the transpiler, and the simulator unless a sampler is given.

    Returns:
        A bit string with qubit 0 rightmost, which ``gate.assignment`` turns into named values. If
        none is found it is ``None``, and a warning says how sure that is.

    Raises:
        OracleError: The problem is too large to simulate.
    """
    outcome = search(gate, Machine(sampler, backend, seed))
    if outcome.solution is None:
        warnings.warn(outcome.verdict, stacklevel=2)
    return outcome.solution


def search(gate: MultiOracleGate, machine: Machine, rank: Callable[[str], int] = len) -> Outcome:
    """Of the solutions that one round finds, it takes the one of the lowest ``rank``."""
    require_gate(gate)
    if not gate.num_inputs:
        return Outcome("" if gate.evaluate_bitstring("") else None, 0, 0.0)
    if problem_in(gate).goal and not gate.num_constraints:  # Compiling it would warn of the goal.
        gate = with_problem(gate, replace(problem_in(gate), goal=None))
    last = max(math.floor(math.pi / 4 * 2 ** (min(gate.num_inputs, _MOST_INPUTS) / 2)), 1)
    schedule = [0, *(1 << power for power in range(last.bit_length() - 1)), last]
    with progress("Searching") as report:
        run = machine.rounds(phase_oracle(gate.with_kind("phase")))
        for index, iterations in enumerate(schedule):
            report(f"round {index + 1} of {len(schedule)}, {iterations} iterations")
            if found := list(filter(gate.evaluate_bitstring, run(iterations, SHOTS))):
                return Outcome(min(found, key=rank), iterations, 0.0)
    return Outcome(None, schedule[-1], _miss_chance(gate.num_inputs, schedule))


def _miss_chance(num_inputs: int, schedule: list[int]) -> float:
    """The chance that every shot fails, for the number of solutions that makes it largest."""
    total = 1 << num_inputs
    solutions = np.arange(1, min(total, 1 << 18) + 1)
    if total > solutions[-1]:
        solutions = np.concatenate([solutions, np.geomspace(solutions[-1], total, 1 << 18)])
    angles = np.arcsin(np.sqrt(np.minimum(solutions / total, 1)))
    one_shot_each = np.prod([np.cos((2 * count + 1) * angles) ** 2 for count in schedule], axis=0)
    return float(one_shot_each.max() ** SHOTS)
