"""Count a plan's gates, or list them, once a gate set has lowered its statements."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Sequence
from typing import ClassVar, NamedTuple

from .block import NAMED, ROTATIONS, Block, FlatStep, Op, Part, Statement

_LARGEST_COPIED = 500  # The gates of a block up to this size are listed once, and then renumbered.


class Counts(NamedTuple):
    """The totals of a part. ``rotations`` are the one-qubit gates outside Clifford+T."""

    cx: int = 0
    t: int = 0
    toffoli: int = 0
    rotations: int = 0
    gates: int = 0
    evaluations: int = 0


_COUNTS_OF_OP = {
    name: Counts(
        int(name == "cx"), int(name in ("t", "tdg")), int(name == "ccx"), int(name in ROTATIONS), 1
    )
    for name in (*NAMED, *ROTATIONS, "global_phase")
}


class GateSet(ABC):
    """One way to turn statements into gates. Equal gate sets share what they have worked out."""

    has_spares: ClassVar[bool] = False

    @abstractmethod
    def lower(self, statement: Statement) -> Block:
        """A block that does what the statement says. It may hold simpler statements."""

    def variants(self, block: Block, width: int) -> list[tuple[GateSet, int]]:
        """The gate sets for a whole block of ``width`` qubits, each with the qubits it adds."""
        return [(self, 0)]

    def spares(self, wires: Sequence[int], width: int) -> list[int]:
        """The qubits that the gates of a statement on ``wires`` find after the statement's own."""
        return []

    def counts(self, part: Part) -> Counts:
        if isinstance(part, Op):
            return _COUNTS_OF_OP[part.name]
        known = part.known.get(self)
        if known is None:
            block = part.inverse if part.backwards else part
            body = block if block.statement is None else self.lower(block.statement)
            cx = t = toffoli = rotations = gates = 0
            runs = body.evaluations
            for inner, _ in body:
                own = _COUNTS_OF_OP[inner.name] if isinstance(inner, Op) else self.counts(inner)
                cx += own[0]
                t += own[1]
                toffoli += own[2]
                rotations += own[3]
                gates += own[4]
                runs += own[5]
            lowered = None if body is block else body
            known = part.known[self] = Counts(cx, t, toffoli, rotations, gates, runs), lowered
        counts: Counts = known[0]
        return counts

    def body(self, block: Block) -> Block:
        """The block itself, or the steps of its statement."""
        if block.statement is None:
            return block
        self.counts(block)
        lowered: Block = block.known[self][1]
        return lowered.inverse if block.backwards else lowered

    def wires_of(
        self, block: Block, wires: Sequence[int] | None, width: int
    ) -> Sequence[int] | None:
        """The qubits of the block's :meth:`body`."""
        if block.statement is None or not self.has_spares:
            return wires
        own = (range(width) if wires is None else wires)[: block.statement.width]
        return [*own, *self.spares(own, width)]

    def flatten(self, block: Block, width: int = 0) -> list[FlatStep]:
        """Every elementary gate of a block on ``width`` qubits, in order."""
        flat: list[FlatStep] = []
        small: dict[Block, list[FlatStep]] = {}

        def expand(part: Block, wires: Sequence[int] | None, out: list[FlatStep]) -> None:
            wires = self.wires_of(part, wires, width)
            for inner, local in self.body(part):
                if local is None or wires is None:
                    qubits = wires if local is None else local
                else:
                    qubits = [wires[index] for index in local]
                if isinstance(inner, Op):
                    out.append((inner, tuple(qubits or ())))
                elif (
                    qubits is None or self.has_spares or self.counts(inner).gates > _LARGEST_COPIED
                ):
                    expand(inner, qubits, out)
                else:
                    if inner not in small:
                        expand(inner, None, small.setdefault(inner, []))
                    at = qubits.__getitem__
                    out += [(op, tuple(map(at, own))) for op, own in small[inner]]

        expand(block, None, flat)
        return flat

    def rotations(self, block: Block) -> Counter[Op]:
        """How often each rotation outside Clifford+T occurs."""
        known: dict[Block, Counter[Op]] = {}

        def count(part: Part) -> Counter[Op]:
            if isinstance(part, Op):
                return Counter([part])
            if part not in known:
                total: Counter[Op] = Counter()
                for inner, _ in self.body(part):
                    if self.counts(inner).rotations:
                        total.update(count(inner))
                known[part] = total
            return known[part]

        return count(block) if self.counts(block).rotations else Counter()
