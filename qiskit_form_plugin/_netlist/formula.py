"""A netlist's output as a leaf with no workspace at all. Its length is exponential in the depth."""

from __future__ import annotations

from .._constraints.netlist import Output
from .._logic.leaf import Leaf
from .._logic.words import SharedQubit
from .._lowering.clifford_t import CLIFFORD_T
from .._lowering.objectives import Metric
from .._plan.block import CX, Block

MAX_GATES = 100_000
_MAX_DEPTH = 100


def formula_leaf(output: Output, metric: Metric, strict: bool = False) -> Leaf | None:
    """The leaf, or ``None`` if it would be longer than ``MAX_GATES``."""
    netlist, flag = output.netlist, SharedQubit(0)
    reads: list[int] = []
    words: dict[int, tuple[Block, Block, int]] = {0: (Block([]), Block([]), 0)}

    def word(signal: int) -> tuple[Block, Block, int]:
        """A loose and a strict toggle by the signal, and their depth of nesting."""
        node = signal >> 1
        if node not in words:
            reads.append(node - 1)
            copy = Block([(CX, (len(reads), 0))])
            words[node] = copy, copy, 0
        loose, tight, depth = words[node]
        return (flag.negated(loose), flag.negated(tight), depth) if signal & 1 else words[node]

    for node in netlist.cone([output.signal]):
        is_xor, left, right = netlist.gate(node)
        first, second = word(left), word(right)
        if is_xor:
            loose = Block([(first[0], None), (second[0], None)])
            tight = Block([(first[1], None), (second[1], None)])
        else:
            orders = (first, second), (second, first)
            loose = min((flag.loose_and(a[1], b[1]) for a, b in orders), key=_length)
            tight = min((flag.strict_and(a[0], b[1]) for a, b in orders), key=_length)
        words[node] = loose, tight, 1 + max(first[2], second[2])
        if _length(loose) > MAX_GATES or words[node][2] > _MAX_DEPTH:
            return None
    loose, tight, _ = word(output.signal ^ 1)
    return Leaf(Block([(tight if strict else loose, None)], evaluations=1), tuple(reads))


def _length(block: Block) -> int:
    return CLIFFORD_T.counts(block).gates
