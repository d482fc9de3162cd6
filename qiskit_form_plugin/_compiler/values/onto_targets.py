"""XOR a value onto its targets, as a permutation that leaves every ancilla clean.

Each AND then goes onto the targets as soon as it is made, so a walk through a table holds only one
AND for each bit of the index.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from ..._logic.encodings import Signal
from ..._logic.graph import XOR, Gate, Graph
from ..plan.plan import Plan
from ..request import Request
from ..schedule.trials import Trials
from .clean import clean_plans
from .logic import DIGITS, SMALL, versions_of


def onto_target_plans(request: Request, found: Sequence[Plan]) -> Iterator[Plan]:
    if request.action.kind != "xor":
        return
    # Boxes that overwrite their operands are of no use here.
    for logic in versions_of(request.problem, DIGITS).in_turn(permutes=False):
        if found and SMALL < len(logic.graph.products) <= request.clean:
            continue  # There is room to keep it all, which is as cheap.
        yield from clean_plans(request, request.search.memo.once(_onto_targets, logic.graph))


def _onto_targets(graph: Graph) -> Trials:
    """With one more input for each output, which gains that output's summands as they are made."""
    count, more = graph.num_inputs, len(graph.outputs)

    def moved(signal: Signal) -> Signal:
        return signal + 2 * more if signal >> 1 > count else signal

    inner = {node for node, gate in graph.gates.items() if gate.role is XOR and graph.heights[node]}
    of_products = {value for node in graph.products for value in graph.values(node)}
    leaves = [*range(1, count + 1), *(v for v in graph.makers if v in inner or v in of_products)]
    targets_of: dict[int, list[int]] = {}
    for target, summands in enumerate(graph.summands(leaves)):
        for value in summands:
            targets_of.setdefault(value, []).append(target)
    sums = [2 * (count + 1 + target) for target in range(more)]
    node, gates = max(graph.makers, default=count) + more, dict[int, Gate]()

    def add_onto_targets(values: Iterable[int]) -> None:
        nonlocal node
        for value in values:
            for target in targets_of.get(value, ()):
                gates[node := node + 1] = Gate(XOR, (sums[target], moved(2 * value)))
                sums[target] = 2 * node

    add_onto_targets(range(1, count + 1))
    signs = dict.fromkeys([*leaves, 0], 0)  # Of each value, with all the leaves at 0.
    for old, gate in graph.gates.items():
        if gate.role is XOR and old not in inner:
            signs[old] = sum(signs[signal >> 1] + signal for signal in gate.operands) % 2
            continue
        operands, results = tuple(map(moved, gate.operands)), [v + more for v in gate.results]
        gates[old + more] = gate._replace(operands=operands, results=tuple(results))
        add_onto_targets(graph.values(old))
    ends = (own ^ signs[s >> 1] ^ s & 1 for own, s in zip(sums, graph.outputs, strict=True))
    whole = Graph(count + more, gates, (*range(2, 2 * count + 1, 2), *ends)).tidied()
    return Trials(whole, lambda own: [list(own.gates)])
