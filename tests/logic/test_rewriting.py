import random

import pytest

from qiskit_form_plugin._logic import small_functions
from qiskit_form_plugin._logic.netlist import NetlistBuilder
from qiskit_form_plugin._logic.planes import all_inputs
from qiskit_form_plugin._logic.rewriting import count_ands, with_fewer_ands
from qiskit_form_plugin._problem.condition import Inputs
from qiskit_form_plugin._problem.output import Output
from qiskit_form_plugin._reading.files.bench import read_bench
from qiskit_form_plugin._reading.files.source import Source
from tests.problems.netlists import random_netlist


def table_of(netlist, signal):
    n = netlist.num_inputs
    return Output(netlist, signal).holds(Inputs(*next(all_inputs(n, n))))


@pytest.mark.parametrize("width", [3, 4, 5, 6])
def test_small_functions(width):
    rng = random.Random(width)
    for _ in range(30):
        table = rng.getrandbits(1 << width) * (
            (1 << 64) // ((1 << (1 << width)) - 1) if width < 6 else 1
        )
        graph = NetlistBuilder(6)
        signal = small_functions.build(table, graph, [graph.input(i) for i in range(6)])
        assert table_of(graph.build(), signal) == table
        assert count_ands(graph.build(), [signal]) <= small_functions.and_count(table)


@pytest.mark.parametrize("seed", range(40))
def test_rewriting_keeps_every_output(seed):
    text, simulate = random_netlist(7, 70, 6, seed)
    circuit = read_bench(Source("test", text.encode()))
    netlist, signals = with_fewer_ands(circuit.netlist, circuit.outputs)
    rows = [simulate([x >> i & 1 for i in range(7)]) for x in range(128)]
    for index, signal in enumerate(signals):
        assert table_of(netlist, signal) == sum(row[index] << x for x, row in enumerate(rows))
    assert count_ands(netlist, signals) <= count_ands(circuit.netlist, circuit.outputs)


def test_an_adder_of_plain_ands_comes_down_to_one_for_each_bit():
    graph, carry, outputs = NetlistBuilder(16), 0, []

    def xor(a, b):
        return graph.any_of([graph.both(a, b ^ 1), graph.both(a ^ 1, b)])

    for a, b in ((graph.input(i), graph.input(8 + i)) for i in range(8)):
        outputs.append(xor(xor(a, b), carry))
        carry = graph.any_of([graph.both(a, b), graph.both(a, carry), graph.both(b, carry)])
    assert count_ands(*with_fewer_ands(graph.build(), [*outputs, carry])) == 8


def test_large_logic_keeps_its_savings_among_many_gates_that_have_none():
    """Each round has a majority in three ANDs, which needs one, and an AND that must stay."""
    graph, rounds = NetlistBuilder(6), 500
    state = [graph.input(variable) for variable in range(6)]
    for _ in range(rounds):
        a, b, c, d, e, f = state
        majority = graph.parity([graph.both(a, b), graph.both(a, c), graph.both(b, c)])
        state = [b, c, d, e, graph.xor(f, majority), graph.xor(a, graph.both(d, e))]
    given = graph.build()
    netlist, signals = with_fewer_ands(given, state)
    assert [table_of(netlist, own) for own in signals] == [table_of(given, own) for own in state]
    assert count_ands(netlist, signals) <= 2 * rounds
