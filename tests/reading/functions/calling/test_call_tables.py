"""A call that cannot be followed becomes a table, if it is small and depends on nothing else."""

import bisect
import hashlib
import itertools
import math
import random
import time
from contextlib import nullcontext, suppress
from dataclasses import dataclass, field
from enum import Enum
from unittest.mock import patch

import numpy as np
import pytest

from qiskit_form_plugin import FunctionGate, MultiOracleGate, OracleError
from qiskit_form_plugin._reading.functions.calling.purity import PureCall
from tests.reading.functions.agreement import marked

SMALL = {"a": range(-2, 9), "b": range(7)}
NAMES, ROWS = ["ab", "c", None], [[1], [2, 3]]


def opaque(function):
    """The same function, in a form that cannot be followed."""

    def hidden(*given, **named):
        with nullcontext():
            return function(*given, **named)

    return hidden


@dataclass(order=True, frozen=True)
class Point:
    x: int
    y: int
    label: int = field(default=0, compare=False)


@dataclass(frozen=True)
class Other:
    x: int
    y: int


@dataclass
class Rounded:
    x: int

    def __eq__(self, other):
        return self.x // 2 == other.x // 2


class Colour(Enum):
    RED, GREEN = 0, 1


def inverse(a, b):
    try:
        return pow(a, -1, 8) == b
    except ValueError:
        return b == 0


def picky(x):
    if x % 3 == 0:
        raise KeyError(x)
    return 8 // (x - 1)


def catches_one_kind(a, b):
    try:
        return hidden_picky(a) > b
    except KeyError:
        return b == 2


def changes_a_result(a, b):
    first, second = new_list(a), new_list(a)
    first[0] += b
    return first[0] + second[0] == 6


def changes_a_shared_result(a, b):
    rows = [[1], [2]]
    pick(rows, a % 2)[0] = b
    return rows[1] == [3]


def asks_before_and_after(a, b):
    row = [1, 4, 6]
    before = bisect.bisect(row, a)
    row[1] = 2
    return before + bisect.bisect(row, a) == b


hidden_picky, new_list = opaque(picky), opaque(lambda x: [x])
pick, total = opaque(lambda rows, at: rows[at]), opaque(lambda row, start=0: sum(row, start))
name_of, size_of = opaque(lambda x: NAMES[x]), opaque(lambda x: len(x or ""))
pair, spelt, kind_of = (
    opaque(divmod),
    opaque(lambda x: f"{x:02}"),
    opaque(lambda x: type(x) is bool),
)
digest, x_of = opaque(lambda data: hashlib.sha256(data).digest()[:2]), opaque(lambda p: p.x)
without_source = eval("lambda x: x * 2 if x > 3 else 1")


@pytest.mark.parametrize(
    "function",
    [
        lambda a, b: math.gcd(a, b) == 2,
        lambda a, b: math.gcd(a, a, 12) == b,
        lambda a, b: math.isqrt(a) == b,
        lambda a, b: math.isqrt(a * a * 1_000 + b) % 7 == 2,
        lambda a, b: math.comb(a, b) == 10,
        lambda a, b: math.factorial(a) == b,
        lambda a, b: int(math.sqrt(a)) == b,
        lambda a, b: bisect.bisect([1, 4, 6], a, lo=b % 2) == b,
        lambda a, b: without_source(a) == b + 8,
        lambda a, b: pair(a, b) == (1, 2),
        lambda a, b: spelt(a) == f"0{b}",
        lambda a, b: name_of(a) is None and b == 1,
        lambda a, b: size_of(NAMES[a]) == b,
        lambda a, b: total([a, 1, a], start=b) == 6,
        lambda a, b: kind_of(a > 2) and not kind_of(b) and a == b,
        lambda a, b: digest(bytes([a, 1]))[1] % 7 == b,
        lambda a, b: x_of(Point(a, b)) == b,
        lambda a, b: Point(a, b, a) == Point(b, 3),
        lambda a, b: Point(a, b) != Point(b, 3),
        lambda a, b: Point(a, b) <= Point(b, 3),
        lambda a, b: Point(a, b) in (Other(1, 2), Point(2, 1), (3, 3)),
        lambda a, b: Rounded(a) == Rounded(b),
        lambda a, b: Colour(a) is Colour.GREEN and b > 3,
        inverse,
        catches_one_kind,
        changes_a_result,
        changes_a_shared_result,
        asks_before_and_after,
    ],
)
def test_it_agrees_with_python(function):
    expected = []
    for values in itertools.product(*SMALL.values()):
        with suppress(ValueError, ArithmeticError, LookupError):
            expected += [values] if function(*values) else []
    assert expected and marked(function, SMALL) == expected


def test_the_gate_names_its_tables():
    gate = MultiOracleGate.from_function(lambda a, b: math.isqrt(a) == b, SMALL)
    assert "isqrt was run on all 11 values of its arguments, and became a table\n" in str(gate)
    gate = FunctionGate.from_function(lambda a, b: math.gcd(a, b), SMALL)
    assert "gcd was run" in str(gate) and "it reads every variable" in str(gate)


def test_a_narrow_part_of_a_wide_variable_will_do():
    gate = MultiOracleGate.from_function(lambda x: math.isqrt(x >> 52) == 5, {"x": range(2**64)})
    assert "4,096 values" in str(gate) and "every variable" not in str(gate)
    with pytest.raises(OracleError, match=r"isqrt is compiled code.* 13 bits, over the limit"):
        MultiOracleGate.from_function(lambda x: math.isqrt(x >> 51) == 5, {"x": range(2**64)})


def test_the_outermost_function_is_never_a_table():
    with pytest.raises(OracleError, match="with"):
        MultiOracleGate.from_function(opaque(lambda a, b: a == b), SMALL)


def test_an_endless_iterator_is_never_run(monkeypatch):
    monkeypatch.setattr("qiskit_form_plugin._reading.functions.tracing.trace.MAX_STEPS", 10_000)

    def helper(x):
        return len(list(itertools.count(x)))

    with patch.object(PureCall, "outcomes") as run, pytest.raises(OracleError, match="steps"):
        marked(lambda a, b: helper(a) == b, SMALL)
    assert not run.called


STATE, ARRAY, COUNTER, CALLS = [0], np.zeros(1), itertools.count(), 0


def counts(x):
    global CALLS
    CALLS += 1
    return x


def never_ends(x):
    while x != 1:
        x = 3 * x + 1 if x % 2 else x // 2
    return x


@pytest.mark.parametrize(
    ("helper", "reason"),
    [
        (lambda x: STATE.__setitem__(0, int(x[0] == 3)), "changes a list"),
        (lambda x: ARRAY.fill(x[0] == 3), "changes a ndarray"),
        (lambda x: x.append(1), "changes an argument"),
        (lambda x: x, "its own argument"),
        (lambda x: counts(x[0]), "a global"),
        (lambda x: next(COUNTER), "use up an iterator"),
        (lambda x: random.random() < 2, "uses Random.random"),
        (lambda x: np.random.rand() < 2, "NumPy's random"),
        (lambda x: time.time() > 0, "uses time"),
        (lambda x: x[0] > 3 and len(x[0]), "raises TypeError"),
        (lambda x: never_ends(x[0]), "runs too long"),
    ],
)
def test_a_call_that_depends_on_more_is_refused(helper, reason, monkeypatch):
    monkeypatch.setattr("qiskit_form_plugin._reading.functions.calling.purity.MAX_LINES", 10_000)
    hidden, state = opaque(helper), random.getstate()
    with pytest.raises(OracleError, match=reason):
        marked(lambda a, b: hidden([a]) == b, SMALL)
    assert (STATE, CALLS, repr(COUNTER), random.getstate()) == ([0], 0, "count(0)", state)
