"""The two kinds of part in a plan: elementary gates, and blocks of parts."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, TypeAlias, Union

_INVERSE_NAMES = {"t": "tdg", "tdg": "t", "s": "sdg", "sdg": "s"}
ROTATIONS = ("p", "rx", "ry", "rz", "u")


@dataclass(frozen=True)
class Op:
    """An elementary gate under its Qiskit name, or ``global_phase``, which acts on no qubit."""

    name: str
    params: tuple[Any, ...] = ()

    gates: ClassVar[int] = 1
    evaluations: ClassVar[int] = 0

    def __post_init__(self) -> None:
        # Plain attributes, because every block sums them over its steps.
        vars(self).update(
            cx=int(self.name == "cx"),
            t=int(self.name in ("t", "tdg")),
            rotations=int(self.name in ROTATIONS),
        )

    cx: ClassVar[int]
    t: ClassVar[int]
    rotations: ClassVar[int]

    @property
    def inverse(self) -> Op:
        if self.name == "u":
            theta, phi, lam = self.params
            return Op("u", (-theta, -lam, -phi))
        if self.params:
            return Op(self.name, (-self.params[0],))
        return NAMED[_INVERSE_NAMES.get(self.name, self.name)]


NAMED = {name: Op(name) for name in ("h", "x", "z", "s", "sdg", "t", "tdg", "cx")}
H, X, Z, S, SDG, T, TDG, CX = NAMED.values()
EIGHTH_TURNS = ((), (T,), (S,), (S, T), (Z,), (Z, T), (SDG,), (TDG,))

Part: TypeAlias = Union[Op, "Block"]
# A part and the qubits that its own qubits 0, 1, ... stand for. ``None`` keeps the numbering.
Step: TypeAlias = tuple[Part, Sequence[int] | None]
FlatStep: TypeAlias = tuple[Op, tuple[int, ...]]


class Block:
    """A sequence of steps, with its totals. A block that occurs many times is held once.

    Args:
        steps: What the block does, in order.
        evaluations: The constraint runs that the block stands for, beyond those of its steps.
    """

    __slots__ = ("_inverse", "_steps", "backwards", "cx", "evaluations", "gates", "rotations", "t")

    def __init__(self, steps: Iterable[Step], evaluations: int = 0) -> None:
        self._steps = tuple(steps)
        self._inverse: Block | None = None
        self.backwards = False
        cx = t = rotations = gates = 0
        for part, _ in self._steps:
            cx += part.cx
            t += part.t
            rotations += part.rotations
            gates += part.gates
            evaluations += part.evaluations
        self.cx: int = cx
        self.t: int = t
        self.rotations: int = rotations
        self.gates: int = gates
        self.evaluations: int = evaluations

    @property
    def inverse(self) -> Block:
        """The exact inverse, as a view of the same steps."""
        if self._inverse is None:
            twin = object.__new__(Block)
            for name in Block.__slots__:
                setattr(twin, name, getattr(self, name))
            twin.backwards, twin._inverse, self._inverse = True, self, twin
        return self._inverse

    def __iter__(self) -> Iterator[Step]:
        return iter(inverted(self._steps) if self.backwards else self._steps)

    def __repr__(self) -> str:
        return f"<Block of {len(self._steps)} steps: {self.cx} CX, {self.t} T, {self.gates} gates>"


def inverted(steps: Sequence[Step]) -> list[Step]:
    """The steps that undo ``steps``."""
    return [(part.inverse, qubits) for part, qubits in reversed(steps)]


def conjugated(outer: Sequence[Step], inner: Iterable[Step]) -> list[Step]:
    """``outer``, then ``inner``, then the inverse of ``outer``."""
    return [*outer, *inner, *inverted(outer)]


def eighth_turns(angle: Any) -> int | None:
    """The angle in units of pi/4, from 0 to 7, or ``None`` if it is no such multiple."""
    if not isinstance(angle, int | float):
        return None
    turns = angle / (math.pi / 4)
    return round(turns) % 8 if abs(turns - round(turns)) < 1e-12 else None


def phase_steps(angle: Any, qubit: int) -> list[Step]:
    """The gate diag(1, exp(i angle)), in Clifford+T where the angle allows it."""
    turns = eighth_turns(angle)
    ops = (Op("p", (angle,)),) if turns is None else EIGHTH_TURNS[turns]
    return [(op, (qubit,)) for op in ops]


def flatten(block: Block) -> list[FlatStep]:
    """Every elementary gate of the block, in order."""
    flat: list[FlatStep] = []
    small: dict[Block, list[FlatStep]] = {}

    def expand(part: Block, wires: Sequence[int] | None, out: list[FlatStep]) -> None:
        for inner, local in part:
            if local is None or wires is None:
                qubits = wires if local is None else local
            else:
                qubits = [wires[index] for index in local]
            if isinstance(inner, Op):
                out.append((inner, tuple(qubits or ())))
            elif inner.gates > 500 or qubits is None:
                expand(inner, qubits, out)
            else:
                if inner not in small:
                    expand(inner, None, small.setdefault(inner, []))
                at = qubits.__getitem__
                out += [(op, tuple(map(at, own))) for op, own in small[inner]]

    expand(block, None, flat)
    return flat


def count_rotations(block: Block) -> Counter[Op]:
    """How often each rotation outside Clifford+T occurs."""
    known: dict[Block, Counter[Op]] = {}

    def count(part: Part) -> Counter[Op]:
        if isinstance(part, Op):
            return Counter([part])
        if part not in known:
            total: Counter[Op] = Counter()
            for inner, _ in part:
                if inner.rotations:
                    total.update(count(inner))
            known[part] = total
        return known[part]

    return count(block)
