"""Leaves for the outputs of a netlist: choose the cells, the batches and what to recompute."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from math import inf
from typing import NamedTuple

from ..._constraints.netlist import Output, one_netlist
from ..._plan.block import Block, Step
from ..leaf import Leaf
from .formula import formula_leaf
from .functions import function_block
from .mapping import Cell, Style, direct_cells, mapped_cells
from .moves import Mover, Test
from .pebbling import Pebbling, Segments
from .program import ordered_program


class Layer(NamedTuple):
    """A way to compute outputs. With no ``style``, every gate is a cell."""

    style: Style | None
    pebbled: bool
    unshared: bool = False


_CHEAP, _TABLES = Style(4, 1.5), Style(6, 30, cuts=6)
LEAF_LAYERS: dict[str, tuple[Layer, ...]] = {
    "auto": (
        Layer(_CHEAP, True),
        Layer(_CHEAP, True, unshared=True),
        Layer(_TABLES, True, unshared=True),
    ),
    "direct": (Layer(None, False),),
    "lhrs": (Layer(Style(4, 12), False),),
    "pebbling": (Layer(None, True),),
}

_PIECES = 112
_MAX_BATCHED_CELLS = 150_000


@dataclass(frozen=True)
class Choice:
    """Pebbled batches that fit ``workspace`` qubits, or formula leaves that need none."""

    cost: float
    workspace: int
    batches: Sequence[Pebbling] = ()
    formulas: Sequence[Leaf] = ()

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
        objective: str,
        layer: str = "auto",
        batch: int | None = None,
        exact: bool = False,
    ) -> None:
        self._outputs = outputs
        self._netlist, self._signals = one_netlist(outputs)
        self._objective, self._exact = objective, exact
        self._layer, self._batch = layer, batch
        self._cells: dict[Style | None, dict[int, Cell]] = {}
        self._batches: dict[tuple[Layer, int], list[Pebbling]] = {}
        self._bounds: dict[tuple[Style | None, int], tuple[float, int]] = {}
        self._formulas = self._formula_choice()

    def choose(self, workspace: int) -> Choice | None:
        """The cheapest choice that fits. A larger workspace never gives a dearer one."""
        best = self._formulas
        for layer, width in self._candidates(lambda: best.cost):
            batches = self._pebblings(layer, width)
            if all(batch.fits(workspace) for batch in batches):
                cost = sum(batch.cost(workspace) for batch in batches)
                if cost < best.cost:
                    best = Choice(cost, workspace, batches)
        return best if best.cost < inf else None

    def least_workspace(self) -> int:
        """The smallest workspace for which :meth:`choose` finds something."""
        if self._formulas.cost < inf:
            return 0
        return min(
            max(batch.least_workspace for batch in self._pebblings(*option))
            for option in self._candidates(lambda: inf)
        )

    def _candidates(self, to_beat: Callable[[], float]) -> Iterator[tuple[Layer, int]]:
        """Each layer and batch width that might beat the best so far, widest first."""
        count = len(self._signals)
        halves = {-(-count // (1 << shift)) for shift in range(count.bit_length() + 1)}
        widths = [min(self._batch, count)] if self._batch else sorted(halves, reverse=True)
        first_style = LEAF_LAYERS[self._layer][0].style
        for layer in LEAF_LAYERS[self._layer]:
            # Larger cells save qubits at several times the gates, and take long to find.
            if layer.style != first_style and to_beat() < 4 * self._bound(first_style, count)[0]:
                continue
            for width in widths:
                cost, cells = self._bound(layer.style, width)
                if cost < to_beat() and (width == widths[0] or cells <= _MAX_BATCHED_CELLS):
                    yield layer, width

    def _bound(self, style: Style | None, width: int) -> tuple[float, int]:
        """About the least that these batches can cost, and the cells that they hold in all."""
        if (style, width) not in self._bounds:
            cells = self._cells_of(style)
            users: dict[int, int] = {}
            for index, signal in enumerate(self._signals):
                users[signal >> 1] = users.get(signal >> 1, 0) | 1 << index // width
            cost = total = 0
            for node, (fanins, table) in reversed(cells.items()):
                for fanin in fanins:
                    users[fanin] = users.get(fanin, 0) | users[node]
                block = function_block(table, len(fanins), self._exact)
                total += users[node].bit_count()
                # In place, a cell saves one CX.
                cost += users[node].bit_count() * (
                    block.t if self._objective == "t" else block.cx - 1
                )
            self._bounds[style, width] = cost, total
        return self._bounds[style, width]

    def _cells_of(self, style: Style | None) -> dict[int, Cell]:
        if style not in self._cells:
            graph = self._netlist, self._signals
            self._cells[style] = mapped_cells(*graph, style) if style else direct_cells(*graph)
        return self._cells[style]

    def _pebblings(self, layer: Layer, width: int) -> list[Pebbling]:
        if (layer, width) not in self._batches:
            cells, signals = self._cells_of(layer.style), self._signals
            starts = range(0, len(signals), width)
            programs = [
                ordered_program(cells, signals[s : s + width], layer.unshared) for s in starts
            ]
            programs.sort(key=lambda program: len(program.cells))  # The last is never undone.
            effort = min(_PIECES, 24 + len(cells) // 16) / len(programs) ** (1 / 3)
            pieces = max(round(effort), 8) if layer.pebbled else 1
            self._batches[layer, width] = [
                Pebbling(
                    Segments(program, pieces, self._objective, self._exact),
                    clean=program is not programs[-1],
                )
                for program in programs
            ]
        return self._batches[layer, width]

    def _formula_choice(self) -> Choice:
        leaves = []
        for output in self._outputs:
            if self._layer != "auto" or (leaf := formula_leaf(output)) is None:
                return Choice(inf, 0)
            leaves.append(leaf)
        return Choice(
            sum(getattr(leaf.block, self._objective) for leaf in leaves), 0, formulas=leaves
        )


def _leaf(steps: list[Step], test: Test) -> Leaf:
    """Run the steps, which keep the oracle's qubit numbers, then the test."""
    used = {qubit for _, qubits in steps for qubit in qubits or ()}
    numbers = {qubit: index for index, qubit in enumerate(sorted(used.union(test.reads)), 1)}
    local: list[Step] = [(part, [numbers[q] for q in qubits or ()]) for part, qubits in steps]
    local.append((test.block, (0, *map(numbers.__getitem__, test.reads))))
    return Leaf(Block(local, evaluations=1), tuple(numbers))
