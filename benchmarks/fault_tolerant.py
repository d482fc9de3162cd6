"""Toffolis, and T gates with measurement. Every circuit is built, and passes ``verify``."""

from __future__ import annotations

import hashlib
import time
from collections.abc import Iterator
from pathlib import Path

from qiskit_form_plugin import MultiOracleGate, verify
from qiskit_form_plugin._compiler.trees.shape import ancilla_floor
from tests.battery import estimate, synth_multi_oracle, worst_case
from tests.ciphers import SEARCHES, search_gate
from tests.problems import aes_key_search, bits_of, random_polynomials

from .isolated import Facts, isolated, peak_megabytes, verdict
from .workloads import netlist_gate

COLUMNS = (
    "work",
    "budget",
    "qubits",
    "Toffoli",
    "T",
    "CX",
    "depth",
    "T-depth",
    "seconds",
    "MB",
    "check",
    "check, seconds",
)

PLENTY = 1_000_000
MEASURED, _TOFFOLI = {"uncompute": "measurement"}, {"objective": "toffoli"}
_SHA_256_START = 0x6A09E667BB67AE853C6EF372A54FF53A510E527F9B05688C1F83D9AB5BE0CD19
EPFL = ("adder", "bar", "max", "sin", "multiplier", "sqrt")
_STATED = {
    "two sums of three 32-bit numbers": (
        "a, b, c, d, e, f in 0..0xffffffff; a + b + c < d + e + f",
        dict(zip("abcdef", range(6), strict=True)),
    ),
    "32-bit product": (
        f"a, b in 0..0xffffffff; a * b == {4_000_000_007 * 3_000_000_019}",
        {"a": 4_000_000_007, "b": 3_000_000_019},
    ),
}


def rows(data: Path | None) -> Iterator[Facts]:
    works = [("quadratic, 25 x 9", {"6": 6}, _TOFFOLI), ("quadratic, 40 x 12", {"6": 6}, MEASURED)]
    for name, m in (
        (("uf20-01", 91), ("uf50-01", 218), ("uf100-01", 430), ("uf250-01", 1065)) if data else ()
    ):
        works.append((name, {"floor + 1": ancilla_floor(m) + 1, "unlimited": PLENTY}, _TOFFOLI))
        works.append((name, {"floor": ancilla_floor(m), "m": m, "unlimited": PLENTY}, MEASURED))
    works += [(name, {"unlimited": PLENTY}, MEASURED) for name in (EPFL if data else ())]
    works += [(name, {"unlimited": PLENTY}, MEASURED) for name in _STATED]
    works.append(("32-bit product", {"200": 200}, MEASURED))
    for name, budgets, options in works:
        yield from (row(data, name, label, k, options, 20) for label, k in budgets.items())


def row(
    data: Path | None, name: str, label: str, budget: int, options: dict[str, str], seconds: int
) -> Facts:
    """A negative budget counts the qubits in all. ``seconds`` is the check's time limit."""
    facts = isolated(_measure, data, name, budget, options, seconds, seconds=[900, 1800])
    return {"work": name, "budget": label, "check": facts.get("problem")} | facts


def _gate(data: Path, name: str) -> tuple[MultiOracleGate, list[str]]:
    if (written := name.removesuffix(" in Python")) in SEARCHES and name != "SHA-256":
        gate, key = search_gate(written)
        return gate, [key]
    if name in _STATED:
        text, solution = _STATED[name]
        gate = MultiOracleGate.from_expression(text)
        return gate, [gate.bitstring(solution)]
    if name == "quadratic, 40 x 12":
        return MultiOracleGate.from_polynomials(random_polynomials(40, 12, 1)), []
    if name == "AES-128":
        gate, key = aes_key_search(data / "bristol" / "aes_128.txt")
        return gate, [key]
    if name == "SHA-256":  # A preimage of 32 bytes, which with its padding is one block.
        message = bytes(range(32))
        digest = int.from_bytes(hashlib.sha256(message).digest(), "big")
        inputs = bits_of(1 << 255 | 256, 256) + [None] * 256 + bits_of(_SHA_256_START, 256)
        path = data / "bristol" / "sha256.txt"
        gate = MultiOracleGate.from_file(path, inputs=inputs, outputs=bits_of(digest, 256))
        return gate, [f"{int.from_bytes(message, 'big'):0256b}"]
    if name in EPFL:
        return netlist_gate(data / "epfl" / f"{name}.aig")
    if name.startswith("uf"):
        return MultiOracleGate.from_file(data / "satlib" / f"{name}.cnf"), []
    return MultiOracleGate.from_polynomials(random_polynomials(25, 9, 1)), []


def _measure(
    data: Path, name: str, budget: int, options: dict[str, str], seconds: int
) -> Iterator[Facts]:
    start = time.perf_counter()
    gate, solutions = _gate(data, name)
    k = budget if budget > 0 else -budget - gate.num_qubits
    circuit = synth_multi_oracle(gate, k, **options)
    cost = {"seconds": round(time.perf_counter() - start, 1), "MB": peak_megabytes()}
    counts, resources = worst_case(circuit), estimate(gate, k, **options)
    built = {"T": counts["t"] + counts["tdg"], "Toffoli": counts["ccx"], "CX": counts["cx"]}
    depths = {"depth": resources.depth, "T-depth": resources.t_depth}
    yield cost | built | depths | {"qubits": circuit.num_qubits}
    start = time.perf_counter()
    report = verify(gate, circuit, solutions=solutions, time_limit=seconds)
    agrees = (resources.t, resources.toffoli, resources.cx) == tuple(built.values())
    check = verdict(report) if agrees else "WRONG"
    yield {"check": check, "check, seconds": round(time.perf_counter() - start)}
