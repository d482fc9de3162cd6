"""Find the boxes in logic that came as gates.

A *window* is a few nodes, its *leaves*, with the gates that depend on those alone. It makes a box
in either of two cases. It may *compress*: many ANDs lead to few results, as in an S-box of AES. Or
it may *permute* three to five values. Such an S-box overwrites the operands of its own ANDs, so
these cannot be undone from them, and it needs other logic in order to go in place.
"""

from __future__ import annotations

import heapq
import math
import random
from collections.abc import Callable, Iterator, Sequence
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

from .boxes import NARROWEST_BOX, WIDEST_BOX, Box, Entries, Parities, permuting, usual_form
from .encodings import Signal, TruthTable
from .gf2 import Span
from .graph import AND, BOX, XOR, Gate, Graph
from .netlist import Netlist, NetlistBuilder
from .rewriting import count_ands, with_fewer_ands
from .truth_tables import full_table, variable_table

_SAMPLE = 12  # Of the ANDs. So many of those must lie in boxes of each kind:
_COMPRESSED, _PERMUTED = 0.4, 0.1
_DEEPEST, _LARGEST, _LEAST_ANDS = 10, 400, 6  # A box that compresses: levels, gates and ANDs.
WIDEST_PERMUTED, _LARGEST_PERMUTED = 5, 100  # In leaves, and in gates.
_WINDOWS, _ALL_WINDOWS = 300, 300_000  # Looked at around one AND, and around all.
_TRIMS = 4  # ANDs at the end of a window, without which it is tried too.
_SPREAD, _SOON = 400, 64  # In ANDs: how far apart a box's gates may run, and a short while.


class _Window(NamedTuple):
    """``inner`` are its gates, and ``results`` the nodes that others read.

    ``linear`` are the leaves, and those gates that are XORs of them.
    """

    leaves: tuple[int, ...]
    inner: tuple[int, ...]
    linear: frozenset[int]
    results: tuple[int, ...]


def with_compressing_boxes(graph: Graph) -> Graph | None:
    """The graph, which has no box yet, with boxes, if a good share of its ANDs lie in some."""
    finder = _Finder(graph, list(graph.gates))
    return _with_boxes(graph, finder, finder.compressing, graph.products, _COMPRESSED)


def with_permuting_boxes(graph: Graph, order: Sequence[int], stuck: Sequence[int]) -> Graph | None:
    """Likewise, if a good share of the ANDs that get stuck in this order do."""
    finder = _Finder(graph, order)
    return _with_boxes(graph, finder, finder.permuting, stuck, _PERMUTED)


def _with_boxes(
    graph: Graph,
    finder: _Finder,
    box_around: Callable[[int], _Window | None],
    ands: Sequence[int],
    share: float,
) -> Graph | None:
    sample = random.Random(0).sample(ands, min(len(ands), _SAMPLE))
    windows = list(map(box_around, sample[::2]))
    windows += map(box_around, sample[1::2] if any(windows) else ())
    sizes = [finder.ands(window) for window in windows if window]
    # An AND outside any box is searched from, and of those inside one only the first.
    searches = len(graph.products) * (1 - sum(1 - 1 / size for size in sizes) / max(len(sample), 1))
    if len(sizes) <= share * len(sample) or searches * finder.windows > _ALL_WINDOWS * len(sample):
        return None
    writer = _Writer(graph)
    # Whether a box gets stuck depends on those around it, so the other ANDs are looked at too.
    for node in dict.fromkeys([*reversed(ands), *reversed(graph.products)]):
        if node not in finder.taken and (window := box_around(node)):
            writer.replace(window)
            finder.taken.update(set(window.inner) - window.linear)
    return writer.graph()


class _Finder:
    def __init__(self, graph: Graph, order: Sequence[int]) -> None:
        self._graph, self._time = graph, graph.times(order)
        self._outputs = {signal >> 1 for signal in graph.outputs}
        self.taken: set[int] = set()
        self.windows = 0
        self._real_ands: dict[tuple[TruthTable, ...], int] = {}
        # XORs of these random marks show which nodes are XORs of which others. They only suggest.
        self._marks = marks = {0: 0}
        bits = random.Random(0).getrandbits
        for node in (*range(1, graph.num_inputs + 1), *graph.gates):
            role, (left, right), *_ = graph.gates.get(node, (AND, (0, 0)))
            marks[node] = marks[left >> 1] ^ marks[right >> 1] if role is XOR else bits(64)

    def compressing(self, node: int) -> _Window | None:
        if not (leaves := self._narrow_cut_below(node)):
            return None
        window = self._window(leaves, _LARGEST)
        results = [result for result in window.results if result not in window.linear]
        ands, rank = self.ands(window), len(self._span_of(results))
        is_a_box = ands >= max(_LEAST_ANDS, 2 * rank) and len(window.leaves) >= NARROWEST_BOX
        if not (is_a_box and node in window.inner):
            return None
        # Most ANDs of a plain adder or multiplier only spell out its XORs.
        tables = _tables(self._graph, window)
        key = tuple(tables[result] for result in results)
        if key not in self._real_ands:
            inputs = [2 * at + 2 for at in range(len(window.leaves))]
            logic = _own_gates(
                self._graph, window._replace(results=(*results,)), tables, inputs, key
            )
            is_plain = 2 * ands < len(window.inner)
            self._real_ands[key] = ands if is_plain else count_ands(*with_fewer_ands(*logic))
        is_a_box = self._real_ands[key] >= max(_LEAST_ANDS, 2 * rank)
        return window._replace(results=(*results,)) if is_a_box else None

    def _narrow_cut_below(self, node: int) -> set[int] | None:
        """Go down level by level, for the deepest border whose nodes are XORs of only a few."""
        gates, levels = self._graph.gates, self._graph.levels
        border, seen, best = {node}, {node}, None
        for level in range(levels[node], max(levels[node] - _DEEPEST, 0), -1):
            opening = [other for other in border if levels.get(other) == level]
            for other in opening:
                new = {signal >> 1 for signal in gates[other].operands} - seen
                seen |= new
                border ^= new | {other}
                opening += (operand for operand in new if levels.get(operand) == level)
            if len(seen) > _LARGEST:
                break
            if len(self._span_of(border)) <= WIDEST_BOX:
                best = set(border)
        if best is None:
            return None
        # Go on down through the XORs that stay within the border's span.
        span, waiting, leaves = self._span_of(best), list(best), set()
        for other in waiting:
            role, operands, *_ = gates.get(other, (AND, ()))
            if role is XOR and not span.remainder(self._marks[operands[0] >> 1])[0]:
                new = {signal >> 1 for signal in operands} - best
                best |= new
                waiting += new
            else:
                leaves.add(other)
        return leaves if len(leaves) <= WIDEST_BOX else None

    def _span_of(self, nodes: Sequence[int] | set[int]) -> Span:
        return Span(self._marks[node] for node in nodes)

    def permuting(self, node: int) -> _Window | None:
        """Grow windows around it, first those with the most ANDs for their leaves."""
        now = self._time[node]
        operands = {signal >> 1 for signal in self._graph.gates[node].operands}
        first = self._window(operands, _LARGEST_PERMUTED, now)
        if node not in first.inner:
            return None
        waiting, seen, second_best = [(0, 0, first.leaves, first)], {first.leaves}, None
        while waiting and len(seen) < _WINDOWS:
            *_, window = heapq.heappop(waiting)
            if NARROWEST_BOX <= len(window.leaves) <= WIDEST_PERMUTED:
                if found := next(filter(self._permutes, self._trimmed(window, node)), None):
                    return found
                # A key is read for many rounds before its box overwrites it.
                if not second_best:
                    lasting = self._with_lasting_results(window)
                    second_best = lasting if self._permutes(lasting) else None
            for leaves in self._neighbours(window, now):
                if len(leaves) <= WIDEST_PERMUTED + 2 and (key := (*sorted(leaves),)) not in seen:
                    seen.add(key)
                    other = self._window(leaves, _LARGEST_PERMUTED, now)
                    if node in other.inner:
                        rank = len(leaves) - self.ands(other)
                        heapq.heappush(waiting, (rank, len(leaves), key, other))
        return second_best

    def _trimmed(self, window: _Window, node: int) -> Iterator[_Window]:
        """It, and it without its last few ANDs, which may be the next box's on just its results."""
        yield window
        later = [n for n in window.inner if n > node and self._graph.gates[n].role is AND]
        for end in later[::-1][:_TRIMS]:
            yield self._window(set(window.leaves), _LARGEST_PERMUTED, self._time[node], end)

    def ands(self, window: _Window) -> int:
        return sum(self._graph.gates[node].role is AND for node in window.inner)

    def _with_lasting_results(self, window: _Window) -> _Window:
        """Without the XORs of leaves that nothing reads long after the window."""
        soon = max(map(self._time.__getitem__, window.inner)) + _SOON
        results = (
            node
            for node in window.results
            if node not in window.linear
            or node in self._outputs
            or any(self._time[reader] > soon for reader in self._graph.readers[node])
        )
        return window._replace(results=(*results,))

    def _neighbours(self, window: _Window, now: int) -> Iterator[set[int]]:
        """Open a leaf, or take in a gate that reads the window."""
        gates, leaves = self._graph.gates, set(window.leaves)
        inside = leaves.union(window.inner)
        for leaf in leaves & gates.keys():
            yield leaves - {leaf} | {signal >> 1 for signal in gates[leaf].operands} - inside
        for result in window.results:
            for reader in self._graph.readers[result][-_LARGEST_PERMUTED:]:
                if abs(self._time[reader] - now) <= _SPREAD:
                    yield leaves | {signal >> 1 for signal in gates[reader].operands} - inside

    def _window(
        self, leaves: set[int], largest: int, now: int | None = None, end: float = math.inf
    ) -> _Window:
        """It has no AND from the node ``end`` on or far from ``now``, and no other box's gate."""
        gates, readers = self._graph.gates, self._graph.readers
        self.windows += 1
        nodes, inside, inner = sorted(leaves), set(leaves), set()
        for node in nodes:
            if len(nodes) >= largest:
                break
            for reader in readers[node][-largest:]:
                role, (left, right), _, _ = gates[reader]
                if left >> 1 not in inside or right >> 1 not in inside or reader in self.taken:
                    continue
                is_near = now is None or abs(self._time[reader] - now) <= _SPREAD
                if role is XOR or (reader < end and is_near):
                    inner.add(reader)
                    if reader not in inside:
                        inside.add(reader)
                        nodes.append(reader)
        linear = leaves - inner
        for node in sorted(inner):
            role, (left, right), _, _ = gates[node]
            if role is XOR and left >> 1 in linear and right >> 1 in linear:
                linear.add(node)
        results = (n for n in nodes if n in self._outputs or not inside.issuperset(readers[n]))
        return _Window(
            (*sorted(leaves - inner),), (*sorted(inner),), frozenset(linear), (*sorted(results),)
        )

    def _permutes(self, window: _Window) -> bool:
        width, passed_on = len(window.leaves), set(window.leaves).intersection(window.results)
        if width < NARROWEST_BOX or self.ands(window) < 2 or passed_on:
            return False
        tables = _tables(self._graph, window)
        results = [tables[node] for node in window.results]
        return bool(permuting(results, width)) and not self._feeds_itself(window)

    def _feeds_itself(self, window: _Window) -> bool:
        """Whether a leaf depends on the window's own gates."""
        inner, stack, seen = set(window.inner), list(window.leaves), set()
        while stack:
            node = stack.pop()
            if node in inner:
                return True
            if node > window.inner[0] and node not in seen:
                seen.add(node)
                stack += self._graph.needs[node]
        return False


def _tables(graph: Graph, window: _Window) -> dict[int, TruthTable]:
    width = len(window.leaves)
    tables = {leaf: variable_table(at, width) for at, leaf in enumerate(window.leaves)}
    ones = full_table(width)
    for node in window.inner:
        role, (left, right), _, _ = graph.gates[node]
        first, second = (tables[signal >> 1] ^ ones * (signal & 1) for signal in (left, right))
        tables[node] = first ^ second if role is XOR else first & second
    return tables


def _own_gates(
    graph: Graph,
    window: _Window,
    tables: dict[int, TruthTable],
    inputs: Sequence[Signal],
    results: Sequence[TruthTable],
) -> tuple[Netlist, tuple[Signal, ...]]:
    builder = NetlistBuilder(len(inputs))
    new = {
        window.leaves[(signal >> 1) - 1]: builder.input(at) ^ signal & 1
        for at, signal in enumerate(inputs)
    }
    for node in window.inner:
        role, operands, _, _ = graph.gates[node]
        moved = [new[signal >> 1] ^ signal & 1 for signal in operands]
        new[node] = builder.xor(*moved) if role is XOR else builder.both(*moved)
    signals = {tables[node]: new[node] for node in window.results}
    signals |= {table ^ full_table(len(inputs)): signal ^ 1 for table, signal in signals.items()}
    return builder.build(), tuple(signals[table] for table in results)


class _Writer:
    def __init__(self, graph: Graph) -> None:
        self._old, self._gates = graph, dict(graph.gates)
        self._boxes: dict[Entries, Box] = {}
        self._last_node = max(graph.gates, default=0)

    def replace(self, window: _Window) -> None:
        """Make a box, and each of the window's results an XOR of its values."""
        tables, leaves = _tables(self._old, window), [2 * leaf for leaf in window.leaves]
        form = usual_form(tuple(tables[node] for node in window.results), len(leaves))
        if not form.results:
            return
        if form.entries not in self._boxes:
            given = _own_gates(self._old, window, tables, form.inputs, form.results)
            self._boxes[form.entries] = Box(form.entries, given)
        box, first = self._boxes[form.entries], self._last_node + 1
        self._last_node += len(form.results)
        results = tuple(range(first, self._last_node + 1))
        operands = tuple(leaves[(signal >> 1) - 1] ^ signal & 1 for signal in form.inputs)
        self._gates[first] = Gate(BOX, operands, box, results)
        parities = Parities(leaves, zip(form.results, (2 * v for v in results), strict=True))
        for node in set(window.results) - set(window.leaves):
            self._gates[node] = Gate(XOR, parities.terms(tables[node]))

    def graph(self) -> Graph | None:
        """Boxes that each read a result of the other leave no order for the gates."""
        graph = Graph(self._old.num_inputs, self._gates, self._old.outputs)
        try:
            TopologicalSorter(graph.needs).prepare()
        except CycleError:
            return None
        return graph.tidied() if self._boxes else None
