"""Take each of a function's comparisons both ways, where random inputs would take only one."""

from __future__ import annotations

import ast
import operator
from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from itertools import cycle, islice
from typing import Any

import numpy as np

from ...._problem.arithmetic import Arithmetic, Sum, added
from ...._problem.operations.term import Truth
from ..interpreter.log import AN_ITERATOR, ANYTHING, Comparison, Items, integers_in, picture_of
from ..stand_ins.kinds import KINDS
from ..stand_ins.text import Text
from ..stand_ins.traced import Traced, is_integer, number_of
from ..stand_ins.varying import Either
from ..stand_ins.weighted import Weighted
from ..tracing.columns import Columns, Point
from .steering import Pairs, Steering

_STEPS = 12_000
_MEMBERS_TRIED = 3
_OPERATIONS: dict[type, Any] = {ast.Eq: operator.eq, ast.NotEq: operator.ne, ast.Lt: operator.lt}
_OPERATIONS |= {ast.LtE: operator.le, ast.Gt: operator.gt, ast.GtE: operator.ge}
_OPERATIONS |= {ast.In: lambda a, b: a in b, ast.NotIn: lambda a, b: a not in b}


class BothWays:
    """``start`` is a random input, and ``columns`` has the random inputs from that one on."""

    def __init__(self, terms: Arithmetic, start: Point, columns: Columns) -> None:
        self._terms, self._start, self._columns = terms, start, columns
        self._steering = Steering(terms, _STEPS)
        self.unreached: list[tuple[Comparison, Pairs]] = []

    def inputs(self, comparisons: list[Comparison]) -> Iterator[Point]:
        """Each is sought from the last one too, which gets past the comparisons before it."""
        last = self._start
        goals: list[tuple[Comparison | None, Pairs]] = []
        goals += ((own, pairs) for own in comparisons for pairs in _goals_of(own))
        goals += ((None, pairs) for pairs in self._one_sided_terms())
        for comparison, pairs in goals:
            starts = [self._start] if last is self._start else [self._start, last]
            found = [own for start in starts if (own := self._steering.equalised(pairs, start))]
            yield from found
            last = found[-1] if found else last
            if comparison and comparison.symbol and not found:
                self.unreached.append((comparison, pairs))

    def misread(self) -> Iterator[tuple[Comparison, Any, Any]]:
        """Where no input was found, as after a cipher, the operands themselves are set.

        Gives each comparison that Python then decides otherwise, with those operands.
        """
        steering = Steering(self._terms, _STEPS)
        for comparison, pairs in self.unreached:
            symbol, left, right, result, _ = comparison
            numbers = [number_of(own) for own in integers_in(Items(tuple, (left, right)))]
            free = {at for number in numbers for at, _ in number.weights}
            start = {at: self._columns.of(Sum(0, ((at, 1),)))[0] for at in free}
            digits = list(_numbers_of_texts(Items(tuple, (left, right))))
            shown = [number_of(result), *digits] if is_integer(result) else None
            positions = None if shown is None else steering.between(shown, free)
            if positions is None or not (equal := steering.equalised(pairs, start)):
                continue
            points = [equal, *steering.beside(equal)]
            columns = Columns.at(self._terms.terms, points, positions)
            for at, traced in enumerate(columns.of(number_of(result))):
                with suppress(_NotKnown):
                    first, second = _real(left, columns, at), _real(right, columns, at)
                    if bool(_OPERATIONS[type(symbol)](first, second)) != bool(traced):
                        yield comparison, first, second

    def _one_sided_terms(self) -> Iterator[Pairs]:
        """Those that are no operator in the source, such as the test of a zero divisor."""
        for at, term in enumerate(self._terms.terms):
            is_a_comparison = isinstance(term, Truth) and term.edges
            if is_a_comparison and len(set(self._columns.of(Sum(0, ((at, 1),))))) == 1:
                operand = Sum(0, ((term.operands[0], 1),))
                yield from ([(operand, Sum(edge))] for edge in (-1, 0))


class _NotKnown(Exception):
    """A picture leaves out too much."""


def _goals_of(comparison: Comparison) -> Iterator[Pairs]:
    symbol, left, right = comparison[:3]
    sides = _members_of(right) if isinstance(symbol, ast.In | ast.NotIn) else [right]
    for side in sides:
        if Text in (type(left), type(side)):
            yield from _goals_of_texts(left, side)
            continue
        first, second = (list(map(number_of, integers_in(own))) for own in (left, side))
        if not (first and second):
            continue
        pairs = list(zip(first, second if symbol else cycle(second), strict=False))
        if symbol:
            *others, (last, other) = pairs
            yield from ([*others, (last, added([(1, other)], step))] for step in (-1, 1))
        yield pairs


def _numbers_of_texts(picture: Any) -> Iterator[Sum]:
    if type(picture) is Text:
        yield from picture.numbers()
    for own in picture.pictures if type(picture) is Items else ():
        yield from _numbers_of_texts(own)


def _goals_of_texts(text: Any, other: Any) -> Iterator[Pairs]:
    """Each character is led to the constant's, counted from the right as digits are."""
    text, other = (text, other) if type(text) is Text else (other, text)
    if type(other) is Text:
        both = zip(text.characters[::-1], other.characters[::-1], strict=False)
        pairs = [(one.at, own.at) for one, own in both if one.codes == own.codes]
    else:
        letters = zip(
            text.characters[::-1], other[::-1] if type(other) is str else "", strict=False
        )
        pairs = [(c.at, Sum(c.codes.index(ord(own)))) for c, own in letters if ord(own) in c.codes]
    if pairs := [pair for pair in pairs if pair[0].weights or pair[1].weights]:
        yield pairs


def _members_of(collection: Any) -> list[Any]:
    if type(collection) is Items:
        pictures = collection.pictures
        return [*pictures[: _MEMBERS_TRIED - 1], *pictures[_MEMBERS_TRIED - 1 :][-1:]]
    if not isinstance(collection, Either) and isinstance(collection, Collection):
        return list(map(picture_of, islice(collection, _MEMBERS_TRIED)))
    return []


def _real_text(text: Text, value_of: Callable[[Sum], int]) -> str:
    """Operands that are set at will may make no text."""
    for own in text.characters:
        if not 0 <= (at := value_of(own.at)) < len(own.codes):
            raise _NotKnown
        if own.numeral:
            number, base, length = own.numeral
            if value_of(number) // base**length or value_of(number) // base**own.place % base != at:
                raise _NotKnown
    return text.spelt(value_of)


def _real(picture: Any, columns: Columns, at: int) -> Any:
    if type(picture) is Traced:
        if picture.kind not in KINDS:
            raise _NotKnown
        with np.errstate(all="ignore"), suppress(OverflowError):
            return picture.kind(columns.of(picture.number)[at])
        raise _NotKnown
    if type(picture) is Text:
        return _real_text(picture, lambda number: columns.of(number)[at])
    if type(picture) is Items and picture.kind in (list, tuple, bytes, bytearray):
        with suppress(ValueError):
            return picture.kind([_real(own, columns, at) for own in picture.pictures])
    if picture is ANYTHING or picture is AN_ITERATOR or type(picture) in (Items, Either, Weighted):
        raise _NotKnown
    return picture
