"""The paper's analytic cost model: Theorem 1 with its weights for depth and for T gates."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from qiskit_form_plugin import form_tree
from qiskit_form_plugin._compiler.trees.shape import ancilla_floor
from qiskit_form_plugin._compiler.trees.w_cycle import smallest_level

from .netlists import Cones, cones
from .printed import PUBLISHED_LEAVES


def merge_depth(children: int) -> int:
    return {1: 1, 2: 12}.get(children, 48 * (children - 2))


def merge_t(children: int) -> int:
    return {1: 0, 2: 7}.get(children, 28 * (children - 2))


def oracle_depth(leaves: list[int], k: int, method: str, level: int | None = None) -> float:
    tree = form_tree(len(leaves), k, method, costs=leaves, merge_cost=merge_depth, level=level)
    return tree.complexity


@dataclass(frozen=True, eq=False)
class PublishedLeaf:
    """A leaf layer that is known only by its published totals for a whole netlist."""

    netlist: Cones
    qubits: int
    t: int

    def tree_budget(self, total_qubits: int) -> int:
        """What is left after the inputs, the leaf's workspace and one result qubit."""
        return total_qubits - self.qubits + self.netlist.num_outputs - 1

    @property
    def leaf_only(self) -> float:
        return 2 * self.t + merge_t(self.netlist.num_outputs)

    def best(
        self, k: int, method: str, widths: Iterable[int] | None = None
    ) -> tuple[float, int] | None:
        """The least T count over the batch widths, and the W-cycle's level there."""
        if k >= self.netlist.num_outputs - 1 and widths is None:
            return self.leaf_only, 2
        options = []
        for width in widths or range(1, k):
            costs, budget = _batch_costs(self, width), k - width if width > 1 else k
            if budget >= ancilla_floor(len(costs)):
                level = max(smallest_level(len(costs), budget), 2)
                held = {"level": level} if method == "w_cycle" else {}
                tree = form_tree(
                    len(costs), budget, method, costs=costs, merge_cost=merge_t, **held
                )
                options.append((tree.complexity, level))
        return min(options, default=None)


@cache
def published_leaf(data: Path, name: str, layer: str) -> PublishedLeaf | None:
    (row,) = (row for row in PUBLISHED_LEAVES if row[0] == name)
    qubits, t = row[1:3] if layer == "LHRS" else row[3:5]
    return None if t == "--" else PublishedLeaf(cones(data, name), int(qubits), int(t))


@cache
def _batch_costs(leaf: PublishedLeaf, width: int) -> list[float]:
    netlist = leaf.netlist
    per_and = leaf.t / netlist.ands.total()
    costs = []
    for start in range(0, netlist.num_outputs, width):
        size = min(width, netlist.num_outputs - start)
        logic = per_and * netlist.ands_in(start, start + size)
        costs.append(logic if size == 1 else 2 * logic + merge_t(size))
    return costs
