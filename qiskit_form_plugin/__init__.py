"""Exact, cheap Grover oracles for many constraints, on the qubits that are free.

Only the names listed here are public. They load on first use, because Qiskit imports this package
in every process that transpiles.
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ._checking.report import Verification as Verification
    from ._checking.verify import verify as verify
    from ._errors import BudgetError as BudgetError
    from ._errors import OracleError as OracleError
    from ._gate.constraint import Constraint as Constraint
    from ._gate.gate import MultiOracleGate as MultiOracleGate
    from ._outline.outline import outline as outline
    from ._pictures.costs import plot_costs as plot_costs
    from ._pictures.tree import draw_tree as draw_tree
    from ._search.estimate import estimate_search as estimate_search
    from ._search.grover import grover_circuit as grover_circuit
    from ._search.optimize import optimize as optimize
    from ._search.simulate import simulate_grover as simulate_grover
    from ._search.solve import solve as solve
    from ._synthesis.resources import Resources as Resources
    from ._synthesis.synthesis import estimate as estimate
    from ._synthesis.synthesis import synth_multi_oracle as synth_multi_oracle
    from ._transpiler.synthesis_pass import MultiOracleSynthesis as MultiOracleSynthesis
    from ._trees import form_tree as form_tree
    from ._trees.form import FormNode as FormNode

__version__ = "0.1.0"

_HOMES = {
    "BudgetError": "_errors",
    "Constraint": "_gate.constraint",
    "FormNode": "_trees.form",
    "MultiOracleGate": "_gate.gate",
    "MultiOracleSynthesis": "_transpiler.synthesis_pass",
    "OracleError": "_errors",
    "Resources": "_synthesis.resources",
    "Verification": "_checking.report",
    "draw_tree": "_pictures.tree",
    "estimate": "_synthesis.synthesis",
    "estimate_search": "_search.estimate",
    "form_tree": "_trees",
    "grover_circuit": "_search.grover",
    "optimize": "_search.optimize",
    "outline": "_outline.outline",
    "plot_costs": "_pictures.costs",
    "simulate_grover": "_search.simulate",
    "solve": "_search.solve",
    "synth_multi_oracle": "_synthesis.synthesis",
    "verify": "_checking.verify",
}

__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
