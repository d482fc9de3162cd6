"""Put clusters on qubits.

A *kept* cluster leaves each AND on a qubit until the oracle's second half. A *collapsed* one keeps
only its results, and pays by computing its inner ANDs again.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Collection, Iterable, Sequence

from .._logic.cubes import Cube
from .._logic.statements import parity_onto, store
from .._plan.block import Step, conjugated
from .clusters import Cluster
from .graph import ONE, ZERO, Node, Parity


class Program:
    """Clusters in running order, and the roots."""

    def __init__(self, clusters: Sequence[Cluster], roots: Node) -> None:
        self.clusters, self.roots = clusters, roots
        self._inner = [len(cluster.inner) for cluster in clusters]
        savings = [len(cluster.nodes) - len(cluster.results) for cluster in clusters]
        # The most qubits for each AND repeated come first. Late clusters have the least room.
        self._collapsing = sorted(
            (index for index, saving in enumerate(savings) if saving),
            key=lambda index: self._inner[index] / savings[index],
        )
        self.overwritten = self._overwritten()

    def collapsed_within(self, qubits: int) -> set[int] | None:
        """The fewest clusters to collapse, so that the program fits, or ``None``."""
        order = self._collapsing
        count = bisect_left(
            range(len(order) + 1), True, key=lambda n: self._peak(set(order[:n])) <= qubits
        )
        return set(order[:count]) if count <= len(order) else None

    def _peak(self, collapsed: Collection[int]) -> int:
        held = peak = 0
        for index, cluster in enumerate(self.clusters):
            if index in collapsed:
                held += len(cluster.results)
                peak = max(peak, held + self._inner[index] + needs_helper(cluster))
            else:
                held += sum(value not in self.overwritten for value in cluster.nodes)
                peak = max(peak, held)
        return peak

    def _overwritten(self) -> dict[int, int]:
        """For each long parity that can have one: a value in it that nothing reads afterwards."""
        found, later = {}, set(ONE.union(*self.roots))
        for cluster in reversed(self.clusters):
            for value, node in cluster.nodes.items():
                if len(node) == 1 and (dying := node[0] - later):
                    found[value] = max(dying)
                later.update(*node)
        return found


def needs_helper(cluster: Cluster) -> bool:
    """Whether its results, once collapsed, are more than one AND onto one qubit."""
    return len(cluster.results) > 1 or len(cluster.nodes) - len(cluster.inner) > 1


class Placer:
    """Writes a program's steps, with ancillas from the qubit ``first`` on."""

    def __init__(self, program: Program, num_inputs: int, first: int) -> None:
        self._program = program
        self._qubit = {value: value - 1 for value in range(1, num_inputs + 1)}
        self.free: list[int] = []
        self.top = first

    def steps(self, collapsed: Collection[int]) -> tuple[list[Step], Cube | None]:
        """The steps, and the cube that then holds just for solutions, if any can."""
        steps: list[Step] = []
        for index, cluster in enumerate(self._program.clusters):
            steps += self._collapsed(cluster) if index in collapsed else self._kept(cluster)
        roots = [parity for parity in self._program.roots if parity != ONE]
        if ZERO in roots:
            return [], None
        if len(roots) == 2 and not roots[0] - roots[1] - ONE:
            roots.reverse()
        cube = []
        for index, parity in enumerate(roots):
            home = max(parity.difference(*roots[index + 1 :]))
            steps += parity_onto(self._placed(parity - {0, home}), self._qubit[home])
            cube.append((self._qubit[home] + 1) * (-1 if 0 in parity else 1))
        return steps, tuple(cube)

    def _kept(self, cluster: Cluster) -> list[Step]:
        steps = self._each_on_a_qubit(cluster, cluster.nodes)
        for name, result in cluster.results.items():
            steps += parity_onto(self._placed(result - {name}), self._qubit[name])
        return steps

    def _collapsed(self, cluster: Cluster) -> list[Step]:
        inner = cluster.inner
        compute = self._each_on_a_qubit(cluster, inner)
        targets = {name: self._take() for name in cluster.results}
        helper = [self._take() for _ in range(needs_helper(cluster))]
        products = [
            (
                *map(self._placed, node),
                [targets[n] for n, own in cluster.results.items() if value in own],
            )
            for value, node in cluster.nodes.items()
            if value not in inner
        ]
        linear = {
            targets[name]: self._placed(own.intersection(inner))
            for name, own in cluster.results.items()
        }
        middle = store(products, linear, *helper)
        self.free += [*helper, *(self._qubit.pop(value) for value in inner)]
        self._qubit.update(targets)
        return conjugated(compute, [middle])

    def _each_on_a_qubit(self, cluster: Cluster, values: Iterable[int]) -> list[Step]:
        steps = []
        for value in values:
            node, dying = cluster.nodes[value], self._program.overwritten.get(value)
            target = self._take() if dying is None else self._qubit[dying]
            if len(node) == 1:
                steps += parity_onto(self._placed(node[0] - {dying}), target)
            else:
                steps.append(store([(*map(self._placed, node), [target])], {target: []}))
            self._qubit[value] = target
        return steps

    def _placed(self, parity: Parity) -> list[int]:
        """The qubits of a parity, with -1 for the constant."""
        return [self._qubit[value] if value else -1 for value in sorted(parity)]

    def _take(self) -> int:
        if self.free:
            return self.free.pop()
        self.top += 1
        return self.top - 1
