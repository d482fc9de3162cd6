"""Check that a user's circuit maps |x, y, 0> to |x, y XOR f(x), 0>, up to phases."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import lru_cache

import numpy as np

from .._errors import OracleError
from .._logic.planes import all_inputs, bitstring, first_index, random_inputs
from .._simulation.simulator import FinalState, TooEntangled
from .subcircuit import ElementaryGate, Subcircuit, run, run_in_parts

EXHAUSTIVE_INPUTS = 20
# A circuit that entangles many qubits must be run on a few inputs at a time, so it gets fewer.
_EXHAUSTIVE_IF_ENTANGLING = 10
_SAMPLES, _SAMPLES_IF_ENTANGLING = 1 << 16, 256
_RARE_WIDTH = 6  # Random inputs seldom fire a gate with this many controls.

Operations = tuple[ElementaryGate, ...]


def checked_subcircuit(
    operations: Operations, inputs: tuple[int, ...], workspace: int
) -> Subcircuit:
    return Subcircuit(operations, inputs, workspace, _check(operations, len(inputs), workspace))


@lru_cache(maxsize=256)
def _check(operations: Operations, width: int, workspace: int) -> bool:
    """Raise on a failing input. Return whether the circuit is known to be strict."""

    def attempt(simulate: Callable[..., FinalState], exhaustive_up_to: int, samples: int) -> bool:
        if width <= exhaustive_up_to:
            return _check_on(all_inputs(width, 18), simulate, operations, workspace, True)
        _check_on(
            [(_samples(operations, width, samples), samples)], simulate, operations, workspace
        )
        return all(operation.name == "mcx" for operation in operations)

    with suppress(TooEntangled):
        return attempt(run, EXHAUSTIVE_INPUTS, _SAMPLES)
    return attempt(run_in_parts, _EXHAUSTIVE_IF_ENTANGLING, _SAMPLES_IF_ENTANGLING)


def _check_on(
    batches: Iterable[tuple[list[int], int]],
    simulate: Callable[..., FinalState],
    operations: Operations,
    workspace: int,
    exhaustive: bool = False,
) -> bool:
    """Return whether the phases were the same for both values of the result qubit."""
    strict, ever_flips, has_phases = True, False, False
    for planes, count in batches:
        width, factors = len(planes), []
        for start in (0, (1 << count) - 1):
            before = [*planes, start, *[0] * workspace]
            after, phases, superposed = simulate(operations, before, count)
            for qubit, (old, new) in enumerate(zip(before, after, strict=True)):
                if wrong := superposed.get(qubit, 0) | (0 if qubit == width else old ^ new):
                    raise _fault(_describe(qubit, width), planes, wrong, start)
            ever_flips |= after[width] != start
            factors.append(np.exp(1j * phases) if phases.any() else np.ones(1))
        strict &= bool(np.abs(factors[0] - factors[1]).max() < 1e-9)
        has_phases |= not strict or bool(np.abs(factors[0] - factors[0][0]).max() > 1e-6)
    if exhaustive and has_phases and not ever_flips:
        raise OracleError(
            "it changes phases and never its result qubit, like a phase oracle. A constraint must "
            "flip that qubit: use kind='xor', BitFlipOracleGate, or H gates around the last qubit."
        )
    return strict


def _samples(operations: Operations, width: int, count: int) -> list[int]:
    """Random inputs, half of them made to fire one of the gates with many controls."""
    planes = random_inputs(width, count, np.random.default_rng(width))
    negated: set[int] = set()
    patterns: dict[tuple[tuple[int, int], ...], None] = {}
    for name, qubits, values in operations:
        if name == "mcx" and not values:
            negated ^= set(qubits)
        elif name == "mcx" and len(values) >= _RARE_WIDTH:
            controls = zip(qubits, values, strict=False)
            patterns[tuple((q, on ^ (q in negated)) for q, on in controls if q < width)] = None
    share = max(count // 2 // max(len(patterns), 1), 1)
    for start, pattern in zip(range(0, count // 2, share), patterns, strict=False):
        mask = ((1 << share) - 1) << start
        for qubit, value in pattern:
            planes[qubit] = planes[qubit] | mask if value else planes[qubit] & ~mask
    return planes


def _describe(qubit: int, width: int) -> str:
    if qubit < width:
        return f"changes its input qubit {qubit}"
    if qubit == width:
        return "leaves its result qubit in a superposition"
    return f"leaves its workspace qubit {qubit} dirty"


def _fault(what: str, planes: Sequence[int], wrong: int, start: int) -> OracleError:
    result = " with the result qubit at 1" if start else ""
    return OracleError(
        f"it {what} on the input {bitstring(planes, first_index(wrong))!r} (qubit 0 rightmost)"
        f"{result}. A constraint must map |x, y, 0> to |x, y XOR f(x), 0>: undo every other "
        "change after writing the result."
    )
