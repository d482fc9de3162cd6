"""The commands that search."""

from __future__ import annotations

import json
from argparse import Namespace
from collections.abc import Callable
from dataclasses import asdict
from typing import Any

from ..._problem.formulas import Equation
from ..._problem.plurals import counted
from ..._qiskit.gate.doors import problem_in
from ..._qiskit.gate.gate import MultiOracleGate
from ..._qiskit.synthesis.resources import TRUTH_TABLE_NOTE
from ..pictures.histogram import Bar, draw_histogram
from ..search.grover import phase_oracle
from ..search.machines import Machine
from ..search.optimize import adaptive_search
from ..search.simulate import best_iterations
from ..search.solve import Outcome, search
from .files import PICTURE_ENDINGS, check_output, write_picture
from .problems import oracle_of, printable

_SHOTS, _BARS, _WIDEST_BAR = 1024, 16, 30
_SIMULATORS = {
    "inputs": "the compiled oracle, run once on every input (--aer runs the whole circuit on Aer)",
    "aer": "Aer, on the whole circuit",
}


def run_solve(arguments: Namespace) -> int:
    if arguments.plot:
        check_output(arguments.plot, arguments.file, PICTURE_ENDINGS)
    gate, machine, facts = _searched(arguments, search)
    if facts["solution"] is not None:
        _say(arguments, f"Solution, checked against {_constraints_of(gate)}:")
    _say_outcome(arguments, facts)
    if facts["solution"] is not None and problem_in(gate).goal:
        _say(arguments, "This ignores the goal. For the best solution, use optimize.")
    if arguments.histogram or arguments.plot:
        title, bars = _histogram(gate, machine)
        facts["histogram"] = [bar._asdict() for bar in bars]
        if arguments.plot:
            write_picture(draw_histogram(bars, title), arguments.plot)
        if arguments.histogram:
            _say(arguments, f"{title}; * marks a solution:")
            for values, shots, is_solution in bars:
                bar = "#" * -(-_WIDEST_BAR * shots // bars[0].shots)
                mark = "*" if is_solution else " "
                _say(arguments, f"{shots:>5} {bar:<{_WIDEST_BAR}} {mark} {values}")
    return _finish(arguments, facts)


def run_optimize(arguments: Namespace) -> int:
    gate, _, facts = _searched(arguments, adaptive_search)
    facts["value"] = None if facts["solution"] is None else gate.value(facts["solution"])
    if facts["solution"] is not None:
        _say(arguments, f"Best solution, checked, with the value {facts['value']}:")
    _say_outcome(arguments, facts)
    if facts["solution"] is not None:
        _say(
            arguments,
            "If there were a better one, a search without noise would miss it with probability at "
            f"most {facts['miss_chance']:.1e}.",
        )
    return _finish(arguments, facts)


def _searched(
    arguments: Namespace, method: Callable[[MultiOracleGate, Machine], Outcome]
) -> tuple[MultiOracleGate, Machine, dict[str, Any]]:
    gate, backend = oracle_of(arguments), None
    if arguments.aer:
        from qiskit_aer import AerSimulator

        backend = AerSimulator()
    machine = Machine(None, backend, arguments.seed, arguments.truth_table)
    outcome = method(gate, machine)
    values = None if outcome.solution is None else gate.assignment(outcome.solution)
    if values is None:
        _say(arguments, outcome.verdict)
    simulator = "aer" if arguments.aer else "inputs"
    more = {"assignment": values, "simulator": simulator, "truth_table": machine.used_truth_table}
    return gate, machine, asdict(outcome) | more


def _constraints_of(gate: MultiOracleGate) -> str:
    """Someone who writes ``a + b = 1`` in a file may not expect a polynomial."""
    conditions = problem_in(gate).stated
    words = {0: "the variables' ranges", 1: "the constraint"}.get(
        len(conditions), f"all {len(conditions)} constraints"
    )
    are_equations = {type(condition) for condition in conditions} == {Equation}
    return f"{words} (arithmetic modulo 2)" if are_equations else words


def _histogram(gate: MultiOracleGate, machine: Machine) -> tuple[str, list[Bar]]:
    oracle = phase_oracle(gate)
    iterations = best_iterations(machine.marks(oracle))
    counts = machine.rounds(oracle)(iterations, _SHOTS)
    likeliest = sorted(counts, key=lambda bits: -counts[bits])[:_BARS]
    bars = [
        Bar(_named(gate.assignment(b)), counts[b], gate.evaluate_bitstring(b)) for b in likeliest
    ]
    title = f"The likeliest outcomes of {_SHOTS:,} shots, after {counted(iterations, 'iteration')}"
    if machine.used_truth_table:
        title += " of an oracle built from its truth table"
    return title, bars


def _say_outcome(arguments: Namespace, facts: dict[str, Any]) -> None:
    if facts["solution"] is not None:
        _say(arguments, _named(facts["assignment"]))
        _say(arguments, f"As a bit string, qubit 0 rightmost: {facts['solution']}")


def _finish(arguments: Namespace, facts: dict[str, Any]) -> int:
    if facts["truth_table"]:
        _say(arguments, f"{TRUTH_TABLE_NOTE} --no-truth-table compiles the constraints.")
    print(json.dumps(facts) if arguments.json else f"Simulator: {_SIMULATORS[facts['simulator']]}.")
    return int(facts["solution"] is None)


def _named(values: dict[str, int]) -> str:
    return " ".join(f"{printable(name)}={value}" for name, value in values.items())


def _say(arguments: Namespace, line: str) -> None:
    if not arguments.json:
        print(line)
