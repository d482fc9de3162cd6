"""Inputs that take a value's rarest comparisons the other way, whatever its source was."""

from __future__ import annotations

import random
from itertools import islice

from ...._problem.arithmetic import Arithmetic
from ...._problem.computed import Computed
from ...._problem.operations.inputs import Holds
from ..tracing.columns import Columns
from .comparisons import BothWays

_RANDOM, _MOST = 16, 200


def edges_of(computed: Computed) -> list[list[int]]:
    """Each is a row of bits."""
    terms = Arithmetic()
    bits = [terms.bit(at).weights[0][0] for at in range(computed.domain.num_inputs)]
    for number in computed.numbers:
        terms.include(number)
    for condition in computed.domain.conditions:
        terms.holds(condition)
    if any(isinstance(term, Holds) for term in terms.terms):  # Steering cannot see into those.
        return []
    rng = random.Random(0)
    points = [{at: rng.getrandbits(1) for at in bits} for _ in range(_RANDOM)]
    columns = Columns.at(terms.terms, points, range(len(terms.terms)))
    steered = islice(BothWays(terms, points[0], columns).inputs([]), _MOST)
    return [[point[at] for at in bits] for point in steered]
