"""A whole oracle, ready to be counted or built."""

from __future__ import annotations

from dataclasses import dataclass

from .block import Block, Part

OBJECTIVES = ("cx", "t", "depth")

# About what Qiskit spends on one rotation outside Clifford+T. It only ranks candidates.
_T_PER_ROTATION = 125


@dataclass(frozen=True)
class Plan:
    """A block on the gate's qubits, then ``clean`` ancillas, then ``dirty`` ones."""

    block: Block
    clean: int
    dirty: int = 0


def price(part: Part, objective: str) -> int:
    """One number that ranks parts by the objective's count, then by the other count.

    Prices add up, so the price of a block is the sum over its steps.
    """
    t = part.t + _T_PER_ROTATION * part.rotations
    return price_of_count(t) + part.cx if objective == "t" else price_of_count(part.cx) + t


def price_of_count(count: int) -> int:
    """The price of this many of the gates that the objective counts."""
    return count << 96
