"""A priced way to test a netlist's outputs, and the leaves that it makes."""

from __future__ import annotations

from dataclasses import dataclass

from ...allocate import FLAG, Allocator
from ...plan.block import Block, Step
from ...schedule.cells.pebbling import Pebbling
from ...schedule.cells.strategy import pebbled_schedule
from ...statements.leaf import Leaf


@dataclass(frozen=True)
class Choice:
    """Pebbled batches that fit ``workspace`` qubits, or formula leaves that need none.

    ``order`` is the index of the output that each leaf tests.
    """

    cost: float
    workspace: int = 0
    batches: tuple[Pebbling, ...] = ()
    formulas: tuple[Leaf, ...] = ()
    order: tuple[int, ...] = ()

    def leaves(self, first: int) -> tuple[list[Leaf], int]:
        """One leaf for each output, to run in this order, and the qubits used from ``first`` on."""
        leaves, used = list(self.formulas), 0
        steps: list[Step] = []
        reads: set[int] = set()
        for pebbling in self.batches:
            schedule = pebbled_schedule(pebbling, first, self.workspace)
            allocator = Allocator(schedule, first, self.workspace)
            all_its_qubits = [*schedule.graph.inputs_read, *range(first, allocator.pool.top)]
            for part, qubits in allocator.steps:
                steps.append((part, qubits))
                reads.update(all_its_qubits if qubits is None else qubits)
                if qubits and qubits[0] == FLAG:
                    leaves.append(_leaf(steps, sorted(reads)))
                    steps, reads = [], set()
            used = max(used, allocator.pool.top - first)
        return leaves, used


def _leaf(steps: list[Step], qubits: list[int]) -> Leaf:
    """From steps that keep the oracle's numbers, and their qubits, with ``FLAG`` first."""
    numbers = {qubit: index for index, qubit in enumerate(qubits)}
    wires = [numbers.get(qubit, 0) for qubit in range(qubits[-1] + 1)]
    local = [(part, wires if own is None else [numbers[q] for q in own]) for part, own in steps]
    return Leaf(Block(local, evaluations=1), tuple(qubits[1:]))
