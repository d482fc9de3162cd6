"""Trees shaped for depth: subtrees run side by side where the qubits allow it."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache
from itertools import combinations_with_replacement

from .merge_tree import subtree
from .shape import Shape, capacity

# The layers that a merge of two or three children adds after its last child.
_MERGE_TIME = {2: 5, 3: 10}
_SMALL = 12


def shallow_root(num_leaves: int, budget: int, leaf_time: int, workspace: int) -> Shape | None:
    """A tree on ``budget`` qubits for leaves that take ``leaf_time`` and need ``workspace``."""
    if num_leaves == 1:
        return Shape([Shape(workspace=workspace)]) if budget > workspace else None
    # A root is a node that does without its result qubit.
    best = _best(num_leaves, budget + 1, leaf_time, workspace)
    return best[1] if best else None


@lru_cache(maxsize=1 << 16)
def _best(leaves: int, qubits: int, leaf_time: int, workspace: int) -> tuple[float, Shape] | None:
    if qubits <= workspace or leaves > capacity(min(qubits - workspace, 64)):
        return None
    if leaves == 1:
        return leaf_time, Shape(workspace=workspace)
    if qubits > (plenty := leaves * (2 + workspace)):
        return _best(leaves, plenty, leaf_time, workspace)
    options = [
        (float(leaves * (leaf_time + 5)), _padded(subtree(leaves, qubits - workspace), workspace))
    ]
    for shares in _splits(leaves):
        for parallel in (True, False):
            pools = _pools(shares, qubits - 1, workspace) if parallel else range(qubits - 1, 0, -1)
            found = [
                _best(*part, leaf_time, workspace) for part in zip(shares, pools, strict=False)
            ]
            children = [child for child in found if child]
            if len(children) == len(shares):
                times = [time for time, _ in children]
                time = (max(times) if parallel else sum(times)) + _MERGE_TIME[len(shares)]
                options.append((time, Shape((shape for _, shape in children), parallel)))
    return min(options, key=lambda option: (option[0], option[1].qubits))


def _splits(leaves: int) -> Iterator[tuple[int, ...]]:
    """Ways to share the leaves between two or three children, largest first."""
    for count in _MERGE_TIME:
        if leaves <= _SMALL:
            sizes = combinations_with_replacement(range(leaves, 0, -1), count)
            yield from (shares for shares in sizes if sum(shares) == leaves)
            continue
        yield tuple((leaves + count - 1 - index) // count for index in range(count))
        odd = leaves // count | 1  # A full ternary tree has an odd number of leaves.
        yield tuple(sorted([*[odd] * (count - 1), leaves - odd * (count - 1)], reverse=True))


def _pools(shares: tuple[int, ...], qubits: int, workspace: int) -> list[int]:
    """Share the qubits in proportion to what each child needs to run all its leaves at once."""
    needs = [share * (3 + 2 * workspace) - 1 for share in shares]
    rest = [
        1 + workspace if share == 1 else qubits * need // sum(needs)
        for share, need in zip(shares[1:], needs[1:], strict=True)
    ]
    return [qubits - sum(rest), *rest]


@lru_cache(maxsize=1 << 12)
def _padded(shape: Shape, workspace: int) -> Shape:
    return Shape((_padded(child, workspace) for child in shape.children), workspace=workspace)
