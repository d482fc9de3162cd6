"""Refuse a loop that cannot end, long before it gets to the limit on steps.

Any loop that may yet end on constants has the whole of that limit.
"""

from __future__ import annotations

import ast
import gc
import itertools
from collections.abc import Iterable, Iterator
from contextlib import suppress
from operator import length_hint
from types import GeneratorType
from typing import Any, TypeVar

from ...._problem.arithmetic import TooLarge
from ..stand_ins import storage
from ..stand_ins.reach import StandIn, is_unchanged, parts_of, reachable
from ..stand_ins.traced import Traced
from ..stand_ins.varying import Filtered
from ..stand_ins.weighted import Weighted
from ..tracing.trace import MAX_STEPS, Trace
from .scopes import Scope, is_forever, yields
from .streams import is_stream

Item = TypeVar("Item")

# Where a variable decides whether a loop or a recursion goes on, and nothing else bounds it.
MAX_OPEN_STEPS = 250_000
MAX_OPEN_TURNS = 2_048  # Over an endless iterator.

_PATIENCE = 50_000  # In steps. An error for all inputs may still end the loop.
_STEPS_A_TURN = 8
_WEIGHTS_A_STEP = 6
_ITEMS_A_STEP = 16
_END_WITH_A_PART = (enumerate, zip, map, itertools.accumulate, itertools.pairwise)


def metered(trace: Trace, items: Iterable[Item], verdicts: Iterable[bool] = ()) -> Iterator[Item]:
    """Once the loop is long, each turn takes a verdict on whether it is endless."""
    start, weights, verdicts = trace.work, trace.weights, iter(verdicts)
    for turns, item in enumerate(items, 1):
        if not turns % _ITEMS_A_STEP:
            trace.step()
        spent = trace.work - start + (trace.weights - weights) // _WEIGHTS_A_STEP
        is_long = spent + _STEPS_A_TURN * turns > _PATIENCE
        if is_long and next(verdicts, False) and not trace.is_in_a_try():
            raise TooLarge(
                f"this loop has no end in sight, and would pass the limit of {MAX_STEPS:,} steps"
            )
        yield item


def is_endless(items: Any) -> bool:
    """Whether it is sure to give more items than there are steps."""
    kind = type(items)
    if kind is Filtered:
        return bool(items.is_endless or is_endless(items.entries))
    if kind is range:
        return bool(items[MAX_STEPS:])
    if kind is itertools.repeat:
        return length_hint(items, -1) < 0
    if kind is GeneratorType and items.gi_code is Filtered.__iter__.__code__:
        return bool(items.gi_frame) and is_endless(items.gi_frame.f_locals["self"])
    if kind in _END_WITH_A_PART:
        held = gc.get_referents(items)
        held += [part for own in held if type(own) is tuple for part in own]
        return all(is_endless(own) for own in held if isinstance(own, Iterator))
    return kind in (itertools.count, itertools.cycle)


def verdicts_on(node: ast.While, scope: Scope) -> Iterator[bool]:
    """It is endless if it has no way out, or if a whole turn changes none of its constants."""
    if yields(node):  # Its reader decides.
        return
    yield is_forever(node)
    before = _constants_in(node, scope)
    yield False
    after = _constants_in(node, scope)
    if before is not None and after is not None and len(before) == len(after):
        yield all(map(is_unchanged, before, after))


def _constants_in(node: ast.While, scope: Scope) -> list[Any] | None:
    """All that its names lead to. ``None`` if some of that could change unseen."""
    values = []
    for part in ast.walk(node):
        if isinstance(part, ast.Name):
            with suppress(NameError):
                values.append(storage.read(*scope.place_of(part.id)))
    holders = [own for own in reachable([values]) if type(own) not in (Traced, Weighted)]
    if any(
        isinstance(own, StandIn) or is_stream(own) or storage.is_a_buffer(own) for own in holders
    ):
        return None
    parts = (part for own in holders for part in parts_of(own))
    return [None if type(own) in (Traced, Weighted) else own for own in parts]
