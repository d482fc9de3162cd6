"""Stores as toggles, for the gate sets that undo them by running them backwards."""

from __future__ import annotations

from ..._logic.cubes import qubits_of
from ..plan.block import CX, TDG, Block, H, S, Step, T, X, conjugated
from ..statements.statements import Products, Store, parity_onto, stated


def and_in_one_t_layer(statement: Store) -> Block:
    """Figure 3 of Gidney, arXiv:1709.06648. Its first T waits for neither operand."""
    ((first, second, _),) = statement.products
    negations: list[Step] = [(X, (at,)) for at, own in ((1, first), (2, second)) if own & 1]
    turns: list[Step] = [(TDG, (1,)), (TDG, (2,)), (T, (0,))]
    middle = [(CX, (1, 0)), (CX, (2, 0)), *conjugated([(CX, (0, 1)), (CX, (0, 2))], turns)]
    return Block([(H, (0,)), (T, (0,)), *conjugated(negations, middle), (H, (0,)), (S, (0,))])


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
