"""A netlist as products of parities.

A *value* is 0 for the constant 1, then the inputs from 1, then the nodes. A *parity* is the set of
the values whose XOR it is.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from .netlist import Netlist

Parity: TypeAlias = frozenset[int]
# Two parities to multiply, or one that is too long to form anew for each use.
Node: TypeAlias = tuple[Parity, ...]

ZERO: Parity = frozenset()
ONE: Parity = frozenset([0])


@dataclass(frozen=True)
class AndGraph:
    """The constraints hold where the parities in ``roots``, two at most, are 1."""

    num_inputs: int
    nodes: dict[int, Node]
    roots: Node

    def readers(self) -> Iterator[tuple[int | None, Parity]]:
        """Every parity, with the node that reads it. The roots come last, with ``None``."""
        for value, node in self.nodes.items():
            yield from ((value, parity) for parity in node)
        yield from ((None, parity) for parity in self.roots)


class TooDense(Exception):
    """The parities hold more values in all than was allowed."""


def and_graph(netlist: Netlist, signals: Sequence[int], longest: int, most: int) -> AndGraph:
    """A parity of more than ``longest`` values becomes a node. All may hold ``most`` values."""
    builder = _Builder(netlist.num_inputs, longest, most)
    cone = netlist.cone(signals)
    uses = Counter(signal >> 1 for node in cone for signal in netlist.gate(node)[1:])
    uses.update(signal >> 1 for signal in signals)
    parities = {node: frozenset([node]) for node in uses if node <= netlist.num_inputs} | {0: ZERO}

    def take(signal: int) -> Parity:
        uses[signal >> 1] -= 1
        parity = parities[signal >> 1] if uses[signal >> 1] else parities.pop(signal >> 1)
        return parity ^ ONE if signal & 1 else parity

    for node in cone:
        is_xor, left, right = netlist.gate(node)
        parities[node] = (builder.xor if is_xor else builder.both)(take(left), take(right))
    factors = [parity for parity in dict.fromkeys(map(take, signals)) if parity != ONE]
    while len(factors) > 2:
        pairs = list(map(builder.both, factors[::2], factors[1::2]))
        factors = pairs + factors[2 * len(pairs) :]
    if len(factors) == 2 and (folded := _folded(*factors)) is not None:
        factors = [folded]
    return _without_dead_nodes(AndGraph(netlist.num_inputs, builder.nodes, tuple(factors)))


class _Builder:
    def __init__(self, num_inputs: int, longest: int, most: int) -> None:
        self.nodes: dict[int, Node] = {}
        self._first, self._longest, self._left = num_inputs + 1, longest, most
        self._products: dict[frozenset[Parity], int] = {}

    def xor(self, first: Parity, second: Parity) -> Parity:
        parity = first ^ second
        return parity if len(parity) <= self._longest else frozenset([self._add(parity)])

    def both(self, first: Parity, second: Parity) -> Parity:
        if (folded := _folded(first, second)) is not None:
            return folded
        key = frozenset((first - ONE, second - ONE))
        if key not in self._products:
            self._products[key] = self._add(first, second)
        value = self._products[key]
        a, b = self.nodes[value]
        if a - ONE != first - ONE:
            a, b = b, a
        # The same product with other signs differs by an XOR: (a + 1) b = ab + b.
        terms = b if a != first else ZERO, first if b != second else ZERO
        return self.xor(terms[0] ^ terms[1], frozenset([value]))

    def _add(self, *node: Parity) -> int:
        self._left -= sum(map(len, node))
        if self._left < 0:
            raise TooDense
        value = self._first + len(self.nodes)
        self.nodes[value] = node
        return value


def _folded(first: Parity, second: Parity) -> Parity | None:
    """The product, if it needs no AND."""
    if not first or not second or first ^ second == ONE:
        return ZERO
    if first in (ONE, second):
        return second
    return first if second == ONE else None


def _without_dead_nodes(graph: AndGraph) -> AndGraph:
    live = set().union(*graph.roots)
    for value, node in reversed(graph.nodes.items()):
        if value in live:
            live.update(*node)
    nodes = {value: node for value, node in graph.nodes.items() if value in live}
    return AndGraph(graph.num_inputs, nodes, graph.roots)
