"""Keep long stretches of gates away from their own mirror image.

Qiskit cancels a stretch against its inverse by about one layer in each round of its optimisation
loop. That takes quadratic time, and ``transpile`` fails after 1,000 rounds. A Z on a clean qubit
changes no state, but the cancellation cannot pass it.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from .block import Block, Step, Z
from .plan import Plan

# Half of an oracle is mirrored, so Qiskit can finish cancelling one of this many layers.
LONGEST_CANCELLED = 2_000


def mirror_stop(clean_qubits: Iterable[int]) -> list[Step]:
    return [(Z, (qubit,)) for qubit in clean_qubits]


def safe_to_repeat(plan: Plan, first_ancilla: int, depth: int | None = None) -> Plan:
    """An oracle ends with the inverse of its start, which would meet if it ran twice in a row."""
    if (depth or plan.counts.cx + plan.counts.toffoli) <= LONGEST_CANCELLED:
        return plan
    stop = mirror_stop(range(first_ancilla, first_ancilla + plan.clean))
    return replace(plan, block=Block([*stop, (plan.block, None)]))
