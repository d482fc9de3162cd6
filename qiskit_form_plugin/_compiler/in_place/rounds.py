"""Cut the ANDs into *rounds*, at the places where the live values span the fewest qubits.

No temporary value is alive there. So if a round's ANDs cannot all be undone, its last ones are
those that made the new state, and dropping them frees the earlier ones.
"""

from __future__ import annotations

from collections.abc import Sequence

from .tableau import Tableau
from .wiring import Role, Wiring


def state_sizes(wiring: Wiring, order: Sequence[int]) -> list[int]:
    """Before each AND and after the last, how many independent values are alive."""
    reads_left = wiring.reads.copy()
    tableau = Tableau([], reads_left)
    tableau.add_xor(0, ())
    inputs = [node for node in range(1, wiring.num_inputs + 1) if reads_left[node]]
    for node in inputs:
        tableau.put(node, node)
    size, sizes = len(inputs), []
    for node in order:
        role, operands = wiring.gates[node]
        if role is Role.XOR:
            tableau.add_xor(node, operands)
        elif role is not Role.CLAIM:
            sizes.append(size)
            tableau.put(node, node)
            size += 1
        for signal in operands:
            reads_left[signal >> 1] -= 1
            if not reads_left[signal >> 1]:
                size -= sum(not tableau.columns[qubit] for qubit in tableau.remove(signal >> 1))
        if role is Role.XOR:
            tableau.shorten(node)
    return [*sizes, size]


def round_ends(sizes: Sequence[int], longest: int) -> list[int]:
    """For each AND, how many have been made when its round ends."""
    ends: list[int] = []
    while len(ends) < len(sizes):
        places = range(len(ends) + longest, len(ends) + longest // 3, -1)
        end = min(places, key=lambda at: sizes[at] if at < len(sizes) else 0)
        ends += [end] * (end - len(ends))
    return ends
