"""Sums as logic: compress each column of weighted bits with full adders of one AND each.

A sum is held as signals with weights until something needs its digits. Each signal then goes into
the columns where its weight has a 1: for 3a + b + c, column 0 holds a, b and c, and column 1 holds
a. A full adder turns three bits of a column into their XOR, and their majority in the next column.
The majority of a, b and c is ((a + c)(b + c)) + c over GF(2) (Boyar and Peralta, 2008).
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from .encodings import Signal
from .netlist import FALSE, TRUE, NetlistBuilder

Columns = dict[int, list[Signal]]

LEAST_SIGNED_BITS = 5  # For narrower factors, signed rows save no ANDs.
_ROWS_SURCHARGE = 0.04  # The share of more ANDs at which a sum is still added word by word.


class Number(NamedTuple):
    """A constant plus signals times their weights, which are all positive.

    Attributes:
        digits: Its two's complement, lowest bit first and the sign last, if that is at hand.
        known_bounds: A least and a greatest value, if more is known than the weights tell.
    """

    constant: int
    weights: dict[Signal, int]
    digits: tuple[Signal, ...] = ()
    known_bounds: tuple[int, int] | None = None

    @classmethod
    def of(cls, constant: int, pairs: Iterable[tuple[int, int]]) -> Number:
        """From pairs of a signal and a weight of either sign."""
        plain: dict[int, int] = defaultdict(int)
        for signal, weight in pairs:
            constant += weight * (signal & 1)
            plain[signal & ~1] += -weight if signal & 1 else weight
        plain.pop(FALSE, None)
        constant += sum(weight for weight in plain.values() if weight < 0)
        return cls(constant, {s ^ (w < 0): abs(w) for s, w in plain.items() if w})

    @classmethod
    def of_bits(cls, bits: Sequence[Signal], sign: Signal = FALSE) -> Number:
        """From the signals of its binary digits, lowest first. All higher ones are ``sign``."""
        pairs = [(bit, 1 << place) for place, bit in enumerate(bits) if bit]
        if not sign and len({0, *[bit >> 1 for bit, _ in pairs]}) > len(pairs):
            return cls(0, dict(pairs), (*bits, sign))  # No signal repeats, and none is constant.
        number = cls.of(0, [*pairs, (sign, -1 << len(bits))])
        return cls(number.constant, number.weights, (*bits, sign))

    @property
    def bounds(self) -> tuple[int, int]:
        return self.known_bounds or (self.constant, self.constant + self.total)

    @property
    def truth(self) -> Signal:
        """The signal of a number that is a truth value."""
        return next(iter(self.weights), self.constant)

    @property
    def total(self) -> int:
        return sum(self.weights.values())

    def negated(self) -> Number:
        return Number(-self.constant - self.total, {s ^ 1: w for s, w in self.weights.items()})

    def pairs(self) -> list[tuple[int, int]]:
        return [(TRUE, self.constant), *self.weights.items()]


def multiplied(builder: NetlistBuilder, first: Number, second: Number) -> Number:
    """One term for each pair of signals. Adding those up is left to whatever reads the product.

    The term is an AND. With *signed rows* it is an XOR, by 2st = s + t - (s XOR t): each row is
    added or taken away, and only the adders take ANDs (Litinski, arXiv:2410.00899).
    """
    left, right = _short(builder, first).pairs(), _short(builder, second).pairs()
    if builder.signs_rows and min(len(left), len(right)) > LEAST_SIGNED_BITS:
        return Number.of(0, _signed_rows(builder, left, right))
    pairs = [(builder.both(s, t), v * w) for s, v in left for t, w in right if v and w]
    return Number.of(0, pairs)


def _signed_rows(
    builder: NetlistBuilder, left: list[tuple[Signal, int]], right: list[tuple[Signal, int]]
) -> Iterator[tuple[Signal, int]]:
    weights: dict[tuple[Signal, Signal], int] = defaultdict(int)  # A square has each pair twice.
    for s, v in left:
        for t, w in right:
            weights[min(s, t), max(s, t)] += v * w
    for (s, t), weight in weights.items():
        if weight % 2 or s == TRUE or s >> 1 == t >> 1:
            yield builder.both(s, t), weight
        elif weight:
            yield from ((builder.xor(s, t), -weight // 2), (s, weight // 2), (t, weight // 2))


def signed_digits(number: int) -> Iterator[tuple[int, int]]:
    """The places and signs of the fewest powers of two that add up to a number."""
    place = 0
    while number:
        skipped = (number & -number).bit_length() - 1
        place, number = place + skipped, number >> skipped
        sign = -1 if number & 2 and number != 3 else 1
        yield place, sign
        number -= sign


def _columns(weights: dict[Signal, int], signed: bool) -> tuple[Columns, int]:
    """The bits of each column, and by how much their sum is over that of the weights."""
    columns: Columns = defaultdict(list)
    excess = 0
    for signal, weight in weights.items():
        digits = list(signed_digits(weight))
        if not signed or len(digits) >= weight.bit_count():
            digits = [(place, 1) for place in range(weight.bit_length()) if weight >> place & 1]
        for place, sign in digits:
            columns[place].append(signal ^ (sign < 0))
            excess += (sign < 0) << place
    return columns, excess


def _compress(builder: NetlistBuilder, columns: Columns, place: int, most: int) -> list[Signal]:
    """Add up a column until ``most`` bits are left. The carries go to the next column."""
    bits = columns.pop(place, [])[::-1]
    while len(bits) > most:
        last, b, a = bits.pop(), bits.pop(), bits.pop() if bits else FALSE
        if a == FALSE:
            carry = builder.both(last, b)
        else:
            carry = builder.xor(builder.both(builder.xor(last, a), builder.xor(b, a)), a)
        bits.append(builder.xor(builder.xor(last, a), b))
        if carry != FALSE:
            columns[place + 1].append(carry)
    return bits


def binary(builder: NetlistBuilder, number: Number, width: int) -> list[Signal]:
    """The number modulo 2^width, lowest bit first."""
    if number.digits:
        return [*number.digits[:width], *[number.digits[-1]] * (width - len(number.digits))]
    if (bits := _without_carries(number, width)) is not None:
        return bits
    columns, excess = _columns(number.weights, True)
    ones = [place for place in range(width) if (number.constant - excess) >> place & 1]
    constant = {place: [TRUE] for place in ones}
    at_once = [{place: columns[place] + constant.get(place, []) for place in range(width)}]
    ways = (rows for rows in (_words(number.weights), _layers(columns)) if rows is not None)
    in_rows = min(([*rows, constant] for rows in ways), key=lambda rows: _ands(rows, width))
    # Row by row, only one row's carries are alive at a time.
    allowed = _ands(at_once, width) * (2 if builder.saves_qubits else 1 + _ROWS_SURCHARGE)
    total = [FALSE] * width
    for addend in in_rows if _ands(in_rows, width) <= allowed else at_once:
        own: Columns = defaultdict(list)
        for place, bit in enumerate(total):
            own[place] = [] if bit == FALSE else [bit]
            own[place] += addend.get(place, ())
        total = [builder.parity(_compress(builder, own, place, 1)) for place in range(width)]
    return total


def _without_carries(number: Number, width: int) -> list[Signal] | None:
    """For a word that is put together from pieces, which is what most of a cipher's sums are."""
    if (used := number.constant) < 0:
        return None
    bits = [number.constant >> place & 1 for place in range(width)]
    for signal, weight in number.weights.items():
        if weight & used or weight & weight - 1:
            return None
        used |= weight
        if weight.bit_length() <= width:
            bits[weight.bit_length() - 1] = signal
    return bits


def _words(weights: dict[Signal, int]) -> list[Columns] | None:
    """The rows as they were written: runs of rising powers of two, if all weights are such."""
    rows: list[Columns] = []
    last = 0
    for signal, weight in weights.items():
        if weight.bit_count() > 1:
            return None
        if weight <= last or not rows:
            rows.append({})
        rows[-1][weight.bit_length() - 1], last = [signal], weight
    # A stray bit, as from a factor's offset, joins other such bits: its carry would go far.
    strays: Columns = defaultdict(list)
    for place, bits in (pair for row in rows if len(row) == 1 for pair in row.items()):
        strays[place] += bits
    return [*_layers(strays), *(row for row in rows if len(row) > 1)]


def _layers(columns: Columns) -> list[Columns]:
    """The k-th row has the k-th bit of each column. Those that start highest come first."""
    rows: list[Columns] = []
    for place, bits in columns.items():
        rows += [{} for _ in bits[len(rows) :]]
        for row, bit in zip(rows, bits, strict=False):
            row[place] = [bit]
    return sorted(rows, key=lambda row: -min(row))


def _ands(addends: Sequence[Columns], width: int) -> int:
    """About what it takes to add these up in turn."""
    ands, is_set = 0, [False] * width
    for addend in addends:
        carries = 0
        for place in range(width):
            bits = carries + is_set[place] + len(addend.get(place, ()))
            carries, is_set[place] = bits // 2, bits > 0
            if place < width - 1:  # Nothing reads the top column's carries.
                ands += carries
    return ands


def _short(builder: NetlistBuilder, number: Number) -> Number:
    """The same number with one signal for each binary digit, if that is fewer."""
    width = number.total.bit_length()
    if sum(weight.bit_count() for weight in number.weights.values()) <= width:
        return number
    bits = binary(builder, Number(0, number.weights), width)
    return Number.of(number.constant, ((bit, 1 << place) for place, bit in enumerate(bits)))


def absolute(builder: NetlistBuilder, number: Number) -> Number:
    width = max(-number.constant - 1, number.constant + number.total).bit_length()
    *bits, sign = binary(builder, number, width + 1)
    pairs = ((builder.xor(bit, sign), 1 << place) for place, bit in enumerate(bits))
    return Number.of(0, [(sign, 1), *pairs])


def compared(builder: NetlistBuilder, number: Number, is_equality: bool) -> Signal:
    """Whether the number is 0, or is at least 0. It takes the form with the fewest ANDs."""
    opposite = number.negated()
    if not number.constant <= 0 <= number.constant + number.total:
        return FALSE if is_equality or number.constant < 0 else TRUE
    if is_equality and builder.saves_qubits:
        width = number.total.bit_length()
        digits = enumerate(binary(builder, Number(0, number.weights), width))
        return builder.all_of(bit ^ ~(-number.constant) >> place & 1 for place, bit in digits)
    forms: list[tuple[Callable[[NetlistBuilder, Columns, int], int], Number, int, int]]
    if is_equality:
        forms = [(_equal, number, 0, 0), (_equal, opposite, 0, 0)]
    else:
        forms = [(_at_most, opposite, 0, 0), (_at_most, number, -1, 1)]
    options = []
    for test, side, margin, negated in forms:
        for signed in (False, True):
            columns, excess = _columns(side.weights, signed)
            if (limit := excess - side.constant + margin) >= 0:
                options.append((_rough_ands(columns, limit), test, columns, limit, negated))
    _, test, columns, limit, negated = min(options, key=lambda option: option[0])
    return test(builder, columns, limit) ^ negated


def _rough_ands(columns: Columns, limit: int) -> int:
    ands = carries = 0
    for place in range(limit.bit_length()):
        carries = (carries + len(columns.get(place, ()))) // 2
        ands += carries
    return ands + carries + len(_from(columns, limit.bit_length()))


def _from(columns: Columns, lowest: int) -> list[Signal]:
    return [bit for place, bits in columns.items() if place >= lowest for bit in bits]


def _at_most(builder: NetlistBuilder, columns: Columns, limit: int) -> Signal:
    """Add what makes the limit all ones. Then nothing may reach a higher column."""
    width = limit.bit_length()
    for place in range(width):
        if ~limit >> place & 1:
            columns[place].append(TRUE)
        _compress(builder, columns, place, 1)
    return builder.any_of(_from(columns, width)) ^ 1


def _equal(builder: NetlistBuilder, columns: Columns, wanted: int) -> Signal:
    """Each column's sum bit is known, which makes its last adder cheaper or free."""
    most = sum(len(bits) << place for place, bits in columns.items())
    # Modulo anything over its distance from either end, a sum can equal only this value.
    enough = max(wanted, most - wanted).bit_length()
    is_modular = enough <= wanted.bit_length() + 1
    tests, width = [], enough if is_modular else wanted.bit_length()
    for place in range(width):
        bits, digit = _compress(builder, columns, place, 3), wanted >> place & 1
        tests.append(builder.parity(bits) ^ digit ^ 1)
        if len(bits) == 3:
            columns[place + 1].append((builder.all_of if digit else builder.any_of)(bits[:2]))
        elif len(bits) == 2 and not digit:
            columns[place + 1].append(min(bits))
    overflows = [] if is_modular else _from(columns, width)
    return builder.all_of([*tests, *(bit ^ 1 for bit in overflows)])
