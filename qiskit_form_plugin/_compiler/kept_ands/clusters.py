"""Cut an AND graph into clusters: groups of ANDs of which later nodes need only a few XORs.

Those XORs are the cluster's *results*. An S-box of AES has 32 ANDs and 8 results, so it can give
24 qubits back. The ANDs u = ab and v = uc + d, of which only v is read, are a cluster with the one
result v. Its *inner* node u is needed only while v is made.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass, field

from ..._logic.and_graph import ONE, ZERO, AndGraph, Node, Parity
from ..._logic.gf2 import Span, set_bits


@dataclass
class Cluster:
    """Nodes that are computed together.

    Attributes:
        results: The XORs of its nodes that others read, each under the name of one of its nodes.
        copies: Long parities of earlier values that it reads often, and so forms once. Its nodes
            read the i-th as the value ``~i``.
        hosts: If it is not empty, the earlier values onto which each result can simply be added.
    """

    nodes: dict[int, Node]
    results: dict[int, Parity]
    copies: list[Parity] = field(default_factory=list)
    hosts: dict[int, list[int]] = field(default_factory=dict)

    @property
    def inner(self) -> list[int]:
        """The nodes that other nodes of the cluster read."""
        read = ZERO.union(*(parity for node in self.nodes.values() for parity in node))
        return [value for value in self.nodes if value in read]

    def only_for(self, names: Container[int]) -> Cluster:
        """The part of it that these results need."""
        results = {name: own for name, own in self.results.items() if name in names}
        needed = set(ZERO.union(*results.values()))
        for value, node in reversed(self.nodes.items()):
            if value in needed:
                needed.update(*node)
        nodes = {value: node for value, node in self.nodes.items() if value in needed}
        return Cluster(nodes, results, self.copies)

    def copy_long_inputs(self) -> None:
        """Choose the shortest parities from which all that it reads can be made, if that pays."""
        own = ONE.union(self.nodes)
        parts = [parity - own for node in self.nodes.values() for parity in node]
        bit = {value: 1 << index for index, value in enumerate(ZERO.union(*parts))}
        span, tags = Span(), {}
        copies: list[Parity] = []
        for part in sorted(set(parts), key=lambda part: (len(part), sorted(part))):
            if span.add(mask := sum(map(bit.__getitem__, part)), 1 << len(copies)):
                copies.append(part)
            tags[part] = frozenset(~index for index in set_bits(span.remainder(mask)[1]))
        if (
            2 * sum(map(len, copies)) + sum(len(tags[part]) for part in parts)
            < sum(map(len, parts)) // 2
        ):
            self.copies = copies
            self.nodes = {
                value: tuple(parity & own | tags[parity - own] for parity in node)
                for value, node in self.nodes.items()
            }


def cones(graph: AndGraph, largest: int) -> list[list[int]]:
    """Groups of up to ``largest`` nodes, in running order: a node and ANDs only it reads."""
    readers: dict[int, set[int | None]] = defaultdict(set)
    for reader, parity in graph.readers():
        for value in parity:
            readers[value].add(reader)
    groups: dict[int, list[int]] = {}
    for value, node in graph.nodes.items():
        group = [value]
        owned = [v for v in ZERO.union(*node) if v in groups and len(readers[v]) == 1]
        for other in sorted(owned, key=lambda v: (len(groups[v]), v)):
            are_both_ands = len(node) == len(graph.nodes[other]) == 2
            if are_both_ands and len(group) + len(groups[other]) <= largest:
                group += groups.pop(other)
        groups[value] = group
    return [sorted(group) for group in groups.values()]


def clustered(graph: AndGraph, groups: Sequence[list[int]]) -> tuple[list[Cluster], Node]:
    """The clusters, and the roots. Outside its cluster, a value's name stands for its result."""
    home = {value: index for index, group in enumerate(groups) for value in group}
    wanted: list[set[Parity]] = [set() for _ in groups]
    for reader, parity in graph.readers():
        parts: dict[int | None, list[int]] = defaultdict(list)
        for value in parity:
            parts[home.get(value)].append(value)
        for index, values in parts.items():
            if index is not None and (reader is None or index != home[reader]):
                wanted[index].add(frozenset(values))
    results = [basis(parities) for parities in wanted]
    hidden = frozenset(value for value, index in home.items() if value not in results[index])
    clusters = []
    for group, own in zip(groups, results, strict=True):
        members = frozenset(group)
        nodes = {
            value: tuple(parity - hidden | parity & members for parity in graph.nodes[value])
            for value in group
        }
        clusters.append(Cluster(nodes, own))
    return clusters, tuple(parity - hidden for parity in graph.roots)


def basis(parities: Iterable[Parity]) -> dict[int, Parity]:
    """A basis of the parities' span. Each member is named after a value that no other holds."""
    ordered = sorted(parities, key=lambda parity: (len(parity), sorted(parity)))
    values = sorted(ZERO.union(*ordered))
    bit_of = {value: 1 << index for index, value in enumerate(values)}
    span = Span()
    for parity in ordered:
        span.add(sum(bit_of[value] for value in parity))
    return {
        values[top]: frozenset(values[index] for index in set_bits(member))
        for top, member in span.basis().items()
    }
