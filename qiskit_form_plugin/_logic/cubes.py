"""Cubes and parities.

Inside a statement the target is qubit 0, so a *local* literal is ``q`` or ``-q`` for qubit q. A
*parity* is an XOR of such qubits, as a bit mask: bit q stands for qubit q, and bit 0 for 1.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import TypeAlias

from .encodings import CONSTANT, Addend, Literal, LocalLiteral, ParityMask
from .gf2 import set_bits

Cube: TypeAlias = tuple[Literal, ...]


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


def parity_of(literal: LocalLiteral) -> ParityMask:
    """The parity mask of a local literal."""
    return 1 << literal if literal > 0 else 1 << -literal | 1


def qubits_of(parity: ParityMask) -> list[Addend]:
    """The qubits of a parity, with ``CONSTANT`` for the constant."""
    return [bit or CONSTANT for bit in set_bits(parity)]


def linear_part(cubes: Iterable[Cube]) -> ParityMask:
    """The parity of the local cubes that have at most one literal."""
    parity = 0
    for cube in cubes:
        if len(cube) <= 1:
            parity ^= parity_of(cube[0]) if cube else 1
    return parity


def runs_of(cubes: Sequence[Cube]) -> tuple[list[dict[int, list[Cube]]], list[Cube]]:
    """Sort cubes into *runs* that share an outer variable, and the pairs that are left over.

    A run maps each literal of its variable, a *side*, to what remains of the cubes that have it.
    """
    runs: dict[int, dict[int, list[Cube]]] = {}
    for cube in cubes:
        if len(cube) >= 3:
            runs.setdefault(abs(cube[0]), {}).setdefault(cube[0], []).append(cube[1:])
    pairs: list[Cube] = []
    for cube in cubes:
        if len(cube) == 2:
            outer, other = cube if abs(cube[0]) in runs else cube[::-1]
            if abs(outer) in runs:
                runs[abs(outer)].setdefault(outer, []).append((other,))
            else:
                pairs.append(cube)
    return list(runs.values()), pairs


def outside(cube: Cube) -> Cube:
    """A local cube in ordinary literals, for the same qubits."""
    return tuple(literal + 1 if literal > 0 else literal - 1 for literal in cube)
