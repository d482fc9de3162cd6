"""Floats, decimals and fractions that depend on the variables: constants times integers.

Each is held as the exact value that was meant, in which 0.1 is a tenth, along with a bound on how
far Python's own is from that, and with Python's recipe for it. A goal and a phase take the exact
value. A comparison takes Python's verdict, which ``close_calls.py`` finds.
"""

from __future__ import annotations

import decimal
import math
import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from functools import cache
from itertools import product
from numbers import Number
from typing import Any, NoReturn

import numpy as np

from ...._problem.arithmetic import COMPARISONS, ZERO, Sum, added, content, divided_exactly
from ...._problem.decimals import intended
from ..tracing.trace import NoInteger, Trace, Untraceable
from . import kinds
from .close_calls import decided
from .reach import StandIn
from .recipes import Step
from .traced import SYMBOLS, Traced, is_integer, kind_of, number_of, traced

FLOATS = (float, np.float64)
REALS = (*FLOATS, Fraction, Decimal)
ROUNDING = 2.0**-51  # Of one operation, with the conversion of both its operands.

_TINY, _HUGE = 1e-300, 10**300
_MOST_POWER = 8
_NEEDLESS_BITS = 33  # A scale beyond these has over ten decimals.
_TOO_LARGE = "a float here may overflow; scale it down"
_TOO_PRECISE = (
    "floats of full precision make this oracle many times larger than rounded ones would. Round "
    "the constants first, as in np.round(matrix, 4) or round(price, 2)"
)


@dataclass(frozen=True, eq=False, repr=False)
class Weighted(StandIn):
    """``number`` divided by ``scale``.

    Attributes:
        types: Those that it may have. After ``if c: total += 2.5``, one of them may be ``int``.
        size: A bound on its magnitude that counts on no cancellation.
        error: A bound on how far Python's value is from the exact one.
        is_nearest: Whether Python's value is the float that is nearest to the exact one.
    """

    trace: Trace
    number: Sum
    scale: int
    types: frozenset[type]
    size: float
    error: float
    recipe: Any
    is_nearest: bool = False

    __array_ufunc__ = None

    def __bool__(self, *others: Any) -> NoReturn:
        raise NoInteger(kinds.FLOAT)

    __iter__ = __len__ = __index__ = __float__ = __hash__ = __str__ = __format__ = __bool__
    users_type = property(__bool__)

    def __neg__(self) -> Weighted:
        return self._unary(operator.neg, added([(-1, self.number)]))

    def __pos__(self) -> Weighted:
        return self._unary(operator.pos, self.number)

    def __abs__(self) -> Weighted:
        return self._unary(abs, self.trace.terms.absolute(self.number))

    def _unary(self, function: Callable[[Any], Any], number: Sum) -> Weighted:
        types = types_of(function, self.types)
        made = replace(self, number=number, types=types, recipe=Step(function, [self.recipe]))
        return rounded(made) if Decimal in types else made

    @property
    def is_sure(self) -> bool:
        """Whether Python's value lies as the exact one does to every multiple of 1 / scale."""
        return not self.error or (self.is_nearest and Fraction(self.error) * self.scale < 1)

    def is_near(self, real: Any, number: int) -> bool:
        """Whether Python may give this, where the sum has this value."""
        if type(real) not in self.types or not is_finite(real):
            return False
        return abs(_fraction(real) - Fraction(number, self.scale)) <= self.error

    def __repr__(self) -> str:
        self.trace.was_shown = True
        return "<a float that depends on the variables>"


def is_float(value: Any) -> bool:
    """A finite one, or a decimal or a fraction."""
    if type(value) is Decimal:
        return value.is_finite()
    return type(value) in (Weighted, Fraction) or (type(value) in FLOATS and math.isfinite(value))


def is_finite(value: Any) -> bool:
    return is_integer(value) or is_float(value)


def is_infinite(value: Any) -> bool:
    return type(value) in FLOATS and math.isinf(value)


def is_number(value: Any) -> bool:
    return is_finite(value) or is_infinite(value)


def as_weighted(trace: Trace, value: Any) -> Weighted:
    if type(value) is Weighted:
        return value
    if is_integer(value):
        number, types = number_of(value), kinds.members_of(kind_of(value))
        size = _bound(max(map(abs, trace.terms.bounds(number))))
        kind = next(iter(types)) if len(types) == 1 else int
        if kind is int and types & kinds.NUMPY_INTEGERS:
            raise Untraceable(kinds.MIXED)
        error = size * ROUNDING if size >= 2**53 else 0.0
        return Weighted(trace, number, 1, types, size, error, Step(kind, [number]), not error)
    if not is_float(value):
        raise NoInteger(kinds.FLOAT)
    is_binary, real = type(value) in FLOATS, _fraction(value)
    size = _bound(real)
    exact = intended(value, "") if is_binary else real
    number, types, error = Sum(exact.numerator), frozenset([type(value)]), _bound(exact - real)
    is_nearest = is_binary and float(exact) == value
    return Weighted(trace, number, exact.denominator, types, size, error, value, is_nearest)


def as_float(value: Any, kind: type = float) -> Any:
    """As ``float(value)`` or ``np.float64(value)``."""
    if type(value) not in (Traced, Weighted):
        if not (is_number(value) or type(value) in FLOATS):
            raise NoInteger(kinds.FLOAT)
        return kind(value)
    own = as_weighted(value.trace, value)
    made = replace(own, types=frozenset([kind]), recipe=Step(kind, [own.recipe]))
    return made if own.types <= {int, *FLOATS} else rounded(replace(made, is_nearest=not own.error))


def applies(name: str, *operands: Any) -> bool:
    """Whether this operator takes or makes a float, and depends on a variable."""
    has_float = name == "truediv" or not all(map(is_integer, operands))
    has_variable = any(type(own) in (Traced, Weighted) for own in operands)
    return has_float and has_variable and all(map(is_number, operands))


def combined(trace: Trace, name: str, left: Any, right: Any) -> Any:
    """``name`` is that in the operator's special method."""
    trace.step()
    symbol = SYMBOLS.get(name)
    if is_infinite(left) or is_infinite(right):
        return _with_infinity(trace, name, left, right)
    first, second = as_weighted(trace, left), as_weighted(trace, right)
    trace.weights += len(first.number.weights) + len(second.number.weights)
    if symbol in COMPARISONS:
        return _compared(name, first, second)
    if name in ("add", "sub"):
        (one, other), scale = on_one_scale([first, second])
        number = added([(1, one), (1 if name == "add" else -1, other)])
        size, error = first.size + second.size, first.error + second.error
        made = replace(first, number=number, scale=scale, size=size, error=error)
    elif name == "mul":
        made = _product(first, second)
    elif name == "truediv" and type(right) not in (Traced, Weighted) and right:
        made = _product(first, _reciprocal(second))
    elif name == "pow" and type(right) is int and 0 < right <= _MOST_POWER:
        made = first
        for _ in range(right - 1):
            made = _product(made, first)
        if not first.types.isdisjoint(FLOATS):  # The C library promises no exact power.
            made = replace(made, error=made.error + made.size * ROUNDING + _TINY)
    else:
        raise NoInteger(kinds.FLOAT)
    function = getattr(operator, name)
    types = types_of(function, first.types, second.types)
    is_nearest = name == "truediv" and is_integer(left) and is_integer(right)
    is_nearest = is_nearest and not (first.error or second.error)
    recipe = Step(function, [first.recipe, second.recipe])
    return rounded(replace(made, types=types, recipe=recipe, is_nearest=is_nearest))


def rounded(value: Weighted, count: int = 1) -> Weighted:
    """With the error of rounding so many times, unless its type holds it exactly."""
    scale, size, unit = value.scale, _bound(value.size + value.error), 0.0
    for kind in value.types:
        if kind in FLOATS:
            fits = scale.bit_count() == 1 and scale < _HUGE and size * scale < 2**53
            unit = max(unit, 0.0 if fits and not value.error else ROUNDING)
        elif kind is Decimal:
            digits = decimal.getcontext().prec
            places = next((at for at in range(digits) if not 10**at % scale), None)
            fits = places is not None and Fraction(size) * 10**places < 10**digits
            unit = max(unit, 0.0 if fits and not value.error else 10.0 ** max(1 - digits, -300))
        elif kind in kinds.NUMPY_INTEGERS and not (kind is np.int64 and size < 2**62):
            raise Untraceable(kinds.MIXED)  # It might wrap around.
        elif kind not in (int, bool, np.int64, Fraction):
            raise NoInteger(f"a {kind.__name__} cannot depend on a variable; use float64")
    error = value.error + (size * unit * count + _TINY if unit else 0.0)
    is_exact_float = not error and value.types <= set(FLOATS)
    return replace(value, error=_bound(error), is_nearest=value.is_nearest or is_exact_float)


def on_one_scale(values: Sequence[Weighted]) -> tuple[list[Sum], int]:
    scale = math.lcm(*(own.scale for own in values))
    return [added([(scale // own.scale, own.number)]) for own in values], scale


def in_lowest_terms(value: Weighted) -> Weighted:
    factor = math.gcd(value.scale, content(value.number))
    return replace(value, number=divided_exactly(value.number, factor), scale=value.scale // factor)


def warn_of_precision(trace: Trace, number: Sum, scale: int) -> None:
    """A factor that all its weights share costs nothing."""
    (low, high), unit = trace.terms.bounds(number), math.gcd(*(w for _, w in number.weights))
    width, needless = (
        ((high - low) // (unit or 1)).bit_length(),
        (scale // (unit or 1)).bit_length(),
    )
    if min(needless, width) > _NEEDLESS_BITS and 2 * needless > width:
        trace.warnings.setdefault(_TOO_PRECISE, trace.place)


@cache
def types_of(function: Callable[..., Any], *operands: frozenset[type]) -> frozenset[type]:
    """They are found by trying, as the kinds of integers are."""
    return frozenset(type(function(*(kind(1) for kind in row))) for row in product(*operands))


def _compared(name: str, first: Weighted, second: Weighted) -> Any:
    trace, function = first.trace, getattr(operator, name)
    kind = kinds.any_of(types_of(function, first.types, second.types))
    (one, other), scale = on_one_scale([first, second])
    difference, error = (
        added([(1, one), (-1, other)]),
        Fraction(first.error) + Fraction(second.error),
    )
    warn_of_precision(trace, difference, scale)
    margin = math.floor(error * scale)
    types = first.types | second.types
    if types & {Fraction, Decimal} and types & {np.float64, *kinds.NUMPY_INTEGERS}:
        raise Untraceable("NumPy's numbers are not compared with fractions; take int() or float()")
    if not error or (not margin and first.is_nearest and second.is_nearest):
        return traced(trace, trace.terms.compare(difference, SYMBOLS[name], ZERO), kind)
    verdict = Step(function, [first.recipe, second.recipe])
    return traced(trace, decided(trace, SYMBOLS[name], difference, margin, verdict), kind)


def _with_infinity(trace: Trace, name: str, left: Any, right: Any) -> Any:
    """Every finite number gives the same result."""
    if name not in ("add", "sub") and SYMBOLS.get(name) not in COMPARISONS:
        raise NoInteger("infinity can only be compared and added; start from a large integer")
    sides = (
        [own] if is_infinite(own) else [kind(1) for kind in as_weighted(trace, own).types]
        for own in (left, right)
    )
    results = [getattr(operator, name)(*pair) for pair in product(*sides)]
    if name not in ("add", "sub"):
        return traced(trace, Sum(int(results[0])), kinds.any_of(map(type, results)))
    return kinds.same_for_all(map(type, results))(results[0])


def _product(first: Weighted, second: Weighted) -> Weighted:
    error = first.size * second.error + first.error * (second.size + second.error)
    return replace(
        first,
        number=first.trace.terms.narrow_product(first.number, second.number),
        scale=first.scale * second.scale,
        size=_bound(first.size * second.size + _TINY),
        error=_bound(error + _TINY) if first.error or second.error else 0.0,
    )


def _reciprocal(divisor: Weighted) -> Weighted:
    exact = Fraction(divisor.scale, divisor.number.constant)
    error = 0.0
    if divisor.error or (Fraction in divisor.types and divisor.scale.bit_count() > 1):
        error = _bound(exact) * 8 * ROUNDING  # A constant is at most this far from what it means.
    number = Sum(exact.numerator)
    return replace(divisor, number=number, scale=exact.denominator, size=_bound(exact), error=error)


def _fraction(value: Any) -> Fraction:
    return Fraction(int(value) if is_integer(value) else value)


def _bound(value: Fraction | float) -> float:
    """A float that is no less than its magnitude."""
    if not -_HUGE <= value <= _HUGE:
        raise Untraceable(_TOO_LARGE)
    return max(abs(float(value)) * (1 + 2.0**-40), _TINY) if value else 0.0


def _method(name: str, is_reflected: bool) -> Callable[[Any, Any], Any]:
    """For NumPy's arrays of objects, and for code with no source."""

    def method(self: Any, other: Any) -> Any:
        if not (is_number(other) or issubclass(type(other), Number)):
            return NotImplemented
        if not is_number(other):
            raise NoInteger(kinds.FLOAT)
        return combined(self.trace, name, *((other, self) if is_reflected else (self, other)))

    return method


for _name in (*SYMBOLS, "truediv"):
    setattr(Weighted, f"__{_name}__", _method(_name, False))
    if SYMBOLS.get(_name) not in COMPARISONS:
        setattr(Weighted, f"__r{_name}__", _method(_name, True))
