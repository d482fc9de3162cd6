"""What a whole Grover search takes."""

from __future__ import annotations

import math
from dataclasses import dataclass
from decimal import Decimal, localcontext
from functools import partial
from typing import Any

from ..._compiler.plan.block import FlatStep, H, Z
from ..._compiler.plan.emit import MAX_BUILT_GATES
from ..._compiler.plan.plan import Plan
from ..._compiler.plan.schedule import built_depths
from ..._errors import OracleError, whole_number
from ..._qiskit.gate.gate import MultiOracleGate
from ..._qiskit.synthesis.options import Options
from ..._qiskit.synthesis.resources import Depths, Resources, resources_of
from .grover import diffuser_gate, phase_oracle

MAX_INPUTS = 10_000
_ADDED = ("cx", "t", "gates", "toffoli", "measurements", "rotations", "rotation_t")


@dataclass(frozen=True, repr=False)
class SearchResources(Resources):
    """The totals of a search, without its final measurement. ``evaluations`` are the oracles'."""

    iterations: int = 0

    @property
    def depth_times_width(self) -> int | None:
        """The depth times all the qubits, by which attacks under a cap on depth are ranked."""
        return None if self.depth is None else self.depth * self.qubits


def estimate_search(
    gate: MultiOracleGate,
    num_clean_ancillas: int,
    num_dirty_ancillas: int = 0,
    *,
    solutions: int = 1,
    **options: Any,
) -> SearchResources:
    """Count the circuit that :class:`MultiOracleSynthesis` makes of :func:`grover_circuit`.

    All counts are exact integers. The diffuser is compiled like the oracle, on the same ancillas.

    Args:
        gate: The oracle. One of another kind is turned into a phase oracle.
        num_clean_ancillas: As for :func:`synth_multi_oracle`.
        num_dirty_ancillas: As for :func:`synth_multi_oracle`.
        solutions: How many solutions there are, which sets the number of iterations.
        options: As for :func:`synth_multi_oracle`.

    >>> gate = MultiOracleGate.from_clauses([[v] for v in range(1, 129)])
    >>> estimate_search(gate, 1).iterations
    14488038916154245684
    """
    budget = num_clean_ancillas, num_dirty_ancillas
    return search_resources(gate, Options.of(**options), budget, solutions)


def search_resources(
    gate: MultiOracleGate, options: Options, budget: tuple[int, int], solutions: int
) -> SearchResources:
    oracle = phase_oracle(gate)
    n = oracle.num_inputs
    if n > MAX_INPUTS or whole_number(solutions, "solutions", 1) > 1 << n:
        raise OracleError(
            f"A search has at most {MAX_INPUTS:,} inputs, and at most 2^n solutions for n inputs. "
            f"This one has {n:,} inputs."
        )
    if oracle.angle != math.pi:
        raise OracleError("A search is counted for the angle pi only. Leave the angle out.")
    plans = [options.plan_or_definition(own, *budget) for own in (oracle, diffuser_gate(n))]
    parts = [resources_of(plan, n) for plan in plans]
    iterations = best_iterations(n, int(solutions))
    totals = {name: iterations * sum(getattr(part, name) for part in parts) for name in _ADDED}
    totals["gates"] += n * (1 + 2 * iterations)  # The layers around the diffuser's X.
    clean, dirty = max(plan.clean for plan in plans), max(plan.dirty for plan in plans)
    result = SearchResources(
        qubits=n + clean + dirty,
        evaluations=iterations * parts[0].evaluations,
        clean_ancillas=clean,
        dirty_ancillas=dirty,
        construction=parts[0].construction,
        iterations=iterations,
        **totals,
    )
    result._measured_by(partial(_depths, plans, n, iterations))
    return result


def best_iterations(num_inputs: int, solutions: int) -> int:
    """The floor of pi / (4 theta), where sin(theta)^2 is the share of solutions."""
    if 2 * solutions >= 1 << num_inputs:
        return 0
    with localcontext() as context:
        context.prec = num_inputs // 6 + 30
        theta = _arcsine((Decimal(solutions) / (1 << num_inputs)).sqrt())
        return int(6 * _arcsine(Decimal("0.5")) / (4 * theta))


def _arcsine(x: Decimal) -> Decimal:
    total, term, odd = Decimal(0), x, 1
    while (larger := total + term / odd) != total:
        total, term, odd = larger, term * x * x * odd / (odd + 1), odd + 2
    return total


def _depths(plans: list[Plan], n: int, iterations: int) -> Depths:
    """Every qubit waits for the diffuser's root, so after the second all iterations add alike."""
    if sum(plan.counts.gates for plan in plans) > MAX_BUILT_GATES:
        return None, None
    layer: list[FlatStep] = [(H, (qubit,)) for qubit in range(n)]
    turn = [*layer[:-1], (Z, (n - 1,))]
    once = [*plans[0].flattened(n), *turn, *plans[1].flattened(n), *turn]
    depths = list(built_depths(layer, *[once] * min(iterations, 3)))
    more = max(iterations - 3, 0)
    (depth, t_depth), before = depths[-1], depths[-2 if more else -1]
    return depth + more * (depth - before[0]), t_depth + more * (t_depth - before[1])
