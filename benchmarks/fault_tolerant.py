"""Toffolis, and T gates with measurement. Every circuit is built, and passes ``verify``."""

from __future__ import annotations

import hashlib
import time
from collections.abc import Iterator
from pathlib import Path

from qiskit_form_plugin import MultiOracleGate, verify
from qiskit_form_plugin._compiler.trees.shape import ancilla_floor
from tests.battery import estimate, synth_multi_oracle, worst_case
from tests.problems import aes_key_search, bits_of, random_polynomials

from .isolated import Facts, isolated, peak_megabytes
from .workloads import netlist_gate

COLUMNS = ("work", "budget", "qubits", "Toffoli", "T", "CX", "depth", "seconds", "MB", "check")

_PLENTY = 1_000_000
_MEASURED, _TOFFOLI = {"uncompute": "measurement"}, {"objective": "toffoli"}
_SHA_256_START = 0x6A09E667BB67AE853C6EF372A54FF53A510E527F9B05688C1F83D9AB5BE0CD19
EPFL = ("adder", "bar", "max", "sin", "multiplier", "sqrt")


def rows(data: Path | None) -> Iterator[Facts]:
    works = [("quadratic, 25 x 9", {"6": 6}, _TOFFOLI)]
    for name, m in (
        (("uf20-01", 91), ("uf50-01", 218), ("uf100-01", 430), ("uf250-01", 1065)) if data else ()
    ):
        works.append((name, {"floor + 1": ancilla_floor(m) + 1, "unlimited": _PLENTY}, _TOFFOLI))
        works.append((name, {"floor": ancilla_floor(m), "m": m, "unlimited": _PLENTY}, _MEASURED))
    if data:
        works += [
            ("AES-128", {f"{q:,} in all": q - 128}, _MEASURED) for q in (12_000, 3_200, 1_665)
        ]
        works += [("AES-128", {"the least with measurement": None}, _MEASURED)]
        works += [(name, {"unlimited": _PLENTY}, _MEASURED) for name in (*EPFL, "SHA-256")]
    for name, budgets, options in works:
        for label, k in budgets.items():
            facts = isolated(_measure, data, name, k, options, seconds=[900, 1800])
            yield {"work": name, "budget": label, "check": facts.get("problem")} | facts


def _gate(data: Path, name: str) -> tuple[MultiOracleGate, list[str]]:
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


def _measure(data: Path, name: str, k: int | None, options: dict[str, str]) -> Iterator[Facts]:
    start = time.perf_counter()
    gate, solutions = _gate(data, name)
    k = k or _least_measured(gate)
    circuit = synth_multi_oracle(gate, k, **options)
    cost = {"seconds": round(time.perf_counter() - start, 1), "MB": peak_megabytes()}
    counts, resources = worst_case(circuit), estimate(gate, k, **options)
    built = {"T": counts["t"] + counts["tdg"], "Toffoli": counts["ccx"], "CX": counts["cx"]}
    yield cost | built | {"qubits": circuit.num_qubits, "depth": resources.depth}
    report = verify(gate, circuit, solutions=solutions, time_limit=1 if solutions else 10)
    agrees = (resources.t, resources.toffoli, resources.cx) == tuple(built.values())
    yield {
        "check": "WRONG" if not (agrees and report.ok) else "proof" if report.proof else "sample"
    }


def _least_measured(gate: MultiOracleGate) -> int:
    from qiskit_form_plugin._compiler.methods import kept_ands

    programs = gate._problem.cached(kept_ands._clusterings)
    return min(program.least_qubits for program in programs)
