"""What a basis of gates says about the objective."""

from __future__ import annotations

from collections.abc import Iterable

from qiskit.circuit.library import get_standard_gate_name_mapping

from ..._compiler.plan.plan import Plan
from ..._errors import OracleError
from ..._problem.plurals import counted

_BEYOND_TOFFOLI = {"t", "tdg"}.union(
    name for name, gate in get_standard_gate_name_mapping().items() if gate.params
) - {"global_phase", "delay"}


def is_toffoli_basis(names: Iterable[str]) -> bool:
    return "ccx" in (names := set(names)) and names.isdisjoint(_BEYOND_TOFFOLI)


def default_objective(names: Iterable[str], is_clifford_t: bool) -> str:
    return "toffoli" if is_toffoli_basis(names) else "t" if is_clifford_t else "cx"


def check_fits_basis(plan: Plan, names: Iterable[str]) -> None:
    if (plan.counts.t or plan.counts.rotations) and is_toffoli_basis(names):
        raise OracleError(
            f"On {counted(plan.clean + plan.dirty, 'ancilla')} this oracle needs T gates or "
            "rotations, which the basis lacks. Add t and tdg to it, or give more qubits: an oracle "
            "of m formulas with no angle needs neither from ceil(log2 m) + 2 clean ancillas up."
        )
