"""The circuit of one leaf of a tree."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

from ..._logic.cubes import Cube, localise
from ..plan.block import Block, Step
from .statements import Toggle, stated


@dataclass(frozen=True, slots=True)
class Leaf:
    """A block that flips a flag where its constraints *fail*, so that a good flag stays 0.

    Attributes:
        block: Acts on the flag, then on ``reads``, then on ``workspace`` clean qubits.
        helped: A cheaper block for when one more clean qubit, last, is at hand.
    """

    block: Block
    reads: tuple[int, ...]
    workspace: int = 0
    helped: Block | None = None

    def step(self, flag: int, first_free: int, helper: int | None = None) -> Step:
        """Place the leaf, with its workspace from the qubit ``first_free`` on."""
        if self.helped is not None and helper is not None:
            return self.helped, (flag, *self.reads, helper)
        return self.block, (flag, *self.reads, *range(first_free, first_free + self.workspace))


def cube_leaf(cubes: Iterable[Cube], evaluations: int, helped_width: int) -> Leaf:
    """The leaf that fails where an odd number of the cubes hold.

    ``helped_width`` is the width of a cube from which the gate set gains by a clean helper.
    """
    pattern, reads = localise(cubes)
    helped = None
    if max(map(len, pattern), default=0) >= helped_width:
        helped = _counted(pattern, -len(reads) - 1, "loose", evaluations)
    return Leaf(_counted(pattern, None, "loose", evaluations), reads, 0, helped)


def strict_cube_leaf(cubes: Iterable[Cube], evaluations: int) -> Leaf:
    """As :func:`cube_leaf`, as a strict toggle."""
    pattern, reads = localise(cubes)
    return Leaf(_counted(pattern, None, "strict", evaluations), reads)


@lru_cache(maxsize=1 << 16)
def _counted(pattern: tuple[Cube, ...], known: int | None, strength: str, runs: int) -> Block:
    return Block([(stated(Toggle(pattern, known, strength)), None)], runs)
