"""Circuits from Qiskit's own library, for the few places where they are the best."""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache

from qiskit import QuantumCircuit, transpile
from qiskit.circuit.library import MCPhaseGate, PhaseOracleGate

from ..plan.block import CX, Block, Op, Step

CHEAPER_FROM = 8  # The width from which Qiskit's phase gate takes fewer CX than ours.


@lru_cache(maxsize=64)
def stock_phase(width: int, angle: float) -> Block:
    """Multiply by exp(i angle) where all the qubits are 1. It needs no helper."""
    return _as_block(MCPhaseGate(angle, width - 1).definition)


def stock_oracle(solutions: Iterable[int], width: int) -> Block:
    """The phase oracle that Qiskit builds for these solutions, of which there is at least one."""
    names = [f"v{index}" for index in range(width)]
    cubes = (" & ".join("~" * (~x >> at & 1) + v for at, v in enumerate(names)) for x in solutions)
    return _as_block(PhaseOracleGate(f"({') | ('.join(cubes)})", names).definition)


def _as_block(definition: QuantumCircuit) -> Block:
    circuit = transpile(
        definition,
        basis_gates=["u", "cx"],
        optimization_level=1,
        qubits_initially_zero=False,
    )
    steps: list[Step] = [(Op("global_phase", (float(circuit.global_phase),)), ())]
    for item in circuit.data:
        op = CX if item.name == "cx" else Op("u", tuple(map(float, item.params)))
        steps.append((op, tuple(circuit.find_bit(qubit).index for qubit in item.qubits)))
    return Block(steps)
