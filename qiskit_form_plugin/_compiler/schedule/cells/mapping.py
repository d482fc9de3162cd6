"""Cover an XOR-AND graph with cells: small functions, each of which gets one qubit.

A cell is priced by the toggle that computes it. That alone recovers XORs, multiplexers and
majorities from plain AND gates, since each of those is a quadratic function with a cheap toggle.

A *cut* of a gate is a few nodes of which it is a function, and so a possible cell. Its *area* is
the price of that cell. Its *flow* adds the area below it, each node's shared among its readers.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from functools import cache, lru_cache, partial
from operator import eq
from typing import NamedTuple

from ...._logic.encodings import Signal
from ...._logic.netlist import Netlist
from ...._logic.truth_tables import full_table, rearranged, variable_table
from ...._progress import progress
from ...gate_sets.objectives import BY_T, Metric
from .functions import rough_count

_COVER_CUTS = 8  # Kept for each gate.
_COVER_ROUNDS = 2


class Cell(NamedTuple):
    """A function, as a truth table, of the nodes ``fanins``."""

    fanins: tuple[int, ...]
    table: int


class Style(NamedTuple):
    """Cells have up to ``width`` fanins, and a qubit is worth ``qubit_price`` of ``unit``."""

    width: int
    qubit_price: float
    unit: Metric = BY_T


def direct_cells(netlist: Netlist, signals: Sequence[Signal]) -> dict[int, Cell]:
    """One cell for each gate."""
    cells = {}
    for node in netlist.cone(signals):
        is_xor, left, right = netlist.gate(node)
        table = 0b0110 if is_xor else 1 << (3 ^ (left & 1) ^ (right & 1) << 1)
        cells[node] = Cell((left >> 1, right >> 1), table)
    return cells


def mapped_cells(netlist: Netlist, signals: Sequence[Signal], style: Style) -> dict[int, Cell]:
    """A cheap cover, by priority cuts ranked on area flow and then refined on exact area."""
    cone = netlist.cone(signals)
    roots = [signal >> 1 for signal in signals]
    fanouts = Counter(roots)
    fanouts.update(signal >> 1 for node in cone for signal in netlist.gate(node)[1:])
    choices = _enumerate_cuts(netlist, cone, fanouts, style)
    cover = _Cover({node: options[0] for node, options in choices.items()})
    for root in roots:
        cover.use(root)
    with progress("Refining the cover") as report:
        for turn in range(_COVER_ROUNDS):
            report(f"round {turn + 1}")
            for node in cone:
                cover.improve(node, choices[node])
    return {node: cover.chosen[node][1] for node in cone if cover.uses[node]}


_Choice = tuple[float, Cell]


def _enumerate_cuts(
    netlist: Netlist, cone: list[int], fanouts: Counter[int], style: Style
) -> dict[int, list[_Choice]]:
    choices: dict[int, list[_Choice]] = {}
    flow = [0.0] * (netlist.num_inputs + 1 + len(netlist.gates))

    def cuts_of(signal: int) -> list[tuple[tuple[int, ...], frozenset[int], int]]:
        node = signal >> 1
        cells = [Cell((node,), 0b10), *(cell for _, cell in choices.get(node, ()))]
        return [(f, frozenset(f), t ^ full_table(len(f)) if signal & 1 else t) for f, t in cells]

    widest, reduced = style.width, _reducer(style)
    with progress("Finding cells") as report:
        for index, node in enumerate(cone):
            if not index % 256:
                report(f"gate {index:,} of {len(cone):,}")
            is_xor, left, right = netlist.gate(node)
            found: dict[frozenset[int], tuple[float, float, tuple[int, ...], int]] = {}
            rights = cuts_of(right)
            for left_fanins, left_set, left_table in cuts_of(left):
                for right_fanins, right_set, right_table in rights:
                    union = left_set | right_set
                    if (width := len(union)) > widest or union in found:
                        continue
                    fanins = tuple(sorted(union))
                    first = rearranged(left_table, tuple(map(fanins.index, left_fanins)), width)
                    second = rearranged(right_table, tuple(map(fanins.index, right_fanins)), width)
                    kept, table, area = reduced(first ^ second if is_xor else first & second, width)
                    if len(kept) < width:
                        union = frozenset(fanins := tuple(fanins[place] for place in kept))
                    found[union] = area + sum(map(flow.__getitem__, fanins)), area, fanins, table
            ranked = sorted(found.values())
            flow[node] = ranked[0][0] / fanouts[node]
            # Narrow cuts lead to XORs and majorities further on, even when they are dear here.
            narrow = sorted(ranked[_COVER_CUTS // 2 :], key=lambda option: len(option[2]))
            best = (ranked[: _COVER_CUTS // 2] + narrow)[:_COVER_CUTS]
            choices[node] = [(area, Cell(fanins, table)) for _, area, fanins, table in best]
    return choices


@cache
def _reducer(style: Style) -> Callable[[int, int], tuple[tuple[int, ...], int, float]]:
    return lru_cache(maxsize=1 << 17)(partial(_reduced, style))


def _reduced(style: Style, table: int, width: int) -> tuple[tuple[int, ...], int, float]:
    """The variables that a function depends on, its table over those, and its price."""
    lows = _rows_without(width)
    changes = [(table ^ table >> (1 << variable)) & low for variable, low in enumerate(lows)]
    kept = tuple([variable for variable, change in enumerate(changes) if change])
    if len(kept) < width:
        rows = [0]
        for variable in kept:
            rows += [row | 1 << variable for row in rows]
        table = sum([(table >> row & 1) << index for index, row in enumerate(rows)])
    # A cell that is linear in a fanin can often be computed on that fanin's qubit.
    qubits = 0.6 if any(map(eq, changes, lows)) else 1
    gates = rough_count(table, len(kept), style.unit)
    return kept, table, gates + qubits * style.qubit_price + 0.1 * len(kept)


@cache
def _rows_without(width: int) -> tuple[int, ...]:
    """For each variable, the rows of a table in which it is 0."""
    return tuple(full_table(width) ^ variable_table(variable, width) for variable in range(width))


class _Cover:
    """The chosen cell of every gate, and how many cells in use read each node."""

    # Bounds the work on long chains, where one choice frees thousands of cells.
    _MAX_LOOKAHEAD = 40

    def __init__(self, chosen: dict[int, _Choice]) -> None:
        self.chosen = chosen
        self.uses: dict[int, int] = defaultdict(int)

    def use(self, node: int) -> None:
        self._count([node], 1)

    def improve(self, node: int, options: list[_Choice]) -> None:
        """Choose the cell that adds the least area to the rest of the cover."""
        if len(options) == 1:
            return
        current = self.chosen[node]
        freed: list[int] = []
        if self.uses[node]:
            self._count(current[1].fanins, -1, freed)
        best, least = current, current[0] + self._added_area(current[1].fanins)
        for option in options:
            area, cell = option
            is_open = area < least and option is not current
            if is_open and (area := area + self._added_area(cell.fanins)) < least:
                best, least = option, area
        for fanin in freed:
            self.uses[fanin] += 1
        if best is not current and self.uses[node]:
            self._count(best[1].fanins, 1)
            self._count(current[1].fanins, -1)
        self.chosen[node] = best

    def _added_area(self, fanins: tuple[int, ...]) -> float:
        area, seen, queue = 0.0, set(), list(fanins)
        for node in queue:
            if node not in seen and not self.uses[node] and node in self.chosen:
                seen.add(node)
                if len(seen) > 4 * self._MAX_LOOKAHEAD:
                    return float("inf")
                area += self.chosen[node][0]
                queue += self.chosen[node][1].fanins
        return area

    def _count(self, nodes: Sequence[int], change: int, log: list[int] | None = None) -> None:
        """Change use counts, passing on to the fanins of a node that enters or leaves the cover.

        With a ``log``, stop early and record the changes, so that they can be taken back.
        """
        queue = list(nodes)
        for node in queue:
            self.uses[node] += change
            if log is not None:
                log.append(node)
            goes_on = log is None or len(queue) < self._MAX_LOOKAHEAD
            if goes_on and self.uses[node] == max(change, 0) and node in self.chosen:
                queue += self.chosen[node][1].fanins
