"""The self-check refuses the wrong gates that a faulty reader makes."""

import ast
import random
from contextlib import suppress
from unittest.mock import patch

import pytest

from qiskit_form_plugin import MultiOracleGate, OracleError
from qiskit_form_plugin._reading.functions import arguments, reading
from qiskit_form_plugin._reading.functions.tracing import trace
from tests.reading.functions.self_check.faults import faults_in, lines_run, put_in

FAULTS_TRIED = 200  # Most do no harm here, or make the reader refuse by itself.
KEY = int.from_bytes(b"AAkeyA\x07\x08", "big")
BOX = (12, 5, 6, 11, 9, 0, 10, 13, 3, 14, 15, 8, 4, 7, 1, 2)
EDGES = frozenset((own, own + 1) for own in range(0, 200, 7))


class Total:
    def __init__(self):
        self.value = 1

    def add(self, value):
        self.value = self.value * 5 + value


def scrambled(word):
    a, b, c = word & 15, word >> 4 & 15, word >> 8 & 3
    total, row, other = Total(), [a, b, 3, 9], [1, 2, b, a]
    row[c] = BOX[a]
    picked = row if a < b else other
    picked[0] += 1
    for own in row:
        if own == 5:
            continue
        if own > 12:
            break
        total.add(own)
    try:
        total.add(a // c)
    except ZeroDivisionError:
        total.add({1: 7, 4: 2, 5: 3}.get(b, 11))
    total.add(sum(own for own in other if own & 1) + max(a, b) + sorted([a, b, c])[1])
    total.add(((a, b) <= (b, c)) + 2 * (a in range(2, 12, 3)) + 4 * len({a, b, c}))
    total.add(any(own > 9 for own in other) + 2 * (not 2 < a < 9 or c == 1) + a.bit_length())
    return (total.value ^ word * 77) & 0xFFFFFFFF


def encrypted(key):
    """A Feistel network is one to one, so just one key has each result."""
    left, right = divmod(key, 2**32)
    for _ in range(2):
        left, right = right, left ^ scrambled(right)
    return [left, right]


GOAL = tuple(encrypted(KEY))


def is_the_key(key):
    data = key.to_bytes(8, "big")
    is_likely = data.count(b"A") == 3 and (data[6], data[7]) in EDGES
    is_spelt = int.from_bytes(data[2:5], "little") == 0x79656B
    return [tuple(encrypted(key)) == GOAL, is_likely, is_spelt]


def read():
    return MultiOracleGate.from_function(is_the_key, {"key": range(2**64)})


def is_wrong_in_silence():
    """With no self-check, the reader gives a gate that misses the key or marks another."""
    others = [KEY ^ 1 << 24, KEY ^ 1, 0, 2**64 - 1]
    with patch.object(reading, "check", return_value=""), suppress(Exception):
        gate = read()
        return [own for own in [KEY, *others] if gate.evaluate_bitstring(f"{own:064b}")] != [KEY]
    return False


@pytest.mark.slow
def test_faults_are_caught_on_a_wide_problem_with_one_solution():
    assert "on a sample" in str(read()) and not is_wrong_in_silence()
    faults = list(faults_in(lines_run(is_wrong_in_silence)))
    caught, missed = 0, []
    with patch.object(trace, "MAX_STEPS", 50_000):
        for function, node, other in random.Random(0).sample(faults, FAULTS_TRIED):
            with put_in(function, node, other):
                if is_wrong_in_silence():
                    try:
                        read()
                    except OracleError:
                        caught += 1
                    else:
                        missed.append(f"{function.__qualname__}: {ast.unparse(other)}")
    print(f"Of {len(faults)} faults, {FAULTS_TRIED} tried: {caught} caught, and {missed} missed.")
    assert caught >= 30 and len(missed) <= caught // 20, missed


@pytest.mark.parametrize("function", [is_the_key, eval("lambda key: key * 3 == 2**60 + 2")])
def test_a_fault_that_makes_every_argument_a_constant_is_caught(function):
    with (
        patch.object(arguments, "traced", lambda trace, number, kind: kind(number.constant)),
        pytest.raises(OracleError, match=r"disagrees.*key is 0 in the trace"),
    ):
        MultiOracleGate.from_function(function, {"key": range(2**64)})


def totals():
    made = [Total() for _ in range(24)]
    for at, own in enumerate(made):
        own.value = at
    return made


def by_a_loop(key):
    total = 0
    for own in set(totals()):
        total += own.value * key
    return total == 276 * 5


def by_a_comprehension(key):
    products = [own.value * key for _ in (0, 1) for own, _ in {(own, 0) for own in totals()}]
    return sum(products) == 2 * 276 * 5


def with_variables_inside(key):
    made = totals()
    for own in made:
        own.value *= key
    return sum(own.value for own in set(made)) == 276 * 5


@pytest.mark.parametrize("function", [by_a_loop, by_a_comprehension, with_variables_inside])
def test_a_set_of_objects_may_have_another_order_on_each_call(function):
    gate = MultiOracleGate.from_function(function, {"key": range(2**32)})
    assert "on a sample" in str(gate)
    assert [key for key in range(9) if gate.evaluate_bitstring(f"{key:032b}")] == [5]


def test_a_value_that_depends_on_the_order_of_a_set_is_refused():
    kept = []

    def function(key):
        total = key
        for own in set(made := totals()):
            total = total * 3 + own.value
        kept.append(made)  # So the next call's objects have other addresses.
        return total == 2**40

    with pytest.raises(OracleError, match=r"disagrees.*total, in line"):
        MultiOracleGate.from_function(function, {"key": range(2**32)})
