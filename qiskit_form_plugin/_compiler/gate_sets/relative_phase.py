"""Toggles in Clifford+T, with no ancilla. Their junk is a phase.

The toggle by ab is Margolus's gate, on the target alone::

    a: --------o-----------o---------
    b: --------|-----o-----|---------
    t: -H--T---X--T'-X--T--X--T'--H--      (T' is the inverse of T)

A third control wraps the middle of that in two reflections, at one CX and two T each.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache

from ..._logic.cubes import Cube, linear_part, outside, parity_of, runs_of
from ..._logic.encodings import LocalLiteral, ParityMask
from ..plan.block import Block, T, conjugated, inverted
from ..statements.statements import Products, strict_x, strict_z, toggle
from .fold import fold
from .wire import Wire

# From this many controls on, a toggle is cheaper with one clean helper qubit.
HELPED_WIDTH = 7


def products_block(statement: Products) -> Block:
    wire = Wire()
    wire.h()
    leftover = wire.products(statement.factors, statement.linear)
    if statement.strict:
        wire.flip(leftover)
    wire.h()
    return wire.block()


def toggle_block(pattern: tuple[Cube, ...], known: LocalLiteral | None) -> Block:
    """A toggle of qubit 0 by local cubes."""
    runs, pairs = runs_of(pattern)
    wire = Wire()
    leftover = 0
    for sides in runs:
        for outer, inner in sides.items():
            # The reflection turns the inner Z into a flip where the outer literal holds. Between
            # the two sides of a run, the CX gates of the two reflections cancel.
            _reflect(wire, outer)
            leftover ^= _add_z(wire, inner, known)
            _reflect(wire, outer)
    if pairs:
        wire.h()
        _add_z(wire, pairs, None)  # Between H gates, its leftover is only a phase.
        wire.h()
    # X commutes with all of the above up to a phase, so leftovers of different runs can cancel.
    wire.flip(leftover ^ linear_part(pattern))
    return wire.block()


@lru_cache(maxsize=1 << 14)
def strict_z_block(pattern: tuple[Cube, ...], spare: LocalLiteral | None = None) -> Block:
    """Z on qubit 0 by local cubes, with phases that do not depend on qubit 0."""
    wire = Wire()
    wire.flip(_add_z(wire, pattern, spare))
    return wire.block()


def split_for_commutator(width: int) -> int:
    """How many of a wide cube's literals go to the toggle that conjugates the rest."""
    return 2 if width == 3 else 3 if width <= 6 else 4


def _reflect(wire: Wire, literal: LocalLiteral) -> None:
    """Exchange the Y and Z axes if the literal holds."""
    wire.h()
    wire.turn(1)
    wire.flip(parity_of(literal))
    wire.turn(-1)
    wire.h()


def _add_z(wire: Wire, cubes: Sequence[Cube], spare: LocalLiteral | None) -> ParityMask:
    """Apply Z by an XOR of cubes, and return the parity of the X gates left behind."""
    for cube in cubes:
        if len(cube) >= 3:
            wire.call(_wide_z(cube, spare))
    pairs = sorted((cube for cube in cubes if len(cube) == 2), key=lambda cube: abs(cube[0]))
    factors = [(parity_of(twice), parity_of(once)) for twice, once in pairs]
    return wire.products(factors, linear_part(cubes))


def _wide_z(cube: Cube, spare: LocalLiteral | None) -> Block:
    """Strict Z on qubit 0 by three or more local literals."""
    cube = outside(cube)
    if spare is not None and len(cube) >= HELPED_WIDTH - 1:
        steps, short = fold(cube, outside((spare,))[0], HELPED_WIDTH - 2)
        return Block(conjugated(steps, [strict_z(short, 0)]))
    # The reflection about X + Y commutes, up to a sign, with a toggle that is off. With one that
    # is on, the commutator is Z. Only then does the reflection matter, so it may use the toggle's
    # controls as known qubits.
    cut = split_for_commutator(len(cube))
    reflection = conjugated([(T, (0,))], strict_x(cube[cut:], 0, cube[0]))
    return Block([*conjugated([toggle([cube[:cut]], 0)], reflection), *inverted(reflection)])
