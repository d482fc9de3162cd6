"""Undo ANDs by measuring them (Gidney, arXiv:1709.06648).

A qubit that holds ab is measured in the X basis. On a 0 nothing is left of it. On a 1 the state has
gained the sign (-1)^ab, which a CZ takes away. So the undoing takes no T gate and no Toffoli::

    a:  ------------o---
    b:  ------------o---      (the last two gates only on a 1)
    ab: --H--measure--X-

The same holds for any XOR of such products. The qubit must have been truly clean before.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

from ..._logic.cubes import qubits_of
from ..._logic.encodings import ParityMask
from ..._logic.gf2 import set_bits
from ..plan.block import (
    CX,
    CZ,
    MEASURE,
    SDG,
    TDG,
    Block,
    FlatStep,
    H,
    Op,
    Statement,
    Step,
    T,
    X,
    Z,
    conjugated,
)
from ..plan.gate_set import GateSet
from ..statements.statements import ShallowAnd, Store, parity_onto, stated
from .clifford_t import CLIFFORD_T
from .reversible import negations, on_two_qubits


class _Measured(GateSet):
    is_unitary = False

    def __init__(self, base: GateSet) -> None:
        self._base, self.has_spares = base, base.has_spares

    def lower(self, statement: Statement) -> Block:
        # The base's own AND is exact if it is a Toffoli gate, or the shallow one.
        is_exact = self._base is not CLIFFORD_T or isinstance(statement, ShallowAnd)
        if is_exact or not isinstance(statement, Store):
            return self._base.lower(statement)
        steps: list[Step] = []
        for first, second, targets in statement.products:
            if statement.has_helper:
                product = stated(Store(((first, second, (0,)),), ((0, 0),), False))
                steps += conjugated([(product, None)], [(CX, (0, target)) for target in targets])
            else:
                steps += _exact_and(*sorted((first, second), key=int.bit_count))
        for target, parity in statement.linear:
            steps += parity_onto(qubits_of(parity), target)
        return Block(steps)

    def lower_inverse(self, statement: Statement) -> Block | None:
        if not isinstance(statement, Store):
            return None
        steps: list[Step] = []
        for target, parity in statement.linear:
            steps += [(H, (target,)), (MEASURE, (target,))]
            signs = list(set_bits(parity & ~1))
            reset: list[FlatStep] = [(X, (0,))]
            if signs:
                steps.append(_if([(Z, (at,)) for at in range(1, len(signs) + 1)], [target, *signs]))
            own = [product[:2] for product in statement.products if target in product[2]]
            for product in own[:-1]:
                steps += self._mended(*product, target, [])
            # The reset shares the last product's branch.
            steps += self._mended(*own[-1], target, reset) if own else [_if(reset, [target])]
        return Block(steps)

    def _mended(
        self, first: ParityMask, second: ParityMask, target: int, last: list[FlatStep]
    ) -> list[Step]:
        """If the target gave a 1: the sign of the product, and then the ``last`` gates.

        That is a CZ for each pair of the two parities' qubits, or one after forming them.
        """
        first, second = sorted((first, second), key=lambda parity: (parity >> 1).bit_count())
        few, many = list(set_bits(first & ~1)), list(set_bits(second & ~1))
        if len(few) * len(many) > 2 * (len(few) + len(many)) - 4 and len(many) > 1:
            change, cube = on_two_qubits(first, second)
            mend = _if(self._cz(2, [1]) + last, [target, *(abs(x) - 1 for x in cube)])
            return conjugated([*change, *negations(cube)], [mend])
        qubits = [target, *sorted({*few, *many})]
        gates: list[FlatStep] = []
        for qubit in few:
            gates += self._cz(qubits.index(qubit), [qubits.index(q) for q in many if q != qubit])
        # A qubit in both parities is its own square, and a constant passes the other one on.
        linear = first & second ^ (first if second & 1 else 0) ^ (second if first & 1 else 0)
        gates += [(Z, (qubits.index(qubit),)) for qubit in set_bits(linear & ~1)]
        return [_if(gates + last, qubits)]

    def _cz(self, qubit: int, others: list[int]) -> list[FlatStep]:
        if self._base is not CLIFFORD_T:
            return [(CZ, (other, qubit)) for other in others]
        return [(H, (qubit,)), *((CX, (other, qubit)) for other in others), (H, (qubit,))]

    def variants(self, block: Block, width: int) -> list[tuple[GateSet, int]]:
        return [(measured(base), more) for base, more in self._base.variants(block, width)]

    def spares(self, wires: Sequence[int], width: int) -> list[int]:
        return self._base.spares(wires, width)


@cache
def measured(base: GateSet) -> GateSet:
    return _Measured(base)


def _if(gates: list[FlatStep], qubits: list[int]) -> Step:
    return Op("if", (tuple(gates),)), qubits


def _exact_and(twice: ParityMask, once: ParityMask) -> list[Step]:
    """On a clean qubit 0, Margolus's gate is off by a factor i where its result is 1."""
    steps: list[Step] = [(H, (0,)), (T, (0,))]
    for parity, turn in ((twice, TDG), (once, T), (twice, TDG)):
        steps += [*parity_onto(qubits_of(parity), 0), (turn, (0,))]
    return [*steps, (H, (0,)), (SDG, (0,))]
