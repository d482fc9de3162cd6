"""A formula in Toffoli gates, on qubits that it borrows (Ben-Or and Cleve, 1992).

To add c f g to a target, with a borrowed qubit h: add h g to the target and c f to h, twice over.
"""

from __future__ import annotations

from collections.abc import Sequence

from ..._logic.cubes import Cube
from ..plan.block import Block, Step
from ..statements.statements import Formula, Helpers, exact_flip
from .formula_words import TooLong

_MAX_BLOCKS = 20_000


def formula_on_registers(formula: Formula, spares: Sequence[int]) -> Block:
    """Raises ``TooLong`` too if some part of the formula finds no qubit to borrow."""
    netlist = formula.netlist
    reads = [0, *(1 << qubit for qubit in range(1, formula.width))]
    for _, left, right in netlist.gates:
        reads.append(reads[left >> 1] | reads[right >> 1])
    blocks: dict[tuple[int, int, Cube], Block] = {}

    def cube_of(signal: int) -> Cube | None:
        if 0 < signal >> 1 < formula.width:
            return (-(signal >> 1) - 1 if signal & 1 else (signal >> 1) + 1,)
        if signal < 2 or signal & 1 or netlist.gate(signal >> 1)[0]:
            return None
        _, left, right = netlist.gate(signal >> 1)
        first = cube_of(left)
        return first and (second := cube_of(right)) and tuple(dict.fromkeys(first + second))

    def add(signal: int, target: int, controls: Cube) -> Step:
        key = signal, target, controls
        if key not in blocks:
            if len(blocks) > _MAX_BLOCKS:
                raise TooLong
            is_void = len(set(map(abs, controls))) < len(controls)
            blocks[key] = Block(() if is_void else steps(*key))
        return blocks[key], None

    def steps(signal: int, target: int, controls: Cube) -> list[Step]:
        if signal < 2:
            return exact_flip(controls, target, Helpers()) if signal else []
        if cube := cube_of(signal):
            return [add(1, target, tuple(dict.fromkeys(controls + cube)))]
        if signal & 1:
            return [add(signal ^ 1, target, controls), add(1, target, controls)]
        is_xor, left, right = netlist.gate(signal >> 1)
        if is_xor:
            return [add(left, target, controls), add(right, target, controls)]
        for this, that in ((left, right), (right, left)):
            if cube := cube_of(this):
                return [add(that, target, tuple(dict.fromkeys(controls + cube)))]
        taken = reads[signal >> 1] | 1 << target | sum(1 << abs(x) - 1 for x in controls)
        pool = (*spares, *range(formula.width))
        if (held := next((qubit for qubit in pool if not taken >> qubit & 1), None)) is None:
            raise TooLong
        return [add(right, target, (held + 1,)), add(left, held, controls)] * 2

    return Block([add(formula.signal, 0, ())])
