"""The versions of one piece of logic, each a graph that is made when it is first needed.

*Boxed* keeps its tables whole. *Rewritten* has the fewest ANDs. *Permuting* is that with boxes
found around the ANDs that get stuck. *Narrow* has short-lived values. *Signed* multiplies by signed
rows.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator, Sequence, Sized
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from .._logic.encodings import Signal
from .._logic.finding_boxes import WIDEST_PERMUTED, with_compressing_boxes, with_permuting_boxes
from .._logic.graph import Graph, GraphBuilder
from .._logic.netlist import NetlistBuilder
from .._logic.rewriting import with_fewer_ands
from .boxes.circuits import graph_of
from .schedule.order import gate_orders
from .schedule.trials import HUGE, LARGE, Trials

_LEAST_BOXED = 40  # Logic with fewer ANDs is not searched for boxes.
_BOX_ROUND = 64  # The length of a round in the rehearsal that shows which ANDs are stuck.
_ALIKE = 1.01


class Place(NamedTuple):
    register: int
    weight: int


@dataclass(frozen=True, eq=False)
class Logic:
    """The graph's first outputs count at ``places``. With none, its outputs must all hold.

    Its other outputs are pairs of factors, whose AND is still to be made. Each such product
    counts at its ``product_places``. Or it ``has_a_switch``: one last output, without which no term
    counts.
    """

    graph: Graph
    places: tuple[Place, ...] = ()
    product_places: tuple[tuple[Place, ...], ...] = ()
    has_a_switch: bool = False

    @cached_property
    def trials(self) -> Trials:
        return Trials(self.graph)

    @property
    def ands(self) -> int:
        """With those inside its boxes."""
        boxes = self.graph.boxes.items()
        inside = sum(uses * (len(graph_of(box).products) - 1) for box, uses in boxes)
        return len(self.graph.products) + inside

    @property
    def terms(self) -> list[tuple[Signal, Place]]:
        return list(zip(self.graph.outputs, self.places, strict=False))

    def with_terms(self, terms: Sequence[tuple[Signal, Place]]) -> Logic:
        """Just the gates that these need."""
        graph = Graph(self.graph.num_inputs, self.graph.gates, tuple(s for s, _ in terms))
        return Logic(graph.tidied(), tuple(place for _, place in terms))


Terms = Callable[[NetlistBuilder], tuple[Sequence[Signal], tuple[Place, ...]]]


class Versions:
    """``terms`` adds the logic to a builder. A box counts if it has so many uses."""

    def __init__(self, num_inputs: int, terms: Terms, least_uses: int = 2) -> None:
        self.num_inputs, self.terms, self.least_uses = num_inputs, terms, least_uses

    def in_turn(
        self, budget: int = sys.maxsize, found: Sized = (), permutes: bool = True
    ) -> Iterator[Logic]:
        """Those that may fit. The permuting one is slow, and comes only if no plan is ``found``."""
        if self.boxed:
            yield self.boxed
            if self._floor_of_any > budget:
                return
        yield self.rewritten
        is_open = permutes and not (self.boxed or found)
        if is_open and self.rewritten.trials.floor - WIDEST_PERMUTED <= budget and self.permuting:
            yield self.permuting
        if self.narrow:
            yield self.narrow

    @property
    def first(self) -> Logic:
        return self.boxed or self.rewritten

    @cached_property
    def boxed(self) -> Logic | None:
        """With its tables, or else the boxes in its gates."""
        signals, places = self.terms(builder := GraphBuilder(self.num_inputs))
        graph = builder.graph(signals)
        if not graph.boxes and len(graph.products) >= _LEAST_BOXED:
            graph = with_compressing_boxes(graph) or graph
        is_worth_it = max(graph.boxes.values(), default=0) >= self.least_uses
        return Logic(graph.rewritten(), places) if is_worth_it else None

    @cached_property
    def rewritten(self) -> Logic:
        return self._rewritten(NetlistBuilder(self.num_inputs))

    @cached_property
    def permuting(self) -> Logic | None:
        trials = self.rewritten.trials
        if trials.size < _LEAST_BOXED or not (first := trials.in_rounds(_BOX_ROUND)):
            return None
        graph = with_permuting_boxes(trials.graph, trials.orders[0], sorted(first.stuck))
        return Logic(graph, self.rewritten.places) if graph else None

    @cached_property
    def narrow(self) -> Logic | None:
        """Huge logic with hardly more ANDs is just the same before it was rewritten."""
        signals, places = self.terms(builder := NetlistBuilder(self.num_inputs, saves_qubits=True))
        graph, other = Graph.of(builder.build(), signals), self.rewritten.graph
        is_alike = HUGE < len(other.products) >= len(graph.products) / _ALIKE
        return None if is_alike or graph.gates == other.gates else Logic(graph, places)

    @cached_property
    def signed(self) -> Logic | None:
        logic = self._rewritten(NetlistBuilder(self.num_inputs, signs_rows=True))
        return logic if logic.ands < self.rewritten.ands else None

    @cached_property
    def _floor_of_any(self) -> int:
        """Large logic of boxes alone has the same state between those in every version."""
        logic = self.boxed
        if (
            not logic
            or logic.ands <= LARGE
            or len(logic.graph.products) > logic.graph.boxes.total()
        ):
            return 0
        return Trials(logic.graph, gate_orders).floor

    def _rewritten(self, builder: NetlistBuilder) -> Logic:
        signals, places = self.terms(builder)
        return Logic(Graph.of(*with_fewer_ands(builder.build(), signals)), places)
