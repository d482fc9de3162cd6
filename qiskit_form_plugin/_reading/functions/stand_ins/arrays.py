"""NumPy arrays whose items may depend on the variables: how they are indexed and changed.

Each item lives in a *cell*, a list of one value. A view shares its cells with its array, and the
heap joins and links cells as it does any list. So a change reaches every alias, as in NumPy.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, NoReturn

import numpy as np

from ...._problem.arithmetic import ONE, Sum, TooLarge
from ...._problem.word_arithmetic import MAX_TABLE_ENTRIES
from ..tracing.trace import Untraceable
from .kinds import any_of, members_of
from .reach import StandIn
from .traced import Traced, cast, is_integer, kind_of, number_of
from .weighted import Weighted, as_float

if TYPE_CHECKING:
    from .heap import Heap

FIXED = (
    "this changes an array that was made outside the function, in a way that depends on a "
    "variable. Copy it first, with np.array()"
)


@dataclass(frozen=True, eq=False)
class TracedArray(StandIn):
    """``places`` has its shape, and holds the index of each item's cell.

    One that ``is_fixed`` stands for an array of NumPy's own, which a change would not reach.
    """

    cells: list[list[Any]]
    places: np.ndarray
    dtype: np.dtype[Any]
    is_fixed: bool = False

    users_type = np.ndarray

    @classmethod
    def of(cls, array: np.ndarray | TracedArray) -> TracedArray:
        if isinstance(array, TracedArray):
            return array
        return cls([[item] for item in array.flat], numbered(array.shape), array.dtype, True)

    @property
    def shape(self) -> tuple[int, ...]:
        return self.places.shape

    @property
    def ndim(self) -> int:
        return self.places.ndim

    @property
    def size(self) -> int:
        return self.places.size

    @property
    def T(self) -> TracedArray:
        return replace(self, places=self.places.T)

    @property
    def own_cells(self) -> list[list[Any]]:
        return [self.cells[place] for place in self.places.flat]

    @property
    def flat(self) -> tuple[Any, ...]:
        return tuple(value for (value,) in self.own_cells)

    def at(self, places: Any) -> Any:
        """The item or the view for some of its ``places``."""
        return replace(self, places=places) if np.ndim(places) else self.cells[places][0]

    def __len__(self) -> int:
        return len(self.places)

    def __iter__(self) -> Iterator[Any]:
        return map(self.at, self.places)

    def __reversed__(self) -> Iterator[Any]:
        return map(self.at, self.places[::-1])

    def attribute(self, name: str) -> Any:
        if name in ("shape", "ndim", "size", "dtype", "T", "flat"):
            return getattr(self, name)
        if name.startswith("_") or not callable(getattr(np.ndarray, name, None)):
            raise Untraceable(f"{name!r} of an array that depends on a variable is not followed")
        return Method(self, name)

    def __array__(self, *others: Any, **options: Any) -> np.ndarray:
        if any(isinstance(value, StandIn) for value in self.flat):
            self.__bool__()
        return np.array(self.flat, self.dtype).reshape(self.shape)

    def __bool__(self, *others: Any) -> NoReturn:
        raise Untraceable("this use of an array cannot be followed; take its items one by one")

    __eq__ = __ne__ = __bool__


@dataclass(frozen=True)
class Method(StandIn):
    """A method of an array, which ``numpy_calls.py`` runs."""

    array: TracedArray
    name: str


def is_array(value: Any) -> bool:
    """Not a subclass, such as a matrix or a masked array, which has other rules."""
    return type(value) is np.ndarray or type(value) is TracedArray


def numbered(shape: tuple[int, ...]) -> np.ndarray:
    return np.arange(np.prod(shape, dtype=int)).reshape(shape)


def objects(value: Any) -> np.ndarray:
    """Integers, arrays, or nested lists of those, as one array of objects."""
    if isinstance(value, list | tuple | range) and len(value):
        return np.stack([objects(part) for part in value])
    is_one = isinstance(value, Traced | Weighted) or not (is_array(value) or np.shape(value))
    items = [value] if is_one else list(TracedArray.of(value).flat if is_array(value) else value)
    result = np.empty(len(items), object)
    for place, item in enumerate(items):
        result[place] = item
    return result.reshape(() if is_one else getattr(value, "shape", len(items)))


def _as_python(value: Any) -> Any:
    if type(value) in (Weighted, np.float64):
        return as_float(value)
    kind = any_of(bool if own in (bool, np.bool_) else int for own in members_of(kind_of(value)))
    return Traced(value.trace, value.number, kind) if isinstance(value, Traced) else kind(value)


class Arrays:
    def __init__(self, heap: Heap) -> None:
        self._heap, self._trace = heap, heap.trace
        self._viewed: dict[int, np.ndarray] = {}  # NumPy's own arrays that a fixed one stands for.
        self._without_axes: dict[int, Any] = {}

    def note_no_axes(self, item: Any) -> None:
        """An array with no axes is taken for its one item, which is right until it is changed."""
        self._without_axes[id(item)] = item

    def require_no_array(self, item: Any) -> None:
        if id(item) in self._without_axes:
            raise Untraceable("this changes an array with no axes; take int() of it first")

    def has_a_view_of(self, array: np.ndarray) -> bool:
        return any(np.may_share_memory(array, own) for own in self._viewed.values())

    def viewed(self, array: np.ndarray | TracedArray) -> TracedArray:
        if isinstance(array, np.ndarray):
            self._viewed[id(array)] = array
        return TracedArray.of(array)

    def new(self, values: Iterable[Any], shape: tuple[int, ...], dtype: np.dtype[Any]) -> Any:
        """An array of values that have this type already, or just the one for an empty shape."""
        cells = [[value] for value in values]
        self._trace.step(len(cells))
        self._heap.fresh_all(cells)
        return TracedArray(cells, numbered(shape), dtype).at(numbered(shape))

    def as_lists(self, array: TracedArray) -> list[Any]:
        convert = self.as_lists if array.ndim > 1 else _as_python
        return self._heap.fresh([convert(own) for own in array])

    def joined(self, test: Sum, if_true: Any, if_false: Any) -> TracedArray:
        """For two arrays of one shape and type."""
        first, second = self.viewed(if_true), self.viewed(if_false)
        pairs = zip(first.own_cells, second.own_cells, strict=True)
        cells = [self._heap.joined(test, *pair) for pair in pairs]
        is_fixed = first.is_fixed or second.is_fixed
        return TracedArray(cells, numbered(first.shape), first.dtype, is_fixed)

    def item(self, given: np.ndarray | TracedArray, key: Any) -> Any:
        array, parts = TracedArray.of(given), _parts_of(key)
        if not any(map(_is_traced, parts)):
            places = array.places[tuple(map(_as_numpy, parts))]
            if np.ndim(places) and not np.shares_memory(places, array.places):
                return self.new(array.at(places).flat, places.shape, array.dtype)
            return array.at(places)
        indices = np.broadcast_arrays(*map(_indices, parts))
        rest = array.shape[len(parts) :]
        if not indices[0].shape and rest:  # A view of the row that a variable picks.
            array = self.viewed(given)
            cells = self._picked(array.places, parts, array.cells)
            return TracedArray(cells, numbered(rest), array.dtype, array.is_fixed)
        values = [value for (value,) in array.cells]
        keys = zip(*(own.flat for own in indices), strict=True)
        items = [item for own in keys for item in self._picked(array.places, own, values)]
        return self.new(items, indices[0].shape + rest, array.dtype)

    def set_item(self, array: np.ndarray | TracedArray, key: Any, value: Any) -> None:
        if not isinstance(array, TracedArray) or array.is_fixed:
            raise Untraceable(FIXED)
        parts = _parts_of(key)
        if not any(map(_is_traced, parts)):
            self._store(array, array.places[tuple(map(_as_numpy, parts))], value, ONE)
            return
        if not all(_indices(part).shape == () for part in parts):
            raise Untraceable("an array of variables cannot pick what is changed; use a loop")
        terms, sizes = self._trace.terms, array.shape[: len(parts)]
        indices = [self._place(part, size) for part, size in zip(parts, sizes, strict=True)]
        for row in np.ndindex(sizes):
            pairs = zip(indices, row, strict=True)
            test = terms.all_of(terms.compare(index, "==", Sum(at)) for index, at in pairs)
            self._store(array, array.places[row], value, test)

    def _store(self, array: TracedArray, places: Any, value: Any, test: Sum) -> None:
        # NumPy wraps the items of an array, and raises for any other value that does not fit.
        values = np.broadcast_to(objects(value), np.shape(places))
        with self._trace.assuming(test):
            items = [
                as_float(own, np.float64)
                if array.dtype == float
                else cast(own, array.dtype, is_checked=not is_array(value))
                for own in values.flat
            ]
        for place, item in zip(np.ravel(places), items, strict=True):
            self._heap.store(array.cells[place], 0, item, test)

    def _picked(self, places: np.ndarray, key: Iterable[Any], items: list[Any]) -> list[Any]:
        """The items in the part of an array that some leading indices pick."""
        picked = [items[place] for place in places.flat]
        for axis, index in enumerate(key):
            if axis == places.ndim:
                raise IndexError("too many indices for the array")
            size = places.shape[axis]
            place, step = self._place(index, size), len(picked) // size
            self._trace.step(len(picked) // 16)
            picked = [self._heap.chosen(place, picked[at::step]) for at in range(step)]
        return picked

    def _place(self, index: Any, size: int) -> Sum:
        if size > MAX_TABLE_ENTRIES:
            raise TooLarge(f"a table is over the limit of {MAX_TABLE_ENTRIES:,} entries")
        place, is_defined = self._trace.terms.place(number_of(index), size)
        self._trace.require(is_defined, IndexError)
        return place


def _parts_of(key: Any) -> tuple[Any, ...]:
    return key if isinstance(key, tuple) else (key,)


def _is_traced(part: Any) -> bool:
    is_items = isinstance(part, Traced | TracedArray | list | tuple)
    return is_items and any(isinstance(own, Traced) for own in objects(part).flat)


def _as_numpy(part: Any) -> Any:
    return np.asarray(part) if isinstance(part, TracedArray) else part


def _indices(part: Any) -> np.ndarray:
    indices = objects(part)
    for index in indices.flat:
        if not is_integer(index):
            raise Untraceable("a slice cannot stand beside a variable; index one by one")
        if not members_of(kind_of(index)).isdisjoint((bool, np.bool_)):
            raise Untraceable("NumPy takes a truth value as a mask; use np.where, or int() of it")
    return indices
