"""Run a function's twin on one input after another, in step with what the trace has logged."""

from __future__ import annotations

import ast
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np

from ..interpreter.log import AN_ITERATOR, ANYTHING, AnyOrder, Items, Log, Tests, items_in
from ..source import Definition
from ..stand_ins.kinds import members_of
from ..stand_ins.text import Text
from ..stand_ins.traced import Traced
from ..stand_ins.varying import Either
from ..stand_ins.weighted import Weighted
from ..tracing.columns import Columns
from .twins import Twins


class Fault(NamedTuple):
    node: ast.expr
    how: str


class Replay:
    """``columns`` has the inputs."""

    def __init__(self, log: Log, columns: Columns) -> None:
        self._log, self._columns = log, columns
        self.twins = Twins(self._note, self._callee_at, self._add_site, log.left_out)
        self._masks: dict[int, int] = {}  # By the id of the tests, which the log keeps alive.
        self._integers: dict[int, list[Any]] = {}  # Likewise. One may stand in many lists.
        self._sites: list[ast.expr] = []
        self._values: list[list[tuple[int, Any]]] = []
        self._calls: list[list[tuple[int, Definition | None]]] = []
        self._next_values: list[Iterator[tuple[int, Any]]] = []
        self._next_calls: list[Iterator[tuple[int, Definition | None]]] = []
        self._at, self._bit = 0, 1
        self._fault: Fault | None = None

    def start(self, at: int) -> None:
        self._at, self._bit, self._fault = at, 1 << at, None
        self._next_values, self._next_calls = (
            list(map(iter, self._values)),
            list(map(iter, self._calls)),
        )

    def fault(self, has_raised: bool) -> Fault | None:
        """The first difference since the start. The trace goes on where Python raises."""
        for node, rest in zip(self._sites, self._next_values, strict=True):
            if not (self._fault or has_raised) and any(mask & self._bit for mask, _ in rest):
                return Fault(node, "is skipped, but not in the trace")
        return self._fault

    def _add_site(self, node: ast.expr) -> None:
        notes, calls = self._log.values.get(node, []), self._log.calls.get(node, [])
        self._sites.append(node)
        self._values.append([(self._mask(tests), self._prepared(own)) for tests, own in notes])
        self._calls.append([(self._mask(own.tests), own.followed) for own in calls])
        self._next_values.append(iter(self._values[-1]))
        self._next_calls.append(iter(self._calls[-1]))

    def _mask(self, tests: Tests) -> int:
        if (mask := self._masks.get(id(tests))) is None:
            mask = self._masks[id(tests)] = self._columns.where(tests)
        return mask

    def _prepared(self, picture: Any) -> Any:
        """A traced integer becomes a list: its value for each input, and last its kinds."""
        if type(picture) is Traced:
            if (values := self._integers.get(id(picture))) is None:
                values = [*self._columns.of(picture.number), members_of(picture.kind)]
                self._integers[id(picture)] = values
            return values
        if type(picture) is Items:
            return Items(picture.kind, tuple(map(self._prepared, picture.pictures)))
        if type(picture) is Either:
            return Either(picture.test, *map(self._prepared, (picture.if_true, picture.if_false)))
        return picture

    def _note(self, site: int, real: Any) -> Any:
        for mask, expected in self._next_values[site]:
            if mask & self._bit:
                if type(expected) is AnyOrder:
                    own = expected.value
                    if type(real) is type(own) and sorted(real) == sorted(own):
                        return own  # So the twin goes on in the trace's order.
                elif expected is real or expected is ANYTHING or self._agrees(expected, real):
                    return real
                return self._differs(site, f"is {real!r:.60}, but not in the trace", real)
        return self._differs(site, "is reached, but not in the trace", real)

    def _differs(self, site: int, how: str, real: Any) -> Any:
        self._fault = self._fault or Fault(self._sites[site], how)
        return real

    def _callee_at(self, site: int, function: Any) -> Definition | None:
        """Once the two have parted, the rest is run as it stands."""
        for mask, definition in self._next_calls[site]:
            if mask & self._bit and not self._fault:
                code = getattr(function, "__code__", None)
                if definition is None or (code and _could_be(definition, code)):
                    return definition
                self._differs(site, "calls another function in the trace", None)
        return None

    def _agrees(self, expected: Any, real: Any) -> bool:
        kind = type(expected)
        if type(real) is np.ndarray and not real.ndim and kind is not Items:
            real = real[()]  # The trace has the one item in place of an array with no axes.
        if kind is list:
            return type(real) in expected[-1] and bool(real == expected[self._at])
        if kind is Weighted:
            return bool(expected.is_near(real, self._columns.of(expected.number)[self._at]))
        if kind is Text:
            columns, at = self._columns, self._at
            return type(real) is str and real == expected.spelt(lambda own: columns.of(own)[at])
        if kind is Either:
            is_true = self._columns.of(expected.test)[self._at]
            return self._agrees(expected.if_true if is_true else expected.if_false, real)
        if kind is Items:
            items = items_in(real) if type(real).__name__ == expected.kind.__name__ else None
            is_as_long = items is not None and len(items) == len(expected.pictures)
            return is_as_long and self._all_agree(expected.pictures, items or ())
        if expected is AN_ITERATOR:
            return isinstance(real, Iterator)
        return expected is ANYTHING or (type(real) is kind and bool(real == expected))

    def _all_agree(self, pictures: Iterable[Any], items: Iterable[Any]) -> bool:
        """Most items are traced integers, and a call for each would take most of the time."""
        at = self._at
        for expected, real in zip(pictures, items, strict=True):
            is_same = type(expected) is list and type(real) in expected[-1] and real == expected[at]
            if not (is_same or self._agrees(expected, real)):
                return False
        return True


def _could_be(definition: Definition, code: Any) -> bool:
    lines = [definition.lineno, *(own.lineno for own in getattr(definition, "decorator_list", []))]
    return code.co_firstlineno in lines
