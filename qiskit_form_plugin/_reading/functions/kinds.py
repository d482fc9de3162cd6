"""The *kind* of an integer is its type: ``int``, ``bool``, or one of NumPy's, which wrap around.

After ``x = table[i] if c else 0``, the kind of x may differ from input to input. It is then
*mixed*, and x may only be used in ways that mean the same for each of its kinds.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache
from typing import ClassVar

import numpy as np

from .trace import Untraceable

FLOAT = "a float cannot depend on a variable; scale it to a whole number, and divide with //"
MIXED = (
    "the type of this value differs from input to input, and that matters here; take int() of it "
    "first"
)


NUMPY_GOES_ON = (
    "the divisor may be 0 or the shift negative, where NumPy does not raise as Python does; take "
    "int() of its numbers first"
)


class _Mixed(int):
    members: ClassVar[frozenset[type]]


def members_of(kind: type) -> frozenset[type]:
    """The plain kinds that it stands for."""
    return kind.members if issubclass(kind, _Mixed) else frozenset([kind])


def any_of(kinds: Iterable[type]) -> type:
    """The kind of a value that has one of these."""
    return _one_kind(frozenset[type]().union(*map(members_of, set(kinds))))


@cache
def numpy_members(kind: type) -> frozenset[type]:
    return frozenset(own for own in members_of(kind) if issubclass(own, np.generic))


@cache
def of_arithmetic(first: type, second: type) -> type:
    """The kind of a sum, a product or the like."""
    kinds = {type(one(0) + other(0)) for one in members_of(first) for other in members_of(second)}
    if any(issubclass(kind, np.floating) for kind in kinds):
        raise Untraceable(FLOAT)
    return any_of(kinds)


@cache
def of_bitwise(first: type, second: type) -> type:
    """As :func:`of_arithmetic`, but two ``bool`` give a third."""
    pairs = ((one, other) for one in members_of(first) for other in members_of(second))
    return any_of(
        bool if one is other is bool else of_arithmetic(one, other) for one, other in pairs
    )


@cache
def of_comparison(first: type, second: type) -> type:
    pairs = ((one, other) for one in members_of(first) for other in members_of(second))
    return any_of(type(one(0) == other(0)) for one, other in pairs)


def limits(kind: type) -> tuple[int, int]:
    """The least and the greatest value of one of NumPy's kinds."""
    return (0, 1) if kind is np.bool_ else (int(np.iinfo(kind).min), int(np.iinfo(kind).max))


@cache
def _one_kind(members: frozenset[type]) -> type:
    if len(members) == 1:
        return next(iter(members))
    return type("Mixed", (_Mixed,), {"members": members})
