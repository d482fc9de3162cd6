"""The curve of cost against qubits, as data."""

from __future__ import annotations

from typing import Any

from ..._errors import whole_number
from ..gate.base import OracleGate
from .budget import width_burden
from .curve import Curve, Point
from .options import PLENTY, Options
from .resources import Resources, depths_of, resources_of

_NOTICEABLE = 0.95


def tradeoffs(gate: OracleGate, max_ancillas: int | None = None, **options: Any) -> list[Resources]:
    """What the oracle takes at each width where the objective's count falls noticeably.

    The first point is on the fewest clean ancillas that work. Each later one lowers the count by
    5%, or lowers the count times the qubits squared. The widths are a sample, which closes in on
    any sudden fall, so a budget between two points may do better than the narrower.

    Args:
        gate: The oracle.
        max_ancillas: The most clean ancillas to consider.
        options: As for :func:`synth_multi_oracle`.

    Returns:
        The points, narrowest first. Each is ``estimate(gate, point.budget, **options)``. Its
        budget is its ``clean_ancillas``, unless the construction must be offered a few that it
        leaves unused.

    Raises:
        BudgetError: ``max_ancillas`` is too small.

    >>> from qiskit_form_plugin import MultiOracleGate
    >>> gate = MultiOracleGate.from_expression("a, b in 0..127; a*b == 2021")
    >>> narrowest, *_, widest = tradeoffs(gate)
    >>> narrowest.clean_ancillas, narrowest.cx > 50 * widest.cx
    (1, True)
    """
    most = PLENTY if max_ancillas is None else whole_number(max_ancillas, "max_ancillas")
    curve = Curve(gate, Options.of(**options), most)
    return [
        resources_of(point.plan, gate.num_qubits, point.budget)
        for point in noticeable_points(curve)
    ]


def noticeable_points(curve: Curve) -> list[Point]:
    """The points that are worth their qubits, narrowest first."""

    def score(point: Point) -> float:
        return point.cost * width_burden(curve.gate.num_qubits + point.used)

    def is_deeper_as_built(point: Point, last: Point) -> bool:
        """The objective merges one-qubit gates in a row, and ``Resources.depth`` does not."""
        wanted = curve.options.wanted
        if not wanted.counts_layers or wanted.layers_are_t or curve.options.measures:
            return False
        (new, _), (old, _) = (depths_of(own.plan, curve.gate.num_qubits) for own in (point, last))
        return new is not None and old is not None and new >= old

    narrowest, *wider = reversed(list(curve.descent()))
    kept = [narrowest]
    for point in wider:
        last = kept[-1]
        is_better = point.cost < _NOTICEABLE * last.cost or score(point) < score(last)
        if point.used > last.used and is_better and not is_deeper_as_built(point, last):
            kept.append(point)
    return kept
