"""The constraint that a signal of a netlist is 1."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from .._logic.encodings import Plane, Signal
from .._logic.netlist import Netlist, NetlistBuilder
from .condition import Condition, Inputs

if TYPE_CHECKING:
    from .storage import Archive


@dataclass(frozen=True, slots=True)
class Output(Condition):
    """A signal of a netlist that must be 1."""

    netlist: Netlist
    signal: Signal

    tag = "signal"

    @property
    def span(self) -> int:
        return self.netlist.num_inputs

    def holds(self, inputs: Inputs) -> Plane:
        if id(self.netlist) not in inputs.shared:
            inputs.shared[id(self.netlist)] = self.netlist.values(inputs.planes, inputs.count)
        plane: int = inputs.shared[id(self.netlist)][self.signal >> 1]
        return plane ^ inputs.ones if self.signal & 1 else plane

    def moved(self, wires: Sequence[int], shared: dict[int, Any]) -> Output:
        if id(self.netlist) not in shared:
            builder = NetlistBuilder(max(wires, default=-1) + 1)
            signals = builder.include(self.netlist, wires)
            shared[id(self.netlist)] = builder.build(), signals
        netlist, signals = shared[id(self.netlist)]
        return Output(netlist, signals[self.signal >> 1] ^ self.signal & 1)

    def to_signal(self, builder: NetlistBuilder) -> Signal:
        return builder.copy_of(self.netlist, self.signal)

    def stored(self, archive: Archive) -> list[Any]:
        return [archive.number_of(self.netlist), self.signal]

    @classmethod
    def restored(cls, archive: Archive, *content: Any) -> Output:
        number, signal = content
        return cls(archive.netlists[number], signal)


def one_netlist(outputs: Sequence[Output]) -> tuple[Netlist, list[int]]:
    """One graph that holds all the outputs, and their signals in it."""
    netlists = list(dict.fromkeys(output.netlist for output in outputs))
    if len(netlists) == 1:
        return netlists[0], [output.signal for output in outputs]
    builder = NetlistBuilder(max(netlist.num_inputs for netlist in netlists))
    signals = [output.to_signal(builder) for output in outputs]
    return builder.build(), signals
