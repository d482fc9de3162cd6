"""A netlist's output as a leaf with no workspace at all."""

from __future__ import annotations

from ...._logic.netlist import Netlist
from ...._problem.output import Output
from ...gate_sets.formula_words import TooLong
from ...gate_sets.objectives import Metric
from ...plan.block import Block
from ...statements.leaf import Leaf
from ...statements.statements import Formula, stated

_MAX_DEPTH = 100


def formula_leaf(output: Output, metric: Metric, strict: bool = False) -> Leaf | None:
    """The leaf, or ``None`` if it would be too long."""
    netlist, root = output.netlist, output.signal ^ 1
    cone = netlist.cone([root])
    depths: dict[int, int] = {}
    for node in cone:
        depths[node] = 1 + max(depths.get(signal >> 1, 0) for signal in netlist.gate(node)[1:])
        if depths[node] > _MAX_DEPTH:
            return None
    operands = (signal >> 1 for node in cone for signal in netlist.gate(node)[1:])
    inputs = [
        node for node in dict.fromkeys([*operands, root >> 1]) if 0 < node <= netlist.num_inputs
    ]
    number = {node: index for index, node in enumerate([0, *inputs, *cone])}

    def local(signal: int) -> int:
        return 2 * number[signal >> 1] + (signal & 1)

    gates = tuple((is_xor, local(a), local(b)) for is_xor, a, b in map(netlist.gate, cone))
    block = stated(Formula(Netlist(len(inputs), gates), local(root), strict))
    try:
        metric.count(block)
    except TooLong:
        return None
    return Leaf(Block([(block, None)], evaluations=1), tuple(node - 1 for node in inputs))
