"""Users' own circuits as constraints."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

from qiskit.circuit import AncillaQubit, Operation, QuantumCircuit

from ..._compiler.methods.default import plan_default
from ..._compiler.plan.emit import emit
from ..._compiler.request import Request
from ..._compiler.trees.shape import ancilla_floor
from ..._errors import BudgetError, OracleError, quoted, whole_number
from ..._problem.condition import AllOf, Condition
from ..._problem.plurals import counted
from ..._problem.problem import Problem
from ..._problem.relation import Relation
from ..._problem.subcircuit_check import checked_subcircuit
from ..._problem.word_arithmetic import WordArithmetic
from .names import Borrowed, with_names
from .unroll import unroll

# What an operation asks of synthesis, if it is an oracle.
RequestOf = Callable[[Any], Request | None]

_TINY = 5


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
        if not isinstance(inputs, Iterable):
            raise OracleError(f"inputs is {quoted(inputs)}; give a list of indices such as [0, 2].")
        self._inputs = tuple(whole_number(index, "A constraint's input") for index in inputs)
        if len(set(self._inputs)) < len(self._inputs):
            raise OracleError(f"inputs={list(self._inputs)} repeats an input; list each once.")
        if len(self._inputs) >= len(qubits):
            raise OracleError(
                f"inputs lists {counted(len(self._inputs), 'qubit')}, which leaves none of the "
                f"circuit's {len(qubits)} for the result. List only the qubits before the result."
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

    def _named_oracles(self, request_of: RequestOf) -> list[Problem]:
        """The problem of an oracle that is the whole circuit, on its own first inputs."""
        gates = [item for item in self._circuit.data if not item.is_directive()]
        in_order = self._inputs == tuple(range(len(self._inputs)))
        if in_order and len(gates) == 1 and list(gates[0].qubits) == self._circuit.qubits:
            request = request_of(gates[0].operation)
            if request and request.problem.value and len(request.action.targets) != 1:
                return []  # Its inputs are not the constraint's.
            return [request.problem] if request and not request.action.controls else []
        return []

    def _condition(self, request_of: RequestOf) -> Condition:
        wires = sorted(range(len(self._order)), key=self._order.__getitem__)
        nested = self._lone_oracle(wires, request_of)
        if nested is not None:
            return nested
        used = {q for item in self._circuit.data if not item.is_directive() for q in item.qubits}
        pairs = zip(self._circuit.qubits, wires, strict=True)
        idle = [wire for qubit, wire in pairs if wire > len(self._inputs) and qubit not in used]
        operations = unroll(self._circuit, wires, lambda op: _compiled(request_of(op)), idle)
        width = max([len(wires), *(max(operation.qubits) + 1 for operation in operations)])
        return checked_subcircuit(operations, self._inputs, width - len(self._inputs) - 1)

    def _lone_oracle(self, wires: list[int], request_of: RequestOf) -> Condition | None:
        """An XOR oracle on its own keeps its formula, to be compiled together with the rest."""
        gates = [item for item in self._circuit.data if not item.is_directive()]
        if len(gates) != 1 or (request := request_of(gates[0].operation)) is None:
            return None
        action = request.action
        if action.kind == "phase":
            raise OracleError(
                "it is a phase oracle, which writes no result. Use kind='xor' or BitFlipOracleGate."
            )
        if action.kind == "in_place":
            return None
        *reads, result = (wires[self._circuit.find_bit(qubit).index] for qubit in gates[0].qubits)
        is_plain = action.is_reflection and not action.controls
        if not is_plain or result != len(self._inputs) or max(reads, default=0) > result:
            return None
        conditions = request.problem.conditions
        if value := request.problem.value:
            if len(action.targets) != 1 or not action.amount:
                return None
            terms = WordArithmetic()
            (lowest,) = terms.digits(terms.include(value.words[0]), 1)
            conditions = (Relation(terms.quantity(lowest)), *conditions)
        whole = AllOf(conditions, tuple(range(len(reads))))
        return whole.moved([self._inputs[wire] for wire in reads], {})


def _compiled(request: Request | None) -> QuantumCircuit | None:
    """An oracle among other gates, on extra workspace, unless its truth table is tiny."""
    if request is None or request.first_ancilla <= _TINY:
        return None
    request = replace(request, clean=ancilla_floor(len(request.problem.conditions)) + 1)
    try:
        plan = plan_default(request)
    except BudgetError as error:
        plan = plan_default(replace(request, clean=error.needed))
    return emit(request.in_gate_order(plan), request.first_ancilla)


def problem_of(constraints: Any, num_inputs: int | None, request_of: RequestOf) -> Problem:
    """Check what a user passed as constraints, and name the one that is at fault."""
    if isinstance(constraints, QuantumCircuit | str) or not hasattr(constraints, "__iter__"):
        raise TypeError(
            f"Give a list of circuits, gates or Constraints, not {quoted(constraints)}."
        )
    conditions, borrowed, sources, texts = [], [], [], []
    guarded: dict[Condition, tuple[int, int]] = {}
    for index, item in enumerate(constraints):
        texts.append(item.given_text if isinstance(item, Borrowed) else None)
        if isinstance(item, Borrowed):
            borrowed.append(item.source)
            for guard in item.guards:
                guarded[guard] = guarded.get(guard, (index,))[0], index + 1
            item = item.condition
        if not isinstance(item, Condition | Constraint | QuantumCircuit | Operation):
            raise TypeError(
                f"Constraint {index} is {quoted(item)}, not a circuit, a gate or a Constraint. For "
                "clauses and formulas, use from_clauses, from_expression or from_polynomials."
            )
        try:
            if not isinstance(item, Condition):
                constraint = item if isinstance(item, Constraint) else Constraint(item)
                sources += constraint._named_oracles(request_of)
                item = constraint._condition(request_of)
        except OracleError as error:
            raise OracleError(f"Constraint {index} is refused: {error}") from error.__cause__
        conditions.append(item)
    problem = replace(
        Problem.of([*conditions, *guarded], num_inputs),
        texts=tuple(texts) if any(texts) else (),
        guarded=tuple(guarded.values()),
    )
    return with_names(problem, borrowed, sources, num_inputs is None)
