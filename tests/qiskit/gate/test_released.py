"""Gates that a release stored with QPY and with pickle open whole."""

import json
import pickle

import pytest
from qiskit import qpy

from qiskit_form_plugin import MultiOracleGate, synth_multi_oracle, verify
from tests.problems.shared import shared_file

RELEASES = ["b981efc", "f54065a", "2e09492"]
ATTRIBUTES = {"qubits": "num_qubits", "kind": "kind", "angle": "angle", "variables": "variables"}
READINGS = {"assignments": "assignment", "values": "value"}


def from_qpy(release):
    with shared_file(f"released/{release}/gates.qpy").open("rb") as file:
        circuits = qpy.load(file)
    return {c.name: MultiOracleGate.from_saved(c.data[0].operation) for c in circuits}


def from_pickle(release):
    return pickle.loads(shared_file(f"released/{release}/gates.pickle").read_bytes())


@pytest.mark.slow
@pytest.mark.parametrize("load", [from_qpy, from_pickle])
@pytest.mark.parametrize("release", RELEASES)
def test_stored_gates_keep_their_meaning(release, load):
    answers = json.loads(shared_file(f"released/{release}/answers.json").read_text())
    gates = load(release)
    assert set(gates) == set(answers)
    for name, answer in answers.items():
        gate = gates[name]
        assert set(answer) <= {*ATTRIBUTES, *READINGS, "solutions", "others"}
        for key, attribute in ATTRIBUTES.items():
            assert getattr(gate, attribute) == answer[key]
        assert all(map(gate.evaluate_bitstring, answer["solutions"]))
        assert not any(map(gate.evaluate_bitstring, answer["others"]))
        for key, method in READINGS.items():
            stored, read = answer.get(key, []), getattr(gate, method)
            assert list(map(read, answer["solutions"][: len(stored)])) == stored
        if load is from_pickle:  # The other form holds equal gates, as the next test shows.
            circuit = synth_multi_oracle(gate, 150)
            assert verify(gate, circuit, solutions=answer["solutions"], time_limit=0).ok
        assert pickle.loads(pickle.dumps(gate)) == gate


@pytest.mark.parametrize("release", RELEASES)
def test_both_forms_hold_the_same_gates(release):
    assert from_qpy(release) == from_pickle(release)
