"""What a gate is compared with its function on, and how it says so."""

import io
import pickle

import pytest
from qiskit import QuantumCircuit, qpy

from qiskit_form_plugin import MultiOracleGate, OracleError
from tests.ciphers import SEARCHES, speck

EVERY = "compared with its function on every input, 16 in all"
SAMPLE = "compared with its function on a sample of"
PAIRS = {"pair": [range(2**32)] * 2, "on": bool}
KEY = SEARCHES["Speck32/64"][2]


def small():
    return MultiOracleGate.from_function(lambda x: x * 3 == 9, {"x": range(16)})


def is_on(pair, on):
    return on and pair[0] == pair[1]


def test_the_gate_says_what_was_compared():
    assert EVERY in str(small())
    assert "every input, 65,536" in str(
        MultiOracleGate.from_function(lambda x: x * 3 == 9, {"x": range(2**16)})
    )
    assert SAMPLE in str(MultiOracleGate.from_function(is_on, PAIRS))


@pytest.mark.parametrize("examples", [[KEY], [(KEY,)], [{"key": KEY}]])
def test_an_example_reaches_what_no_sample_does(examples):
    def function(key):
        if speck(key, 0x6574694C) == 0xA86842F2:
            return next(numbers) == 0
        return False

    numbers = iter(range(9))
    MultiOracleGate.from_function(function, {"key": range(2**64)})
    numbers = iter(range(9))
    with pytest.raises(OracleError, match=f"disagrees.*{KEY}"):
        MultiOracleGate.from_function(function, {"key": range(2**64)}, examples=examples)


@pytest.mark.parametrize(
    "example",
    [{"pair": [5, 7], "on": True}, ((5, 7), 1), {"pair[0]": 5, "pair[1]": 7, "on": 1}],
)
def test_forms_of_an_example(example):
    def count(**options):
        text = str(MultiOracleGate.from_function(is_on, PAIRS, **options))
        return int(text.partition(SAMPLE)[2].split()[0])

    assert count(examples=[example]) == count() + 1


@pytest.mark.parametrize(
    ("examples", "reason"),
    [
        ({"on": 1}, "give a list"),
        (7, "give a list"),
        ([7], r"examples\[0\] is 7"),
        ([{"pair": [1, 2]}], r"'on' in examples\[0\] is missing"),
        ([([1, 2], 1), {"pair": [1, 2], "on": 1, "x": 0}], r"'x' in examples\[1\] is no variable"),
        ([([1, -2], 1)], r"'pair\[1\]'.* is -2"),
        ([([1, 2.0], 1)], r"is 2\.0"),
    ],
)
def test_bad_examples(examples, reason):
    with pytest.raises(OracleError, match=reason):
        MultiOracleGate.from_function(is_on, PAIRS, examples=examples)


def test_the_note_is_saved_with_the_gate():
    assert EVERY in str(pickle.loads(pickle.dumps(small())))
    circuit, file = QuantumCircuit(65), io.BytesIO()  # Only a large gate is saved as a record.
    circuit.append(MultiOracleGate.from_function(is_on, PAIRS), range(65))
    qpy.dump(circuit, file)
    (loaded,) = qpy.load(io.BytesIO(file.getvalue()))
    assert SAMPLE in str(MultiOracleGate.from_saved(loaded.data[0].operation))


def test_the_note_stays_when_gates_are_combined():
    other = MultiOracleGate.from_expression("x in 0..15; x > 2")
    assert EVERY in str(~small())
    for gate in (small() & other, other & small(), small() | other, ~(other | small())):
        assert f"one part {EVERY}" in str(gate)
