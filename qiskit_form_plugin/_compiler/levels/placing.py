"""Put stages on qubits, so that the gates of each can run side by side.

An XOR overwrites an operand that is read no more, or else takes a qubit. An AND always takes one.
ANDs that read the same qubit would wait for each other, so that qubit is first copied by doubling:
for ab, ac, ad and ae, two layers of CX put a on four qubits. The copies go after the stage.
"""

from __future__ import annotations

from collections import Counter, deque
from collections.abc import Sequence
from itertools import cycle, pairwise

from ..._logic.cubes import Cube
from ..._logic.encodings import Literal, Signal
from ..plan.block import CX, Block, Step, conjugated, inverted
from ..plan.plan import OutOfQubits
from ..statements.statements import and_of, shallow_and
from .stages import Stages

_READERS_A_COPY = 3  # Where every layer counts, so many ANDs share a qubit as fast as it is copied.


class Placer:
    """Uses ancillas from ``first`` on. For ``few_t_layers``, no two ANDs of a stage share a qubit.

    Attributes:
        free: The clean qubits, those that have been so for longest first.
    """

    def __init__(self, stages: Stages, first: int, budget: int, few_t_layers: bool) -> None:
        self._stages, self._few_t_layers = stages, few_t_layers
        self.top, self._end = first, first + budget
        self.free: deque[int] = deque()
        # A negated value is never flipped. Its literal is negative instead.
        self._literals = {node: node for node in range(1, stages.netlist.num_inputs + 1)}

    def steps(self, span_ends: Sequence[int]) -> tuple[list[Step], Cube]:
        """The steps, and the cube that then holds just for solutions."""
        stages, steps = self._stages, list[Step]()
        for start, end in pairwise([0, *span_ends]):
            before, taken = dict(self._literals), list[int]()
            # Taken first, since undoing the span borrows again whatever computing it borrowed.
            homes = {node: self._take() for node in stages.handed_on(start, end)}
            compute = [step for own in stages.nodes[start:end] for step in self._stage(own, taken)]
            copies: list[Step] = []
            for node, qubit in homes.items():
                literal = self._literals[node]
                copies.append((CX, (abs(literal) - 1, qubit)))
                before[node] = _signed(qubit, literal < 0)
            steps += conjugated([(Block(compute), None)], copies)
            self._literals = before
            self.free += reversed(taken)
        for nodes in stages.nodes[span_ends[-1] if span_ends else 0 :]:
            steps += self._stage(nodes, [])
        return steps, tuple(map(self._literal, stages.outputs))

    def _stage(self, nodes: Sequence[int], taken: list[int]) -> list[Step]:
        """It adds the qubits that stay in use to ``taken``."""
        netlist, steps = self._stages.netlist, list[Step]()
        if not netlist.gate(nodes[0])[0]:
            return self._ands(nodes, taken)
        for node in nodes:
            signals, dying = netlist.gate(node)[1:], self._stages.overwrites.get(node)
            if dying is None:
                taken.append(target := self._take())
            else:
                target = abs(self._literals[dying]) - 1
            sources = [abs(self._literals[s >> 1]) - 1 for s in sorted(signals) if s >> 1 != dying]
            steps += [(CX, (source, target)) for source in sources]
            is_negated = (self._literal(signals[0]) < 0) != (self._literal(signals[1]) < 0)
            self._literals[node] = _signed(target, is_negated)
        return steps

    def _ands(self, nodes: Sequence[int], taken: list[int]) -> list[Step]:
        pairs = [list(map(self._literal, self._stages.netlist.gate(node)[1:])) for node in nodes]
        targets = [self._take() for _ in nodes]
        taken += targets
        copying: list[Step] = []
        turns, copies = {}, []
        for qubit, readers in Counter(abs(x) - 1 for pair in pairs for x in pair).items():
            holders = [qubit]
            wanted = readers if self._few_t_layers else -(-readers // _READERS_A_COPY)
            while len(holders) < wanted and (self.free or self.top < self._end):
                source = holders[len(holders) - (1 << len(holders).bit_length() - 1)]
                holders.append(self._take())
                copying.append((CX, (source, holders[-1])))
            turns[qubit] = cycle(holders)
            copies += holders[1:]
        ands = []
        for node, pair, target in zip(nodes, pairs, targets, strict=True):
            first, second = (_signed(next(turns[abs(x) - 1]), x < 0) for x in pair)
            ands.append((shallow_and if self._few_t_layers else and_of)(first, second, target))
            self._literals[node] = target + 1
        self.free += copies
        return [*copying, *ands, *inverted(copying)]

    def _literal(self, signal: Signal) -> Literal:
        return -self._literals[signal >> 1] if signal & 1 else self._literals[signal >> 1]

    def _take(self) -> int:
        """A qubit that was never used waits for nothing."""
        if self.top < self._end:
            self.top += 1
            return self.top - 1
        if not self.free:
            raise OutOfQubits
        return self.free.popleft()


def _signed(qubit: int, is_negated: bool) -> Literal:
    return -qubit - 1 if is_negated else qubit + 1
