"""A value of each type that the reader models, and of two subclasses of each.

One subclass adds nothing. The other has special methods that differ from its base's, so a model
that took it for its base would give another result.
"""

import operator
from array import array
from collections import OrderedDict, defaultdict, deque, namedtuple
from collections.abc import ItemsView, Iterator, KeysView, ValuesView
from enum import IntEnum, IntFlag
from inspect import getmembers, isfunction
from types import MappingProxyType, SimpleNamespace

import numpy as np

Pair = namedtuple("Pair", "first second")
Level = IntEnum("Level", "LOW HIGH")
Right = IntFlag("Right", "READ WRITE")


class Contrary:
    def __eq__(self, other):
        return isinstance(other, int) and other == 1

    def __hash__(self):
        return 1

    def __lt__(self, other):
        return True

    def __add__(self, other):
        return 40

    def __radd__(self, other):
        return 41

    def __rmul__(self, other):
        return 42

    def __bool__(self):
        return False


class ContraryNumber(Contrary):
    def __int__(self):
        return 3

    def __index__(self):
        return 0


class ContraryItems(Contrary):
    def __iter__(self):
        return iter([3, 0])

    def __len__(self):
        return 1

    def __contains__(self, value):
        return isinstance(value, int) and value == 2

    def __getitem__(self, key):
        return [1, 2][key]


class Text(str):
    pass


class Box:
    def __init__(self, value):
        self.value = value


def _with_subclasses(base, make):
    mixin = ContraryNumber if base is int else ContraryItems
    methods = dict(getmembers(mixin, isfunction))
    kinds = base, type("Plain", (base,), {}), type("Odd", (base,), methods)
    return {f"{own.__name__} {base.__name__}": _of_kind(own, make) for own in kinds}


def _of_kind(kind, make):
    return lambda a, b: make(kind, a, b)


def _filled(mapping, a, b):
    mapping[2], mapping[1] = a, b
    return mapping


def _labelled(a, b):
    text = Text("abc")
    text.label = a
    return text


def _counted(a, b):
    yield b
    yield a


OPERANDS = {
    "a": lambda a, b: a,
    "b": lambda a, b: b,
    "a < b": lambda a, b: a < b,
    "1": lambda a, b: 1,
    "True": lambda a, b: True,
    "None": lambda a, b: None,
    "b or None": lambda a, b: b or None,
    "a float": lambda a, b: 1.0,
    "an IntEnum": lambda a, b: Level.HIGH,
    "an IntFlag": lambda a, b: Right.READ,
    "b & an IntFlag": lambda a, b: b & Right.WRITE,
    "a class of flags": lambda a, b: Right,
    "a methodcaller": lambda a, b: operator.methodcaller("count", 1),
    "uint8(b)": lambda a, b: np.uint8(b),
    "int8(a)": lambda a, b: np.int8(a * 50),
    "NumPy's a < b": lambda a, b: np.int8(a) < b,
    "an array": lambda a, b: np.array([a, b, 2]),
    "a masked array": lambda a, b: np.ma.array([1, 2, 0], mask=[0, 1, 0]),
    "a range": lambda a, b: range(0, 4, 2),
    "a slice": lambda a, b: slice(1, None),
    "(a, b)": lambda a, b: (a, b),
    "a named tuple": lambda a, b: Pair(b, 1),
    "rows": lambda a, b: [(1, a), (2, b)],
    "rows of bytes": lambda a, b: [bytes([b]), b"\1"],
    "one byte": lambda a, b: bytes([b]),
    "a letter": lambda a, b: chr(98 + a),
    "letters": lambda a, b: "aB c"[b] + "b" + chr(98 + a),
    "digits": lambda a, b: f"{a * 5 + b + 5:02x}",
    "a numeral": lambda a, b: str(b * 4),
    "a list of some": lambda a, b: [own for own in (a, b, 2) if own],
    "a set of variables": lambda a, b: {a, b, 1},
    "a generator": _counted,
    "an iterator": lambda a, b: iter([a, 1, b]),
    "keys": lambda a, b: {1: a, 2: b}.keys(),
    "items": lambda a, b: {1: a, 2: b}.items(),
    "ordered keys": lambda a, b: OrderedDict({1: a, 2: b}).keys(),
    "ordered items": lambda a, b: OrderedDict({1: a, 2: b}).items(),
    "a mapping proxy": lambda a, b: MappingProxyType({1: 2, 2: 0}),
    "an object": lambda a, b: Box(a),
    "text with an attribute": _labelled,
    "a namespace": lambda a, b: SimpleNamespace(value=b),
    "a function": lambda a, b: lambda first, second=1: first - second * b,
    "a name": lambda a, b: "value",
    "a class": lambda a, b: int,
    "an itemgetter": lambda a, b: operator.itemgetter(1, 0),
    "an attrgetter": lambda a, b: operator.attrgetter("value"),
    **_with_subclasses(int, lambda kind, a, b: kind(2)),
    **_with_subclasses(str, lambda kind, a, b: kind("abc")),
    **_with_subclasses(list, lambda kind, a, b: kind([a, b, 1])),
    **_with_subclasses(tuple, lambda kind, a, b: kind([b, 2, a])),
    **_with_subclasses(deque, lambda kind, a, b: kind([a, 1, b])),
    **_with_subclasses(array, lambda kind, a, b: kind("b", [2, 0, 2])),
    **_with_subclasses(bytes, lambda kind, a, b: kind([b, 1] if kind is bytes else [2, 1])),
    **_with_subclasses(bytearray, lambda kind, a, b: kind([b, 1] if kind is bytearray else [2, 1])),
    **_with_subclasses(set, lambda kind, a, b: kind([0, 2])),
    **_with_subclasses(frozenset, lambda kind, a, b: kind([1, 2])),
    **_with_subclasses(dict, lambda kind, a, b: kind({1: a, 2: b})),
    **_with_subclasses(OrderedDict, lambda kind, a, b: _filled(kind(), b, a)),
    **_with_subclasses(defaultdict, lambda kind, a, b: _filled(kind(int), a, b)),
}

_INTEGERS = int, np.integer, np.bool_
_SEQUENCES = list, tuple, deque, bytes, bytearray, range, array
_LAZY = Iterator, KeysView, ValuesView, ItemsView


def digest(value):
    """An integer that changes with a value's items, their order, and the kind of container."""
    if isinstance(value, _INTEGERS):
        return int(value)
    if isinstance(value, _SEQUENCES):
        name = type(value).__name__
        return len(name) + _in_order(
            type(value).__base__.__iter__(value) if name == "Odd" else value
        )
    if value is None or value is NotImplemented:
        return -7 if value is None else -8
    if isinstance(value, dict):
        return 6 + _in_order(dict.items(value))
    if isinstance(value, _LAZY):
        return 7 + _in_order(value)
    if isinstance(value, str):
        total = 3
        for letter in value if type(value) is str else str.__iter__(value):
            total = 131 * total + ord(letter)
        return total
    if isinstance(value, set | frozenset):
        return 5 + sum(3 * digest(item) + 1 for item in value)
    if isinstance(value, Box | SimpleNamespace):
        return digest(vars(value))
    return value.dtype.num + _in_order(value) if type(value) is np.ndarray else -9


def _in_order(items):
    total, count = 1, 0
    for item in items:
        # A call is slow to follow, and most items are integers.
        total = 5 * total + (int(item) if isinstance(item, _INTEGERS) else digest(item))
        if (count := count + 1) == 12:  # It may have no end.
            break
    return total
