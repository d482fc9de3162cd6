"""The *kind* of an integer is its type: ``int``, ``bool``, or one of NumPy's, which wrap around.

Only these very types count. A subclass may have rules of its own, so it is just an object.

After ``x = table[i] if c else 0``, the kind of x may differ from input to input. It is then
*mixed*, and x may only be used in ways that mean the same for each of its kinds.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cache
from typing import Any, ClassVar

import numpy as np

from ..tracing.trace import NoInteger, Untraceable

NUMPY_INTEGERS = frozenset(np.dtype(code).type for code in "?" + np.typecodes["AllInteger"])
KINDS = frozenset({int, bool, *NUMPY_INTEGERS})

FLOAT = (
    "a float that depends on a variable can only be added, multiplied, divided by a constant, "
    "compared, and returned as a goal or a phase. For anything else, scale it to a whole number, "
    "and divide with //"
)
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


def same_for_all(answers: Iterable[Any]) -> Any:
    """The one answer that each kind of a mixed value gives."""
    answer, *others = set(answers)
    if others:
        raise Untraceable(MIXED)
    return answer


@cache
def numpy_members(kind: type) -> frozenset[type]:
    return members_of(kind) & NUMPY_INTEGERS


@cache
def of_result(operation: Callable[..., Any], *operands: type) -> type:
    """It is found by trying, so it follows the rules of the Python and the NumPy that are here."""
    rows: list[list[Any]] = [[]]
    for kind in operands:
        rows = [[*row, member(1)] for row in rows for member in members_of(kind)]
    with np.errstate(all="ignore"):
        kinds = {type(operation(*row)) for row in rows}
    if not kinds <= KINDS:
        raise NoInteger(FLOAT)
    return any_of(kinds)


def limits(kind: type) -> tuple[int, int]:
    """The least and the greatest value of one of NumPy's kinds."""
    return (0, 1) if kind is np.bool_ else (int(np.iinfo(kind).min), int(np.iinfo(kind).max))


@cache
def _one_kind(members: frozenset[type]) -> type:
    if len(members) == 1:
        return next(iter(members))
    return type("Mixed", (_Mixed,), {"members": members})
