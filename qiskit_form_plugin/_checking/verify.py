"""Check that a circuit is a gate's oracle."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import cache
from typing import TYPE_CHECKING, Any

import numpy as np
from qiskit import QuantumCircuit
from qiskit.exceptions import QiskitError

from .._errors import OracleError, quoted
from .._problem.problem import Problem
from .._progress import progress
from .._qiskit.gate.doors import problem_in, settings_in
from .boundaries import Row
from .definitions import Uncheckable
from .meaning import Meaning
from .proofs.forms import NoProof
from .proofs.prove import counterexample
from .report import Verification
from .sampling import Sample
from .subject import Roles, roles_in, subject_of
from .trials import EXHAUSTIVE_INPUTS, check_all, check_sample, confirmed, report_of

if TYPE_CHECKING:
    from .._qiskit.gate.base import OracleGate

_ROUTING_HINT = (
    "If this circuit was routed, its layout is lost. OpenQASM does not store it; QPY does."
)


@progress("Checking")
def verify(
    gate: OracleGate,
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
    since OpenQASM drops it. There is no proof if all that had to be rounded could add up to more
    than 1e-5 radians.

    Args:
        gate: The oracle, or a :class:`FunctionGate`. Its targets may start in any state.
        circuit: Any circuit with the gate's qubits first and ancillas after them. If it has been
            routed, its ``layout`` says where they are.
        num_dirty_ancillas: How many of the last qubits may start in any state. By default, those
            in a register named ``dirty``. All other ancillas start in ``|0>``.
        solutions: Known solutions to try, for problems that a SAT solver finds hard. For a
            :class:`FunctionGate`, any inputs.
        time_limit: The seconds to spend on a symbolic proof. Without one, it spends as many on
            looking for inputs, and again on running them one by one.
        seed: Seeds the random inputs.
    """
    if not hasattr(gate, "_problem") or not isinstance(circuit, QuantumCircuit):
        raise TypeError(
            "Expected a MultiOracleGate and a circuit, or a FunctionGate and a circuit, not "
            f"{quoted((gate, circuit))}."
        )
    if not time_limit >= 0:
        raise OracleError(f"time_limit must be 0 seconds or more, not {quoted(time_limit)}.")
    problem, rng = problem_in(gate), np.random.default_rng(seed)
    known = [_known_input(problem, bits) for bits in solutions]
    sample = cache(lambda: Sample(problem, gate.kind == "in_place", known, time_limit, rng))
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
    report = replace(report, has_value=problem.value is not None)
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
    if is_small and (report := check_all(meaning, subject(), rng)) is not None:
        return report
    try:
        state = counterexample(meaning, circuit, roles, seconds)
        if state is None:
            return Verification(True, "symbolic", proof=True)
        if failure := confirmed(meaning, subject(), state, rng):
            return report_of("symbolic", 1, 0, failure)
        reason = "the symbols point to a fault that simulation does not show"
    except NoProof as error:
        reason = str(error)
    report = check_sample(meaning, subject(), sample(), seconds, rng)
    if report.counterexample is None:
        report = replace(report, notes=(f"There is no proof: {reason}.", *report.notes))
    return report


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


def _known_input(problem: Problem, bits: str) -> Row:
    if problem.value is None and not problem.evaluate_bitstring(bits):
        raise OracleError(f"{quoted(bits)} is not a solution. Qubit 0 must be rightmost.")
    return problem.input_values(bits)


def _meaning(gate: OracleGate, angle: float) -> Meaning:
    problem, controls = problem_in(gate), settings_in(gate).control_values
    amount = settings_in(gate).amount
    if gate.kind == "phase":
        scale = problem.value.scale if problem.value else 1
        return Meaning(problem, controls, "phase", angle=angle / scale)
    if problem.value is not None:
        widths = () if gate.kind == "in_place" else problem.value.widths
        return Meaning(problem, controls, gate.kind, widths, amount)
    if gate.kind == "shift" or angle == math.pi:
        return Meaning(problem, controls, gate.kind, (gate.num_targets,), amount)
    return Meaning(problem, controls, "phase", (1,), angle=angle, phase_needs_target=True)
