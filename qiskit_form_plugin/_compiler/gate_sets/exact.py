"""Exact multi-controlled gates in Clifford+T and rotations, global phase included."""

from __future__ import annotations

from typing import Any

from ..plan.block import (
    CX,
    TDG,
    Block,
    H,
    Step,
    T,
    X,
    conjugated,
    eighth_turns,
    inverted,
    phase_steps,
)
from ..statements.statements import Exact, Helpers, exact_phase, strict_z, toggle
from .fold import fold
from .relative_phase import split_for_commutator

# T on the seven parities of three qubits, with the sign of each parity's weight.
_CCZ = Block(
    [
        *[(T, (qubit,)) for qubit in range(3)],
        *[(CX, (1, 2)), (TDG, (2,)), (CX, (0, 2)), (T, (2,))],
        *[(CX, (1, 2)), (TDG, (2,)), (CX, (0, 2))],
        *[(CX, (0, 1)), (TDG, (1,)), (CX, (0, 1))],
    ]
)


def exact_block(statement: Exact) -> Block:
    basis: list[Step] = [(H, (len(statement.cube) - 1,))] if statement.flips else []
    return Block(conjugated(basis, _phase(statement)))


def _phase(statement: Exact) -> list[Step]:
    cube, angle, turns = statement.cube, statement.angle, eighth_turns(statement.angle)
    direct_width = 3 if turns == 4 else 2
    if len(cube) > direct_width and statement.clean:
        steps, short = fold(cube, -len(cube) - 1, direct_width)
        return conjugated(steps, exact_phase(short, angle, Helpers()))
    if turns == 4 and statement.borrowed:
        borrowed = statement.width - 1
        # X and Z on any qubit anticommute, so their commutator is -1 where both are applied.
        cut = split_for_commutator(len(cube))
        sign = [strict_z(cube[cut:], borrowed, cube[0])]
        return [*conjugated([toggle([cube[:cut]], borrowed)], sign), *inverted(sign)]
    negations: list[Step] = [(X, (-literal - 1,)) for literal in cube if literal < 0]
    qubits = tuple(abs(literal) - 1 for literal in cube)
    if turns == 4 and len(qubits) == 3:
        return conjugated(negations, [(_CCZ, qubits)])
    if turns == 4 and len(qubits) == 2:
        return conjugated([*negations, (H, qubits[1:])], [(CX, qubits)])
    return conjugated(negations, _phase_without_helper(qubits, angle))


def _phase_without_helper(qubits: tuple[int, ...], angle: Any) -> list[Step]:
    """Peel off one qubit at a time, by 2ab = a + b - (a XOR b), halving the angle each time."""
    steps: list[Step] = []
    *rest, last = qubits
    while rest:
        angle = angle / 2
        steps += phase_steps(angle, last)
        others = toggle([tuple(qubit + 1 for qubit in rest)], last)
        steps += conjugated([others], phase_steps(-angle, last))
        last = rest.pop()
    return steps + phase_steps(angle, last)
