"""The stand-ins for an integer or a truth value that depends on the variables, and for bytes."""

from __future__ import annotations

import operator
from collections.abc import Callable
from numbers import Number
from typing import Any, NoReturn

import numpy as np

from ...._problem.arithmetic import COMPARISONS, ONE, Sum, added, opposite
from ...._problem.operators import complement, negative
from ..tracing.trace import NoInteger, Trace, Untraceable
from . import kinds
from .enums import TracedFlag
from .kinds import FLOAT, KINDS, MIXED, NUMPY_GOES_ON
from .reach import StandIn

TEXT = (
    "this use of text that depends on a variable is not followed; work on its characters, or on "
    "their ord()"
)

# By the name in its special method.
SYMBOLS = {"add": "+", "sub": "-", "mul": "*", "floordiv": "//", "mod": "%", "and": "&", "or": "|"}
SYMBOLS |= {"xor": "^", "lshift": "<<", "rshift": ">>", "pow": "**"}
SYMBOLS |= {"eq": "==", "ne": "!=", "lt": "<", "le": "<=", "gt": ">", "ge": ">="}
OPERATIONS = {symbol: getattr(operator, f"__{name}__") for name, symbol in SYMBOLS.items()}


class Traced(StandIn):
    """``number`` is its value, and ``kind`` its type, as ``kinds.py`` has it."""

    __slots__ = ("kind", "number", "trace")

    def __init__(self, trace: Trace, number: Sum, kind: type = int) -> None:
        self.trace, self.number, self.kind = trace, number, kind

    # NumPy would treat it as an object, and lose its type's wrapping. See ``numpy_calls.py``.
    __array_ufunc__ = None

    def __array__(self, *others: Any, **options: Any) -> NoReturn:
        raise Untraceable("NumPy gets a variable in code that cannot be followed; use a list")

    @property
    def users_type(self) -> type:
        members = kinds.members_of(self.kind)
        # Where bool has a method of its own, the model of int's looks at the kind.
        kind: type = int if members == {int, bool} else kinds.same_for_all(members)
        return kind

    @property
    def bounds(self) -> tuple[int, int]:
        return self.trace.terms.bounds(self.number)

    def __neg__(self) -> Any:
        return self._unary(operator.neg, negative(self.number))

    def __pos__(self) -> Any:
        return self._unary(operator.pos, self.number)

    def __abs__(self) -> Any:
        return self._unary(abs, self.trace.terms.absolute(self.number))

    def __invert__(self) -> Any:
        if self.kind is np.bool_:
            return traced(self.trace, opposite(self.number), np.bool_)
        if np.bool_ in kinds.members_of(self.kind):
            raise Untraceable(MIXED)
        return self._unary(operator.neg, complement(self.number))  # ~True gives a warning.

    def __round__(self) -> Any:
        return self._unary(round, self.number)

    def _unary(self, operation: Callable[[Any], Any], number: Sum) -> Any:
        return _wrapped(self.trace, number, kinds.of_result(operation, self.kind))

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or self.trace.attribute is None:
            raise AttributeError(name)
        return self.trace.attribute(self, name)

    def __bool__(self) -> bool:
        if not self.number.weights:
            return bool(self.number.constant)
        raise Untraceable(
            "this branches on a variable in compiled code, or in code with no source. Write that "
            "part in Python, in a file or a notebook, or use &, | and arithmetic for the branch"
        )

    def __index__(self) -> int:
        if not self.number.weights and not kinds.numpy_members(self.kind):
            return self.number.constant
        raise Untraceable(
            "a fixed integer is needed here, but this one depends on a variable. A range, a slice "
            "or a library call cannot; loop over all the values that it could take, with an if"
        )

    def __hash__(self) -> NoReturn:
        raise Untraceable("a key that depends on a variable cannot be stored; use a list")

    def __float__(self, *others: Any) -> NoReturn:
        raise NoInteger(FLOAT)

    def __format__(self, *others: Any) -> NoReturn:
        raise NoInteger(TEXT)

    def __truediv__(self, other: Any) -> Any:
        return _as_floats(self.trace, "truediv", self, other)

    __rtruediv__ = __float__
    __str__ = __format__

    def __repr__(self) -> str:
        self.trace.was_shown = True
        return "<a value that depends on the variables>"


class Bytes(StandIn, list[Any]):
    """``bytes``, of which some may be traced. It is a list only to us, never to the user's code."""

    users_type: type = bytes


class ByteArray(Bytes):
    users_type = bytearray


def traced(trace: Trace, number: Sum, kind: type = int) -> Any:
    """A plain value, if it is a constant of one kind."""
    if number.weights or kind not in KINDS:
        return Traced(trace, number, kind)
    return kind(number.constant)


def is_integer(value: Any) -> bool:
    return type(value) is Traced or type(value) in KINDS


def number_of(value: Any) -> Sum:
    """A subclass of ``int`` gives its plain value, as it does to Python's own code."""
    if isinstance(value, Traced):
        return value.number
    if isinstance(value, TracedFlag):
        return number_of(value.value)
    if isinstance(value, int):
        return Sum(int.__index__(value))
    if type(value) in KINDS:
        return Sum(int(value))
    if isinstance(value, Number):
        raise NoInteger(FLOAT)
    raise Untraceable(f"an integer is needed here, not a {type(value).__name__}")


def kind_of(value: Any) -> type:
    if isinstance(value, Traced):
        return value.kind
    return type(value) if type(value) in KINDS else int


def binary(symbol: str, first: Any, second: Any) -> Any:
    """For two integers."""
    own = first if isinstance(first, Traced) else second
    if not isinstance(own, Traced):
        return OPERATIONS[symbol](first, second)
    trace, operands = own.trace, (number_of(first), number_of(second))
    trace.step()
    trace.weights += len(operands[0].weights) + len(operands[1].weights)
    given = kind_of(first), kind_of(second)
    kind = kinds.of_result(OPERATIONS[symbol], *given)
    if symbol in COMPARISONS:
        if any(np.bool_ in kinds.members_of(own_kind) for own_kind in given):
            _require_to_fit(trace, operands, given, kinds.of_result(operator.add, *given))
        return traced(trace, trace.terms.compare(operands[0], symbol, operands[1]), kind)
    if kinds.numpy_members(kind):
        _require_to_fit(trace, operands, given, kind)
    number, is_defined = trace.terms.apply(symbol, *operands)
    if kinds.numpy_members(kind) and is_defined != ONE:
        raise Untraceable(NUMPY_GOES_ON)
    trace.require(is_defined, ZeroDivisionError if symbol in ("//", "%") else ValueError)
    return _wrapped(trace, number, kind)


def modular_power(trace: Trace, *operands: Any) -> Any:
    if any(kinds.numpy_members(kind_of(own)) for own in operands):
        raise Untraceable("pow with a modulus takes only Python's integers; take int() first")
    base, exponent, modulus = map(number_of, operands)
    trace.require(trace.terms.truth(modulus), ValueError)
    return traced(trace, trace.terms.power(base, exponent, modulus))


def cast(value: Any, dtype: np.dtype[Any], is_checked: bool) -> Any:
    """As an item of an array. One that does not fit wraps, or if it ``is_checked``, raises."""
    if not is_integer(value):
        number_of(value)
        raise Untraceable(f"an array cannot take a {type(value).__name__} here; take int() of it")
    if dtype.kind == "O":
        if kinds.numpy_members(kind_of(value)) and is_checked:
            raise Untraceable("an array of objects takes only Python's integers; take int() first")
        return value
    if dtype.type not in KINDS:
        raise NoInteger(FLOAT)
    is_checked = is_checked and dtype.kind != "b"
    if is_checked and kinds.numpy_members(kind_of(value)):
        low, high = value.bounds if isinstance(value, Traced) else (value, value)
        least, most = kinds.limits(dtype.type)
        if low < least or high > most:  # Whether NumPy wraps it or raises depends on both types.
            raise Untraceable(f"this may not fit into {dtype}; take np.{dtype}() of it first")
    if isinstance(value, Traced):
        if is_checked:
            _require_to_fit(value.trace, [value.number], [int], dtype.type)
        return _wrapped(value.trace, value.number, dtype.type)
    number, (least, most) = number_of(value).constant, kinds.limits(dtype.type)
    if not is_checked and dtype.kind != "b":
        number = (number - least) % (most - least + 1) + least
    return dtype.type(number)


def _require_to_fit(trace: Trace, numbers: Any, given: Any, kind: type) -> None:
    """NumPy raises if one of Python's integers does not fit the kind of the result."""
    for number, own in zip(numbers, given, strict=True):
        for member in kinds.numpy_members(kind) if int in kinds.members_of(own) else ():
            fits = trace.terms.between(number, *kinds.limits(member))
            if fits != ONE and (member is not kind or own is not int):
                raise Untraceable(MIXED)
            trace.require(fits, OverflowError)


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


def _as_floats(trace: Trace, name: str, left: Any, right: Any) -> Any:
    from . import weighted  # It builds on this file.

    if not (trace.takes_floats and weighted.applies(name, left, right)):
        raise NoInteger(FLOAT)
    return weighted.combined(trace, name, left, right)


def _method(name: str, is_reflected: bool) -> Callable[[Any, Any], Any]:
    symbol = SYMBOLS[name]

    def method(self: Traced, other: Any) -> Any:
        if is_integer(other):
            return binary(symbol, other, self) if is_reflected else binary(symbol, self, other)
        if issubclass(type(other), Number):  # Asking a proxy for its class would give a proxy.
            pair = (other, self) if is_reflected else (self, other)
            return _as_floats(self.trace, name, *pair)
        return NotImplemented

    return method


for _name, _symbol in SYMBOLS.items():
    setattr(Traced, f"__{_name}__", _method(_name, False))
    if _symbol not in COMPARISONS:
        setattr(Traced, f"__r{_name}__", _method(_name, True))
