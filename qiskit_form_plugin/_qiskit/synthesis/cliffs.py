"""Say when a few more qubits would cut an oracle's cost tenfold."""

from __future__ import annotations

import warnings
from contextlib import suppress
from itertools import takewhile

from ..._compiler.leaves.kinds import terms_of
from ..._compiler.methods.truth_table import TRUTH_TABLE
from ..._compiler.plan.plan import Plan
from ..._errors import BudgetError
from ..._logic.adders import binary
from ..._logic.netlist import NetlistBuilder
from ..._problem.formulas import Clause, Equation
from ..._problem.problem import Problem
from ..._problem.ranged_bounds import bits_for
from ..._problem.value import Value
from ..gate.base import OracleGate
from ..gate.doors import problem_in
from .curve import Curve, Point, by_gates
from .options import PLENTY, Options

_FOLD = 10
_FEW_QUBITS, _FEW_A_BUDGET = 12, 4  # "A few" is so many, or one for so many of the budget.
_HARMLESS_GATES = 2_000
_GATES_A_NODE = 25  # With room, logic takes about a third of this.


def warn_of_a_cliff(
    gate: OracleGate, options: Options, plan: Plan, budget: int, advice: str
) -> None:
    if cliff := _cliff_above(gate, options, plan, budget):
        enough, fold = cliff
        warnings.warn(
            f"On {budget} clean ancillas this oracle takes {plan.counts.gates:,} gates. A budget "
            f"of {enough} would cut its cost to 1/{fold}. {advice}",
            stacklevel=3,
        )


def past_cliffs(gate: OracleGate, options: Options, budget: int, most: int = PLENTY) -> int:
    """Follow the warning's advice until there is none, or until it asks for more than ``most``."""
    while cliff := _cliff_above(gate, options, options.plan(gate, budget), budget):
        enough, _ = cliff
        if enough > most:
            break
        budget = enough
    return budget


def _cliff_above(
    gate: OracleGate, options: Options, plan: Plan, budget: int
) -> tuple[int, int] | None:
    """The narrowest point a few qubits up that is ten times cheaper: its budget, and the factor."""
    is_warned_of = plan.construction == TRUTH_TABLE and options.is_forced_and_dear(gate, plan)
    if options.method != "default" or is_warned_of or not _looks_cramped(gate, plan):
        return None
    curve = Curve(gate, by_gates(options), budget + max(_FEW_QUBITS, budget // _FEW_A_BUDGET))
    now = curve.cost_of(plan)

    def is_past_it(point: Point) -> bool:
        return point.budget > budget and _FOLD * max(point.cost, 1) <= now

    with suppress(BudgetError):
        # One compile settles it where there is no cliff.
        if is_past_it(widest := curve.at(curve.most)):
            *_, narrowest = widest, *takewhile(is_past_it, curve.descent())
            return narrowest.budget, now // max(narrowest.cost, 1)
    return None


def _looks_cramped(gate: OracleGate, plan: Plan) -> bool:
    """A quick test, so that only a dear oracle is compiled again."""
    problem, counts = problem_in(gate), plan.counts
    if counts.gates < _HARMLESS_GATES:
        return False
    if problem.value:
        return counts.gates > _GATES_A_NODE * _logic_size(problem, problem.value)
    if counts.evaluations >= _FOLD * len(problem.conditions):
        return True
    if not problem.is_formula or all(type(own) in (Clause, Equation) for own in problem.conditions):
        return False
    terms_of(problem, builder := NetlistBuilder(problem.num_inputs, saves_qubits=True))
    return counts.gates > _GATES_A_NODE * len(builder.build().gates)


def _logic_size(problem: Problem, value: Value) -> int:
    """The gates of a netlist for the value and its domain."""
    builder = NetlistBuilder(problem.num_inputs)
    for condition in problem.conditions:
        condition.to_signal(builder)
    widths = value.widths or [bits_for(word.bounds[-1]) for word in value.words]
    for word, width in zip(value.words, widths, strict=True):
        binary(builder, word.logic(builder), width)
    return len(builder.build().gates)
