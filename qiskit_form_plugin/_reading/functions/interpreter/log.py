"""What the trace says of each expression, in the order in which Python would get to it."""

from __future__ import annotations

import ast
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from types import MethodType
from typing import Any, NamedTuple

import numpy as np

from ...._problem.arithmetic import Sum
from ..protocol.objects import is_compiled, member_of
from ..source import Definition
from ..stand_ins import storage
from ..stand_ins.arrays import is_array
from ..stand_ins.enums import TracedFlag
from ..stand_ins.heap import shape_of
from ..stand_ins.kinds import KINDS
from ..stand_ins.reach import StandIn, is_known_by_identity, users_type
from ..stand_ins.text import Text
from ..stand_ins.traced import Traced, is_integer, traced
from ..stand_ins.varying import Either, Filtered
from ..stand_ins.weighted import Weighted
from ..tracing.trace import Trace

ANYTHING: Any = object()  # The picture of a value that is not compared.
AN_ITERATOR: Any = object()  # Its items are compared where they are read.

_AS_THEY_ARE = {*KINDS, Traced, Weighted, Text, str, bytes, type(None)}
_READS = (ast.Name, ast.Attribute, ast.Subscript)
_MOST_ITEMS = 256
_MOST_FOR_A_LINE = 16

Tests = tuple[Sum, ...]


class Items(NamedTuple):
    """The picture of a sequence."""

    kind: type
    pictures: tuple[Any, ...]


class AnyOrder(NamedTuple):
    """The picture of what a library may order anew on each call, as rustworkx does neighbours."""

    value: Any


@dataclass
class Call:
    tests: Tests
    followed: Definition | None = None


class Comparison(NamedTuple):
    """``symbol`` is ``None`` for a search that came out as a constant, such as a count."""

    symbol: ast.cmpop | None
    left: Any
    right: Any
    result: Any
    place: tuple[str, int]


def picture_of(value: Any, depth: int = 2) -> Any:
    """The value as it is now, since a list may change later."""
    if type(value) in _AS_THEY_ARE:
        return value
    if type(value) is TracedFlag and type(value.value) is Traced:
        return Traced(value.value.trace, value.value.number, value.kind)
    if type(value) is Filtered and value.is_lazy:
        return AN_ITERATOR
    if type(value) is Either:
        return Either(
            value.test, picture_of(value.if_true, depth), picture_of(value.if_false, depth)
        )
    if not depth or (items := items_in(value)) is None or len(items) > _MOST_ITEMS:
        return ANYTHING
    return Items(users_type(value), tuple([picture_of(item, depth - 1) for item in items]))


def items_in(value: Any) -> Sequence[Any] | None:
    if is_array(value):
        is_short = value.size <= _MOST_ITEMS and value.dtype.kind in "biu"
        return list(value.flat) if is_short else None
    is_a_sequence = type(value) is bytearray or (type(value) is not dict and shape_of(value))
    return storage.items_of(value) if is_a_sequence else None


def integers_in(picture: Any) -> Iterator[Any]:
    if is_integer(picture):
        yield picture
    elif type(picture) is bytes:
        yield from picture
    elif type(picture) is Text:
        numbers = (own.numeral.number if own.numeral else own.at for own in picture.characters)
        yield from (traced(picture.trace, number) for number in dict.fromkeys(numbers))
    elif type(picture) is Items:
        for own in picture.pictures:
            yield from integers_in(own)


def _is_a_librarys_sequence(value: Any) -> bool:
    """One of integers, from compiled code, that cannot be changed."""
    kind = type(value)
    if kind in _AS_THEY_ARE or not is_compiled(member_of(kind, "__getitem__")):
        return False
    is_fixed = hasattr(kind, "__len__") and not hasattr(kind, "__setitem__")
    is_a_sequence = is_fixed and not (storage.base_of(value) or hasattr(kind, "keys"))
    return is_a_sequence and all(type(own) is int for own in value)


def has_no_fixed_order(collection: Any) -> bool:
    """A set of objects is in the order of their addresses, which differ from call to call."""
    return type(collection) in (set, frozenset) and any(map(_is_hashed_by_address, collection))


def _is_hashed_by_address(value: Any) -> bool:
    if isinstance(value, tuple | frozenset):
        return any(map(_is_hashed_by_address, storage.items_of(value)))
    return is_known_by_identity(value)


def is_a_print(node: ast.Call) -> bool:
    return isinstance(node.func, ast.Name) and node.func.id == "print"


class Log:
    """Each note comes with the tests that an input must meet to get to it."""

    def __init__(self, trace: Trace) -> None:
        self._trace = trace
        self.values: dict[ast.AST, list[tuple[Tests, Any]]] = defaultdict(list)
        self.calls: dict[ast.AST, list[Call]] = defaultdict(list)
        self.comparisons: list[Comparison] = []
        self.left_out: set[ast.AST] = set()
        self._in_any_order: set[ast.AST] = set()
        self._comparisons_at: Counter[tuple[str, int]] = Counter()

    def note(self, node: ast.expr, value: Any) -> None:
        if type(node) is ast.Call and _is_a_librarys_sequence(value):
            value = AnyOrder(value)
        elif type(node) is ast.ListComp and node in self._in_any_order:
            value = ANYTHING
        elif type(value) not in _AS_THEY_ARE:
            # The items of a list are compared where it is made, and where one is read.
            value = picture_of(value, 0 if isinstance(node, _READS) else 2)
        self.values[node].append((self._trace.holding(), value))

    def called(self, node: ast.Call) -> Callable[[Definition], None]:
        """Gives what to tell if the function's source is followed."""
        self.calls[node].append(call := Call(self._trace.holding()))

        def on_follow(definition: Definition) -> None:
            call.followed = definition

        return on_follow

    def leave_out(self, node: ast.expr | ast.For, but: ast.expr) -> None:
        """Python would get to its parts in another order."""
        self.left_out |= set(ast.walk(node)) - {node, *ast.walk(but)}
        self._in_any_order.add(node)

    def compared(self, symbol: ast.cmpop | None, left: Any, right: Any, result: Any) -> None:
        place = self._trace.place
        if self._comparisons_at[place] >= _MOST_FOR_A_LINE or isinstance(
            symbol, ast.Is | ast.IsNot
        ):
            return
        first, second = picture_of(left), picture_of(right)
        if any(type(own) is Traced for own in integers_in(Items(tuple, (first, second)))):
            is_a_search = isinstance(symbol, ast.In | ast.NotIn)
            if is_a_search and second is ANYTHING and not isinstance(right, StandIn | np.ndarray):
                second = right  # Its members can be had later, from the real thing.
            self._comparisons_at[place] += 1
            self.comparisons.append(Comparison(symbol, first, second, result, place))

    def sought(self, function: Any, given: Sequence[Any], result: Any) -> None:
        if type(function) is MethodType and type(result) in KINDS and len(given) == 1:
            self.compared(None, function.__self__, given[0], result)
