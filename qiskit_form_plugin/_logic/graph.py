"""The one graph that strategies schedule: XORs of any length, ANDs, and boxes.

Nodes and signals are numbered as in a netlist. Each node is a *value*. A gate makes one value, and
is known by it. A box makes several, and is known by the first. For ``y ^ a & b`` on three inputs::

    4: Gate(AND, (2, 4))        the signals of the nodes 1 and 2
    5: Gate(XOR, (6, 8))        the output is the signal 10
"""

from __future__ import annotations

import heapq
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from enum import Enum
from functools import cached_property
from typing import NamedTuple

from .boxes import NARROWEST_BOX, WIDEST_BOX, Box, Entries, Parities, bit_tables, usual_form
from .encodings import Signal, TruthTable
from .netlist import TRUE, Netlist, NetlistBuilder
from .rewriting import with_fewer_ands


class Role(Enum):
    XOR = "the XOR of any number of signals"
    AND = "the AND of two"
    BOX = "a small function of a few"
    CELL = "one bit that is a function of a few, and that one toggle makes"


XOR, AND, BOX, CELL = Role


class Gate(NamedTuple):
    """Only a box has ``results``, which are its values."""

    role: Role
    operands: tuple[Signal, ...]
    box: Box | None = None
    results: tuple[int, ...] = ()


@dataclass(frozen=True, eq=False)
class Graph:
    """``gates`` has each gate after those that it reads. ``outputs`` are the bits of its words."""

    num_inputs: int
    gates: dict[int, Gate]
    outputs: tuple[Signal, ...]

    @classmethod
    def of(cls, netlist: Netlist, signals: Sequence[Signal]) -> Graph:
        gates = {}
        for node in netlist.cone(signals):
            is_xor, left, right = netlist.gate(node)
            gates[node] = Gate(XOR if is_xor else AND, (left, right))
        return cls(netlist.num_inputs, gates, tuple(signals))

    @cached_property
    def products(self) -> list[int]:
        """The gates that are no XOR."""
        return [node for node, gate in self.gates.items() if gate.role is not XOR]

    @cached_property
    def boxes(self) -> Counter[Box]:
        """How often each is used."""
        return Counter(gate.box for gate in self.gates.values() if gate.box)

    def values(self, node: int) -> tuple[int, ...]:
        return self.gates[node].results or (node,)

    @cached_property
    def reads(self) -> Counter[int]:
        """How often each value is read. The outputs and the constant have one read that stays."""
        counts = Counter([signal >> 1 for gate in self.gates.values() for signal in gate.operands])
        counts.update([0, *(signal >> 1 for signal in self.outputs)])
        return counts

    @cached_property
    def makers(self) -> dict[int, int]:
        """The gate that makes each value, apart from the inputs."""
        return {
            value: node for node, gate in self.gates.items() for value in gate.results or (node,)
        }

    @cached_property
    def needs(self) -> dict[int, list[int]]:
        """The gates that each gate reads."""
        makers = self.makers
        return {
            node: [makers[signal >> 1] for signal in gate.operands if signal >> 1 in makers]
            for node, gate in self.gates.items()
        }

    @cached_property
    def readers(self) -> dict[int, list[int]]:
        """The gates that read each value."""
        found: dict[int, list[int]] = {value: [] for value in range(self.num_inputs + 1)}
        found |= {value: [] for value in self.makers}
        for node, gate in self.gates.items():
            for signal in gate.operands:
                found[signal >> 1].append(node)
        return found

    @cached_property
    def levels(self) -> dict[int, int]:
        """The products on the longest path from the inputs to each gate, its own included."""
        found: dict[int, int] = {}
        for node, gate in self.gates.items():
            below = max(map(found.__getitem__, self.needs[node]), default=0)
            found[node] = below + (gate.role is not XOR)
        return found

    @cached_property
    def heights(self) -> dict[int, int]:
        """The products that follow each gate on its longest path to an output."""
        found = dict.fromkeys(self.gates, 0)
        for node, gate in reversed(self.gates.items()):
            height = found[node] + (gate.role is not XOR)
            for other in self.needs[node]:
                if found[other] < height:
                    found[other] = height
        return found

    @property
    def inputs_read(self) -> set[int]:
        """By their numbers from 0."""
        return {value - 1 for value in self.reads if 0 < value <= self.num_inputs}

    def summands(self, values: Iterable[int]) -> list[list[int]]:
        """For each output, those of the values that reach it an odd number of times, by XORs."""
        wanted = dict.fromkeys(values)
        reached = defaultdict[int, int](int)  # The outputs that each value reaches, as a mask.
        for index, signal in enumerate(self.outputs):
            reached[signal >> 1] ^= 1 << index
        for node, gate in reversed(self.gates.items()):
            if gate.role is XOR and node not in wanted and node in reached:
                for signal in gate.operands:
                    reached[signal >> 1] ^= reached[node]
        return [[v for v in wanted if reached[v] >> at & 1] for at in range(len(self.outputs))]

    def times(self, order: Iterable[int]) -> dict[int, int]:
        """How many products have run when each gate has."""
        found, time, gates = {}, 0, self.gates
        for node in order:
            found[node] = time = time + (gates[node].role is not XOR)
        return found

    def depth_first(
        self, wanted: Iterable[int], follower: Callable[[int, set[int]], int | None] | None = None
    ) -> Iterator[int]:
        """The wanted gates, each after what it needs.

        ``follower`` gets each gate and all those that are done, and may name one to go on with.
        """
        needs = self.needs
        done: set[int] = set()
        for root in wanted:
            stack = [] if root in done else [root]
            while stack:
                node = stack[-1]
                if node in done:
                    stack.pop()
                elif done.issuperset(needs[node]):
                    done.add(stack.pop())
                    yield node
                    if follower and (following := follower(node, done)):
                        stack.append(following)
                else:
                    stack += reversed(needs[node])

    def tidied(self) -> Graph:
        """With the gates that the outputs need, in order. Its own may be in any, without cycles."""
        makers = self.makers
        needed = set(self.depth_first(makers[s >> 1] for s in self.outputs if s >> 1 in makers))
        order = self.depth_first(node for node in self.gates if node in needed)
        return Graph(self.num_inputs, {node: self.gates[node] for node in order}, self.outputs)

    def conjoined(self) -> Graph:
        """With at most two outputs, which are 1 just where all its own are, in few levels."""
        gates, makers, levels = dict(self.gates), self.makers, self.levels
        node = max(makers, default=self.num_inputs)
        waiting = sorted(
            (levels[makers[signal >> 1]] if signal >> 1 in makers else 0, signal)
            for signal in set(self.outputs) - {TRUE}
        )
        while len(waiting) > 2:
            (_, first), (level, second) = heapq.heappop(waiting), heapq.heappop(waiting)
            gates[node := node + 1] = Gate(AND, (first, second))
            heapq.heappush(waiting, (level + 1, 2 * node))
        return Graph(self.num_inputs, gates, tuple(sorted(signal for _, signal in waiting)))

    def with_shared_products(self) -> Graph:
        """ANDs of the same two values differ by an XOR, whatever their signs: (a + 1)b = ab + b."""
        gates, known = dict(self.gates), dict[tuple[int, ...], int]()
        for node, (role, operands, _, _) in self.gates.items():
            values = tuple(sorted(signal >> 1 for signal in operands))
            if role is AND and (other := known.setdefault(values, node)) != node:
                (a, b), (old_a, old_b) = sorted(operands), sorted(gates[other].operands)
                terms = [2 * other, *[old_b] * (a != old_a), *[a] * (b != old_b)]
                gates[node] = Gate(XOR, tuple(terms))
        return Graph(self.num_inputs, gates, self.outputs)

    def rewritten(self) -> Graph:
        """With fewer ANDs between its boxes. To the rewriter, a box's results are inputs."""
        boxes = [gate for gate in self.gates.values() if gate.box]
        leaves = [*range(self.num_inputs + 1), *(value for gate in boxes for value in gate.results)]
        new = {value: 2 * number for number, value in enumerate(leaves)}
        builder = NetlistBuilder(len(leaves) - 1)

        def moved(signals: Iterable[Signal]) -> list[Signal]:
            return [new[signal >> 1] ^ signal & 1 for signal in signals]

        for node, (role, operands, box, _) in self.gates.items():
            if not box:
                new[node] = (builder.parity if role is XOR else builder.all_of)(moved(operands))
        ends = moved([*self.outputs, *(signal for gate in boxes for signal in gate.operands)])
        netlist, signals = with_fewer_ands(builder.build(), ends)
        gates, waiting = dict(Graph.of(netlist, signals).gates), iter(signals)
        outputs = tuple([next(waiting) for _ in self.outputs])
        for gate in boxes:
            results = tuple([new[value] >> 1 for value in gate.results])
            operands = tuple([next(waiting) for _ in gate.operands])
            gates[results[0]] = Gate(BOX, operands, gate.box, results)
        return Graph(self.num_inputs, gates, outputs).tidied()


class GraphBuilder(NetlistBuilder):
    """Keeps small tables as boxes. In the netlist that it builds, each result is a dummy gate."""

    def __init__(self, num_inputs: int) -> None:
        super().__init__(num_inputs)
        self._box_gates: dict[int, Gate] = {}
        self._boxes: dict[Entries, Box] = {}
        self._results_at: dict[tuple[Signal, ...], list[tuple[TruthTable, Signal]]] = {}

    def as_a_box(self, entries: Entries, index: Sequence[Signal]) -> list[Signal] | None:
        """Bits that are XORs of the index, or of earlier entries at it, need no new results."""
        inputs = tuple(dict.fromkeys(signal & ~1 for signal in index if signal > 1))
        if not NARROWEST_BOX <= len(inputs) <= WIDEST_BOX:
            return None
        tables = bit_tables(_restricted(entries, index, inputs))
        earlier = self._results_at.get(inputs, [])
        known = Parities(inputs, earlier)
        if not all(table in known for table in tables):
            form = usual_form(tuple(tables), len(inputs))
            # The dummy reads nothing, and its second operand sets it apart from all others.
            results = [self._gate(True, 0, -2 * len(self._signals)) for _ in form.results]
            operands = tuple(inputs[(signal >> 1) - 1] ^ signal & 1 for signal in form.inputs)
            box = self._boxes.setdefault(form.entries, Box(form.entries))
            nodes = tuple(signal >> 1 for signal in results)
            self._box_gates[nodes[0]] = Gate(BOX, operands, box, nodes)
            self._results_at[inputs] = [*earlier, *zip(form.results, results, strict=True)]
            known = Parities(inputs, self._results_at[inputs])
        return [self.parity(known.terms(table)) for table in tables]

    def graph(self, signals: Sequence[Signal]) -> Graph:
        gates = {}
        for (is_xor, left, right), signal in self._signals.items():
            if left:
                gates[signal >> 1] = Gate(XOR if is_xor else AND, (left, right))
            elif signal >> 1 in self._box_gates:
                gates[signal >> 1] = self._box_gates[signal >> 1]
        return Graph(self.num_inputs, gates, tuple(signals)).tidied()


def _restricted(entries: Entries, index: Sequence[Signal], inputs: Sequence[Signal]) -> list[int]:
    """The entry for each value of the distinct inputs that the index is made of."""
    places = [sum((signal & 1) << place for place, signal in enumerate(index))]
    for wanted in inputs:
        mask = sum(1 << place for place, signal in enumerate(index) if signal & ~1 == wanted)
        places += [place ^ mask for place in places]
    return [entries[place] for place in places]
