"""Check that a circuit is a gate's oracle."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache
from typing import TYPE_CHECKING, Any

import numpy as np
from qiskit import QuantumCircuit
from qiskit.exceptions import QiskitError

from .._errors import OracleError, quoted
from .._logic.planes import all_inputs, planes_of
from .._progress import progress
from .._qiskit.gate.doors import problem_in, settings_in
from .._simulation.simulator import TooEntangled
from .boundaries import Row, swept
from .meaning import Comparison, Meaning
from .plain_gates import Uncheckable
from .proofs.forms import NoProof
from .proofs.prove import counterexample
from .report import Failure, Verification
from .sampling import Sample
from .subject import Roles, Subject, roles_in, subject_of

if TYPE_CHECKING:
    from .._qiskit.gate.gate import MultiOracleGate

EXHAUSTIVE_INPUTS = 22
_EXHAUSTIVE_QUBITS = 25
_STATEVECTOR_QUBITS = 22
_CHUNK_BITS = 20
_FEW_AMPLITUDES, _MANY_AMPLITUDES = 1 << 15, 1 << 18
_ROUTING_HINT = (
    "If this circuit was routed, its layout is lost. OpenQASM does not store it; QPY does."
)
_SWEPT_WORK = 1 << 33  # Gates times inputs, over all the integers that are swept.
_BYSTANDERS = 256  # Random states beside a counterexample, so that it is the odd one out.
_REPEATS = 6  # Tries of each sampled input, with other controls, targets and dirty ancillas.


@progress("Checking")
def verify(
    gate: MultiOracleGate,
    circuit: QuantumCircuit,
    *,
    num_dirty_ancillas: int | None = None,
    solutions: Iterable[str] = (),
    time_limit: float = 20.0,
    seed: int | None = 0,
) -> Verification:
    """Check a circuit's marking, relative phases, inputs and ancillas against the gate's meaning.

    Up to 22 inputs it tries all of them. Beyond that it runs the circuit on symbols, which is a
    proof too. Where that fails it says why, and tries solutions, inputs that break one constraint
    each, inputs on both sides of each comparison, and random inputs. The global phase is ignored,
    since OpenQASM drops it.

    Args:
        gate: The oracle.
        circuit: Any circuit with the gate's qubits first and ancillas after them. If it has been
            routed, its ``layout`` says where they are.
        num_dirty_ancillas: How many of the last qubits may start in any state. By default, those
            in a register named ``dirty``. All other ancillas start in ``|0>``.
        solutions: Known solutions to try, for problems that a SAT solver finds hard.
        time_limit: The seconds to spend on a symbolic proof. Without one, it spends as many on
            looking for inputs, and again on running them one by one.
        seed: Seeds the random inputs.
    """
    if not hasattr(gate, "_problem") or not isinstance(circuit, QuantumCircuit):
        raise TypeError(f"Expected a MultiOracleGate and a circuit, not {quoted((gate, circuit))}.")
    if not time_limit >= 0:
        raise OracleError(f"time_limit must be 0 seconds or more, not {quoted(time_limit)}.")
    known = [problem_in(gate).input_values(bits) for bits in solutions if _is_solution(gate, bits)]
    rng = np.random.default_rng(seed)
    sample = cache(lambda: Sample(problem_in(gate), known, time_limit, rng))
    angle = gate.angle
    names = sorted({str(p) for p in (*circuit.parameters, *getattr(angle, "parameters", ()))})
    tried: list[dict[str, float]] = []
    report = Verification(False, "none", notes=("No real values fit the parameters; bind them.",))
    for values in _parameter_values(names, rng):
        try:
            meaning, bound = _meaning(gate, _bound(angle, values)), _bound(circuit, values)
        except (ArithmeticError, TypeError, RuntimeError, QiskitError):
            continue  # As for the logarithm of a negative value.
        tried.append({name: round(value, 4) for name, value in values.items()})
        try:
            roles = roles_in(bound, meaning.width, num_dirty_ancillas)
            report = _check(meaning, bound, roles, sample, time_limit, rng)
        except Uncheckable as reason:
            return Verification(False, "none", notes=(str(reason),))
        if not report.ok:
            tried = tried[-1:]
            break
    if report.counterexample and _looks_routed(circuit):
        report = replace(report, notes=(*report.notes, _ROUTING_HINT))
    if report.ok and circuit.count_ops().get("measure"):
        report = replace(report, notes=(*report.notes, "That covers every measurement outcome."))
    if names and tried:
        note = f"Parameters were set to {', then '.join(map(str, tried))}."
        return replace(report, proof=False, notes=(*report.notes, note))
    return report


def _check(
    meaning: Meaning,
    circuit: QuantumCircuit,
    roles: Roles,
    sample: Callable[[], Sample],
    seconds: float,
    rng: np.random.Generator,
) -> Verification:
    """On every state if they are few, or else on symbols, or else on a sample."""
    turned_target = meaning.width - 1 if meaning.phase_needs_target else None
    subject = cache(lambda: subject_of(circuit, meaning.width, roles, turned_target))
    is_small = meaning.problem.num_inputs <= EXHAUSTIVE_INPUTS
    if is_small and (report := _check_all(meaning, subject(), rng)) is not None:
        return report
    try:
        state = counterexample(meaning, circuit, roles, seconds)
        if state is None:
            return Verification(True, "symbolic", proof=True)
        if failure := _confirmed(meaning, subject(), state, rng):
            return _report("symbolic", 1, 0, failure)
        reason = "the symbols point to a fault that simulation does not show"
    except NoProof as error:
        reason = str(error)
    report = _check_sample(meaning, subject(), sample(), seconds, rng)
    if report.counterexample is None:
        report = replace(report, notes=(f"There is no proof: {reason}.", *report.notes))
    return report


def _confirmed(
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


def _parameter_values(names: list[str], rng: np.random.Generator) -> Iterator[dict[str, float]]:
    """Small and large values. Each parameter takes both signs, and so does each product of two."""
    if not names:
        yield {}
        return
    places = np.arange(len(names))
    patterns = [1 - 2 * (places >> bit & 1) for bit in range((len(names) - 1).bit_length() + 1)]
    for low, high in ((0.1, 1), (1.6, 3.1), (7, 20)):
        for signs in (*patterns, *(-pattern for pattern in patterns)):
            values = signs * rng.uniform(low, high, len(names))
            yield dict(zip(names, values.tolist(), strict=True))


def _bound(item: Any, values: dict[str, float]) -> Any:
    """A circuit or an angle with these values for its parameters."""
    if not (own := {p: values[str(p)] for p in getattr(item, "parameters", ())}):
        return item
    if isinstance(item, QuantumCircuit):
        return item.assign_parameters(own)
    if not math.isfinite(angle := float(item.bind(own))):
        raise ArithmeticError
    return angle


def _looks_routed(circuit: QuantumCircuit) -> bool:
    """A device's basis, with no record of where routing moved the qubits."""
    moves = getattr(circuit.layout, "final_layout", None)
    return moves is None and not {"sx", "swap", "ecr"}.isdisjoint(circuit.count_ops())


def _is_solution(gate: MultiOracleGate, bits: str) -> bool:
    if not gate.evaluate_bitstring(bits):
        raise OracleError(f"{quoted(bits)} is not a solution. Qubit 0 must be rightmost.")
    return True


def _meaning(gate: MultiOracleGate, angle: float) -> Meaning:
    problem, controls = problem_in(gate), settings_in(gate).control_values
    if gate.kind == "phase":
        return Meaning(problem, controls, 0, 0, angle)
    if gate.kind == "shift" or angle == math.pi:
        return Meaning(problem, controls, gate.num_targets, settings_in(gate).amount, 0.0)
    return Meaning(problem, controls, 1, 0, angle, phase_needs_target=True)


def _report(method: str, inputs: int, solutions: int, failure: Failure | None) -> Verification:
    return Verification(failure is None, method, inputs, False, solutions, *(failure or ()))


def _check_all(meaning: Meaning, subject: Subject, rng: np.random.Generator) -> Verification | None:
    """Try every state, if there are few enough and a simulator can follow the circuit."""
    n, bits = meaning.problem.num_inputs, meaning.width + subject.dirty
    if n > EXHAUSTIVE_INPUTS or bits > _EXHAUSTIVE_QUBITS:
        return None
    comparison = Comparison(meaning, subject)
    method, failure, checked, solutions = "exhaustive", None, 0, 0
    try:
        with progress("Checking all inputs") as report:
            for planes, count in all_inputs(n, _CHUNK_BITS):
                report(f"{checked:,} of {1 << n:,}")
                checked += count
                solutions += meaning.problem.marked(planes, count).bit_count()
                batches = _with_all_others(meaning, planes, count, bits - n)
                failures = (comparison.check(*batch, _FEW_AMPLITUDES) for batch in batches)
                if failure := next(filter(None, failures), None):
                    break
    except TooEntangled:
        if len(subject.start) > _STATEVECTOR_QUBITS:
            return None
        from .on_aer import check_statevector

        method, failure, checked = (
            "aer_statevector",
            check_statevector(meaning, subject, rng),
            1 << n,
        )
        solutions = meaning.problem.marked(*next(all_inputs(n, n))).bit_count()
    return replace(_report(method, checked, solutions, failure), proof=failure is None)


def _with_all_others(
    meaning: Meaning, inputs: list[int], count: int, others: int
) -> Iterator[tuple[list[int], int]]:
    """Batches of these inputs with every state of the controls, targets and dirty ancillas."""
    size = count.bit_length() - 1
    for planes, total in all_inputs(size + others, _CHUNK_BITS):
        # The counting planes of a larger batch repeat those of the inputs.
        own = planes[:size] + [((1 << total) - 1) * bool(plane) for plane in inputs[size:]]
        rest, controls = planes[size:], len(meaning.controls)
        yield [*rest[:controls], *own, *rest[controls:]], total


def _check_sample(
    meaning: Meaning, subject: Subject, sample: Sample, seconds: float, rng: np.random.Generator
) -> Verification:
    tries = [_with_some_others(meaning, row, subject.dirty, rng) for row in sample.rows]
    bits = meaning.width + subject.dirty
    method, checked, notes, more = "sampled", len(tries), sample.notes, 0
    try:
        states = [state for group in tries for state in group]
        comparison = Comparison(meaning, subject)
        failure = comparison.check(planes_of(states, bits), len(states), _FEW_AMPLITUDES)
        if failure is None and sample.solutions:
            more, failure = _check_sweeps(meaning, subject, comparison, list(sample.solutions)[-1])
    except TooEntangled:
        method, checked, failure = _check_one_by_one(meaning, subject, tries, seconds)
        if failure is None and checked < len(tries):
            notes = [*notes, f"Time allowed only the first {checked} of these {len(tries)} inputs."]
    rows = sample.rows[:checked]
    solutions = meaning.problem.marked(planes_of(rows, meaning.problem.num_inputs), checked)
    report = _report(method, checked, solutions.bit_count(), failure)
    if more:
        notes = [*notes, f"Besides, each integer of one solution was swept, in {more:,} inputs."]
    is_telling = bool(solutions) or sample.is_unsatisfiable
    return replace(report, ok=report.ok and is_telling, notes=tuple(notes))


def _check_sweeps(
    meaning: Meaning, subject: Subject, comparison: Comparison, solution: Row
) -> tuple[int, Failure | None]:
    """Try all values of each integer's low bits in a solution. Also return how many that was."""
    integers, checked = meaning.problem.integers, 0
    each = _SWEPT_WORK // max(len(integers) * (len(subject.gates) + len(subject.start)), 1)
    bits = min(each.bit_length(), _CHUNK_BITS)
    with suppress(TooEntangled):
        for variable in integers:
            inputs, count = swept(solution, variable.qubits[:bits])
            controls = [value * ((1 << count) - 1) for value in meaning.controls]
            planes = [*controls, *inputs, *[0] * (meaning.num_targets + subject.dirty)]
            failure = comparison.check(planes, count, _FEW_AMPLITUDES)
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
    tails = [
        (0,) * others,
        (1,) * others,
        *map(tuple, rng.integers(2, size=(_REPEATS - 2, others)).tolist()),
    ]
    states = [(*controls, *row, *tail) for tail in tails]
    for off in range(len(controls)):
        states.append(
            (*controls[:off], 1 - controls[off], *controls[off + 1 :], *row, *tails[off % _REPEATS])
        )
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
