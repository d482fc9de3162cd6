"""The versions of the logic of some constraints, and which of them a request may use."""

from __future__ import annotations

from collections.abc import Iterator, Sized
from functools import cached_property

from ..._logic.graph import Graph
from ..._problem.condition import conjuncts
from ..._problem.problem import Problem
from ..._problem.relation import Relation
from ..leaves.kinds import logic_of, terms_of
from ..request import Request
from ..schedule.levels import Stages
from ..schedule.order import by_outputs
from ..schedule.trials import Trials
from ..versions import Logic, Versions

_LEAST_PERMUTED = 400  # In gates. For depth, smaller logic is not searched for boxes.
_LARGEST_LEVELLED = 500_000  # In gates.


class ConstraintVersions(Versions):
    def __init__(self, problem: Problem) -> None:
        super().__init__(problem.num_inputs, lambda builder: (terms_of(problem, builder), ()))
        self._problem = problem

    @cached_property
    def rewritten(self) -> Logic:
        """Each kind of constraint has its own way to few ANDs."""
        return Logic(Graph.of(*logic_of(self._problem)))

    @cached_property
    def conjoined(self) -> Trials | None:
        """With the ANDs that join the constraints."""
        if self.boxed or (self._problem.has_sums and len(self.rewritten.graph.outputs) <= 2):
            return None
        graph = self.rewritten.graph.with_shared_products().conjoined()
        return Trials(graph, lambda own: [by_outputs(own)])

    @cached_property
    def stages(self) -> list[Stages]:
        """Rewriting saves ANDs, and may add levels. The last AND is left to the action."""
        graphs = (logic.graph for logic in (self.rewritten, self.narrow) if logic)
        return [Stages(own.conjoined()) for own in graphs if len(own.gates) <= _LARGEST_LEVELLED]


def versions_of(request: Request) -> ConstraintVersions | None:
    """A leaf layer or a batch that the user names is for pebbling."""
    is_wanted = request.problem.is_formula and request.leaf_layer == "auto" and not request.batch
    return request.search.cached(ConstraintVersions) if is_wanted else None


def in_turn(request: Request, found: Sized = ()) -> Iterator[Logic]:
    """There are none for constraints that need no netlist, such as clauses."""
    if request.netlist_size and (versions := versions_of(request)):
        yield from versions.in_turn(request.clean, found)


def with_signed_rows(request: Request) -> Logic | None:
    """Where only ANDs count."""
    relations = (own for own in conjuncts(request.problem.conditions) if isinstance(own, Relation))
    if request.metric.has_free_xors and request.netlist_size and (versions := versions_of(request)):
        return versions.signed if any(own.quantity.has_wide_products for own in relations) else None
    return None


def with_boxes(request: Request) -> Logic | None:
    if request.netlist_size and (versions := versions_of(request)):
        is_small = request.netlist_size < _LEAST_PERMUTED
        return versions.boxed or (None if is_small else versions.permuting)
    return None
