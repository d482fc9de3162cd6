"""Models of the methods of ``bytes`` and ``bytearray``, and of what turns integers into them."""

from __future__ import annotations

import operator
import re
import struct
import sys
from functools import partial
from typing import Any

import numpy as np

from ..protocol.dispatch import Dispatcher, Models
from ..protocol.native import NativeCalls
from ..stand_ins import storage
from ..stand_ins.arrays import is_array
from ..stand_ins.reach import users_type
from ..stand_ins.text import Text
from ..stand_ins.traced import ByteArray, Bytes, Traced, is_integer, number_of, traced
from ..tracing.trace import ErrorKind, Untraceable
from .members import is_among
from .sequences import Sequences

_STAND_INS = {bytes: Bytes, bytearray: ByteArray}


class BinaryData:
    def __init__(self, operators: Dispatcher, native: NativeCalls, sequences: Sequences) -> None:
        self._operators, self._native, self._sequences = operators, native, sequences
        self._trace, self._heap = operators.trace, operators.heap

    def models(self) -> Models:
        models: Models = {
            bytes: partial(self._made, Bytes),
            bytearray.__iadd__: self._add_in_place,
            bytearray.append: lambda own, byte, /: self._change(
                "append", own, self._heap.as_byte(byte)
            ),
            bytearray.copy: lambda own: self._heap.fresh(ByteArray(storage.items_of(own))),
            bytearray.extend: self._extend,
            bytearray.insert: lambda own, at, byte, /: self._change(
                "insert", own, at, self._heap.as_byte(byte)
            ),
            int.from_bytes: self._from_bytes,
            int.to_bytes: self._to_bytes,
            struct.pack: self._pack,
            struct.unpack: self._unpack,
            struct.unpack_from: self._unpack_from,
        }
        for name in ("__imul__", "clear", "pop", "reverse"):
            models[getattr(bytearray, name)] = partial(self._change, name)
        for kind, stand_in in _STAND_INS.items():
            methods = {
                "__add__": partial(self._added, stand_in),
                "__contains__": partial(self._search, partial(is_among, self._operators)),
                "__mul__": partial(self._repeated, stand_in),
                "__rmul__": partial(self._repeated, stand_in),
                "count": partial(self._search, self._sequences.count),
                "index": partial(self._search, self._sequences.index),
                "join": partial(self._join, stand_in),
            }
            models |= {getattr(kind, name): model for name, model in methods.items()}
        return models

    def models_for_constants_too(self) -> Models:
        """A ``bytearray`` may be given variables later."""
        return {bytearray: self._new_bytearray}

    def _new_bytearray(self, *given: Any, **named: Any) -> Any:
        if given and type(given[0]) is Text:
            return self._made(ByteArray, *given, **named)
        if named or len(given) != 1 or type(given[0]) is str:
            given = (self._native.call(bytearray, given, named),)
        return self._made(ByteArray, *given)

    def _made(self, kind: type[Bytes], source: Any, /, *given: Any, **named: Any) -> Any:
        if given or named:
            encoded = self._operators.call(str.encode, source, *given, **named)
            return self._heap.each_way(partial(self._made, kind), encoded)
        if issubclass(users_type(source), str) and not hasattr(type(source), "__bytes__"):
            raise TypeError("text needs an encoding to become bytes")
        if kind is Bytes and not isinstance(source, Bytes) and hasattr(type(source), "__bytes__"):
            return self._operators.by_method("__bytes__", source)
        if is_array(source):
            if source.dtype != np.uint8:  # Python would take all the bytes of each item.
                raise Untraceable("only an array of uint8 can become bytes; take list() of it")
            source = list(source.flat)
        elif type(source) is Traced:
            operator.index(source)  # It is a length, or else one of NumPy's scalars.
        if hasattr(users_type(source), "__index__") or storage.is_a_buffer(source):
            source = self._native.call(
                bytearray, [operator.index(source) if is_integer(source) else source]
            )
        items = self._operators.iteration.values(source)
        return self._heap.fresh(kind(map(self._heap.as_byte, items)))

    def _bytes_in(self, data: Any) -> list[Any]:
        if not issubclass(users_type(data), bytes | bytearray):
            raise TypeError(f"bytes are needed here, not a {users_type(data).__name__!r}")
        return storage.items_of(data)

    def _added(self, kind: type[Bytes], first: Any, second: Any) -> Bytes:
        return self._heap.fresh(kind([*self._bytes_in(first), *self._bytes_in(second)]))

    def _repeated(self, kind: type[Bytes], data: Any, count: Any) -> Bytes:
        return self._heap.fresh(kind(self._bytes_in(data) * self._sequences.as_index(count)))

    def _join(self, kind: type[Bytes], separator: Any, parts: Any, /) -> Bytes:
        between, joined = self._bytes_in(separator), []
        for part in self._operators.iteration.values(parts):
            joined += [*between, *self._bytes_in(part)]
        return self._heap.fresh(kind(joined[len(between) :]))

    def _change(self, name: str, data: Any, *others: Any) -> Any:
        if not isinstance(data, ByteArray):
            raise Untraceable(
                "this bytearray cannot take a variable; copy it with bytearray() first"
            )
        return self._native.moved(getattr(list, name), [data, *others], {})

    def _extend(self, data: Any, items: Any, /) -> None:
        if is_integer(items):
            raise TypeError("a bytearray cannot be extended by an integer")
        self._change("extend", data, self._made(ByteArray, items))

    def _add_in_place(self, data: Any, other: Any) -> Any:
        self._change("extend", data, self._bytes_in(other))
        return data

    def _search(self, in_a_list: Any, data: Any, sought: Any, /) -> Any:
        """For one byte, given as an integer or as ``bytes``."""
        if not issubclass(users_type(sought), int):
            if len(part := self._bytes_in(sought)) != 1:
                raise Untraceable("only one byte at a time can be sought; compare slices instead")
            (sought,) = part
        return in_a_list(self._bytes_in(data), self._heap.as_byte(sought))

    def _to_bytes(self, value: Any, *given: Any, signed: Any = False, **named: Any) -> Bytes:
        length = len(self._native.call((0).to_bytes, given, named))  # Python checks the arguments.
        is_big = [*given[1:], named.get("byteorder", "big")][0] == "big"
        if signed and not length:
            raise Untraceable("Python's versions differ on signed bytes of length 0; give a length")
        return self._bytes_of(value, length, is_big, bool(signed), OverflowError)

    def _bytes_of(
        self, value: Any, length: int, is_big: bool, is_signed: bool, error: ErrorKind
    ) -> Bytes:
        count, number = 1 << 8 * length, number_of(value)
        low = -(count >> 1) if is_signed else 0
        self._trace.require(self._trace.terms.between(number, low, low + count - 1), error)
        parts = [traced(self._trace, number) >> 8 * place & 0xFF for place in range(length)]
        return Bytes(parts[::-1] if is_big else parts)

    def _from_bytes(self, bytes: Any, *given: Any, signed: Any = False, **named: Any) -> Any:
        is_big = self._native.call(int.from_bytes, [b"\0\1", *given], named) == 1
        if is_integer(bytes):
            raise TypeError("an integer is no bytes")
        return _integer_of(self._bytes_in(self._made(Bytes, bytes)), is_big, bool(signed))

    def _pack(self, layout: str, /, *values: Any) -> Bytes:
        is_big, fields = _layout(layout)
        if len(values) != len(fields):
            raise struct.error(f"pack expected {len(fields)} items")
        packed = Bytes(bytes(struct.calcsize(layout)))
        for value, (part, is_signed) in zip(values, fields, strict=True):
            number, size = self._sequences.as_index(value), part.stop - part.start
            packed[part] = self._bytes_of(number, size, is_big, is_signed, struct.error)
        return packed

    def _unpack(self, layout: str, data: Any, /) -> tuple[Any, ...]:
        is_big, fields = _layout(layout)
        if len(items := self._bytes_in(data)) != (size := struct.calcsize(layout)):
            raise struct.error(f"unpack requires a buffer of {size} bytes")
        return tuple(_integer_of(items[part], is_big, is_signed) for part, is_signed in fields)

    def _unpack_from(self, layout: str, /, buffer: Any, offset: Any = 0) -> tuple[Any, ...]:
        if type(offset) is not int:
            raise Untraceable("struct.unpack_from is followed only at a fixed offset")
        is_big, fields = _layout(layout)
        items, size = self._bytes_in(buffer), struct.calcsize(layout)
        struct.unpack_from(layout, bytes(len(items)), offset)  # Raises if the buffer is too short.
        items = items[offset:][:size]
        return tuple(_integer_of(items[part], is_big, is_signed) for part, is_signed in fields)


def _integer_of(items: list[Any], is_big: bool, is_signed: bool) -> Any:
    value = 0
    for place, byte in enumerate(items[::-1] if is_big else items):
        value |= byte << 8 * place
    top = 1 << 8 * len(items) >> 1
    return (value ^ top) - top if is_signed else value


def _layout(text: str) -> tuple[bool, list[tuple[slice, bool]]]:
    """Whether the highest byte comes first, and each item's place and whether it has a sign."""
    if not (type(text) is str and re.fullmatch(r"[<>!=@]?( *[0-9]{0,4}[xbBhHiIlLqQ])* *", text)):
        raise Untraceable("struct is followed only for b, h, i, l and q, their capitals, and x")
    order, fields = text[:1] if text[:1] in "<>!=@" else "", []
    for found in re.finditer(r"(\d*)([^\W\dx])", text):
        count, code = int(found[1] or 1), found[2]
        size, end = struct.calcsize(order + code), struct.calcsize(text[: found.end()])
        starts = range(end - count * size, end, size)
        fields += [(slice(start, start + size), code.islower()) for start in starts]
    return order in (">", "!") or (order != "<" and sys.byteorder == "big"), fields
