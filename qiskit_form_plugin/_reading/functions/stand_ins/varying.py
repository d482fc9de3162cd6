"""Stand-ins for values of no one type, and for collections of no one length."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from types import GeneratorType
from typing import Any, NamedTuple, NoReturn

from ...._problem.arithmetic import ONE, ZERO, Sum
from ..tracing.trace import NoInteger, Untraceable
from .reach import StandIn, users_type
from .traced import TEXT, is_integer

NOTHING: Any = object()  # The result of an arm that raises for every input.

UNORDERED = "the order of a set cannot depend on a variable; use a list"
NO_LENGTH = (
    "the length of this depends on a variable. Use it in for, in, len, sum, all, any, min or max"
)


@dataclass(frozen=True, eq=False)
class Either(StandIn):
    """Two values that cannot be one, such as two strings, or a number and ``None``."""

    test: Sum
    if_true: Any
    if_false: Any

    def __bool__(self, *others: Any) -> Any:
        first, second = type_name(self.if_true), type_name(self.if_false)
        raise Untraceable(
            f"this is of type {first} for some inputs, and another value of type {second} for "
            "others. Use integers, lists of one length, or arrays of one shape and type"
        )

    __iter__ = __len__ = __index__ = __eq__ = __hash__ = __str__ = __bool__
    users_type = property(__bool__)


@dataclass(frozen=True, eq=False)
class PartlyBound(StandIn):
    """A variable that only the inputs which meet the test have assigned."""

    test: Sum
    value: Any


UNBOUND = PartlyBound(ZERO, NOTHING)


class Printed(StandIn):
    """Text or a float that depends on a variable. Nothing can be done with it but to print it."""

    def __bool__(self, *others: Any) -> NoReturn:
        raise NoInteger(TEXT)

    __iter__ = __len__ = __index__ = __eq__ = __hash__ = __str__ = __bool__
    users_type = property(__bool__)


@dataclass(eq=False)
class Caught(Printed):
    """An error in its handler. Its text may depend on the variables."""

    kind: type[BaseException]


class Entry(NamedTuple):
    """An item of a collection, which is there only where the test holds."""

    test: Sum
    value: Any


@dataclass(eq=False)
class Filtered(StandIn):
    """An iterator, or a list or a set whose length may depend on the variables.

    Unless it ``is_ordered``, Python would give its items in another order, as for a set.
    """

    entries: Iterable[Entry]
    kind: type = GeneratorType
    is_ordered: bool = True
    is_endless: bool = False

    @property
    def users_type(self) -> type:
        return self.kind

    @property
    def is_lazy(self) -> bool:
        return isinstance(self.entries, Iterator)

    def __iter__(self) -> Iterator[Any]:
        if not self.is_ordered:
            raise Untraceable(UNORDERED)
        for test, value in self.entries:
            if test != ONE:
                raise Untraceable(NO_LENGTH)
            yield value


def is_ordered(collection: Any) -> bool:
    if isinstance(collection, Either):
        return is_ordered(collection.if_true) and is_ordered(collection.if_false)
    return not isinstance(collection, Filtered) or collection.is_ordered


def type_name(value: Any) -> str:
    """What its user would call its type."""
    if isinstance(value, Either):
        return type_name(value.if_true)
    return "int" if is_integer(value) else users_type(value).__name__
