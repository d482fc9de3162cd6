"""How to compile a gate, and the plan that results."""

from __future__ import annotations

import warnings
from dataclasses import dataclass, replace
from typing import Any

from ..._collector import collector_paused
from ..._compiler.gate_sets.objectives import OBJECTIVES, Objective
from ..._compiler.leaves.netlists.compiler import LEAF_LAYERS
from ..._compiler.methods import METHODS
from ..._compiler.methods.truth_table import MAX_QUBITS, TRUTH_TABLE, definition_plan
from ..._compiler.plan.plan import Plan
from ..._compiler.predicates.locality import local_order
from ..._errors import BudgetError, OracleError, one_of, quoted, whole_number
from ..._progress import progress
from ..gate.base import OracleGate
from ..gate.doors import problem_in, request_for
from ..gate.wide_x import is_our_wide_x

WAYS_OUT = 'Add idle qubits to the circuit, or transpile with init_method="form".'

PLENTY = 1 << 20  # A budget that stands for no limit.
_DEAR_GATES, _DEAR_FACTOR = 1_000, 4


@dataclass(frozen=True)
class Options:
    method: str = "default"
    objective: str = "cx"
    leaf_layer: str = "auto"
    batch: int | None = None
    uncompute: str = "unitary"
    truth_table: bool = True
    labelled: bool = False
    runner_up: int = 0
    order_seed: int | None = None  # Seeds an order of the leaves that suits a chip.

    def __post_init__(self) -> None:
        one_of(self.method, "method", tuple(METHODS))
        one_of(self.objective, "objective", tuple(OBJECTIVES))
        one_of(self.leaf_layer, "leaf_layer", tuple(LEAF_LAYERS))
        if self.batch is not None:
            whole_number(self.batch, "batch", 1)
        if self.truth_table not in (True, False):
            raise OracleError(f"truth_table is {quoted(self.truth_table)}; give True or False.")
        one_of(self.uncompute, "uncompute", ("unitary", "measurement"))
        if self.measures and (self.method != "default" or not self.wanted.may_measure):
            raise OracleError(
                "uncompute='measurement' saves T gates, Toffolis and depth, in the default method. "
                "Use that method, with the objective 't', 'toffoli', 'depth' or 't_depth'."
            )

    @classmethod
    def of(cls, objective: str | None = None, usual: str = "cx", **others: Any) -> Options:
        """With no objective it takes the ``usual`` one, or T if only that goes with measurement."""
        if objective is None:
            measures = others.get("uncompute") == "measurement"
            objective = "t" if measures and usual == "cx" else usual
        return cls(objective=objective, **others)

    @property
    def measures(self) -> bool:
        return self.uncompute == "measurement"

    @property
    def wanted(self) -> Objective:
        return OBJECTIVES[self.objective]

    @property
    def is_judged_on_chips(self) -> bool:
        """Whether to route several circuits and keep the best. The paper's stay as they are."""
        return self.method == "default" and self.wanted.is_judged_on_chips

    def plan(self, gate: OracleGate, clean: int, dirty: int = 0) -> Plan:
        """The method's plan. Recent ones are kept, since a search repeats its oracle."""
        require_gate(gate)
        if self.method != "default" and problem_in(gate).value:
            raise OracleError(
                f"The method {self.method!r} joins constraints, and a FunctionGate computes a "
                "value. Use the default method."
            )
        if self.method != "default" and is_our_wide_x(gate):
            return replace(self, method="default").plan(gate, clean, dirty)
        clean = whole_number(clean, "num_clean_ancillas")
        dirty = min(whole_number(dirty, "num_dirty_ancillas"), 1)  # No construction borrows more.
        request = replace(
            request_for(gate, clean, dirty),
            objective=self.wanted,
            leaf_layer=self.leaf_layer,
            batch=self.batch,
            measures=self.measures,
            truth_table=self.truth_table,
            runner_up=self.runner_up,
            labelled=self.labelled,
        )
        if self.order_seed is not None and not (request.problem.has_sums or request.problem.value):
            request = replace(request, only=local_order(request.atoms, self.order_seed))
        with collector_paused(), progress("Compiling"):
            return request.search.recent(
                (self, request.action, clean, dirty),
                lambda: request.in_gate_order(METHODS[self.method](request)),
            )

    def plan_or_definition(
        self,
        gate: OracleGate,
        clean: int,
        dirty: int,
        in_transpiler: bool = False,
        advice: str = WAYS_OUT,
    ) -> Plan:
        """As :meth:`plan`, but a small gate without the qubits for it gets its definition."""
        warn_of_a_lone_goal(gate)
        try:
            plan = self.plan(gate, clean, dirty)
        except BudgetError as error:
            may_fall_back = self.method == "default" and self.truth_table
            if not in_transpiler and (clean or not may_fall_back):
                raise
            if gate.num_qubits > MAX_QUBITS or not may_fall_back:
                raise BudgetError(f"{error} {advice}", error.needed) from None
            warnings.warn(
                f"{error} Falling back on the gate's ancilla-free definition, whose size is "
                f"exponential in its qubits. {advice}",
                stacklevel=3,
            )
            request = request_for(gate)
            return request.in_gate_order(definition_plan(request))
        if self.is_forced_and_dear(gate, plan):
            warnings.warn(
                f"With so few ancillas this oracle is built from its truth table, in "
                f"{plan.counts.gates:,} gates. It would take far fewer with more. {advice}",
                stacklevel=3,
            )
        return plan

    def is_forced_and_dear(self, gate: OracleGate, plan: Plan) -> bool:
        if plan.construction != TRUTH_TABLE or plan.clean or plan.counts.gates < _DEAR_GATES:
            return False
        without_table = replace(self, truth_table=False, objective="cx", uncompute="unitary")
        return plan.counts.cx > _DEAR_FACTOR * without_table.plan(gate, PLENTY).counts.cx


def warn_of_a_lone_goal(gate: OracleGate) -> None:
    require_gate(gate)
    if problem_in(gate).goal and not problem_in(gate).stated:
        warnings.warn(
            "This gate has a goal and no constraint. A goal marks nothing, so the oracle treats "
            "all values alike. Use optimize, or add a constraint that bounds the goal.",
            stacklevel=4,
        )


def require_gate(gate: object) -> None:
    if not isinstance(gate, OracleGate):
        raise TypeError(
            f"Expected a MultiOracleGate or a FunctionGate, not {quoted(gate)}. For a gate loaded "
            "from QPY, use MultiOracleGate.from_saved or FunctionGate.from_saved."
        )
