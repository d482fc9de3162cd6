"""Turn a schedule's moves into statements, on the tableau and one pool of qubits.

A value lives until the last move that needs it. If no other value reads its qubit then, that qubit
is junk, which the second half of the oracle clears. For ``y ^ a & b``, with y on qubit 2::

    COMPUTE ab        ab is stored on the clean qubit 3
    COMBINE y + ab    the old y dies, so a CX from 3 puts the sum on qubit 2
    UNCOMPUTE ab      qubit 3 is clean again

Where only CX gates lie between the first move and the last, as here, the three become one toggle.
"""

from __future__ import annotations

from collections import Counter, defaultdict, deque
from collections.abc import Iterable, Sequence
from itertools import cycle

from .._logic.encodings import CONSTANT, Addend, Signal
from .._logic.graph import XOR, Gate
from .linear_runs import with_shallow_runs, without_idle_gates
from .moves import (
    ALIGN,
    CHECKPOINT,
    COMBINE,
    COMPUTE,
    COPY,
    OVERWRITE,
    SPREAD,
    TEST,
    UNCOMPUTE,
    BoxCircuit,
    Move,
    Schedule,
)
from .plan.block import CX, Step, X, inverted
from .plan.plan import OutOfQubits
from .plan.schedule import in_layers
from .recomputing import Made, Piece, Stretch
from .statements.statements import parity_onto, product_onto, shallow_and, stored_and
from .tableau import Tableau

FLAG = -1  # Stands for the qubit that a test flips.

_READERS_A_COPY = 3  # Where every layer counts, so many ANDs share a qubit as fast as it is copied.


class Pool:
    """The clean qubits: those that were given back, and the ancillas from ``top`` up to ``end``."""

    def __init__(self, first: int, budget: int, spreads_out: bool) -> None:
        self.top, self.end, self._spreads_out = first, first + budget, spreads_out
        self.free: deque[int] = deque()
        self.taken: list[int] = []

    def __len__(self) -> int:
        return len(self.free) + self.end - self.top

    def take(self) -> int:
        if self.top < self.end and (self._spreads_out or not self.free):
            qubit, self.top = self.top, self.top + 1
        elif self.free:
            qubit = self.free.popleft()  # The one that has waited longest delays the least.
        else:
            raise OutOfQubits
        self.taken.append(qubit)
        return qubit

    def free_since(self, count: int) -> None:
        """Take back all but the first so many that were taken: as a stack, or to spread out."""
        free = set(self.free)
        held = dict.fromkeys(qubit for qubit in self.taken[count:][::-1] if qubit not in free)
        del self.taken[count:]
        (self.free.extend if self._spreads_out else self.free.extendleft)(held)


class Allocator:
    """Plays a schedule on ancillas from ``first`` on. The outputs stay alive in its tableau.

    Args:
        keeps_inputs: The inputs stay on their qubits. They must be among the outputs.
    """

    def __init__(
        self, schedule: Schedule, first: int, budget: int, keeps_inputs: bool = False
    ) -> None:
        graph = schedule.graph
        self._schedule, self._gates = schedule, graph.gates
        self.steps: list[Step] = []
        self.pool = Pool(first, budget, schedule.spreads_out)
        self.tableau = Tableau(graph, self.steps)
        self.tableau.fixed.update(range(graph.num_inputs if keeps_inputs else 0))
        self._holds = defaultdict(int, graph.reads)  # The moves that will need each value.
        for move in schedule.moves:
            if move.verb is UNCOMPUTE:
                for value in self._needed_to_undo(move.node):
                    self._holds[value] += 1
        self._junk: dict[int, list[int]] = {}
        self._homes: dict[int, int] = {}  # The qubit of each value that a checkpoint keeps.
        self._last_store: tuple[int, int] | None = None  # Its node, and its place in the steps.
        self._play(schedule.moves)

    def finished(self) -> tuple[list[Step], dict[int, int]]:
        """The steps in a good order for depth, and where each value ends that has moved."""
        steps = without_idle_gates(
            self.steps, set(self.pool.free).union(*self.tableau.rows.values())
        )
        if self._schedule.circuits:
            return with_shallow_runs(steps) if self._schedule.spreads_out else (steps, {})
        return steps if self._schedule.spreads_out else in_layers(steps), {}

    def _play(self, moves: Sequence[Move]) -> None:
        tableau, circuits = self.tableau, self._schedule.circuits
        for move in moves:
            verb, node, group, _, _ = move
            if verb is COMBINE and self._gates[node].role is XOR:
                tableau.add_xor(node, self._gates[node].operands)
                self._made(node)
                if node in tableau.rows:
                    tableau.shorten(node)
            elif verb is COPY:
                self._copy(node, self._gates[node].operands, self.pool.take())
                self._made(node)
            elif verb is SPREAD:
                self._spread(group)
            elif verb is ALIGN:
                tableau.align(group)
            elif verb is CHECKPOINT:
                self._checkpoint(move)
            elif node in self._schedule.cells:
                self._cell(move)
            elif node in circuits:
                way = {COMPUTE: self._compute_box, OVERWRITE: self._overwrite}
                way.get(verb, self._uncompute_box)(node, self._gates[node], circuits[node])
                self._last_store = None
            elif verb is UNCOMPUTE:
                self._uncompute(node)
            elif self._needs_an_and(node):
                qubit = self.pool.take()
                self._last_store = node, len(self.steps)
                self.steps.append(stored_and(*tableau.factors(*self._gates[node].operands), qubit))
                tableau.put(node, qubit)
                self._made(node)

    def _made(self, node: int) -> None:
        """Let go of the gate's operands."""
        tableau, holds = self.tableau, self._holds
        for signal in self._gates[node].operands:
            tableau.reads_left[signal >> 1] -= 1
        for signal in self._gates[node].operands:
            holds[signal >> 1] -= 1
            if not holds[signal >> 1]:
                tableau.remove(signal >> 1)

    def _needed_to_undo(self, node: int) -> list[int]:
        operands = (signal >> 1 for signal in self._gates[node].operands)
        return [*self._schedule.graph.values(node), *operands]

    def _undone(self, node: int) -> None:
        for value in self._needed_to_undo(node):
            self._holds[value] -= 1
            if not self._holds[value]:
                self.tableau.remove(value)

    def _require_alone(self, values: Iterable[int]) -> None:
        """A strategy that is wrong about this would leave an ancilla dirty, in silence."""
        if not all(self._holds[value] == 1 and self.tableau.is_alone(value) for value in values):
            raise RuntimeError("A schedule clears a value that is still needed. Please report it.")

    def _needs_an_and(self, node: int) -> bool:
        """If it needs none, it is made here."""
        if (signals := self.tableau.without_and(*self._gates[node].operands)) is not None:
            self.tableau.add_xor(node, signals)
            self._made(node)
        return signals is None

    def _copy(self, value: int, signals: Iterable[Signal], qubit: int) -> None:
        parity: set[Addend] = set()
        for signal in signals:
            parity.symmetric_difference_update(self.tableau.parity(signal))
        self.steps += parity_onto(sorted(parity - {CONSTANT}), qubit)
        self.tableau.put(value, qubit, CONSTANT in parity)

    def _uncompute(self, node: int) -> None:
        self._require_alone([node])
        *constant, qubit = self.tableau.parity(2 * node)
        factors = self.tableau.factors(*self._gates[node].operands)
        if self._schedule.toggles and self._last_store and self._last_store[0] == node:
            self._toggle_instead(factors, self._last_store[1], qubit)
        else:
            self.steps += [(X, (qubit,)) for _ in constant]
            self.steps += inverted([stored_and(*factors, qubit)])
        self._last_store = None
        self.pool.free.append(qubit)
        self._undone(node)

    def _toggle_instead(self, factors: Iterable[Sequence[Addend]], start: int, end: int) -> None:
        """Only CX gates have followed the AND, so add it straight onto the qubits that it reached.

        The step ``start`` stored it, and those gates have left it alone on the qubit ``end``.
        """
        (_, stored_on), *pivots = self.steps[start:]
        assert stored_on is not None
        del self.steps[start:]
        home = stored_on[0]
        reached, is_still_clean = {home}, True
        for _, pair in pivots:
            assert pair is not None
            control, target = pair
            if control in reached:
                reached ^= {target}
            is_still_clean = is_still_clean and target != home
            if control != home or not is_still_clean:
                self.steps.append((CX, pair))
        reached.remove(end)
        if reached:
            target, *others = sorted(reached)
            first, second = ([qubit for qubit in parity if qubit != target] for parity in factors)
            fan: list[Step] = [(CX, (target, other)) for other in others]
            self.steps += [*fan, product_onto(first, second, target), *fan]

    def _spread(self, nodes: Sequence[int]) -> None:
        """For ab, ac, ad and ae, two layers of CX first put a on four qubits."""
        tableau, few_t_layers = self.tableau, self._schedule.few_t_layers
        targets = {node: self.pool.take() for node in nodes if self._needs_an_and(node)}
        pairs = [list(map(tableau.parity, self._gates[node].operands)) for node in targets]
        readers = Counter(qubit for pair in pairs for parity in pair for qubit in parity)
        copying: list[Step] = []
        turns, copies = {CONSTANT: cycle([CONSTANT])}, []
        for qubit in (qubit for qubit in readers if qubit != CONSTANT):
            holders = [qubit]
            wanted = readers[qubit] if few_t_layers else -(-readers[qubit] // _READERS_A_COPY)
            while len(holders) < wanted and self.pool:
                source = holders[len(holders) - (1 << len(holders).bit_length() - 1)]
                holders.append(self.pool.take())
                copying.append((CX, (source, holders[-1])))
            turns[qubit] = cycle(holders)
            copies += holders[1:]
        self.steps += copying
        for (node, target), pair in zip(targets.items(), pairs, strict=True):
            first, second = ([next(turns[qubit]) for qubit in parity] for parity in pair)
            self.steps.append((shallow_and if few_t_layers else stored_and)(first, second, target))
            tableau.put(node, target)
        self.steps += inverted(copying)
        self.pool.free += copies
        for node in targets:
            self._made(node)

    def _checkpoint(self, move: Move) -> Stretch:
        tableau, homes = self.tableau, self._homes
        # Taken first, since undoing the moves borrows again whatever making them borrowed.
        homes.update({value: self.pool.take() for value in move.group if value not in homes})
        taken, before = len(self.pool.taken), tableau.snapshot()
        inner, last = self._recorded(move.inner), self._recorded(move.last)
        parities = {value: tableau.parity(2 * value) for value in move.group}
        for value, parity in parities.items():
            if homes[value] not in parity:
                copying = parity_onto([q for q in parity if q != CONSTANT], homes[value])
                self.steps += copying
                last.append(Made(copying, value))
        stretch = Stretch(move.group, inner, last)
        self.steps.append((stretch.undoing, None))
        self.pool.free_since(taken)
        tableau.restore(before)
        for value in before:
            if not self._holds[value]:
                tableau.remove(value)
        for value, parity in parities.items():
            tableau.put(value, homes[value], CONSTANT in parity)
        return stretch

    def _recorded(self, moves: Sequence[Move]) -> list[Piece]:
        """Play the moves. A test is not recorded, since it runs only once."""
        pieces: list[Piece] = []
        for move in moves:
            if move.verb is CHECKPOINT:
                pieces.append(self._checkpoint(move))
                continue
            start = len(self.steps)
            self._play([move])
            if move.verb is not TEST:
                is_a_cell = move.node in self._schedule.cells
                pieces.append(Made(self.steps[start:], move.node if is_a_cell else None))
        return pieces

    def _cell(self, move: Move) -> None:
        """Its operands are each on one qubit. One that a checkpoint keeps goes straight there."""
        node, rows = move.node, self.tableau.rows
        reads = [min(rows[signal >> 1]) for signal in self._gates[node].operands]
        if move.verb is OVERWRITE:
            self._require_alone(move.group)
            (target,) = rows[move.group[0]]
        elif move.verb is TEST:
            target = FLAG
        else:
            target = self._homes[node] if node in self._homes else self.pool.take()
        self.steps.append((self._schedule.cells[node], (target, *reads)))
        self._made(node)
        if move.verb is not TEST:
            self.tableau.put(node, target)

    def _compute_box(self, node: int, gate: Gate, circuit: BoxCircuit) -> None:
        wires = self._run(circuit, self.tableau.aligned(gate.operands))
        self._junk[node] = [wires[local] for local in circuit.junk]
        self._with_results(gate, circuit, wires, len(gate.operands))
        self._made(node)

    def _overwrite(self, node: int, gate: Gate, circuit: BoxCircuit) -> None:
        self._require_alone(signal >> 1 for signal in gate.operands)
        wires = self._run(circuit, self.tableau.aligned(gate.operands))
        self._made(node)
        self._with_results(gate, circuit, wires, 0)

    def _run(self, circuit: BoxCircuit, inputs: list[int]) -> list[int]:
        wires = inputs + [self.pool.take() for _ in range(circuit.clean)]
        self.steps.append((circuit.block, tuple(wires)))
        return wires

    def _with_results(self, gate: Gate, circuit: BoxCircuit, wires: list[int], kept: int) -> None:
        """The first ``kept`` wires are still in use."""
        used = {*range(kept), *circuit.junk, *(abs(literal) - 1 for literal in circuit.results)}
        self.pool.free += (qubit for local, qubit in enumerate(wires) if local not in used)
        for value, literal in zip(gate.results, circuit.results, strict=True):
            if self._holds[value]:
                self.tableau.put(value, wires[abs(literal) - 1], literal < 0)

    def _uncompute_box(self, node: int, gate: Gate, circuit: BoxCircuit) -> None:
        self._require_alone(gate.results)
        pairs = zip(gate.results, circuit.results, strict=True)
        qubits = self.tableau.aligned([*gate.operands, *(2 * v + (x < 0) for v, x in pairs)])
        count = len(gate.operands)
        places = [*range(count), *(abs(literal) - 1 for literal in circuit.results), *circuit.junk]
        known = dict(zip(places, qubits + self._junk.pop(node), strict=True))
        wires = [
            known[local] if local in known else self.pool.take()
            for local in range(count + circuit.clean)
        ]
        self.steps.append((circuit.block.inverse, tuple(wires)))
        self.pool.free += wires[count:]
        self._undone(node)
