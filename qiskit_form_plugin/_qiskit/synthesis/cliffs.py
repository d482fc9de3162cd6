"""Say when a few more qubits would cut an oracle's cost tenfold."""

from __future__ import annotations

import warnings
from bisect import bisect_left
from dataclasses import replace

from ..._compiler.leaves.kinds import narrow_logic_of
from ..._compiler.methods.truth_table import TRUTH_TABLE
from ..._compiler.plan.plan import Plan
from ..._errors import BudgetError
from ..._problem.formulas import Clause, Equation
from ..gate.doors import problem_in
from ..gate.gate import MultiOracleGate
from .options import Options

_FOLD = 10
_FEW_QUBITS, _FEW_A_BUDGET = 12, 4  # "A few" is so many, or one for so many of the budget.
_HARMLESS_GATES = 2_000
_GATES_A_NODE = 25  # With room, logic takes about a third of this.


def warn_of_a_cliff(
    gate: MultiOracleGate, options: Options, plan: Plan, budget: int, advice: str
) -> None:
    is_warned_of = plan.construction == TRUTH_TABLE and options.is_forced_and_dear(gate, plan)
    if options.method != "default" or is_warned_of or not _looks_cramped(gate, plan):
        return
    metric = options.wanted.metric
    plain = replace(options, objective="t" if options.measures else metric.name)
    now = metric.first(plan.counts)

    def cost(clean: int) -> int:
        try:
            return metric.first(plain.plan(gate, clean).counts)
        except BudgetError:
            return now

    budgets = range(budget + 1, budget + max(_FEW_QUBITS, budget // _FEW_A_BUDGET) + 1)
    if now and _FOLD * cost(budgets[-1]) <= now:
        enough = budgets[bisect_left(budgets, True, key=lambda own: _FOLD * cost(own) <= now)]
        warnings.warn(
            f"On {budget} clean ancillas this oracle takes {plan.counts.gates:,} gates. A budget "
            f"of {enough} would cut its cost to 1/{now // max(cost(enough), 1)}. {advice}",
            stacklevel=3,
        )


def _looks_cramped(gate: MultiOracleGate, plan: Plan) -> bool:
    """A quick test, so that only a dear oracle is compiled again."""
    problem, counts = problem_in(gate), plan.counts
    if counts.gates < _HARMLESS_GATES:
        return False
    if counts.evaluations >= _FOLD * len(problem.conditions):
        return True
    if not problem.is_formula or all(type(own) in (Clause, Equation) for own in problem.conditions):
        return False
    return counts.gates > _GATES_A_NODE * len(narrow_logic_of(problem)[0].gates)
