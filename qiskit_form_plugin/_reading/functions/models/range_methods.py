"""Models of ``range`` and its methods, for one that depends on a variable."""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import Any

from ...._problem.arithmetic import ONE, ZERO
from ..protocol.dispatch import Models
from ..stand_ins.ranges import TracedRange
from ..stand_ins.traced import number_of
from ..stand_ins.varying import NO_LENGTH
from ..tracing.trace import Trace, Untraceable


def range_models(trace: Trace, call: Callable[..., Any], others: Models) -> Models:
    """``others`` has the models for a fixed range, which these hand such a one to."""

    def made(*given: Any) -> Any:
        if not 1 <= len(given) <= 3:
            raise TypeError(f"range takes 1 to 3 arguments, not {len(given)}")
        numbers = [number_of(call(operator.index, own)) for own in given]
        start, stop, step = (*([ZERO] if len(given) == 1 else []), *numbers, ONE)[:3]
        if not any(own.weights for own in numbers):
            return range(start.constant, stop.constant, step.constant)
        if step == ZERO:
            raise ValueError("the step of a range is 0")
        trace.require(trace.terms.truth(step), ValueError)
        return TracedRange(trace, start, stop, step)

    def model(name: str, method: Callable[..., Any] | None) -> Callable[..., Any]:
        of_a_fixed_one = others.get(getattr(range, name))

        def either(*given: Any) -> Any:
            if method and type(given[0]) is TracedRange:
                return method(*given)
            if not of_a_fixed_one or any(type(own) is TracedRange for own in given):
                raise Untraceable(NO_LENGTH)
            return of_a_fixed_one(*given)

        return either

    methods: dict[str, Callable[..., Any] | None] = {
        "__bool__": TracedRange.is_not_empty,
        "__contains__": TracedRange.has,
        "__iter__": TracedRange.items,
        "__len__": TracedRange.length,
        "__reversed__": TracedRange.backwards,
    }
    modelled = (name for name, own in vars(range).items() if callable(own) and own in others)
    methods = dict.fromkeys(modelled) | methods
    return {getattr(range, name): model(name, own) for name, own in methods.items()} | {range: made}
