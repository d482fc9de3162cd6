"""The leaves of some atoms, in the one order in which they may run."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from math import inf

from ..._problem.condition import Condition
from ..gate_sets.objectives import Metric
from ..leaves.atom import Atom
from ..leaves.equations import quadratic_leaves
from ..leaves.netlists.choice import Choice
from ..leaves.netlists.compiler import OutputCompiler
from ..request import Request
from ..statements.leaf import Leaf
from ..trees.merge_tree import root_shapes
from ..trees.shape import ancilla_floor
from .layout import qubits_needed


class Leaves:
    """First the independent leaves, then a netlist's, then those of quadratic equations.

    A netlist's leaves depend on the workspace that the tree leaves over.
    """

    def __init__(self, request: Request, atoms: Sequence[Atom]) -> None:
        metric, memo = request.metric, request.search.memo
        self.atoms, self.count, self._metric = atoms, len(atoms), metric
        self.independent = tuple(independent_leaves([a for a in atoms if not a.quadratic], metric))
        quadratics = [atom.quadratic for atom in atoms if atom.quadratic]
        self.quadratic = tuple(quadratic_leaves(quadratics, metric) if quadratics else ())
        self.compiler = None
        if outputs := tuple(atom.output for atom in atoms if atom.output):
            among = tuple(atom.output for atom in request.all_atoms if atom.output)
            options = request.leaf_layer, request.batch, False, among
            self.compiler = memo.once(OutputCompiler, outputs, metric, memo, *options)

    @classmethod
    def of(cls, request: Request, atoms: Sequence[Atom] | None = None) -> Leaves:
        """For these atoms, or for all those that are left to test. They are made once."""
        some = request.only if atoms is None else tuple(atoms)
        key = Leaves.of, request.search, some, request.wishes, request.leaf_layer, request.batch
        return request.search.memo.kept(
            key, lambda: cls(request, request.all_atoms if some is None else some)
        )

    @cached_property
    def fixed_cost(self) -> int:
        """The least that one run of all but the netlist's leaves can cost."""
        count = self._metric.count
        leaves = (*self.independent, *self.quadratic)
        return sum(min(count(leaf.block), count(leaf.helped or leaf.block)) for leaf in leaves)

    def outputs(self, workspace: int, to_beat: float = inf) -> Choice | None:
        return self.compiler.choose(workspace, to_beat) if self.compiler else Choice(0)

    def tests(self, choice: Choice) -> Iterator[tuple[Condition, ...]]:
        """The constraints of each leaf, in running order."""
        outputs = [atom for atom in self.atoms if atom.output]
        yield from (atom.tests for atom in self.atoms if not (atom.output or atom.quadratic))
        yield from (outputs[at].tests for at in choice.order)
        yield from (atom.tests for atom in self.atoms if atom.quadratic)

    def tree_qubits(self) -> int:
        """The fewest qubits for a tree, without the netlist's workspace."""
        roots = root_shapes(self.count, ancilla_floor(self.count))
        return min((qubits_needed(root, self.independent) for root in roots), default=0)


def independent_leaves(atoms: Sequence[Atom], metric: Metric) -> list[Leaf]:
    """Leaves that may run in any order, for the atoms other than a netlist's outputs."""
    return [leaf for atom in atoms if not atom.output and (leaf := atom.leaf(metric))]
