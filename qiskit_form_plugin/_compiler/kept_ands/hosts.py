"""Results that need no qubit, because they can be added onto earlier values in place.

Say that a cluster's result is r, and that later gates read only ``v + r + w`` and ``v + r``. They
never read v without r, or r without v. So one CX can add r onto the qubit of v, its *host*, which
then stands for both, and r can be cleared. The key schedule of a cipher has this form, and is
computed in place by hand (Jaques et al., arXiv:1910.01700).

Write every parity that is read as a row of a matrix, with a column for each value. A result has
hosts if, in the rows that are still to come, its column is the XOR of some earlier columns.
"""

from __future__ import annotations

from collections.abc import Sequence

from ..._logic.and_graph import Node, Parity
from ..._logic.gf2 import Span, columns_of, set_bits
from .clusters import Cluster

Hosts = dict[int, list[int]]  # For each result of a cluster, the values that it is added onto.


def with_hosts(bands: Sequence[list[Cluster]], roots: Node, num_inputs: int) -> list[Cluster]:
    """The clusters in running order, with their hosts filled in.

    One that could have hosts goes last in its band, so that the others have read the old values.
    """
    clusters: list[Cluster] = []
    band_ends: list[int] = []
    for band in bands:
        clusters += band
        band_ends += [len(clusters)] * len(band)
    possible = _hosts(clusters, roots, num_inputs, band_ends)
    order = sorted(range(len(clusters)), key=lambda at: (band_ends[at], bool(possible[at])))
    clusters = [clusters[at] for at in order]
    found = _hosts(clusters, roots, num_inputs, range(len(clusters)))
    for cluster, hosts in zip(clusters, found, strict=True):
        cluster.hosts = hosts
    return clusters


def _hosts(
    clusters: Sequence[Cluster], roots: Node, num_inputs: int, first_readers: Sequence[int]
) -> list[Hosts]:
    """For each cluster, hosts that serve the clusters from the one at ``first_readers`` on."""
    rows: list[Parity] = []
    first_rows = []
    for cluster in clusters:
        first_rows.append(len(rows))
        for node in cluster.nodes.values():
            rows += [parity.difference(cluster.nodes) for parity in node]
    first_rows.append(len(rows))
    columns = columns_of([*rows, *roots])

    on_qubits: list[int] = []
    span = Span()  # Of their columns. A tag says which of them make up a member.

    def give_a_qubit(value: int) -> None:
        span.add(columns[value], 1 << len(on_qubits))
        on_qubits.append(value)

    for value in range(1, num_inputs + 1):
        give_a_qubit(value)
    found: list[Hosts] = []
    for cluster, reader in zip(clusters, first_readers, strict=True):
        past_rows, hosts = first_rows[reader], {}
        for name in cluster.results:
            rest, tag = span.remainder(columns[name], ignored=past_rows)
            if not rest >> past_rows:
                hosts[name] = [on_qubits[index] for index in set_bits(tag)]
        if len(hosts) < len(cluster.results):
            hosts = {}
            for name in cluster.results:
                give_a_qubit(name)
        found.append(hosts)
    return found
