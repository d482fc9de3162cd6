import pytest

from qiskit_form_plugin import Constraint, MultiOracleGate

expression = MultiOracleGate.from_expression


def joined(*gates):
    return MultiOracleGate([part for gate in gates for part in gate.constraints])


def test_names_that_agree_are_kept():
    gate = joined(expression("a | b"), expression("~c", ["a", "b", "c"]))
    assert gate.assignment("001") == {"a": 1, "b": 0, "c": 0} and gate.evaluate_bitstring("001")
    clauses = MultiOracleGate.from_clauses([[1, 3]])
    assert joined(clauses, clauses).variables == ["x1", "x2", "x3"]
    assert joined(expression("a | b"), clauses).variables == ["a", "b", "x3"]
    assert MultiOracleGate([expression("a | b", kind="xor")]).variables == ["a", "b"]


def test_names_that_disagree_warn_and_still_join_by_position():
    with pytest.warns(UserWarning, match="input 0 is both 'a' and 'b'") as caught:
        gate = joined(expression("a"), expression("~b"))
    assert caught[0].filename == __file__
    assert gate.variables == ["x0"] and not any(map(gate.evaluate_bitstring, "01"))
    with pytest.warns(UserWarning, match="'x2' is both input 1 and input 0"):
        joined(expression("x2"), MultiOracleGate.from_clauses([[1, 2]]))
    flips = [expression(text, kind="xor") for text in ("a", "~b")]
    with pytest.warns(UserWarning, match="by position"):
        MultiOracleGate(flips)
    with pytest.warns(UserWarning, match="by position"):
        MultiOracleGate(map(Constraint, flips))
    assert MultiOracleGate([flips[0], Constraint(flips[1], [1])]).evaluate_bitstring("01")
