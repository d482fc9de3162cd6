"""A whole oracle, ready to be counted or built."""

from __future__ import annotations

from dataclasses import dataclass

from .block import Block, FlatStep
from .gate_set import Counts, GateSet


@dataclass(frozen=True)
class Plan:
    """A block on the gate's qubits, then ``clean`` ancillas, then ``dirty`` ones.

    ``layers`` is its depth, if its gates were put in order for that.
    """

    block: Block
    gate_set: GateSet
    clean: int
    dirty: int = 0
    construction: str = ""
    layers: int | None = None

    @property
    def counts(self) -> Counts:
        return self.gate_set.counts(self.block)

    def flattened(self, gate_qubits: int) -> list[FlatStep]:
        return self.gate_set.flatten(self.block, gate_qubits + self.clean + self.dirty)


class OutOfQubits(Exception):
    """A placer has used up its budget, and can free no more."""
