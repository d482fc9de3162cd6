"""FORM-B: every node deals its constraints evenly to its children."""

from __future__ import annotations

from .shape import LEAF, Shape, capacity


def balanced(num_leaves: int, budget: int) -> Shape:
    """The balanced FORM tree."""
    sizes = range(budget, max(budget - num_leaves, 0), -1)
    shares = [0] * len(sizes)
    left = num_leaves
    while left:
        for index, size in enumerate(sizes):
            if left and shares[index] < capacity(min(size, num_leaves.bit_length() + 2)):
                shares[index] += 1
                left -= 1
    return Shape(
        LEAF if share == 1 else balanced(share, size - 1)
        for share, size in zip(shares, sizes, strict=True)
    )
