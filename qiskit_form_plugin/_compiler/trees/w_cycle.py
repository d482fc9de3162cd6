"""The W-cycle: a tree of fixed height, filled largest child first."""

from __future__ import annotations

from math import comb

from .shape import LEAF, Shape


def level_capacity(budget: int, level: int) -> int:
    """How many constraints the W-cycle of this level holds on ``budget`` ancillas."""
    return sum(comb(budget - 1, j) for j in range(min(level, budget) + 1)) if budget else 1


def smallest_level(num_leaves: int, budget: int) -> int:
    """The lowest level that holds ``num_leaves``, for a budget at or above the floor."""
    level = 1
    while level_capacity(budget, level) < num_leaves:
        level += 1
    return level


def w_cycle(num_leaves: int, budget: int, level: int | None = None) -> Shape:
    """The W-cycle at ``level``, by default the lowest that fits. One-child nodes stay."""
    if level is None:
        level = smallest_level(num_leaves, budget)
    children = []
    for size in range(budget, 0, -1):
        if not num_leaves:
            break
        share = min(num_leaves, level_capacity(size - 1, level - 1))
        children.append(LEAF if size == 1 or level == 1 else w_cycle(share, size - 1, level - 1))
        num_leaves -= share
    return Shape(children)
