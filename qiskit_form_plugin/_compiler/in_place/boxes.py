"""Find the S-boxes that leave an AND stuck, and give them logic that goes in place.

An S-box overwrites the operands of its own ANDs, so these cannot be undone from them. Here a *box*
is any few gates that turn three to five values into as many others, one to one. Whether it came
from a table or from gates does not matter. ``_logic/permutations.py`` finds its new logic.
"""

from __future__ import annotations

import heapq
import math
import random
from collections.abc import Iterator, Sequence
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import NamedTuple

from ..._effort import (
    BOX_GATES,
    BOX_ROUND,
    BOX_SAMPLE,
    BOX_SHARE,
    BOX_SPREAD,
    BOX_TRIMS,
    BOX_WINDOWS,
)
from ..._logic.encodings import Signal, TruthTable
from ..._logic.gf2 import Span, set_bits
from ..._logic.permutations import there_and_back, usual_form
from ..._logic.tables import Entries
from ..._logic.truth_tables import full_table, variable_table
from .wiring import Gate, Role, Wiring

_NARROWEST, _WIDEST = 3, 5


class _Window(NamedTuple):
    """The nearby gates that depend on the ``leaves`` alone, and the nodes that others read.

    ``linear`` are the leaves, and those gates that are XORs of them.
    """

    leaves: tuple[int, ...]
    inner: tuple[int, ...]
    linear: frozenset[int]
    results: tuple[int, ...]


def with_boxes(wiring: Wiring, order: Sequence[int], stuck: Sequence[int]) -> Wiring | None:
    """The wiring with new logic for each box, if boxes are what gets stuck."""
    finder, writer = _Finder(wiring, order), _Writer(wiring)
    sample = random.Random(0).sample(stuck, min(len(stuck), BOX_SAMPLE))
    if sum(finder.box_around(node) is not None for node in sample) <= BOX_SHARE * len(sample):
        return None
    # Whether a box gets stuck depends on those around it, so the other ANDs are looked at too.
    for node in dict.fromkeys([*reversed(stuck), *reversed(wiring.products)]):
        if node not in finder.taken and (box := finder.box_around(node)) and writer.rewrite(*box):
            finder.taken.update(set(box[0].inner) - box[0].linear)
    return writer.wiring()


class _Finder:
    def __init__(self, wiring: Wiring, order: Sequence[int]) -> None:
        self._wiring, self._time = wiring, wiring.times(order)
        self._outputs = {signal >> 1 for signal in wiring.outputs}
        self.taken: set[int] = set()

    def box_around(self, node: int) -> tuple[_Window, Entries] | None:
        """Grow windows around it, first those with the most ANDs for their leaves."""
        now = self._time[node]
        first = self._window({signal >> 1 for signal in self._wiring.gates[node].operands}, now)
        if node not in first.inner:
            return None
        waiting, seen, second_best = [(0, 0, first.leaves, first)], {first.leaves}, None
        while waiting and len(seen) < BOX_WINDOWS:
            *_, window = heapq.heappop(waiting)
            for own in self._trimmed(window, node):
                if entries := self._permutation(own, own.results):
                    return own, entries
            # A key is read for many rounds before its box overwrites it.
            if not second_best and (entries := self._permutation(window, self._lasting(window))):
                second_best = window, entries
            for leaves in self._neighbours(window, now):
                if len(leaves) <= _WIDEST + 2 and (key := tuple(sorted(leaves))) not in seen:
                    seen.add(key)
                    own = self._window(leaves, now)
                    if node in own.inner:
                        rank = len(leaves) - self._ands(own)
                        heapq.heappush(waiting, (rank, len(leaves), key, own))
        return second_best

    def _trimmed(self, window: _Window, node: int) -> Iterator[_Window]:
        """It, and it without its last few ANDs, which may be the next box's on just its results."""
        yield window
        if _NARROWEST <= len(window.leaves) <= _WIDEST:
            later = [n for n in window.inner if n > node and self._wiring.gates[n].role is Role.AND]
            for end in later[::-1][:BOX_TRIMS]:
                yield self._window(set(window.leaves), self._time[node], end)

    def _ands(self, window: _Window) -> int:
        return sum(self._wiring.gates[node].role is Role.AND for node in window.inner)

    def _lasting(self, window: _Window) -> list[int]:
        """The results, without the XORs of leaves that nothing reads long after the window."""
        time = self._time
        soon = max(map(time.__getitem__, window.inner)) + BOX_ROUND
        return [
            node
            for node in window.results
            if node not in window.linear
            or node in self._outputs
            or any(time[reader] > soon for reader in self._wiring.readers[node])
        ]

    def _neighbours(self, window: _Window, now: int) -> Iterator[set[int]]:
        """Open a leaf, or take in a gate that reads the window."""
        gates, leaves = self._wiring.gates, set(window.leaves)
        inside = leaves.union(window.inner)
        for leaf in leaves & gates.keys():
            yield leaves - {leaf} | {signal >> 1 for signal in gates[leaf].operands} - inside
        for result in window.results:
            for reader in self._wiring.readers[result][-BOX_GATES:]:
                if abs(self._time[reader] - now) <= BOX_SPREAD:
                    yield leaves | {signal >> 1 for signal in gates[reader].operands} - inside

    def _window(self, leaves: set[int], now: int, end: float = math.inf) -> _Window:
        """It has no AND from the node ``end`` on, and no gate of another box."""
        gates, readers = self._wiring.gates, self._wiring.readers
        nodes, inside, inner = sorted(leaves), set(leaves), set()
        for node in nodes:
            if len(nodes) >= BOX_GATES:
                break
            for reader in readers[node][-BOX_GATES:]:
                role, (left, right) = gates[reader]
                if left >> 1 not in inside or right >> 1 not in inside or reader in self.taken:
                    continue
                if role is Role.XOR or (
                    reader < end and abs(self._time[reader] - now) <= BOX_SPREAD
                ):
                    inner.add(reader)
                    if reader not in inside:
                        inside.add(reader)
                        nodes.append(reader)
        linear = leaves - inner
        for node in sorted(inner):
            role, (left, right) = gates[node]
            if role is Role.XOR and left >> 1 in linear and right >> 1 in linear:
                linear.add(node)
        results = (n for n in nodes if n in self._outputs or not inside.issuperset(readers[n]))
        return _Window(
            (*sorted(leaves - inner),), (*sorted(inner),), frozenset(linear), (*results,)
        )

    def _permutation(self, window: _Window, results: Sequence[int]) -> Entries | None:
        width, ands = len(window.leaves), self._ands(window)
        passed_on = set(window.leaves).intersection(results)
        if not _NARROWEST <= width <= _WIDEST or ands < 2 or len(passed_on) > 1:
            return None
        tables = _tables(self._wiring, window, [2 * leaf for leaf in window.leaves])
        span = Span()
        span.add(full_table(width))
        basis = [tables[node] for node in results if span.add(tables[node])]
        entries = tuple(
            sum((table >> row & 1) << place for place, table in enumerate(basis))
            for row in range(1 << width)
        )
        is_one_to_one = len(basis) == width and len(set(entries)) == len(entries)
        return entries if is_one_to_one and not self._feeds_itself(window) else None

    def _feeds_itself(self, window: _Window) -> bool:
        """Whether a leaf depends on the window's own gates."""
        inner, stack, seen = set(window.inner), list(window.leaves), set()
        while stack:
            node = stack.pop()
            if node in inner:
                return True
            if node > window.inner[0] and node not in seen:
                seen.add(node)
                stack += self._wiring.needs[node]
        return False


def _tables(wiring: Wiring, window: _Window, inputs: Sequence[Signal]) -> dict[int, TruthTable]:
    ones = full_table(len(inputs))
    tables = {
        signal >> 1: variable_table(at, len(inputs)) ^ ones * (signal & 1)
        for at, signal in enumerate(inputs)
    }
    for node in window.inner:
        role, operands = wiring.gates[node]
        left, right = (tables[signal >> 1] ^ ones * (signal & 1) for signal in operands)
        tables[node] = left ^ right if role is Role.XOR else left & right
    return tables


class _Writer:
    def __init__(self, wiring: Wiring) -> None:
        self._old, self._gates = wiring, dict(wiring.gates)
        self._next_in_box: dict[int, int] = {}
        self._last_node = max(wiring.gates, default=0)

    def rewrite(self, window: _Window, entries: Entries) -> bool:
        form, order, negated = usual_form(entries)
        if (logic := there_and_back(form)) is None:
            return False
        inputs = [2 * window.leaves[at] + (negated >> at & 1) for at in order]
        span, signals = Span(), list[Signal]()

        def add(table: TruthTable, signal: Signal) -> None:
            span.add(table, 1 << len(signals))
            signals.append(signal)

        def terms(table: TruthTable) -> tuple[Signal, ...]:
            return tuple(signals[at] for at in set_bits(span.remainder(table)[1]))

        def signal_of(table: TruthTable) -> Signal:
            return 2 * self._new(Role.XOR, terms(table))

        add(full_table(len(inputs)), 1)
        for at, signal in enumerate(inputs):
            add(variable_table(at, len(inputs)), signal)
        chain = []
        for role, products in zip((Role.LASTING_AND, Role.AND), logic, strict=True):
            for first, second in products:
                operands = signal_of(first), signal_of(second)
                if span.remainder(first & second)[0]:
                    chain.append(self._new(role, operands))
                    add(first & second, 2 * chain[-1])
                else:
                    chain.append(self._new(Role.CLAIM, (*operands, signal_of(first & second))))
        self._next_in_box.update(pairwise(chain))
        tables = _tables(self._old, window, inputs)
        for node in set(window.inner) - window.linear:
            self._gates[node] = Gate(Role.XOR, terms(tables[node]))
        return True

    def wiring(self) -> Wiring | None:
        """Boxes that each read a result of the other leave no order for the gates."""
        old = self._old
        wiring = Wiring(old.num_inputs, self._gates, old.outputs, self._next_in_box)
        try:
            order = list(TopologicalSorter(wiring.needs).static_order())
        except CycleError:
            return None
        roots = [*(signal >> 1 for signal in old.outputs), *self._next_in_box.values()]
        needed = set(wiring.depth_first(node for node in roots if node in self._gates))
        gates = {node: self._gates[node] for node in order if node in needed}
        return replace(wiring, gates=gates) if self._next_in_box else None

    def _new(self, role: Role, operands: tuple[Signal, ...]) -> int:
        self._last_node += 1
        self._gates[self._last_node] = Gate(role, operands)
        return self._last_node
