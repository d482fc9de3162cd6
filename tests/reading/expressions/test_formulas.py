import random

import pytest
from qiskit.circuit.library import PhaseOracleGate
from qiskit.quantum_info import Operator

from qiskit_form_plugin import MultiOracleGate, OracleError
from tests.battery import check
from tests.problems.formulas import random_clauses, random_formula
from tests.reading.files.saving import solutions

parse = MultiOracleGate.from_expression


@pytest.mark.mostly_slow
@pytest.mark.parametrize("seed", range(40))
def test_any_shape_of_formula_is_exact(seed):
    text, reference = random_formula(random.Random(seed), 2 + seed % 4)
    gate = parse(text, [f"v{index}" for index in range(6)])
    check(gate, reference, *[(0, 1), (1, 0), (3, 0), (7, 0)][seed // 4 % 4])


@pytest.mark.parametrize(
    "text",
    ["b | a & ~c", "a ^ b & c | d", "~a ^ b", "c & a | b", "a | b & c ^ d", "~(~d) & a"],
)
def test_precedence_and_order_are_qiskits(text):
    assert Operator(parse(text)) == Operator(PhaseOracleGate(text))


def test_words_bind_as_in_python():
    assert solutions(parse("a & not b & c")) == ["101"]
    assert solutions(parse("not a & b")) == solutions(parse("~(a & b)"))
    assert solutions(parse("NOT a AND b xor c or d")) == solutions(parse("((~a & b) ^ c) | d"))


def test_names_and_constants():
    gate = parse("x[2] & größe & True", ["unused", "größe", "x[2]"])
    assert gate.variables == ["unused", "größe", "x[2]"] and solutions(gate) == ["011", "111"]
    assert solutions(parse("a & ~a")) == [] and solutions(parse("a | 1")) == ["0", "1"]


def test_thousands_of_clauses_become_clauses():
    clauses = sorted({tuple(sorted(clause, key=abs)) for clause in random_clauses(200, 3000, 1)})
    text = " & ".join(
        "(" + " | ".join(f"{'~' * (lit < 0)}x{abs(lit)}" for lit in clause) + ")"
        for clause in clauses
    )
    gate = parse(text, [f"x{index}" for index in range(1, 201)])
    assert gate == MultiOracleGate.from_clauses(clauses, 200)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a & & b", "column 5"),
        ("a b", "column 3"),
        ("(a | b", "column 1.*never closed"),
        ("a | b)", "column 6.*closes nothing"),
        ("a &\n  b $ c", "line 2, column 5"),
        ("a & ", "column 4.*ends"),
        ("", "column 1"),
        ("__import__('os')", "column 11"),
        ("(" * 1001 + "a" + ")" * 1001, "column 1001.*limit of 1000"),
    ],
)
def test_errors_point_at_their_column(text, message):
    with pytest.raises(OracleError, match=message):
        parse(text)


def test_a_set_of_names_is_sorted():
    gate = parse("h & ~a", set("abcdefgh"))
    assert list(gate.assignment("0" * 8)) == list("abcdefgh")


def test_bad_variable_orders():
    for order, message in ((["a"], "column 5.*'b'"), (["a", "b", "a"], "twice"), ("ab", "list")):
        with pytest.raises(OracleError, match=message):
            parse("a & b", order)
