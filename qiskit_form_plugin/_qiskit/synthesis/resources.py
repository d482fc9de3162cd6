"""What an oracle's circuit takes."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, fields
from functools import cached_property, lru_cache
from operator import mul
from typing import Any

from qiskit import transpile
from qiskit.circuit import ParameterExpression

from ..._collector import collector_paused
from ..._compiler.gate_sets.clifford_t import CLIFFORD_T
from ..._compiler.methods.truth_table import TRUTH_TABLE
from ..._compiler.plan.block import Block, Op
from ..._compiler.plan.emit import MAX_BUILT_GATES, emit
from ..._compiler.plan.plan import Plan
from ..._compiler.plan.schedule import built_depths
from ..._progress import progress

CLIFFORD_T_BASIS = ["h", "t", "tdg", "s", "sdg", "cx", "x", "z"]

TRUTH_TABLE_NOTE = "This oracle is built from its truth table, so it has the answer built in."

Depths = tuple[int | None, int | None]


@dataclass(frozen=True, repr=False)
class Resources:
    """What an oracle's circuit takes, exactly, before any optimisation by the transpiler.

    Attributes:
        qubits: All qubits: the gate's and the ancillas.
        evaluations: The runs of one constraint, forwards or backwards. Logic that a netlist
            recomputes shows in the gate counts only.
        cx: The CX gates.
        t: The T gates, ``rotation_t`` included.
        gates: All elementary gates.
        clean_ancillas: The clean ancillas used.
        dirty_ancillas: The dirty ancillas used.
        toffoli: The Toffoli gates. Only ``objective="toffoli"`` leaves any in the circuit.
        measurements: The measurements. The counts include every gate that depends on one.
        construction: The name of the construction that was used.
        rotations: The one-qubit gates outside Clifford+T.
        rotation_t: The T gates that Qiskit's default synthesis spends on those whose angle is
            known, about 125 each. They are not in the circuit, and so in neither depth.
        budget: The clean ancillas that were offered or chosen. The same budget gives the same
            circuit again.
    """

    qubits: int
    evaluations: int
    cx: int
    t: int
    gates: int
    clean_ancillas: int
    dirty_ancillas: int
    toffoli: int = 0
    measurements: int = 0
    construction: str = field(default="", compare=False)
    rotations: int = field(default=0, compare=False, kw_only=True)
    rotation_t: int = field(default=0, compare=False, kw_only=True)
    budget: int | None = field(default=None, compare=False, kw_only=True, repr=False)

    def __repr__(self) -> str:
        names = [*(own.name for own in fields(self) if own.repr), "depth", "t_depth"]
        shown = ", ".join(f"{name}={getattr(self, name)!r}" for name in names)
        return f"{type(self).__name__}({shown})"

    def __str__(self) -> str:
        lines = [repr(self)]
        if self.rotations:
            lines.append(f"Of its {self.rotations:,} rotations: {rotation_note(self.rotation_t)}.")
        if self.construction == TRUTH_TABLE:
            lines.append(f"{TRUTH_TABLE_NOTE} truth_table=False compiles the constraints.")
        return "\n".join(lines)

    @property
    def depth(self) -> int | None:
        """As ``QuantumCircuit.depth``. It is worked out when read, unless too large to build."""
        return self._depths[0]

    @property
    def t_depth(self) -> int | None:
        """As :attr:`depth`, counting only the T gates that are built. Rotations add none."""
        return self._depths[1]

    @cached_property
    def _depths(self) -> Depths:
        measure = vars(self).get("_measure")
        return measure() if measure else (None, None)

    def _measured_by(self, measure: Callable[[], Depths]) -> Resources:
        vars(self)["_measure"] = measure
        return self

    def __getstate__(self) -> dict[str, Any]:
        return {"_depths": self._depths} | {k: v for k, v in vars(self).items() if k != "_measure"}


def rotation_note(rotation_t: int) -> str:
    return (
        f"T includes {rotation_t:,} for them, as Qiskit would approximate each known angle in "
        "Clifford+T, and the T-depth leaves them out"
    )


def depths_of(plan: Plan, gate_qubits: int) -> Depths:
    """The depth and the T-depth as built, unless the plan is too large to build."""
    if plan.counts.gates > MAX_BUILT_GATES:
        return None, None
    with collector_paused(), progress("Working out the depth"):
        return next(built_depths(plan.flattened(gate_qubits)))


def resources_of(plan: Plan, gate_qubits: int, budget: int | None = None) -> Resources:
    counts, rotations = plan.counts, plan.gate_set.rotations(plan.block)
    rotation_t = sum(map(mul, rotations.values(), _t_counts(tuple(rotations))))
    return Resources(
        gate_qubits + plan.clean + plan.dirty,
        counts.evaluations,
        counts.cx,
        counts.t + rotation_t,
        counts.gates,
        plan.clean,
        plan.dirty,
        counts.toffoli,
        counts.measurements,
        plan.construction,
        rotations=counts.rotations,
        rotation_t=rotation_t,
        budget=budget,
    )._measured_by(lambda: depths_of(plan, gate_qubits))


@lru_cache(maxsize=64)
def _t_counts(rotations: tuple[Op, ...]) -> list[int]:
    """Each is lowered on a qubit of its own. One with a free parameter counts for none."""
    known = [
        (op, (qubit,))
        for qubit, op in enumerate(rotations)
        if not any(isinstance(param, ParameterExpression) for param in op.params)
    ]
    counts = [0] * len(rotations)
    if known:
        circuit = emit(Plan(Block(known), CLIFFORD_T, 0), len(rotations))
        lowered = transpile(circuit, basis_gates=CLIFFORD_T_BASIS, optimization_level=0)
        for item in (*lowered.get_instructions("t"), *lowered.get_instructions("tdg")):
            counts[lowered.find_bit(item.qubits[0]).index] += 1
    return counts
