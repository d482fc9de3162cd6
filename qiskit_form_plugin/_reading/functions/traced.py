"""The stand-in for an integer or a truth value that depends on the variables."""

from __future__ import annotations

from collections.abc import Callable
from numbers import Integral, Number
from typing import Any, NoReturn

import numpy as np

from ..._problem.arithmetic import ONE, Sum, added, opposite
from ..._problem.operations.term import width_of
from ..._problem.operators import complement, negative
from . import kinds
from .kinds import FLOAT, MIXED, NUMPY_GOES_ON
from .trace import Trace, Untraceable

TEXT = "text cannot depend on a variable; take digits with // and %"

_OPERATORS = {"add": "+", "sub": "-", "mul": "*", "floordiv": "//", "mod": "%", "and": "&"}
_OPERATORS |= {"or": "|", "xor": "^", "lshift": "<<", "rshift": ">>", "pow": "**"}
_COMPARISONS = {"eq": "==", "ne": "!=", "lt": "<", "le": "<=", "gt": ">", "ge": ">="}


class Traced:
    """``number`` is its value, and ``kind`` its type, as ``kinds.py`` has it."""

    __slots__ = ("kind", "number", "trace")

    def __init__(self, trace: Trace, number: Sum, kind: type = int) -> None:
        self.trace, self.number, self.kind = trace, number, kind

    # NumPy would treat it as an object, and lose its type's wrapping. See ``numpy_calls.py``.
    __array_ufunc__ = None

    def __array__(self, *others: Any, **options: Any) -> NoReturn:
        raise Untraceable("NumPy gets a variable in code that cannot be followed; use a list")

    @property
    def bounds(self) -> tuple[int, int]:
        return self.trace.terms.bounds(self.number)

    def __neg__(self) -> Any:
        return self._unary(negative(self.number))

    def __pos__(self) -> Any:
        return self._unary(self.number)

    def __abs__(self) -> Any:
        return self._unary(self.trace.terms.absolute(self.number))

    def __invert__(self) -> Any:
        if self.kind is np.bool_:
            return traced(self.trace, opposite(self.number), np.bool_)
        if np.bool_ in kinds.members_of(self.kind):
            raise Untraceable(MIXED)
        return self._unary(complement(self.number))

    def __round__(self) -> Any:
        return traced(self.trace, self.number)

    def _unary(self, number: Sum) -> Any:
        return _wrapped(self.trace, number, kinds.of_arithmetic(self.kind, int))

    def __divmod__(self, other: Any) -> Any:
        return binary("//", self, other), binary("%", self, other)

    def __rdivmod__(self, other: Any) -> Any:
        return binary("//", other, self), binary("%", other, self)

    def __pow__(self, exponent: Any, modulus: Any = None) -> Any:
        if modulus is None:
            return binary("**", self, exponent)
        return modular_power(self.trace, self, exponent, modulus)

    def bit_count(self) -> Any:
        return traced(self.trace, added((1, digit) for digit in self._digits()))

    def bit_length(self) -> Any:
        any_so_far = [Sum(0)]
        for digit in reversed(self._digits()):
            any_so_far.append(self.trace.terms.any_of([any_so_far[-1], digit]))
        return traced(self.trace, added((1, truth) for truth in any_so_far))

    def to_bytes(self, length: int = 1, byteorder: str = "big", *, signed: bool = False) -> Bytes:
        low = -(1 << 8 * length - 1) if signed else 0
        self.trace.require(self.trace.terms.between(self.number, low, low + (1 << 8 * length) - 1))
        parts = [binary("&", binary(">>", self, 8 * place), 0xFF) for place in range(length)]
        return Bytes(parts[::-1] if byteorder == "big" else parts)

    def _digits(self) -> list[Sum]:
        terms = self.trace.terms
        magnitude = terms.absolute(self.number)
        return terms.digits(magnitude, width_of(terms.bounds(magnitude)))

    def __bool__(self) -> NoReturn:
        raise Untraceable(
            "this branches on a variable in compiled code, or in code with no source. Write that "
            "part in Python, in a file or a notebook, or use &, | and arithmetic for the branch"
        )

    def __index__(self) -> NoReturn:
        raise Untraceable(
            "a fixed integer is needed here, but this one depends on a variable. A range, a slice "
            "or a library call cannot; loop over all the values that it could take, with an if"
        )

    def __hash__(self) -> NoReturn:
        raise Untraceable("a key that depends on a variable cannot be stored; use a list")

    def __float__(self, *others: Any) -> NoReturn:
        raise Untraceable(FLOAT)

    def __format__(self, *others: Any) -> NoReturn:
        raise Untraceable(TEXT)

    __truediv__ = __rtruediv__ = __float__
    __str__ = __format__

    def __deepcopy__(self, memo: Any) -> Traced:
        return self

    def __repr__(self) -> str:
        return "<a value that depends on the variables>"


class Bytes(list[Any]):
    """``bytes``, of which some may be traced."""

    def __add__(self, other: Any) -> Bytes:
        return type(self)([*self, *other])

    def __radd__(self, other: Any) -> Bytes:
        return (ByteArray if isinstance(other, bytearray) else Bytes)([*other, *self])

    def __mul__(self, count: Any) -> Bytes:
        return type(self)(list(self) * count)

    def __getitem__(self, index: Any) -> Any:
        item = super().__getitem__(index)
        return type(self)(item) if isinstance(index, slice) else item

    __iadd__, __imul__, __rmul__ = __add__, __mul__, __mul__


class ByteArray(Bytes):
    """A ``bytearray``, on which ``+=`` changes every alias."""

    __iadd__, __imul__ = list.__iadd__, list.__imul__


def traced(trace: Trace, number: Sum, kind: type = int) -> Any:
    """A plain value, if it is a constant."""
    return Traced(trace, number, kind) if number.weights else kind(number.constant)


def is_integer(value: Any) -> bool:
    return isinstance(value, int | Traced | Integral | np.bool_)


def number_of(value: Any) -> Sum:
    if isinstance(value, Traced):
        return value.number
    if is_integer(value):
        return Sum(int(value))
    if isinstance(value, Number):
        raise Untraceable(FLOAT)
    raise Untraceable(f"an integer is needed here, not a {type(value).__name__}")


def kind_of(value: Any) -> type:
    if isinstance(value, Traced):
        return value.kind
    return type(value) if isinstance(value, bool | np.generic) else int


def binary(symbol: str, first: Any, second: Any) -> Any:
    """One of the two is traced, unless an earlier operation came out as a constant."""
    own = first if isinstance(first, Traced) else second
    if not isinstance(own, Traced):
        name = next(name for name, known in _OPERATORS.items() if known == symbol)
        return getattr(int(first), f"__{name}__")(int(second))
    if not all(isinstance(value, Traced | Number | np.bool_) for value in (first, second)):
        return NotImplemented
    trace, operands = own.trace, (number_of(first), number_of(second))
    trace.step()
    given = kind_of(first), kind_of(second)
    if symbol in _COMPARISONS.values():
        truth = trace.terms.compare(operands[0], symbol, operands[1])
        return traced(trace, truth, kinds.of_comparison(*given))
    kind = (kinds.of_bitwise if symbol in ("&", "|", "^") else kinds.of_arithmetic)(*given)
    for operand, own_kind in zip(operands, given, strict=True):
        if int in kinds.members_of(own_kind):  # NumPy raises if it does not fit the other's kind.
            _require_to_fit(trace, operand, kind)
    number, is_defined = trace.terms.apply(symbol, *operands)
    if kinds.numpy_members(kind) and is_defined != ONE:
        raise Untraceable(NUMPY_GOES_ON)
    trace.require(is_defined)
    return _wrapped(trace, number, kind)


def modular_power(trace: Trace, *operands: Any) -> Any:
    base, exponent, modulus = map(number_of, operands)
    trace.require(trace.terms.truth(modulus))
    return traced(trace, trace.terms.power(base, exponent, modulus))


def cast(value: Any, dtype: np.dtype[Any], is_checked: bool) -> Any:
    """As an item of an array. One that does not fit wraps, or if it ``is_checked``, raises."""
    if dtype.kind == "O":
        if kinds.numpy_members(kind_of(value)) and is_checked:
            raise Untraceable("an array of objects takes only Python's integers; take int() first")
        return value
    is_checked = is_checked and dtype.kind != "b"
    if is_checked and kinds.numpy_members(kind_of(value)):
        low, high = value.bounds if isinstance(value, Traced) else (value, value)
        least, most = kinds.limits(dtype.type)
        if low < least or high > most:  # Whether NumPy wraps it or raises depends on both types.
            raise Untraceable(f"this may not fit into {dtype}; take np.{dtype}() of it first")
    if isinstance(value, Traced):
        if is_checked:
            _require_to_fit(value.trace, value.number, dtype.type)
        return _wrapped(value.trace, value.number, dtype.type)
    number, (least, most) = number_of(value).constant, kinds.limits(dtype.type)
    if not is_checked and dtype.kind != "b":
        number = (number - least) % (most - least + 1) + least
    return dtype.type(number)


def _require_to_fit(trace: Trace, number: Sum, kind: type) -> None:
    for member in kinds.numpy_members(kind):
        fits = trace.terms.between(number, *kinds.limits(member))
        if member is not kind and fits != ONE:
            raise Untraceable(MIXED)
        trace.require(fits)


def _wrapped(trace: Trace, number: Sum, kind: type) -> Any:
    terms = trace.terms
    for member in kinds.numpy_members(kind):
        (least, most), (low, high) = kinds.limits(member), terms.bounds(number)
        if least <= low and high <= most:
            continue
        if member is not kind:
            raise Untraceable(MIXED)
        if kind is np.bool_:
            number = terms.truth(number)
        else:
            code = terms.bitwise("&", added([(1, number)], -least), Sum(most - least))
            number = added([(1, code)], least)
    return traced(trace, number, kind)


def _method(symbol: str, is_reflected: bool) -> Callable[[Any, Any], Any]:
    if is_reflected:
        return lambda self, other: binary(symbol, other, self)
    return lambda self, other: binary(symbol, self, other)


for _name, _symbol in (_OPERATORS | _COMPARISONS).items():
    if _name != "pow":
        setattr(Traced, f"__{_name}__", _method(_symbol, False))
    if _name in _OPERATORS:
        setattr(Traced, f"__r{_name}__", _method(_symbol, True))
