"""The state in which a search starts, and about which its diffuser reflects."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from qiskit import QuantumCircuit, transpile
from qiskit.circuit.library import UniformSuperpositionGate
from qiskit.exceptions import QiskitError
from qiskit.quantum_info import Statevector

from ..._compiler.plan.block import NAMED, ROTATIONS
from ..._errors import OracleError, quoted
from ..._logic.encodings import Plane
from ..._logic.planes import pack
from ..._qiskit.gate.doors import problem_in
from ..._qiskit.gate.gate import MultiOracleGate

MAX_SIMULATED_START = 24  # The qubits of a user's own start, whose whole state is held.

_ELEMENTARY = [*(NAMED.keys() - {"cz", "ccx"}), *ROTATIONS]


class Wheel(NamedTuple):
    """Some inputs in a row, which count from 0 to ``size`` - 1 as one wheel of an odometer."""

    qubits: range
    size: int


class Start:
    """The bit strings that it can hold are numbered by its ``wheels``, the fastest first.

    Attributes:
        own: The user's circuit, if there is one. Otherwise all those strings are alike.
    """

    def __init__(self, gate: MultiOracleGate, start: str | QuantumCircuit) -> None:
        self.num_inputs, self.own = gate.num_inputs, None
        if isinstance(start, QuantumCircuit):
            self.own = _checked(start, gate.num_inputs)
        elif not isinstance(start, str) or start not in ("codes", "ranges"):
            raise OracleError(
                f"start is {quoted(start)}; give 'codes', 'ranges', or a circuit on the inputs."
            )
        by_ranges = self.own is None and start == "ranges"
        self.wheels: list[Wheel] = []
        for variable in problem_in(gate).unknowns:
            if by_ranges and variable.has_spare_codes:
                self.wheels.append(Wheel(variable.qubits, variable.high - variable.low + 1))
            else:
                self.wheels += [Wheel(range(qubit, qubit + 1), 2) for qubit in variable.qubits]
        self.count = math.prod(wheel.size for wheel in self.wheels)

    @property
    def is_plain(self) -> bool:
        """Whether it is an H on every input."""
        return self.own is None and self.count == 1 << self.num_inputs

    @cached_property
    def circuit(self) -> QuantumCircuit:
        if self.own is not None:
            return self.own
        circuit = QuantumCircuit(self.num_inputs)
        for qubits, size in self.wheels:
            if size == 2:
                circuit.h(qubits)
            else:
                one = _lowered(UniformSuperpositionGate(size, len(qubits)).definition)
                circuit.compose(one, qubits, inplace=True)
        return circuit

    @cached_property
    def elementary(self) -> QuantumCircuit:
        return self.circuit if self.own is None else _lowered(self.own)

    @cached_property
    def chances(self) -> NDArray[np.float64] | None:
        """Of each string, for a user's own circuit."""
        if self.own is None:
            return None
        if self.own.parameters or self.num_inputs > MAX_SIMULATED_START:
            raise OracleError(
                f"To be simulated, a start circuit may have at most {MAX_SIMULATED_START} qubits "
                "and no free parameter. Bind its parameters, or use grover_circuit."
            )
        return np.asarray(Statevector(self.elementary).probabilities())

    def code(self, number: int) -> int:
        """The inputs of the string with this number, qubit 0 lowest."""
        code = 0
        for qubits, size in self.wheels:
            number, value = divmod(number, size)
            code |= value << qubits.start
        return code

    def chunks(self, most: int) -> Iterator[tuple[list[Plane], int]]:
        """The planes of all the strings in their order, and their count, ``most`` at a time."""
        fast, turn = 0, 1
        while fast < len(self.wheels) and turn * self.wheels[fast].size <= most:
            fast, turn = fast + 1, turn * self.wheels[fast].size
        turns, each = self.count // turn, min(most // turn, self.count // turn)
        repeating = _planes(self.wheels[:fast], np.arange(each * turn), 1)
        for first in range(0, turns, each):
            numbers = np.arange(first, min(first + each, turns))
            ones = (1 << len(numbers) * turn) - 1
            slow = _planes(self.wheels[fast:], numbers, turn)
            yield [*(plane & ones for plane in repeating), *slow], len(numbers) * turn


def _planes(wheels: Sequence[Wheel], numbers: NDArray[np.int64], repeats: int) -> list[Plane]:
    planes = []
    for qubits, size in wheels:
        numbers, values = np.divmod(numbers, size)
        bits = ((values >> place & 1).astype(np.uint8) for place in range(len(qubits)))
        planes += [pack(np.repeat(own, repeats)) for own in bits]
    return planes


def _checked(circuit: QuantumCircuit, num_inputs: int) -> QuantumCircuit:
    if circuit.num_qubits != num_inputs:
        raise OracleError(
            f"The start circuit has {circuit.num_qubits} qubits, but the gate has {num_inputs} "
            "inputs. Give one on the inputs alone."
        )
    try:
        circuit.inverse()
        is_reversible = not circuit.num_clbits
    except QiskitError:
        is_reversible = False
    if not is_reversible:
        raise OracleError(
            "The diffuser runs the start circuit backwards, so it cannot measure, reset or have "
            "classical bits. Use prepare_state in place of initialize."
        )
    return circuit


def _lowered(circuit: QuantumCircuit) -> QuantumCircuit:
    return transpile(
        circuit, basis_gates=sorted(_ELEMENTARY), optimization_level=0, qubits_initially_zero=False
    )
