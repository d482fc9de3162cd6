"""Stores as toggles, for the gate sets that undo them by running them backwards."""

from __future__ import annotations

from ..._logic.cubes import qubits_of
from ..plan.block import CX, Block, Step, conjugated
from ..statements.statements import Products, Store, parity_onto, stated


def store_as_toggles(statement: Store) -> Block:
    """A product that several targets gain is computed once, between two fans of CX gates."""
    shared: dict[tuple[int, ...], list[tuple[int, int]]] = {}
    for first, second, targets in statement.products:
        # The first factor is formed twice.
        factors = (first, second) if first.bit_count() <= second.bit_count() else (second, first)
        shared.setdefault(targets, []).append(factors)
    steps: list[Step] = []
    for (target, *others), products in shared.items():
        toggle = stated(Products(tuple(products))), (target, *range(1, statement.width))
        steps += conjugated([(CX, (target, other)) for other in others], [toggle])
    for target, parity in statement.linear:
        steps += parity_onto(qubits_of(parity), target)
    return Block(steps)
