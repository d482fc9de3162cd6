"""Problems on networkx graphs, written as a user of that library would."""

from contextlib import suppress
from copy import deepcopy
from itertools import product

import pytest

from qiskit_form_plugin import MultiOracleGate, OracleError, optimize, solve
from tests.reading.functions.agreement import marked

nx = pytest.importorskip("networkx")


def hamiltonian_cycle(graph):
    n = len(graph)

    def is_cycle(rest):
        tour = [0, *rest]
        return len(set(tour)) == n and all(graph.has_edge(tour[i - 1], tour[i]) for i in range(n))

    return MultiOracleGate.from_function(is_cycle, {"rest": [range(n)] * (n - 1)})


def isomorphism(first, second):
    n = len(first)

    def is_isomorphism(to):
        return len(set(to)) == n and all(second.has_edge(to[u], to[v]) for u, v in first.edges)

    return MultiOracleGate.from_function(is_isomorphism, {"to": [range(n)] * n})


def vertex_cover(graph):
    return MultiOracleGate.from_function(
        lambda take: all(take[u] or take[v] for u, v in graph.edges),
        {"take": [bool] * len(graph)},
        minimize=lambda take: sum(take),
    )


def test_a_hamiltonian_cycle_is_found():
    graph = nx.house_graph()
    gate = hamiltonian_cycle(graph)
    tour = [0, *gate.arguments(solve(gate, seed=1))["rest"]]
    assert sorted(tour) == sorted(graph) and nx.is_path(graph, [*tour, 0])
    assert "Graph.has_edge was run on all 25 values" in str(gate)


def test_an_isomorphism_is_found():
    first, second = nx.path_graph(4), nx.Graph([(2, 0), (0, 3), (3, 1)])
    gate = isomorphism(first, second)
    assert gate.arguments(solve(gate, seed=1))["to"] in ([2, 0, 3, 1], [1, 3, 0, 2])


def test_a_least_vertex_cover_is_found():
    graph = nx.petersen_graph()
    gate = vertex_cover(graph)
    take = gate.arguments(optimize(gate, seed=1))["take"]
    assert sum(take) == 6 and all(take[u] or take[v] for u, v in graph.edges)


GRAPH = nx.Graph((u, v, {"weight": u + v}) for u, v in nx.house_graph().edges)


@pytest.mark.parametrize(
    "function",
    [
        lambda a, b: GRAPH.has_edge(a, b),
        lambda a, b: b in GRAPH[a],
        lambda a, b: b in GRAPH.neighbors(a),
        lambda a, b: GRAPH.degree[a] == b,
        lambda a, b: GRAPH[a][b]["weight"] > 3,
        lambda a, b: nx.shortest_path_length(GRAPH, a, b) == 2,
    ],
)
def test_a_graph_is_asked_as_python_asks_it(function):
    expected = []
    for pair in product(range(6), repeat=2):  # There is no node 5.
        with suppress(KeyError, nx.NetworkXException):
            expected += [pair] if function(*pair) else []
    assert expected and marked(function, {"a": range(6), "b": range(6)}) == expected


@pytest.mark.parametrize(
    ("function", "size", "advice"),
    [
        (lambda a, b: nx.has_path(GRAPH, a, b), 1_000, "20 bits, over the limit of 12. Narrow"),
        (lambda a, b: GRAPH.add_edge(a, b), 8, "it changes a dict. Make the change in your own"),
        (lambda a, b: nx.set_edge_attributes(GRAPH, a, b), 8, "it changes a dict"),
    ],
)
def test_an_error_in_a_library_names_the_users_line(function, size, advice):
    before = nx.to_dict_of_dicts(deepcopy(GRAPH))
    with pytest.raises(OracleError, match=advice) as caught:
        MultiOracleGate.from_function(function, {"a": range(size), "b": range(size)})
    assert str(caught.value).startswith(f"{__file__}, line {function.__code__.co_firstlineno}: ")
    assert nx.to_dict_of_dicts(GRAPH) == before
