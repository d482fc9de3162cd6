"""Join floats under a branch, or pick one by a variable index.

A number that is infinite for some inputs is an ``Either`` of one finite number and that infinity.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from ...._problem.arithmetic import ONE, ZERO, Sum, opposite
from ..tracing.trace import Trace
from . import kinds
from .recipes import Step
from .traced import is_integer, kind_of, number_of, traced
from .varying import Either
from .weighted import Weighted, as_weighted, is_finite, is_float, is_infinite, on_one_scale


def can_join(*arms: Any) -> bool:
    """Also a number that is infinite for some inputs, as a minimum is before its first item."""
    if Either not in map(type, arms):
        return can_choose(arms)
    _, numbers, infinities = zip(*map(_apart, arms), strict=True)
    finite = [own for own in numbers if own is not None]
    is_one = len({(type(own), own) for own in infinities if own is not None}) == 1
    return is_one and (all(map(is_integer, finite)) or can_choose(finite))


def can_choose(options: Sequence[Any]) -> bool:
    """NumPy's integers would wrap around later, where a float does not."""
    if not (all(map(is_finite, options)) and any(map(is_float, options))):
        return False
    return not any(is_integer(own) and kinds.numpy_members(kind_of(own)) for own in options)


def joined(trace: Trace, test: Sum, if_true: Any, if_false: Any) -> Any:
    if if_true is None or if_false is None:
        return if_false if if_true is None else if_true
    select = partial(trace.terms.select, test)
    if is_integer(if_true) and is_integer(if_false):
        kind = kinds.any_of([kind_of(if_true), kind_of(if_false)])
        return traced(trace, select(number_of(if_true), number_of(if_false)), kind)
    if is_finite(if_true) and is_finite(if_false):
        return one_among(
            trace, [if_false, if_true], lambda own: select(own[1], own[0]), _item, test
        )
    tests, numbers, infinities = zip(_apart(if_true), _apart(if_false), strict=True)
    number, has_one = joined(trace, test, *numbers), select(*tests)
    return number if has_one == ONE else Either(has_one, number, infinities[0] or infinities[1])


def chosen(trace: Trace, index: Sum, options: Sequence[Any]) -> Weighted:
    return one_among(trace, options, partial(trace.terms.chosen, index), _item, index)


def one_among(
    trace: Trace, options: Sequence[Any], pick: Callable[[list[Sum]], Sum], *call: Any
) -> Weighted:
    """``pick`` takes the exact values. ``call`` is the real function and its first arguments."""
    trace.has_joined_floats = True
    values = [as_weighted(trace, own) for own in options]
    numbers, scale = on_one_scale(values)
    return Weighted(
        trace,
        pick(numbers),
        scale,
        frozenset[type]().union(*(own.types for own in values)),
        max(own.size for own in values),
        max(own.error for own in values),
        Step(call[0], [*call[1:], *(own.recipe for own in values)]),
        all(own.is_nearest for own in values),
    )


def _apart(value: Any) -> tuple[Sum, Any, Any]:
    """Where it is finite, and its value there and elsewhere. Either may be ``None``."""
    if type(value) is Either and is_finite(value.if_true) and is_infinite(value.if_false):
        return value.test, value.if_true, value.if_false
    if type(value) is Either and is_infinite(value.if_true) and is_finite(value.if_false):
        return opposite(value.test), value.if_false, value.if_true
    if is_infinite(value):
        return ZERO, None, value
    return ONE, (value if is_finite(value) else Either), None


def _item(index: int, *options: Any) -> Any:
    return options[min(max(index, 0), len(options) - 1)]
