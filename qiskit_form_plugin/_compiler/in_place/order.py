"""Orders for the gates. A file's own order may keep far too many values alive.

The ANDs are put in order first. Each XOR then runs as soon as its ANDs have, so that old values
die early. An XOR of inputs alone waits until it is read, or a whole key schedule would run at once.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence

from ..._effort import CARRY_XORS, EAGER_XORS, FAR_READERS
from .wiring import Role, Wiring


def gate_orders(wiring: Wiring) -> list[list[int]]:
    """Different orders of all the gates, those with the fewest values alive first."""
    latest = _as_late_as_can_be(wiring)
    in_boxes = wiring.next_in_box
    chains = _carries(wiring) | in_boxes
    ways = [(latest, in_boxes), (latest, chains), (wiring.products, in_boxes)]
    for far in FAR_READERS:
        early = _too_early(wiring, far)
        own_chains = {node: later for node, later in chains.items() if early >= {node, later}}
        ways.append((sorted(wiring.products, key=early.__contains__), own_chains | in_boxes))
    found: list[list[int]] = []
    for wanted, follower in ways:
        walk = wiring.depth_first(wanted, follower)
        products = [node for node in walk if wiring.gates[node].role is not Role.XOR]
        if products not in found:
            found.append(products)
    orders = [list(_with_xors(wiring, products)) for products in found]
    return sorted(orders, key=lambda order: _lifetimes(wiring, order))


def _as_late_as_can_be(wiring: Wiring) -> list[int]:
    """The ANDs, by how many more lie on the longest path from each to an output."""
    height: dict[int, int] = defaultdict(int)
    for node, gate in reversed(wiring.gates.items()):
        own = height[node] + (gate.role is not Role.XOR)
        for other in wiring.needs[node]:
            height[other] = max(height[other], own)
    return sorted(wiring.products, key=lambda node: -height[node])


def _too_early(wiring: Wiring, far: int) -> set[int]:
    """The ANDs that, in their own order, are first needed ``far`` ANDs later or more."""
    given = {node: at for at, node in enumerate(wiring.products)}
    needed_at: dict[int, int] = defaultdict(lambda: len(given))
    waiting = set()
    for node in reversed(wiring.gates):
        time = needed_at[node]
        if node in given and time - given[node] < far:
            time = given[node]
        elif node in given:
            waiting.add(node)
        for other in wiring.needs[node]:
            needed_at[other] = min(needed_at[other], time)
    return waiting


def _carries(wiring: Wiring) -> dict[int, int]:
    """The next AND of each one's carry chain: two that are each other's nearest, through XORs.

    An adder can be undone only when it is finished, so one is finished before the next begins.
    """
    links = []
    for node in wiring.products:
        distances = [_ands_near(wiring, signal >> 1) for signal in wiring.gates[node].operands]
        for earlier in set().union(*distances):
            # Both operands read the carry through a few XORs, or one of them is the carry.
            own = sum(near.get(earlier, 2 * CARRY_XORS) for near in distances)
            if own <= 2 * CARRY_XORS:
                links.append((own, node, earlier))
    best_before: dict[int, int] = {}
    best_after: dict[int, int] = {}
    for _, later, earlier in sorted(links, key=lambda link: (link[0], link[1], -link[2])):
        best_before.setdefault(later, earlier)
        best_after.setdefault(earlier, later)
    return {early: late for early, late in best_after.items() if best_before[late] == early}


def _ands_near(wiring: Wiring, node: int) -> dict[int, int]:
    """The ANDs that a node reads through a few XORs, and through how many."""
    found: dict[int, int] = {}
    nodes = [node] if node in wiring.gates else []
    for distance in range(CARRY_XORS + 1):
        further = []
        for own in nodes:
            if wiring.gates[own].role is Role.XOR:
                further += wiring.needs[own]
            else:
                found.setdefault(own, distance)
        nodes = further
    return found


def _with_xors(wiring: Wiring, products: Sequence[int]) -> Iterator[int]:
    gates = wiring.gates
    last_and = {node: at for at, node in enumerate(products)}  # That a node has to wait for.
    xors_since = dict.fromkeys(products, 0)
    eager: dict[int, list[int]] = defaultdict(list)
    for node, gate in gates.items():
        if gate.role is Role.XOR:
            waits = [(last_and[o], xors_since[o]) for o in wiring.needs[node] if o in last_and]
            if waits:
                last_and[node], xors = max(waits)
                xors_since[node] = xors + 1
                if xors < EAGER_XORS:
                    eager[last_and[node]].append(node)
    reads_left = wiring.reads.copy()

    def is_only_an_operand(node: int) -> bool:
        """Running such an XOR early would end no value's life."""
        readers = wiring.readers[node]
        only_ands = readers and all(gates[reader].role is not Role.XOR for reader in readers)
        return bool(only_ands) and all(reads_left[s >> 1] > 1 for s in gates[node].operands)

    def wanted() -> Iterator[int]:
        for at, product in enumerate(products):
            yield product
            yield from (node for node in eager[at] if not is_only_an_operand(node))
        yield from gates

    for node in wiring.depth_first(wanted()):
        for signal in gates[node].operands:
            reads_left[signal >> 1] -= 1
        yield node


def _lifetimes(wiring: Wiring, order: Sequence[int]) -> int:
    """How many ANDs run while each value is alive, in all."""
    time = wiring.times(order)
    return sum(
        max(map(time.__getitem__, readers)) - time.get(node, 0)
        for node, readers in wiring.readers.items()
        if readers
    )
