"""Spend spare qubits on depth: copy the busiest inputs, and run subtrees side by side.

Candidates are built for a ladder of budgets that does not depend on the budget at hand. It is
walked down until the plans are clearly deeper than the best.
"""

from __future__ import annotations

import heapq
from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from functools import cache, partial
from itertools import cycle
from math import inf
from typing import NamedTuple

from ..gate_sets.clifford_t import CLIFFORD_T
from ..gate_sets.objectives import BY_CX
from ..leaves.kinds import atoms_of
from ..leaves.netlists.choice import Choice
from ..plan.block import CX, Step, conjugated
from ..plan.plan import Plan
from ..request import Request
from ..statements.leaf import Leaf
from ..trees.parallel_tree import shallow_root
from ..trees.shape import Shape
from .layout import compute_flags
from .leaves import Leaves, independent_leaves

_GROUP_SIZES = (64, 2, 1)
_COPY_SHARES = (0.0, 0.2, 0.45, 0.7)
_WINDOW, _WINDOW_FROM_GATES = 3, 600
DEARER = 1.5  # A plan with this many times the least price is seldom shallower.
_DEEPER = 1.2  # Below a rung with this many times the least depth, there is no shallower one.


class _Layout(NamedTuple):
    """The leaves that run in any order, the copies of their inputs, and the netlist's leaves."""

    independent: Sequence[Leaf]
    copies: Counter[int]
    root: Shape
    outputs: Choice

    @property
    def name(self) -> Hashable:
        return len(self.independent), self.copies.total(), self.root.outline, self.outputs


def parallel_plans(request: Request, found: Sequence[Plan]) -> Iterator[Plan]:
    depths: dict[Hashable, float] = {}
    most_a_run = DEARER * request.metric.first(found[0].counts) / 2
    for budget in ladder(request):
        least = inf
        for layout in _layouts(request, budget, most_a_run):
            if (name := layout.name) not in depths:
                make = partial(_plan, request, layout)
                layers, _, plan = request.contender(name, make, found[-1])
                depths[name] = inf if layers is None else layers
                if plan:
                    yield plan
            least = min(least, depths[name])
        if least > _DEEPER * (found[-1].layers or 0):
            return


def ladder(request: Request) -> list[int]:
    """The budgets to try, from about the most that could be of use."""
    leaves, leaf_sets = Leaves.of(request), _leaf_sets(request)
    plenty = max(sum(2 + len(leaf.reads) + leaf.workspace for leaf in s) for s in leaf_sets)
    if leaves.compiler:
        plenty += 2 * (leaves.count + request.netlist_size)
    leaf_gates = sum(CLIFFORD_T.counts(leaf.block).gates for leaf in leaf_sets[0])
    return _rungs(min(request.clean, plenty), leaf_gates)


def _leaf_sets(request: Request) -> list[list[Leaf]]:
    """Large groups of clauses need fewer qubits, and small ones are shallower."""
    sets: dict[int, list[Leaf]] = {}
    for size in _GROUP_SIZES:
        atoms = atoms_of(request.problem, replace(request.wishes, largest_group=size))
        leaves = independent_leaves(atoms, BY_CX)
        sets.setdefault(len(leaves), leaves)
    return list(sets.values())


def _rungs(budget: int, gates: int) -> list[int]:
    """The top of the ladder. Large problems get fewer rungs, as each takes longer to try."""
    growth = 1.1 if gates < 5_000 else 1.3 if gates < 50_000 else 2
    rungs = [1]
    while (rung := max(rungs[-1] + 1, int(rungs[-1] * growth))) <= budget:
        rungs.append(rung)
    lowest = rungs[-1] / _WINDOW if gates >= _WINDOW_FROM_GATES else 0
    return [rung for rung in reversed(rungs) if lowest <= rung <= budget]


def _copy_counts(leaves: Sequence[Leaf], most: int) -> Counter[int]:
    """Give one copy after another to the input whose qubits have the most readers each."""
    readers = Counter(variable for leaf in leaves for variable in leaf.reads)
    heap = [(-float(count), variable) for variable, count in readers.items() if count > 1]
    heapq.heapify(heap)
    copies: Counter[int] = Counter()
    for _ in range(most):
        if not heap:
            break
        _, variable = heapq.heappop(heap)
        copies[variable] += 1
        if readers[variable] > copies[variable] + 1:
            heapq.heappush(heap, (-readers[variable] / (copies[variable] + 1), variable))
    return copies


def _layouts(request: Request, budget: int, most_a_run: float) -> Iterator[_Layout]:
    leaves = Leaves.of(request)
    outputs_on = cache(lambda workspace: leaves.outputs(workspace, most_a_run + 1))
    for independent in _leaf_sets(request):
        count = len(independent) + sum(atom.output is not None for atom in leaves.atoms)
        workspace = max(
            (leaf.workspace or int(bool(leaf.helped)) for leaf in independent), default=0
        )
        gates = sum(BY_CX.count(leaf.block) for leaf in independent)
        leaf_time = 2 * gates // max(len(independent), 1) + 1
        shares = (_copy_counts(independent, int(share * budget)) for share in _COPY_SHARES)
        for total, copies in {copies.total(): copies for copies in shares}.items():
            left = budget - total
            # A netlist gets what the tree leaves over, so try a tree on all the qubits and on half.
            for tree_budget in (left, left // 2) if count > len(independent) else (left,):
                root = shallow_root(count, tree_budget, leaf_time, workspace)
                if root and (outputs := outputs_on(left - root.qubits + 1)):
                    yield _Layout(independent, copies, root, outputs)


def _plan(request: Request, layout: _Layout) -> Plan:
    fan_out, spread = _spread(layout.independent, layout.copies, request.first_ancilla)
    first, root = request.first_ancilla + len(fan_out), layout.root
    output_leaves, used = layout.outputs.leaves(first + root.qubits - 1)
    steps, condition = compute_flags(root, spread + output_leaves, first, BY_CX)
    qubits = len(fan_out) + root.qubits - 1 + used
    return request.plan(conjugated(fan_out + steps, request.act(condition)), qubits)


def _spread(
    leaves: Sequence[Leaf], copies: Counter[int], first: int
) -> tuple[list[Step], list[Leaf]]:
    """CX gates that make the copies by doubling, and leaves that take turns on them."""
    steps: list[Step] = []
    turns = {}
    for variable, count in copies.items():
        holders = [variable]
        for index in range(count):
            source = holders[index + 1 - (1 << ((index + 1).bit_length() - 1))]
            holders.append(first + len(steps))
            steps.append((CX, (source, holders[-1])))
        turns[variable] = cycle(holders)
    spread = [
        replace(leaf, reads=tuple(next(turns[v]) if v in turns else v for v in leaf.reads))
        for leaf in leaves
    ]
    return steps, spread
