"""Models of what turns text into bytes, and bytes into text."""

from __future__ import annotations

import binascii
import codecs
from functools import partial
from string import hexdigits
from typing import Any

from ..protocol.dispatch import Dispatcher, Models
from ..protocol.native import NativeCalls
from ..stand_ins import storage
from ..stand_ins.text import Text, character_of, characters_of, declared_bounds, text_of
from ..stand_ins.traced import ByteArray, Bytes, number_of, traced
from ..stand_ins.varying import NOTHING
from .numerals import Numerals, digits_of
from .text_cases import by_length
from .text_methods import TextMethods, has_short_alphabets

# The highest code that is one byte of the same value.
_MOST = {"ascii": 0x7F, "utf-8": 0x7F, "iso8859-1": 0xFF}


class Encodings:
    def __init__(
        self, operators: Dispatcher, native: NativeCalls, text: TextMethods, numerals: Numerals
    ) -> None:
        self._native, self._text, self._numerals = native, text, numerals
        self._call = operators.call
        self._trace, self._terms, self._heap = operators.trace, operators.terms, operators.heap

    def models(self) -> Models:
        models: Models = {str.encode: self._encode, binascii.hexlify: self._hexlify}
        for kind in (bytes, bytearray):
            models |= {kind.decode: partial(self._decode, kind), kind.hex: partial(self._hex, kind)}
            for name in ("startswith", "endswith"):
                models[getattr(kind, name)] = partial(self._has_at_an_end, kind, name)
            models[kind.fromhex] = partial(self._from_hex, kind)
        return models

    def _encode(self, text: Any, /, *given: Any, **named: Any) -> Any:
        trace, codec = self._trace, _strict_codec(given, named)

        def encoded(own: Any) -> Any:
            characters = characters_of(own)
            if codec == "utf-8":  # The constants may take several bytes.
                variables = [c for c in characters if not c.is_constant]
                is_known = all(c.codes[-1] <= 0x7F and max(c.codes) <= 0x7F for c in variables)
            else:
                is_known = codec in _MOST
            if not is_known:
                return self._text.modelled(str.encode, None, own, *given, **named)
            items: list[Any] = []
            for c in characters:
                if c.is_constant:
                    items += chr(c.constant).encode(codec)
                    continue
                if codec != "utf-8":
                    fits = self._terms.between(c.code(trace), 0, _MOST[codec])
                    trace.require(fits, UnicodeEncodeError)
                items.append(self._byte(c.code(trace)))
            return Bytes(items)

        return by_length(self._heap, encoded, text)

    def _byte(self, code: Any) -> Any:
        """Its bounds must show that it is one."""
        value = traced(self._trace, code)
        low, high = self._terms.bounds(code)
        return value if low >= 0 and high <= 0xFF else value & 0xFF

    def _decode(self, kind: Any, data: Any, /, *given: Any, **named: Any) -> Any:
        trace, codec = self._trace, _strict_codec(given, named)
        codes = list(map(number_of, storage.items_of(data)))
        if codec == "ascii":
            fit = self._terms.all_of(self._terms.between(own, 0, 0x7F) for own in codes)
            trace.require(fit, UnicodeDecodeError)
        if codec in _MOST and (
            codec != "utf-8" or all(declared_bounds(trace, own)[1] <= 0x7F for own in codes)
        ):
            return text_of(trace, (character_of(trace, own, _MOST[codec]) for own in codes))
        return self._native.call(kind.decode, [data, *given], named)

    def _hex(self, kind: Any, data: Any, /, *given: Any, **named: Any) -> Any:
        items = storage.items_of(data)
        # Python places any separators among marks for the digits.
        sample = self._native.call(bytes.hex, [b"\x11" * len(items), *given], named)
        if sample.count("1") != 2 * len(items):
            return self._native.call(kind.hex, [data, *given], named)
        digits = (
            own for byte in items for own in digits_of(self._trace, number_of(byte), 16, 2, "a")
        )
        return text_of(
            self._trace, [next(digits) if c == "1" else characters_of(c)[0] for c in sample]
        )

    def _hexlify(self, data: Any, /, *given: Any, **named: Any) -> Any:
        if given or named or not isinstance(data, Bytes):
            return self._native.call(binascii.hexlify, [data, *given], named)
        return self._encode(self._hex(bytes, data))

    def _has_at_an_end(self, kind: Any, name: str, data: Any, sought: Any, /, *others: Any) -> Any:
        ends = sought if type(sought) is tuple else (sought,)
        if others or not all(type(own) in (bytes, Bytes, ByteArray) for own in ends):
            return self._native.call(getattr(kind, name), [data, sought, *others])
        text, *texts = (self._decode(bytes, own, "latin-1") for own in (data, *ends))
        return self._call(getattr(str, name), text, tuple(texts))

    def _from_hex(self, kind: Any, text: Any, /) -> Any:
        read = partial(self._text.modelled, bytes.fromhex, self._pairs)
        if type(text) is not Text:
            return self._native.call(kind.fromhex, [text])
        data = by_length(self._heap, read, text)
        if kind is bytes:
            return data
        return self._heap.each_way(lambda own: self._heap.fresh(ByteArray(own)), data)

    def _pairs(self, text: Text) -> Any:
        characters = text.characters
        if len(characters) % 2 or not has_short_alphabets(text):
            return NOTHING
        if any(chr(code).isspace() for own in characters for code in own.codes):
            return NOTHING
        pairs = (characters[at : at + 2] for at in range(0, len(characters), 2))
        return Bytes(self._byte(self._numerals.value_of(own, 16, _digit)) for own in pairs)


def _digit(letter: str) -> int:
    hexdigits.index(letter)  # Unlike int, it takes no other script's digits.
    return int(letter, 16)


def _strict_codec(given: Any, named: Any) -> str:
    """Its name, if errors raise."""
    options = dict(zip(("encoding", "errors"), given, strict=False)) | named
    if len(options) != len(given) + len(named) or not all(
        type(own) is str for own in options.values()
    ):
        return ""
    name = options.pop("encoding", "utf-8")
    return codecs.lookup(name).name if options in ({}, {"errors": "strict"}) else ""
