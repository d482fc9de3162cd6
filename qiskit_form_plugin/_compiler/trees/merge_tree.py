"""Trees shaped for the cost of their merges, for circuits that uncompute only once.

Every leaf runs twice whatever its depth, so only the merges matter. Merging up to ``narrow``
children costs the same for each, and wider merges cost more. A node therefore takes a further child
only if that child's size reaches a ``threshold``, where it adds the most capacity.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache, lru_cache

from .shape import LEAF, Shape, ancilla_floor

_NEVER = 64  # A threshold above every useful size.


def root_shapes(num_leaves: int, budget: int, narrow: int = 3) -> Iterator[Shape]:
    """Yield the trees worth costing, on every register from the floor up to ``budget``.

    A larger budget yields everything that a smaller one does.
    """
    if num_leaves == 0:
        return
    roomiest = _narrow_size(num_leaves, narrow)
    for size in range(ancilla_floor(num_leaves), min(budget, roomiest) + 1):
        for width in range(1, min(size, num_leaves) + 1):
            sizes = range(size, size - width, -1)
            for threshold in (_NEVER, *range(size, 0, -1)):
                if sum(_capacity(child, threshold, narrow) for child in sizes) >= num_leaves:
                    yield Shape(_fill(num_leaves, sizes, sizes, threshold, narrow))
                    break


@lru_cache(maxsize=1 << 14)
def subtree(num_leaves: int, size: int, narrow: int = 3) -> Shape:
    """The cheapest node found for ``num_leaves`` on at most ``size`` qubits."""
    if num_leaves == 1:
        return LEAF
    size = min(size, _narrow_size(num_leaves, narrow))
    threshold = next(
        threshold
        for threshold in (_NEVER, *range(size, 0, -1))
        if _capacity(size, threshold, narrow) >= num_leaves
    )
    sizes, usual = _child_sizes(size, threshold, narrow), _child_sizes(size, threshold + 1, narrow)
    children = _fill(num_leaves, sizes, usual, threshold, narrow)
    return Shape(children) if len(children) > 1 else children[0]


def _fill(
    num_leaves: int, sizes: Sequence[int], usual: Sequence[int], threshold: int, narrow: int
) -> list[Shape]:
    """Fill the ``usual`` children as far as the next threshold allows, then place the rest."""
    shares = dict.fromkeys(sizes, 0)
    extra = [size for size in sizes if size not in usual]
    for group, limit in ((usual, threshold + 1), (extra, threshold), (usual, threshold)):
        for size in group:
            taken = min(num_leaves, _capacity(size, limit, narrow) - shares[size])
            shares[size] += taken
            num_leaves -= taken
    return [subtree(share, size, narrow) for size, share in shares.items() if share]


def _child_sizes(size: int, threshold: int, narrow: int) -> range:
    return range(size - 1, max(min(size - narrow, threshold), 1) - 1, -1)


@cache
def _capacity(size: int, threshold: int, narrow: int) -> int:
    if size <= 2:
        return 1
    return sum(
        _capacity(child, threshold, narrow) for child in _child_sizes(size, threshold, narrow)
    )


def _narrow_size(num_leaves: int, narrow: int) -> int:
    """The size from which a node holds ``num_leaves`` with narrow merges alone."""
    size = 1
    while _capacity(size, _NEVER, narrow) < num_leaves:
        size += 1
    return size
