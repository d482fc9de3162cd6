"""Qiskit's own wide phase gate, which needs no helper and from 8 qubits up takes the fewest CX."""

from __future__ import annotations

from functools import lru_cache

from qiskit import transpile
from qiskit.circuit.library import MCPhaseGate

from .._plan.block import CX, Block, Op, Step

CHEAPER_FROM = 8


@lru_cache(maxsize=64)
def stock_phase(width: int, angle: float) -> Block:
    """Multiply by exp(i angle) where all the qubits are 1."""
    circuit = transpile(
        MCPhaseGate(angle, width - 1).definition,
        basis_gates=["u", "cx"],
        optimization_level=1,
        qubits_initially_zero=False,
    )
    steps: list[Step] = [(Op("global_phase", (float(circuit.global_phase),)), ())]
    for item in circuit.data:
        op = CX if item.name == "cx" else Op("u", tuple(map(float, item.params)))
        steps.append((op, tuple(circuit.find_bit(qubit).index for qubit in item.qubits)))
    return Block(steps)
