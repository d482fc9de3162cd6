"""Floats mean what Python computes, ties included. The self-check is off where Python is asked."""

import functools
import math
import operator
import random
import warnings
from fractions import Fraction
from itertools import product
from unittest.mock import patch

import numpy as np
import pytest

from qiskit_form_plugin import FunctionGate, MultiOracleGate, OracleError
from qiskit_form_plugin._reading.functions.stand_ins import weighted
from tests.problems.python import function_in
from tests.reading.functions.agreement import is_followed, marked

pytestmark = pytest.mark.filterwarnings("ignore:.*(where the two sides tie|full precision)")

HEAD = """import math
import numpy as np
from decimal import Decimal
from fractions import Fraction
P = np.array([0.1, 0.2, 0.7])
Q = np.array([[0.1, -0.3, 0.2], [0.7, 0.2, 0.1], [0.4, 0.6, -0.1]])
def f(a, b, c):
    x = np.array([a, b, c])
"""
VARIABLES = {"a": range(4), "b": range(-2, 2), "c": range(3)}
TOTALS = [
    "t = 0.1*a + 0.2*b - c*0.7",
    "t = (a + 0.1) * (b - 0.3) / 0.7 + c / 3",
    "t = a / 10 + b / 4 + float(c)",
    "t = (a + b) / 10",
    "t = (0.1 * a) ** 2 - abs(0.1 * b) + -(0.3 * c)",
    "t = 0.5*a + 0.25*b",
    "t = (a + 1e16) + 0.1*b - 1e16",
    "t = sum(p * n for p, n in zip([0.1, 0.2, 0.7], [a, b, c]))",
    "t = sum(p for p, n in zip([0.1, 0.2, 0.3, 0.4], [a & 1, a & 2, b, c]) if n)",
    "t = 0\n    for p, n in zip([0.1, 0.2, 0.3], [a, b, c]):\n        if n > 0: t += p",
    "t = [0.1, 0.3, 0.7, 1][a] + [0.2, 0.6, 0.0][c]",
    "t = max(0.1*a, 0.3*b, c / 10) + min([0.1*c, 0.15])",
    "t = sorted([0.1*a, 0.3*b, 0.3])[1] + (0.2 if 0.1*a - 0.3 else 0.5)",
    "t = round(0.1*a + 0.2*b + 0.07*c, 2)",
    "t = int((a + b - 2) / 3) + math.ceil(b * 0.5) * 0.1",
    "t = math.floor((a + 3*b) / 5)",
    "v = [0, 0, 0]\n    v[c] += 0.1\n    v[a % 3] += 0.2\n    v[b] += 0.3\n    t = max(v)",
    "t = 1 - 0.1 * min(a, b, 2 * c - 1)",
    "load = np.zeros(3)\n    load[c] += 0.1\n    load[b] += 0.2\n    t = load.max() + load[0]",
    "t = math.fsum(p * n for p, n in zip([0.1, 0.2, 0.7], [a, b, c]) if n != 1)",
    "t = math.isclose(0.1*a + 0.2*b, 0.3) + 2 * math.isclose(0.1*a + 0.2*b - 0.1*c, 0)",
    "t = math.isclose(0.1*a, 0.3 - c / 10) + 2 * math.isclose(0.1*a - 0.3, 0, abs_tol=1e-9)",
    "t = P @ x",
    "t = P[::-1] @ [a, b, c] + P[c]",
    "t = x @ Q @ x",
    "t = np.dot(x, Q.T @ x) - (P * x).sum()",
    "t = np.sum(Q * np.outer(x, x)) + x.mean()",
    "t = np.where(x > 0, P, 0).sum() + np.abs(x / 10 - P).min()",
    "t = ((x * 0.1) ** 2).sum() + np.all(P * x <= 0.3) * 0.1",
    "t = np.round(x.astype(float) @ P, 1) + (P * x).tolist()[1]",
    "t = Decimal('0.1') * a + Decimal('0.25') * b",
    "t = Decimal(1) * a / 3 + Decimal(1) * b / 3",
    "t = Fraction(1, 3) * a + b * Fraction(1, 10)",
    "t = Fraction(1, 3) * a + 0.1 * b + c * 1.0 / Fraction(1, 3)",
    "t = math.inf\n    for n in (a, b, c):\n        if n > 0 and n < t: t = n",
    "t = -float('inf')\n    for n in (a, b, c):\n        if n: t = max(t, 0.1 * n + 0.2)",
    "t = min([n for n in (a, b, c) if n], default=math.inf) + a",
    "t = min(math.inf, a, b) - (np.inf if c else 1)",
]


@pytest.mark.parametrize("total", TOTALS)
def test_comparisons_with_values_that_a_total_takes_agree_with_python(total, tmp_path):
    rng = random.Random(total)
    real = function_in(tmp_path / "t.py", f"{HEAD}    {total}\n    return t\n")
    values = [float(real(*row)) for row in product(*VARIABLES.values())]
    finite = list(filter(math.isfinite, values))
    untidy = [own for own in finite if own != round(own, 9)] or finite
    for at, symbol in enumerate([*rng.sample(["<", "<=", ">", ">="], 2), rng.choice(["==", "!="])]):
        limit = round(rng.choice(untidy), 9) if at < 2 else rng.choice(finite)
        source = f"{HEAD}    {total}\n    return t {symbol} {limit}\n"
        if not is_followed(source, VARIABLES, tmp_path / f"{at}.py"):
            MultiOracleGate.from_function(function_in(tmp_path / "why.py", source), VARIABLES)
    wide = VARIABLES | {"unused": range(2**20)}  # So that each value on the way is compared.
    source = source.replace("c):", "c, unused):", 1)
    assert "sample" in str(
        MultiOracleGate.from_function(function_in(tmp_path / "w.py", source), wide)
    )


def test_a_tie_goes_as_in_python():
    bits = {"x": range(2), "y": range(2)}
    assert (1, 1) not in marked(lambda x, y: 0.1 * x + 0.2 * y <= 0.3, bits)
    assert (1, 1) in marked(lambda x, y: 0.1 * x + 0.4 * y <= 0.5, bits)
    assert (1, 1) in marked(lambda x, y: round(0.1 * x + 0.2 * y, 1) <= 0.3, bits)


def test_a_function_with_no_source_may_sum_prices():
    function = eval("lambda a, b: sum(p * n for p, n in zip([0.1, 0.2], [a, b])) <= 0.3")
    assert marked(function, {"a": range(2), "b": range(2)}) == [(0, 0), (0, 1), (1, 0)]


def test_many_prices_are_followed_or_refused_with_ways_out_that_work():
    rng = random.Random(1)
    prices = [rng.randrange(100, 9_999) / 100 for _ in range(60)]

    def read(test, count, add_up=sum):
        def fits(x):
            return test(add_up(price * own for price, own in zip(prices, x, strict=False)))

        return MultiOracleGate.from_function(fits, {"x": [bool] * count})

    with pytest.warns(UserWarning, match="rounding goes both ways"):
        # From Python 3.12 on, sum rounds too well for that.
        read(lambda total: total <= 600.0, 28, lambda own: functools.reduce(operator.add, own))
    with pytest.raises(OracleError, match=r"test_floats.py.*round\(total, 2\)"):
        read(lambda total: total <= 900.1, 60)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        read(lambda total: total <= 900.105, 60)
        read(lambda total: round(total, 2) <= 900.1, 60)


def test_full_precision_gives_a_warning_that_rounding_ends():
    full = np.cov(np.random.default_rng(1).normal(0, 0.1, (4, 30)))
    variables = {"x": [range(4)] * 4}
    for matrix, count in [(full, 2), (np.round(full, 4), 0)]:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            MultiOracleGate.from_function(
                lambda x, m=matrix: x @ m @ x <= 0.1,
                variables,
                minimize=lambda x, m=matrix: x @ m @ x,
            )
            MultiOracleGate.from_function(lambda x: x[0] * math.pi < 5, variables)
            FunctionGate.from_function(lambda x, m=matrix: x @ m @ x, variables, kind="phase")
        assert len(caught) == count
        assert all("np.round" in str(own.message) and own.filename == __file__ for own in caught)


def test_a_goal_has_the_value_that_was_meant():
    gate = MultiOracleGate.from_function(
        lambda a, b: True, {"a": range(4), "b": range(4)}, minimize=lambda a, b: 0.1 * a + 0.2 * b
    )
    bits = gate.bitstring({"a": 1, "b": 1})
    assert gate.value(bits) == FunctionGate.from_goal(gate, kind="phase").value(bits) == 0.3
    assert not gate.better_than(0.3).evaluate_bitstring(bits)


def test_a_choice_among_constant_floats_can_still_go_anywhere():
    found = marked(lambda a: math.sqrt(2.25 if a else 0.1) == 1.5, {"a": range(2)})
    assert found == [(1,)]


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda a: 1 / (a + 1.5) < 1, "divided by a constant"),
        (lambda a: (a * 0.1) % 1 < 1, "divided by a constant"),
        (lambda a: int(a * 0.1 + 0.7) == 1, "rounding could decide"),
        (lambda a: round(a * 0.15, 1) == 0.1, "rounding could decide"),
        (lambda a: a * np.float32(0.1) < 1, "float"),
        (lambda a: a * 1e200 * 1e200 < 1, "overflow"),
        (lambda a: math.isclose(a * 0.1, 1, abs_tol=0.2), "tolerance"),
        (lambda a: a * math.inf < 1, "infinity"),
    ],
)
def test_what_is_not_modelled_is_refused(function, message):
    with pytest.raises(OracleError, match=message):
        MultiOracleGate.from_function(function, {"a": range(2**20)})


def test_the_check_sees_a_wrong_float_on_an_input_that_is_no_solution():
    def function(a, b):
        return 0.1 * a + 0.2 * b == -1 and a * b == 12345

    variables = {"a": range(2**20), "b": range(2**20)}
    MultiOracleGate.from_function(function, variables)
    wrong = patch.object(weighted, "intended", lambda value, place: Fraction(value) * 2)
    blind = patch.object(weighted, "_bound", lambda value: 0.0)
    with wrong, blind, pytest.raises(OracleError, match="disagrees"):
        MultiOracleGate.from_function(function, variables)
