"""Which inputs a compiled oracle marks, found by running its circuit on all of them."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray
from qiskit import QuantumCircuit

from ..._errors import OracleError, quoted
from ..._logic.planes import bitstring, first_index, pack, unpack
from ..._progress import progress
from ..._qiskit.gate.doors import problem_in
from ..._qiskit.gate.gate import MultiOracleGate
from ..._qiskit.synthesis.options import PLENTY, Options
from ..._qiskit.synthesis.synthesis import build
from ..._simulation.simulator import FinalState, Simulator, TooEntangled
from .starts import Start

MAX_INPUTS = 30  # The strings of a start are at most 2 to this power.
MAX_WORK = 2e13  # Gates times inputs.
NO_SHARE = 1e-14  # Less is only the rounding of a user's start.

_LARGEST_CHUNK, _PLANE_BITS = 1 << 19, 1 << 31
_PHASE_TOLERANCE = 1e-5
_FLIPS = ("x", "cx", "ccx")
# Toffoli gates are the quickest to run, and with no mapping the quickest to compile.
_OPTIONS = Options(objective="toffoli", leaf_layer="direct", truth_table=False)
WAY_OUT = "Fix some variables, or use 'qiskit-form compile' to get the oracle for another machine."


class Marks:
    """One bit for each string of a start: whether the circuit turns its phase by ``angle``.

    Attributes:
        count: How many are marked.
        share: The chance that measuring the start gives one of those.
    """

    def __init__(self, oracle: MultiOracleGate, start: str | QuantumCircuit = "codes") -> None:
        if not isinstance(oracle.angle, float):
            raise OracleError("The oracle's angle is a Parameter; give it a number to simulate it.")
        self.angle, self.num_inputs = oracle.angle, oracle.num_inputs
        self._start = Start(oracle, start)
        chances, circuit = self._start.chances, _compiled(oracle, self._start.count)
        self._chunks: list[int] = []
        self._firsts = [0]  # The number of each chunk's first string, and then the end.
        with progress("Running the oracle on every input") as report:
            most = min(_LARGEST_CHUNK, 1 + _PLANE_BITS // circuit.num_qubits)
            for planes, count in self._start.chunks(most):
                report(f"{100 * self._firsts[-1] // self._start.count}%")
                self._chunks.append(self._marked(circuit, planes, count))
                self._firsts.append(self._firsts[-1] + count)
        counts = np.array([chunk.bit_count() for chunk in self._chunks])
        self.count = int(counts.sum())
        # The weight in each chunk of its unmarked strings, and of its marked ones.
        self._weights = np.array([np.diff(self._firsts) - counts, counts], dtype=float)
        if chances is not None:
            for marked, index in np.ndindex(self._weights.shape):
                self._weights[marked, index] = chances[self._members(index, bool(marked))].sum()
        self.share = float(self._weights[1].sum() / self._weights.sum())

    def draw(self, marked: bool, shots: int, rng: np.random.Generator) -> Iterator[int]:
        """Inputs picked from the marked ones, or from the others, as the start weighs them."""
        weights, chances = self._weights[int(marked)], self._start.chances
        if not shots:
            return
        shares = rng.multinomial(shots, weights / weights.sum())
        for index in np.flatnonzero(shares).tolist():
            members = self._members(index, marked)
            odds = None if chances is None else chances[members] / weights[index]
            yield from map(self._start.code, rng.choice(members, shares[index], p=odds).tolist())

    def __iter__(self) -> Iterator[int]:
        """The marked inputs, in rising order."""
        for index in np.flatnonzero(self._weights[1]).tolist():
            yield from map(self._start.code, self._members(index, True).tolist())

    def _members(self, index: int, marked: bool) -> NDArray[np.intp]:
        first, end = self._firsts[index : index + 2]
        return first + np.flatnonzero(unpack(self._chunks[index], end - first) == marked)

    def _marked(self, circuit: QuantumCircuit, planes: list[int], count: int) -> int:
        start = planes + [0] * (circuit.num_qubits - len(planes))
        try:
            final, phases, superposed = _run(circuit, start, count)
        except TooEntangled:
            if count == 1:
                raise OracleError(f"A constraint entangles too many qubits. {WAY_OUT}") from None
            half = count // 2
            low = self._marked(circuit, [plane & (1 << half) - 1 for plane in planes], half)
            high = self._marked(circuit, [plane >> half for plane in planes], count - half)
            return low | high << half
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


def _compiled(oracle: MultiOracleGate, strings: int) -> QuantumCircuit:
    size, way_out = f"2^{math.log2(strings):.4g} strings", _narrowing(oracle, strings) + WAY_OUT
    if strings > 1 << MAX_INPUTS:
        raise OracleError(
            f"A problem of {oracle.num_inputs} inputs is too large to simulate: it searches "
            f"{size}, and the limit is 2^{MAX_INPUTS}. {way_out}"
        )
    plan = _OPTIONS.plan(oracle, PLENTY)
    if plan.counts.gates * strings > MAX_WORK:
        raise OracleError(
            f"This problem is too large to simulate: {plan.counts.gates:,} gates on {size} are "
            f"over the limit of {MAX_WORK:.0e} gates times inputs. {way_out}"
        )
    return build(oracle, plan)


def _narrowing(oracle: MultiOracleGate, strings: int) -> str:
    integers = problem_in(oracle).integers
    if not integers:
        return ""
    if strings == 1 << oracle.num_inputs and any(own.has_spare_codes for own in integers):
        return "Search only the values in range, with start='ranges'. "
    name, _, low, high, *_ = max(integers, key=lambda own: own.high - own.low)
    return (
        "Only a variable's own range narrows the search, and a constraint on it does not. The "
        f"widest is {quoted(name)}: declare it on less than {quoted(low)}..{quoted(high)}. "
    )


def _run(circuit: QuantumCircuit, planes: list[int], count: int) -> FinalState:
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
