"""Everyday Python beyond integers and lists, compared on every input with the self-check off."""

import dataclasses
import io
import itertools
import logging
import operator
from collections import Counter, OrderedDict
from enum import IntEnum, IntFlag
from typing import NamedTuple

import numpy as np
import pytest
import rustworkx

from qiskit_form_plugin import MultiOracleGate, OracleError
from tests.problems.python import outcome
from tests.reading.functions.agreement import marked

SMALL = {"a": range(8), "b": range(8)}
TABLE = np.array([3, 1, 4, 1, 5, 9, 2, 250], np.uint8)


class Right(IntFlag):
    READ, WRITE, RUN = 1, 2, 4

    def is_safe(self):
        return Right.RUN not in self


class Level(IntEnum):
    LOW, HIGH = 1, 9


class Point(NamedTuple):
    x: int
    y: int


@dataclasses.dataclass(slots=True)
class Cell:
    value: int = 0

    def __post_init__(self):
        if isinstance(self.value, int):
            self.value &= 3


class Slotted:
    __slots__ = ("high", "low")

    def __init__(self, a, b):
        self.low, self.high = (a, b) if a < b else (b, a)


def caught_by_kind(a, b):
    try:
        value = [4, 0, 2][a] // b
    except IndexError:
        value = 7
    except ZeroDivisionError:
        return a == 1
    else:
        value += 1
    return value in (2, 7)


def caught_from_a_helper(a, b):
    def checked(value):
        if value > 5:
            raise ValueError(f"{value} is too large")
        return value

    seen = [0]
    try:
        seen[0] = checked(a)
        seen[0] += checked(b)
    except ValueError:
        seen[0] += 1
    return seen[0] == 4


def from_a_generator(a, b):
    def steps():
        yield a
        if a > b:
            yield from (b, 1)
            return
        yield 2

    return sum(steps()) == 7


def with_slots(a, b):
    pair = Slotted(a, b)
    if a & 1:
        pair.low += 1
    return pair.high - pair.low == 2


def fills_objects_in_a_loop(a, b):
    cells = [Cell(), Cell()]
    for at, cell in enumerate(cells):
        cell.value = (a, b)[at]
    return sum(cell.value for _, cell in dict(enumerate(cells)).items()) == 5


def gathers_flags(a, b):
    rights = Right(0)
    for right in (Right.READ, Right.WRITE, Right.RUN):
        if a & right:
            rights |= right
    return rights is Right.WRITE or (rights.is_safe() and rights.value == b)


def distinct(values):
    seen = set()
    for value in values:
        if value not in seen:
            seen.add(value)
            yield value


def counts(a, b):
    tally = Counter(dict.fromkeys(range(8), 0))
    tally[a] += 1
    tally[b] += 2
    return tally[3] == 2


def reorders(a, b):
    table = OrderedDict(first=a, second=b)
    table.move_to_end("first")
    return list(table.values()) == [1, 2]


def logs(a, b):
    if a == b:
        logging.getLogger(__name__).debug("found %d", a)
    return a == b


FUNCTIONS = [
    *(caught_by_kind, caught_from_a_helper, from_a_generator, with_slots, fills_objects_in_a_loop),
    *(gathers_flags, counts, reorders, logs),
    lambda a, b: a & Right.READ,
    lambda a, b: (a | Right.WRITE) + 1 == b,
    lambda a, b: Right.RUN in Right(a ^ b),
    lambda a, b: a & ~Right.READ == b,
    lambda a, b: pow(a, Level.HIGH, 5) == b,
    lambda a, b: TABLE[a] + Level.HIGH > 7 + b,
    lambda a, b: np.array([a, Level.LOW]).sum() == b,
    lambda a, b: np.bitwise_xor.reduce(np.array([a, b, 3])) == 0,
    lambda a, b: Cell(a).value == b,
    lambda a, b: type(np.int8(a) != "x") is type(np.int8(1) != "x"),
    lambda a, b: [a] * np.int64(2) == [b, 1],
    lambda a, b: a > 0 and all(b != own for own in distinct([1, 2, 1, 3])),
    lambda a, b: Point(a, b) < Point(3, 3),
    lambda a, b: sum(own for own in Point(a, b)) == 5,
    lambda a, b: sum(itertools.compress([1, 2, 4], [a & 1, b & 1, 1])) == 5,
    lambda a, b: operator.methodcaller("bit_length")(a) == b,
]


@pytest.mark.parametrize("function", FUNCTIONS, ids=lambda f: f"line {f.__code__.co_firstlineno}")
def test_followed(function):
    expected = [own for own in itertools.product(*SMALL.values()) if outcome(function, *own)]
    assert expected and marked(function, SMALL) == expected


@pytest.mark.parametrize(
    "function", [caught_by_kind, caught_from_a_helper, with_slots, gathers_flags]
)
def test_the_self_check_keeps_in_step_on_a_sample(function):
    gate = MultiOracleGate.from_function(
        lambda x: [function(x >> at & 7, x >> at + 3 & 7) for at in (0, 6, 12)], {"x": range(2**64)}
    )
    assert "on a sample" in str(gate)


@pytest.mark.parametrize(
    "function",
    [lambda x: np.array_equal([x, 1], [5, 1]) is True, lambda x: np.where(x > 9, 0, x) == 5],
)
def test_the_self_check_knows_the_types_of_numpys_results(function):
    gate = MultiOracleGate.from_function(function, {"x": range(2**32)})
    assert gate.evaluate_bitstring(gate.bitstring({"x": 5}))


def test_a_table_may_be_filled_on_the_first_call_but_not_on_each():
    table = []

    def fills_once(x):
        if not table:
            table.append(77)
        return x == table[-1]

    def fills_always(x):
        table.append(len(table))
        return x == table[-1]

    gate = MultiOracleGate.from_function(fills_once, {"x": range(2**32)})
    assert gate.evaluate_bitstring(gate.bitstring({"x": 77}))
    with pytest.raises(OracleError, match="keep no state"):
        MultiOracleGate.from_function(fills_always, {"x": range(2**32)})


def test_a_flag_with_rules_of_its_own_is_refused():
    class Masked(IntFlag):
        ONE = 1

        @classmethod
        def _missing_(cls, value):
            return cls.ONE

    with pytest.raises(OracleError, match="Masked cannot be made"):
        marked(lambda a: (a | Masked.ONE) == 3, {"a": range(2**64)})


def test_an_iterator_that_a_branch_uses_up_unnamed_is_refused():
    def function(a, b):
        held = [iter([a, b])]
        first = max(*held) if a > b else 0
        return first + sum(*held) == 3

    with pytest.raises(OracleError, match="used up"):
        marked(function, SMALL)


def test_a_change_to_an_array_with_no_axes_is_refused():
    def function(a, b):
        same = value = np.where(a > 3, a, b)
        value += 1
        return same == 4

    with pytest.raises(OracleError, match="no axes"):
        marked(function, SMALL)


def test_printing_into_a_string_is_refused():
    def function(a, b):
        print("x", file=(text := io.StringIO()))
        return len(text.getvalue()) == a

    with pytest.raises(OracleError, match="print is skipped"):
        marked(function, SMALL)


def test_neighbours_that_come_in_another_order_on_each_call():
    graph = rustworkx.generators.star_graph(9)
    gate = MultiOracleGate.from_function(
        lambda x: all(x >> 4 * v & 15 == v for v in graph.neighbors(0)), {"x": range(2**36)}
    )
    assert gate.evaluate_bitstring(gate.bitstring({"x": 0x876543210}))


def test_a_hamiltonian_cycle():
    graph = pytest.importorskip("networkx").Graph([(0, 1), (1, 2), (2, 3), (3, 0), (0, 2)])

    def is_a_cycle(a, b, c):
        tour = [0, a, b, c]
        steps = zip(tour, [*tour[1:], 0], strict=True)
        return len(set(tour)) == 4 and all((u, v) in graph.edges for u, v in steps)

    assert marked(is_a_cycle, dict.fromkeys("abc", range(4))) == [(1, 2, 3), (3, 2, 1)]


@pytest.mark.parametrize(
    "test",
    [
        lambda graph, a, b: graph.has_edge(a, b),
        lambda graph, a, b: a in graph and b in graph[a],
        lambda graph, a, b: graph.degree[a] == b,
        lambda graph, a, b: a > 1 and __import__("networkx").diameter(graph) == b,
        lambda graph, a, b: all((a >> u ^ b >> v) & 1 for u, v in graph.edges),
        lambda graph, a, b: sum(a >> u & 1 for u, _, _ in graph.edges(data=True)) == b,
    ],
)
def test_a_graph_of_networkx(test):
    graph = pytest.importorskip("networkx").path_graph(3)

    def function(a, b):
        return test(graph, a, b)

    expected = [own for own in itertools.product(*SMALL.values()) if outcome(function, *own)]
    assert expected and marked(function, SMALL) == expected
