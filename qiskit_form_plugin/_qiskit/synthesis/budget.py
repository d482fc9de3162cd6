"""Choose how many ancillas are worth having."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace

from ..._compiler.plan.plan import Plan
from ..._errors import BudgetError
from ..gate.gate import MultiOracleGate
from .options import PLENTY, Options

# How much one gate costs in a circuit of so many qubits.
Burden = Callable[[int], float]

_SIMULATED_WIDTHS = (26, 29)  # Statevectors of 1 GB and 8 GB.
_USABLE_GATES = 100_000


def routing_burden(qubits: int) -> float:
    """On a chip, swaps grow with the distance across the region that the circuit takes."""
    return float(qubits**0.5)


def width_burden(qubits: int) -> float:
    """For when no device is known, and a narrow circuit is wanted."""
    return float(qubits**2)


def simulation_burden(qubits: int) -> float:
    """A qubit doubles a statevector, so it must save at least a third of the gates.

    Beyond any statevector's reach, the width matters much less.
    """
    return float(1.5 ** min(qubits, 32) * qubits)


def budget_for(plan: Plan) -> int:
    """The budget that gives this plan again. Even one that uses no ancilla must be offered one."""
    return plan.clean or min(plan.counts.evaluations, 1)


def simulation_budget(gate: MultiOracleGate, options: Options, most: int = PLENTY) -> int:
    """As :func:`worthwhile_budget`, and within a statevector's reach if the circuit is usable."""
    for width in _SIMULATED_WIDTHS:
        budget = min(width - gate.num_qubits, most)
        with suppress(BudgetError):
            if budget > 0 and options.plan(gate, budget).counts.gates <= _USABLE_GATES:
                return worthwhile_budget(gate, options, simulation_burden, budget)
    return worthwhile_budget(gate, options, simulation_burden, most)


def worthwhile_budget(
    gate: MultiOracleGate,
    options: Options,
    burden: Burden,
    most: int = PLENTY,
    beside: Sequence[MultiOracleGate] = (),
) -> int:
    """The clean ancillas, up to ``most``, for which gates times ``burden`` is about least.

    It is ``most`` if that is too few. The gates ``beside`` it share the ancillas, and count too.
    """
    options = replace(options, objective=options.wanted.metric.name)  # Layers take long to count.
    best, best_score, budget, misses = most, None, most, 0
    while budget >= 0 and misses < 2:
        try:
            plans = [options.plan(own, budget) for own in (gate, *beside)]
        except BudgetError:
            break
        if options.is_forced_and_dear(gate, plans[0]):
            break
        used = max(plan.clean for plan in plans)
        price = sum(options.wanted.metric.price_of(plan.counts) for plan in plans)
        score = price * burden(gate.num_qubits + used)
        if best_score is None or score <= best_score:
            best, best_score, misses = max(map(budget_for, plans)), score, 0
        else:
            misses += 1
        budget = min(used - 1, used * 3 // 4 + 4)
    return best
