"""A rehearsal undoes all that it can. With qubits to spare, some of that can be taken back."""

from __future__ import annotations

from collections.abc import Callable
from typing import Protocol

import numpy as np

from ..._logic.boxes import Box
from ..._logic.graph import Graph
from ..moves import COMBINE, COMPUTE, OVERWRITE, UNCOMPUTE, BoxCircuit, Move, Schedule
from .eager import Rehearsal


class Circuits(Protocol):
    """The three circuits of a box, as in ``boxes/circuits.py``."""

    @property
    def open(self) -> BoxCircuit: ...

    @property
    def closed(self) -> BoxCircuit: ...

    @property
    def in_place(self) -> BoxCircuit: ...


class Choices:
    """What is taken back of one rehearsal.

    Attributes:
        events: The moves that take or free qubits.
        kept: The products that are not undone after all, or do not overwrite their operands.
        open: The boxes that leave their inner ANDs on qubits.
    """

    def __init__(self, graph: Graph, rehearsal: Rehearsal, circuits: Callable[[Box], Circuits]):
        self.graph, self._moves = graph, rehearsal.moves
        of_box = {box: circuits(box) for box in graph.boxes}
        self.boxes = {node: of_box[gate.box] for node, gate in graph.gates.items() if gate.box}
        self.events = [move for move in rehearsal.moves if move.verb is not COMBINE]
        self.overwritten = {move.node for move in self.events if move.verb is OVERWRITE}
        self.made_at = {e.node: at for at, e in enumerate(self.events) if e.verb is not UNCOMPUTE}
        self.undone_at = {e.node: at for at, e in enumerate(self.events) if e.verb is UNCOMPUTE}
        self.kept: set[int] = set()
        self.open: set[int] = set()

    @property
    def qubits(self) -> int:
        return int(self.widths().max())

    def circuit(self, node: int) -> BoxCircuit:
        if node in self.overwritten and node not in self.kept:
            return self.boxes[node].in_place
        return self.boxes[node].open if node in self.open else self.boxes[node].closed

    def widths(self) -> np.ndarray:
        """The ancillas in use during each event, and after the last."""
        widths, width = [], 0
        for verb, node, *_ in self.events:
            held = clean = 1
            if node in self.boxes:
                circuit = self.circuit(node)
                held, clean = circuit.held, circuit.clean
            if verb is not UNCOMPUTE:
                widths.append(width + clean)
                width += held if verb is COMPUTE or node in self.kept else 0
            elif node in self.kept:
                widths.append(width)
            else:
                width -= held
                widths.append(width + clean)
        return np.array([*widths, width])

    def schedule(self) -> Schedule:
        moves = [
            Move(COMPUTE, move.node) if move.verb is OVERWRITE and move.node in self.kept else move
            for move in self._moves
            if move.verb is not UNCOMPUTE or move.node not in self.kept
        ]
        return Schedule(self.graph, moves, {node: self.circuit(node) for node in self.boxes})
