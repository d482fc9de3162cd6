"""Cut the outputs into batches that are computed together.

A batch is computed, tested and undone before the next begins. So small batches need fewer qubits,
but each computes again the logic that it shares with the others.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..._effort import PEBBLING_PIECES
from ..._logic.encodings import Signal
from ..._logic.planes import unpack
from ..gate_sets.objectives import Metric
from ..plan.block import CX
from .functions import function_block
from .mapping import Cell, Style
from .order import Copying, narrow_order
from .pebbling import Pebbling
from .segments import Segments


class Layer(NamedTuple):
    """A way to compute outputs. With no ``style``, every gate is a cell."""

    style: Style | None
    pebbled: bool
    copying: Copying | None = None


class Batching:
    """Runs of ``width`` outputs, in the file's order. The largest runs last and is never undone.

    Attributes:
        sizes: The cells in each batch.
        least_cost: About the least that the batches can cost, with all the workspace they want.
    """

    def __init__(
        self,
        cells: dict[int, Cell],
        signals: Sequence[Signal],
        width: int,
        metric: Metric,
        exact: bool,
    ) -> None:
        self._cells, self._metric, self._exact = cells, metric, exact
        self._signals = [signals[start : start + width] for start in range(0, len(signals), width)]
        self._pebblings: dict[tuple[Layer, int], Pebbling] = {}
        users: dict[int, int] = {}
        for index, signal in enumerate(signals):
            users[signal >> 1] = users.get(signal >> 1, 0) | 1 << index // width
        outputs = set(users)
        totals: dict[int, list[int]] = {}  # For each set of batches: its cells, and their cost.
        for node, (fanins, table) in reversed(cells.items()):
            for fanin in fanins:
                users[fanin] = users.get(fanin, 0) | users[node]
            block = function_block(table, len(fanins), metric, exact)
            total = totals.setdefault(users[node], [0, 0])
            total[0] += 1
            # In place, a cell saves one CX. An output may be tested without ever being stored.
            total[1] += 0 if node in outputs else metric.count(block) - metric.count(CX)
        sums = np.zeros((len(self._signals), 2), dtype=np.int64)
        for mask, total in totals.items():
            sums[unpack(mask, len(sums))] += total
        self.sizes: list[int] = sums[:, 0].tolist()
        self.least_cost = int(2 * sums[:, 1].sum() - sums[:, 1].max())

    def pebblings(self, layer: Layer) -> Iterator[Pebbling]:
        """Yield the batches from the last to the first, preparing each only when it is needed."""
        effort = min(PEBBLING_PIECES, 24 + len(self._cells) // 16) / len(self.sizes) ** (1 / 3)
        pieces = max(round(effort), 8) if layer.pebbled else 1
        for rank, index in enumerate(np.argsort(self.sizes, kind="stable")[::-1].tolist()):
            if (layer, index) not in self._pebblings:
                cell_order = narrow_order(self._cells, self._signals[index], layer.copying)
                segments = Segments(cell_order, pieces, self._metric, self._exact)
                self._pebblings[layer, index] = Pebbling(segments, clean=rank > 0)
            yield self._pebblings[layer, index]
