"""Take back the results that only led to later ones, to make room for the next bands.

With room for three results and rounds 1 to 6, compute 1, 2 and 3, and undo 2 and 1. Compute 4 and
5, undo 4, and compute 6. Each such run is a *span*. This is the zig-zag of Grassl et al.
(arXiv:1512.04965). A hosted cluster changes earlier values, so it is undone on the way back too,
and then runs again.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ..._logic.and_graph import ZERO, Node, Parity
from .clusters import Cluster


class ClusterSpan(NamedTuple):
    """The places of its clusters, and of those that are undone at its end, in running order."""

    clusters: range
    undone: Sequence[int]


def split_for_spans(clusters: Sequence[Cluster]) -> list[list[Cluster]]:
    """Each cluster's parts. Results that a hosted cluster needs stay, and the others go apart."""
    lasting = ZERO.union(*(_touched(cluster) for cluster in clusters if cluster.hosts))
    parts = []
    for cluster in clusters:
        halves = lasting.intersection(cluster.results), cluster.results.keys() - lasting
        is_mixed = all(halves) and not cluster.hosts
        parts.append([cluster.only_for(half) for half in halves] if is_mixed else [cluster])
    return parts


def spans_within(
    clusters: Sequence[Cluster], roots: Node, cuts: Sequence[int], qubits: int
) -> list[ClusterSpan] | None:
    """Spans that end at ``cuts``, as late as lets all the results fit on these qubits."""
    last_needed = _last_needed(clusters, roots)
    sizes = [0 if cluster.hosts else len(cluster.results) for cluster in clusters]
    spans, start, end, held = [], 0, 0, 0
    for cut in [*cuts, len(clusters)]:
        wanted = sum(sizes[end:cut])
        if held + wanted > qubits:
            passing = {at for at in range(start, end) if sizes[at] and last_needed[at] < end}
            held -= sum(sizes[at] for at in passing)
            if held + wanted > qubits:
                return None
            undone = [at for at in range(min(passing), end) if at in passing or clusters[at].hosts]
            spans.append(ClusterSpan(range(start, end), undone))
            start = end
        held, end = held + wanted, cut
    return [*spans, ClusterSpan(range(start, end), ())]


def _last_needed(clusters: Sequence[Cluster], roots: Node) -> list[int]:
    """For each cluster, the last that reads it. What a hosted one touches is needed to the end."""
    owner = {name: at for at, cluster in enumerate(clusters) for name in cluster.results}
    last = list(range(len(clusters)))
    for at, cluster in enumerate(clusters):
        for value in _touched(cluster).intersection(owner):
            last[owner[value]] = max(last[owner[value]], len(clusters) if cluster.hosts else at)
    for value in ZERO.union(*roots).intersection(owner):
        last[owner[value]] = len(clusters)
    return last


def _touched(cluster: Cluster) -> Parity:
    parities = [parity for node in cluster.nodes.values() for parity in node]
    values = ZERO.union(*parities, *cluster.copies, *cluster.hosts.values())
    return values.difference(cluster.nodes)
