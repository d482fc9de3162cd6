"""Toggle a qubit by an XOR of cubes, with no ancilla.

The order of a cube's literals is the caller's way to share work. Of three or more, the first is
the *outer* control: cubes with the same outer variable share the two CX gates on it. Of the last
two, the former is used twice and the latter once, and each costs less when other cubes use that
variable in the same place.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import TypeAlias

from .._plan.block import CX, Block, H, Step, T, X, conjugated, inverted
from .wire import Wire, parity_of

Cube: TypeAlias = tuple[int, ...]

# From this many controls on, a toggle is cheaper with one clean helper qubit.
HELPED_WIDTH = 7


def localise(cubes: Iterable[Cube]) -> tuple[tuple[Cube, ...], tuple[int, ...]]:
    """Renumber the variables from 1 by first appearance. Return the cubes and their qubits."""
    numbers: dict[int, int] = {}
    pattern = tuple(
        tuple(
            [
                numbers.setdefault(literal - 1, len(numbers) + 1)
                if literal > 0
                else -numbers.setdefault(-literal - 1, len(numbers) + 1)
                for literal in cube
            ]
        )
        for cube in cubes
    )
    return pattern, tuple(numbers)


def by_frequency(cubes: Sequence[Cube]) -> list[Cube]:
    """Put the commonest variables first in every cube, a simple way to share work."""
    uses = Counter(abs(literal) for cube in cubes for literal in cube)
    return [tuple(sorted(cube, key=lambda x: (-uses[abs(x)], abs(x)))) for cube in cubes]


def toggle(cubes: Iterable[Cube], target: int, helper: int | None = None) -> Step:
    """Flip ``target`` if an odd number of the cubes hold. ``helper`` is a clean qubit, if any."""
    pattern, qubits = localise(cubes)
    if helper is None or all(len(cube) < HELPED_WIDTH for cube in pattern):
        return toggle_block(pattern), (target, *qubits)
    return toggle_block(pattern, len(qubits) + 1), (target, *qubits, helper)


def strict_z(cube: Cube, target: int, spare: int | None = None) -> Step:
    """Apply Z to ``target`` if the cube holds, with phases that do not depend on the target.

    ``spare`` is a literal that is known to hold, whose qubit can serve as a helper.
    """
    (pattern, known), qubits = localise([cube, () if spare is None else (spare,)])
    return strict_z_block((pattern,), known[0] if known else None), (target, *qubits)


def strict_x(cube: Cube, target: int, spare: int | None = None) -> list[Step]:
    """As :func:`strict_z`, with X. It is exact for up to one literal."""
    if len(cube) > 1:
        return conjugated([(H, (target,))], [strict_z(cube, target, spare)])
    steps: list[Step] = [(CX, (abs(literal) - 1, target)) for literal in cube]
    return steps if cube and cube[0] > 0 else [*steps, (X, (target,))]


@lru_cache(maxsize=1 << 16)
def toggle_block(pattern: tuple[Cube, ...], helper: int | None = None) -> Block:
    """A toggle of qubit 0 by cubes in a wire's literals."""
    runs: dict[int, dict[int, list[Cube]]] = {}
    for cube in pattern:
        if len(cube) >= 3:
            runs.setdefault(abs(cube[0]), {}).setdefault(cube[0], []).append(cube[1:])
    pairs = []
    for cube in pattern:
        if len(cube) == 2:
            outer, other = cube if abs(cube[0]) in runs else cube[::-1]
            if abs(outer) in runs:
                runs[abs(outer)].setdefault(outer, []).append((other,))
            else:
                pairs.append(cube)
    wire = Wire()
    leftover = 0
    for sides in runs.values():
        for outer, inner in sides.items():
            # The reflection turns the inner Z into a flip where the outer literal holds. Between
            # the two sides of a run, the CX gates of the two reflections cancel.
            _reflect(wire, outer)
            leftover ^= _add_z(wire, inner, None if helper is None else -helper)
            _reflect(wire, outer)
    if pairs:
        wire.h()
        _add_z(wire, pairs, None)  # Between H gates, its leftover is only a phase.
        wire.h()
    # X commutes with all of the above up to a phase, so leftovers of different runs can cancel.
    wire.flip(leftover ^ _linear_part(pattern))
    return wire.block()


@lru_cache(maxsize=1 << 14)
def strict_z_block(pattern: tuple[Cube, ...], spare: int | None = None) -> Block:
    """Z on qubit 0 by cubes in a wire's literals, with phases that do not depend on qubit 0."""
    wire = Wire()
    wire.flip(_add_z(wire, pattern, spare))
    return wire.block()


def split_for_commutator(width: int) -> int:
    """How many of a wide cube's literals go to the toggle that conjugates the rest."""
    return 2 if width == 3 else 3 if width <= 6 else 4


def fold(cube: Cube, spare: int, width: int) -> tuple[list[Step], Cube]:
    """Shorten a cube to ``width >= 2`` literals, given one more literal that is known to hold.

    Each step ANDs two literals onto a qubit whose value is known whenever it matters: first the
    spare, then qubits of literals that are already ANDed (Khattar and Gidney, arXiv:2407.17966).
    """
    steps: list[Step] = []
    waiting = list(cube)
    results: list[int] = []
    reserves: list[int] = []

    def merge(first: int, second: int, known: int) -> int:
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


def _reflect(wire: Wire, literal: int) -> None:
    """Exchange the Y and Z axes if the literal holds."""
    wire.h()
    wire.turn(1)
    wire.flip(parity_of(literal))
    wire.turn(-1)
    wire.h()


def _linear_part(cubes: Iterable[Cube]) -> int:
    parity = 0
    for cube in cubes:
        if len(cube) <= 1:
            parity ^= parity_of(cube[0]) if cube else 1
    return parity


def _add_z(wire: Wire, cubes: Sequence[Cube], spare: int | None) -> int:
    """Apply Z by an XOR of cubes, and return the parity of the X gates left behind."""
    for cube in cubes:
        if len(cube) >= 3:
            wire.call(_wide_z(cube, spare))
    pairs = sorted((cube for cube in cubes if len(cube) == 2), key=lambda cube: abs(cube[0]))
    factors = [(parity_of(twice), parity_of(once)) for twice, once in pairs]
    return wire.products(factors, _linear_part(cubes))


def _wide_z(cube: Cube, spare: int | None) -> Block:
    """Strict Z on qubit 0 by three or more of a wire's literals."""

    def outside(literal: int) -> int:
        return literal + 1 if literal > 0 else literal - 1

    cube = tuple(map(outside, cube))
    if spare is not None and len(cube) >= HELPED_WIDTH - 1:
        steps, short = fold(cube, outside(spare), HELPED_WIDTH - 2)
        return Block(conjugated(steps, [strict_z(short, 0)]))
    # The reflection about X + Y commutes, up to a sign, with a toggle that is off. With one that
    # is on, the commutator is Z. Only then does the reflection matter, so it may use the toggle's
    # controls as known qubits.
    cut = split_for_commutator(len(cube))
    reflection = conjugated([(T, (0,))], strict_x(cube[cut:], 0, cube[0]))
    return Block([*conjugated([toggle([cube[:cut]], 0)], reflection), *inverted(reflection)])
