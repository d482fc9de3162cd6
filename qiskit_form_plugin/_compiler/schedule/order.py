"""Orders for the gates. A file's own order may keep far too many values alive.

The products are put in order first. Each XOR then runs as soon as its products have, so that old
values die early. An XOR of inputs alone waits until it is read, or a whole key schedule would run
at once.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby

from ..._logic.graph import XOR, Graph

_CARRY_XORS = 2  # Between two ANDs of a carry chain.
_CARRY_ANDS = 6  # That the next of them may wait for, if the chain is to go on at once.
_EAGER_XORS = 16  # In a row after a product. Further ones wait until they are read.
_FAR_READERS = (100, 1_000)  # In products. Gates that run this much too early are delayed.


def usual_orders(graph: Graph) -> list[list[int]]:
    """Boxes go by levels first: a key's box then follows the last reader of the old key."""
    if not graph.boxes:
        return gate_orders(graph)
    first, has_ands = by_levels(graph), len(graph.products) > graph.boxes.total()
    return [first, *(order for order in (gate_orders(graph) if has_ands else ()) if order != first)]


def gate_orders(graph: Graph) -> list[list[int]]:
    """Different orders of all the gates, those with the fewest values alive first."""
    latest, chains = [node for level in _levels(graph) for node in level], _carries(graph)
    ways = [(latest, {}), (latest, chains), (graph.products, {})]
    for far in _FAR_READERS:
        if early := _too_early(graph, far):
            early_chains = {node: later for node, later in chains.items() if early >= {node, later}}
            ways.append((sorted(graph.products, key=early.__contains__), early_chains))
    found: list[list[int]] = []
    for wanted, links in ways:
        if (products := _with_chains(graph, wanted, links)) not in found:
            found.append(products)
    orders = [_with_xors(graph, [[node] for node in products]) for products in found]
    return sorted(orders, key=lambda order: _lifetimes(graph, order))


def by_levels(graph: Graph) -> list[int]:
    """All the gates, with no XOR between the products of one level."""
    return _with_xors(graph, _levels(graph))


def _levels(graph: Graph) -> list[list[int]]:
    """The products, each as late as can be."""
    height = graph.heights.__getitem__
    return [
        list(level)
        for _, level in groupby(sorted(graph.products, key=height, reverse=True), height)
    ]


def by_outputs(graph: Graph) -> list[int]:
    """All the gates, with each product just before the first that needs it."""
    roots = (graph.makers[signal >> 1] for signal in graph.outputs if signal >> 1 in graph.makers)
    return _with_xors(
        graph, [[n] for n in graph.depth_first(roots) if graph.gates[n].role is not XOR]
    )


def _with_chains(graph: Graph, wanted: list[int], links: dict[int, int]) -> list[int]:
    """A chain goes on at once wherever its next AND waits for only a few others."""
    gates, needs = graph.gates, graph.needs

    def follower(node: int, done: set[int]) -> int | None:
        if node not in links:
            return None
        waiting, seen, ands = [links[node]], {links[node]}, 0
        for gate in waiting:
            ands += gates[gate].role is not XOR
            if ands > _CARRY_ANDS:
                return None
            new = [other for other in needs[gate] if other not in done and other not in seen]
            seen.update(new)
            waiting += new
        return links[node]

    return [node for node in graph.depth_first(wanted, follower) if gates[node].role is not XOR]


def _too_early(graph: Graph, far: int) -> set[int]:
    """The products that, in their own order, are first needed ``far`` products later or more."""
    given = {node: at for at, node in enumerate(graph.products)}
    needed_at, waiting = dict.fromkeys(graph.gates, len(given)), set()
    for node in reversed(graph.gates):
        time = needed_at[node]
        if node in given and time - given[node] < far:
            time = given[node]
        elif node in given:
            waiting.add(node)
        for other in graph.needs[node]:
            if time < needed_at[other]:
                needed_at[other] = time
    return waiting


def _carries(graph: Graph) -> dict[int, int]:
    """The next AND of each one's carry chain: two that are each other's nearest, through XORs.

    An adder can be undone only when it is finished, so one is finished before the next begins.
    """
    links = []
    for node in graph.products:
        if not graph.gates[node].box:
            first, second = (_products_near(graph, s >> 1) for s in graph.gates[node].operands)
            for earlier in first.keys() | second.keys():
                # Both operands read the carry through a few XORs, or one of them is the carry.
                xors = first.get(earlier, 2 * _CARRY_XORS) + second.get(earlier, 2 * _CARRY_XORS)
                if xors <= 2 * _CARRY_XORS:
                    links.append((xors, node, -earlier))
    best_before: dict[int, int] = {}
    best_after: dict[int, int] = {}
    for _, later, negative in sorted(links):
        best_before.setdefault(later, -negative)
        best_after.setdefault(-negative, later)
    return {early: late for early, late in best_after.items() if best_before[late] == early}


def _products_near(graph: Graph, value: int) -> dict[int, int]:
    """The products that a value reads through a few XORs, and through how many."""
    found: dict[int, int] = {}
    nodes = [value] if value in graph.gates else []
    for distance in range(_CARRY_XORS + 1):
        further = []
        for node in nodes:
            if graph.gates[node].role is XOR:
                further += graph.needs[node]
            else:
                found.setdefault(node, distance)
        nodes = further
    return found


def _with_xors(graph: Graph, groups: Sequence[Sequence[int]]) -> list[int]:
    """The products of each group run one straight after the other."""
    gates, needs, readers = graph.gates, graph.needs, graph.readers
    # For each gate, the last group that it waits for, and the XORs since.
    waits = {node: (at, 0) for at, group in enumerate(groups) for node in group}
    eager: dict[int, list[int]] = defaultdict(list)
    for node, gate in gates.items():
        if gate.role is XOR and (known := [waits[need] for need in needs[node] if need in waits]):
            last, xors = max(known)
            waits[node] = last, xors + 1
            if xors < _EAGER_XORS:
                eager[last].append(node)
    reads_left = dict(graph.reads)

    def is_only_an_operand(node: int) -> bool:
        """Running such an XOR early would end no value's life."""
        for reader in readers[node]:
            if gates[reader].role is XOR:
                return False
        return bool(readers[node]) and all(reads_left[s >> 1] > 1 for s in gates[node].operands)

    def wanted() -> Iterator[int]:
        for at, group in enumerate(groups):
            if len(group) > 1:
                yield from (need for product in group for need in needs[product])
            yield from group
            for node in eager.get(at, ()):
                if not is_only_an_operand(node):
                    yield node
        yield from gates

    order = []
    for node in graph.depth_first(wanted()):
        for signal in gates[node].operands:
            reads_left[signal >> 1] -= 1
        order.append(node)
    return order


def _lifetimes(graph: Graph, order: Sequence[int]) -> int:
    """How many products run while each value is alive, in all."""
    time, makers = graph.times(order), graph.makers
    return sum(
        max(map(time.__getitem__, readers)) - (time[makers[value]] if value in makers else 0)
        for value, readers in graph.readers.items()
        if readers
    )
