"""Rewrite a netlist for fewer ANDs.

Each node is copied to a new graph and then challenged, while nothing reads it yet. Over a small
*window* of nodes below it, its function may be an XOR of nodes that exist anyway, that plus one
AND, or have cheaper logic of its own. A challenger wins if it frees more ANDs than it adds. So
``(a & ~b) | (~a & b)``, with three ANDs, loses to ``a ^ b``, with none. This is resubstitution, as
in Testa et al., "A Logic Synthesis Toolbox for Reducing the Multiplicative Complexity in Logic
Networks" (2020).

Large logic repeats itself. Once many nodes of one *shape* in a row have beaten their
challengers, only a few more of that shape are challenged. Logic that hides its XORs gains too
unevenly for that.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import combinations
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from .._progress import progress
from . import small_functions
from .encodings import Signal, TruthTable
from .gf2 import Span, set_bits
from .netlist import Netlist, NetlistBuilder
from .small_functions import VARIABLES, WIDTH
from .truth_tables import full_table

MOST_REWRITTEN = 150_000  # Gates, over all passes.

_PASSES, _GAIN = 8, 0.005  # A pass that saves a smaller share is the last.
_REWRITTEN_TWICE = 0.5  # Logic that keeps a smaller share of its ANDs is rewritten in both ways.
_WINDOW_GATES = 30
_WINDOW_CUT = 9  # A cut may grow this wide on its way to a window, since it can narrow again.
_WINDOW_DIVISORS = 40  # Existing signals from which the window's root may be rebuilt.
_WINDOW_READERS = 12  # Looked at for each signal, to find those.
_WINDOW_PAIRED = 20  # Divisors that are tried in all pairs.
_LEAST_REPEATING = 2_000  # In gates.
_SHAPE_LEVELS = 3
_PATIENCE = 12  # After so many in vain, one node of a shape in so many is challenged.
_CREDIT = 48  # The further challenges that a shape earns by losing one.
_MIXER = 0x5851F42D4C957F2D  # A large odd number.
_ONES = full_table(WIDTH)


Logic = tuple[Netlist, Sequence[Signal]]

# Every placer asks for the same netlist. ``None`` stands for one that could not be improved.
_REWRITTEN: WeakKeyDictionary[Netlist, dict[frozenset[Signal], Any]] = WeakKeyDictionary()


def with_fewer_ands(netlist: Netlist, signals: Sequence[Signal]) -> Logic:
    """An equivalent netlist, and the same signals in it. The work is done once for a netlist."""
    known, key = _REWRITTEN.setdefault(netlist, {}), frozenset(signals)
    if key not in known:
        better, moved = _rewritten(netlist, given := sorted(key))
        known[key] = None if better is netlist else (better, dict(zip(given, moved, strict=True)))
    if known[key] is None:
        return netlist, signals
    better, new_signal = known[key]
    return better, [new_signal[signal] for signal in signals]


def _rewritten(netlist: Netlist, signals: Sequence[Signal]) -> Logic:
    """Looking ahead can also lead astray, so logic that changed much is tried without it too."""
    found = [_in_passes(netlist, signals, looks_ahead=True)]
    has_changed_much = count_ands(*found[0]) < _REWRITTEN_TWICE * count_ands(netlist, signals)
    if has_changed_much and 2 * len(netlist.cone(signals)) <= MOST_REWRITTEN:
        found.append(_in_passes(netlist, signals, looks_ahead=False))
    return min(found, key=lambda logic: count_ands(*logic))


def _in_passes(netlist: Netlist, signals: Sequence[Signal], looks_ahead: bool) -> Logic:
    visits, ands = 0, count_ands(netlist, signals)
    repeats = len(netlist.gates) >= _LEAST_REPEATING and netlist.states_its_xors
    with progress("Rewriting for fewer ANDs") as report:
        for _ in range(_PASSES):
            if (visits := visits + len(netlist.cone(signals))) > MOST_REWRITTEN:
                break
            report(f"{ands:,} so far")
            result = _Graph(netlist.num_inputs, looks_ahead).rewritten(netlist, signals, repeats)
            gain = ands - count_ands(*result)
            if gain > 0:
                (netlist, signals), ands = result, ands - gain
            if gain <= _GAIN * ands:
                break
    return netlist, signals


def count_ands(netlist: Netlist, signals: Sequence[Signal]) -> int:
    return sum(not netlist.gate(node)[0] for node in netlist.cone(signals))


def _shapes(netlist: Netlist, readers: Mapping[int, int]) -> list[int]:
    """For each node, a hash of the kinds of gate a few levels below it, and of their readers."""
    first = netlist.num_inputs + 1
    is_xor, lefts, rights = np.array(netlist.gates, np.int64).T
    counts = np.zeros(first + len(is_xor), np.int64)
    counts[list(readers)] = list(readers.values())
    shapes = own = np.minimum(counts, 3) + 4 * np.append(np.zeros(first, np.int64), 1 + is_xor)
    for _ in range(_SHAPE_LEVELS):
        mixed = (shapes * _MIXER >> 17) * _MIXER
        shapes = own + np.append(np.zeros(first, np.int64), mixed[lefts >> 1] + mixed[rights >> 1])
    found: list[int] = shapes.tolist()
    return found


class _Graph(NetlistBuilder):
    """A netlist that knows how many live readers each node has.

    If it ``looks_ahead``, it prefers to let go of an AND that only later gates still read.
    """

    def __init__(self, num_inputs: int, looks_ahead: bool) -> None:
        super().__init__(num_inputs)
        self._looks_ahead = looks_ahead
        self._gates: dict[int, tuple[bool, Signal, Signal]] = {}
        self._uses: dict[int, int] = defaultdict(int)
        self._promised: dict[int, int] = defaultdict(int)  # The uses that are still to be copied.
        self._readers: dict[int, list[int]] = defaultdict(list)

    def rewritten(self, netlist: Netlist, signals: Sequence[Signal], repeats: bool) -> Logic:
        cone = netlist.cone(signals)
        waiting = Counter(s >> 1 for node in cone for s in netlist.gate(node)[1:])
        waiting.update(signal >> 1 for signal in signals)
        new = {node: 2 * node for node in range(netlist.num_inputs + 1)}
        shapes = _shapes(netlist, waiting) if repeats and cone else None
        in_vain = defaultdict[int, int](int)
        for node in cone:
            is_xor, *old = netlist.gate(node)
            left, right = (new[signal >> 1] ^ signal & 1 for signal in old)
            signal = self.xor(left, right) if is_xor else self.both(left, right)
            self._use(signal >> 1, 1)
            for operand in (left, right):
                self._use(operand >> 1, -1)
                self._promised[operand >> 1] -= 1
            if self._uses[signal >> 1] == 1 and self._could_free_an_and(signal >> 1):
                in_vain[shape := shapes[node] if shapes else node] += 1
                if in_vain[shape] < _PATIENCE or not in_vain[shape] % _PATIENCE:
                    best = self._challenged(signal >> 1) ^ signal & 1
                    if best != signal:
                        signal, in_vain[shape] = best, min(in_vain[shape], 0) - _CREDIT
            self._uses[signal >> 1] += waiting[node] - 1
            self._promised[signal >> 1] += waiting[node]
            new[node] = signal
        return self.build(), [new[signal >> 1] ^ signal & 1 for signal in signals]

    def _gate(self, is_xor: bool, left: Signal, right: Signal) -> Signal:
        signal = super()._gate(is_xor, left, right)
        if signal >> 1 not in self._gates:
            self._gates[signal >> 1] = is_xor, left, right
            self._readers[left >> 1].append(signal >> 1)
            self._readers[right >> 1].append(signal >> 1)
        return signal

    def _use(self, node: int, change: int) -> int:
        """Add or take away one reader. Return how many ANDs come to life, or die."""
        ands, stack, uses, gates = 0, [node], self._uses, self._gates
        while stack:
            node = stack.pop()
            uses[node] += change
            if uses[node] == (change > 0) and node in gates:
                is_xor, left, right = gates[node]
                ands += not is_xor
                stack += (left >> 1, right >> 1)
        return ands

    def _could_free_an_and(self, root: int) -> bool:
        """Whether it is an AND, or is all that keeps one nearby alive."""
        dying, lost_readers = [root], Counter[int]()
        for node in dying:
            if node not in self._gates:
                continue
            is_xor, left, right = self._gates[node]
            if not is_xor or len(dying) > _WINDOW_GATES:
                return True
            for operand in (left >> 1, right >> 1):
                lost_readers[operand] += 1
                if lost_readers[operand] == self._uses[operand]:
                    dying.append(operand)
        return False

    def _challenged(self, root: int) -> Signal:
        """The best signal for the root's function. It takes over the root's one reader.

        An AND that is left with only later readers counts as half freed, since they may let go too.
        """
        best, saved = 2 * root, 0.0
        for leaves, inner in self._windows(root):
            # The leaves are held, so that only logic above them is counted.
            for leaf in leaves:
                self._uses[leaf] += 1
            freed: float = self._use(root, -1)
            half_freed = [n for n in inner if not self._gates[n][0] and self._is_only_promised(n)]
            if half_freed:
                freed += 0.5
            if freed > saved:
                for signal in self._challengers(root, leaves, inner, freed - saved):
                    added: float = self._use(signal >> 1, 1)
                    if not all(map(self._is_only_promised, half_freed)):
                        added += 0.5
                    self._use(signal >> 1, -1)
                    if freed - added > saved:
                        best, saved = signal, freed - added
            self._use(root, 1)
            for leaf in leaves:
                self._uses[leaf] -= 1
        self._use(best >> 1, 1)
        self._use(root, -1)
        return best

    def _is_only_promised(self, node: int) -> bool:
        return self._looks_ahead and 0 < self._uses[node] == self._promised[node]

    def _windows(self, root: int) -> Iterator[tuple[list[int], list[int]]]:
        """Grow a cut by opening the leaf that widens it least. Yield it before each widening."""
        gates, uses = self._gates, self._uses
        leaves, inner, seen = {root}, list[int](), {root}
        while len(inner) < _WINDOW_GATES:
            best = None
            for leaf in leaves:
                if gate := gates.get(leaf):
                    growth = (gate[1] >> 1 not in seen) + (gate[2] >> 1 not in seen)
                    rank = growth, uses[leaf] > 1, -leaf
                    if best is None or rank < best:
                        best = rank
            if best is None:
                break
            growth, opened = best[0], -best[2]
            if growth == 2 and len(leaves) <= min(len(inner), WIDTH):
                yield sorted(leaves), sorted(inner)
            if growth == 2 and len(leaves) == _WINDOW_CUT:
                return
            leaves.remove(opened)
            inner.append(opened)
            for operand in gates[opened][1:]:
                if operand >> 1 not in seen:
                    seen.add(operand >> 1)
                    leaves.add(operand >> 1)
        if len(leaves) <= WIDTH:
            yield sorted(leaves), sorted(inner)

    def _challengers(
        self, root: int, leaves: list[int], inner: list[int], ands: float
    ) -> Iterator[int]:
        """Signals with the root's function that might take fewer than ``ands`` new ANDs."""
        tables = dict(zip(leaves, VARIABLES, strict=False))
        for node in inner:
            tables[node] = self._table(node, tables)
        wanted, divisors = tables[root], self._divisors(tables)
        signals = [1, *(2 * node for node in divisors)]
        recipe = _from_divisors(wanted, tuple(map(tables.__getitem__, divisors)), ands > 1)
        if recipe:
            terms, factors = ([signals[index] for index in part] for part in recipe)
            yield self.parity([self.both(*factors), *terms] if factors else terms)
        if ands > 1 and (not recipe or recipe[1]) and small_functions.takes_at_most(wanted, ands):
            yield small_functions.build(wanted, self, [2 * leaf for leaf in leaves])

    def _divisors(self, tables: dict[int, TruthTable]) -> list[int]:
        """The live nodes that are functions of the window's leaves. It adds their tables."""
        found = [node for node in tables if self._uses[node] > 0 or node not in self._gates]
        for node in found:
            for reader in self._readers[node][-_WINDOW_READERS:]:
                _, left, right = self._gates[reader]
                is_inside = left >> 1 in tables and right >> 1 in tables
                if is_inside and reader not in tables and self._uses[reader] > 0:
                    tables[reader] = self._table(reader, tables)
                    found.append(reader)
            if len(found) >= _WINDOW_DIVISORS:
                break
        return found

    def _table(self, node: int, tables: dict[int, TruthTable]) -> TruthTable:
        is_xor, left, right = self._gates[node]
        first = tables[left >> 1] ^ _ONES * (left & 1)
        second = tables[right >> 1] ^ _ONES * (right & 1)
        return first ^ second if is_xor else first & second


@lru_cache(maxsize=1 << 16)  # Large logic repeats itself.
def _from_divisors(
    wanted: TruthTable, divisors: tuple[TruthTable, ...], may_multiply: bool
) -> tuple[tuple[int, ...], tuple[int, ...]] | None:
    """The terms whose XOR it is, and the factors of one more if needed. Term 0 is the 1."""
    span = Span([_ONES, *divisors])
    rest, tag = span.remainder(wanted)
    if not rest:
        return tuple(set_bits(tag)), ()
    paired = range(min(len(divisors), _WINDOW_PAIRED) if may_multiply else 0)
    for first, second in combinations(paired, 2):
        other, other_tag = span.remainder(divisors[first] & divisors[second])
        if other == rest:
            return tuple(set_bits(tag ^ other_tag)), (first + 1, second + 1)
    return None
