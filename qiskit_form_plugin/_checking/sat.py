"""Ask a SAT solver for solutions and near misses. It needs the optional ``python-sat``."""

from __future__ import annotations

import time
from collections.abc import Iterable, Sequence
from functools import reduce

from pysat.solvers import Glucose4

from .._constraints.condition import Condition, Inputs
from .._constraints.formulas import Clause, Equation
from .._constraints.netlist import Netlist, Output
from .._constraints.subcircuit import Subcircuit
from .._simulation.planes import all_inputs

_CONFLICTS_PER_TRY = 2_000
_WIDEST_TABLE = 12


class OutOfTime(Exception):
    """The solver reached its deadline without an answer."""


class Finder:
    """Encodes each constraint as a literal that is true exactly where it holds.

    A wide circuit that is not classical cannot be encoded, and gets a free literal. An answer of
    "none" is then still right, but an input that is found must be evaluated.
    """

    def __init__(self, num_inputs: int, conditions: Sequence[Condition]) -> None:
        self._solver = Glucose4()
        self._num_inputs = self._last = num_inputs
        self._true = self._fresh()
        self._solver.add_clause([self._true])
        self._netlists: dict[Netlist, list[int]] = {}
        self._holds = [self._encode(condition) for condition in conditions]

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

    def _encode(self, condition: Condition) -> int:
        if isinstance(condition, Clause):
            return -self._all(-literal for literal in condition.literals)
        if isinstance(condition, Equation):
            terms = (self._all(v + 1 for v in monomial) for monomial in condition.monomials)
            return reduce(self._xor, terms, self._true)
        if isinstance(condition, Output):
            return _signed(self._nodes(condition.netlist), condition.signal)
        assert isinstance(condition, Subcircuit)
        inputs = [variable + 1 for variable in condition.inputs]
        if condition.is_classical:
            wires = inputs + [-self._true] * (1 + condition.workspace)
            for _, (*controls, target), values in condition.operations:
                pairs = zip(controls, values, strict=True)
                product = self._all(wires[q] if on else -wires[q] for q, on in pairs)
                wires[target] = self._xor(wires[target], product)
            return wires[len(inputs)]
        result = self._fresh()
        if len(inputs) <= _WIDEST_TABLE:
            ((planes, count),) = all_inputs(len(inputs), len(inputs))
            placed = [0] * self._num_inputs
            for variable, plane in zip(condition.inputs, planes, strict=True):
                placed[variable] = plane
            table = condition.holds(Inputs(placed, count))
            for row in range(count):
                differs = [-x if row >> bit & 1 else x for bit, x in enumerate(inputs)]
                self._solver.add_clause([*differs, result if table >> row & 1 else -result])
        return result

    def _nodes(self, netlist: Netlist) -> list[int]:
        if netlist not in self._netlists:
            nodes = self._netlists[netlist] = [-self._true, *range(1, netlist.num_inputs + 1)]
            for is_xor, *signals in netlist.gates:
                left, right = (_signed(nodes, signal) for signal in signals)
                nodes.append(self._xor(left, right) if is_xor else self._all((left, right)))
        return self._netlists[netlist]

    def _all(self, literals: Iterable[int]) -> int:
        literals, result = list(literals), self._fresh()
        self._solver.append_formula([[-result, literal] for literal in literals])
        self._solver.add_clause([result, *(-literal for literal in literals)])
        return result

    def _xor(self, a: int, b: int) -> int:
        c = self._fresh()
        self._solver.append_formula([[-a, -b, -c], [a, b, -c], [a, -b, c], [-a, b, c]])
        return c

    def _fresh(self) -> int:
        self._last += 1
        return self._last


def _signed(nodes: list[int], signal: int) -> int:
    return -nodes[signal >> 1] if signal & 1 else nodes[signal >> 1]
