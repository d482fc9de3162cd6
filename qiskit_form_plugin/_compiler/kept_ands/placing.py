"""Put clusters on qubits.

A *kept* cluster leaves each AND on a qubit until the oracle's second half. A *collapsed* one keeps
only its results, and pays by computing its inner ANDs again. A *hosted* one adds its results
onto earlier qubits, and pays by computing all its ANDs again. Where even that does not fit, whole
bands are taken back, as ``spans.py`` says.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property

from ..._logic.and_graph import ONE, ZERO, Node, Parity
from ..._logic.cubes import Cube
from ..._logic.encodings import CONSTANT, Addend
from ..plan.block import CX, Block, Step, conjugated
from ..statements.statements import parity_onto, store
from .clusters import Cluster
from .spans import ClusterSpan, spans_within

COLLAPSED, HOSTED = 1, 2


class Clustering:
    """Clusters in running order, the roots, and the clusters before which a span may end."""

    def __init__(self, clusters: Sequence[Cluster], roots: Node, cuts: Sequence[int] = ()) -> None:
        self.clusters, self.roots, self.cuts = clusters, roots, cuts
        self._inner = [len(cluster.inner) for cluster in clusters]
        # The qubits that a cluster borrows while it runs, unless it is kept.
        self.scratch = [
            inner + needs_helper(own) + len(own.copies) + (len(own.results) if own.hosts else 0)
            for inner, own in zip(self._inner, clusters, strict=True)
        ]
        savings = [len(cluster.nodes) - len(cluster.results) for cluster in clusters]
        # The ways to save qubits, with those that repeat the fewest ANDs for each qubit first.
        ways = [
            (self._inner[index] / saving, index, COLLAPSED)
            for index, saving in enumerate(savings)
            if saving
        ]
        ways += [
            (
                max(self._inner[index] / max(savings[index], 1), _hosting_price(cluster)),
                index,
                HOSTED,
            )
            for index, cluster in enumerate(clusters)
            if cluster.hosts
        ]
        self._ways = [way[1:] for way in sorted(ways)]
        self.overwritten = self._overwritten()

    def modes_within(self, qubits: int) -> dict[int, int] | None:
        """The clusters that are not to be kept, as few as make the clustering fit, or ``None``."""
        if qubits < self.least_qubits:
            return None
        counts = range(len(self._ways) + 1)
        count = bisect_left(counts, True, key=lambda n: self._peak(dict(self._ways[:n])) <= qubits)
        return dict(self._ways[:count])

    def spans_within(self, qubits: int) -> list[ClusterSpan] | None:
        if not self.cuts:
            return None
        return spans_within(self.clusters, self.roots, self.cuts, qubits - max(self.scratch))

    @cached_property
    def least_qubits(self) -> int:
        return self._peak(dict(self._ways))

    def _peak(self, modes: Mapping[int, int]) -> int:
        held = peak = 0
        for index, cluster in enumerate(self.clusters):
            if index in modes:
                passing = self._inner[index] + needs_helper(cluster) + len(cluster.results)
                peak = max(peak, held + passing + len(cluster.copies))
                if modes[index] == COLLAPSED:
                    held += len(cluster.results)
            else:
                held += sum(value not in self.overwritten for value in cluster.nodes)
                peak = max(peak, held + len(cluster.copies))
        return peak

    def _overwritten(self) -> dict[int, int]:
        """For each long parity that can have one: a value in it that nothing reads afterwards."""
        found, later = {}, set(ONE.union(*self.roots))
        for cluster in reversed(self.clusters):
            for value, node in cluster.nodes.items():
                if len(node) == 1 and (dying := node[0] - later):
                    found[value] = max(dying)
                later.update(*node)
            later.update(*cluster.copies)
        return found


def _hosting_price(cluster: Cluster) -> float:
    return (len(cluster.nodes) - len(cluster.inner)) / len(cluster.results)


def needs_helper(cluster: Cluster) -> bool:
    """Whether its results, once collapsed, are more than one AND onto one qubit."""
    return len(cluster.results) > 1 or len(cluster.nodes) - len(cluster.inner) > 1


class Placer:
    """Writes a clustering's steps, with ancillas from the qubit ``first`` on."""

    def __init__(self, clustering: Clustering, num_inputs: int, first: int) -> None:
        self._clustering = clustering
        self._qubit = {value: value - 1 for value in range(1, num_inputs + 1)}
        self._hosted: set[int] = set()
        self.free: list[int] = []
        self._homes: list[int] | None = None  # Clean qubits for results, if those have their own.
        self.top = first

    def steps(self, modes: Mapping[int, int]) -> tuple[list[Step], Cube | None]:
        """The steps, and the cube that then holds just for solutions, if any can."""
        clusters = enumerate(self._clustering.clusters)
        steps = [step for at, own in clusters for step in self._cluster(own, modes.get(at))]
        return self._with_roots(steps)

    def steps_in_spans(self, spans: Sequence[ClusterSpan]) -> tuple[list[Step], Cube | None]:
        """As ``steps``, with no cluster kept.

        A cluster may run again later, so the qubits that it borrows never hold a result.
        """
        clusters, steps = self._clustering.clusters, list[Step]()
        self.free = [self._take() for _ in range(max(self._clustering.scratch))]
        self._homes = []
        for span in spans:
            blocks = {
                at: Block(self._cluster(clusters[at], HOSTED if clusters[at].hosts else COLLAPSED))
                for at in span.clusters
            }
            steps += [(block, None) for block in blocks.values()]
            steps += [(blocks[at].inverse, None) for at in reversed(span.undone)]
            steps += [(blocks[at], None) for at in span.undone if clusters[at].hosts]
            for at in span.undone:
                if not clusters[at].hosts:
                    self._homes += [self._qubit.pop(name) for name in clusters[at].results]
        return self._with_roots(steps)

    def _cluster(self, cluster: Cluster, mode: int | None) -> list[Step]:
        copies = {~at: self._take() for at in range(len(cluster.copies))}
        self._qubit.update(copies)
        forming = [
            step
            for name, qubit in copies.items()
            for step in parity_onto(self._placed(cluster.copies[~name]), qubit)
        ]
        own = self._kept(cluster) if mode is None else self._collapsed(cluster, mode)
        self.free += copies.values()
        return conjugated([(Block(forming), None)], own) if forming else own

    def _with_roots(self, steps: list[Step]) -> tuple[list[Step], Cube | None]:
        roots = [parity - self._hosted for parity in self._clustering.roots if parity != ONE]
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

    def _collapsed(self, cluster: Cluster, mode: int) -> list[Step]:
        inner = cluster.inner
        # Another part of a split cluster may have a result under the name of one of these.
        shadowed = {value: self._qubit[value] for value in inner if value in self._qubit}
        compute = self._each_on_a_qubit(cluster, inner)
        pool = self._homes if mode == COLLAPSED else None
        targets = {name: self._take(pool) for name in cluster.results}
        helper = [self._take() for _ in range(needs_helper(cluster))]
        products = [
            (
                self._placed(node[0]),
                self._placed(node[1]),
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
        self._qubit.update(shadowed)
        if mode == COLLAPSED:
            self._qubit.update(targets)
            return conjugated(compute, [middle])
        self._hosted.update(targets)
        self.free += targets.values()
        hosts = ((targets[name], host) for name, own in cluster.hosts.items() for host in own)
        return conjugated(
            [*compute, middle], [(CX, (qubit, self._qubit[host])) for qubit, host in hosts]
        )

    def _each_on_a_qubit(self, cluster: Cluster, values: Iterable[int]) -> list[Step]:
        steps = []
        for value in values:
            node, dying = cluster.nodes[value], self._clustering.overwritten.get(value)
            target = self._take() if dying is None else self._qubit[dying]
            if len(node) == 1:
                steps += parity_onto(self._placed(node[0] - {dying}), target)
            else:
                steps.append(
                    store([(self._placed(node[0]), self._placed(node[1]), [target])], {target: []})
                )
            self._qubit[value] = target
        return steps

    def _placed(self, parity: Parity) -> list[Addend]:
        """The qubits of a parity."""
        return [
            self._qubit[value] if value else CONSTANT for value in sorted(parity - self._hosted)
        ]

    def _take(self, pool: list[int] | None = None) -> int:
        pool = self.free if pool is None else pool
        if pool:
            return pool.pop()
        self.top += 1
        return self.top - 1
