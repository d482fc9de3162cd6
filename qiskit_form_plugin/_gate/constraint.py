"""Users' own circuits as constraints."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from qiskit.circuit import AncillaQubit, Operation, QuantumCircuit
from qiskit.circuit.library import BitFlipOracleGate, PhaseOracleGate

from .._constraints.condition import AllOf, Condition
from .._constraints.problem import Problem
from .._constraints.subcircuit import checked_subcircuit
from .._errors import OracleError, quoted, whole_number
from .._readers.expression import parse_expression
from .unroll import unroll


class Constraint:
    """A circuit or gate that maps ``|x, y, 0>`` to ``|x, y XOR f(x), 0>``, and where it acts.

    Args:
        circuit: The circuit or gate. It is copied.
        inputs: The oracle inputs that the circuit's first qubits stand for. The next qubit is the
            result, and any others are clean workspace. By default the circuit's ancilla qubits are
            workspace, its last other qubit is the result, and the rest are inputs 0, 1, ...

    The circuit is checked when it is put in a :class:`MultiOracleGate`.
    """

    def __init__(self, circuit: QuantumCircuit | Operation, inputs: Iterable[int] | None = None):
        if isinstance(circuit, QuantumCircuit):
            self._circuit = circuit.copy()
        elif isinstance(circuit, Operation):
            self._circuit = QuantumCircuit(circuit.num_qubits, circuit.num_clbits)
            self._circuit.append(circuit, self._circuit.qubits, self._circuit.clbits)
        else:
            raise TypeError(f"A constraint is a circuit or a gate, not {quoted(circuit)}.")
        qubits = self._circuit.qubits
        self._order = list(range(len(qubits)))
        if inputs is None:
            self._order.sort(key=lambda index: isinstance(qubits[index], AncillaQubit))
            visible = sum(not isinstance(qubit, AncillaQubit) for qubit in qubits)
            if not visible:
                raise OracleError("The circuit has no qubit for its result, outside its ancillas.")
            inputs = range(visible - 1)
        self._inputs = tuple(whole_number(index, "A constraint's input") for index in inputs)
        if len(set(self._inputs)) < len(self._inputs):
            raise OracleError(f"inputs={list(self._inputs)} repeats an input; list each once.")
        if len(self._inputs) >= len(qubits):
            raise OracleError(
                f"inputs lists {len(self._inputs)} qubits, which leaves none of the circuit's "
                f"{len(qubits)} for the result. List only the qubits before the result."
            )

    @property
    def circuit(self) -> QuantumCircuit:
        """A copy of the circuit."""
        return self._circuit.copy()

    @property
    def inputs(self) -> tuple[int, ...]:
        """The oracle inputs that the circuit reads."""
        return self._inputs

    @property
    def num_workspace(self) -> int:
        """The number of clean qubits that the circuit needs besides its result."""
        return len(self._order) - len(self._inputs) - 1

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Constraint):
            return NotImplemented
        return vars(self) == vars(other)

    def __repr__(self) -> str:
        return f"Constraint(<circuit {self._circuit.name!r}>, inputs={list(self._inputs)})"

    def _condition(self) -> Condition:
        wires = sorted(range(len(self._order)), key=self._order.__getitem__)
        nested = self._nested_oracle(wires)
        if nested is not None:
            return nested
        return checked_subcircuit(unroll(self._circuit, wires), self._inputs, self.num_workspace)

    def _nested_oracle(self, wires: list[int]) -> Condition | None:
        """A lone XOR oracle keeps its formula, instead of being unrolled from its truth table."""
        if len(self._circuit.data) != 1:
            return None
        (instruction,) = self._circuit.data
        operation = instruction.operation
        if isinstance(operation, PhaseOracleGate) or getattr(operation, "kind", "") == "phase":
            raise OracleError(
                "it is a phase oracle, which writes no result. Use kind='xor' or BitFlipOracleGate."
            )
        if isinstance(operation, BitFlipOracleGate):
            problem = problem_of_qiskit_oracle(operation)
        else:
            problem = getattr(operation, "_flip_problem", None)
        if problem is None:
            return None
        *reads, result = (
            wires[self._circuit.find_bit(qubit).index] for qubit in instruction.qubits
        )
        if result != len(self._inputs) or max(reads, default=0) > result:
            return None
        return AllOf(problem.conditions).moved([self._inputs[wire] for wire in reads], {})


def conditions_of(constraints: Any) -> list[Condition]:
    """Check what a user passed as constraints, and name the one that is at fault."""
    if isinstance(constraints, QuantumCircuit | str) or not hasattr(constraints, "__iter__"):
        raise TypeError(
            f"constraints must be a list of circuits, gates or Constraints, not {quoted(constraints)}."
        )
    conditions = []
    for index, item in enumerate(constraints):
        if not isinstance(item, Condition | Constraint | QuantumCircuit | Operation):
            raise TypeError(
                f"Constraint {index} is {quoted(item)}, not a circuit, a gate or a Constraint. For "
                "clauses and formulas, use from_clauses, from_expression or from_polynomials."
            )
        try:
            if not isinstance(item, Condition):
                item = (item if isinstance(item, Constraint) else Constraint(item))._condition()
        except OracleError as error:
            raise OracleError(f"Constraint {index} is refused: {error}") from error.__cause__
        conditions.append(item)
    return conditions


def problem_of_qiskit_oracle(gate: PhaseOracleGate | BitFlipOracleGate) -> Problem | None:
    """The formula of one of Qiskit's own oracles, if it is one that we can read."""
    expression = gate.boolean_expression
    try:
        return parse_expression(expression.expression, expression.args)
    except (AttributeError, OracleError):
        return None
