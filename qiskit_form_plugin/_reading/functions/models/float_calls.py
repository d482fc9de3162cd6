"""Models of the built-in functions, and of NumPy's, for floats that depend on the variables."""

from __future__ import annotations

import math
import operator
import sys
from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from ...._problem.arithmetic import ONE, ZERO, Sum, added
from ..protocol.dispatch import Dispatcher
from ..stand_ins.arrays import TracedArray, is_array, objects
from ..stand_ins.close_calls import decided
from ..stand_ins.float_choices import one_among
from ..stand_ins.kinds import FLOAT
from ..stand_ins.recipes import Step
from ..stand_ins.traced import Traced, traced
from ..stand_ins.varying import Either, Entry
from ..stand_ins.weighted import (
    FLOATS,
    Weighted,
    as_float,
    as_weighted,
    is_finite,
    on_one_scale,
    rounded,
)
from ..tracing.trace import NoInteger, Trace, Untraceable

_OPERATORS = {"add": "add", "subtract": "sub", "multiply": "mul", "divide": "truediv"}
_OPERATORS |= {"equal": "eq", "not_equal": "ne", "less": "lt", "less_equal": "le"}
_OPERATORS |= {"greater": "gt", "greater_equal": "ge"}
_UNARY = {"negative": "neg", "positive": "pos", "absolute": "abs"}
_EXTREMES = {"minimum": min, "maximum": max, "min": min, "max": max}
# By how many arrays each takes. NumPy may add in any order, so it is asked for the whole result.
_SUMS = {"sum": 1, "mean": 1, "cumsum": 1, "trace": 1, "diff": 1, "square": 1, "power": 1}
_SUMS |= {"dot": 2, "matmul": 2, "inner": 2, "outer": 2}
_CONVERSIONS = ("array", "asarray", "copy", "astype", "float64")

_ROUNDING_DECIDES = (
    "Python's rounding could decide this, so it is not followed for a float that depends on a "
    "variable. Round it to as many decimals as its constants have, or use Decimal or whole numbers"
)
_TOLERANT = "isclose is followed only with a tiny tolerance; write abs(a - b) <= tolerance"


def summed(trace: Trace, entries: Sequence[Entry], one_by_one: Any) -> Any:
    """From Python 3.12 on, ``sum`` makes up for its rounding, and so is no row of additions."""
    values = [value for _, value in entries]
    if not all(map(is_finite, values)):
        if sys.version_info >= (3, 12) and any(map(_may_be_weighted, [one_by_one, *values])):
            raise Untraceable("sum is not followed for these floats; add them up in a loop")
        return one_by_one
    if type(one_by_one) is not Weighted:
        is_fixed = type(one_by_one) is float and all(test == ONE for test, _ in entries)
        return sum(values[1:], values[0]) if is_fixed else one_by_one
    return _in_one_call(trace, entries, one_by_one.types, lambda own: sum(own[1:], own[0]))


def precisely_summed(trace: Trace, entries: Sequence[Entry]) -> Any:
    """As ``math.fsum``."""
    if all(test == ONE and type(own) not in (Traced, Weighted) for test, own in entries):
        return math.fsum(as_float(own) for _, own in entries)
    floats = [Entry(test, as_float(own)) for test, own in entries]
    return _in_one_call(trace, floats, frozenset([float]), math.fsum)


def is_close(trace: Trace, a: Any, b: Any, *, rel_tol: Any = 1e-9, abs_tol: Any = 0.0) -> Any:
    """As ``math.isclose``, for tolerances that let only equal values pass."""
    if not all(type(own) in (int, float) and 0 <= own < 1 for own in (rel_tol, abs_tol)):
        raise NoInteger(_TOLERANT)
    pair = [as_weighted(trace, as_float(own)) for own in (a, b)]
    (one, other), scale = on_one_scale(pair)
    gap, error = added([(1, one), (-1, other)]), pair[0].error + pair[1].error
    tolerance = max(abs_tol, rel_tol * (max(own.size for own in pair) + error))
    if Fraction(tolerance + error) * scale >= Fraction(1, 2):
        raise NoInteger(_TOLERANT)
    # Where the two tie and one is a constant, it shows how large both are.
    known = [abs(own.number.constant / own.scale) for own in pair if not own.number.weights]
    if 2 * error <= max([abs_tol, *(rel_tol * (own - error) for own in known)]):
        return traced(trace, trace.terms.compare(gap, "==", ZERO), bool)
    test = partial(math.isclose, rel_tol=rel_tol, abs_tol=abs_tol)
    return traced(trace, decided(trace, "==", gap, 0, Step(test, [v.recipe for v in pair])), bool)


def _in_one_call(trace: Trace, entries: Sequence[Entry], types: Any, function: Any) -> Weighted:
    values = [value for _, value in entries]
    parts, tests = [as_weighted(trace, own) for own in values], [test for test, _ in entries]
    numbers, scale = on_one_scale(parts)
    pairs = zip(tests, numbers, strict=True)
    number = added((1, trace.terms.select(test, own, ZERO)) for test, own in pairs)
    recipe = Step(_of_those_present, [function, *tests, *(own.recipe for own in parts)])
    size, error = sum(own.size for own in parts), sum(own.error for own in parts)
    return rounded(Weighted(trace, number, scale, types, size, error, recipe), len(parts))


def extreme(trace: Trace, function: Any, *values: Any) -> Any:
    """``min`` or ``max``. Which of two close values it picks matters only to the recipe."""
    if not any(type(own) in (Traced, Weighted) for own in values):
        return function(values)
    pick = partial(trace.terms.extreme, relation="<" if function is min else ">")
    return one_among(trace, values, pick, lambda *own: function(own))


def to_decimals(value: Weighted, places: Any, function: Any = round) -> Weighted:
    """As ``round(value, places)``, where that only takes away the error of earlier rounding."""
    if type(places) is not int or not 0 <= places <= 15 or 10**places % value.scale:
        raise NoInteger(_ROUNDING_DECIDES)
    if not value.error and value.types.isdisjoint(FLOATS):
        return replace(value, recipe=Step(function, [value.recipe, places]))
    is_small = Fraction(value.error + value.size * 2**-48) * 10**places < Fraction(1, 4)
    if not (is_small and value.types <= {int, *FLOATS}):
        raise NoInteger(_ROUNDING_DECIDES)
    recipe = Step(function, [value.recipe, places])
    return rounded(replace(value, error=0.0, recipe=recipe, is_nearest=True))


def to_whole(function: Any, value: Weighted) -> Any:
    """As ``int``, ``math.floor`` or ``math.ceil``."""
    if not value.is_sure:
        raise NoInteger(_ROUNDING_DECIDES)
    terms, number = value.trace.terms, value.number
    goes_up = terms.compare(number, "<", ZERO) if function is int else Sum(function is math.ceil)
    lifted = added([(1, number), (value.scale - 1, goes_up)])
    return traced(value.trace, terms.divided(lifted, Sum(value.scale), wants_quotient=True))


def has_floats(value: Any) -> bool:
    if isinstance(value, list | tuple):
        return any(map(has_floats, value))
    return value.dtype.kind == "f" if is_array(value) else isinstance(value, float | np.floating)


class FloatArrays:
    """``is_in_order`` is false once NumPy may hold some array by columns, which we do not track."""

    def __init__(self, values: Dispatcher) -> None:
        self._values, self._trace, self.is_in_order = values, values.trace, True

    def note_order(self, given: Sequence[Any]) -> None:
        for array in (own for own in given if is_array(own) and own.ndim > 1):
            self.is_in_order &= getattr(array, "places", array).flags.c_contiguous

    def call(self, function: Any, name: str, shadow: Any, given: Any, named: Any) -> Any:
        """``shadow`` is the result for other values, and so has the right shape and type."""
        dtype = np.asarray(shadow).dtype
        arrays = [own for own in given if is_array(own) or isinstance(own, np.floating)]
        if dtype not in (float, bool) or any(has_floats(v) and v.dtype != float for v in arrays):
            raise NoInteger(f"this gives a {dtype} from floats; keep to float64")
        if name in _CONVERSIONS and dtype.kind == "f":
            result = self._floats(given[0])
        elif name in _SUMS and "dtype" not in named:
            result = self._sums(function, name, given, named)
        elif name in ("min", "max"):
            options = {"axis": given[1] if len(given) > 1 else None} | named
            pick = np.frompyfunc(
                partial(extreme, self._trace, _EXTREMES[name]), 2, 1, identity=None
            )
            result = pick.reduce(self._floats(given[0]), **options)
        elif name == "where" and len(given) == 3:
            arms = map(self._floats, given[1:])
            result = np.frompyfunc(self._choose, 3, 1)(objects(given[0]), *arms)
        elif name in ("round", "around") and len(given) == 2 and not named:
            result = np.frompyfunc(partial(self._round, given[1]), 1, 1)(self._floats(given[0]))
        elif isinstance(function, np.ufunc) and not named and len(given) == function.nin:
            result = np.frompyfunc(self._each(name), len(given), 1)(*map(self._floats, given))
        else:
            raise NoInteger(FLOAT)
        return self._values.heap.arrays.new(objects(result).flat, np.shape(shadow), dtype)

    def _each(self, name: str) -> Callable[..., Any]:
        if name in _OPERATORS:
            return partial(self._values.binary, _OPERATORS[name])
        if name in _UNARY:
            return getattr(operator, _UNARY[name])
        if name in _EXTREMES:
            return partial(extreme, self._trace, _EXTREMES[name])
        raise NoInteger(FLOAT)

    def _floats(self, value: Any) -> np.ndarray:
        items = objects(value)
        return objects([as_float(own, np.float64) for own in items.flat]).reshape(items.shape)

    def _choose(self, test: Any, if_true: Any, if_false: Any) -> Any:
        return self._values.heap.existing(
            self._values.heap.joined(self._values.truth(test), if_true, if_false)
        )

    def _round(self, places: Any, value: Any) -> Any:
        is_traced = type(value) is Weighted
        return to_decimals(value, places, np.round) if is_traced else np.round(value, places)

    def _sums(self, function: Any, name: str, given: Any, named: Any) -> np.ndarray:
        arrays, options = given[: _SUMS[name]], given[_SUMS[name] :]
        if any(
            type(own) not in (int, tuple, bool, type(None)) for own in (*options, *named.values())
        ):
            raise NoInteger(FLOAT)
        exact = np.frompyfunc(partial(as_weighted, self._trace), 1, 1)
        operands = [objects(exact(self._floats(own))) for own in arrays]
        items = objects(function(*operands, *options, **named))
        whole = Step(partial(function, **named), [*map(self._recipe, arrays), *options])
        count = max(own.size for own in operands)
        made = [
            rounded(replace(own, recipe=Step(_item, [whole, at]), is_nearest=False), count)
            for at, own in enumerate(items.flat)
        ]
        return objects(made).reshape(items.shape)

    def _recipe(self, value: Any) -> Any:
        """The order in which NumPy adds depends on how an array lies in memory."""
        if type(value) is np.ndarray:
            return value.copy("K") if value.flags.forc else _with_the_same_strides(value)
        if type(value) is TracedArray:
            if not value.places.flags.c_contiguous or (value.ndim > 1 and not self.is_in_order):
                raise Untraceable(
                    "NumPy's rounding depends on the order of this array in memory; add up its "
                    "items in a loop"
                )
            return Step(partial(_array, value.shape, value.dtype), [*map(self._recipe, value.flat)])
        if isinstance(value, list | tuple):
            return Step(lambda *items: list(items), [*map(self._recipe, value)])
        return as_weighted(self._trace, value).recipe if is_finite(value) else value


def _with_the_same_strides(array: np.ndarray) -> np.ndarray:
    """A copy, since the function may change the array before its recipe is used."""
    reaches = [(size - 1) * stride for size, stride in zip(array.shape, array.strides, strict=True)]
    memory = np.zeros(sum(map(abs, reaches)) + array.itemsize, np.uint8)
    start = -sum(own for own in reaches if own < 0)
    copy: np.ndarray = np.ndarray(array.shape, array.dtype, memory, start, array.strides)
    copy[...] = array
    return copy


def _array(shape: tuple[int, ...], dtype: np.dtype[Any], *items: Any) -> np.ndarray:
    return np.array(items, dtype).reshape(shape)


def _item(array: Any, at: int) -> Any:
    return np.asarray(array).flat[at]


def _of_those_present(function: Any, *given: Any) -> Any:
    tests, values = given[: len(given) // 2], given[len(given) // 2 :]
    return function([value for test, value in zip(tests, values, strict=True) if test])


def _may_be_weighted(value: Any) -> bool:
    if type(value) is Either:
        return _may_be_weighted(value.if_true) or _may_be_weighted(value.if_false)
    return type(value) is Weighted
