"""Leaves for the outputs of a netlist: choose the cells, the batches and what to recompute."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from math import inf

from ..._effort import BATCHED_CELLS, CELLS_COVERED_TWICE, CELLS_TRIED_EVERY_WAY, HEAVY_RECOMPUTING
from ..._problem.output import Output, one_netlist
from ..gate_sets.objectives import BY_CX, Metric
from ..plan.block import Block, Step, conjugated
from ..statements.leaf import Leaf
from .batching import Batching, Layer
from .formula import formula_leaf
from .mapping import Cell, Style, direct_cells, mapped_cells
from .moves import Mover, Test
from .order import Copying
from .pebbling import Pebbling

_CHEAP, _LARGE = Style(4, 1.5), Style(6, 300)
LEAF_LAYERS: dict[str, tuple[Layer, ...]] = {
    "auto": (
        Layer(_CHEAP, True),
        Layer(_CHEAP, True, Copying(1, 10)),
        Layer(_LARGE, True, Copying(1, 10)),
        Layer(_LARGE, True, Copying(6, 5)),
    ),
    "direct": (Layer(None, False),),
    "lhrs": (Layer(Style(4, 12), False),),
    "pebbling": (Layer(None, True),),
}

# Where qubits are plentiful, more and simpler cells take fewer CX.
_ROOMY = Layer(Style(4, 0.3, BY_CX), False)


@dataclass(frozen=True)
class Choice:
    """Pebbled batches that fit ``workspace`` qubits, or formula leaves that need none.

    ``order`` is the index of the output that each leaf tests.
    """

    cost: float
    workspace: int
    batches: Sequence[Pebbling] = ()
    formulas: Sequence[Leaf] = ()
    order: Sequence[int] = ()

    def leaves(self, first: int) -> tuple[list[Leaf], int]:
        """One leaf for each output, to run in this order, and the qubits used from ``first`` on."""
        leaves, used = list(self.formulas), 0
        steps: list[Step] = []
        for pebbling in self.batches:
            mover = Mover(pebbling, first)
            for move in mover.moves(self.workspace):
                if isinstance(move, Test):
                    leaves.append(_leaf(steps, move))
                    steps = []
                else:
                    steps.append(move)
            used = max(used, mover.workspace_used)
        return leaves, used


class OutputCompiler:
    """Finds the cheapest way to test some outputs within a given workspace."""

    def __init__(
        self,
        outputs: Sequence[Output],
        metric: Metric,
        layer: str = "auto",
        batch: int | None = None,
        exact: bool = False,
    ) -> None:
        self._outputs = outputs
        self._netlist, self._signals = one_netlist(outputs)
        self._metric, self._exact = metric, exact
        self._layer, self._batch = layer, batch
        self._cells: dict[Style | None, dict[int, Cell]] = {}
        self._batchings: dict[tuple[Style | None, int], Batching] = {}
        self._formulas = self._formula_choice()

    def choose(self, workspace: int) -> Choice | None:
        """The cheapest choice that fits."""
        best = self._formulas

        def to_beat() -> float:
            return best.cost

        for layer, batching in self._candidates(to_beat):
            cost, batches = 0.0, []
            for batch in batching.pebblings(layer):
                cost += batch.cost(workspace) if batch.fits(workspace) else inf
                if cost >= best.cost:
                    break
                batches.append(batch)
            else:
                best = Choice(cost, workspace, batches[::-1], order=self._order(batches[::-1]))
        return best if best.cost < inf else None

    def recomputes_heavily(self, workspace: int) -> bool:
        roomy = self._batching(LEAF_LAYERS[self._layer][0].style, len(self._signals)).least_cost
        return self.rough_rank(workspace)[0] > HEAVY_RECOMPUTING * roomy

    def rough_rank(self, workspace: int) -> tuple[float, int]:
        """The cost in the first layer, as one batch, and the least workspace if that is too few."""
        layer = LEAF_LAYERS[self._layer][0]
        (whole,) = self._batching(layer.style, len(self._signals)).pebblings(layer)
        return (whole.cost(workspace), 0) if whole.fits(workspace) else (inf, whole.least_workspace)

    def _order(self, batches: Sequence[Pebbling]) -> list[int]:
        index = {signal: at for at, signal in enumerate(self._signals)}
        return [index[signal] for batch in batches for signal in batch.segments.cell_order.tested]

    def least_workspace(self) -> int:
        """About the smallest workspace for which :meth:`choose` finds something."""
        if self._formulas.cost < inf:
            return 0
        least = sys.maxsize
        for layer, batching in self._candidates(lambda: inf):
            need = 0
            for batch in batching.pebblings(layer):
                if (need := max(need, batch.least_workspace)) >= least:
                    break
            least = min(least, need)
        return least

    def _candidates(self, to_beat: Callable[[], float]) -> Iterator[tuple[Layer, Batching]]:
        """Each layer and batching that might beat the best so far, widest batches first."""
        count = len(self._signals)
        halves = {-(-count // (1 << shift)) for shift in range(count.bit_length() + 1)}
        widths = [min(self._batch, count)] if self._batch else sorted(halves, reverse=True)
        layers = LEAF_LAYERS[self._layer]
        whole = self._batching(layers[0].style, widths[0])
        is_small = sum(whole.sizes) <= CELLS_TRIED_EVERY_WAY
        dearer = 2 if sum(whole.sizes) <= CELLS_COVERED_TWICE else 16
        for layer in layers:
            # Large cells take long to find, and mostly save qubits at several times the gates.
            is_cheap_already = to_beat() <= dearer * whole.least_cost
            if layer.style != layers[0].style and is_cheap_already and not is_small:
                continue
            widest = self._batching(layer.style, widths[0])
            for width in widths:
                batching = self._batching(layer.style, width)
                if batching.least_cost >= to_beat():
                    break
                # Batches save no space if one of them still holds most of the logic.
                helps = max(batching.sizes) <= 0.75 * max(widest.sizes)
                if (
                    is_small
                    or batching is widest
                    or (helps and sum(batching.sizes) <= BATCHED_CELLS)
                ):
                    yield layer, batching
        if (
            self._layer == "auto"
            and not self._metric.has_free_xors
            and sum(whole.sizes) <= CELLS_COVERED_TWICE
            and to_beat() <= 2 * whole.least_cost
        ):
            yield _ROOMY, self._batching(_ROOMY.style, widths[0])

    def _batching(self, style: Style | None, width: int) -> Batching:
        if (style, width) not in self._batchings:
            self._batchings[style, width] = Batching(
                self._cells_of(style), self._signals, width, self._metric, self._exact
            )
        return self._batchings[style, width]

    def _cells_of(self, style: Style | None) -> dict[int, Cell]:
        if style not in self._cells:
            graph = self._netlist, self._signals
            own = style
            if style and self._metric.counts_toffolis:  # Other gates say little about those.
                own = style._replace(unit=self._metric)
            self._cells[style] = mapped_cells(*graph, own) if own else direct_cells(*graph)
        return self._cells[style]

    def _formula_choice(self) -> Choice:
        leaves = []
        for output in self._outputs:
            if self._layer != "auto" or (leaf := formula_leaf(output, self._metric)) is None:
                return Choice(inf, 0)
            leaves.append(leaf)
        cost = sum(self._metric.count(leaf.block) for leaf in leaves)
        return Choice(cost, 0, formulas=leaves, order=range(len(leaves)))


def clean_leaf(output: Output, metric: Metric) -> Leaf:
    """A leaf for one output that leaves its workspace clean, on about twice the least of it."""
    compiler, first = OutputCompiler([output], metric, "pebbling"), output.netlist.num_inputs
    choice = compiler.choose(2 * compiler.least_workspace())
    assert choice is not None
    (leaf,), _ = choice.leaves(first)
    *logic, test = leaf.block
    inputs = tuple(qubit for qubit in leaf.reads if qubit < first)
    return Leaf(Block(conjugated(logic, [test]), 1), inputs, len(leaf.reads) - len(inputs))


def _leaf(steps: list[Step], test: Test) -> Leaf:
    """Run the steps, which keep the oracle's qubit numbers, then the test."""
    used = {qubit for _, qubits in steps for qubit in qubits or ()}
    numbers = {qubit: index for index, qubit in enumerate(sorted(used.union(test.reads)), 1)}
    local: list[Step] = [(part, [numbers[q] for q in qubits or ()]) for part, qubits in steps]
    local.append((test.block, (0, *map(numbers.__getitem__, test.reads))))
    return Leaf(Block(local, evaluations=1), tuple(numbers))
