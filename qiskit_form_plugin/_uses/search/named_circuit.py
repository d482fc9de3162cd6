"""A circuit that is drawn with the variables' names, while its registers stay as they are."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from qiskit.circuit import QuantumCircuit, QuantumRegister

from ..._problem.problem import distinct_names
from ..outline.captions import harmless


class NamedCircuit(QuantumCircuit):
    """Qiskit's drawers name a wire after its register, so they get a copy with one for each input.

    Attributes:
        input_names: One for each qubit of the first register.
    """

    input_names: Sequence[str] = ()

    def draw(self, *arguments: Any, **options: Any) -> Any:
        if not self.qregs or self.qregs[0][:] != self.qubits[: len(self.input_names)]:
            return super().draw(*arguments, **options)
        others = [*self.qregs[1:], *self.cregs]
        names = distinct_names([*(own.name for own in others), *map(harmless, self.input_names)])
        wires = [QuantumRegister(1, name) for name in names[len(others) :]]
        shown = QuantumCircuit(*wires, self.qubits[len(wires) :], self.clbits, name=self.name)
        for register in others:
            shown.add_register(register)
        shown.compose(self, inplace=True)
        return shown.draw(*arguments, **options)
