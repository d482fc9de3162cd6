"""The pass that gives oracles ancillas from the whole device."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache
from itertools import count

from qiskit.circuit import AncillaRegister, ClassicalRegister, QuantumCircuit
from qiskit.converters import circuit_to_dag, dag_to_circuit
from qiskit.dagcircuit import DAGCircuit
from qiskit.transpiler import Target, TransformationPass

from .._constraints.problem import Problem
from .._errors import BudgetError, OracleError, quoted, whole_number
from .._gate.gate import MultiOracleGate
from .._plan.emit import BITS_NAME
from .._synthesis.budget import (
    PLENTY,
    budget_for,
    routing_burden,
    simulation_burden,
    worthwhile_budget,
)
from .._synthesis.options import Options
from . import qiskit_internals
from .basis import default_objective
from .device import free_qubits, is_simulator
from .high_level import as_transpiler_errors
from .opening import Opener, operations_in
from .replacing import Added, Replacer, Unfit, is_wide_x


class MultiOracleSynthesis(TransformationPass):
    """Compile every oracle in a circuit, adding one shared register of ancillas.

    It finds :class:`MultiOracleGate`, and Qiskit's ``PhaseOracleGate`` and ``BitFlipOracleGate``,
    also in wrappers, annotated operations and control flow. Run it before layout; after layout it
    adds no qubits. The new qubits come last, and must start in ``|0>``.

    Args:
        target: The device. Its free qubits limit the ancillas; with none there is no limit.
        max_ancillas: The most ancillas to use. Fewer are taken if more would not pay.
        method: As for :func:`synth_multi_oracle`.
        objective: As for :func:`synth_multi_oracle`. By default it is ``"cx"``, ``"t"`` for a
            Clifford+T target, or ``"toffoli"`` for one with ``ccx`` and no T or rotation.
        leaf_layer: As for :func:`synth_multi_oracle`.
        batch: As for :func:`synth_multi_oracle`.
        uncompute: As for :func:`synth_multi_oracle`. Outcomes go to a new register.
        truth_table: As for :func:`synth_multi_oracle`.
        qubits_initially_zero: Whether the circuit's own qubits are clean until they are first used.
            They serve as ancillas when the target has too few free ones.
    """

    def __init__(
        self,
        target: Target | None = None,
        *,
        max_ancillas: int | None = None,
        method: str = "default",
        objective: str | None = None,
        leaf_layer: str = "auto",
        batch: int | None = None,
        uncompute: str = "unitary",
        truth_table: bool = True,
        qubits_initially_zero: bool = True,
    ) -> None:
        super().__init__()
        if target is not None and not isinstance(target, Target):
            raise TypeError(
                f"target must be a Target, such as backend.target, not {quoted(target)}."
            )
        self._basis = () if target is None else list(target.operation_names)
        usual = default_objective(self._basis, qiskit_internals.is_clifford_t(None, target))
        self._target = target
        self._most = PLENTY if max_ancillas is None else whole_number(max_ancillas, "max_ancillas")
        self._options = Options.of(
            objective,
            usual,
            method=method,
            leaf_layer=leaf_layer,
            batch=batch,
            uncompute=uncompute,
            truth_table=truth_table,
        )
        self._zeros = qubits_initially_zero
        self._lowers_wide_x = target is None or "mcx" not in target.operation_names

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        """Return the circuit with its oracles compiled."""
        with as_transpiler_errors():
            return self._run(dag, None)[0]

    def _run(
        self, dag: DAGCircuit, placed: Sequence[int] | None
    ) -> tuple[DAGCircuit, Sequence[int]]:
        """Also return a physical qubit for each new one, given where the others are ``placed``."""
        if all(
            node.is_standard_gate() or node.name == "measure"
            for node in dag.op_nodes(include_directives=False)
        ):
            return dag, ()
        circuit = dag_to_circuit(dag, copy_operations=False)
        is_laid_out = self.property_set["layout"] is not None
        free = () if is_laid_out else free_qubits(self._target, circuit.num_qubits, placed)
        zeros = self._zeros and not is_laid_out

        @cache
        def budget_of(gate: MultiOracleGate) -> int:
            return self._budget(
                gate, len(free), circuit.num_qubits - gate.num_qubits if zeros else 0
            )

        left_to_qiskit: set[Problem] = set()
        while True:
            try:
                result = self._compiled(circuit, budget_of, len(free), zeros, left_to_qiskit)
                break
            except Unfit as unfit:
                left_to_qiskit.add(unfit.problem)
        if result is None:
            return dag, ()
        pool = result.qubits[circuit.num_qubits :]
        qiskit_internals.register_new_qubits(self.property_set, pool)
        return circuit_to_dag(result, copy_operations=False), free[: len(pool)]

    def _compiled(
        self,
        circuit: QuantumCircuit,
        budget_of: Callable[[MultiOracleGate], int],
        free: int,
        zeros: bool,
        left_to_qiskit: set[Problem],
    ) -> QuantumCircuit | None:
        adopted: list[Problem] = []

        def adopt(gate: MultiOracleGate) -> bool:
            adopted.append(gate._problem)
            return gate._problem not in left_to_qiskit

        opened = Opener(adopt).opened(circuit)
        if opened is None:
            return None
        oracles = [op for op in operations_in(opened) if isinstance(op, MultiOracleGate)]
        size = min(max(map(budget_of, oracles), default=0), free)
        if size and self._lowers_wide_x:
            opened = Opener(adopt, is_wide_x).opened(opened) or opened
        if oracles and self._options.measures and self._basis and "if_else" not in self._basis:
            raise OracleError(
                "This target has no if_else, so it cannot act on a measurement. Use a target that "
                "has it, or uncompute='unitary'."
            )
        replacer = Replacer(
            self._options, budget_of, self._most, self._lowers_wide_x, adopted, self._basis
        )

        def filled(num_bits: int) -> QuantumCircuit:
            result = opened.copy_empty_like()
            pool = AncillaRegister(size, _unused_name(opened, "oracle_ancilla"))
            bits = ClassicalRegister(num_bits, _unused_name(opened, BITS_NAME))
            result.add_register(*filter(len, (pool, bits)))
            replacer.fill(result, opened, Added(list(pool), (), list(bits)), zeros)
            return result

        # How many bits the oracles need is known only once they are compiled.
        result = filled(0)
        return filled(replacer.num_bits) if replacer.num_bits else result

    def _budget(self, gate: MultiOracleGate, free: int, idle: int) -> int:
        most = min(self._most, free + idle)
        if is_simulator(self._target):
            return worthwhile_budget(gate, self._options, simulation_burden, most)
        is_routed = self._target is not None and self._target.build_coupling_map() is not None
        if is_routed or (most >= PLENTY // 2 and self._options.objective != "depth"):
            return worthwhile_budget(gate, self._options, routing_burden, most)
        try:
            return budget_for(self._options.plan(gate, most))
        except BudgetError:
            return most


def _unused_name(circuit: QuantumCircuit, stem: str) -> str:
    named = (*circuit.qregs, *circuit.cregs, *circuit.iter_vars(), *circuit.parameters)
    taken = {item.name for item in named}
    names = (f"{stem}{index or ''}" for index in count())
    return next(name for name in names if name not in taken)
