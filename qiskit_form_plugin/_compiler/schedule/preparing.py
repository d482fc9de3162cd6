"""From a graph to its trials: with the boxes that are worth having, and in orders that suit it."""

from __future__ import annotations

from ..._logic.finding_boxes import with_compressing_boxes, with_permuting_boxes
from ..._logic.graph import Graph
from .order import by_levels, gate_orders
from .trials import HUGE, Orders, Trials

_LEAST_BOXED = 40  # Logic with fewer ANDs is not searched for boxes.
_BOX_ROUND = 64  # The length of a round in the rehearsal that shows which ANDs are stuck.
_ALIKE = 1.01


def trials_of(graph: Graph) -> Trials:
    return Trials(graph, _with_levels_first if graph.boxes else gate_orders)


def _with_levels_first(graph: Graph) -> Orders:
    """Level by level, a key's box comes after the last round that reads the old key."""
    first, has_ands = by_levels(graph), len(graph.products) > graph.boxes.total()
    return [first, *(order for order in (gate_orders(graph) if has_ands else ()) if order != first)]


def boxed(graph: Graph, least_uses: int = 2) -> Graph | None:
    """With its tables, or else the boxes in its gates, if one of those is used often enough."""
    if not graph.boxes and len(graph.products) >= _LEAST_BOXED:
        graph = with_compressing_boxes(graph) or graph
    return graph.rewritten() if max(graph.boxes.values(), default=0) >= least_uses else None


def with_permutations(trials: Trials) -> Graph | None:
    """With boxes that can overwrite their operands, around the ANDs that get stuck."""
    if trials.size < _LEAST_BOXED:
        return None
    graph, order, first = trials.graph, trials.orders[0], trials.in_rounds(_BOX_ROUND)
    return with_permuting_boxes(graph, order, sorted(first.stuck)) if first else None


def differs(narrow: Graph, rewritten: Graph) -> bool:
    """Huge logic with hardly more ANDs is just the same before it was rewritten."""
    size = len(rewritten.products)
    is_alike = size > HUGE and len(narrow.products) <= _ALIKE * size
    return narrow.gates != rewritten.gates and not is_alike
