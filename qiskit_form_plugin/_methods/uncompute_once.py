"""The cheapest tree that computes all flags, acts at the root, and runs backwards once."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple

from .._constraints.formulas import Equation
from .._leaves import Atom, independent_leaves, outputs_among
from .._leaves.equations import quadratic_leaves
from .._logic.cubes import Cube
from .._logic.leaf import Leaf
from .._lowering.objectives import Metric, price_of_count
from .._netlist.compiler import Choice, OutputCompiler
from .._plan.block import Block, Step, conjugated
from .._plan.plan import Plan
from .._trees.merge_tree import root_shapes
from .._trees.shape import Shape, ancilla_floor
from .layout import compute_flags, qubits_needed, tree_price
from .request import Request

RootAction = Callable[[Cube, int | None], list[Step]]


class Leaves:
    """The leaves for some atoms, in the one order in which they may run.

    A netlist's leaves depend on the workspace that the tree leaves over.
    """

    def __init__(self, request: Request, atoms: Sequence[Atom]) -> None:
        quadratics = [atom for atom in atoms if isinstance(atom, Equation) and atom.degree == 2]
        others = [atom for atom in atoms if not isinstance(atom, Equation) or atom.degree != 2]
        outputs = outputs_among(atoms)
        self.count = len(atoms)
        self.independent = independent_leaves(others, request.metric)
        self.quadratic = quadratic_leaves(quadratics, request.metric) if quadratics else []
        self._compiler = None
        if outputs:
            self._compiler = OutputCompiler(
                outputs, request.metric, request.leaf_layer, request.batch
            )
        self._choices: dict[int, Choice | None] = {}

    def outputs(self, workspace: int) -> Choice | None:
        if workspace not in self._choices:
            self._choices[workspace] = (
                self._compiler.choose(workspace) if self._compiler else Choice(0, 0)
            )
        return self._choices[workspace]

    def least_budget(self) -> int:
        """A budget on which a tree fits."""
        floor = ancilla_floor(self.count)
        tree = min(qubits_needed(root, self.independent) for root in root_shapes(self.count, floor))
        return tree + (self._compiler.least_workspace() if self._compiler else 0)


class _Candidate(NamedTuple):
    price: int
    qubits: int
    root: Shape
    has_spare: bool
    outputs: Choice


def tree_plan(
    leaves: Leaves, first: int, budget: int, act: RootAction, metric: Metric
) -> Plan | None:
    """The cheapest oracle on at most ``budget`` clean qubits from ``first`` on, if any fits."""

    @cache
    def root_price(width: int, has_spare: bool) -> int:
        condition = tuple(range(-first - 2, -first - 2 - width, -1))
        return metric.price(Block(act(condition, first if has_spare else None)))

    candidates = []
    for root in root_shapes(leaves.count, budget):
        needed = qubits_needed(root, leaves.independent)
        for has_spare in (False, True):
            qubits = needed + has_spare
            if qubits <= budget and (outputs := leaves.outputs(budget - qubits)):
                one_way = tree_price(root, leaves.independent, has_spare, metric)
                one_way += price_of_count(int(outputs.cost))
                total = 2 * one_way + root_price(len(root.children), has_spare)
                candidates.append(_Candidate(total, qubits, root, has_spare, outputs))
    if not candidates:
        return None
    _, qubits, root, has_spare, outputs = min(candidates, key=lambda option: option[:2])
    output_leaves, workspace = outputs.leaves(first + qubits)
    ordered: list[Leaf] = [*leaves.independent, *output_leaves, *leaves.quadratic]
    spare = first if has_spare else None
    steps, condition = compute_flags(root, ordered, first + has_spare, metric, spare)
    block = Block(conjugated([(Block(steps), None)], act(condition, spare)))
    return Plan(block, metric.gate_set, qubits + workspace)
