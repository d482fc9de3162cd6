"""Real Qiskit circuits for quadratic systems, in which every multi-controlled gate is one layer."""

from __future__ import annotations

import random
from itertools import combinations
from statistics import mean

from qiskit import QuantumCircuit

from qiskit_form_plugin import FormNode, form_tree
from qiskit_form_plugin._compiler.plan.schedule import interleaved
from qiskit_form_plugin._compiler.trees.w_cycle import level_capacity

System = list[list[tuple[int, ...]]]
Gates = list[tuple[tuple[int, ...], int] | None]  # Controls and target; None is a barrier.

_INSTANCES = 5


def reduction(n: int, m: int, k: int, level: int) -> float | None:
    """ShallowGrow's mean depth, in % below the W-cycle's, or ``None`` if the level is too low."""
    if level_capacity(k, level) < m:
        return None
    # The W-cycle's authors give each level its smallest register.
    register = next(size for size in range(1, k + 1) if level_capacity(size, level) >= m)
    systems = [_seeded_system(n, m, seed) for seed in range(_INSTANCES)]
    theirs, ours = (
        mean(_circuit(system, n, tree, fenced).depth() for system in systems)
        for tree, fenced in (
            (form_tree(m, register, "w_cycle", level=level), level),
            (form_tree(m, k), None),
        )
    )
    return 100 * (1 - ours / theirs)


def _seeded_system(n: int, m: int, seed: int) -> System:
    """Each monomial of degree up to two is present with probability one half."""
    rng = random.Random(seed)
    monomials = [term for degree in (2, 1, 0) for term in combinations(range(n), degree)]
    return [[term for term in monomials if rng.random() < 0.5] for _ in range(m)]


def _circuit(system: System, n: int, root: FormNode, level: int | None) -> QuantumCircuit:
    """``level`` is the W-cycle's, whose subtrees above the last level are parted by barriers."""
    fence: Gates = [None] if level else []

    def children(node: FormNode) -> tuple[Gates, list[int]]:
        gates: Gates = []
        leaves: list[Gates] = []
        for child in node.children:
            flag = n + child.size - 1
            if child.size <= 2 or not child.children:  # A node of size two is a leaf here.
                equation = system[next(child.leaves()).constraint]
                leaves.append([(term, flag) for term in (*equation, ())])
                if level and child.depth < level:
                    gates += [*leaves.pop(), *fence]
            else:
                inner, flags = children(child)
                gates += [*inner, *fence, (tuple(flags), flag), *fence, *inner[::-1], *fence]
        gates += interleaved(leaves, lambda gate: (*gate[0], gate[1]))
        return gates, [n + child.size - 1 for child in node.children]

    compute, (*controls, target) = children(root)
    half = QuantumCircuit(n + root.size)
    for gate in compute:
        if gate is None:
            half.barrier()
        elif gate[0]:
            half.mcx(list(gate[0]), gate[1])
        else:
            half.x(gate[1])
    circuit = half.copy()
    circuit.h(target)
    circuit.mcx(controls, target) if controls else circuit.x(target)
    circuit.h(target)
    return circuit.compose(half.reverse_ops())
