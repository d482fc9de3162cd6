"""The truths or numbers in what a function returns, for the trace and for the real function."""

from __future__ import annotations

import math
import operator
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import numpy as np

from ..._errors import quoted
from ..._problem.arithmetic import ONE, ZERO, Sum, opposite
from ..._problem.value import Value
from .interpreter.statements import Interpreter
from .stand_ins.arrays import is_array
from .stand_ins.enums import is_member, plain_value
from .stand_ins.traced import Bytes, is_integer, number_of
from .stand_ins.varying import NOTHING, UNORDERED, Either, Filtered, is_ordered, type_name
from .stand_ins.weighted import REALS, is_float, is_infinite
from .tracing.trace import Untraceable

_LISTS = (list, tuple, bytes, bytearray, range, Iterator)
_ROUNDING = Fraction(1, 10**12)  # Of the largest value.
_WAY_OUT = "return an integer, or a list of them of one length"


def is_a_list(result: Any) -> bool:
    if isinstance(result, Filtered):
        return result.kind not in (set, frozenset)
    return isinstance(result, _LISTS) or (is_array(result) and result.ndim > 0)


def truths_in(result: Any, interpreter: Interpreter) -> Iterator[Sum]:
    """The constraints in a traced result, with nested lists opened up."""
    terms, heap = interpreter.terms, interpreter.heap
    result = plain_value(result) if is_member(result) else result

    def all_under(test: Sum, value: Any) -> list[Sum]:
        found = heap.under(test, lambda: list(truths_in(value, interpreter)))
        return [ZERO] if found is NOTHING else found

    is_several = isinstance(result, list | tuple | Iterator) and not isinstance(result, Bytes)
    if (
        is_several
        or is_array(result)
        or (isinstance(result, Filtered) and result.kind not in (set, frozenset))
    ):
        for test, item in interpreter.iteration.entries(result):
            yield from (terms.any_of([opposite(test), own]) for own in all_under(test, item))
    elif isinstance(result, Either):
        sides = (result.test, result.if_true), (opposite(result.test), result.if_false)
        arms = (ZERO if own is None else terms.all_of(all_under(test, own)) for test, own in sides)
        yield terms.select(result.test, *arms)  # type: ignore[arg-type]
    elif is_integer(result) and set(terms.bounds(number_of(result))) <= {0, 1}:
        yield interpreter.operators.truth(result)
    else:
        what = "an integer" if is_integer(result) else quoted(result)
        raise Untraceable(f"the function returns {what}; return a truth value, or a list of them")


def numbers_in(result: Any, interpreter: Interpreter) -> Iterator[Sum]:
    """Of a traced result, with nested lists opened up."""
    result = plain_value(result) if is_member(result) else result
    if is_infinite(result) or (isinstance(result, Either) and _may_be_infinite(result)):
        raise Untraceable("the result may be infinite; return a large number in that case")
    if is_float(result):
        raise Untraceable(
            "the function returns a float, which only a goal or a phase can be, and not in a list; "
            f"{_WAY_OUT}"
        )
    if isinstance(result, Either):
        first, second = type_name(result.if_true), type_name(result.if_false)
        raise Untraceable(
            f"the function returns a {first} for some inputs, and a {second} of another type or "
            f"length for others; {_WAY_OUT}"
        )
    if is_a_list(result):
        if not is_ordered(result):
            raise Untraceable(UNORDERED)
        for test, item in interpreter.iteration.entries(result):
            if test not in (ZERO, ONE):
                raise Untraceable(f"the length of the result depends on a variable; {_WAY_OUT}")
            if test == ONE:
                yield from numbers_in(item, interpreter)
    elif is_integer(result):
        yield number_of(result)
    else:
        raise Untraceable(f"the function returns {quoted(result)}; {_WAY_OUT}")


def _may_be_infinite(result: Either) -> bool:
    return is_infinite(result.if_true) or is_infinite(result.if_false)


def real_numbers(result: Any) -> tuple[Any, ...]:
    """Of what the real function returns. It raises if that holds anything but numbers."""
    if type(result) is int or type(result) in REALS:
        return (result,)
    if isinstance(result, _LISTS) or (isinstance(result, np.ndarray) and result.ndim):
        return tuple([number for item in result for number in real_numbers(item)])
    return (int(result) if isinstance(result, np.bool_) else operator.index(result),)


def agrees(
    real: tuple[Any, ...], traced: tuple[int, ...], value: Value, takes_floats: bool
) -> bool:
    """Integers must be equal. A float may differ by its rounding."""
    if not (takes_floats and len(real) == len(traced) == 1):
        return real == traced and not any(type(own) in REALS for own in real)
    if type(real[0]) not in REALS:
        return bool(real[0] * value.scale == traced[0])
    largest = max(map(abs, value.words[0].bounds[-1]))
    is_finite = math.isfinite(real[0])
    return is_finite and abs(Fraction(real[0]) * value.scale - traced[0]) <= largest * _ROUNDING
