import json
import math

import pytest
from qiskit import QuantumCircuit

from qiskit_form_plugin import MultiOracleGate, OracleError, estimate_search
from qiskit_form_plugin._cli import main
from tests.battery import STATEVECTOR, synth_multi_oracle, worst_case

GATE = MultiOracleGate.from_expression("a, b in 0..7; a * b == 35; a < b")


@pytest.mark.parametrize("solutions", [1, 4, 20, 40])
@pytest.mark.parametrize("options", [{}, {"objective": "toffoli"}, {"uncompute": "measurement"}])
def test_it_counts_a_real_search(options, solutions):
    counted = estimate_search(GATE, 12, solutions=solutions, truth_table=False, **options)
    assert counted.iterations == int(math.pi / 4 / math.asin(math.sqrt(solutions / 64)))
    zeros = MultiOracleGate.from_clauses([[-v] for v in range(1, 7)])
    circuit = QuantumCircuit(counted.qubits, counted.qubits)
    circuit.h(range(6))
    for gate in [GATE, zeros] * counted.iterations:
        part = synth_multi_oracle(gate, 12, **options)
        measured = sorted(
            {part.find_bit(i.qubits[0]).index for i in part.get_instructions("measure")}
        )
        circuit.compose(part, range(part.num_qubits), measured, inplace=True)
        circuit.h(range(6))
    counts = worst_case(circuit)
    assert (counted.cx, counted.toffoli, counted.gates) == (
        counts["cx"],
        counts["ccx"],
        counts.total(),
    )
    assert (counted.t, counted.depth) == (counts["t"] + counts["tdg"], circuit.depth())
    assert counted.t_depth == circuit.depth(lambda item: item.name in ("t", "tdg"))
    if solutions == 1:
        circuit.save_probabilities(range(6))
        chances = STATEVECTOR.run(circuit, shots=1).result().data()["probabilities"]
        assert chances[int(GATE.bitstring({"a": 5, "b": 7}), 2)] > 0.99


def test_huge_counts_are_exact():
    quarter_pi = 7853981633974483096156608458198757210492923498437764552437361  # Times 10^61.
    counted = estimate_search(MultiOracleGate.from_clauses([[256]]), 1)
    assert counted.iterations == quarter_pi * 2**128 // 10**61
    assert counted.t % counted.iterations == 0 and counted.depth > counted.iterations
    with pytest.raises(OracleError, match="solutions"):
        estimate_search(GATE, 12, solutions=65)


def test_the_command(capsys):
    assert main(["estimate-search", "examples/small.cnf", "--solutions", "4", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["iterations"] == 3
