"""The compiler's processor time and memory, beside their limits and an earlier release's."""

from __future__ import annotations

import statistics
import time
import warnings
from collections.abc import Callable, Iterable, Iterator
from itertools import product
from pathlib import Path
from random import Random
from typing import NamedTuple

from qiskit import QuantumCircuit

from qiskit_form_plugin import BudgetError, MultiOracleGate, estimate, tradeoffs
from tests import ciphers, large_ciphers
from tests.battery import lowered, synth_multi_oracle

from .isolated import Facts, isolated, peak_megabytes
from .named import named_gate
from .small_problems import KINDS

COLUMNS = ("work", "result", "seconds", "MB", "at most", "before")

_PLENTY = 1_000_000
_WALL_SECONDS = 600
_BUDGETS = {"tight": (2, 6), "middling": (8, 20), "roomy": (50, 200)}
_NO_ANSWER = "no answer in 100 s"

# The objectives, the limits on the median and the worst, and both at commit 2e09492.
_SMALL = (
    (("cx", "t"), ("0.3 s", "2 s"), ("1.0 s", "41.4 s, 1,781 MB")),
    (("depth", "t_depth"), ("1 s", "3 s"), ("3.2 s", "40.3 s, 1,854 MB")),
)
# The work, its ancillas, the limit, and the figure at that commit. These are not built.
_PLANNED = (
    ("Trivium", 300, "60 s, 2 GB", "2.3 s, 149 MB"),
    *(("SHA3-256", ancillas, "60 s, 2 GB", _NO_ANSWER) for ancillas in (300, 3_000)),
    ("SHA3-256", _PLENTY, "60 s, 2 GB", "17.8 s, 922 MB"),
    ("SM4", 600, None, _NO_ANSWER),
    ("PRESENT-80", 20, "5 s", "41.3 s, 383 MB"),
)
# Likewise with the objective, for the rows of the table of ciphers. These are built.
_BUILT = (
    ("SHA-256 in Python", 900 - 256, "t", "30 s", "27.4 s, 851 MB"),
    ("SHA-256", 3_200 - 256, "t", "30 s", "39.1 s, 1,470 MB"),
    ("SHA-256", _PLENTY, "t", "30 s", "24.8 s, 1,217 MB"),
    ("AES-128", 724 - 128, "t", "15 s", "22.8 s, 869 MB"),
    ("AES-128", 1_665 - 128, "t", "15 s", "11.8 s, 718 MB"),
    ("AES-128", 3_200 - 128, "t", "15 s", "9.9 s, 685 MB"),
    ("AES-128", 12_000 - 128, "t", "15 s", "9.8 s, 787 MB"),
    ("AES-128", 4_400 - 128, "depth", "15 s", "22.4 s, 602 MB"),
    ("AES-128", _PLENTY, "depth", "15 s", "10.8 s, 479 MB"),
    ("AES-128", _PLENTY, "t_depth", "15 s", "14.2 s, 842 MB"),
)
# A cipher of so many rounds, the bits of its key, its ancillas, and the fewer rounds.
_GROWING: dict[str, tuple[Callable[[int, int], int], int, int, int]] = {
    "Speck32/64": (lambda key, rounds: ciphers.speck(key, 0, rounds), 64, 61, 88),
    "PRESENT-80": (lambda key, rounds: ciphers.present(key, 0, rounds), 80, 120, 31),
    "Trivium": (lambda key, rounds: large_ciphers.trivium(key, clocks=rounds), 80, 300, 576),
}
_CURVES = ("Simon32/64", "Speck32/64", "PRESENT-80")


class Case(NamedTuple):
    kind: str
    seed: int
    ancillas: int
    objective: str

    def __str__(self) -> str:
        return f"{self.kind}, for {self.objective} on {self.ancillas} ancillas"


def rows(data: Path | None) -> Iterator[Facts]:
    for objectives, limits, earlier in _SMALL:
        for row, limit, before in zip(small_rows(objectives), limits, earlier, strict=True):
            yield row | {"at most": limit, "before": before}
    for name, ancillas, limit, before in _PLANNED:
        facts = _measured(_cipher, name, data, ancillas, "t", False)
        yield facts | {"work": f"{name}, {_on(ancillas)}", "at most": limit, "before": before}
    for name, ancillas, objective, limit, before in _BUILT if data else _BUILT[:1]:
        facts = _measured(_cipher, name, data, ancillas, objective, True)
        work = f"{name}, {_on(ancillas)}, for {objective}"
        yield facts | {"work": work, "at most": limit, "before": before}
    yield from map(growth_row, _GROWING)
    for objective in ("cx", "depth"):
        yield curves_row(f"{len(KINDS)} small problems, for {objective}", KINDS, objective)
    yield curves_row("Simon, Speck and PRESENT, for t", _CURVES, "t")


def cases(objectives: tuple[str, str]) -> Iterator[Case]:
    """Two problems of each kind, each on three budgets. The objectives take turns."""
    for kind, seed in product(KINDS, range(2)):
        rng = Random(f"budgets of {kind} {seed}")
        for turn, limits in enumerate(_BUDGETS.values(), seed):
            yield Case(kind, seed, rng.randint(*limits), objectives[turn % 2])


def small_rows(objectives: tuple[str, str]) -> Iterator[Facts]:
    measured = {case: _measured(_small, case) for case in cases(objectives)}
    # A case with no answer counts as the slowest.
    seconds = {case: facts.get("seconds", float("inf")) for case, facts in measured.items()}
    worst = max(seconds, key=seconds.__getitem__)
    refusals = sum(facts["result"] == "refused" for facts in measured.values())
    work = f"{len(measured)} small compiles for {' or '.join(objectives)}"
    median = round(statistics.median(seconds.values()), 2)
    yield {"work": f"{work}: the median", "result": f"{refusals} refused", "seconds": median}
    result = f"{worst}: {measured[worst]['result']}"
    yield measured[worst] | {"work": f"{work}: the worst", "result": result}


def growth_row(name: str) -> Facts:
    rounds = _GROWING[name][-1]
    once, twice = (_measured(_rounds, name, count) for count in (rounds, 2 * rounds))
    row = twice | {"work": f"{name}, from {rounds:,} rounds to {2 * rounds:,}"}
    if "seconds" in once and "seconds" in twice:
        slower, larger = (twice[key] / max(once[key], 0.01) for key in ("seconds", "added MB"))
        row["result"] = f"time {slower:.1f} times, memory {larger:.1f} times"
    return row | {"at most": "about twice"}


def curves_row(work: str, names: Iterable[str], objective: str) -> Facts:
    """Each curve's time is compared with one compile, on the budget of its middle point."""
    seconds, ratios = [], []
    for name in names:
        curve = _measured(_curve, name, objective)
        if "seconds" not in curve:
            return curve | {"work": f"The curve of {name}"}
        single = _measured(_one_point, name, objective, curve["middle"])
        seconds.append(curve["seconds"])
        ratios.append(curve["seconds"] / max(single["seconds"], 0.01))
    result = f"{statistics.median(ratios):.1f} compiles at the median, {max(ratios):.1f} at worst"
    row = {"work": f"The curves of {work}", "result": result, "at most": "5 compiles"}
    return row | {"seconds": max(seconds)}


def _on(ancillas: int) -> str:
    return "unlimited" if ancillas == _PLENTY else f"{ancillas:,} ancillas"


def _measured(task: Callable[..., Iterator[Facts]], *arguments: object) -> Facts:
    facts = isolated(task, *arguments, seconds=[_WALL_SECONDS])
    return {"result": facts.get("problem")} | facts


def _timed(work: Callable[[], str]) -> Facts:
    """``work`` returns its result in words."""
    warnings.simplefilter("ignore")
    lowered(QuantumCircuit(1))  # Loads Qiskit's plugins, which is not the compiler's work.
    megabytes, start = peak_megabytes(), time.process_time()
    try:
        result = work()
    except BudgetError:
        result = "refused"
    seconds, peak = round(time.process_time() - start, 2), peak_megabytes()
    return {"result": result, "seconds": seconds, "MB": peak, "added MB": peak - megabytes}


def _small(case: Case) -> Iterator[Facts]:
    gate = KINDS[case.kind](Random(f"{case.kind} {case.seed}"))
    options = {"objective": case.objective, "truth_table": bool(case.seed)}
    yield _timed(lambda: f"{estimate(gate, case.ancillas, **options).gates:,} gates")


def _curve(name: str, objective: str) -> Iterator[Facts]:
    gate, options = _gate_and_options(name, objective)
    budgets: list[int | None] = []

    def work() -> str:
        budgets.extend(point.budget for point in tradeoffs(gate, **options))
        return f"{len(budgets)} points"

    yield _timed(work) | {"middle": budgets[len(budgets) // 2]}


def _one_point(name: str, objective: str, ancillas: int) -> Iterator[Facts]:
    gate, options = _gate_and_options(name, objective)
    yield _timed(lambda: f"{estimate(gate, ancillas, **options).gates:,} gates")


def _gate_and_options(name: str, objective: str) -> tuple[MultiOracleGate, Facts]:
    options = {"objective": objective, "truth_table": False}
    if name in KINDS:
        return KINDS[name](Random(f"{name} 0")), options
    return ciphers.search_gate(name)[0], options | {"uncompute": "measurement"}


def _cipher(
    name: str, data: Path | None, ancillas: int, objective: str, builds: bool
) -> Iterator[Facts]:
    def work() -> str:
        is_large = name in large_ciphers.LARGE_SEARCHES
        gate, _ = large_ciphers.search_gate(name) if is_large else named_gate(name, data)
        if builds:
            synth_multi_oracle(gate, ancillas, objective=objective, uncompute="measurement")
        return _planned(gate, ancillas, objective)

    yield _timed(work)


def _rounds(name: str, rounds: int) -> Iterator[Facts]:
    cipher, bits, ancillas, _ = _GROWING[name]
    wanted = cipher(1, rounds)

    def is_the_key(key):
        return cipher(key, rounds) == wanted

    variables = {"key": range(2**bits)}
    yield _timed(lambda: _planned(MultiOracleGate.from_function(is_the_key, variables), ancillas))


def _planned(gate: MultiOracleGate, ancillas: int, objective: str = "t") -> str:
    cost = estimate(gate, ancillas, objective=objective, uncompute="measurement")
    return f"{cost.qubits:,} qubits, {cost.t:,} T"
