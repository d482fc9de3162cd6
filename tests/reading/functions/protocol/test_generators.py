"""Iterators that keep state, or that go through objects which hold variables."""

import weakref
from itertools import chain, cycle, islice

import pytest

from qiskit_form_plugin import OracleError
from tests.reading.functions.agreement import assert_read, marked

SMALL = {"a": range(4), "b": range(4)}


@pytest.mark.parametrize("kind", ["Graph", "DiGraph", "MultiGraph"])
def test_variables_in_a_graphs_nodes(kind):
    make = getattr(pytest.importorskip("networkx"), kind)

    def is_coloured(a, b):
        graph = make([(0, 1), (1, 2), (2, 3), (3, 1)])
        for node, colour in enumerate([a, b, 1, a]):
            graph.nodes[node]["colour"] = colour
        return all(graph.nodes[u]["colour"] != graph.nodes[v]["colour"] for u, v, *_ in graph.edges)

    assert_read(is_coloured)


def test_a_generator_may_grow_what_it_alone_holds():
    def distinct(values):
        seen = set()
        for at in (0, 1, 0, 2, 1):
            if at not in seen:
                seen.add(at)
                yield values[at]

    assert_read(lambda a, b: all(own > 1 for own in distinct([a, b, a ^ b ^ 2])))


def yields_its_list(a, kept):
    seen = []
    for _ in range(3):
        seen.append(0)
        yield a, seen


def shares_its_list(a, kept):
    seen = []
    kept[0] = seen
    for _ in range(3):
        seen.append(0)
        yield a, kept[0]


def borrows_its_list(a, kept):
    def list():
        return kept[0]

    seen = list()
    for _ in range(3):
        seen.append(0)
        yield a, kept[0]


@pytest.mark.parametrize("generator", [yields_its_list, shares_its_list, borrows_its_list])
def test_a_generator_grows_what_others_hold_only_while_it_is_read(generator):
    def function(a, b):
        for own, seen in generator(a, [[]]):
            if own == len(seen):
                break
        return len(seen) == b

    assert_read(function)


def test_a_variable_that_is_deleted_has_no_value():
    def function(a, b):
        own = a
        if b > 1:
            del own
        try:
            return own == 1
        except UnboundLocalError:
            return a == 2

    assert_read(function)


class Cell:
    def __init__(self, value=0):
        self.value = value


@pytest.mark.parametrize(
    "through",
    [
        chain,
        lambda *rows: chain.from_iterable(list(rows)),
        lambda first, second: chain(reversed(first), chain(second)),
        lambda *rows: islice(cycle(chain(*rows)), 4),
    ],
)
def test_variables_are_stored_into_the_items_of_a_chain(through):
    def function(a, b):
        first, second = [Cell(), Cell()], [Cell()]
        for at, cell in enumerate(through(first, second)):
            cell.value = a + at * b
        return first[1].value + second[0].value == 6

    assert_read(function)


def test_a_chain_does_not_run_a_generator_on_a_variable():
    cells = [Cell(), Cell()]

    def kinds():
        for cell in cells:
            yield isinstance(cell.value, int)

    def function(a, b):
        count = 0
        for is_an_integer in chain([True], kinds()):
            cells[1].value = a
            count += is_an_integer
        return count == b

    with pytest.raises(OracleError, match="cannot be followed"):
        marked(function, SMALL)


def test_a_change_through_a_weak_reference_stays_in_its_branch():
    class Counter:
        def __init__(self):
            self.count = 0

    counter = Counter()
    reference = weakref.ref(counter)

    def function(a, b):
        counter.count = 0
        if a > 1:
            reference().count = 1
        return counter.count == b

    assert_read(function)
