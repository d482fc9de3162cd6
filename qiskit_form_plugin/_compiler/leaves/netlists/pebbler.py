"""Find the cheapest layer and batches for some signals of one netlist.

Each try goes down this chain, and each link is worked out once, whatever the workspace::

    netlist -> cover -> batches -> order of the cells -> segments -> cost of each workspace
               mapping  batching   order                 segments    pebbling

The first layer is quick, and its cost with room is the yardstick that says which others to try.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf

from ...._logic.encodings import Signal
from ...._logic.netlist import Netlist
from ...gate_sets.objectives import BY_CX, Metric
from ...schedule.cells.batching import Batching, Cover, LeafLayer
from ...schedule.cells.mapping import Style, direct_cells, mapped_cells
from ...search import Memo
from .choice import Choice

_TINY_COVER, _FEW_CELLS, _MANY_CELLS = 32, 500, 5_000
# Large cells mostly save qubits, at several times the gates. Up to so many cells, they are tried
# only against so many times the yardstick.
_LARGE_CELLS_FROM = ((_TINY_COVER, 0), (_FEW_CELLS, 1.5), (_MANY_CELLS, 2), (inf, 16))
_BATCHED_CELLS = 150_000  # Over all batches, which repeat the logic that they share.

# Where qubits are plentiful, more and simpler cells take fewer CX.
_ROOMY_GAIN = 1.1  # They seldom take less than this many times the yardstick.
ROOMY = LeafLayer(Style(4, 0.3, BY_CX), False)


@dataclass(frozen=True, eq=False)
class Pebbler:
    """The ``signals`` are some of those ``covered``, so that all such sets share the cells."""

    netlist: Netlist
    covered: tuple[Signal, ...]
    signals: tuple[Signal, ...]
    layers: Sequence[LeafLayer]
    batch: int | None
    metric: Metric
    exact: bool
    memo: Memo

    def choose(self, workspace: int, to_beat: float) -> Choice | None:
        """The cheapest choice that fits, if it costs less than ``to_beat``."""
        best = None
        for layer in self.layers:
            if not self._may_pay(layer, workspace, to_beat):
                continue
            if workspace < self._widest(layer).floor:
                continue
            for batching in self._batchings(layer):
                if batching.least_cost >= to_beat:
                    break  # Narrower batches repeat still more.
                if (cost := batching.cost(layer, workspace, to_beat)) < to_beat:
                    best, to_beat = (batching, layer), cost
                elif best is None and self._is_hopeless(batching, layer, workspace):
                    break
        return None if best is None else self._choice(*best, to_beat, workspace)

    def least_workspace(self) -> int:
        """About the smallest workspace for which :meth:`choose` finds something."""
        return min(
            max(batch.least_workspace for batch in self._batchings(layer)[-1].pebblings(layer))
            for layer in self.layers
            if layer is not ROOMY
        )

    @property
    def yardstick(self) -> int:
        """About the least cost in the first layer."""
        return self._widest(self.layers[0]).least_cost

    def rough_rank(self, workspace: int) -> tuple[float, int]:
        """The cost in the first layer, and the least workspace there if it does not fit."""
        layer = self.layers[0]
        batching = self._widest(layer)
        cost = batching.cost(layer, workspace)
        return cost, next(batching.pebblings(layer)).least_workspace if cost == inf else 0

    def _may_pay(self, layer: LeafLayer, workspace: int, to_beat: float) -> bool:
        """Whether a layer is worth the time that its own cover takes."""
        first = self.layers[0]
        if layer is first:
            return True
        widest, cost = self._widest(first), self._widest(first).cost(first, workspace)
        cells = sum(widest.sizes)
        if layer is ROOMY:
            is_near = _ROOMY_GAIN * self.yardstick < to_beat or cells <= _TINY_COVER
            may_gain = is_near and cost <= 2 * self.yardstick and not self.metric.has_free_xors
            return may_gain and cells <= _MANY_CELLS
        if cost < inf and all(workspace >= batch.roomy for batch in widest.pebblings(first)):
            # Nothing is recomputed, so there is no call to save qubits.
            return cells <= _TINY_COVER and layer.style != first.style
        dearer = next(times for most, times in _LARGE_CELLS_FROM if cells <= most)
        return layer.style == first.style or to_beat > dearer * self.yardstick

    def _is_hopeless(self, batching: Batching, layer: LeafLayer, workspace: int) -> bool:
        """Whether neither these batches fit nor, by more than a qubit, the narrowest."""
        tried, narrowest = batching.pebblings(layer), self._batchings(layer)[-1].pebblings(layer)
        return (
            next(tried).least_workspace > workspace
            and next(narrowest).least_workspace > workspace + 1
        )

    def _batchings(self, layer: LeafLayer) -> Sequence[Batching]:
        """From the widest batches to the narrowest."""
        if self.batch or layer is ROOMY or not layer.searches_orders:
            return [self._widest(layer)]
        return self.memo.once(self._halvings, layer.style)

    def _halvings(self, style: Style | None) -> tuple[Batching, ...]:
        count = len(self.signals)
        widths = {-(-count // (1 << shift)) for shift in range(count.bit_length() + 1)}
        widest, *others = (self._batching(style, width) for width in sorted(widths, reverse=True))
        if sum(self._widest(self.layers[0]).sizes) > _FEW_CELLS:
            # Batches save no space if one of them still holds most of the logic.
            others = [
                batching
                for batching in others
                if max(batching.sizes) <= 0.75 * max(widest.sizes)
                and sum(batching.sizes) <= _BATCHED_CELLS
            ]
        return widest, *others

    def _widest(self, layer: LeafLayer) -> Batching:
        count = len(self.signals)
        return self.memo.once(self._batching, layer.style, min(self.batch or count, count))

    def _batching(self, style: Style | None, width: int) -> Batching:
        if style and self.metric.counts_toffolis:  # Other gates say little about those.
            style = style._replace(unit=self.metric)
        memo = self.memo
        cover = memo.once(_cover, self.netlist, self.covered, style, self.metric, self.exact, memo)
        return memo.once(Batching, cover, self.signals, width, memo)

    def _choice(self, batching: Batching, layer: LeafLayer, cost: float, workspace: int) -> Choice:
        batches = tuple(batching.pebblings(layer))[::-1]
        index = {signal: at for at, signal in enumerate(self.signals)}
        order = (index[signal] for batch in batches for signal in batch.segments.cell_order.tested)
        workspace = min(workspace, max(batch.roomy for batch in batches))
        return Choice(cost, workspace, batches, order=tuple(order))


def _cover(
    netlist: Netlist,
    signals: tuple[Signal, ...],
    style: Style | None,
    metric: Metric,
    exact: bool,
    memo: Memo,
) -> Cover:
    if style is None:
        return Cover(direct_cells(netlist, signals), metric, exact)
    return Cover(memo.once(mapped_cells, netlist, signals, style), metric, exact)
