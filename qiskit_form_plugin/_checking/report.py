"""The outcome of a check."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from .._problem.plurals import counted


class Failure(NamedTuple):
    inputs: str
    expected: str
    observed: str


@dataclass(frozen=True)
class Verification:
    """What :func:`verify` found. It is true only if ``ok`` is, and prints as a report.

    Attributes:
        ok: The circuit was right on everything tried, and enough was tried to mean something.
        method: ``"exhaustive"``, ``"symbolic"``, ``"sampled"``, ``"aer_statevector"``,
            ``"aer_sampled"``, or ``"none"`` if the circuit could not be run.
        inputs_checked: The assignments of the oracle's inputs that were tried.
        proof: Every state of the gate's qubits and dirty ancillas was covered.
        solutions_checked: How many of the inputs tried are solutions.
        counterexample: An input on which the circuit is wrong, qubit 0 rightmost. If ``ok`` is
            false and this is ``None``, the check was inconclusive.
        expected: What the circuit should have done on that input.
        observed: What it did.
        notes: What a sample covered, and why a check was inconclusive.
        has_value: The gate computes a value. Its "solutions" are the inputs on which it acts.
    """

    ok: bool
    method: str
    inputs_checked: int = 0
    proof: bool = False
    solutions_checked: int = 0
    counterexample: str | None = None
    expected: str | None = None
    observed: str | None = None
    notes: tuple[str, ...] = ()
    has_value: bool = False

    def __bool__(self) -> bool:
        return self.ok

    def __str__(self) -> str:
        if self.counterexample is not None:
            verdict = (
                f"WRONG on the input {self.counterexample} (qubit 0 rightmost).\n"
                f"Expected: {self.expected}.\nObserved: {self.observed}."
            )
        elif self.ok:
            verdict = (
                "Correct: this is a proof." if self.proof else "Correct on a sample: no proof."
            )
        else:
            verdict = "NOT VERIFIED: the check was inconclusive."
        verb = (
            ("has a value", "have a value")
            if self.has_value
            else ("is a solution", "are solutions")
        )
        effort = (
            f"Method: {self.method}, on {counted(self.inputs_checked, 'input')}, of which "
            f"{counted(self.solutions_checked, *verb)}."
        )
        if self.method == "symbolic":
            effort = "Method: symbolic, on all inputs at once."
        return "\n".join([verdict, effort, *self.notes])
