"""What a FunctionGate reads, against plain Python. No circuit is made here."""

import copy
import io
import itertools
import pickle

import numpy as np
import pytest
from qiskit import QuantumCircuit, qpy
from qiskit.circuit import Parameter

import qiskit_form_plugin as form
from qiskit_form_plugin import FunctionGate, MultiOracleGate, OracleError
from qiskit_form_plugin._problem.operations.sums import Total
from qiskit_form_plugin._qiskit.gate.doors import problem_in

AB = {"a": range(-2, 4), "b": range(5)}
EDGES = [(0, 1, 0.5), (1, 2, 1.3), (0, 2, 2)]


def values_of(gate):
    return [gate.value(f"{code:0{gate.num_inputs}b}") for code in range(1 << gate.num_inputs)]


def pairs(a, b):
    yield from (a, b * b)


@pytest.mark.parametrize(
    ("function", "widths"),
    [
        (lambda a, b: a * b, (5,)),
        (lambda a, b: b + 3, (3,)),
        (lambda a, b: a * a, (4,)),
        (lambda a, b: a < b, (1,)),
        (lambda a, b: 0, (1,)),
        (lambda a, b: (b, a < 0), (3, 1)),
        (lambda a, b: [[b], [a, 7]], (3, 3, 3)),
        (lambda a, b: bytes([a, b]), None),
        (lambda a, b: np.array([[a, b], [1, 2]]) * 2, None),
        (lambda a, b: np.uint8(b) - np.uint8(1), (8,)),
        (lambda a, b: (a, 1) if a < b else (2, b), None),
        (lambda a, b: 12 // a + [4, 1, 9][b], None),
        (pairs, (3, 5)),
    ],
)
def test_a_function_has_its_value_on_every_code(function, widths):
    gate = FunctionGate.from_function(function, AB)
    assert widths in (None, gate.target_widths) and gate.num_targets == sum(gate.target_widths)
    for (b, a), found in zip(
        itertools.product(range(8), range(-2, 6)), values_of(gate), strict=True
    ):
        try:
            with np.errstate(all="ignore"):
                result = function(a, b) if a in AB["a"] and b in AB["b"] else None
        except (ValueError, ZeroDivisionError, IndexError):
            result = None
        if hasattr(result, "__iter__"):
            result = tuple(int(x) for item in result for x in np.ravel(item))
        assert found == result
        for number, width in zip(np.ravel(found or 0), gate.target_widths, strict=False):
            assert -(1 << width - 1) <= number < 1 << width


@pytest.mark.parametrize("size", [16, 1 << 40])
def test_the_value_is_compared_with_python(size):
    calls = itertools.count()
    with pytest.raises(OracleError, match="disagrees with its trace"):
        FunctionGate.from_function(lambda x: x + 1 + min(next(calls), 3), {"x": range(size)})


def test_a_sum_stays_a_sum():
    words = dict.fromkeys("ab", range(1 << 32))
    gate = FunctionGate.from_function(lambda a, b: (a + b) % 2**32, words)
    terms = problem_in(gate).value.words[0].terms
    assert [len(term.operands) for term in terms if isinstance(term, Total)] == [64, 0]
    assert gate.num_targets == 32


def cut_by_a_loop(x):
    total = 0
    for i, j, weight in EDGES:
        if x[i] != x[j]:
            total += weight
    return -total / 3


@pytest.mark.parametrize(
    "function",
    [
        lambda x: sum(w * (x[i] != x[j]) for i, j, w in EDGES),
        lambda x: sum(w for i, j, w in EDGES if x[i] != x[j]),
        lambda x: np.sqrt(2) * x[0] * x[1] - [0.1, 0.25][x[2]],
        lambda x: (x[0] + 0.5) * (x[1] - 1.5),
        cut_by_a_loop,
    ],
)
def test_a_phase_takes_floats_for_weights(function):
    gate = FunctionGate.from_function(function, {"x": [bool] * 3}, kind="phase")
    expected = [function(bits[::-1]) for bits in itertools.product([False, True], repeat=3)]
    assert values_of(gate) == pytest.approx(expected, abs=1e-14)


@pytest.mark.parametrize(
    "function",
    [
        lambda x: int(x * 0.1),
        lambda x: isinstance(x * 0.5, float),
        lambda x: (x + 1e20) - 1e20,
    ],
)
def test_a_float_whose_rounding_could_matter_is_refused(function):
    with pytest.raises(OracleError, match=r"a float that|disagrees"):
        FunctionGate.from_function(function, {"x": range(8)}, kind="phase")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("x in 1..3; x*x", [1, 4, 9, None]),
        ("x in 0..3; 6 // x", [None, 6, 3, 2]),
        ("x in 0..3; x != 2; -x", [0, -1, None, -3]),
        ("a & ~b, a + b", [(0, 0), (1, 1), (0, 1), (0, 2)]),
        ("(max(a, b), 5,)", [(0, 5), (1, 5), (1, 5), (1, 5)]),
        ("(a) + (b)", [0, 1, 1, 2]),
        ("[[1, 2], [3, 4]][a]", [(1, 2), (3, 4)]),
    ],
)
def test_expressions(text, expected):
    assert values_of(FunctionGate.from_expression(text)) == expected


def test_tables():
    assert values_of(FunctionGate.from_table([-3, 1, 4])) == [-3, 1, 4, None]
    assert FunctionGate.from_table([100, 101, 103]).num_targets == 7
    assert values_of(FunctionGate.from_table(b"ab")) == [97, 98]
    assert values_of(FunctionGate.from_table(np.array([[1, 2], [3, 4]]))) == [(1, 2), (3, 4)]
    assert values_of(FunctionGate.from_table([0.5, 1.3], kind="phase")) == [0.5, 1.3]
    assert FunctionGate.from_table([(1, 2)] * 2, num_targets=3).target_widths == (3, 3)


HALF_ADDER = [(0, 0), (1, 0), (1, 1), (2, 0)]  # Its sum as a bus, and then b and not a.
FILES = {
    "bus.blif": ".model m\n.inputs a b\n.outputs s[1] s[0] c\n.names a b s[0]\n10 1\n01 1\n"
    ".names a b s[1]\n11 1\n.names a b c\n01 1\n.end\n",
    "bus.bench": "INPUT(a)\nINPUT(b)\nOUTPUT(s[0])\nOUTPUT(s[1])\nOUTPUT(c)\ns[0] = XOR(a, b)\n"
    "s[1] = AND(a, b)\nc = AND(s[0], b)\n",
    "bus.pla": ".i 2\n.o 3\n.ob s[0] s[1] c\n10 100\n01 101\n11 010\n.e\n",
    "bus.aag": "aag 6 2 0 3 4\n2\n4\n13\n6\n8\n6 2 4\n8 3 4\n10 2 5\n12 9 11\no0 s[0]\no1 s[1]\n",
    "ports.txt": "3 5\n2 1 1\n2 2 1\n2 1 0 1 2 XOR\n2 1 0 1 3 AND\n2 1 2 1 4 AND\n",
    "value.txt": "a, b in 0..1; a + b, a < b",
}


@pytest.mark.parametrize("name", FILES)
def test_each_port_of_a_file_is_a_register(name, tmp_path):
    (tmp_path / name).write_text(FILES[name])
    gate = FunctionGate.from_file(tmp_path / name)
    assert (values_of(gate), gate.target_widths) == (HALF_ADDER, (2, 1))
    if name != "value.txt":
        assert values_of(FunctionGate.from_file(tmp_path / name, "x1")) == HALF_ADDER[2:]


def test_a_file_with_no_ports_is_one_register(tmp_path):
    path = tmp_path / "plain.pla"
    path.write_text(".i 2\n.o 2\n00 10\n10 01\n01 11\n.e\n")
    assert values_of(FunctionGate.from_file(path)) == [1, 2, 3, 0]
    in_place = FunctionGate.from_file(path, kind="in_place")
    assert values_of(in_place) == [(1, 0), (0, 1), (1, 1), (0, 0)]
    path.write_text("p cnf 2 1\n1 2 0\n")
    with pytest.raises(OracleError, match=r"DIMACS.*from_goal"):
        FunctionGate.from_file(path)


def test_a_goal_has_its_value_whether_or_not_the_constraints_hold(tmp_path):
    oracle = MultiOracleGate.from_expression("x in 1..3; x > 1; maximize 6 // x")
    assert values_of(FunctionGate.from_goal(oracle)) == [6, 3, 2, None]
    path = tmp_path / "half.lp"
    path.write_text("Minimize\n obj: 0.5 x + 2 y\nSubject To\n c: x + y >= 1\nBinary\n x y\nEnd\n")
    oracle = MultiOracleGate.from_file(path)
    assert values_of(FunctionGate.from_goal(oracle, kind="phase")) == [0, 0.5, 2, 2.5]
    with pytest.raises(OracleError, match=r"fractions.*kind='phase'"):
        FunctionGate.from_goal(oracle)


@pytest.mark.parametrize(
    ("source", "options", "message"),
    [
        ("a, b", {"num_targets": [1]}, "lists 1 width.*gives 2"),
        ("a", {"num_targets": 0}, "num_targets"),
        ("a", {"angle": 1.0}, "angle= applies to kind='phase'"),
        ("a", {"kind": "phase", "num_targets": 1}, "num_targets= applies"),
        ("a", {"inverse": "a"}, "inverse= applies"),
        ("a", {"kind": "add"}, "in_place"),
        ("a, b", {"kind": "phase"}, "one number"),
        ("a ^ b", {"kind": "in_place"}, "replaces the 2 variables"),
        ("a, a & b", {"kind": "in_place"}, "not one to one"),
        ("~a", {"kind": "in_place", "inverse": "~b"}, "The inverse, column 2.*no variable"),
        ("x in 0..3", {}, "value is missing"),
        ("x in 0..3; minimize x", {}, "no goal"),
        ("a,, b", {}, "column 3"),
        ([], {}, "give a list"),
        ({0: 1}, {}, "For a dict"),
        ([1, "2"], {}, r"entries\[1\]"),
        ([1, (2, 3)], {}, "as long as the first"),
        ([0.5, 1], {}, "fractions"),
        ([1, 0, 1], {"kind": "in_place"}, r"entries\[0\] and entries\[2\]"),
        (lambda x: None, {}, "returns None"),
        (lambda x: [], {}, "empty list"),
        (lambda x: {1, 2}, {}, "return an integer"),
        (lambda x: x * 0.5, {}, "float"),
        (lambda x: [1] if x else [1, 2], {}, "for some inputs"),
        (lambda x: [n for n in range(3) if n < x], {}, "length"),
    ],
)
def test_errors_name_the_cause(source, options, message):
    with pytest.raises(OracleError, match=message):
        if callable(source):
            FunctionGate.from_function(source, {"x": range(4)}, **options)
        elif isinstance(source, str):
            FunctionGate.from_expression(source, **options)
        else:
            FunctionGate.from_table(source, **options)


@pytest.mark.parametrize(
    "use",
    [
        form.solve,
        form.optimize,
        form.all_solutions,
        form.estimate_search,
        form.simulate_grover,
        lambda gate: form.grover_circuit(gate, 1),
        lambda gate: form.estimate(gate, 9, method="balanced"),
        lambda gate: form.tradeoffs(gate, method="w_cycle"),
    ],
)
def test_what_needs_constraints_refuses_a_value(use):
    with pytest.raises(OracleError, match="FunctionGate computes a value"):
        use(FunctionGate.from_table([0, 1], kind="phase"))


def large_gates():
    product = "a, b in 0..99; a*b // (a + 1)"
    yield FunctionGate.from_expression(product + ", a < b").control(2, ctrl_state=1)
    yield FunctionGate.from_expression(product, kind="shift").power(-3)
    yield FunctionGate.from_function(lambda x: x * 0.3, {"x": range(9999)}, kind="phase", angle=2)
    undone = {"kind": "in_place", "inverse": "(y - 5) % 9999"}
    yield FunctionGate.from_expression("y in 0..9998; (y + 5) % 9999", **undone).inverse()


@pytest.mark.parametrize("gate", list(large_gates()), ids=lambda gate: gate.kind)
def test_it_survives_copying_and_saving(gate):
    circuit, file = QuantumCircuit(gate.num_qubits), io.BytesIO()
    circuit.append(gate, circuit.qubits)
    qpy.dump(circuit, file)
    file.seek(0)
    plain = qpy.load(file)[0].data[0].operation
    saved = FunctionGate.from_saved(plain)
    for other in (saved, copy.deepcopy(gate), gate.copy(), pickle.loads(pickle.dumps(gate))):
        assert type(other) is FunctionGate and (other, hash(other)) == (gate, hash(gate))
        assert (str(other), other.label) == (str(gate), gate.label)
    assert gate != gate.control() and gate != gate.power(2)
    with pytest.raises(OracleError, match=r"use FunctionGate\.from_saved"):
        MultiOracleGate.from_saved(plain)


def test_only_a_value_needs_the_fourth_format():
    gates = MultiOracleGate.from_clauses([[13]]), next(large_gates())
    assert [gate.definition.data[0].operation.params[0] for gate in gates] == [3, 4]
    assert [gate.__reduce__()[1][0] for gate in gates] == [3, 4]


def test_gates_differ_by_their_value_and_by_a_tiny_angle():
    first, second = (FunctionGate.from_table([1, last], kind="phase") for last in (2, 3))
    assert first != second and first.power(1e-14) != first.power(2e-14)
    assert first != MultiOracleGate.from_clauses([], 1)


def test_labels_and_printing():
    gate = FunctionGate.from_expression("a, b in 0..3; a*b", kind="shift")
    assert gate.control().inverse().label == "c-(Shift a*b)^-1"
    assert str(gate).splitlines() == [
        "<FunctionGate, shift: 4 inputs and 4 targets>",
        "  a, b in 0..3",
        "  value: a*b",
    ]
    circuit = QuantumCircuit(2)
    circuit.append(
        FunctionGate.from_expression("a + b", kind="phase", angle=Parameter("t")), [0, 1]
    )
    assert "Phase a + b(t)" in str(circuit.draw("text"))
    with pytest.raises(OracleError, match="only whole powers"):
        gate.power(0.5)


def test_commas_before_a_set_part_the_numbers_of_a_value():
    gate = FunctionGate.from_expression("a, b in {0, 1, 3}; a, b in {1, 2}")
    values = [gate.value(gate.bitstring({"a": a, "b": b})) for a, b in ((3, 1), (0, 3), (2, 1))]
    assert values == [(3, 1), (0, 0), None]


@pytest.mark.parametrize("widths", [b"3", frozenset([3])])
def test_widths_are_a_number_or_a_list(widths):
    with pytest.raises(OracleError, match="num_targets must be a whole number"):
        FunctionGate.from_table([1, 2], num_targets=widths)
