import io
import random
import sys

import pytest
from qiskit import QuantumCircuit, qasm2, transpile
from qiskit.transpiler import CouplingMap

from qiskit_form_plugin import MultiOracleGate, verify
from tests import ciphers, stress
from tests.battery import lowered, synth_multi_oracle, through_qpy
from tests.checking.proofs.agreement import disagreement, mutant_of, symbolic_verdict
from tests.problems.formulas import random_clauses, random_polynomials

MEASURED = {"uncompute": "measurement"}
WAYS = [{}, {"objective": "toffoli"}, MEASURED, {"objective": "t_depth", **MEASURED}]
CLAUSES = random_clauses(40, 120, 1)
WIDE = MultiOracleGate.from_clauses(CLAUSES, 40)


def assert_proved(gate, circuit):
    report = verify(gate, circuit, time_limit=300)
    assert (report.method, report.proof) == ("symbolic", True), report


@pytest.mark.mostly_slow
@pytest.mark.parametrize("budget", [9, 400])
@pytest.mark.parametrize("options", [*WAYS, {"objective": "depth"}])
def test_clauses(options, budget):
    assert_proved(WIDE, synth_multi_oracle(WIDE, budget, **options))


@pytest.mark.mostly_slow
@pytest.mark.parametrize("options", WAYS[:3])
@pytest.mark.parametrize(
    "gate",
    [
        WIDE.with_kind("xor"),
        WIDE.power(0.3),
        WIDE.control(2, ctrl_state=1),
        MultiOracleGate.from_polynomials(random_polynomials(30, 6, 1)),
        MultiOracleGate.from_expression("a, b, c in 0..1023; a + b + c < 1500; a ^ b != 7"),
    ],
    ids=["xor", "angle", "controlled", "quadratics", "sums"],
)
def test_kinds_and_constraints(gate, options):
    assert_proved(gate, synth_multi_oracle(gate, 200, **options))


@pytest.mark.slow
def test_a_shift_and_a_dirty_ancilla():
    pytest.importorskip("pysat")
    cube = MultiOracleGate.from_clauses([[v] for v in range(1, 24)])
    shift = cube.with_kind("shift", num_targets=3)
    assert_proved(shift, synth_multi_oracle(shift, 12, objective="toffoli"))
    assert_proved(cube, synth_multi_oracle(cube, 0, 1, objective="toffoli"))


@pytest.mark.slow
def test_lowered_saved_and_routed():
    circuit = synth_multi_oracle(WIDE, 9)
    qasm2.dump(lowered(circuit), text := io.StringIO())
    routed = transpile(
        circuit,
        basis_gates=["u", "cx"],
        coupling_map=CouplingMap.from_grid(7, 8),
        optimization_level=0,
        seed_transpiler=1,
    )
    legacy = qasm2.LEGACY_CUSTOM_INSTRUCTIONS
    for own in (qasm2.loads(text.getvalue(), custom_instructions=legacy), through_qpy(routed)):
        assert_proved(WIDE, own)


@pytest.mark.slow
@pytest.mark.parametrize("qubits", [125, 2_000])
@pytest.mark.parametrize("name", ["Simon32/64", "Speck32/64"])
def test_ciphers(name, qubits):
    gate, _ = ciphers.search_gate(name)
    assert_proved(gate, synth_multi_oracle(gate, qubits - 64, **MEASURED))


@pytest.mark.slow
@pytest.mark.parametrize("name", ["clauses", "Simon32/64"])
def test_one_more_sign_on_one_input(name):
    gate = WIDE if name == "clauses" else ciphers.search_gate(name)[0]
    circuit, n = synth_multi_oracle(gate, 60, **MEASURED), gate.num_inputs
    wrong = random.Random(1).getrandbits(n - 1) | 1 << n - 1
    circuit.h(n - 1)
    circuit.mcx(list(range(n - 1)), n - 1, ctrl_state=wrong ^ 1 << n - 1)
    circuit.h(n - 1)
    report = verify(gate, circuit, time_limit=300)
    assert (report.method, report.counterexample) == ("symbolic", f"{wrong:b}")


@pytest.mark.parametrize("relation", ["!=", "<"])
def test_an_off_by_one_is_refuted(relation):
    right, wrong = (
        MultiOracleGate.from_expression(f"a, b in 0..0xfffff; a + {constant} {relation} b")
        for constant in (3, 4)
    )
    report = verify(right, synth_multi_oracle(wrong, 99, objective="t"), time_limit=600)
    bits = report.counterexample
    assert report.method == "symbolic"
    assert right.evaluate_bitstring(bits) != wrong.evaluate_bitstring(bits)


def test_it_says_why_there_is_no_proof(monkeypatch):
    circuit = synth_multi_oracle(WIDE, 9)
    report = verify(WIDE, circuit, time_limit=0)
    assert not report.proof and "no proof: the time limit ran out" in str(report)
    monkeypatch.setitem(sys.modules, "pysat.solvers", None)
    assert_proved(WIDE, circuit)  # Most proofs need no solver.
    assert not verify(WIDE, QuantumCircuit(40), time_limit=1).proof


@pytest.mark.mostly_slow
@pytest.mark.parametrize("seed", range(60))
def test_the_verdict_is_the_exhaustive_one(seed):
    rng = random.Random(seed)
    gate, _ = stress.SOURCES[seed % len(stress.SOURCES)](rng, 6)
    gate = gate.with_kind(rng.choice(["phase", "xor"]))
    circuit = synth_multi_oracle(gate, 99, **WAYS[1 + seed % 3])
    assert symbolic_verdict(gate, circuit)
    for _ in range(6):
        assert disagreement(gate, mutant_of(circuit, rng)) is None
