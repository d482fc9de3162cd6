"""What each objective counts, and in which gate set."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from ..plan.block import Part
from ..plan.gate_set import Counts, GateSet
from .clifford_t import CLIFFORD_T
from .relative_phase import HELPED_WIDTH
from .toffoli import TOFFOLI

# About what Qiskit spends on one rotation outside Clifford+T. It only ranks candidates.
_T_PER_ROTATION = 125
# Whoever asks for Toffoli gates may be unable to run a T at all.
_TOFFOLIS_PER_T = 100_000


@dataclass(frozen=True, eq=False)
class Metric:
    """A count by which parts are ranked.

    Attributes:
        first: The count.
        second: The count that breaks ties.
        helped_width: From this many controls on, a toggle is cheaper with a clean helper qubit.
        narrow_merge: Merging up to this many flags costs the same for each flag.
    """

    name: str
    gate_set: GateSet
    first: Callable[[Counts], int]
    second: Callable[[Counts], int]
    helped_width: int
    narrow_merge: int

    def count(self, part: Part) -> int:
        return self.first(self.gate_set.counts(part))

    def price(self, part: Part) -> int:
        """Both counts in one number. The price of a block is the sum over its steps."""
        return self.price_of(self.gate_set.counts(part))

    def price_of(self, counts: Counts) -> int:
        return price_of_count(self.first(counts)) + self.second(counts)


def price_of_count(count: int) -> int:
    """The price of this many of the gates that a metric counts first."""
    return count << 96


def _t(counts: Counts) -> int:
    return counts.t + _T_PER_ROTATION * counts.rotations


def _cx(counts: Counts) -> int:
    return counts.cx


def _toffoli(counts: Counts) -> int:
    return counts.toffoli + _TOFFOLIS_PER_T * _t(counts)


BY_TOFFOLI = Metric("toffoli", TOFFOLI, _toffoli, lambda counts: counts.gates, 3, 2)
BY_CX = Metric("cx", CLIFFORD_T, _cx, _t, HELPED_WIDTH, 3)
BY_T = Metric("t", CLIFFORD_T, _t, _cx, HELPED_WIDTH, 3)

# The depth objective starts from the plans with the fewest CX.
OBJECTIVES = {"cx": BY_CX, "t": BY_T, "depth": BY_CX, "toffoli": BY_TOFFOLI}
