"""Logic in which equal functions mostly have equal forms.

XORs are no nodes, so their order never matters. A product is looked up by the span of its factors,
and a table by the forms that it really depends on. Where that misses, random inputs can show that
a new node is probably an XOR of older ones. It is replaced by that only if a window proves it.

So ab, a(b + 1) and (a + b)b share one node: the last two are ab + a and ab + b.
"""

from __future__ import annotations

import random
from collections.abc import Iterable, Sequence
from functools import reduce
from itertools import product
from operator import or_

import numpy as np
from numpy.typing import NDArray

from ..._logic.encodings import TruthTable
from ..._logic.gf2 import Span, set_bits
from ..._logic.planes import pack, unpack
from ..._logic.truth_tables import variable_table
from .forms import ONE, ZERO, Clock, Form, Grid, NoProof, parities, top, usual_basis
from .windows import Planes, TableNode, Window, applied

_AND = 0b1000
_MOST_NODES = 100_000
_MOST_TIES = 256
_WINDOW_NODES, _RARE_WINDOW_NODES = 160, 8  # The second is for a node that no random input sets.
_WINDOW_WIDTH, _PASSING_WIDTH = 16, 64
_SPARE_SAMPLES = 64

Pair = tuple[Form, Form]


def usual_factors(first: Form, second: Form) -> tuple[Pair | None, Form]:
    """The product is that of the pair, if there is one, plus the form.

    Constants are multiplied out. Of a, b and a + b, the pair is then the two lowest, since any two
    of the three have the same product but for an XOR.
    """
    one, other = first & ~ONE, second & ~ONE
    rest = (one if second & ONE else 0) ^ (second if first & ONE else 0)
    if not one or not other or one == other:
        return None, rest ^ one & other
    least, middle, most = sorted((one, other, one ^ other))
    return (least, middle), rest ^ (min(one, other) if most in (one, other) else 0)


class Graph:
    """``samples`` is the number of random inputs on which new nodes are compared with old ones."""

    def __init__(self, num_variables: int, clock: Clock, samples: int = 0) -> None:
        self.nodes, self.clock = [TableNode()] * (num_variables + 1), clock
        self.num_variables = num_variables
        self._products: dict[Pair, Form] = {}
        self._factors: dict[Form, Pair] = {}
        self._tables: dict[tuple[tuple[Form, ...], TruthTable], Form] = {}
        self._levels = np.zeros(num_variables + 1, np.int64)
        self._samples, self._span = samples, Span()
        self._planes = np.zeros((num_variables + 1, samples // 64), np.uint64)
        if samples:
            rng = random.Random(0)
            self._keep(0, (1 << samples) - 1)
            for node in range(1, num_variables + 1):
                self._keep(node, rng.getrandbits(samples))

    def both(self, first: Form, second: Form) -> Form:
        """The AND of two forms."""
        pair, rest = usual_factors(first, second)
        if pair is None:
            return rest
        if pair not in self._products:
            simple = self._within_one_product(first, second)
            own = self._node((first, second), _AND) if simple is None else simple
            self._products[pair] = own ^ rest
        self._factors.setdefault(self._products[pair] ^ rest, (first, second))
        return self._products[pair] ^ rest

    def conjuncts(self, forms: Iterable[Form]) -> list[Form]:
        """The same conjunction, with each product taken apart."""
        seen, waiting, found = {ONE}, list(forms), []
        for form in waiting:
            if form not in seen:
                seen.add(form)
                factors = self._factors.get(form, ())
                if factors and max(map(top, factors)) < top(form):
                    waiting += factors
                else:
                    found.append(form)
        return found

    def new_conjunction(self, forms: Sequence[Form]) -> Form:
        """As :meth:`all_of`, on nodes that nothing else reads."""
        total = forms[0] if forms else ONE
        for form in forms[1:]:
            self._append((total, form), _AND)
            total = 1 << len(self.nodes) - 1
        self._samples = 0  # These nodes have none.
        return total

    def all_of(self, forms: Iterable[Form]) -> Form:
        level = list(forms) or [ONE]
        while len(level) > 1:
            level = [*map(self.both, level[::2], level[1::2]), *level[len(level) & ~1 :]]
        return level[0]

    def quadratic(self, products: Iterable[Pair], linear: Form = ZERO) -> Form:
        """The XOR of all these, on the fewest products."""
        found, linear = _normal_form(products, linear, self.clock)
        total = ZERO
        for first, second in found:
            # ab = (a + s)(b + t) + sb + ta + st. Take the negations that leave the least over.
            ways = []
            for s, t in product((ZERO, ONE), repeat=2):
                rest = linear ^ (second if s else ZERO) ^ (first if t else ZERO) ^ (s & t)
                ways.append((rest, s, t))
            linear, s, t = min(ways, key=lambda way: (way[0] >> 1).bit_count())
            total ^= self.both(first ^ s, second ^ t)
        return total ^ linear

    def products(self, products: Sequence[Pair]) -> Form:
        """Their XOR. They stay as they are, unless fewer will do, as for a(d + bc) + ad."""
        if 2 * len(products) > len(usual_basis(form for pair in products for form in pair)):
            return self.quadratic(products)
        return parity(self.both(*pair) for pair in products)

    def function(self, bits: NDArray[np.int64], forms: Sequence[Form]) -> Form:
        """The function of these forms that has these values, with form i as bit i of the row."""
        grid = Grid(usual_basis(forms))
        bits, width = bits[grid.rows_of(forms)], len(grid.basis)

        def form_of(mask: int) -> Form:
            return parity(grid.basis[place] for place in set_bits(mask))

        # Apart from an XOR, it depends on the differences of the masks in its Walsh spectrum.
        sizes = np.abs(_spectrum(bits))
        support, nearest = np.flatnonzero(sizes), np.flatnonzero(sizes == sizes.max())
        masks = Span()
        for mask in (support ^ support[0]).tolist():
            masks.add(mask)
        operands = tuple(usual_basis(map(form_of, masks.basis().values())))
        rows, ways = grid.rows_of(operands), []
        for mask in nearest[:_MOST_TIES].tolist():
            table = np.zeros(1 << len(operands), np.uint8)
            table[rows] = bits ^ parities(width, mask)
            is_negated = int(2 * int(table.sum()) > len(table))
            ways.append((pack(table != is_negated), form_of(mask) ^ is_negated))
            if (monomials := _monomials(table)) is not None:
                factors = [[ONE, ONE, *(operands[at] for at in set_bits(own))] for own in monomials]
                return self.quadratic([(own[-2], own[-1]) for own in factors], form_of(mask))
        least, linear = min(ways)
        if (operands, least) not in self._tables:
            self._tables[operands, least] = self._node(operands, least)
        return self._tables[operands, least] ^ linear

    def value(self, form: Form, ones: int) -> int:
        """Where the variables in the mask ``ones`` are 1, and the others 0."""
        ones, algebra = ones & (2 << self.num_variables) - 1 | ONE, Planes(1)
        for node in range(self.num_variables + 1, form.bit_length()):
            operands, table = self.nodes[node]
            bits = [(operand & ones).bit_count() & 1 for operand in operands]
            ones |= applied(algebra, table, bits) << node
        return (form & ones).bit_count() & 1

    def _is_an_and(self, node: int) -> bool:
        return self.nodes[node].table == _AND and len(self.nodes[node].operands) == 2

    def _within_one_product(self, first: Form, second: Form) -> Form | None:
        """The product of two XORs of a, b and ab is another."""
        node = max(top(first), top(second))
        if not self._is_an_and(node):
            return None
        operands = self.nodes[node].operands
        members, span, back = (ONE, *operands, 1 << node), Span(), Span()
        for member, own in zip(members, (0b1111, 0b1010, 0b1100, _AND), strict=True):
            span.add(member, own)
            back.add(own, member)
        (rest, one), (other_rest, other) = span.remainder(first), span.remainder(second)
        return None if rest or other_rest else back.remainder(one & other)[1]

    def _node(self, operands: tuple[Form, ...], table: TruthTable) -> Form:
        """A new node, or the XOR of older ones that is proved equal to it."""
        self.clock.check()
        node = len(self.nodes)
        if node > _MOST_NODES + self.num_variables:
            raise NoProof(f"its logic has more than {_MOST_NODES:,} ANDs")
        self._append(operands, table)
        if len(self._span) + _SPARE_SAMPLES < self._samples:
            plane = applied(Planes(self._samples), table, [*map(self._plane, operands)])
            twin = self._keep(node, plane)
            most_nodes = _WINDOW_NODES if plane else _RARE_WINDOW_NODES
            if twin is not None and self._is_zero(twin ^ 1 << node, most_nodes):
                self.nodes.pop()
                return twin
        return 1 << node

    def level(self, form: Form) -> int:
        """The most nodes on a path from the variables to it."""
        return int(self._levels[_members(form)].max(initial=0))

    def _append(self, operands: tuple[Form, ...], table: TruthTable) -> None:
        if len(self.nodes) == len(self._levels):
            self._levels = np.concatenate([self._levels, self._levels])
        self._levels[len(self.nodes)] = 1 + self.level(reduce(or_, operands))
        self.nodes.append(TableNode(operands, table))

    def _plane(self, form: Form) -> int:
        rows = self._planes[_members(form)]
        return int.from_bytes(np.bitwise_xor.reduce(rows).tobytes(), "little")

    def _keep(self, node: int, plane: int) -> Form | None:
        """Store a node's values. Return the XOR of older nodes that has the same, if any does."""
        if node == len(self._planes):
            self._planes = np.concatenate([self._planes, self._planes])
        self._planes[node] = np.frombuffer(plane.to_bytes(self._samples // 8, "little"), np.uint64)
        rest, twin = self._span.remainder(plane)
        return None if self._span.add(rest, twin | 1 << node) else twin

    def _is_zero(self, form: Form, most_nodes: int) -> bool:
        """Open ever more of the nodes below it, those of the highest level first."""
        inner = [node for node in _members(form).tolist() if node > self.num_variables]
        if all(self._is_an_and(node) and self._levels[node] == 1 for node in inner):
            pairs = [(self.nodes[node].operands[0], self.nodes[node].operands[1]) for node in inner]
            linear = form & (2 << self.num_variables) - 1
            return _normal_form(pairs, linear, self.clock) == ([], ZERO)
        opened = 0
        while opened.bit_count() <= most_nodes:
            window = Window(self.nodes, [form], opened)
            width = len(window.free)
            if width <= _WINDOW_WIDTH:
                free = [variable_table(place, width) for place in range(width)]
                if not window.evaluator(Planes(1 << width), free)(form):
                    return True
            if window.is_whole or width > _PASSING_WIDTH:
                return False
            outside = _members(window.outside)
            highest = outside[self._levels[outside] == self.level(window.outside)]
            opened |= sum(1 << node for node in highest.tolist())
        return False


def parity(forms: Iterable[Form]) -> Form:
    total = ZERO
    for form in forms:
        total ^= form
    return total


def _normal_form(products: Iterable[Pair], linear: Form, clock: Clock) -> tuple[list[Pair], Form]:
    """Dickson's: the fewest products, in one way only, and the XOR that is left."""
    pairs: set[Pair] = set()
    for factors in products:
        pair, rest = usual_factors(*factors)
        if pair:
            pairs ^= {pair}
        linear ^= rest
    waiting, found = list(pairs), []
    if len(waiting) <= 1:
        return waiting, linear

    def partners(node: int) -> Form:
        row = 0
        for first, second in waiting:
            row ^= (second if first >> node & 1 else 0) ^ (first if second >> node & 1 else 0)
        return row

    for member in reversed(usual_basis(form for pair in pairs for form in pair)):
        clock.check()
        if row := partners(top(member)):
            found.append((row, partners(top(row))))
            waiting.append(found[-1])
    # The cross terms of them all have now cancelled, and only the squares are left.
    return found, linear ^ parity(first & second for first, second in waiting)


def _members(form: Form) -> NDArray[np.intp]:
    return np.flatnonzero(unpack(form, form.bit_length()))


def _spectrum(bits: NDArray[np.int64]) -> NDArray[np.int64]:
    values = 1 - 2 * bits
    for place in range((len(bits) - 1).bit_length()):
        low, high = values.reshape(-1, 2, 1 << place).swapaxes(0, 1)
        values = np.stack([low + high, low - high], axis=1).reshape(-1)
    return values


def _monomials(table: NDArray[np.uint8]) -> list[int] | None:
    """The masks of its monomials, if none has more than two factors."""
    coefficients = table.copy()
    for place in range((len(table) - 1).bit_length()):
        halves = coefficients.reshape(-1, 2, 1 << place)
        halves[:, 1] ^= halves[:, 0]
    masks: list[int] = np.flatnonzero(coefficients).tolist()
    return masks if all(mask.bit_count() <= 2 for mask in masks) else None
