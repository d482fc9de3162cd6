"""Models of the methods of ``str``, and of ``chr`` and ``ord``.

A model gives ``NOTHING`` for a call that it does not know. Python then runs the method on each
value of the text, if there are few.
"""

from __future__ import annotations

import operator
import sys
from collections.abc import Callable, Sequence
from functools import partial
from types import MethodDescriptorType
from typing import Any

from ...._problem.arithmetic import ONE, Sum, added, opposite
from ..protocol.dispatch import MIRRORED, Dispatcher, Models
from ..protocol.native import NativeCalls
from ..stand_ins.reach import users_type
from ..stand_ins.text import (
    Text,
    character_at,
    character_of,
    characters_of,
    has_one_length,
    is_text,
    merged,
    regrouped,
    text_of,
)
from ..stand_ins.traced import Traced, number_of, traced
from ..stand_ins.varying import NOTHING, Either
from .sequences import Sequences
from .text_cases import (
    MOST_CASES,
    by_length,
    has_few_cases,
    mapped,
    optional_run,
    sizes_of,
    tabulated,
)
from .text_search import apart, are_equal, equals_a_constant, matches, misses_before

_OF_EVERY_CHARACTER = (
    "alnum",
    "alpha",
    "ascii",
    "decimal",
    "digit",
    "numeric",
    "printable",
    "space",
)
_SIGMA = ord("\N{GREEK CAPITAL LETTER SIGMA}")  # Its small letter depends on its neighbours.
_PLAIN = (int, bool, str, type(None))


class TextMethods:
    def __init__(self, operators: Dispatcher, native: NativeCalls, sequences: Sequences) -> None:
        self._operators, self._native, self._sequences = operators, native, sequences
        self._trace, self._terms, self._heap = operators.trace, operators.terms, operators.heap

    def models(self) -> Models:
        known: dict[str, Any] = {
            "__contains__": self._contains,
            "count": self._count,
            "replace": self._replace,
            "translate": self._translate,
            "zfill": self._zfill,
            "islower": partial(self._has_one_case, str.islower, "a"),
            "isupper": partial(self._has_one_case, str.isupper, "A"),
            "startswith": partial(self._has_at_an_end, True),
            "endswith": partial(self._has_at_an_end, False),
        }
        for name in _OF_EVERY_CHARACTER:
            known[f"is{name}"] = partial(self._all_pass, getattr(str, f"is{name}"))
        for name in ("casefold", "lower", "swapcase", "upper"):
            known[name] = partial(self._in_another_case, getattr(str, name))
        for name in ("center", "ljust", "rjust"):
            known[name] = partial(self._padded, getattr(str, name))
        for name in ("find", "index", "rfind", "rindex"):
            known[name] = partial(self._place, name)
        names = [name for name, own in vars(str).items() if type(own) is MethodDescriptorType]
        models: Models = {
            getattr(str, name): partial(self.modelled, getattr(str, name), known.get(name))
            for name in (*known, *names)
            if name in known or not (name.startswith("_") or name == "format_map")
        }
        for name in MIRRORED:
            models[getattr(str, f"__{name}__")] = partial(self._compared, name)
        return models | {
            chr: self._chr,
            ord: partial(self.modelled, ord, self._ord),
            str.__add__: self._added,
            str.__getitem__: self._item,
            str.__iter__: lambda own, /: self._operators.call(iter, _items_of(own)),
            str.__len__: self._length,
            str.__mul__: self._repeated,
            str.__rmul__: self._repeated,
            str.join: self._join,
        }

    def modelled(self, function: Any, model: Any, /, *given: Any, **named: Any) -> Any:
        """By the model, or else by a table. For just one index, a table is never dearer."""
        others = [own for own in (*given, *named.values()) if type(own) is not Text]
        are_constants = all(map(_is_plain, others)) and Text not in map(type, named.values())

        def by_table(*own: Any) -> Any:
            if not (are_constants and has_few_cases(own)):
                return self._native.call(function, own, named)
            return tabulated(self._heap, partial(function, **named), *own)

        if Text not in map(type, given):
            return self._native.call(function, given, named)
        is_small = len(sizes_of(given)) == 1 and has_few_cases(given) and are_constants
        is_asked = model and not named and not (is_small and all(map(has_one_length, given)))
        result = model(*given) if is_asked else NOTHING
        return by_length(self._heap, by_table, *given) if result is NOTHING else result

    def concatenated(self, parts: Sequence[Any]) -> Any:
        trace = self._trace
        parts = [merged(trace, own) for own in parts]
        if Either in map(type, parts):  # One by one, so that the cases do not multiply.
            result = ""
            for part in parts:
                both = self._heap.each_way(lambda *own: self.concatenated(own), result, part)
                result = regrouped(trace, both)
            return result
        for own in parts:
            if not issubclass(users_type(own), str):
                raise TypeError(f"text is needed here, not a {users_type(own).__name__!r}")
        if Text not in map(type, parts):
            return "".join(parts)
        return text_of(trace, (own for part in parts for own in characters_of(part)))

    def rearranged(self, function: Callable[[str], str], text: Any) -> Any:
        """For a function that moves and pads, which Python runs on a mark for each character."""

        def apply(own: Any) -> Any:
            characters, used = characters_of(own), set(function(""))
            marks = (chr(code) for code in range(sys.maxunicode, 0, -1) if chr(code) not in used)
            by_mark = dict(zip(marks, characters, strict=False))
            result = function("".join(by_mark))
            return text_of(self._trace, (by_mark.get(c) or characters_of(c)[0] for c in result))

        return by_length(self._heap, apply, text)

    def _chr(self, value: Any, /) -> Any:
        if not isinstance(code := self._sequences.as_index(value), Traced):
            return chr(code)
        trace, number = self._trace, code.number
        if self._terms.between(number, -(1 << 31), (1 << 31) - 1) != ONE and (
            trace.catcher_of(ValueError) or trace.catcher_of(OverflowError)
        ):  # Python's versions differ on which of the two it raises.
            return self._native.call(chr, [code])
        trace.require(self._terms.between(number, 0, sys.maxunicode), ValueError)
        return text_of(trace, [character_of(trace, number, sys.maxunicode)])

    def _ord(self, text: Text, *others: Any) -> Any:
        if others or len(text.characters) != 1:
            return NOTHING
        return traced(self._trace, text.characters[0].code(self._trace))

    def _length(self, text: Any, /) -> Any:
        return traced(self._trace, added((1, c.is_there(self._trace)) for c in characters_of(text)))

    def _added(self, first: Any, second: Any, /) -> Any:
        return self.concatenated([first, second])

    def _repeated(self, text: Any, count: Any, /) -> Any:
        if isinstance(count := self._sequences.as_index(count), Traced):
            return self._native.call(operator.mul, [text, count])
        self._trace.step(max(count, 0) // 16)
        return self.concatenated([text] * count)

    def _join(self, separator: Any, parts: Any, /) -> Any:
        def joined(own: Any) -> Any:
            values = self._operators.iteration.values(own)
            return self.concatenated([part for value in values for part in (separator, value)][1:])

        return by_length(self._heap, joined, parts)

    def _item(self, text: Any, key: Any, /) -> Any:
        sequences, trace, characters = self._sequences, self._trace, characters_of(text)
        key = sequences.fixed_slice(key) if type(key) is slice else sequences.as_index(key)
        if not has_one_length(text) and not _leaves_the_numerals_whole(characters, key):
            return by_length(self._heap, self._item, text, key)
        if type(key) is slice:
            return text_of(trace, characters[key])
        if not isinstance(key, Traced):
            return text_of(trace, [characters[key]])
        place = sequences.place_in(len(characters), key)
        if type(text) is Text:
            return self._heap.chosen(place, text.items())
        return text_of(trace, [character_at(place, tuple(own.constant for own in characters))])

    def _compared(self, name: str, first: Any, second: Any, /) -> Any:
        if not issubclass(users_type(second), str):
            return NotImplemented
        if Text not in (type(first), type(second)):  # A subclass may hold a stand-in.
            return getattr(str, f"__{name}__")(first, second)
        if name in ("eq", "ne"):
            truth = self._equal(first, second)
            return self._operators.as_bool(truth if name == "eq" else opposite(truth))

        def by_codes(*pair: Any) -> Any:
            left, right = (
                tuple(traced(self._trace, own.code(self._trace)) for own in characters_of(text))
                for text in pair
            )
            return self._operators.binary(name, left, right)

        return by_length(self._heap, by_codes, first, second)

    def _equal(self, first: Any, second: Any) -> Sum:
        for one, other in ((first, second), (second, first)):
            if type(other) is not str or has_one_length(one):
                continue
            if (truth := equals_a_constant(self._trace, one.characters, other)) is not None:
                return truth
        return number_of(self._of_characters(partial(are_equal, self._trace), bool, first, second))

    def _of_characters(self, work: Callable[..., Sum], kind: type, *texts: Any) -> Any:
        if not all(map(is_text, texts)):
            return NOTHING
        return by_length(
            self._heap,
            lambda *own: traced(self._trace, work(*map(characters_of, own)), kind),
            *texts,
        )

    def _contains(self, *given: Any) -> Any:
        def is_found(text: Any, sought: Any) -> Sum:
            return self._terms.any_of(matches(self._trace, text, sought))

        return self._of_characters(is_found, bool, *given) if len(given) == 2 else NOTHING

    def _count(self, *given: Any) -> Any:
        trace = self._trace

        def count(text: Any, sought: Any) -> Sum:
            found = apart(trace, matches(trace, text, sought), len(sought))
            return added((1, truth) for truth in found)

        if len(given) != 2:
            return NOTHING
        text, sought = given
        if type(text) is Text and type(sought) is str and len(sought) == 1:
            found = matches(trace, _all_there(text.characters), characters_of(sought))
            for at, own in enumerate(text.characters):
                if own.is_optional and own.codes[0] == ord(
                    sought
                ):  # Else it is there if it matches.
                    found[at] = self._terms.all_of([found[at], own.is_there(trace)])
            return traced(trace, added((1, truth) for truth in found))
        return self._of_characters(count, int, *given)

    def _place(self, name: str, *given: Any) -> Any:
        trace, terms = self._trace, self._terms

        def place(text: Any, sought: Any) -> Sum:
            found = matches(trace, text, sought)
            is_there = terms.any_of(found)
            if name.endswith("index"):
                trace.require(is_there, ValueError)
            if name.startswith("r"):
                return added([(-1, misses_before(trace, reversed(found)))], len(found) - 1)
            return terms.select(is_there, misses_before(trace, found), Sum(-1))

        return self._of_characters(place, int, *given) if len(given) == 2 else NOTHING

    def _has_at_an_end(self, is_the_start: bool, text: Any, *given: Any) -> Any:
        def has_one(own: Any, *ends: Any) -> Sum:
            parts = (
                own[: len(end)] if is_the_start else own[len(own) - len(end) :] for end in ends
            )
            return self._terms.any_of(map(partial(are_equal, self._trace), parts, ends))

        if len(given) != 1:
            return NOTHING
        ends = given[0] if type(given[0]) is tuple else given
        return self._of_characters(has_one, bool, text, *ends)

    def _each(self, function: Callable[[str], Any], text: Text) -> list[Any]:
        return [mapped(self._heap, function, own) for own in text.characters]

    def _passing(self, test: Callable[[str], bool], text: Text, if_absent: bool) -> list[Sum]:
        pairs = zip(text.characters, self._each(test, text), strict=True)
        select, absent = self._terms.select, Sum(int(if_absent))
        return [select(own.is_there(self._trace), number_of(it), absent) for own, it in pairs]

    def _all_pass(self, test: Callable[[str], bool], text: Text, *others: Any) -> Any:
        if others or not has_short_alphabets(text):
            return NOTHING
        return self._operators.as_bool(self._terms.all_of(self._passing(test, text, True)))

    def _has_one_case(self, test: Any, letter: str, text: Text, *others: Any) -> Any:
        """Some character is in that case, and none is in another."""
        if others or not has_short_alphabets(text):
            return NOTHING
        has_one = self._terms.any_of(self._passing(test, text, False))
        fit = self._passing(lambda own: test(own + letter), text, True)
        return self._operators.as_bool(self._terms.all_of([has_one, *fit]))

    def _one_by_one(self, function: Callable[[str], str], text: Any) -> Any:
        if type(text) is not Text:
            return function(text)
        if not has_short_alphabets(text):
            return NOTHING
        parts = self._each(function, text)
        for at, own in enumerate(text.characters):
            if own.is_optional:
                if not (type(parts[at]) is Text and len(parts[at].characters) == 1):
                    return by_length(self._heap, partial(self._one_by_one, function), text)
                parts[at] = Text(self._trace, (own._replace(codes=parts[at].characters[0].codes),))
        return self.concatenated(parts)

    def _in_another_case(self, function: Any, text: Text, *others: Any) -> Any:
        if others or any(_SIGMA in own.codes for own in text.characters):
            return NOTHING
        return self._one_by_one(function, text)

    def _translate(self, text: Any, *given: Any) -> Any:
        if len(given) != 1 or not _is_plain(given[0]):
            return NOTHING
        return self._one_by_one(lambda own: own.translate(*given), text)

    def _replace(self, text: Any, *given: Any) -> Any:
        if list(map(type, given)) != [str, str] or not given[0]:
            return NOTHING
        old, new = given
        if len(old) == 1:
            return self._one_by_one(lambda own: own.replace(old, new), text)
        # As for the prefix of bin(x): no match can end after the constants at the start.
        characters = text.characters
        cut = next(at for at, own in enumerate(characters) if not own.is_constant)
        if any(ord(old[-1]) in own.codes for own in characters[cut:]):
            return NOTHING
        start, rest = (text_of(self._trace, own) for own in (characters[:cut], characters[cut:]))
        return self.concatenated([start.replace(old, new), rest])

    def _zfill(self, text: Text, *given: Any) -> Any:
        start, end = optional_run(text.characters)
        firsts = text.characters[: end + 1 if start == 0 else 1]
        if len(given) != 1 or any(ord(sign) in own.codes for own in firsts for sign in "+-"):
            return NOTHING
        return self._padded(str.rjust, text, *given, "0")

    def _padded(self, method: Any, text: Any, *given: Any) -> Any:
        if type(text) is not Text or list(map(type, given)) not in ([int], [int, str]):
            return NOTHING
        (start, end), characters = optional_run(text.characters), text.characters
        is_a_numeral = start == 0 and not any(own.is_optional for own in characters[end:])
        fills = {chr(own.codes[0]) for own in characters[:end]}
        if method is str.rjust and is_a_numeral and fills == set(given[1:]):
            cut = max(len(characters) - given[0], 0)  # The zeros that were left out come back.
            text = text_of(self._trace, [*characters[:cut], *_all_there(characters[cut:])])
            if cut:
                return text
        return self.rearranged(lambda own: method(own, *given), text)


def has_short_alphabets(text: Any) -> bool:
    return all(len(own.codes) <= MOST_CASES for own in characters_of(text))


def _items_of(text: Any) -> Any:
    return text.items() if type(text) is Text else list(str.__iter__(text))


def _all_there(characters: Sequence[Any]) -> list[Any]:
    return [own._replace(is_optional=False) for own in characters]


def _is_plain(value: Any) -> bool:
    """A constant that runs no code of the user's."""
    if type(value) is dict:
        return all(map(_is_plain, [*value, *value.values()]))
    return all(map(_is_plain, value)) if type(value) is tuple else type(value) in _PLAIN


def _leaves_the_numerals_whole(characters: Sequence[Any], key: Any) -> bool:
    """Whether it counts only characters that are always there, as ``[2:]`` of ``hex`` does."""
    head, tail = optional_run(characters)[0], optional_run(characters[::-1])[0]
    if type(key) is not slice:
        return type(key) is int and -tail <= key < head
    start, stop = key.start, key.stop
    if key.step is not None or not all(own is None or type(own) is int for own in (start, stop)):
        return False
    # The last digit of a numeral must stay with its zeros.
    return (start is None or -tail <= start <= head) and (stop is None or -tail < stop <= head)
