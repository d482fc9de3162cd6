"""The stand-in for text whose characters depend on the variables.

A character is an index into its own alphabet. So a hexadecimal digit stays four bits of its number,
and ``upper`` or a comparison with a constant works on the alphabet, and costs no gate.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise
from typing import Any, NamedTuple, NoReturn

from ...._problem.arithmetic import ONE, ZERO, Sum, added, opposite
from ..tracing.trace import NoInteger, Trace
from .reach import StandIn
from .traced import TEXT
from .varying import Either, Entry, Filtered

_MOST_LISTED = 16  # A joined alphabet that is longer becomes a range of codes.
_MOST_RUNS = 4  # A set with more runs of neighbours is cheaper as a table.


class Numeral(NamedTuple):
    """A number from 0 up, which has at most ``length`` digits."""

    number: Sum
    base: int
    length: int


class Character(NamedTuple):
    """It is ``chr(codes[at])``. Where there is no such code, the value means nothing.

    Attributes:
        numeral: If ``at`` is one of its digits, then that at ``place``, counted from the right.
        is_optional: Whether it is left out where it is a leading zero. The last digit never is.
    """

    at: Sum
    codes: Sequence[int]
    numeral: Numeral | None = None
    place: int = 0
    is_optional: bool = False

    @property
    def is_constant(self) -> bool:
        return not (self.at.weights or self.is_optional)

    @property
    def constant(self) -> int:
        return self.codes[self.at.constant]

    def is_there(self, trace: Trace) -> Sum:
        if not (self.is_optional and self.numeral):
            return ONE
        return trace.terms.compare(self.numeral.number, ">=", Sum(self.numeral.base**self.place))

    def code(self, trace: Trace) -> Sum:
        return number_at(trace, self.at, self.codes)


class Text(StandIn):
    """A ``str`` that is never empty. Make one with ``text_of``."""

    __slots__ = ("characters", "trace")
    users_type: type = str

    def __init__(self, trace: Trace, characters: tuple[Character, ...]) -> None:
        self.trace, self.characters = trace, characters

    def items(self) -> Any:
        """Its characters as the user's code gets them, in a list that may have no one length."""
        trace = self.trace
        entries = [
            Entry(own.is_there(trace), text_of(trace, [own._replace(is_optional=False)]))
            for own in self.characters
        ]
        return [own.value for own in entries] if has_one_length(self) else Filtered(entries, list)

    def numbers(self) -> list[Sum]:
        """All that it depends on."""
        optional = [own.numeral for own in self.characters if own.is_optional]
        wholes = [own.number for own in optional if own]
        return [own.at for own in self.characters if own.at.weights] + wholes

    def spelt(self, value_of: Callable[[Sum], int]) -> str:
        """The real text, for an input on which ``numbers`` have these values."""
        return "".join(
            chr(codes[(value_of(at) if at.weights else at.constant) % len(codes)])
            for at, codes, numeral, place, is_optional in self.characters
            if not (is_optional and numeral) or value_of(numeral.number) >= numeral.base**place
        )

    def __bool__(self, *others: Any) -> NoReturn:
        raise NoInteger(TEXT)

    # Code that Python runs must not take it for a plain object.
    __iter__ = __len__ = __getitem__ = __contains__ = __add__ = __radd__ = __bool__
    __eq__ = __hash__ = __str__ = __format__ = __bool__

    def __repr__(self) -> str:
        return "<text that depends on the variables>"


_TEXTS = str, Text, Either


def text_of(trace: Trace, characters: Iterable[Character]) -> Any:
    """A plain ``str``, if they are all constants."""
    own = tuple(characters)
    trace.step(len(own) // 16)
    if all(character.is_constant for character in own):
        return "".join(chr(character.constant) for character in own)
    return Text(trace, own)


def text_at(trace: Trace, index: Sum, options: Sequence[str]) -> Any:
    """The option at an index from 0 up. They have one length."""
    columns = zip(*options, strict=True)
    return text_of(trace, (character_at(index, tuple(map(ord, own))) for own in columns))


def character_at(index: Sum, codes: Sequence[int]) -> Character:
    if not index.weights:
        return Character(ZERO, (codes[index.constant % len(codes)],))
    is_constant = len(codes) == 1 or (type(codes) is not range and len(set(codes)) == 1)
    return Character(ZERO, (codes[0],)) if is_constant else Character(index, codes)


def character_of(trace: Trace, code: Sum, most: int) -> Character:
    """For a code from 0 to ``most``."""
    low, high = declared_bounds(trace, code)
    low = min(max(low, 0), most)
    return character_at(added([(1, code)], -low), range(low, max(min(high, most), low) + 1))


def is_text(value: Any) -> bool:
    return type(value) is Text or issubclass(type(value), str)


def characters_of(text: Any) -> tuple[Character, ...]:
    """A subclass of ``str`` gives its plain value, as it does to Python's own code."""
    if type(text) is Text:
        return text.characters
    return tuple(Character(ZERO, (ord(own),)) for own in str.__iter__(text))


def has_one_length(text: Any) -> bool:
    return type(text) is not Text or not any(own.is_optional for own in text.characters)


def declared_bounds(trace: Trace, number: Sum) -> tuple[int, int]:
    """A variable's bits can hold more than its range, which would add digits and letters."""
    for own, (low, high) in trace.declared.items():
        if own.weights == number.weights:
            return low + number.constant - own.constant, high + number.constant - own.constant
    return trace.terms.bounds(number)


def number_at(trace: Trace, index: Sum, values: Sequence[int]) -> Sum:
    """The value at an index from 0 up. Even steps need no table."""
    step = values[1] - values[0] if len(values) > 1 else 0
    if type(values) is range or all(b - a == step for a, b in pairwise(values)):
        return added([(step, index)], values[0])
    return trace.terms.chosen(index, list(map(Sum, values)))


def truth_at(trace: Trace, index: Sum, answers: Sequence[bool]) -> Sum:
    """The answer at an index from 0 up."""
    terms = trace.terms
    if all(answers) or not any(answers):
        return Sum(int(answers[0]))
    if terms.is_truth(index):
        return Sum(int(answers[0])) if answers[0] == answers[1] else _as(answers[1], index)
    if sum(a != b for a, b in pairwise(answers)) > 2 * _MOST_RUNS:
        return terms.truth(number_at(trace, index, list(map(int, answers))))
    rare = 2 * sum(answers) <= len(answers)
    return _as(rare, terms.is_in(index, (at for at, own in enumerate(answers) if own == rare)))


def joined_text(trace: Trace, test: Sum, if_true: Any, if_false: Any) -> Any:
    """For texts, and else ``None``. Constants alone stay apart, since any code takes those."""
    if type(if_true) not in _TEXTS or type(if_false) not in _TEXTS:
        return None
    either = Either(test, if_true, if_false)
    return regrouped(trace, either) if Text in map(type, _texts_in(either)) else None


def regrouped(trace: Trace, value: Any) -> Any:
    """A choice among texts as one with a single case for each length."""
    groups: dict[Any, Entry] = {}
    waiting = [Entry(ONE, value)]
    for test, own in waiting:
        trace.step()
        if type(own := merged(trace, own)) is Either:
            for side, text in ((opposite(own.test), own.if_false), (own.test, own.if_true)):
                waiting.append(Entry(trace.terms.all_of([test, side]), text))
        elif test != ZERO:
            key = len(characters_of(own)) if has_one_length(own) else (id(own),)
            if (old := groups.get(key)) and own is not old.value:
                pairs = zip(characters_of(own), characters_of(old.value), strict=True)
                own = text_of(trace, (_joined(trace, test, *pair) for pair in pairs))
            groups[key] = Entry(trace.terms.parity([test, old.test]) if old else test, own)
    (_, result), *others = groups.values()
    for test, own in others:
        result = Either(test, own, result)
    return result


def merged(trace: Trace, value: Any) -> Any:
    """A choice among constant texts of one length as one text. Any other value stays as it is."""
    texts = _texts_in(value) if type(value) is Either else []
    if set(map(type, texts)) != {str} or len(set(map(len, texts))) > 1:
        return value
    trace.step(len(texts))
    options = {own: at for at, own in enumerate(sorted(set(texts)))}

    def index(own: Any) -> Sum:
        if type(own) is str:
            return Sum(options[own])
        return trace.terms.select(own.test, index(own.if_true), index(own.if_false))

    return text_at(trace, index(value), list(options))


def _texts_in(either: Either) -> list[Any]:
    """Its cases, if they are all text."""
    waiting: list[Any] = [either]
    for own in waiting:
        if type(own) not in _TEXTS:
            return []
        if type(own) is Either:
            waiting += own.if_true, own.if_false
    return [own for own in waiting if type(own) is not Either]


def _as(answer: bool, truth: Sum) -> Sum:
    return truth if answer else opposite(truth)


def _joined(trace: Trace, test: Sum, first: Character, second: Character) -> Character:
    if first == second:
        return first
    pair, select = (first, second), trace.terms.select
    if first.codes == second.codes:
        return character_at(select(test, first.at, second.at), first.codes)
    if len(first.codes) + len(second.codes) <= _MOST_LISTED:
        codes = tuple(sorted({*first.codes, *second.codes}))
        places = (number_at(trace, own.at, list(map(codes.index, own.codes))) for own in pair)
        return character_at(select(test, *places), codes)  # type: ignore[arg-type]
    ends = [
        code
        for own in pair
        for code in ((own.codes[0], own.codes[-1]) if type(own.codes) is range else own.codes)
    ]
    code = select(test, first.code(trace), second.code(trace))
    return character_at(added([(1, code)], -min(ends)), range(min(ends), max(ends) + 1))
