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


@pytest.mark.parametrize("second", ["y in 0..4; 8 // y > 2", "x in 0..5; 8 // x > 2"])
def test_ranges_and_guards_are_no_constraints_where_names_disagree(second):
    with pytest.warns(UserWarning, match="by position"):
        gate = joined(expression("x in 0..4; x > 1"), expression(second))

    def solutions(own):
        return [code for code in range(8) if own.evaluate_bitstring(f"{code:03b}")]

    assert gate.num_constraints == 2 and solutions(gate.at_least(2)) == [2]
    assert solutions(~gate) == [1, 3, 4] and solutions(gate.at_least(1)) == [1, 2, 3, 4]
