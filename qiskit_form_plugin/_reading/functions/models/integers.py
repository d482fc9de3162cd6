"""Models of the methods of ``int``, and of the functions that take integers."""

from __future__ import annotations

import enum
import math
import operator
from functools import partial
from typing import Any

from ...._problem.arithmetic import ZERO, Sum, added
from ...._problem.operations.term import width_of
from ..protocol.dispatch import MIRRORED, Dispatcher, Models
from ..stand_ins.enums import TracedFlag, is_plain_flag, plain_value, without_members
from ..stand_ins.kinds import FLOAT, KINDS, NUMPY_INTEGERS, numpy_members
from ..stand_ins.reach import users_type
from ..stand_ins.traced import SYMBOLS, Traced, is_integer, modular_power, number_of, traced
from ..stand_ins.weighted import Weighted, as_float
from ..tracing.trace import NoInteger, Untraceable
from .float_calls import is_close, precisely_summed, to_decimals, to_whole

_LEAST_FLAG = -256
_UNARY: Models = {int.__index__: int, int.__int__: int, int.__bool__: bool, int.__abs__: abs}
_UNARY |= {int.__neg__: operator.neg, int.__pos__: operator.pos, int.__invert__: operator.invert}


def bit_count(value: Any) -> Any:
    if not isinstance(value, Traced):
        return int(value).bit_count()
    return traced(value.trace, added((1, digit) for digit in _digits(value)))


def bit_length(value: Traced) -> Any:
    any_so_far = [ZERO]
    for digit in reversed(_digits(value)):
        any_so_far.append(value.trace.terms.any_of([any_so_far[-1], digit]))
    return traced(value.trace, added((1, truth) for truth in any_so_far))


def _digits(value: Traced) -> list[Sum]:
    terms = value.trace.terms
    magnitude = terms.absolute(value.number)
    return terms.digits(magnitude, width_of(terms.bounds(magnitude)))


class Integers:
    def __init__(self, operators: Dispatcher) -> None:
        self._operators, self._trace = operators, operators.trace

    def models(self) -> Models:
        operators = self._operators
        models: Models = {
            abs: partial(operators.unary, "abs"),
            divmod: partial(operators.binary, "divmod"),
            float: self._as_float,
            int: self._as_int,
            enum.EnumMeta.__call__: self._member,
            int.bit_count: lambda own, /: bit_count(plain_value(own)),
            int.bit_length: lambda own, /: bit_length(plain_value(own)),
            math.ceil: partial(self._whole, math.ceil),
            math.floor: partial(self._whole, math.floor),
            math.fsum: lambda items, /: precisely_summed(
                self._trace, list(operators.iteration.entries(items))
            ),
            math.isclose: partial(is_close, self._trace),
            math.prod: self._product,
            operator.index: self._as_index,
            pow: self._power,
            round: self._round,
        }
        models |= {own.bit_count: bit_count for own in NUMPY_INTEGERS if hasattr(own, "bit_count")}
        for method, function in _UNARY.items():
            models[method] = partial(self._of_plain_value, function)
        for name in [*SYMBOLS, "divmod", "truediv"]:
            for kind in (int, bool):
                models[getattr(kind, f"__{name}__")] = partial(self._binary, name, False)
                if name not in MIRRORED:
                    models[getattr(kind, f"__r{name}__")] = partial(self._binary, name, True)
        return models

    def _binary(self, name: str, is_reflected: bool, owner: Any, other: Any) -> Any:
        """As a method of ``int``, which sees only the plain value of a subclass."""
        if not issubclass(users_type(other), int):
            return NotImplemented
        left, right = plain_value(owner), plain_value(other)
        if is_reflected:
            left, right = right, left
        return self._operators.binary(name, left, right)

    def _of_plain_value(self, function: Any, owner: Any, /) -> Any:
        return self._operators.call(function, plain_value(owner))

    def _member(self, kind: Any, value: Any, /) -> Any:
        """As in ``Right(x)``."""
        if users_type(value) is kind:
            return value
        if is_plain_flag(kind) and isinstance(value, Traced):
            return TracedFlag(kind, self._value_of_a_flag(kind, value))
        raise Untraceable(
            f"a {kind.__name__} cannot be made from a variable; compare it with each member's value"
        )

    def _value_of_a_flag(self, kind: Any, value: Traced) -> Any:
        """What a negative value stands for depends on Python's version, so Python is asked."""
        low, heap = self._trace.declared.get(value.number, value.bounds)[0], self._operators.heap
        if low >= 0:
            return self._as_int(value)
        table = [plain_value(kind(own)) for own in range(low, 0)] if low >= _LEAST_FLAG else []
        if not table or min(table) < 0:
            raise Untraceable("a flag may be negative here; take int() of the flags first")
        is_negative = self._trace.terms.compare(value.number, "<", ZERO)
        own = heap.chosen(added([(1, value.number)], -low), table)
        return heap.joined(is_negative, own, self._as_int(value))

    def _as_float(self, value: Any, /) -> Any:
        if type(value) not in (Traced, Weighted):
            return self._operators.by_method("__float__", value)
        if not self._trace.takes_floats:
            raise NoInteger(FLOAT)
        return as_float(value)

    def _whole(self, function: Any, value: Any, /) -> Any:
        if type(value) is Weighted:
            return to_whole(function, value)
        if type(value) is Traced and not numpy_members(value.kind):
            return self._as_int(value)
        return self._operators.by_method(f"__{function.__name__}__", value)

    def _as_int(self, value: Any, /) -> Any:
        if type(value) is Weighted:
            return to_whole(int, value)
        if not is_integer(value):
            name = "__int__" if hasattr(users_type(value), "__int__") else "__index__"
            value = self._operators.by_method(name, value)
        return traced(self._trace, number_of(value))

    def _as_index(self, value: Any, /) -> Any:
        kind = users_type(value)
        if not (kind in KINDS and hasattr(kind, "__index__")):
            value = self._operators.by_method("__index__", value)
        return traced(self._trace, number_of(value))

    def _round(self, number: Any, ndigits: Any = None) -> Any:
        if type(number) is Weighted:
            return to_decimals(number, ndigits)
        if ndigits is not None:
            is_whole = type(number) is Traced and number.kind is int and type(ndigits) is int
            if is_whole and ndigits >= 0:
                return number
            return self._operators.by_method("__round__", number, ndigits)
        return (
            round(number) if is_integer(number) else self._operators.by_method("__round__", number)
        )

    def _power(self, base: Any, exp: Any, mod: Any = None) -> Any:
        if mod is None:
            return self._operators.binary("pow", base, exp)
        base, exp, mod = without_members((base, exp, mod))
        if not is_integer(base):
            return self._operators.by_method("__pow__", base, exp, mod)
        if not (is_integer(exp) and is_integer(mod)):
            raise NoInteger(FLOAT)
        return modular_power(self._trace, base, exp, mod)

    def _product(self, items: Any, /, *, start: Any = 1) -> Any:
        operators = self._operators
        for test, value in operators.iteration.entries(items):
            multiplied = partial(operators.binary, "mul", start, value)
            start = operators.heap.branched(test, multiplied, partial(lambda old: old, start))
        return start
