import pickle
import random
from itertools import product

import pytest

from qiskit_form_plugin import MultiOracleGate, OracleError, solve
from qiskit_form_plugin._logic.netlist import NetlistBuilder
from qiskit_form_plugin._logic.planes import all_inputs
from tests.battery import check, estimate
from tests.problems.python import outcome, random_word_problem

pytestmark = pytest.mark.filterwarnings("ignore:.*For a power")
parse = MultiOracleGate.from_expression


def solutions(gate):
    """By the problem's arithmetic, which its logic must agree with."""
    n, problem = gate.num_inputs, gate._problem
    planes, count = next(all_inputs(n, n))
    builder = NetlistBuilder(n)
    root = builder.all_of([condition.to_signal(builder) for condition in problem.conditions])
    marked = problem.marked(planes, count)
    assert builder.build().values(planes, count)[root >> 1] ^ (root & 1) * (2**count - 1) == marked
    found = (gate.assignment(f"{x:0{n}b}") for x in range(count) if marked >> x & 1)
    return {tuple(values.values()) for values in found}


def assert_agrees(gate, ranges, function):
    values = list(product(*(range(low, high + 1) for low, high in ranges.values())))
    for own, verdict in ((gate, True), (~gate, False)):
        assert solutions(own) == {x for x in values if outcome(function, *x) is verdict}


@pytest.mark.mostly_slow
@pytest.mark.parametrize("first", range(0, 600, 50))
def test_random_expressions_agree_with_python(first):
    for seed in range(first, first + 50):
        text, ranges, function = random_word_problem(random.Random(seed), 7, 1 + seed % 3)
        assert_agrees(pickle.loads(pickle.dumps(parse(text))), ranges, function)


@pytest.mark.parametrize("seed", range(24))
def test_random_expressions_pass_the_battery(seed):
    text, ranges, function = random_word_problem(random.Random(seed), 4, 1)

    def reference(bits):
        values = [low + bits[2 * at] + 2 * bits[2 * at + 1] for at, (low, _) in enumerate(bounds)]
        is_inside = all(value <= high for value, (_, high) in zip(values, bounds, strict=True))
        return is_inside and bool(outcome(function, *values))

    bounds = list(ranges.values())
    options = [{}, {"objective": "toffoli"}, {"uncompute": "measurement"}][seed % 3]
    check(parse(text), reference, 11, **options)


@pytest.mark.parametrize(
    "text",
    [
        "-a ** 2 == b",
        "2 ** 3 ** (a & 1) > b",
        "a & ~1 == b",
        "a | ~0 == b",
        "a & 1 == 1",
        "a << 1 + 1 > b",
        "(1 if a < 0 else 2 if a < 3 else 3) == b",
        "b != 0 and a // b == 1",
        "b == 0 or a % b == 1",
        "0 < b < 6 // b",
        "[5, 1, 4,][a] > b",
        "3 ** (a + 4) % 0b111 == b",
        "pow(-3, a + 4, b) == 1",
        "a >> b == -1",
        "min([a, b, 1]) == max(a, -1)",
    ],
)
def test_precedence_and_short_circuits_are_pythons(text):
    gate = parse(f"a, b in -4..6; {text}")
    assert_agrees(gate, {"a": (-4, 6), "b": (-4, 6)}, eval(f"lambda a, b: {text}"))


def test_an_input_with_no_value_is_never_a_solution():
    gate, other = parse("b in 0..3; 6 // b == 3; b < 3"), parse("b in 0..3; b < 2")
    assert gate.num_constraints == 2
    assert solutions(gate | other) == solutions(gate.at_least(1)) == {(1,), (2,)}
    assert solutions(~(other & gate)) == {(1,), (2,), (3,)}
    assert solutions(~MultiOracleGate(gate.constraints[:1])) == {(1,), (3,)}
    assert solutions(MultiOracleGate(gate.constraints[1:])) == {(0,), (1,), (2,)}
    assert solutions(parse("b in 0..3; minimize 6 // b")) == {(1,), (2,), (3,)}


def test_membership_declares():
    assert solutions(parse("x in {5, -2, 3}")) == {(-2,), (3,), (5,)}
    assert solutions(parse("x, y in {2, 7}; x < y")) == {(2, 7)}
    assert solutions(parse("x in 0..3; x in {3, 9}")) == {(3,)}


def test_new_words_are_still_names():
    assert parse("min & if & ~else | in & sum").variables == ["min", "if", "else", "in", "sum"]
    assert solutions(parse("if, in in 0..1; (if if in else 0) == 1")) == {(1, 1)}


def test_a_caret_on_an_integer_warns():
    with pytest.warns(UserWarning, match=r"column 13.*\*\*"):
        assert solutions(parse("x in 0..7; x^2 == 4")) == {(6,)}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a != b & c != d", "brackets"),
        ("x == 3 & p", "brackets"),
        ("x ** -1 == 1", "negative"),
        ("9 ** 9 ** 9 == x", "limit"),
        ("1 << x * 99999 == 1", "limit"),
        ("[1, 2] == x", "table, not a number"),
        ("{1, 2}[x] == 1", "only a table"),
        ("[[1, 2], [3]][x][x] == 1", "as long as the first"),
        ("(1 if x) == 1", "x if test else y"),
        ("x + 1 in 3", "list the members"),
        ("[1, 2)[x]", "expected an operator or ]"),
        ("pow(x) == 1", "a base"),
        ("[" * 30 + "1" + "]" * 30, "limit"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(OracleError, match=f"column.*{message}"):
        parse(f"x in 0..7; {text}")


def test_only_the_bits_that_are_used_are_computed():
    def ands(text):
        return estimate(parse(f"a, b in 0..0xffff; {text}"), 999, uncompute="measurement").t // 4

    assert ands("(a + b) & 0xffff == 12345") <= 15 + 14
    assert ands("(a << 3 | a >> 13) & 0xffff == b") == ands("a == b") == 14


def test_a_table_of_256_bytes():
    entries = list(random.Random(1).randbytes(256))
    gate = parse(f"i, y in 0..255; {entries}[i] == y")
    assert gate.num_inputs == 16
    assert estimate(gate, 999, uncompute="measurement").t <= 420


def test_a_discrete_logarithm():
    gate = parse("x in 0..1017; pow(2, x, 1019) == 550")
    assert pow(2, gate.assignment(solve(gate, seed=1))["x"], 1019) == 550


@pytest.mark.parametrize("text", ["x == ~1", "x + ~1 == 0"])
def test_a_complement_that_counts_as_a_truth_value_warns(text):
    with pytest.warns(UserWarning, match="truth value 0, where Python has -2"):
        assert solutions(parse(f"x in -2..2; {text}")) == {(0,)}


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_a_comment_ends_with_its_line(line_end):
    assert solutions(parse(f"a # The first.{line_end}& b")) == {(1, 1)}
