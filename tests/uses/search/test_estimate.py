import json
import math

import pytest
from qiskit.transpiler import PassManager

from qiskit_form_plugin import (
    MultiOracleGate,
    MultiOracleSynthesis,
    OracleError,
    estimate_search,
    grover_circuit,
)
from qiskit_form_plugin._uses.cli import main
from tests.battery import STATEVECTOR, worst_case

GATE = MultiOracleGate.from_expression("a, b in 0..7; a * b == 35; a < b")


def built_search(gate, budget, iterations, **options):
    synthesis = MultiOracleSynthesis(max_ancillas=budget, truth_table=False, **options)
    return PassManager([synthesis]).run(
        grover_circuit(gate, iterations, num_ancillas=0, measure=False)
    )


@pytest.mark.parametrize("budget", [2, 5, 40])
@pytest.mark.parametrize("options", [{"uncompute": "measurement"}, {"objective": "t"}])
@pytest.mark.parametrize(
    "text",
    [
        "(a|b|c) & (~a|d|e) & (b^f^g) & (c|~e|~g) & (a|~f|h)",
        "a ^ b ^ c ^ d ^ e ^ f ^ g",
        " & ".join(f"(x{i} ^ x{i + 1})" for i in range(21)),
    ],
)
def test_the_diffuser_is_the_one_that_the_pass_builds(text, options, budget):
    gate = MultiOracleGate.from_expression(text)
    solutions = 1 << gate.num_inputs - 5
    counted = estimate_search(gate, budget, solutions=solutions, truth_table=False, **options)
    circuit = built_search(gate, budget, counted.iterations, **options)
    counts = worst_case(circuit)
    assert (counted.t, counted.cx, counted.measurements, counted.depth, counted.qubits) == (
        counts["t"] + counts["tdg"],
        counts["cx"],
        counts["measure"],
        circuit.depth(),
        circuit.num_qubits,
    )


def test_the_commands_budget_counts_the_diffuser(capsys):
    text = "a ^ b ^ c ^ d ^ e ^ f ^ g ^ h"
    assert main(["estimate-search", text, "--objective", "t", "--json"]) == 0
    chosen = json.loads(capsys.readouterr().out)
    roomy = estimate_search(MultiOracleGate.from_expression(text), 20, objective="t")
    assert chosen["t"] <= 1.5 * roomy.t


@pytest.mark.parametrize("solutions", [1, 4, 20, 40])
@pytest.mark.parametrize("options", [{}, {"objective": "toffoli"}, {"uncompute": "measurement"}])
def test_it_counts_a_real_search(options, solutions):
    counted = estimate_search(GATE, 12, solutions=solutions, truth_table=False, **options)
    assert counted.iterations == int(math.pi / 4 / math.asin(math.sqrt(solutions / 64)))
    circuit = built_search(GATE, 12, counted.iterations, **options)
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


@pytest.mark.parametrize("objective", ["depth", "t_depth"])
def test_depth_times_width(objective, capsys):
    options = {"objective": objective, "uncompute": "measurement"}
    counted = estimate_search(GATE, 60, solutions=4, truth_table=False, **options)
    circuit = built_search(GATE, 60, counted.iterations, **options)
    assert counted.depth_times_width == circuit.depth() * circuit.num_qubits
    assert main(["estimate-search", "examples/small.cnf", "--objective", objective, "--json"]) == 0
    facts = json.loads(capsys.readouterr().out)
    assert facts["depth_times_width"] == facts["depth"] * facts["qubits"]
