"""Results that need no qubit, because they can be added onto earlier values in place.

If every later parity holds a result r just when it holds the value v, then v + r can stand for
both. The key schedule of a cipher has this form.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate

from ..._logic.and_graph import Node
from ..._logic.gf2 import Span, columns_of, set_bits
from .clusters import Cluster


def with_hosts(bands: Sequence[list[Cluster]], roots: Node, num_inputs: int) -> list[Cluster]:
    """The clusters in running order. Those that can have hosts go last in their band."""
    clusters = [cluster for band in bands for cluster in band]
    ends = accumulate(map(len, bands))
    band_end = [end for band, end in zip(bands, ends, strict=True) for _ in band]
    could = _hosts(clusters, roots, num_inputs, band_end)
    order = sorted(range(len(clusters)), key=lambda at: (band_end[at], bool(could[at])))
    clusters = [clusters[at] for at in order]
    found = _hosts(clusters, roots, num_inputs, range(len(clusters)))
    for cluster, hosts in zip(clusters, found, strict=True):
        cluster.hosts = hosts
    return clusters


def _hosts(
    clusters: Sequence[Cluster], roots: Node, num_inputs: int, first_readers: Sequence[int]
) -> list[dict[int, list[int]]]:
    """For each cluster, hosts that serve for the readers from the one at ``first_readers`` on."""
    rows = [
        [parity.difference(cluster.nodes) for node in cluster.nodes.values() for parity in node]
        for cluster in clusters
    ]
    starts = [0, *accumulate(map(len, rows))]
    columns = columns_of([*(parity for own in rows for parity in own), *roots])
    values, span = list(range(1, num_inputs + 1)), Span()
    for index, value in enumerate(values):
        span.add(columns[value], 1 << index)
    found = []
    for cluster, reader in zip(clusters, first_readers, strict=True):
        hosts = {}
        for name in cluster.results:
            rest, tag = span.remainder(columns[name], ignored=starts[reader])
            if rest.bit_length() <= starts[reader]:
                hosts[name] = [values[index] for index in set_bits(tag)]
        found.append(hosts if len(hosts) == len(cluster.results) else {})
        for name in () if found[-1] else cluster.results:
            span.add(columns[name], 1 << len(values))
            values.append(name)
    return found
