import sys

import pytest

from qiskit_form_plugin import MultiOracleGate, verify
from qiskit_form_plugin._checking import trials
from tests.battery import synth_multi_oracle

pytestmark = pytest.mark.usefixtures("without_symbols")
WIDE = f"a, b in 0..{2**40 - 1}; "


def verdict(right, wrong, declared=WIDE):
    gate, other = (MultiOracleGate.from_expression(declared + text) for text in (right, wrong))
    report = verify(gate, synth_multi_oracle(other, 400, objective="toffoli"))
    if bits := report.counterexample:
        assert gate.evaluate_bitstring(bits) != other.evaluate_bitstring(bits)
    return report


@pytest.mark.mostly_slow
@pytest.mark.parametrize(
    ("right", "wrong"),
    [
        ("a < b", "a <= b"),
        ("a + b <= 1000000007", "a + b < 1000000007"),
        ("a == b; a + b >= 5000000000", "a == b; a + b > 5000000000"),
        ("a > 77777777 or b < 9999", "a > 77777778 or b < 9999"),
        ("a + 3 != b", "a + 4 != b"),
        ("(a < 123456789) + (b > 987654321) == 1", "(a < 123456789) + (b >= 987654321) == 1"),
    ],
)
def test_an_off_by_one_is_found(right, wrong, monkeypatch):
    pytest.importorskip("pysat")
    monkeypatch.setattr(trials, "_SWEPT_WORK", 1 << 20)  # No long sweep: the edges must show it.
    assert verdict(right, wrong).counterexample and verdict(right, right).ok


def test_an_off_by_one_is_found_without_a_solver(monkeypatch):
    monkeypatch.setitem(sys.modules, "qiskit_form_plugin._checking.sat", None)
    assert verdict("a < b", "a <= b").counterexample


def test_one_more_value_of_an_integer_is_found():
    pytest.importorskip("pysat")
    wrong = "a == 5; b == 7 or b == 999999"
    assert verdict("a == 5; b == 7", wrong, "a, b in 0..1048575; ").counterexample
