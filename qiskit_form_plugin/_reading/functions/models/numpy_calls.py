"""NumPy's functions and operators, for arguments that depend on the variables.

Each call first runs on a *shadow*, in which every such value is a 1 of its own type. That gives the
shape and the type of the result by NumPy's own rules. The result is then worked out in unbounded
integers, and wrapped into that type. A function that is not listed here is refused.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ...._problem.arithmetic import ONE, ZERO, opposite
from ..protocol.dispatch import Dispatcher
from ..protocol.native import NativeCalls
from ..stand_ins import kinds
from ..stand_ins.arrays import FIXED, Method, TracedArray, is_array, objects
from ..stand_ins.enums import without_members
from ..stand_ins.heap import shape_of
from ..stand_ins.reach import ATOMS, holds_stand_in
from ..stand_ins.traced import Bytes, Traced, cast, is_integer, kind_of, number_of, traced
from ..stand_ins.weighted import FLOATS, Weighted
from ..tracing.trace import FAILURES, NoInteger, Untraceable
from .float_calls import FloatArrays, has_floats
from .integers import bit_count

_LARGEST_COPIED = 4_096  # A larger array of constants stays NumPy's own, and cannot be changed.
_MAKERS = {"array", "copy", "astype", "arange", "full", "full_like", "ones", "ones_like", "zeros"}
_MAKERS |= {"zeros_like", "empty", "empty_like"}
_FILLERS = {"zeros", "ones", "full"}
# These give the items of their first argument another type.
_CONVERSIONS = {"array", "asarray", "copy", "astype"}
# These only move the items of their first argument.
_MOVES = {"reshape", "ravel", "flatten", "transpose", "swapaxes", "squeeze", "flip", "fliplr"}
_MOVES |= {"flipud", "rot90", "roll", "tile", "repeat", "diagonal", "split", "array_split"}
# These only move, add and multiply items, so it does not matter when the result is wrapped.
_POLYNOMIALS = {"concatenate", "stack", "hstack", "vstack", "column_stack", "append", "sum", "prod"}
_POLYNOMIALS |= {"cumsum", "dot", "matmul", "inner", "outer", "trace", "diff"}
_OPTIONS = {"axis", "axes", "dtype", "keepdims", "shift", "shape", "k", "n", "reps", "repeats"}
# What Python asks of the second operand, and NumPy does not.
_PARTIAL = {"floor_divide": "!=", "remainder": "!=", "left_shift": ">=", "right_shift": ">="}
_REDUCTIONS = {"all": np.logical_and, "any": np.logical_or, "min": np.minimum, "max": np.maximum}
_COMPARISONS = {"equal": "==", "not_equal": "!=", "less": "<", "less_equal": "<="}
_COMPARISONS |= {"greater": ">", "greater_equal": ">="}
_ONLY_PLAIN = "NumPy can take only plain integers, arrays and lists of a fixed length here"


def is_numpys(function: Any) -> bool:
    owner = getattr(function, "__self__", None)
    if isinstance(function, Method | np.ufunc) or type(owner) in (np.ndarray, np.ufunc):
        return True
    is_a_function = owner is None or isinstance(owner, type(np))
    return is_a_function and str(getattr(function, "__module__", "")).split(".")[0] == "numpy"


class NumPyCalls:
    def __init__(self, values: Dispatcher, native: NativeCalls) -> None:
        self._values, self._native = values, native
        self._trace, self._heap, self._arrays = values.trace, values.heap, values.heap.arrays
        self._floats = FloatArrays(values)
        truth, terms = values.truth, values.terms
        self._each: dict[str, Callable[..., Any]] = {
            "add": operator.add,
            "subtract": operator.sub,
            "multiply": operator.mul,
            "floor_divide": operator.floordiv,
            "remainder": operator.mod,
            "power": operator.pow,
            "left_shift": operator.lshift,
            "right_shift": operator.rshift,
            "bitwise_and": operator.and_,
            "bitwise_or": operator.or_,
            "bitwise_xor": operator.xor,
            "bitwise_count": bit_count,
            "invert": operator.invert,
            "negative": operator.neg,
            "positive": operator.pos,
            "absolute": abs,
            "logical_and": lambda *pair: self._number(terms.all_of(map(truth, pair))),
            "logical_or": lambda *pair: self._number(terms.any_of(map(truth, pair))),
            "logical_xor": lambda *pair: self._number(terms.parity(map(truth, pair))),
            "logical_not": lambda value: self._number(opposite(truth(value))),
            "minimum": lambda *pair: self._number(terms.extreme([*map(number_of, pair)], "<")),
            "maximum": lambda *pair: self._number(terms.extreme([*map(number_of, pair)], ">")),
        }
        for name, symbol in _COMPARISONS.items():
            self._each[name] = partial(self._compare, symbol)

    def call(self, function: Any, /, *given: Any, **named: Any) -> Any:
        name = function.name if isinstance(function, Method) else getattr(function, "__name__", "")
        owner = function.array if isinstance(function, Method) else None
        owner = getattr(function, "__self__", None) if owner is None else owner
        if is_array(owner):
            function, given = partial(_call_method, name), (owner, *given)
        if not holds_stand_in([*given, *named.values()]):
            result = self._native.call(function, given, named)
            return self._changeable(result, name in _FILLERS) if name in _MAKERS else result
        if isinstance(function, np.ufunc) or name == "where":
            given = tuple(map(self._values.as_operand, given))
        given = without_members(given)
        if name == "tolist" and isinstance(owner, TracedArray) and len(given) == 1:
            return self._arrays.as_lists(owner)
        if unknown := named.keys() - _OPTIONS:
            raise _not_followed(f"{min(unknown)}=")
        self._floats.note_order(given)
        variables = list(_variables_in([*given, *named.values()]))
        stand_ins, options = _shadow(given), {key: _shadow(named[key]) for key in named}
        if variables:
            shadow = _tried(function, name, [*given, *named.values()], stand_ins, options)
        else:
            pairs = zip(given, stand_ins, strict=True)
            self._heap.fresh_all(own for value, own in pairs if isinstance(value, TracedArray))
            shadow = self._native.call(function, stand_ins, options)
        first = given[0] if given else None
        if isinstance(first, TracedArray) and name in _MOVES:
            _refuse_variables([*given[1:], *named.values()], name)
            return self._moved(first, function(first.places, *given[1:], **named))
        if isinstance(first, TracedArray) and name == "asarray" and shadow.dtype == first.dtype:
            return first
        if not variables:
            return self._of_constants(name, shadow, given, stand_ins)
        if not isinstance(shadow, np.ndarray | np.generic | int):
            raise _not_followed(name)
        dtype = np.asarray(shadow).dtype
        if self._trace.takes_floats and (dtype.kind == "f" or has_floats(stand_ins)):
            return self._floats.call(function, name, shadow, given, named)
        if dtype.kind not in "biuO" or Weighted in map(type, variables):
            raise NoInteger(kinds.FLOAT)
        is_a_type = isinstance(function, type) and issubclass(function, np.generic)
        if is_a_type and is_integer(first) and kinds.members_of(kind_of(first)).isdisjoint([int]):
            result = first
        elif is_a_type or (name in _CONVERSIONS and (len(given) > 1 or "dtype" in named)):
            result = self._converted(first, dtype)
        elif any(len(kinds.members_of(variable.kind)) > 1 for variable in variables):
            raise Untraceable(kinds.MIXED)
        elif name in _CONVERSIONS:
            result = self._exact(first)
        else:
            result = self._unbounded(function, name, dtype, given, named)
        if type(shadow) in (bool, int) and dtype.kind != "O":  # As from np.array_equal.
            return traced(self._trace, number_of(objects(result).item()), type(shadow))
        items = (cast(item, dtype, is_checked=False) for item in objects(result).flat)
        made = self._arrays.new(items, np.shape(shadow), dtype)
        if is_array(shadow) and not np.ndim(shadow):
            self._arrays.note_no_axes(made)
        return made

    def update(self, function: np.ufunc, array: Any, other: Any) -> Any:
        """As in ``array += other``."""
        if not isinstance(array, TracedArray):
            raise Untraceable(FIXED)
        function(shadow := _shadow(array), _shadow(other), out=shadow)  # It may refuse to cast.
        self._arrays.set_item(array, ..., self.call(function, array, other))
        return array

    def _of_constants(self, name: str, result: Any, given: Any, stand_ins: Any) -> Any:
        """The shadow is the real thing here. Carry over what the call changed in its arguments."""
        pairs = [own for own in zip(given, stand_ins, strict=True) if type(own[0]) is TracedArray]
        changed = [own for own in pairs if own[1].flatten().tolist() != list(own[0].flat)]
        for array, stand_in in changed:
            self._arrays.set_item(array, ..., stand_in)
        for array, stand_in in pairs:
            if result is stand_in:
                return array
            parts = result if isinstance(result, list | tuple) else [result]
            if any(is_array(own) and np.shares_memory(own, stand_in) for own in parts):
                raise Untraceable(f"the view from NumPy's {name} is not followed; use a slice")
        return self._changeable(result)

    def _unbounded(
        self, function: Any, name: str, dtype: Any, given: tuple[Any, ...], named: dict[str, Any]
    ) -> Any:
        ufunc = getattr(function, "__self__", function)
        if name in _REDUCTIONS:
            options = {"axis": given[1] if len(given) > 1 else None} | named
            return self._by_item(_REDUCTIONS[name]).reduce(self._exact(given[0]), **options)
        if isinstance(ufunc, np.ufunc) and ufunc.__name__ in self._each and "dtype" not in named:
            if name in ("reduce", "accumulate") and ufunc.__name__ not in _PARTIAL:
                own = getattr(self._by_item(ufunc), name)
                return own(self._exact(given[0]), *given[1:], **named)
            if name == ufunc.__name__ and len(given) == ufunc.nin:
                is_a_negation = ufunc is np.invert and dtype == np.bool_
                own = self._by_item(np.logical_not if is_a_negation else ufunc)
                return own(*self._operands(name, given))
        if name == "where" and len(given) == 3:
            return np.frompyfunc(self._choose, 3, 1)(*map(self._exact, given))
        if name == "array_equal":
            first, second = map(self._exact, given)
            pairs = zip(first.flat, second.flat, strict=False)
            same = self._values.terms.all_of(self._values.equal(*pair) for pair in pairs)
            return self._number(same) if first.shape == second.shape else 0
        if name == "count_nonzero":
            return np.sum(self._exact(self.call(np.not_equal, given[0], 0)), *given[1:], **named)
        could_cancel = dtype == np.bool_ and (name == "diff" or "dtype" in named)
        if name not in _POLYNOMIALS | _MOVES or could_cancel:
            raise _not_followed(name)
        count = 2 if name in ("append", "dot", "matmul", "inner", "outer") else 1
        _refuse_variables([*given[count:], *named.values()], name)
        is_a_list = name.endswith("stack") or name == "concatenate"
        arrays = [[*map(self._exact, given[0])]] if is_a_list else map(self._exact, given[:count])
        options = {key: value for key, value in named.items() if key != "dtype"}
        return function(*arrays, *given[count:], **options)

    def _by_item(self, ufunc: np.ufunc) -> np.ufunc:
        return np.frompyfunc(self._each[ufunc.__name__], ufunc.nin, 1, identity=None)

    def _operands(self, name: str, given: tuple[Any, ...]) -> list[np.ndarray]:
        """A lone integer of Python's takes the other operand's type, and raises unless it fits."""
        is_lone = [is_integer(own) and kind_of(own) is int for own in given]
        operands = []
        for value, takes_a_type in zip(given, is_lone, strict=True):
            if takes_a_type and not all(is_lone):
                if name not in _COMPARISONS and not name.startswith("logical"):
                    cast(value, np.result_type(*_shadow(given)), is_checked=True)
                operands.append(objects(value))
            else:
                operands.append(self._exact(value))
        if name in _PARTIAL:
            for second in operands[1].flat:
                if self._values.terms.compare(number_of(second), _PARTIAL[name], ZERO) != ONE:
                    raise Untraceable(kinds.NUMPY_GOES_ON)
        return operands

    def _converted(self, value: Any, dtype: np.dtype[Any]) -> np.ndarray:
        """To a given type. The items of an array wrap, and any others are checked."""
        if dtype.kind == "O" or not is_array(value):
            for item in _variables_in(value):
                cast(item, dtype, is_checked=True)
        return objects(value)

    def _exact(self, value: Any) -> np.ndarray:
        """Its items as Python's integers. With no type given, NumPy takes 64 bits for those."""
        if not isinstance(value, TracedArray):
            for item in _variables_in(value):
                if item.kind is int and not _fits(item, np.int64):
                    raise Untraceable("the type of this array depends on a variable; give a dtype")
        items = objects(value)
        return objects([self._number(number_of(item)) for item in items.flat]).reshape(items.shape)

    def _moved(self, array: TracedArray, places: Any) -> Any:
        if isinstance(places, list):
            return [self._moved(array, own) for own in places]
        moved = replace(array, places=places)
        if np.shares_memory(places, array.places):
            return moved
        return self._arrays.new(moved.flat, places.shape, array.dtype)

    def _changeable(self, result: Any, is_filled: bool = False) -> Any:
        """A new array of constants as one that can take variables later."""
        is_small = is_array(result) and result.ndim and result.size <= _LARGEST_COPIED
        is_a_row = is_small and is_filled and result.ndim == 1 and result.dtype == float
        if is_a_row and self._trace.takes_floats:  # As in load = np.zeros(3).
            self._trace.has_joined_floats = True
        elif not is_small or result.dtype.kind not in "biuO":
            return result
        return self._arrays.new(result.flat, result.shape, result.dtype)

    def _number(self, number: Any) -> Any:
        return traced(self._trace, number)

    def _compare(self, symbol: str, first: Any, second: Any) -> Any:
        return self._number(self._values.terms.compare(number_of(first), symbol, number_of(second)))

    def _choose(self, test: Any, if_true: Any, if_false: Any) -> Any:
        return self._heap.joined(self._values.truth(test), if_true, if_false)


def _call_method(name: str, array: Any, *given: Any, **named: Any) -> Any:
    return getattr(array, name)(*given, **named)


def _shadow(value: Any) -> Any:
    if isinstance(value, Traced):
        return min(kinds.members_of(value.kind), key=lambda kind: kind.__name__)(1)
    if isinstance(value, Weighted):
        if not value.types <= set(FLOATS):
            raise Untraceable("NumPy takes this only as a float; take float() of it first")
        return min(value.types, key=lambda kind: kind.__name__)(1)
    if isinstance(value, TracedArray):
        return np.array(_shadow(value.flat), value.dtype).reshape(value.shape).copy()
    if type(value) is list or (isinstance(value, tuple) and shape_of(value)):
        return (list if isinstance(value, list) else tuple)(map(_shadow, value))
    return value


def _variables_in(value: Any) -> Iterator[Any]:
    if isinstance(value, Traced | Weighted):
        yield value
    elif isinstance(value, Bytes):
        raise Untraceable("NumPy cannot read bytes that depend on a variable; take list() of them")
    elif isinstance(value, list | tuple | TracedArray):
        for item in value.flat if isinstance(value, TracedArray) else value:
            yield from _variables_in(item)
    elif holds_stand_in(value):
        raise Untraceable(_ONLY_PLAIN)


def _tried(function: Any, name: str, given: Any, shadows: Any, options: dict[str, Any]) -> Any:
    """What the call gives for the shadows. An error for those says nothing of other values."""
    if not _is_plain(given):
        raise Untraceable(_ONLY_PLAIN)
    try:
        return function(*shadows, **options)
    except FAILURES as error:
        raise Untraceable(f"NumPy's {name} fails here ({error!r:.100}); mend the call") from None


def _is_plain(value: Any) -> bool:
    """A subclass, of an array above all, may have rules of its own."""
    if isinstance(value, list | tuple):
        return bool(shape_of(value)) and all(map(_is_plain, value))
    is_a_number = (
        is_integer(value) or type(value) in ATOMS or isinstance(value, np.floating | Weighted)
    )
    return is_a_number or is_array(value) or isinstance(value, type | np.dtype)


def _fits(variable: Traced, kind: type) -> bool:
    (least, most), (low, high) = kinds.limits(kind), variable.bounds
    return least <= low and high <= most


def _refuse_variables(options: list[Any], name: str) -> None:
    if any(True for _ in _variables_in(options)):
        raise Untraceable(f"only the items of the array may depend on a variable in NumPy's {name}")


def _not_followed(name: str) -> Untraceable:
    return Untraceable(
        f"NumPy's {name} is not followed for values that depend on a variable. Write it as a loop"
    )
