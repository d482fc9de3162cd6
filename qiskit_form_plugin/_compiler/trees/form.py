"""FORM trees as Li et al. define them: five attributes a node, validity rules and Theorem 1."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from .branch import Branch
from .shape import Shape

MergeCost = Callable[[int], float]


@dataclass(frozen=True, repr=False)
class FormNode:
    """A node of a FORM tree. The root stands for the whole tree, and prints as text.

    Attributes:
        size: The ancillas that the node may use. The root has no result qubit, so its children
            have sizes ``size`` down to 1. Any other node's have ``size - 1`` down to 1.
        depth: The distance from the root. A leaf runs ``2 ** depth`` times.
        complexity: The cost of one run: a leaf's constraint, or twice each child plus the merge.
        covered_leaves: The number of constraints below the node.
        children: The subtrees, largest first.
        constraint: For a leaf, the index of its constraint.
    """

    size: int
    depth: int
    complexity: float
    covered_leaves: int
    children: tuple[FormNode, ...] = ()
    constraint: int | None = None

    @property
    def out_degree(self) -> int:
        """The number of children."""
        return len(self.children)

    @property
    def evaluations(self) -> int:
        """The number of constraint runs in the paper's circuit: 2^depth summed over the leaves."""
        return sum(1 << leaf.depth for leaf in self.leaves())

    def nodes(self) -> Iterator[FormNode]:
        """Yield this node and all below it, parents first."""
        yield self
        for child in self.children:
            yield from child.nodes()

    def leaves(self) -> Iterator[FormNode]:
        """Yield the nodes that hold a constraint, in the order in which they first run."""
        return (node for node in self.nodes() if node.constraint is not None)

    def violations(self) -> list[str]:
        """Describe each breach of the paper's validity rules. A valid tree gives ``[]``."""
        found = []
        for node in self.nodes():
            place = f"the node of size {node.size} at depth {node.depth}"
            sizes = [child.size for child in node.children]
            largest = node.size - 1 if node.depth else node.size
            if any(not 1 <= size <= largest for size in sizes):
                found.append(f"{place} has a child whose size is outside 1 to {largest}")
            if len(set(sizes)) < len(sizes):
                found.append(f"{place} has two children of one size")
            if sizes and node.depth and node.size <= 2:
                found.append(f"{place} must be a leaf")
        return found

    def __repr__(self) -> str:
        return (
            f"FormNode(size={self.size}, depth={self.depth}, out_degree={self.out_degree}, "
            f"complexity={self.complexity}, covered_leaves={self.covered_leaves})"
        )

    def __str__(self) -> str:
        return "\n".join(as_branch(self).lines())


def as_branch(node: FormNode) -> Branch:
    size = f"(size {node.size})"
    if node.constraint is not None:
        return Branch(f"constraint {node.constraint} {size}", str(node.size), f"f{node.constraint}")
    children = tuple(map(as_branch, node.children))
    return Branch(f"AND of {node.covered_leaves} {size}", str(node.size), "", children)


def place_constraints(
    root: Shape, budget: int, costs: Sequence[float], merge_cost: MergeCost
) -> FormNode:
    """Give the costliest constraints the shallowest leaves, and work out every attribute."""
    depths = list(_leaf_depths(root, 0))
    shallowest_first = sorted(range(len(depths)), key=depths.__getitem__)
    costliest_first = sorted(range(len(costs)), key=lambda index: -costs[index])
    placement = sorted(zip(shallowest_first, costliest_first, strict=True))
    constraints = (constraint for _, constraint in placement)

    def build(shape: Shape, size: int, depth: int) -> FormNode:
        if not shape.children:
            constraint = next(constraints)
            return FormNode(size, depth, costs[constraint], 1, constraint=constraint)
        largest = size - 1 if depth else size
        children = tuple(
            build(child, largest - index, depth + 1) for index, child in enumerate(shape.children)
        )
        complexity = 2 * sum(child.complexity for child in children) + merge_cost(len(children))
        return FormNode(size, depth, complexity, shape.leaves, children)

    return build(root, budget, 0)


def _leaf_depths(shape: Shape, depth: int) -> Iterator[int]:
    if not shape.children:
        yield depth
    for child in shape.children:
        yield from _leaf_depths(child, depth + 1)
