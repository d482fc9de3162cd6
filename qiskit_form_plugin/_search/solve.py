"""Search when the number of solutions is unknown."""

from __future__ import annotations

import math
import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
from qiskit.primitives import BackendSamplerV2, StatevectorSampler
from qiskit.transpiler import PassManager, generate_preset_pass_manager
from qiskit_aer import AerSimulator

from .._errors import OracleError
from .._gate.gate import MultiOracleGate
from .._plan.emit import MAX_BUILT_GATES
from .._progress import progress
from .._synthesis.budget import simulation_burden, worthwhile_budget
from .._synthesis.options import Options, require_gate
from .._transpiler.device import is_simulator
from .._transpiler.qiskit_internals import backend_of
from .grover import grover_circuit, phase_oracle

SHOTS = 24
MAX_SIMULATED_QUBITS = 26
MAX_SIMULATED_WORK = 3e12  # Gates times amplitudes, over a whole search that finds nothing.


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
        backend: The backend to compile for. By default the sampler's own, or else Aer.
        seed: Seeds the transpiler, and the simulator unless a sampler is given.

    Returns:
        A bit string with qubit 0 rightmost, which ``gate.assignment`` turns into named values. If
        none is found it is ``None``, and a warning says how sure that is.

    Raises:
        OracleError: The problem is too large to simulate.
    """
    outcome = search(gate, sampler, backend, seed)
    if outcome.solution is None:
        warnings.warn(outcome.verdict, stacklevel=2)
    return outcome.solution


def search(gate: MultiOracleGate, sampler: Any, backend: Any, seed: int | None) -> Outcome:
    require_gate(gate)
    if not gate.num_inputs:
        return Outcome("" if gate.evaluate_bitstring("") else None, 0, 0.0)
    oracle = phase_oracle(gate.with_kind("phase"))
    if backend is None:
        backend = AerSimulator() if sampler is None else backend_of(sampler)
    if not (backend is None or hasattr(backend, "target")) or not (
        sampler is None or hasattr(sampler, "run")
    ):
        raise TypeError("backend and sampler must be Qiskit objects, such as AerSimulator().")
    simulated = isinstance(sampler, StatevectorSampler) or isinstance(backend, AerSimulator)
    schedule = _checked_schedule(oracle, simulated or (backend and is_simulator(backend.target)))
    compiler = _pass_manager(backend, seed)
    rng = np.random.default_rng(seed)
    with progress("Searching") as report:
        for index, iterations in enumerate(schedule):
            report(f"round {index + 1} of {len(schedule)}, {iterations} iterations")
            circuit = grover_circuit(oracle, iterations, num_ancillas=0 if backend else None)
            runner = sampler or _sampler(
                backend, None if seed is None else int(rng.integers(2**31))
            )
            result = runner.run([compiler.run(circuit)], shots=SHOTS).result()
            for bits in dict.fromkeys(result[0].data.meas.get_bitstrings()):
                if gate.evaluate_bitstring(bits):
                    return Outcome(bits, iterations, 0.0)
    return Outcome(None, schedule[-1], _miss_chance(gate.num_inputs, schedule))


def _checked_schedule(oracle: MultiOracleGate, simulated: bool) -> list[int]:
    """The iterations of each round, unless the search is out of reach."""

    def too_large(needs: str) -> OracleError:
        return OracleError(
            f"A problem of {oracle.num_inputs} inputs and {oracle.num_constraints} constraints is "
            f"too large to {'simulate' if simulated else 'search'}: it needs {needs}. Use "
            "'qiskit-form compile' or synth_multi_oracle to get its oracle for another machine."
        )

    if (n := oracle.num_inputs) > (MAX_SIMULATED_QUBITS if simulated else 40):
        raise too_large(f"over {n} qubits and about 2^{n // 2} iterations")
    last = max(math.floor(math.pi / 4 * 2 ** (oracle.num_inputs / 2)), 1)
    schedule = [0, *(1 << power for power in range(last.bit_length() - 1)), last]
    plan = Options().plan(oracle, worthwhile_budget(oracle, Options(), burden=simulation_burden))
    qubits, gates = oracle.num_inputs + plan.clean, plan.counts.gates + 2 * oracle.num_inputs
    too_slow = (
        qubits > MAX_SIMULATED_QUBITS or (gates * sum(schedule) << qubits) > MAX_SIMULATED_WORK
    )
    if (simulated and too_slow) or gates * last > MAX_BUILT_GATES:
        raise too_large(f"{qubits} qubits and up to {gates * last:,} gates in one run")
    return schedule


def _pass_manager(backend: Any, seed: int | None) -> PassManager:
    if backend is None:
        return generate_preset_pass_manager(0, basis_gates=["u", "cx"], seed_transpiler=seed)
    level = 0 if is_simulator(backend.target) else 2
    return generate_preset_pass_manager(level, backend, init_method="form", seed_transpiler=seed)


def _sampler(backend: Any, seed: int | None) -> BackendSamplerV2:
    return BackendSamplerV2(backend=backend, options={"seed_simulator": seed})


def _miss_chance(num_inputs: int, schedule: list[int]) -> float:
    """The chance that every shot fails, for the number of solutions that makes it largest."""
    total = 1 << num_inputs
    solutions = np.arange(1, min(total, 1 << 18) + 1)
    if total > solutions[-1]:
        solutions = np.concatenate([solutions, np.geomspace(solutions[-1], total, 1 << 18)])
    angles = np.arcsin(np.sqrt(np.minimum(solutions / total, 1)))
    one_shot_each = np.prod([np.cos((2 * count + 1) * angles) ** 2 for count in schedule], axis=0)
    return float(one_shot_each.max() ** SHOTS)
