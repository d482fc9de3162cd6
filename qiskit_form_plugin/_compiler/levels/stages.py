"""Sort a netlist into *stages* that run one after another, and cut those into *spans* that fit.

A gate's *level* is the number of ANDs on its longest path from the inputs. The ANDs of one level
are one stage, and the XORs that follow them are a few more. A span of stages is computed, what
later spans read is copied out, and the span is undone (Bennett, 1989). So a span should end where
few values are alive, as between the rounds of a cipher.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import accumulate

from ..._logic.encodings import Signal
from ..._logic.netlist import Netlist


class Stages:
    """The gates that some outputs need, stage by stage.

    Attributes:
        nodes: Those of each stage.
        last_read: The last stage that reads each node. The outputs are read after all stages.
        overwrites: For an XOR that can go in place, the operand that nothing reads afterwards.
    """

    def __init__(self, netlist: Netlist, outputs: Sequence[Signal]) -> None:
        self.netlist, self.outputs = netlist, outputs
        times = _times(netlist, outputs)
        by_time: dict[tuple[int, int], list[int]] = defaultdict(list)
        for node, time in times.items():
            by_time[time].append(node)
        self.nodes = [by_time[time] for time in sorted(by_time)]
        self.last_read: dict[int, int] = {}
        last_reader: dict[int, int] = {}
        for stage, nodes in enumerate(self.nodes):
            for node in nodes:
                for signal in netlist.gate(node)[1:]:
                    self.last_read[signal >> 1], last_reader[signal >> 1] = stage, node
        for signal in outputs:
            self.last_read[signal >> 1], last_reader[signal >> 1] = len(self.nodes), 0
        self.overwrites = {
            reader: node
            for node, reader in last_reader.items()
            if reader and netlist.gate(reader)[0]
        }
        # The qubits that the stages before each one take.
        self._taken = [0, *accumulate(len(set(own) - self.overwrites.keys()) for own in self.nodes)]
        deaths = Counter(self.last_read[node] for node in times)
        changes = (len(own) - deaths[stage] for stage, own in enumerate(self.nodes))
        self._alive = [0, *accumulate(changes)]

    @property
    def qubits(self) -> int:
        """What they take as one span."""
        return self._taken[-1]

    def span_ends(self, budget: int, largest: int) -> list[int] | None:
        """Where to end spans of up to ``largest`` qubits. The last takes all the room left."""
        ends, start, taken = [], 0, self._taken
        while taken[-1] - taken[start] > budget:
            options = []
            for end in range(start + 1, len(self.nodes)):
                size = taken[end] - taken[start]
                if size > min(largest, budget):
                    break
                if size + self._alive[end] <= budget and size:
                    options.append((self._alive[end] / size, end))
            if not options:
                return None
            ends.append(min(options)[1])
            budget -= len(self.handed_on(start, ends[-1]))
            start = ends[-1]
        return ends

    def handed_on(self, start: int, end: int) -> list[int]:
        """The nodes of a span that are read after it."""
        return [
            node for own in self.nodes[start:end] for node in own if self.last_read[node] >= end
        ]


def _times(netlist: Netlist, outputs: Sequence[Signal]) -> dict[int, tuple[int, int]]:
    """Each gate's level, and the XORs on its longest path since the ANDs of that level."""
    times: dict[int, tuple[int, int]] = {}
    for node in netlist.cone(outputs):
        is_xor, left, right = netlist.gate(node)
        level, xors = max(times.get(left >> 1, (0, 0)), times.get(right >> 1, (0, 0)))
        times[node] = (level, xors + 1) if is_xor else (level + 1, 0)
    return times
