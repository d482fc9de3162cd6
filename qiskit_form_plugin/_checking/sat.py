"""Ask a SAT solver for solutions and near misses. It needs the optional ``python-sat``."""

from __future__ import annotations

import time
from collections.abc import Sequence

from pysat.solvers import Glucose4

from .._constraints.condition import Condition, Opaque
from .._constraints.netlist import NetlistBuilder

_CONFLICTS_PER_TRY = 2_000


class OutOfTime(Exception):
    """The solver reached its deadline without an answer."""


class Finder:
    """Encodes each constraint as a literal that is true exactly where it holds.

    A wide circuit that is not classical cannot be encoded, and gets a free literal. An answer of
    "none" is then still right, but an input that is found must be evaluated.
    """

    def __init__(self, num_inputs: int, conditions: Sequence[Condition]) -> None:
        self._solver = Glucose4()
        self._num_inputs = num_inputs
        builder = NetlistBuilder(num_inputs)
        signals = [_signal(condition, builder) for condition in conditions]
        gates = builder.build().gates
        self._true = num_inputs + len(gates) + 1
        self._solver.add_clause([self._true])
        for c, (is_xor, left, right) in enumerate(gates, num_inputs + 1):
            a, b = self._literal(left), self._literal(right)
            if is_xor:
                self._solver.append_formula([[-a, -b, -c], [a, b, -c], [a, -b, c], [-a, b, c]])
            else:
                self._solver.append_formula([[-c, a], [-c, b], [c, -a, -b]])
        self._holds = [
            free if signal is None else self._literal(signal)
            for free, signal in enumerate(signals, self._true + 1)
        ]

    def find(self, broken: int | None, deadline: float) -> tuple[int, ...] | None:
        """An input that meets all constraints but ``broken``, or ``None`` if there is none."""
        assumptions = [-x if index == broken else x for index, x in enumerate(self._holds)]
        while time.monotonic() < deadline:
            self._solver.conf_budget(_CONFLICTS_PER_TRY)
            answer = self._solver.solve_limited(assumptions)
            if answer is not None:
                model = self._solver.get_model() if answer else None
                return model and tuple(int(x > 0) for x in model[: self._num_inputs])
        raise OutOfTime

    def exclude(self, bits: Sequence[int]) -> None:
        self._solver.add_clause([-v if bit else v for v, bit in enumerate(bits, 1)])

    def _literal(self, signal: int) -> int:
        variable = signal >> 1 or -self._true
        return -variable if signal & 1 else variable


def _signal(condition: Condition, builder: NetlistBuilder) -> int | None:
    try:
        return condition.to_signal(builder)
    except Opaque:
        return None
