"""Simulate a circuit: on every state, on a sample, or on a counterexample."""

from __future__ import annotations

import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from .._logic.planes import all_inputs, planes_of, random_inputs
from .._progress import progress
from .._simulation.simulator import TooEntangled
from .boundaries import Row, swept
from .comparison import Comparison
from .meaning import Meaning
from .report import Failure, Verification
from .rounding import Rounding
from .sampling import Sample
from .subject import Subject

EXHAUSTIVE_INPUTS = 22
_EXHAUSTIVE_QUBITS = 25
_STATEVECTOR_QUBITS = 22
_CHUNK_BITS = 20
_FEW_AMPLITUDES, _MANY_AMPLITUDES = 1 << 15, 1 << 18
_SWEPT_WORK = 1 << 33  # Gates times inputs, over all the integers that are swept.
_BYSTANDERS = 256  # Random states beside a counterexample, so that it is the odd one out.
_REPEATS = 6  # Tries of each sampled input, with other controls, targets and dirty ancillas.

_IDLE = (
    "The gate does nothing on the inputs that were tried, so an empty circuit would also have "
    "passed. Give an input that it changes, or a longer time limit."
)


def report_of(method: str, inputs: int, solutions: int, failure: Failure | None) -> Verification:
    return Verification(failure is None, method, inputs, False, solutions, *(failure or ()))


def check_all(meaning: Meaning, subject: Subject, rng: np.random.Generator) -> Verification | None:
    """Try every state, if there are few enough and a simulator can follow the circuit closely."""
    n, bits = meaning.problem.num_inputs, meaning.width + subject.dirty
    if n > EXHAUSTIVE_INPUTS or bits > _EXHAUSTIVE_QUBITS:
        return None
    fits_aer = len(subject.start) <= _STATEVECTOR_QUBITS
    try:
        report = _check_on_planes(meaning, subject)
        if report.proof or not report.ok:
            return report
        fits_aer = fits_aer and not subject.records  # Too much was rounded, which Aer avoids.
    except TooEntangled:
        pass
    if not (fits_aer and Rounding(subject.rounded).is_negligible):
        return None
    from .on_aer import check_statevector

    failure = check_statevector(meaning, subject, rng)
    solutions = meaning.problem.marked(*next(all_inputs(n, n))).bit_count()
    return replace(report_of("aer_statevector", 1 << n, solutions, failure), proof=failure is None)


def _check_on_planes(meaning: Meaning, subject: Subject) -> Verification:
    n, bits = meaning.problem.num_inputs, meaning.width + subject.dirty
    comparison = Comparison(meaning, subject)
    checked, solutions, is_proof = 0, 0, True
    with progress("Checking all inputs") as report:
        for planes, count in all_inputs(n, _CHUNK_BITS):
            report(f"{checked:,} of {1 << n:,}")
            checked += count
            solutions += meaning.problem.marked(planes, count).bit_count()
            for batch in _with_all_others(meaning, planes, count, bits - n):
                rounding = Rounding(subject.rounded)
                if failure := comparison.check(*batch, _FEW_AMPLITUDES, rounding):
                    return report_of("exhaustive", checked, solutions, failure)
                is_proof = is_proof and rounding.is_negligible
    return replace(report_of("exhaustive", checked, solutions, None), proof=is_proof)


def _with_all_others(
    meaning: Meaning, inputs: list[int], count: int, others: int
) -> Iterator[tuple[list[int], int]]:
    """Batches of these inputs with every state of the controls, targets and dirty ancillas."""
    size = count.bit_length() - 1
    for planes, total in all_inputs(size + others, _CHUNK_BITS):
        # The counting planes of a larger batch repeat those of the inputs.
        ones = (1 << total) - 1
        own = planes[:size] + [ones if plane else 0 for plane in inputs[size:]]
        rest, controls = planes[size:], len(meaning.controls)
        yield [*rest[:controls], *own, *rest[controls:]], total


def check_sample(
    meaning: Meaning, subject: Subject, sample: Sample, seconds: float, rng: np.random.Generator
) -> Verification:
    tries = [_with_some_others(meaning, row, subject.dirty, rng) for row in sample.rows]
    bits = meaning.width + subject.dirty
    method, checked, notes, more = "sampled", len(tries), sample.notes, 0
    try:
        states = [state for group in tries for state in group]
        comparison = Comparison(meaning, subject)
        failure = comparison.check(planes_of(states, bits), len(states), _FEW_AMPLITUDES)
        if failure is None and meaning.kind == "shift":
            failure = comparison.check(*_ending_near_zero(meaning, states), _FEW_AMPLITUDES)
        if failure is None and sample.solutions:
            solution = list(sample.solutions)[-1]
            more, failure = _check_sweeps(meaning, subject, comparison, solution, rng)
    except TooEntangled:
        method, checked, failure = _check_one_by_one(meaning, subject, tries, seconds)
        if failure is None and checked < len(tries):
            notes = [*notes, f"Time allowed only the first {checked} of these {len(tries)} inputs."]
    rows = sample.rows[:checked]
    solutions = meaning.problem.marked(planes_of(rows, meaning.problem.num_inputs), checked)
    report = report_of(method, checked, solutions.bit_count(), failure)
    if more:
        around = "input" if meaning.problem.value else "solution"
        notes = [*notes, f"Besides, each integer of one {around} was swept, in {more:,} inputs."]
    is_telling = bool(solutions) or sample.is_unsatisfiable
    if meaning.problem.value and solutions and failure is None:
        states = [state for group in tries[:checked] for state in group]
        if meaning.is_idle_on(planes_of(states, bits), len(states)):
            is_telling, notes = False, [*notes, _IDLE]
    return replace(report, ok=report.ok and is_telling, notes=tuple(notes))


def _ending_near_zero(meaning: Meaning, states: Sequence[Row]) -> tuple[list[int], int]:
    """Move the targets back by one shift. Where they were all 0, a carry then runs all the way."""
    backwards, count = replace(meaning, amount=-meaning.amount), len(states)
    return backwards.transition(planes_of(states, len(states[0])), count).after, count


def _check_sweeps(
    meaning: Meaning,
    subject: Subject,
    comparison: Comparison,
    solution: Row,
    rng: np.random.Generator,
) -> tuple[int, Failure | None]:
    """Try all values of each integer's low bits in a solution. Also return how many that was."""
    integers, checked = meaning.problem.integers, 0
    each = _SWEPT_WORK // max(len(integers) * (len(subject.gates) + len(subject.start)), 1)
    bits = min(each.bit_length(), _CHUNK_BITS)
    groups = [variable.qubits[:bits] for variable in integers]
    if meaning.problem.value and len(solution) <= bits:
        groups = [range(len(solution))]
    with suppress(TooEntangled):
        for qubits in groups:
            inputs, count = swept(solution, qubits)
            controls = [value * ((1 << count) - 1) for value in meaning.controls]
            others = random_inputs(meaning.num_targets + subject.dirty, count, rng)
            failure = comparison.check([*controls, *inputs, *others], count, _FEW_AMPLITUDES)
            checked += count
            if failure:
                return checked, failure
    return checked, None


def _with_some_others(
    meaning: Meaning, row: Row, dirty: int, rng: np.random.Generator
) -> list[Row]:
    """States around one input: mostly with the controls on, and with targets about to carry."""
    controls, others = meaning.controls, meaning.num_targets + dirty
    if not controls and not others:
        return [row]
    randoms = rng.integers(2, size=(_REPEATS - 2, others)).tolist()
    tails = [(0,) * others, (1,) * others, *map(tuple, randoms)]
    states = [(*controls, *row, *tail) for tail in tails]
    for off in range(len(controls)):
        with_one_off = (value ^ (at == off) for at, value in enumerate(controls))
        states.append((*with_one_off, *row, *tails[off % _REPEATS]))
    return list(dict.fromkeys(states))


def _check_one_by_one(
    meaning: Meaning, subject: Subject, tries: Sequence[list[Row]], seconds: float
) -> tuple[str, int, Failure | None]:
    """Few inputs share little entanglement. Where even one has too much, Aer takes over."""
    from .on_aer import check_pair

    comparison, first = Comparison(meaning, subject), tries[0][0]
    method, deadline = "sampled", time.monotonic() + seconds
    with progress("Checking inputs one by one") as report:
        for index, states in enumerate(tries):
            if index >= 2 and time.monotonic() > deadline:
                return method, index, None
            report(f"{index} of {len(tries)}")
            for state in states:
                failure = None
                if method == "sampled":
                    try:
                        failure = comparison.check(state, 1, _MANY_AMPLITUDES)
                    except TooEntangled:
                        method = "aer_sampled"
                if method == "aer_sampled" and state != first:
                    failure = check_pair(meaning, subject, planes_of([first, state], len(state)))
                if failure:
                    return method, index + 1, failure
    return method, len(tries), None


def confirmed(
    meaning: Meaning, subject: Subject, state: list[int], rng: np.random.Generator
) -> Failure | None:
    """Simulate the state, beside others that show what the global phase is."""
    bits, own = meaning.width + subject.dirty, state[: meaning.width]
    states = [
        *(tuple(row) for row in rng.integers(2, size=(_BYSTANDERS, bits)).tolist()),
        (0,) * bits,
        (*own, *(state[meaning.width + at] for at in subject.dirty_places)),
        *_with_some_others(meaning, tuple(own[meaning.inputs]), subject.dirty, rng),
    ]
    with suppress(TooEntangled):
        planes = planes_of(states, bits)
        return Comparison(meaning, subject).check(planes, len(states), _FEW_AMPLITUDES)
    return _check_one_by_one(meaning, subject, [states[_BYSTANDERS - 1 :]], 0)[2]
