"""ShallowGrow: always expand the shallowest, then the largest, leaf."""

from __future__ import annotations

import heapq

from .shape import Shape


def shallow_grow(num_leaves: int, budget: int) -> Shape:
    """The tree with the fewest evaluations when all constraints cost the same."""
    children: list[list[int]] = [[]]
    expandable: list[tuple[int, int, int]] = []

    def expand(node: int, depth: int, largest: int, count: int) -> None:
        for size in range(largest, largest - count, -1):
            children[node].append(len(children))
            if size >= 3:
                heapq.heappush(expandable, (depth + 1, -size, len(children)))
            children.append([])

    leaves = min(num_leaves, budget)
    expand(0, 0, budget, leaves)
    while leaves < num_leaves:
        depth, negated_size, node = heapq.heappop(expandable)
        largest = -negated_size - 1
        count = min(largest, num_leaves - leaves + 1)
        expand(node, depth, largest, count)
        leaves += count - 1

    def freeze(node: int) -> Shape:
        return Shape(freeze(child) for child in children[node])

    return freeze(0)
