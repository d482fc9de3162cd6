"""Shorten a wide cube with no qubit but one whose value is known."""

from __future__ import annotations

from ..._logic.cubes import Cube
from ..._logic.encodings import Literal
from ..plan.block import Step
from ..statements.statements import toggle


def fold(cube: Cube, spare: Literal, width: int) -> tuple[list[Step], Cube]:
    """Shorten a cube to ``width >= 2`` literals, given one more literal that is known to hold.

    Each step ANDs two literals onto a qubit whose value is known whenever it matters: first the
    spare, then qubits of literals that are already ANDed (Khattar and Gidney, arXiv:2407.17966).
    """
    steps: list[Step] = []
    waiting = list(cube)
    results: list[int] = []
    reserves: list[int] = []

    def merge(first: Literal, second: Literal, known: Literal) -> Literal:
        steps.append(toggle([(first, second)], abs(known) - 1))
        return -known

    while len(results) + len(waiting) > width and len(waiting) >= 2:
        first, second = waiting.pop(), waiting.pop()
        results.append(merge(first, second, spare))
        spare = first
        reserves.append(second)
    results += waiting
    while len(results) > width:
        first, second = results.pop(), results.pop()
        results.append(merge(first, second, reserves[len(results) - 1]))
    return steps, tuple(results)
