"""The time and the success of simulated searches."""

from __future__ import annotations

import random
import resource
import subprocess
import sys
import time
from collections.abc import Iterator
from itertools import combinations
from pathlib import Path

from qiskit_form_plugin import MultiOracleGate, optimize, solve
from tests.problems.formulas import as_text, random_clauses
from tests.problems.integers import random_goal

from .isolated import Facts, isolated, peak_megabytes

COLUMNS = ("figure", "value")

_LINES = ("abc", "def", "ghi", "adg", "beh", "cfi", "aei", "ceg")


def rows(data: Path | None) -> Iterator[Facts]:
    if data:
        start = _seconds_of_children()
        command = [sys.executable, "-m", "qiskit_form_plugin", "solve", data / "satlib/uf20-03.cnf"]
        subprocess.run(command, check=True, capture_output=True)
        yield {
            "figure": "`qiskit-form solve` on uf20-03",
            "value": f"{_seconds_of_children() - start:.1f} s",
        }
    names = ", ".join(f"q{i}" for i in range(7))
    apart = (f"abs(q{i} - q{j}) != {j - i}" for i, j in combinations(range(7), 2))
    problems = {
        "Seven queens, 21 inputs": f"{names} in 1..7; all_different({names}); {'; '.join(apart)}",
        "SEND + MORE = MONEY": "s, e, n, d, m, o, r, y in 0..9; s > 0; m > 0; "
        "all_different(s, e, n, d, m, o, r, y); "
        "1000*(s + m) + 100*(e + o) + 10*(n + r) + d + e == 10000*m + 1000*o + 100*n + 10*e + y",
        "A 3 x 3 magic square": "a, b, c, d, e, f, g, h, i in 1..9; "
        "all_different(a, b, c, d, e, f, g, h, i); "
        + "; ".join(f"{' + '.join(line)} == 15" for line in _LINES),
        **{
            f"3-SAT, {n} x {m}": as_text(random_clauses(n, m, 1)) for n, m in ((24, 103), (28, 120))
        },
    }
    for name, text in problems.items():
        facts = isolated(_solved, text, seconds=[900])
        yield {"figure": f"`solve`: {name}", "value": facts.get("value", facts.get("problem"))}
    facts = isolated(_optimised, seconds=[1800])
    yield {
        "figure": "`optimize`: knapsack, max-cut and MaxSAT of 10 to 14 bits",
        "value": facts["value"],
    }


def _seconds_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def _solved(text: str) -> Iterator[Facts]:
    start, gate = time.process_time(), MultiOracleGate.from_expression(text)
    assert gate.evaluate_bitstring(solve(gate, seed=1))
    yield {"value": f"{time.process_time() - start:.1f} s, {peak_megabytes()} MB"}


def _optimised() -> Iterator[Facts]:
    right = 0
    for seed in range(100):
        kind = ("knapsack", "max-cut", "maxsat")[seed % 3]
        text, best = random_goal(kind, 10 + seed % 5, random.Random(seed))
        gate = MultiOracleGate.from_expression(text)
        right += gate.value(optimize(gate, seed=seed)) == best
    yield {"value": f"the brute-force optimum in {right} of 100"}
