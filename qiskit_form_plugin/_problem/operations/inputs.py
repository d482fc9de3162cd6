"""The terms that read an oracle's inputs."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

from ..._logic.adders import Number
from ..._logic.encodings import Signal
from ..._logic.netlist import NetlistBuilder
from ..condition import Condition
from .term import Batch, Term, Truth, Values

if TYPE_CHECKING:
    from ..storage import Archive


class Bit(Truth):
    """The input whose index is ``data``."""

    __slots__ = ()
    tag = "bit"

    def value(self, operands: Iterator[Values], batch: Batch) -> Values:
        return batch.of_plane(batch.inputs.planes[self.data])

    def signal(self, builder: NetlistBuilder, operands: Sequence[Number]) -> Signal:
        return builder.input(self.data)

    @property
    def span(self) -> int:
        return int(self.data) + 1

    def moved(self, wires: Sequence[int], shared: dict[int, Any]) -> Term:
        return Bit((), wires[self.data])


class Holds(Truth):
    """Whether the constraint ``data`` holds."""

    __slots__ = ()
    tag = "holds"
    data: Condition

    def value(self, operands: Iterator[Values], batch: Batch) -> Values:
        return batch.of_plane(self.data.holds(batch.inputs))

    def signal(self, builder: NetlistBuilder, operands: Sequence[Number]) -> Signal:
        return self.data.to_signal(builder)

    @property
    def span(self) -> int:
        return self.data.span

    @property
    def is_formula(self) -> bool:
        return self.data.is_formula

    def moved(self, wires: Sequence[int], shared: dict[int, Any]) -> Term:
        return Holds((), self.data.moved(wires, shared))

    def stored(self, archive: Archive) -> Any:
        return archive.store(self.data)

    @classmethod
    def restored(cls, archive: Archive, operands: tuple[int, ...], stored: Any) -> Term:
        return cls((), archive.restore(stored))
