"""How Python works out a float, kept so that it can be asked again for single inputs."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ...._problem.arithmetic import Sum


@dataclass(frozen=True, eq=False, repr=False)
class Step:
    """A call of the real function. An operand is a step, a traced integer's sum, or a constant."""

    function: Callable[..., Any]
    operands: Sequence[Any]


class Recipe:
    """All the steps that lead to one, in order. ``numbers`` are the integers that they read."""

    def __init__(self, last: Step) -> None:
        self.steps: dict[Step, None] = {}
        self.numbers: dict[Sum, None] = {}
        waiting = [(last, False)]
        while waiting:  # A long sum would be too deep for recursion.
            step, is_ready = waiting.pop()
            if is_ready:
                self.steps[step] = None
            elif step not in self.steps:
                waiting.append((step, True))
                waiting += ((own, False) for own in step.operands if type(own) is Step)
                self.numbers.update((own, None) for own in step.operands if type(own) is Sum)

    def result(self, integers: Mapping[Sum, int]) -> Any:
        known: dict[Any, Any] = dict(integers)
        for step in self.steps:
            given = [known[own] if type(own) in (Step, Sum) else own for own in step.operands]
            known[step] = step.function(*given)
        return known[step]
