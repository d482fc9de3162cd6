"""The gates in each output's cone, counted as the paper counts them."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from qiskit_form_plugin._reading.files.aiger import read_aiger
from qiskit_form_plugin._reading.files.bench import statements
from qiskit_form_plugin._reading.files.source import Source


@dataclass(frozen=True)
class Cones:
    """Each counter maps a set of outputs, as a mask, to the gates that just those outputs use."""

    num_inputs: int
    num_outputs: int
    ands: Counter[int]
    single_layer_gates: Counter[int]

    def ands_in(self, start: int, stop: int) -> int:
        """The AND gates in the union of the cones of some consecutive outputs."""
        chunk = (1 << stop) - (1 << start)
        return sum(count for users, count in self.ands.items() if users & chunk)

    def leaf_depths(self) -> list[int]:
        """A cone is computed, copied and uncomputed, and a Toffoli has depth 12."""
        return [
            24 * self.ands_in(output, output + 1)
            + 2 * sum(n for users, n in self.single_layer_gates.items() if users >> output & 1)
            + 1
            for output in range(self.num_outputs)
        ]


@cache
def cones(data: Path, name: str) -> Cones:
    if name[1:].isdigit():
        return _iscas(data / "iscas85" / f"{name}.bench")
    return _epfl(data / "epfl" / f"{name}.aig")


def _epfl(path: Path) -> Cones:
    """Inverters are the complemented edges, the output's included."""
    circuit = read_aiger(Source.load(path))
    users: Counter[int] = Counter()
    ands: Counter[int] = Counter()
    inverters: Counter[int] = Counter()
    for index, signal in enumerate(circuit.outputs):
        users[signal >> 1] |= 1 << index
        inverters[1 << index] += signal & 1
    for node in reversed(circuit.netlist.cone(circuit.outputs)):
        ands[users[node]] += 1
        for signal in circuit.netlist.gate(node)[1:]:
            users[signal >> 1] |= users[node]
            inverters[users[node]] += signal & 1
    return Cones(circuit.netlist.num_inputs, len(circuit.outputs), ands, inverters)


def _iscas(path: Path) -> Cones:
    """Gates are converted one by one, with no sharing."""
    lines = list(statements(Source.load(path)))
    gates = {line.name: line for line in lines if line.fanins}
    outputs = [line.name for line in lines if line.kind == "output"]
    users: Counter[str] = Counter()
    for index, output in enumerate(outputs):
        stack = [output]
        while stack:
            name = stack.pop()
            if name in gates and not users[name] >> index & 1:
                users[name] |= 1 << index
                stack += gates[name].fanins
    ands: Counter[int] = Counter()
    others: Counter[int] = Counter()
    for name, mask in users.items():
        kind, width = gates[name].kind, len(gates[name].fanins)
        (others if kind == "xor" else ands)[mask] += width - 1
        others[mask] += {"not": 1, "nand": 1, "or": width + 1, "nor": width + 2}.get(kind, 0)
    return Cones(sum(line.kind == "input" for line in lines), len(outputs), ands, others)
