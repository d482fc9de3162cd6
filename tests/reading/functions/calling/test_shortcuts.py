"""A look into a large object costs no more than one into a small object."""

from unittest.mock import patch

import pytest

from qiskit_form_plugin import MultiOracleGate, OracleError
from qiskit_form_plugin._reading.functions.stand_ins import reach
from tests.reading.functions.agreement import assert_read, marked


def by_edges(graph, c):
    return all(c[u] != c[v] for u, v in graph.edges)


def by_neighbours(graph, c):
    return all(c[u] != c[v] for u in graph for v in graph.neighbors(u))


def by_asking(graph, c):
    return all(c[u - 1] != c[u] for u in range(len(c)) if graph.has_edge(u - 1, u))


def by_weights(graph, c):
    for u, v in graph.edges():  # noqa: SIM110 (a statement is followed in another way)
        if c[u] + c[v] != graph[u][v].get("weight", 1):
            return False
    return True


@pytest.mark.parametrize("test", [by_edges, by_neighbours, by_asking, by_weights])
def test_the_objects_searched_grow_as_the_graph_does(test):
    def searched(size):
        graph = pytest.importorskip("networkx").path_graph(size)
        with patch.object(reach, "parts_of", wraps=reach.parts_of) as parts_of:
            gate = MultiOracleGate.from_function(lambda c: test(graph, c), {"c": [bool] * size})
        assert gate.evaluate_bitstring("01" * (size // 2))
        assert not gate.evaluate_bitstring("01" * (size // 2 - 1) + "11")
        return parts_of.call_count

    assert searched(80) < 2.5 * searched(40)


def test_a_short_call_that_cannot_be_followed_is_still_run():
    rows = [[own] for own in range(200)]

    def count():
        try:
            return len(rows)
        finally:
            pass

    assert_read(lambda a, b: a + b == count() - 197)


def test_a_large_graph_does_not_change_under_a_branch():
    graph = pytest.importorskip("networkx").path_graph(100)

    def function(a, b):
        if a > 1:
            graph.add_edge(0, 50)
        return graph.has_edge(0, 50) == b

    with pytest.raises(OracleError, match="size"):
        marked(function, {"a": range(4), "b": range(4)})
