"""The bounds of values for just the inputs that meet some tests.

A term's own bounds hold for all inputs, and know nothing of how two values are related. These
know enough to see the usual loops end: a gap that halves, a remainder of a remainder, a word that
loses a one on each turn, and a carry that moves up. They only ever decide when to stop unrolling.
"""

from __future__ import annotations

import math
from collections.abc import Iterator

from ...._problem.arithmetic import ONE, ZERO, Arithmetic, Sum, added, opposite
from ...._problem.operations.choices import Select
from ...._problem.operations.division import Quotient, Remainder
from ...._problem.operations.inputs import Bit
from ...._problem.operations.term import Bounds, Term, Truth
from ...._problem.operations.truths import AllTrue, IsNonNegative, IsZero
from ...._problem.operations.words import BitAnd, BitOr, BitXor, ShiftRight

Form = tuple[tuple[int, int], ...]  # A sum's weights, with no common factor and the first above 0.

_MOST_REWRITES = 5  # Of one sum, in a row.
_MOST_NESTED = 24
_MOST_PARTS = 256
_ALL_ZEROS = 1 << 20


class NoInput(Exception):
    """No input meets all the tests."""


class Narrowing:
    """``work`` counts the weights that were looked at."""

    def __init__(self, terms: Arithmetic) -> None:
        self._terms, self.work, self._nested = terms, 0, 0
        self._known: dict[Form, Bounds] = {}
        self._assumed: set[Sum] = set()
        self._limited: dict[Form, None] = {}  # The sums that a test has narrowed.
        self._words: dict[int, Sum] = {}
        self._ones: dict[Sum, int] = {}  # The most ones in a word from 0 up.
        self._zeros: dict[int, int] = {}  # The least zeros at a term's low end.

    @property
    def has_facts(self) -> bool:
        return bool(self._assumed)

    def assume(self, truth: Sum) -> None:
        waiting = [truth]
        while waiting:
            if (own := waiting.pop()) not in self._assumed:
                self._assumed.add(own)
                waiting += reversed(self._follows_from(own))

    def limit(self, value: Sum, low: float, high: float) -> None:
        least, most = _both(self.bounds(value), (low, high))
        if (value := self._spread(value)).weights:
            factor, form = _normal(value)
            ends = (least - value.constant, most - value.constant)
            self._known[form] = _divided(ends, factor)
            self._limited[form] = None

    def bounds(self, value: Sum, rewrites: int = _MOST_REWRITES) -> Bounds:
        if not (value := self._spread(value)).weights:
            return value.constant, value.constant
        self.work += 4 + len(value.weights)
        factor, form = _normal(value)
        if (found := self._known.get(form)) is None:
            if self._nested >= _MOST_NESTED:
                return self._terms.bounds(value)
            self._nested += 1
            found = self._of_term(form[0][0]) if len(form) == 1 else self._of_sum(form, rewrites)
            self._nested -= 1
            if len(form) == 1 or rewrites == _MOST_REWRITES:
                self._known[form] = found
        low, high = (value.constant + factor * end for end in found)
        return min(low, high), max(low, high)

    def _spread(self, value: Sum) -> Sum:
        """With the parts of each sum that was only made a word, so that equal sums look alike."""
        words = self._words
        for at, _ in value.weights:
            if (
                at not in words
                and type(term := self._terms.terms[at]) is ShiftRight
                and not term.data
            ):
                self._nested += 1
                parts = self._operands(term)[0]
                parts = self._spread(parts) if self._nested < 2 * _MOST_NESTED else parts
                words[at] = parts if len(parts.weights) <= _MOST_PARTS else Sum(0, ((at, 1),))
                self._nested -= 1
        if not any(at in words for at, _ in value.weights):
            return value
        pairs = [(weight, words.get(at, Sum(0, ((at, 1),)))) for at, weight in value.weights]
        self.work += sum(len(own.weights) for _, own in pairs)
        return added(pairs, value.constant)

    def _follows_from(self, truth: Sum) -> list[Sum]:
        """Narrow by it, and give the other truth values that hold with it."""
        holds = not truth.constant
        term = self._term_of(truth if holds else opposite(truth))
        if isinstance(term, AllTrue) and holds:
            return self._operands(term)
        self.limit(truth, 1, 1)
        if isinstance(term, AllTrue):
            open_ones = [own for own in self._operands(term) if not self.bounds(own)[0]]
            return [opposite(open_ones[0])] if len(open_ones) == 1 else []
        if isinstance(term, Bit):  # A word that is known not to be 0 may have run out of bits.
            for form in list(self._limited)[:_MOST_NESTED]:
                _both(self._known[form], self._added_up(form))
        elif isinstance(term, IsNonNegative):
            self.limit(self._operands(term)[0], *((0, math.inf) if holds else (-math.inf, -1)))
        elif isinstance(term, IsZero) and holds:
            if isinstance(self._term_of(value := self._operands(term)[0]), Truth):
                return [opposite(value)]
            self._is_zero(value)
        elif isinstance(term, IsZero):
            low, high = self.bounds(value := self._operands(term)[0])
            self.limit(value, low or 1, high or -1)
        return []

    def _is_zero(self, value: Sum) -> None:
        self.limit(value, 0, 0)
        term = self._term_of(value)
        if isinstance(term, Remainder | BitAnd):
            word, other = self._operands(term)
            word, other = (word, other) if word.weights else (other, word)
            divisor = other.constant + isinstance(term, BitAnd)
            is_a_remainder = isinstance(term, Remainder) or divisor.bit_count() == 1
            if not other.weights and divisor > 0 and is_a_remainder:
                self.limit(word, *_multiples(self.bounds(word), divisor))

    def _of_term(self, at: int) -> Bounds:
        term, itself = self._terms.terms[at], Sum(0, ((at, 1),))
        own = self._terms.bounds(itself)
        if isinstance(term, Select):
            return _both(own, self._rewritten(itself, _MOST_REWRITES))
        operands = self._operands(term)
        ranges = list(map(self.bounds, operands))
        own = _both(own, term.bounds(ranges))
        if not ranges:
            return own
        low, high = ranges[0]
        match term:
            case IsZero():
                return int(low == high == 0), int(low <= 0 <= high)
            case IsNonNegative():
                return int(low >= 0), int(high >= 0)
            case AllTrue():
                return min(low for low, _ in ranges), min(high for _, high in ranges)
            case Quotient():
                return _both(own, (low // max(ranges[1][1], 1), math.inf))
            case Remainder() if self._is_euclids(*operands):
                return _both(own, (0, high // 2))
            case Remainder() if not operands[1].weights and high - low < operands[1].constant:
                first, last = low % operands[1].constant, high % operands[1].constant
                return _both(own, (first, last)) if first <= last else own
            case BitOr() if (inner := self._made_positive(itself)) != itself:
                low, high = self.bounds(inner)
                return _both(own, (max(low, 1), max(high, 1))) if low >= 0 else own
            case BitAnd() | BitOr() | BitXor():
                pick = max if isinstance(term, BitAnd) else min
                self._zeros[at] = pick(map(self._low_zeros, operands))
                own = _both(own, (-math.inf, self._most_of_a_word(itself, term)))
                return _multiples(own, 1 << min(self._zeros[at], max(map(abs, own)).bit_length()))
        return own

    def _most_of_a_word(self, itself: Sum, term: Term) -> float:
        first, second = self._operands(term)
        for word, other in ((first, second), (second, first)):
            drops_a_one = (isinstance(term, BitAnd) and other == added([(1, word)], -1)) or (
                isinstance(term, BitXor) and self._is_the_lowest_one(other, word)
            )
            if drops_a_one and self.bounds(word)[0] >= 0:
                return self._without_a_one(itself, word)
        if isinstance(term, BitAnd) and self.bounds(first)[0] >= 0 <= self.bounds(second)[0]:
            return self.bounds(added([(1, first), (1, second)]))[1] // 2
        return math.inf

    def _without_a_one(self, result: Sum, word: Sum) -> int:
        """The most that a word from 0 up can be, once its lowest one is cleared."""
        high = self.bounds(word)[1]
        self._ones[result] = self._ones.get(self._spread(word), high.bit_length()) - 1
        return high if self._ones[result] > 0 else 0

    def _is_the_lowest_one(self, value: Sum, word: Sum) -> bool:
        """Whether it is ``word & -word``."""
        if not isinstance(term := self._term_of(value), BitAnd):
            return False
        word = self._spread(word)
        return set(map(self._spread, self._operands(term))) == {word, added([(-1, word)])}

    def _is_euclids(self, dividend: Sum, divisor: Sum) -> bool:
        """Whether the divisor is a remainder by the dividend, so that the dividend is halved."""
        earlier = self._term_of(self._made_positive(divisor))
        if not isinstance(earlier, Remainder):
            return False
        return self._made_positive(self._operands(earlier)[1]) == dividend

    def _made_positive(self, divisor: Sum) -> Sum:
        """The ``x`` in ``x | (x == 0)``, which is how a divisor is kept from 0."""
        if isinstance(term := self._term_of(divisor), BitOr):
            first, second = self._operands(term)
            if isinstance(test := self._term_of(second), IsZero):
                return first if self._operands(test) == [first] else divisor
        return divisor

    def _low_zeros(self, value: Sum) -> int:
        counts = [_low_zeros(weight) + self._zeros.get(at, 0) for at, weight in value.weights]
        return min([_low_zeros(value.constant), *counts])

    def _of_sum(self, form: Form, rewrites: int) -> Bounds:
        found, (at, weight) = self._added_up(form), form[-1]
        if isinstance(self._terms.terms[at], BitAnd) and weight == -1:
            word, lowest = Sum(0, form[:-1]), Sum(0, ((at, 1),))
            if self._is_the_lowest_one(lowest, word) and self.bounds(word)[0] >= 0:
                return _both(found, (0, self._without_a_one(Sum(0, form), word)))
        return _both(found, self._rewritten(Sum(0, form), rewrites)) if rewrites else found

    def _added_up(self, form: Form) -> Bounds:
        ends = [[w * end for end in self.bounds(Sum(0, ((at, 1),)))] for at, w in form]
        return sum(map(min, ends)), sum(map(max, ends))

    def _rewritten(self, value: Sum, rewrites: int) -> tuple[float, float]:
        """With its last term put in terms of earlier ones, which may then cancel."""
        at, weight = value.weights[-1]
        term, rest = self._terms.terms[at], Sum(value.constant, value.weights[:-1])
        operands = self._operands(term) if not isinstance(term, Truth) else []
        if isinstance(term, Select) or (isinstance(term, Truth) and term.operands):
            test = operands[0] if operands else Sum(0, ((at, 1),))
            if not (arms := list(self._arms(value, test, rewrites - 1))):
                raise NoInput
            return min(low for low, _ in arms), max(high for _, high in arms)
        if isinstance(term, ShiftRight) or (isinstance(term, Quotient) and not operands[1].weights):
            divisor = 1 << term.data if isinstance(term, ShiftRight) else operands[1].constant
            low, high = self.bounds(added([(divisor, rest), (weight, operands[0])]), rewrites - 1)
            lost = weight * (divisor - 1)
            return _divided((low - max(lost, 0), high - min(lost, 0)), divisor)
        if isinstance(term, BitAnd | BitXor) and len(value.weights) == 2:
            pair = {type(own := self._terms.terms[at]): (own, w) for at, w in value.weights}
            if pair.keys() == {BitAnd, BitXor}:
                (carries, twice), (digits, once) = pair[BitAnd], pair[BitXor]
                if carries.operands == digits.operands and twice == 2 * once:
                    total = added([(once, own) for own in operands], value.constant)
                    return self.bounds(total, rewrites - 1)
        return -math.inf, math.inf

    def _arms(self, value: Sum, test: Sum, rewrites: int) -> Iterator[Bounds]:
        """Its bounds where the test holds, and where it does not."""
        for own in (test, opposite(test)):
            if not self.bounds(own)[1]:
                continue
            parts = [(weight, self._where(own, at)) for at, weight in value.weights]
            low, high = self.bounds(arm := added(parts, value.constant), rewrites)
            sign = self._term_of(opposite(own) if own.constant else own)
            if isinstance(sign, IsNonNegative):  # As in "if n < 0: n = -n".
                compared = self._operands(sign)[0]
                above = added([(-1, compared)], -1) if own.constant else compared
                if arm.weights == above.weights:
                    low = max(low, arm.constant - above.constant)
                elif arm.weights == added([(-1, above)]).weights:
                    high = min(high, arm.constant + above.constant)
            if low <= high:
                yield low, high

    def _where(self, test: Sum, at: int) -> Sum:
        """What a term is where the test holds."""
        term, itself = self._terms.terms[at], Sum(0, ((at, 1),))
        own, *arms = self._operands(term) if isinstance(term, Select) else [itself, ONE, ZERO]
        return arms[0] if own == test else arms[1] if own == opposite(test) else itself

    def _term_of(self, value: Sum) -> Term | None:
        if value.constant or len(value.weights) != 1 or value.weights[0][1] != 1:
            return None
        return self._terms.terms[value.weights[0][0]]

    def _operands(self, term: Term) -> list[Sum]:
        return list(map(self._terms.sum_at, term.operands))


def _normal(value: Sum) -> tuple[int, Form]:
    factor = math.gcd(*(weight for _, weight in value.weights))
    factor = factor if value.weights[0][1] > 0 else -factor
    return factor, tuple([(at, weight // factor) for at, weight in value.weights])


def _both(first: Bounds, second: tuple[float, float]) -> Bounds:
    low, high = int(max(first[0], second[0])), int(min(first[1], second[1]))
    if low > high:
        raise NoInput
    return low, high


def _divided(bounds: Bounds, factor: int) -> Bounds:
    """The bounds of an integer whose multiple has these."""
    low, high = bounds if factor > 0 else bounds[::-1]
    return -(-low // factor), high // factor


def _multiples(bounds: Bounds, factor: int) -> Bounds:
    low, high = _divided(bounds, factor)
    return _both(bounds, (low * factor, high * factor))


def _low_zeros(number: int) -> int:
    return (number & -number).bit_length() - 1 if number else _ALL_ZEROS
