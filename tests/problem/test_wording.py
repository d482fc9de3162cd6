import pickle

import pytest

from qiskit_form_plugin import FunctionGate, MultiOracleGate, grover_circuit, verify
from tests.battery import holding, outline, through_qpy

TEXT = "a, b in 2..15; a*b == 143  # product\n and (a < b); (p | q) & (q ^ r); minimize a + b"
STATED = ["a*b == 143", "a < b", "p | q", "q ^ r"]


def texts(gate):
    return [str(constraint) for constraint in gate.constraints]


def test_a_gate_prints_its_variables_and_constraints():
    gate = MultiOracleGate.from_expression(TEXT)
    lines = [line.strip() for line in str(gate).splitlines()]
    numbered = [f"#{index} {text}" for index, text in enumerate(STATED)]
    assert lines == [repr(gate), "a, b in 2..15", "bits: p, q, r", *numbered, "minimize a + b"]
    assert repr(gate.constraints[0]) == "<constraint a*b == 143>"


def test_a_notebook_shows_the_same():
    pretty = pytest.importorskip("IPython.lib.pretty").pretty
    gate = MultiOracleGate.from_expression(TEXT)
    assert pretty(gate) == str(gate)


def test_the_wording_survives_saving_and_combining():
    gate = MultiOracleGate.from_expression(TEXT + "; c in 0..7; c != 3")
    stated = [*STATED, "c != 3"]
    saved = MultiOracleGate.from_saved(through_qpy(holding(gate)).data[0].operation)
    assert texts(saved) == texts(pickle.loads(pickle.dumps(gate))) == stated
    assert texts(MultiOracleGate(gate.constraints[::-1])) == stated[::-1]
    one, other = (MultiOracleGate.from_expression(f"a in 0..7; {t}") for t in ("a > 2", "a < 6"))
    assert texts(one & other) == ["a > 2", "a < 6"]
    assert texts(~(one | other)) == ["not ((a > 2) or (a < 6))"]
    assert texts((one & other).at_least(1)) == ["at least 1 of (a > 2), (a < 6)"]


def test_a_large_gate_prints_briefly():
    gate = MultiOracleGate.from_clauses([[v, -v - 1] for v in range(1, 500)])
    lines = str(gate).splitlines()
    assert lines[1:3] == ["  bits: x1, x2, x3, ..., x500", "  #0 x1 | ~x2"]
    assert lines[-1] == "  ... and 479 more constraints"


def test_models_keep_their_wording():
    cp = pytest.importorskip("cpmpy")
    x = cp.intvar(0, 3, name="x")
    assert texts(MultiOracleGate.from_model(cp.Model(x != 2))) == ["x != 2"]
    program = pytest.importorskip("qiskit_optimization").QuadraticProgram()
    program.binary_var("u"), program.binary_var("v")
    program.linear_constraint({"u": 2, "v": -1}, "<=", 1)
    assert texts(MultiOracleGate.from_model(program)) == ["2*u - v <= 1"]


def test_an_outline_is_labelled_with_the_wording():
    gate = MultiOracleGate.from_expression("a, b in 0..15; a*b == 143")
    assert any("a*b == 143" in (box.operation.label or "") for box in outline(gate, 12))


def test_a_search_is_drawn_with_names_and_keeps_its_registers():
    gate = MultiOracleGate.from_expression("a in 0..3; a == 2; meas")
    circuit = grover_circuit(gate, 1, num_ancillas=1)
    assert [register.name for register in circuit.qregs] == ["q", "work"]
    wires = [line.split(":")[0].strip() for line in str(circuit).splitlines() if ":" in line]
    assert wires[1:5] == ["a[0]", "a[1]", "meas_2", "work"]
    assert through_qpy(circuit).qregs == pickle.loads(pickle.dumps(circuit)).qregs


def test_one_of_a_thing_has_no_plural():
    gate = MultiOracleGate.from_expression("a")
    assert repr(gate) == "<MultiOracleGate, phase: 1 constraint on 1 input>"
    assert repr(FunctionGate.from_table([1, 0])) == "<FunctionGate, xor: 1 input and 1 target>"
    assert str(MultiOracleGate.from_clauses([[1]] * 21)).endswith("and 1 more constraint")
    assert "on 2 inputs, of which 1 is a solution." in str(verify(gate, gate.definition))
