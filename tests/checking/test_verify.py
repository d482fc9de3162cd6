import math
import random
import subprocess
import sys

import numpy as np
import pytest
from qiskit import QuantumCircuit, qasm3, transpile
from qiskit.circuit import Parameter
from qiskit.circuit.library import CXGate, HGate, PermutationGate, QFTGate, SGate, TGate, XGate
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.transpiler import CouplingMap

from qiskit_form_plugin import MultiOracleGate, OracleError, verify
from tests.battery import (
    CLIFFORD_T,
    expected_state,
    holding,
    lowered,
    random_state,
    run_statevector,
    synth_multi_oracle,
    through_qpy,
)
from tests.problems.formulas import random_clauses, random_polynomials, satisfies
from tests.problems.netlists import random_netlist
from tests.problems.subcircuits import different_colours, opaque_clause
from tests.reading.files.saving import read

pytestmark = pytest.mark.usefixtures("without_symbols")
CLAUSES = random_clauses(6, 14, 2)
GATE = MultiOracleGate.from_clauses(CLAUSES, 6)
KINDS = [{}, {"angle": 0.4}, {"kind": "xor"}, {"kind": "shift", "num_targets": 3}]


def routed(circuit, level):
    coupling = (
        CouplingMap.from_heavy_hex(3) if circuit.num_qubits < 19 else CouplingMap.from_grid(7, 7)
    )
    backend = GenericBackendV2(
        coupling.size(), ["cz", "sx", "rz", "x"], coupling_map=coupling, seed=1
    )
    return transpile(circuit, backend, optimization_level=level, seed_transpiler=1)


@pytest.mark.mostly_slow
@pytest.mark.parametrize("options", KINDS)
@pytest.mark.parametrize("n", [6, 30])
def test_every_kind_passes_and_no_other_kinds_circuit_does(options, n):
    gate = MultiOracleGate.from_clauses(random_clauses(n, 2 * n, 2), n, **options).control(
        ctrl_state=0
    )
    report = verify(gate, synth_multi_oracle(gate, 7))
    assert report.ok and report.proof == (n == 6) and report.solutions_checked
    assert report.method == ("exhaustive" if n == 6 else "sampled")
    for other in (gate.power(2), gate.power(0.5) if gate.kind != "shift" else gate.inverse()):
        assert verify(other, synth_multi_oracle(other, 7)).ok
        assert verify(gate, synth_multi_oracle(other, 7)).counterexample


@pytest.mark.parametrize(
    "transform",
    [lowered, lambda c: lowered(c, CLIFFORD_T), lambda c: lowered(c, level=3)]
    + [lambda c, level=level: routed(c, level) for level in range(4)],
)
@pytest.mark.parametrize(("clean", "dirty"), [(5, 0), (2, 1)])
def test_after_lowering_and_routing(transform, clean, dirty):
    circuit = transform(synth_multi_oracle(GATE, clean, dirty))
    report = verify(GATE, circuit)
    assert report.ok and report.proof and report.inputs_checked == 64
    assert not verify(MultiOracleGate.from_clauses(CLAUSES[:7], 6), circuit)


def test_a_wide_routed_oracle():
    gate = MultiOracleGate.from_clauses(random_clauses(30, 60, 1))
    assert verify(gate, routed(synth_multi_oracle(gate, 7), 2)).ok


def test_a_textbook_oracle_written_by_hand():
    compute = QuantumCircuit(6 + 14)
    for index, clause in enumerate(CLAUSES):
        state = sum((literal < 0) << bit for bit, literal in enumerate(clause))
        compute.mcx([abs(literal) - 1 for literal in clause], 6 + index, ctrl_state=state)
        compute.x(6 + index)
    circuit = compute.copy()
    circuit.barrier()
    circuit.mcp(math.pi, list(range(7, 20)), 6)
    assert "ancilla" in verify(GATE, circuit).expected
    assert verify(GATE, circuit.compose(compute.inverse())).proof


@pytest.mark.slow
@pytest.mark.parametrize("n", [16, 60])
def test_planted_faults(n):
    pytest.importorskip("pysat")
    clauses = random_clauses(n, 4 * n, 1)
    gate = MultiOracleGate.from_clauses(clauses, n)
    good = synth_multi_oracle(gate, 9)
    assert verify(gate, good).ok

    empty = verify(gate, QuantumCircuit(n))
    assert not empty.ok and gate.evaluate_bitstring(empty.counterexample)
    assert "phase 1 pi" in empty.expected and empty.observed == "the phase 0 pi"

    for position, qubit in ((0, 3), (len(good.data) // 3, n + 1)):
        stray = good.copy()
        stray.t(qubit)
        stray.data.insert(position, stray.data.pop())
        assert verify(gate, stray).counterexample

    left_set = good.copy()
    left_set.ccx(0, 1, n)
    assert f"ancilla on qubit {n} ends as 0" in verify(gate, left_set).expected

    solver = pytest.importorskip("pysat.solvers").Glucose4
    needed = next(
        index
        for index, clause in enumerate(clauses)
        if solver(clauses[:index] + clauses[index + 1 :]).solve([-x for x in clause])
    )
    weaker = MultiOracleGate.from_clauses(clauses[:needed] + clauses[needed + 1 :], n)
    report = verify(gate, synth_multi_oracle(weaker, 9))
    assert weaker.evaluate_bitstring(report.counterexample) and "WRONG" in str(report)


@pytest.mark.parametrize("seed", range(60))
def test_one_changed_gate_gets_aers_verdict(seed):
    rng = random.Random(seed)
    clauses = random_clauses(5, 6, seed)
    kind, (clean, dirty) = ("phase", "xor")[seed % 2], [(4, 0), (3, 0), (0, 1)][seed % 3]
    gate = MultiOracleGate.from_clauses(clauses, 5, kind=kind)
    circuit = synth_multi_oracle(gate, clean, dirty)
    position = rng.choice([0, rng.randrange(len(circuit.data))])
    new = rng.choice([TGate(), SGate(), XGate(), HGate(), CXGate()])
    circuit.append(new, rng.sample(range(circuit.num_qubits), new.num_qubits))
    circuit.data.insert(position, circuit.data.pop())
    if seed % 5 < 3:
        del circuit.data[position + 1]
    start = random_state(gate.num_qubits + dirty)
    padding = 0, (1 << circuit.num_qubits) - len(start)
    expected = np.pad(expected_state(start, satisfies(clauses), 5, kind), padding)
    overlap = np.vdot(expected, run_statevector(circuit, np.pad(start, padding)))
    assert verify(gate, circuit).ok == (abs(overlap) > 1 - 1e-9)


def test_dirty_ancillas_are_tried_in_both_states():
    circuit = synth_multi_oracle(GATE, 5)
    assert "dirty ancillas at 1" in verify(GATE, circuit, num_dirty_ancillas=1).expected
    borrowing = synth_multi_oracle(GATE, 0, 1)
    borrowing.t(6)
    assert not verify(GATE, borrowing) and not verify(GATE, routed(borrowing, 1))
    assert verify(GATE, borrowing, num_dirty_ancillas=0)


def test_near_misses_are_found_for_every_kind_of_constraint(tmp_path):
    pytest.importorskip("pysat")
    text, simulate = random_netlist(26, 40, 2, 1)
    parts = [
        *MultiOracleGate.from_clauses([[v] for v in range(27, 50)]).constraints,
        *MultiOracleGate.from_polynomials(random_polynomials(9, 1, 1, 3)).constraints,
        *read(tmp_path, text, outputs=simulate([0, 1] * 13)).constraints,
        different_colours(5, 6),
        opaque_clause([15, -16]),
    ]
    gate = MultiOracleGate(parts)
    assert "28 were broken on their own" in str(verify(gate, synth_multi_oracle(gate, 20)))
    for index in range(22, 28):
        weaker = MultiOracleGate(parts[:index] + parts[index + 1 :], gate.num_inputs)
        assert verify(gate, synth_multi_oracle(weaker, 20)).counterexample


def scrambled(circuit):
    """The same oracle after a detour that entangles all its qubits."""
    detour = QuantumCircuit(circuit.num_qubits)
    detour.h(detour.qubits)
    for qubit in range(1, circuit.num_qubits):
        detour.cp(0.7, qubit - 1, qubit)
    detour.append(QFTGate(3), range(3))
    return detour.compose(detour.inverse()).compose(circuit)


@pytest.mark.parametrize(("n", "method"), [(9, "aer_statevector"), (26, "aer_sampled")])
def test_entangling_circuits_go_to_aer(n, method):
    gate = MultiOracleGate.from_clauses(random_clauses(n, 9, 1), n, kind="xor")
    circuit = synth_multi_oracle(gate, 4)
    report = verify(gate, scrambled(circuit), time_limit=0)
    assert report.ok and report.method == method
    circuit.s(n)
    assert verify(gate, scrambled(circuit), time_limit=0).counterexample


def test_it_never_passes_what_it_could_not_check():
    hard = MultiOracleGate.from_clauses([[v * (-1) ** v] for v in range(1, 61)])
    circuit = synth_multi_oracle(hard, 7)
    report = verify(hard, circuit, time_limit=0)
    assert (
        not report.ok and report.counterexample is None and "No solution was found" in str(report)
    )
    assert verify(hard, circuit, time_limit=0, solutions=["10" * 30]).ok
    measured = synth_multi_oracle(GATE, 5).measure_all(inplace=False)
    for gate, subject, word in ((GATE, measured, "'measure'"), (hard, holding(hard), "Compile")):
        report = verify(gate, subject)
        assert not report.ok and report.method == "none" and word in str(report)
    with pytest.raises(OracleError, match="has 3 qubits"):
        verify(GATE, QuantumCircuit(3))


def test_an_unsatisfiable_problem_says_so():
    pytest.importorskip("pysat")
    gate = MultiOracleGate.from_clauses(random_clauses(30, 300, 1, planted=False))
    report = verify(gate, synth_multi_oracle(gate, 9))
    assert report.ok and not report.proof and "no solution to try" in str(report)


def test_parameters_are_bound():
    theta = Parameter("theta")
    gate = GATE.with_kind("phase", angle=theta)
    report = verify(gate, synth_multi_oracle(gate, 5))
    assert report.ok and not report.proof
    assert not verify(gate, synth_multi_oracle(gate.inverse(), 5))


def test_the_checker_imports_no_synthesis():
    script = (
        "import sys, qiskit_form_plugin._checking.verify, qiskit_form_plugin._checking.on_aer;"
        "real = [n for n, module in sys.modules.items() if hasattr(module, '__file__')];"
        "names = (n.split('.')[1:] for n in real if 'qiskit_form_plugin.' in n);"
        "print(*sorted({n[-1] if n[0] == '_qiskit' else n[0] for n in names}))"
    )
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).strip()
    rooms = "_checking _errors _logic _problem _progress _qiskit _simulation _stored"
    assert loaded == f"{rooms} doors gate"


@pytest.mark.slow
def test_routed_circuits_in_files():
    needs_clean = QuantumCircuit(*synth_multi_oracle(GATE, 0, 1).qregs)
    needs_clean.compose(synth_multi_oracle(GATE, 1), inplace=True)
    needs_clean.cz(6, 0)
    assert not verify(GATE, through_qpy(routed(needs_clean, 1)))
    short = MultiOracleGate.from_clauses(CLAUSES[:2], 6)  # OpenQASM 3 is slow to read.
    good = routed(synth_multi_oracle(short, 2), 1)
    assert verify(GATE, through_qpy(routed(synth_multi_oracle(GATE, 5), 1)))
    assert "layout is lost" in str(verify(short, qasm3.loads(qasm3.dumps(good))))


def test_a_gate_is_not_skipped_for_its_name():
    impostor = QuantumCircuit(1, name="delay")
    impostor.x(0)
    assert not verify(GATE, synth_multi_oracle(GATE, 5).compose(impostor.to_gate(), [0]))


def test_a_permutation_of_the_inputs_is_seen():
    circuit = synth_multi_oracle(GATE, 5)
    circuit.append(PermutationGate([1, 2, 3, 4, 0]), range(5))
    assert verify(GATE, circuit).counterexample


@pytest.mark.parametrize("leak", [0, 0.004, 0.0001])
def test_a_small_leak_is_found_on_aer(leak):
    gate = MultiOracleGate.from_clauses(random_clauses(10, 12, 1), 10)
    circuit = synth_multi_oracle(gate, 5)
    circuit = scrambled(circuit)
    circuit.ry(2 * leak, 11)
    report = verify(gate, circuit)
    assert (report.method, report.ok, report.proof) == ("aer_statevector", not leak, not leak)
    assert not leak or "qubit 11" in report.expected


def test_parameters_are_tried_with_either_sign():
    s, t = Parameter("s"), Parameter("t")

    def passes(meant, built):
        gate = MultiOracleGate.from_clauses([[1, 2], [-1, 3]], angle=meant)
        return verify(gate, synth_multi_oracle(gate.with_kind("phase", angle=built), 2)).ok

    assert passes(s * t, t * s) and passes(t.log(), t.log())
    assert not passes(t, abs(t))
    assert not passes(s * t, abs(s * t))
    assert not passes(t, t.sin().arcsin())
