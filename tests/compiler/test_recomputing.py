"""Bennett's recursion on a chain of cells, each the AND of the one before and one more input."""

from functools import reduce
from operator import and_

import pytest

from qiskit_form_plugin._compiler.allocate import Allocator
from qiskit_form_plugin._compiler.gate_sets.toffoli import TOFFOLI
from qiskit_form_plugin._compiler.moves import CHECKPOINT, COMPUTE, Move, Schedule
from qiskit_form_plugin._compiler.plan.block import CCX, Block
from qiskit_form_plugin._compiler.plan.plan import OutOfQubits
from qiskit_form_plugin._logic.graph import CELL, Gate, Graph
from qiskit_form_plugin._logic.planes import all_inputs

INPUTS = 5


def chain(halvings):
    nodes = range(INPUTS + 1, INPUTS + 1 + 2**halvings)
    gates = {node: Gate(CELL, (2 * node - 2, 2 + 2 * (node % 4))) for node in nodes}

    def moves(own):
        if len(own) == 1:
            return [Move(CHECKPOINT, 0, own, [Move(COMPUTE, own[0])])]
        middle = len(own) // 2
        return [Move(CHECKPOINT, 0, own[-1:], moves(own[:middle]), moves(own[middle:]))]

    toggles = dict.fromkeys(nodes, Block([(CCX, (1, 2, 0))]))
    return Schedule(Graph(INPUTS, gates, (2 * nodes[-1],)), moves(nodes), cells=toggles)


@pytest.mark.parametrize("halvings", [2, 3, 5])
def test_a_chain_takes_one_qubit_for_each_halving_and_leaves_only_its_end(halvings):
    inputs, _ = next(all_inputs(INPUTS, INPUTS))
    planes = [*inputs, *[0] * (halvings + 1)]
    steps = Allocator(chain(halvings), INPUTS, halvings + 1).steps
    for _, (first, second, target) in TOFFOLI.flatten(Block(steps)):
        planes[target] ^= planes[first] & planes[second]
    assert planes == [*inputs, reduce(and_, inputs), *[0] * halvings]
    with pytest.raises(OutOfQubits):
        Allocator(chain(halvings), INPUTS, halvings)


def test_the_plan_stays_small_while_its_gates_triple():
    steps = Allocator(chain(10), INPUTS, 11).steps
    assert TOFFOLI.counts(Block(steps)).toffoli == 3**10 and len(steps) < 3 * 2**10
