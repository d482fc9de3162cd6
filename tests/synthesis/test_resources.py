import json
import pickle
from dataclasses import asdict

from qiskit_form_plugin import MultiOracleGate
from qiskit_form_plugin._cli import main
from qiskit_form_plugin._synthesis import resources
from tests.battery import estimate
from tests.problems import random_clauses

GATE = MultiOracleGate.from_clauses(random_clauses(14, 30, 1))


def test_the_construction_is_named():
    assert [estimate(GATE, k).construction for k in (2, 6)] == ["commutator", "tree"]
    assert estimate(GATE, 6, method="w_cycle").construction == "w_cycle"


def test_depth_is_none_past_the_limit_for_building(monkeypatch):
    monkeypatch.setattr(resources, "MAX_BUILT_GATES", 100)
    counted = estimate(GATE, 6)
    assert (counted.depth, counted.t_depth) == (None, None) and counted.gates > 100


def test_resources_stay_plain_data():
    counted = estimate(GATE, 6)
    loaded = pickle.loads(pickle.dumps(counted))
    assert loaded == counted and loaded.depth == counted.depth > 0
    assert json.loads(json.dumps(asdict(counted)))["cx"] == counted.cx


def test_the_command_reports_the_same(capsys):
    path = "examples/small.cnf"
    assert (
        main(
            [
                "estimate",
                path,
                "--ancillas",
                "5",
                "--objective",
                "toffoli",
                "--json",
                "--no-truth-table",
            ]
        )
        == 0
    )
    report = json.loads(capsys.readouterr().out)
    counted = estimate(MultiOracleGate.from_file(path), 5, objective="toffoli")
    for key in ("toffoli", "depth", "t_depth", "construction"):
        assert report[key] == getattr(counted, key)
