"""What a method is asked for."""

from __future__ import annotations

from dataclasses import dataclass, replace

from .._constraints.problem import Problem
from .._gadgets.action import Action
from .._gadgets.exact import Helpers
from .._gadgets.toggle import Cube
from .._plan.block import Block, Step
from .._plan.plan import Plan


@dataclass(frozen=True)
class Request:
    """Qubits are numbered: the inputs, the action's controls and targets, then the ancillas."""

    problem: Problem
    action: Action
    clean: int
    dirty: int = 0
    objective: str = "cx"
    leaf_layer: str = "auto"
    batch: int | None = None

    @property
    def first_ancilla(self) -> int:
        return self.problem.num_inputs + len(self.action.controls) + len(self.action.targets)

    @property
    def counted(self) -> str:
        """The gate count that ranks leaves and trees."""
        return "t" if self.objective == "t" else "cx"

    def in_gate_order(self, plan: Plan) -> Plan:
        """Renumber a plan's qubits as the gate has them: controls, inputs, then the rest."""
        controls = len(self.action.controls)
        if not controls:
            return plan
        end = controls + self.problem.num_inputs
        width = self.first_ancilla + plan.clean + plan.dirty
        wires = (*range(controls, end), *range(controls), *range(end, width))
        return replace(plan, block=Block([(plan.block, wires)]))

    def act(self, condition: Cube, helper: int | None = None) -> list[Step]:
        """The root's action. It may borrow any of the gate's qubits."""
        return self.action.steps(condition, Helpers(helper, range(self.first_ancilla)))
