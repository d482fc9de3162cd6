"""Which inputs a compiled oracle marks, found by running its circuit on all of them."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np
from qiskit import QuantumCircuit

from ..._errors import OracleError
from ..._logic.planes import all_inputs, bitstring, first_index, pack, unpack
from ..._progress import progress
from ..._qiskit.gate.gate import MultiOracleGate
from ..._qiskit.synthesis.options import PLENTY, Options
from ..._qiskit.synthesis.synthesis import build
from ..._simulation.simulator import Result, Simulator, TooEntangled

MAX_INPUTS = 30
MAX_WORK = 2e13  # Gates times inputs.

_MOST_CHUNK_BITS, _PLANE_BITS = 19, 1 << 30
_PHASE_TOLERANCE = 1e-5
_FLIPS = ("x", "cx", "ccx")
# Toffoli gates are the quickest to run, and with no mapping the quickest to compile.
_OPTIONS = Options(objective="toffoli", leaf_layer="direct", truth_table=False)
WAY_OUT = "Fix some variables, or use 'qiskit-form compile' to get the oracle for another machine."


class Marks:
    """One bit for each input: whether the oracle's circuit turns its phase by ``angle``."""

    def __init__(self, oracle: MultiOracleGate) -> None:
        if not isinstance(oracle.angle, float):
            raise OracleError("The oracle's angle is a Parameter; give it a number to simulate it.")
        self.angle, self.num_inputs = oracle.angle, oracle.num_inputs
        circuit = _compiled(oracle)
        bits = min(
            self.num_inputs, _MOST_CHUNK_BITS, (_PLANE_BITS // circuit.num_qubits).bit_length()
        )
        self._size = 1 << bits
        self._chunks: list[int] = []
        with progress("Running the oracle on every input") as report:
            for planes, count in all_inputs(self.num_inputs, bits):
                report(f"{100 * len(self._chunks) * count >> self.num_inputs}%")
                self._chunks.append(self._marked(circuit, planes, count))
        self._counts = np.array([chunk.bit_count() for chunk in self._chunks])
        self.count = int(self._counts.sum())

    def draw(self, marked: bool, shots: int, rng: np.random.Generator) -> Iterator[int]:
        """Inputs picked evenly from the marked ones, or from the others."""
        sizes = self._counts if marked else self._size - self._counts
        if not shots:
            return
        shares = rng.multinomial(shots, sizes / sizes.sum())
        for index in np.flatnonzero(shares).tolist():
            members = np.flatnonzero(unpack(self._chunks[index], self._size) == marked)
            yield from (index * self._size + rng.choice(members, shares[index])).tolist()

    def _marked(self, circuit: QuantumCircuit, planes: list[int], count: int) -> int:
        start = planes + [0] * (circuit.num_qubits - len(planes))
        try:
            final, phases, superposed = _run(circuit, start, count)
        except TooEntangled:
            if count == 1:
                raise OracleError(f"A constraint entangles too many qubits. {WAY_OUT}") from None
            half = count // 2
            low = self._marked(circuit, [plane & (1 << half) - 1 for plane in planes], half)
            return low | self._marked(circuit, [plane >> half for plane in planes], half) << half
        for qubit, (before, after) in enumerate(zip(start, final, strict=True)):
            if wrong := superposed.get(qubit, 0) | before ^ after:
                raise _wrong(f"does not give qubit {qubit} back", planes, wrong)
        turns = (phases + float(circuit.global_phase)) / math.tau
        plain, marked = (
            pack(np.abs(own - np.rint(own)) < _PHASE_TOLERANCE)
            for own in (turns, turns - self.angle / math.tau)
        )
        if wrong := (plain | marked) ^ (1 << count) - 1:
            raise _wrong("gives a phase that is neither 0 nor its angle", planes, wrong)
        return marked & ~plain


def _compiled(oracle: MultiOracleGate) -> QuantumCircuit:
    n = oracle.num_inputs
    if n > MAX_INPUTS:
        raise OracleError(
            f"A problem of {n} inputs is too large to simulate: the limit is {MAX_INPUTS}. "
            + WAY_OUT
        )
    plan = _OPTIONS.plan(oracle, PLENTY)
    if plan.counts.gates << n > MAX_WORK:
        raise OracleError(
            f"This problem is too large to simulate: {plan.counts.gates:,} gates on 2^{n} inputs "
            f"are over the limit of {MAX_WORK:.0e} gates times inputs. {WAY_OUT}"
        )
    return build(oracle, plan)


def _run(circuit: QuantumCircuit, planes: list[int], count: int) -> Result:
    simulator = Simulator(planes, count)
    place = {qubit: index for index, qubit in enumerate(circuit.qubits)}
    for item in circuit.data:
        qubits = [place[qubit] for qubit in item.qubits]
        if item.name in _FLIPS:
            simulator.flip([(control, 1) for control in qubits[:-1]], qubits[-1])
        else:
            simulator.apply(item.matrix, qubits)
    return simulator.result()


def _wrong(what: str, planes: list[int], mask: int) -> OracleError:
    return OracleError(
        f"The compiled oracle is wrong: on the input {bitstring(planes, first_index(mask))} it "
        f"{what}. Check your own circuits among the constraints, or report this as a fault."
    )
