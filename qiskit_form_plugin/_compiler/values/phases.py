"""The phase exp(i angle f(x)), as rotations on parities of qubits.

A product of two bits is a sum of three parities: 2ab = a + b - (a XOR b). So a sum of such terms
takes no ancilla, and a term that is one XOR of two bits takes two CX gates.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any

from ..._errors import OracleError
from ..._logic.encodings import CONSTANT, Addend, Signal
from ..._logic.gf2 import set_bits
from ..._logic.graph import XOR
from ..._problem.problem import Problem
from ..plan.block import Label, Step, labelled
from ..plan.plan import Plan
from ..request import Request
from ..statements.diagonal import phases_on_parities
from .logic import TERMS, versions_of

# A bit as the sign (-1)^bit: a weighted sum of the signs of parities, each a mask of qubits.
Spectrum = Mapping[int, float]

_MOST_PARITIES = 16  # For one term. That is a product of four bits.
_WIDEST_FACTOR = 900  # In bits. A float ends at 1,024.
_LARGEST_PRECISE = 1 << 16  # An angle times a larger factor is reduced with care.


def parity_plans(request: Request, found: Sequence[Plan]) -> Iterator[Plan]:
    if request.action.kind == "phase" and (weights := request.search.cached(_weights)) is not None:
        yield request.plan(rotations(request, weights), 0)


def rotations(request: Request, weights: Mapping[int, Fraction]) -> list[Step]:
    """The mask 0 stands for the constant 1."""
    angles = {mask: times(request.action.angle, own) for mask, own in weights.items() if own}
    steps = phases_on_parities(_signs_spread(angles), request.objective.counts_layers)
    return [labelled(steps, Label("turn by the value"))]


def _signs_spread(angles: Mapping[int, Any]) -> dict[int, Any]:
    """Half a turn on a parity is half a turn on each of its qubits, which takes no CX."""
    spread, signs = {}, 0
    for mask, angle in angles.items():
        if mask.bit_count() > 1 and isinstance(angle, float) and angle == math.pi:
            signs ^= mask
        else:
            spread[mask] = angle
    for qubit in set_bits(signs):
        spread[1 << qubit] = spread.get(1 << qubit, 0.0) + math.pi
    return spread


def weights_of(terms: Iterable[tuple[Spectrum, int]]) -> dict[int, Fraction]:
    """The weight of each parity in a weighted sum of bits."""
    weights = defaultdict[int, Fraction](Fraction)
    for spectrum, weight in terms:
        weights[0] += weight * Fraction(1 - sum(spectrum.values())) / 2
        for mask in spectrum.keys() - {0}:
            weights[mask] += weight * Fraction(spectrum[mask])
    return dict(weights)


def spectrum_of(parity: Sequence[Addend]) -> Spectrum:
    return {sum(1 << q for q in parity if q != CONSTANT): -1 if CONSTANT in parity else 1}


def both(first: Spectrum, second: Spectrum) -> Spectrum:
    total = defaultdict[int, float](float, {0: 0.5})
    for factor, part in ((0.5, first), (0.5, second), (-0.5, _xor(first, second))):
        for mask, share in part.items():
            total[mask] += factor * share
    return {mask: share for mask, share in total.items() if share}


def times(angle: Any, factor: Fraction | int) -> Any:
    """The product as an angle, with no digits lost to a large factor."""
    if int(factor).bit_length() > _WIDEST_FACTOR:
        raise OracleError(
            f"A phase's value has a term of over {_WIDEST_FACTOR} bits, the limit. Reduce it first."
        )
    if not isinstance(angle, float):
        return angle * float(factor)
    eighths = round(angle / (math.pi / 4))
    if math.isclose(angle, eighths * math.pi / 4, rel_tol=1e-15):
        return float(eighths * factor % 8) * math.pi / 4
    whole, rest = divmod(abs(Fraction(factor)), _LARGEST_PRECISE)
    # Doubling a float is exact, and so is the reduction inside the sine and the cosine.
    doubled = (math.ldexp(angle * _LARGEST_PRECISE, place) for place in set_bits(int(whole)))
    total = angle * float(rest) + sum(math.atan2(math.sin(a), math.cos(a)) for a in doubled)
    return total if factor > 0 else -total


def _xor(first: Spectrum, second: Spectrum) -> Spectrum:
    total = defaultdict[int, float](float)
    for mask, share in first.items():
        for other, other_share in second.items():
            total[mask ^ other] += share * other_share
    return {mask: share for mask, share in total.items() if share}


def _weights(problem: Problem) -> dict[int, Fraction] | None:
    logic = versions_of(problem, TERMS).rewritten
    spectra = {0: spectrum_of([])} | {v + 1: spectrum_of([v]) for v in range(problem.num_inputs)}

    def of_signal(signal: Signal) -> Spectrum:
        return _xor(spectra[signal >> 1], {0: -1}) if signal & 1 else spectra[signal >> 1]

    for node, gate in logic.graph.gates.items():
        spectra[node] = (_xor if gate.role is XOR else both)(*map(of_signal, gate.operands))
        if len(spectra[node]) > _MOST_PARITIES:
            return None
    return weights_of((of_signal(signal), place.weight) for signal, place in logic.terms)
