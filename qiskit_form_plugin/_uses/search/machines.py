"""Where a search runs: in our own simulation, or as a whole circuit on a backend or a sampler."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import cache, cached_property, partial
from typing import Any

import numpy as np
from qiskit.primitives import BackendSamplerV2, StatevectorSampler
from qiskit.transpiler import PassManager, generate_preset_pass_manager
from qiskit.transpiler.passes import HLSConfig

from ..._compiler.methods.truth_table import TRUTH_TABLE
from ..._compiler.plan.emit import MAX_BUILT_GATES
from ..._errors import OracleError, whole_number
from ..._problem.plurals import counted
from ..._qiskit.gate.gate import MultiOracleGate
from ..._qiskit.gate.record import GATE_NAME
from ..._qiskit.synthesis.budget import simulation_budget
from ..._qiskit.synthesis.options import Options
from ..._qiskit.transpiler.device import is_simulator
from ..._qiskit.transpiler.qiskit_internals import backend_of
from .apart import counts_apart, counts_of
from .grover import grover_circuit
from .marks import WAY_OUT, Marks
from .simulate import sampled

MAX_SIMULATED_QUBITS = 26
MAX_SIMULATED_WORK = 1.5e12  # Gates times amplitudes, in one round.
_QUICK_WORK = 1e9  # About a second.

# The counts for a number of iterations and of shots.
Rounds = Callable[[int, int], Mapping[str, int]]


class Machine:
    """Its searches start on the values in range.

    Attributes:
        used_truth_table: Whether an oracle that it ran was built from its truth table.
    """

    def __init__(self, sampler: Any, backend: Any, seed: int | None, truth_table: bool) -> None:
        self._options, self.used_truth_table = Options(truth_table=truth_table), False
        if backend is None and sampler is not None:
            backend = backend_of(sampler)
        needs = (backend, "target"), (sampler, "run")
        if any(given is not None and not hasattr(given, name) for given, name in needs):
            raise TypeError("backend and sampler must be Qiskit objects, such as AerSimulator().")
        seed = None if seed is None else whole_number(seed, "seed")
        self._sampler, self._backend, self._seed = sampler, backend, seed
        self._is_simulated = isinstance(sampler, StatevectorSampler) or (
            backend is not None
            and (is_simulator(backend.target) or type(backend).__module__.startswith("qiskit_aer"))
        )
        self._rng = np.random.default_rng(seed)
        self._marks: dict[MultiOracleGate, Marks] = {}

    def marks(self, oracle: MultiOracleGate) -> Marks:
        """Only the latest are kept, since they take a bit for each input."""
        if oracle not in self._marks:
            self._marks.clear()
            self._marks[oracle] = Marks(oracle, "ranges")
        return self._marks[oracle]

    def rounds(self, oracle: MultiOracleGate) -> Rounds:
        if self._sampler is None and self._backend is None:
            return partial(sampled, self.marks(oracle), rng=self._rng)
        size = cache(partial(self._size, oracle))

        def run(iterations: int, shots: int) -> Mapping[str, int]:
            self._check_reach(iterations, *(size() if iterations else (oracle.num_inputs, 0)))
            idle = None if iterations and self._backend is None else 0
            table = self._options.truth_table
            circuit = grover_circuit(
                oracle, iterations, num_ancillas=idle, start="ranges", truth_table=table
            )
            circuit = self._compiler.run(circuit)
            seed = None if self._seed is None else int(self._rng.integers(2**31))
            options = {"seed_simulator": seed}
            sampler = self._sampler or BackendSamplerV2(backend=self._backend, options=options)
            work = circuit.size() << circuit.num_qubits
            is_long = self._is_simulated and work > _QUICK_WORK
            return (counts_apart if is_long else counts_of)(sampler, circuit, shots)

        return run

    @cached_property
    def _compiler(self) -> PassManager:
        backend, entry = self._backend, ("default", {"truth_table": self._options.truth_table})
        config = HLSConfig(**{GATE_NAME: [entry]})
        make = partial(generate_preset_pass_manager, seed_transpiler=self._seed, hls_config=config)
        if backend is None:
            return make(0, basis_gates=["u", "cx"])
        return make(0 if is_simulator(backend.target) else 2, backend, init_method="form")

    def _size(self, oracle: MultiOracleGate) -> tuple[int, int]:
        """The qubits and the gates of one iteration."""
        plan = self._options.plan(oracle, simulation_budget(oracle, self._options))
        self.used_truth_table |= plan.construction == TRUTH_TABLE
        return oracle.num_inputs + plan.clean, plan.counts.gates + 2 * oracle.num_inputs

    def _check_reach(self, iterations: int, qubits: int, gates_each: int) -> None:
        is_simulated, gates = self._is_simulated, gates_each * iterations
        advice = "Leave out the backend and the sampler (or --aer), to simulate the inputs alone"
        if is_simulated and qubits > MAX_SIMULATED_QUBITS:
            need = f"{qubits} qubits, over the limit of {MAX_SIMULATED_QUBITS}. {advice}."
        elif is_simulated and gates << qubits > MAX_SIMULATED_WORK:
            need = (
                f"{gates:,} gates on {qubits} qubits, over the limit of {MAX_SIMULATED_WORK:.1e} "
                f"gates times amplitudes. {advice}."
            )
        elif gates > MAX_BUILT_GATES:
            need = f"{gates:,} gates, over the limit of {MAX_BUILT_GATES:,}. {WAY_OUT}"
        else:
            return
        raise OracleError(
            f"This search is too large to {'simulate' if is_simulated else 'run'}: its round of "
            f"{counted(iterations, 'iteration')} needs {need}"
        )
