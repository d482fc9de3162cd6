"""Count a plan's gates, or list them, once a gate set has lowered its statements."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from .block import NAMED, ROTATIONS, Block, FlatStep, Op, Part, Statement

# About what Qiskit spends on one rotation outside Clifford+T. It only ranks candidates.
T_PER_ROTATION = 125

_LARGEST_COPIED = 500  # The gates of a block up to this size are listed once, and then renumbered.


class Counts(NamedTuple):
    """The totals of a part. ``rotations`` are the one-qubit gates outside Clifford+T.

    Conditional gates count as if they always ran.
    """

    cx: int = 0
    t: int = 0
    toffoli: int = 0
    rotations: int = 0
    gates: int = 0
    evaluations: int = 0
    measurements: int = 0


_COUNTS_OF_OP = {
    name: Counts(
        int(name == "cx"), int(name in ("t", "tdg")), int(name == "ccx"), int(name in ROTATIONS), 1
    )
    for name in (*NAMED, *ROTATIONS, "global_phase")
} | {"measure": Counts(gates=1, measurements=1)}


def _counts_of(op: Op) -> Counts:
    if op.name != "if":
        return _COUNTS_OF_OP[op.name]
    return Counts(*map(sum, zip(*(_counts_of(inner) for inner, _ in op.params[0]), strict=True)))


class GateSet(ABC):
    """One way to turn statements into gates. Equal gate sets share what they have worked out."""

    is_unitary = True
    has_spares = False

    @abstractmethod
    def lower(self, statement: Statement) -> Block:
        """A block that does what the statement says. It may hold simpler statements."""

    def variants(self, block: Block, width: int) -> list[tuple[GateSet, int]]:
        """The gate sets for a whole block of ``width`` qubits, each with the qubits it adds."""
        return [(self, 0)]

    def spares(self, wires: Sequence[int], width: int) -> list[int]:
        """The qubits that the gates of a statement on ``wires`` find after the statement's own."""
        return []

    def lower_inverse(self, statement: Statement) -> Block | None:
        """A block that undoes the statement, if that is not done by running its gates backwards."""
        return None

    def counts(self, part: Part) -> Counts:
        return _counts_of(part) if isinstance(part, Op) else self._worked_out(part)[0]

    def body(self, block: Block) -> Block:
        """The block itself, or the steps of its statement."""
        if block.statement is None:
            return block
        lowered = self._worked_out(block)[1]
        assert lowered is not None
        return lowered.inverse if block.backwards and self.is_unitary else lowered

    def _worked_out(self, block: Block) -> tuple[Counts, Block | None]:
        """The counts, and a statement's steps. In a unitary set, both directions share them."""
        key = self if self.is_unitary else (self, block.backwards)
        known: tuple[Counts, Block | None] | None = block.known.get(key)
        if known is None:
            body = block.inverse if block.backwards and self.is_unitary else block
            lowered = None
            if (statement := body.statement) and body.backwards:
                body = lowered = self.lower_inverse(statement) or self.lower(statement).inverse
            elif statement:
                body = lowered = self.lower(statement)
            cx = t = toffoli = rotations = gates = measurements = 0
            runs = body.evaluations
            for inner, _ in body:
                own = _counts_of(inner) if isinstance(inner, Op) else self._worked_out(inner)[0]
                cx += own[0]
                t += own[1]
                toffoli += own[2]
                rotations += own[3]
                gates += own[4]
                runs += own[5]
                measurements += own[6]
            counts = Counts(cx, t, toffoli, rotations, gates, runs, measurements)
            known = block.known[key] = counts, lowered
        return known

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
