"""Models of what writes integers as text, and reads them back."""

from __future__ import annotations

import operator
import re
from collections.abc import Callable
from functools import partial
from itertools import count
from string import Formatter
from typing import Any

import numpy as np

from ...._problem.arithmetic import ZERO, Sum, added
from ..protocol.dispatch import Dispatcher, Models
from ..protocol.native import NativeCalls
from ..stand_ins.kinds import members_of
from ..stand_ins.text import Character, Numeral, Text, characters_of, declared_bounds, text_of
from ..stand_ins.traced import TEXT, Bytes, Traced, number_of, traced
from ..stand_ins.varying import NOTHING
from ..tracing.trace import NoInteger, Trace
from .text_cases import by_length, mapped
from .text_methods import TextMethods, has_short_alphabets

_BASES = {"b": 2, "o": 8, "x": 16, "X": 16}
_LAYOUT = re.compile(r"(?:[^1]?[<>=^])?[-+ ]?#?\d*[_,]?([bdoxX]?)", re.ASCII)
_PERCENT = re.compile(r"(%[-+ #0]*\d*(?:\.\d+)?.?)", re.ASCII | re.DOTALL)
_CONVERSIONS = {"s": str, "r": repr, "a": ascii}
_LONGEST_NUMBER = 640  # Python may be set to refuse more digits.


def digits_of(trace: Trace, number: Sum, base: int, length: int, letter: str) -> list[Character]:
    """Of a number that has no more, the highest first. ``letter`` is the one for ten."""
    terms, numeral = trace.terms, Numeral(number, base, length)
    codes = (*range(ord("0"), ord("9") + 1), *range(ord(letter), ord(letter) + 6))[:base]
    trace.step(length // 4)
    if base == 10:
        whole = traced(trace, number)
        tens = [whole // 10**place if place else whole for place in range(length)]
        digits = [number_of(own % 10) for own in tens[:-1]] + [number_of(tens[-1])]
    else:
        size = base.bit_length() - 1
        bits = terms.digits(number, size * length)
        digits = [
            added((1 << at, bits[size * place + at]) for at in range(size))
            for place in range(length)
        ]
    return [Character(own, codes, numeral, place) for place, own in enumerate(digits)][::-1]


class Numerals:
    """While it ``is_printing``, no digits are worked out."""

    def __init__(self, operators: Dispatcher, native: NativeCalls, text: TextMethods) -> None:
        self._operators, self._native, self._text = operators, native, text
        self._trace, self._terms, self._heap = operators.trace, operators.terms, operators.heap
        self.is_printing = False

    def models(self, as_int: Callable[..., Any]) -> Models:
        """``as_int`` is the model of ``int`` for all but text."""
        models: Models = {own: partial(self._plainly, own) for own in (ascii, repr, str)}
        for function, kind in ((bin, "b"), (oct, "o"), (hex, "x")):
            models[function] = partial(self._with_a_prefix, function, kind)
        return models | {
            format: self._format,
            int: partial(self._int, as_int),
            str.__mod__: self._percent,
            str.format: self._fields,
        }

    def _written(self, write: Callable[[int], str], kind: str, number: Sum) -> Any:
        """Python writes a number of all ones in each length, and the digits take their place."""
        if self.is_printing:
            raise NoInteger(TEXT)
        if not number.weights:
            return write(number.constant)
        (low, high), minus = declared_bounds(self._trace, number), added([(-1, number)])
        if low >= 0:
            return self._of_one_sign(write, kind, number, low, high)
        size = minus if high < 0 else self._terms.absolute(number)
        below = self._of_one_sign(lambda own: write(-own), kind, size, max(-high, 1), -low)
        if high < 0:
            return below
        above = self._of_one_sign(write, kind, size, 0, high)
        return self._heap.joined(self._terms.compare(number, "<", ZERO), below, above)

    def _of_one_sign(
        self, write: Callable[[int], str], kind: str, number: Sum, low: int, high: int
    ) -> Any:
        trace, base = self._trace, _BASES.get(kind, 10)
        fewest, most = (len(format(own, kind if kind in _BASES else "d")) for own in (low, high))
        digits = digits_of(trace, number, base, most, "A" if kind == "X" else "a")
        samples = {size: write(int("1" * size, base)) for size in range(fewest, most + 1)}
        trace.step(len(samples) // 4)

        def filled(sample: str, own: list[Character]) -> Any:
            rest = iter(own)
            return text_of(trace, (next(rest) if c == "1" else characters_of(c)[0] for c in sample))

        # Usually a shorter number has zeros in place of the highest digits, or else nothing.
        spare = min(len(samples[most]) - len(samples[fewest]), most - fewest)
        are_together = samples[most].startswith("1" * (spare + 1), samples[most].index("1"))
        if are_together and all(
            own == samples[most].replace("1", "", gone).replace("1", "0", most - size - gone)
            for size, own in samples.items()
            for gone in [min(most - size, spare)]
        ):
            optional = [own._replace(is_optional=True) for own in digits[:spare]]
            return filled(samples[most], optional + digits[spare:])
        result = filled(samples[fewest], digits[-fewest:])
        for size in range(fewest + 1, most + 1):
            is_as_long = self._terms.compare(number, ">=", Sum(base ** (size - 1)))
            result = self._heap.joined(is_as_long, filled(samples[size], digits[-size:]), result)
        return result

    def _plainly(self, function: Any, /, *given: Any, **named: Any) -> Any:
        value = given[0] if len(given) == 1 and not named else None
        if type(value) is Text and function is str:
            return value
        if type(value) is Traced:
            kinds = members_of(value.kind)
            if kinds == {bool}:
                return self._heap.joined(self._terms.truth(value.number), "True", "False")
            if kinds == {int} or (function is str and kinds.isdisjoint((bool, np.bool_))):
                return self._written(str, "d", value.number)
        if function is str and len(given) > 1 and isinstance(given[0], Bytes):
            decode = self._operators.objects.attribute(given[0], "decode")
            return self._operators.call(decode, *given[1:], **named)
        return self._text.modelled(function, None, *given, **named)

    def _with_a_prefix(self, function: Any, kind: str, value: Any, /) -> Any:
        return self._written(function, kind, number_of(self._operators.call(operator.index, value)))

    def _format(self, value: Any, layout: Any = "", /) -> Any:
        if type(layout) is str and type(value) is Text:
            format("", layout)  # Python checks it.
            return (
                self._text.rearranged(lambda own: format(own, layout), value) if layout else value
            )
        if type(layout) is str and type(value) is Traced:
            if not layout:
                return self._plainly(str, value)
            if np.bool_ not in members_of(value.kind) and (found := _LAYOUT.fullmatch(layout)):
                return self._written(lambda own: format(own, layout), found[1], value.number)
        return self._native.call(format, [value, layout])

    def _fields(self, layout: Any, /, *given: Any, **named: Any) -> Any:
        """As ``str.format``, for fields that are plain numbers or names."""
        fields = list(Formatter().parse(layout)) if type(layout) is str else []
        names = [name for _, name, _, _ in fields if name is not None]
        is_plain = all(re.fullmatch(r"\w*", name, re.ASCII) for name in names)
        is_mixed = "" in names and any(name.isdigit() for name in names)
        is_nested = any(
            "{" in (own or "") or how not in (None, *_CONVERSIONS) for *_, own, how in fields
        )
        if not fields or not is_plain or is_mixed or is_nested:
            return self._native.call(str.format, [layout, *given], named)
        call, parts, places = self._operators.call, [], count()
        for constant, name, own, conversion in fields:
            parts.append(constant)
            if name is not None:
                value = (
                    named[name] if name and not name.isdigit() else given[int(name or next(places))]
                )
                value = call(_CONVERSIONS[conversion], value) if conversion else value
                parts.append(call(format, value, own))
        return self._text.concatenated(parts)

    def _percent(self, layout: Any, given: Any, /) -> Any:
        values = list(given) if type(given) is tuple else [given]
        parts = _PERCENT.split(layout) if type(layout) is str else []
        fields = [at for at in range(1, len(parts), 2) if parts[at] != "%%"]
        is_plain = type(given) in (tuple, Traced, Text) and len(fields) == len(values)
        if not (parts and is_plain and all(parts[at][-1] in "acdeEfFgGiorsuxX" for at in fields)):
            return self._native.call(str.__mod__, [layout, given])
        parts = ["%" if own == "%%" else own for own in parts]
        for at, value in zip(fields, values, strict=True):
            parts[at] = self._heap.each_way(self._field, parts[at], value)
        return self._text.concatenated(parts)

    def _field(self, layout: str, value: Any) -> Any:
        kind = layout[-1]
        if type(value) is Traced and kind in "diuoxX" and np.bool_ not in members_of(value.kind):
            return self._written(lambda own: layout % own, kind, value.number)
        if type(value) in (Traced, Text) and kind == "s":
            pad = partial(self._text.rearranged, lambda own: layout % own)
            return self._heap.each_way(pad, self._plainly(str, value))
        return self._native.call(str.__mod__, [layout, (value,)])

    def _int(self, as_int: Any, /, *given: Any, **named: Any) -> Any:
        if not given or type(given[0]) is not Text:
            is_plain = len(given) == 1 and not named and not isinstance(given[0], str)
            return as_int(*given) if is_plain else self._native.call(int, given, named)
        if named.keys() == {"base"}:
            given, named = (*given, named["base"]), {}
        read = partial(self._text.modelled, int, self._read, **named)
        return by_length(self._heap, read, *given)

    def _read(self, text: Text, base: Any = 10, *others: Any) -> Any:
        """For digits alone, after a constant prefix."""
        characters = text.characters
        if others or type(base) is not int or not 2 <= base <= 36 or not has_short_alphabets(text):
            return NOTHING
        prefix = {2: "bB", 8: "oO", 16: "xX"}.get(base, "")
        start = text_of(self._trace, characters[:2])
        if type(start) is str and start[0] == "0" and start[1] in prefix:
            characters = characters[2:]
        elif any(chr(code) in prefix for own in characters[1:2] for code in own.codes):
            return NOTHING
        letters = {chr(code) for own in characters for code in own.codes}
        if len(characters) > _LONGEST_NUMBER or any(c.isspace() or c in "+-_" for c in letters):
            return NOTHING
        return traced(self._trace, self.value_of(characters, base, partial(int, base=base)))

    def value_of(self, characters: Any, base: int, digit: Callable[[str], int]) -> Sum:
        digits = (mapped(self._heap, digit, own) for own in reversed(characters))
        return added((base**place, number_of(own)) for place, own in enumerate(digits))
