"""The versions of a problem's logic, each as a graph that is made when it is first needed."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ..._logic.graph import Graph, GraphBuilder
from ..._logic.netlist import NetlistBuilder
from ..._logic.rewriting import with_fewer_ands
from ..._problem.condition import conjuncts
from ..._problem.problem import Problem
from ..._problem.relation import Relation
from ..leaves.kinds import logic_of, narrow_logic_of, terms_of
from ..plan.plan import Plan
from ..request import Request
from ..schedule import preparing
from ..schedule.order import by_outputs
from ..schedule.trials import Trials
from ..search import search_of

_LEAST_PERMUTED = 400  # In gates. For depth, smaller logic is not searched for boxes.
_LARGEST_LEVELLED = 500_000  # In gates.


def is_wanted(request: Request) -> bool:
    """A leaf layer or a batch that the user names is for pebbling."""
    return request.problem.is_formula and request.leaf_layer == "auto" and not request.batch


def with_logic(request: Request, found: Sequence[Plan] = ()) -> Iterator[Trials]:
    """With its boxes, with the fewest ANDs, with boxes found in that, and with short-lived values.

    The third takes long to find, and is of use only while no plan is ``found``.
    """
    if is_wanted(request) and any(atom.output for atom in request.atoms):
        for version in (_boxed, _rewritten, _permuting, _narrow):
            if version is _permuting and found:
                continue
            if trials := request.search.cached(version):
                yield trials


def with_fewest_ands(request: Request) -> Trials:
    return request.search.cached(_rewritten)


def with_signed_rows(request: Request) -> Trials | None:
    """Where only ANDs count."""
    is_of_use = is_wanted(request) and request.metric.has_free_xors
    return request.search.cached(_signed) if is_of_use and request.netlist_size else None


def with_boxes(request: Request) -> Trials | None:
    if not any(atom.output for atom in request.atoms):
        return None
    is_small, cached = request.netlist_size < _LEAST_PERMUTED, request.search.cached
    return cached(_boxed) or (None if is_small else cached(_permuting))


def conjoined(problem: Problem) -> Trials | None:
    if search_of(problem).cached(_boxed):
        return None
    graph = Graph.of(*logic_of(problem))
    if len(graph.outputs) <= 2 and problem.has_sums:
        return None
    graph = graph.with_shared_products().conjoined()
    return Trials(graph, lambda own: [by_outputs(own)])


def for_levels(problem: Problem) -> list[Graph]:
    """Rewriting saves ANDs, and may add levels. The last AND is left to the action."""
    versions = (logic_of(problem), narrow_logic_of(problem))
    distinct = {(netlist, frozenset(signals)): signals for netlist, signals in versions}
    return [
        Graph.of(netlist, signals).conjoined()
        for (netlist, _), signals in distinct.items()
        if len(netlist.gates) <= _LARGEST_LEVELLED
    ]


def _boxed(problem: Problem) -> Trials | None:
    builder = GraphBuilder(problem.num_inputs)
    return _trials(preparing.boxed(builder.graph(terms_of(problem, builder)[1])))


def _signed(problem: Problem) -> Trials | None:
    relations = (own for own in conjuncts(problem.conditions) if isinstance(own, Relation))
    if not any(relation.quantity.has_wide_products for relation in relations):
        return None
    builder = NetlistBuilder(problem.num_inputs, signs_rows=True)
    graph = Graph.of(*with_fewer_ands(*terms_of(problem, builder)))
    saves_ands = len(graph.products) < search_of(problem).cached(_rewritten).size
    return preparing.trials_of(graph) if saves_ands else None


def _rewritten(problem: Problem) -> Trials:
    return preparing.trials_of(Graph.of(*logic_of(problem)))


def _permuting(problem: Problem) -> Trials | None:
    if search_of(problem).cached(_boxed):
        return None
    return _trials(preparing.with_permutations(search_of(problem).cached(_rewritten)))


def _narrow(problem: Problem) -> Trials | None:
    graph = Graph.of(*narrow_logic_of(problem))
    is_new = preparing.differs(graph, search_of(problem).cached(_rewritten).graph)
    return preparing.trials_of(graph) if is_new else None


def _trials(graph: Graph | None) -> Trials | None:
    return preparing.trials_of(graph) if graph else None
