"""The cheapest tree that computes all flags, acts at the root, and runs backwards once."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from math import inf
from typing import NamedTuple

from ..._logic.cubes import Cube
from ..gate_sets.objectives import count_of_price, price_of_count
from ..leaves.netlists.choice import Choice
from ..plan.block import Block, Label, Step, conjugated, labelled
from ..plan.plan import Plan
from ..request import Request
from ..statements.leaf import Leaf
from ..trees.merge_tree import root_shapes
from ..trees.shape import Shape
from .layout import compute_flags, qubits_needed, tree_price
from .leaves import Leaves

RootAction = Callable[[Cube, int | None], list[Step]]


class Tree(NamedTuple):
    """A priced tree. ``qubits`` leaves out the workspace of the netlist's ``outputs``."""

    price: int
    qubits: int
    root: Shape
    has_spare: bool
    outputs: Choice


def tree_plans(request: Request, found: Sequence[Plan]) -> Iterator[Plan]:
    leaves = Leaves.of(request)
    if plan := tree_plan(request, leaves, request.first_ancilla, request.clean, request.act):
        yield plan


def tree_plan(
    request: Request, leaves: Leaves, first: int, budget: int, act: RootAction
) -> Plan | None:
    """The cheapest oracle on at most ``budget`` clean qubits from ``first`` on, if any fits."""
    tree = cheapest_tree(request, leaves, first, budget, act)
    if tree is None:
        return None
    output_leaves, workspace = tree.outputs.leaves(first + tree.qubits)
    ordered: list[Leaf] = [*leaves.independent, *output_leaves, *leaves.quadratic]
    spare = first if tree.has_spare else None
    tests = leaves.tests(tree.outputs) if request.labelled else None
    start = first + tree.has_spare
    steps, condition = compute_flags(tree.root, ordered, start, request.metric, spare, tests)
    compute = labelled(steps, Label("group"))
    return request.plan(conjugated([compute], act(condition, spare)), tree.qubits + workspace)


def cheapest_tree(
    request: Request, leaves: Leaves, first: int, budget: int, act: RootAction
) -> Tree | None:
    """Nothing is built. It is ``None`` too if every tree would pass the ceiling."""
    # What is left for the merges, the root and the netlist. Every other leaf runs twice.
    allowed = inf if request.ceiling == inf else request.ceiling - 2 * leaves.fixed_cost
    best = None
    for tree in _bare_trees(request, leaves, first, budget, act) if allowed >= 0 else ():
        # A count just at the ceiling may still win on the second count.
        to_beat = (allowed + 1 - count_of_price(tree.price)) / 2
        if to_beat > 0 and (outputs := leaves.outputs(budget - tree.qubits, to_beat)):
            price = tree.price + 2 * price_of_count(int(outputs.cost))
            if best is None or price < best.price:
                best, allowed = tree._replace(price=price, outputs=outputs), count_of_price(price)
    return best


def _bare_trees(
    request: Request, leaves: Leaves, first: int, budget: int, act: RootAction
) -> Iterator[Tree]:
    """Ever wider and cheaper trees, priced without the netlist."""
    metric = request.metric

    @cache
    def root_price(width: int, has_spare: bool) -> int:
        condition = tuple(range(-first - 2, -first - 2 - width, -1))
        return metric.price(Block(act(condition, first if has_spare else None)))

    trees = []
    for root in root_shapes(leaves.count, budget, metric.narrow_merge):
        needed = qubits_needed(root, leaves.independent)
        for has_spare in (False, True):
            if needed + has_spare <= budget:
                price = 2 * tree_price(root, leaves.independent, has_spare, metric)
                price += root_price(len(root.children), has_spare)
                trees.append(Tree(price, needed + has_spare, root, has_spare, Choice(0)))
    least = inf
    for tree in sorted(trees, key=lambda tree: (tree.qubits, tree.price)):
        if tree.price < least:
            least = tree.price
            yield tree
