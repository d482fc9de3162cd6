import json
from itertools import pairwise

import pytest

from qiskit_form_plugin import (
    BudgetError,
    MultiOracleGate,
    OracleError,
    estimate,
    estimate_search,
    outline,
    synth_multi_oracle,
    tradeoffs,
)
from qiskit_form_plugin._qiskit.synthesis.options import Options
from qiskit_form_plugin._uses.cli import main
from tests import ciphers
from tests.problems.formulas import random_clauses
from tests.problems.integers import SUMS

KNAPSACK = SUMS["knapsack"][0]
GATES = {
    "clauses": lambda: MultiOracleGate.from_clauses(random_clauses(14, 24, 1, (5,))),
    "knapsack": lambda: MultiOracleGate.from_expression(KNAPSACK),
    "table": lambda: MultiOracleGate.from_clauses(random_clauses(5, 9, 1)),
    "cube": lambda: MultiOracleGate.from_clauses([[1], [-2]]),
}


@pytest.mark.parametrize(
    ("name", "options"),
    [
        *((name, {"objective": "cx"}) for name in GATES),
        ("knapsack", {"objective": "t"}),
        ("clauses", {"objective": "toffoli"}),
        ("clauses", {"objective": "t", "uncompute": "measurement"}),
        ("clauses", {"objective": "cx", "method": "shallow_grow"}),
        pytest.param("clauses", {"objective": "depth"}, marks=pytest.mark.slow),
    ],
    ids=str,
)
def test_each_point_is_an_estimate_and_cheaper_than_the_last(name, options):
    points, fresh = tradeoffs(GATES[name](), **options), GATES[name]()
    assert points == [estimate(fresh, point.budget, **options) for point in points]
    if options["objective"] == "cx":  # For the others, a construction may leave a few unused.
        assert all(point.budget == point.clean_ancillas for point in points)
    counts = [getattr(point, options["objective"]) for point in points]
    if options["objective"] == "toffoli":  # It first rids the circuit of T gates.
        counts = [point.toffoli for point in points if not point.t]
    assert all(narrow > wide for narrow, wide in pairwise(counts))
    assert all(narrow.qubits < wide.qubits for narrow, wide in pairwise(points))
    assert 0.95 * counts[-1] <= getattr(estimate(fresh, 1000, **options), options["objective"])
    assert estimate(fresh, **options) in points


def test_the_depth_falls_also_where_one_qubit_gates_are_not_merged():
    def has_checksum(message):
        register = 0xFF
        for place in range(16):
            is_odd = register >> 7 ^ message >> place & 1
            register = register << 1 & 0xFF ^ (0x1D if is_odd else 0)
        return register == 0x42

    gate = MultiOracleGate.from_function(has_checksum, {"message": range(2**16)})
    depths = [point.depth for point in tradeoffs(gate, objective="depth")]
    assert len(depths) > 2 and all(narrow > wide for narrow, wide in pairwise(depths))


def test_the_curve_starts_on_the_least_budget_and_ends_on_the_most():
    gate = GATES["clauses"]()
    with pytest.raises(BudgetError) as caught:
        tradeoffs(gate, 2, method="balanced")
    assert tradeoffs(gate, method="balanced")[0].clean_ancillas == caught.value.needed
    assert tradeoffs(gate, 4)[-1] == estimate(gate, 4) != estimate(gate, 100)
    with pytest.raises(OracleError, match="max_ancillas must be a whole number"):
        tradeoffs(gate, -1)


def test_both_sides_of_a_cliff_are_found():
    gate = MultiOracleGate.from_expression("a, b in 0..127; a*b == 2021")
    narrow, wide = max(pairwise(tradeoffs(gate)), key=lambda pair: pair[0].cx / pair[1].cx)
    assert narrow.cx >= estimate(gate, wide.clean_ancillas - 1).cx > 10 * wide.cx


@pytest.mark.slow
def test_a_cipher_takes_few_compiles(monkeypatch):
    budgets, plan = [], Options.plan
    monkeypatch.setattr(Options, "plan", lambda *given: budgets.append(given[2]) or plan(*given))
    points = tradeoffs(ciphers.search_gate("Simon32/64")[0], uncompute="measurement")
    assert len(points) >= 3 and len(budgets) <= 12


def test_with_no_budget_all_take_that_of_the_command(capsys):
    gate = GATES["knapsack"]()
    assert main(["estimate", KNAPSACK, "--json"]) == 0
    budget = json.loads(capsys.readouterr().out)["ancillas"]
    best = min(tradeoffs(gate), key=lambda point: point.cx * point.qubits**2)
    assert estimate(gate).budget == best.clean_ancillas == budget
    assert estimate(gate) == estimate(gate, budget) == best
    assert synth_multi_oracle(gate) == synth_multi_oracle(gate, budget)
    assert outline(gate).num_qubits == best.qubits
    assert main(["estimate-search", KNAPSACK, "--json"]) == 0
    assert estimate_search(gate).cx == json.loads(capsys.readouterr().out)["cx"]


def test_a_budget_is_chosen_for_depth_with_measurement():
    gate = MultiOracleGate.from_clauses(random_clauses(14, 8, 1))
    options = {"objective": "depth", "uncompute": "measurement"}
    assert estimate(gate, **options).depth < estimate(gate, 2, **options).depth


def test_the_command_lists_the_points(capsys):
    points = tradeoffs(GATES["knapsack"](), 12, objective="t")
    command = ["tradeoffs", KNAPSACK, "--ancillas", "12", "--objective", "t"]
    assert main([*command, "--json"]) == 0
    listed = [(row["ancillas"], row["t"]) for row in json.loads(capsys.readouterr().out)]
    assert listed == [(point.budget, point.t) for point in points]
    assert main(command) == 0
    head, *lines = (line.split() for line in capsys.readouterr().out.splitlines())
    assert lines[len(points) - 1][head.index("T")] == f"{points[-1].t:,}"
