"""Loops that end at a variable turn, recursion, ``match`` and ``try``, against Python."""

import inspect
import itertools
import random
import textwrap
from unittest.mock import patch

import pytest

from qiskit_form_plugin import FunctionGate, MultiOracleGate, OracleError
from qiskit_form_plugin._reading.functions.arguments import Arguments
from qiskit_form_plugin._reading.functions.interpreter import flow
from qiskit_form_plugin._reading.functions.interpreter import statements as interpreter
from qiskit_form_plugin._reading.functions.interpreter.statements import Interpreter
from qiskit_form_plugin._reading.functions.protocol import meters
from qiskit_form_plugin._reading.functions.self_check.check import _Checker
from qiskit_form_plugin._reading.functions.stand_ins import ranges
from qiskit_form_plugin._reading.functions.stand_ins.traced import number_of
from qiskit_form_plugin._reading.functions.tracing import unrolling
from qiskit_form_plugin._reading.functions.tracing.columns import Columns
from qiskit_form_plugin._reading.functions.tracing.trace import Trace
from tests.problems.python import function_in, outcome
from tests.reading.functions.agreement import marked
from tests.reading.functions.interpreter import loops
from tests.reading.functions.interpreter.flows import random_flow

SMALL = {"a": range(-2, 6), "b": range(7)}


def function_of(lines, path):
    body = textwrap.indent(lines, "    ")
    return function_in(
        path / "mine.py", f"import itertools\ndef f(a, b):\n{body}\n    return a == b"
    )


def assert_agrees(function, variables):
    inputs = itertools.product(*variables.values())
    assert marked(function, variables) == [own for own in inputs if outcome(function, *own)]


def traced_values(function, size, inputs):
    """What the trace gives, and whether it returns, with no check and no second way of reading."""
    names = list(inspect.signature(function).parameters)
    arguments, trace = Arguments(dict.fromkeys(names, range(size))), Trace()
    result = Interpreter(trace).calls.call(function, *arguments.stand_ins(trace))
    number, is_defined, terms = number_of(result), trace.terms.all_of(trace.guards), trace.terms
    bits = [terms.bit(at).weights[0][0] for at in range(len(arguments.bits_of(inputs[0])))]
    points = [dict(zip(bits, arguments.bits_of(own), strict=True)) for own in inputs]
    columns = Columns.at(terms.terms, points, range(len(terms.terms)))
    pairs = zip(columns.of(number), columns.of(is_defined), strict=True)
    return [value if returns else None for value, returns in pairs]


def real_value(function, values):
    try:
        return function(*values)
    except ValueError:
        return None


@pytest.mark.parametrize("function", loops.WIDE, ids=lambda own: own.__name__)
def test_bounds_end_the_usual_loops_on_wide_words(function):
    rng, count = random.Random(1), len(inspect.signature(function).parameters)
    # These take the most turns: the last two are neighbours among Fibonacci's numbers.
    hard = [0, 1, 2**31, 2**32 - 1, 3**20 - 1, 1_836_311_903, 2_971_215_073]
    inputs = [*itertools.product(hard, repeat=count)]
    inputs += [tuple(rng.getrandbits(32) for _ in range(count)) for _ in range(20)]
    assert traced_values(function, 2**32, inputs) == [real_value(function, own) for own in inputs]


@pytest.mark.parametrize("most_bits", [0, unrolling.MAX_TRIED_BITS])
def test_loops_agree_with_python_on_every_input(most_bits):
    for function in loops.WIDE + (loops.NARROW if most_bits else []):
        count = len(inspect.signature(function).parameters)
        size = 10 if function is loops.fibonacci or count > 1 else 30
        inputs = list(itertools.product(range(size), repeat=count))
        with patch.object(unrolling, "MAX_TRIED_BITS", most_bits):
            found = traced_values(function, size, inputs)
        assert found == [real_value(function, own) for own in inputs], function


def test_a_value_is_read_from_a_loop():
    gate = FunctionGate.from_function(loops.gcd, {"a": range(16), "b": range(16)})
    assert "on every input" in str(gate)


@pytest.mark.mostly_slow
@pytest.mark.parametrize("first", range(0, 210, 6))
def test_random_programs_agree_with_python_and_pass_the_check_by_values(first, tmp_path):
    for seed in range(first, first + 6):
        function = function_in(tmp_path / f"{seed}.py", random_flow(seed))
        if any(outcome(function, *own) is not None for own in itertools.product(*SMALL.values())):
            for tries_all in (True, False):
                with patch.object(_Checker, "is_cheap_to_try", return_value=tries_all):
                    MultiOracleGate.from_function(function, SMALL)


def test_the_check_sees_a_loop_that_is_ended_too_soon():
    answers = itertools.chain([True] * 5, itertools.repeat(False))
    with (
        patch.object(unrolling.Unrolling, "goes_on", lambda _: next(answers)),
        pytest.raises(OracleError, match="disagrees"),
    ):
        MultiOracleGate.from_function(lambda n: loops.ones(n) == 70, {"n": range(2**64)})


@pytest.mark.parametrize(
    "lines",
    [
        "try: a = int(a)\nexcept (TypeError, ValueError) as e: raise TypeError('no') from e",
        "try: len(a)\nexcept TypeError: a += 1",
        "try: x, y = a\nexcept TypeError: a += 1",
        "try: a = a[0]\nexcept TypeError: a += 1",
        "try: a = a.encode()\nexcept AttributeError: a += 1",
        "try: a = [a].tolist()\nexcept AttributeError: a += 1",
        "try: from math import nothing\nexcept ImportError: a += 1",
        "try: steps = xrange\nexcept NameError: steps = range\na = sum(steps(a))",
        "try:\n try: a = 4 // a\n finally: b = [1, 2][b]\nexcept IndexError: return True",
        "try:\n try: return a < 1\n except: a = b\n finally: [1, 2][b]\nexcept: pass",
        "steps = range(a) if b > 2 else range(3)\na = sum(steps) + max(steps, default=1)",
    ],
)
def test_checks_of_arguments_and_cleanups(lines, tmp_path):
    with patch("qiskit_form_plugin._reading.functions.calling.retries._MOST_READINGS", 0):
        assert_agrees(function_of(lines, tmp_path), SMALL)


def test_many_exits_keep_their_order_and_their_iterator():
    def function(a):
        items, seen = iter(range(99)), [0] * 3
        for turn in range(36):
            try:
                if next(items) == a % 41 + 5 // (a - 37) // 9:
                    return (turn + seen[1]) % 3 == 0
            except ZeroDivisionError:
                break
            seen[turn % 3] += a > turn
        return all(100 // (a - other) != 7 for other in range(39, 75))

    assert_agrees(function, {"a": range(42)})


def test_an_early_return_takes_the_same_work_on_each_turn():
    def work(turns):
        def function(x):
            for turn in range(turns):
                if x == 7 * turn:
                    return False
                assert x != turn + 9_000
            return True

        trace = Trace()
        Interpreter(trace).calls.call(function, *Arguments({"x": range(2**16)}).stand_ins(trace))
        return trace.work + sum(len(term.operands) for term in trace.terms.terms)

    assert work(600) < 4.4 * work(150)


@pytest.mark.parametrize(
    ("lines", "reason"),
    [
        ("while a != 1: a = 3 * a + 1 if a % 2 else a // 2", r"range\(MOST\).*if not \(a != 1\)"),
        ("for i in itertools.count():\n if a == i: break", r"range\(MOST\)"),
        ("a = sum(range(a))", "range may have over"),
        ("a = f(a - 1, b) if a else 0", "calls itself.*range"),
        ("while True: a ^= 1", "no end in sight"),
        ("for i in itertools.cycle([1, 2]): a ^= i", "no end in sight"),
        ("a = list(itertools.count(a))", "no end in sight"),
        ("for i in range(10**30): a ^= i", "no end in sight"),
        ("while 3 < len([0] * 4): a ^= 1", "no end in sight"),
        (
            "a = sum(i for i, _ in zip(itertools.count(a), itertools.cycle('ab')))",
            "no end in sight",
        ),
        ("try: a += 1\nfinally: return a > 1", "finally"),
        ("match b'ab'[:1] * 2, range(a):\n case [_, [x]]: pass", "cannot be matched"),
    ],
)
def test_refusals_come_early_and_say_what_to_write(lines, reason, tmp_path):
    with (
        patch.object(meters, "_PATIENCE", 5_000),
        patch.object(flow, "MAX_OPEN_TURNS", 100),
        patch.object(flow, "MAX_TURNS", 100),
        patch.object(ranges, "MAX_TURNS", 100),
        pytest.raises(OracleError, match=rf"mine\.py, line [34]: .*{reason}"),
    ):
        variables = dict.fromkeys("ab", range(2**32))
        MultiOracleGate.from_function(function_of(lines, tmp_path), variables)


@pytest.mark.parametrize(
    "lines",
    [
        "for i, _ in zip(itertools.count(a), [0] * 300): a = i % 4",
        "for i in itertools.repeat(1, 300): a ^= i",
        "i = 0\nwhile i < 300: i += 1",
        "done = [0]\nwhile len(done) < 300: done.append(a)",
        "i, done = 0, False\nwhile not done: done = (i := i + 1) > 300",
        "items = iter(range(-300, 1))\nwhile next(items): a ^= 1",
        "i = 0\nwhile True:\n if (i := i + 1) > 300: break",
        "for i in range(10**30):\n if i > 300: break",
        "a += any(a == i - 99 or i > 300 for i in itertools.count())",
        "def g():\n while True: yield a\na = len(list(zip(range(300), g())))",
        "try:\n for i in itertools.count(): ([0] * 300)[i]\nexcept IndexError: pass",
        "def g(i, s): return s == 5 if i == 6 else g(i + 1, s) or g(i + 1, s + a)\na = g(0, b)",
    ],
)
def test_a_long_loop_that_ends_on_constants_is_not_taken_for_an_endless_one(lines, tmp_path):
    with (
        patch.object(meters, "_PATIENCE", 200),
        patch.object(interpreter, "MAX_OPEN_STEPS", 200),
        patch("qiskit_form_plugin._reading.functions.calling.retries._MOST_READINGS", 0),
    ):
        assert_agrees(function_of(lines, tmp_path), SMALL)
