"""Choose how to check a function in place: on every input, by a proof, or on a sample."""

from __future__ import annotations

import random
from collections.abc import Callable, Sequence

import numpy as np

from ..._logic.planes import all_inputs, planes_of, random_inputs
from ..operations.inputs import Holds
from ..output import Output
from ..problem import Problem
from ..relation import Relation
from .affine import deciding_inputs
from .proof import proved
from .trials import try_backwards, try_forwards, words_of

Rows = Sequence[Sequence[int]]

# Work is counted in terms times inputs. A proof is tried first where all inputs take a while.
_QUICK_WORK, _MOST_WORK, _SAMPLE_WORK = 1 << 29, 1 << 33, 1 << 22
_SAMPLE = 64, 1 << 14
_WIDE_TERM = 20  # Beyond 64 bits, a term takes so many times as long.
_GATES_A_TERM = 32
_CHUNK_BITS = 15


def checked(forward: Problem, backward: Problem | None, edges: Callable[[], Rows]) -> str:
    """Raise if an input shows a fault, and otherwise say how far it is known that none does.

    ``edges`` gives inputs next to where a comparison changes, in either of the two.
    """
    size, work = forward.num_inputs, _work(forward) + (_work(backward) if backward else 0)
    if work << size > _QUICK_WORK:
        count = _try_a_sample(forward, backward, edges(), work)
        if rows := deciding_inputs(forward, *filter(None, [backward])):
            try_forwards(forward, backward, planes_of(rows, size), len(rows))
            return "by a proof"
        verdict = proved(forward, backward)
        if verdict.is_proved:
            return "by a proof"
        if verdict.counterexample is not None:
            try_forwards(forward, backward, verdict.counterexample, 1)
            raise AssertionError("A function's logic disagrees with its value; please report it.")
        if work << size > _MOST_WORK:
            return f"on a sample of {count:,} inputs, with no proof"
    for planes, count in all_inputs(size, _CHUNK_BITS):
        try_forwards(forward, backward, planes, count)
    return "on every input"


def cannot_leave(problem: Problem) -> bool:
    """Whether its bounds alone keep a function in its domain."""
    pairs = zip(problem.unknowns, (word.bounds[-1] for word in words_of(problem)), strict=True)
    fits = all(low >= 0 and high <= own.high - own.low for own, (low, high) in pairs)
    return fits and not problem.stated and not problem.guarded


def _try_a_sample(forward: Problem, backward: Problem | None, edges: Rows, work: int) -> int:
    size, count = forward.num_inputs, min(max(_SAMPLE_WORK // work, _SAMPLE[0]), _SAMPLE[1])
    rng = random.Random(0)
    rows = [*edges, *(_near_the_ends(forward, rng) for _ in range(_SAMPLE[0]))]
    randoms = random_inputs(size, count, np.random.default_rng(0))
    planes = [a << count | b for a, b in zip(planes_of(rows, size), randoms, strict=True)]
    count += len(rows)
    try_forwards(forward, backward, planes, count)
    if backward:
        try_backwards(forward, backward, planes, count)
    return forward.marked(planes, count).bit_count()


def _near_the_ends(problem: Problem, rng: random.Random) -> list[int]:
    """An input within the ranges, which random bits hardly give if there are many variables."""
    row = []
    for own in problem.unknowns:
        most = own.high - own.low
        code = rng.choice([0, most, rng.randint(0, most), rng.randint(0, most)])
        row += [code >> place & 1 for place in range(own.width)]
    return row


def _work(problem: Problem) -> int:
    tests = [own.quantity for own in problem.conditions if isinstance(own, Relation)]
    work, netlists = 1 + problem.num_inputs, set()
    for quantity in (*words_of(problem), *tests, *tests):
        is_wide = any(max(-low, high) >> 61 for low, high in quantity.bounds)
        steps = sum(len(term.operands) or 1 for term in quantity.terms)
        work += steps * (_WIDE_TERM if is_wide else 1)
        held = (term.data for term in quantity.terms if isinstance(term, Holds))
        netlists |= {own.netlist for own in held if isinstance(own, Output)}
    return work + sum(len(netlist.gates) for netlist in netlists) // _GATES_A_TERM
