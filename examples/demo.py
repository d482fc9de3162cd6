"""Solve a Sudoku stated in integers, and run a search on Aer with each method's tree."""

from qiskit import transpile
from qiskit.transpiler.passes import HLSConfig
from qiskit_aer import AerSimulator

from qiskit_form_plugin import MultiOracleGate, estimate, grover_circuit, solve

SUDOKU = ["1 a b 4", "c 4 1 d", "2 e f 3", "g 3 2 h"]
CLAUSES = [
    *([1, 2, -3], [-1, 3, 4], [2, -4, 5], [-2, 3, -6], [1, -5, 6], [-1, -2, -4], [3, 5, 6]),
    *([-3, -4, -5], [-1, 2, -6], [1, 4, 5], [-2, -3, 6], [2, 4, -5], [1, -2, -6], [-1, -5, -6]),
    *([1, 3, -4], [-1, 2, 4]),
]
ANCILLAS, SHOTS = 5, 1000


def solve_sudoku() -> None:
    rows = [row.split() for row in SUDOKU]
    boxes = [rows[r][c : c + 2] + rows[r + 1][c : c + 2] for r in (0, 2) for c in (0, 2)]
    groups = [*rows, *zip(*rows, strict=True), *boxes]
    rules = "; ".join(f"all_different({', '.join(group)})" for group in groups)
    gate = MultiOracleGate.from_expression(f"a, b, c, d, e, f, g, h in 1..4; {rules}")
    digits = gate.assignment(solve(gate, seed=1))
    print(f"A Sudoku with 8 blanks takes {gate.num_inputs} input qubits. The search finds:\n")
    for row in rows:
        blanks = (cell if cell.isdigit() else "." for cell in row)
        print("   ", *blanks, " -> ", *(digits.get(cell, cell) for cell in row))


def compare_methods(gate: MultiOracleGate) -> None:
    print(f"\n{gate.num_constraints} clauses on {gate.num_inputs} variables, {ANCILLAS} ancillas\n")
    print(f"{'method':<14}{'qubits':>7}{'evaluations':>13}{'CX':>7}{'T':>7}   solutions on Aer")
    for method in ("w_cycle", "balanced", "shallow_grow", "default"):
        cost = estimate(gate, ANCILLAS, method=method, truth_table=False)
        counts = f"{cost.qubits:>7}{cost.evaluations:>13}{cost.cx:>7}{cost.t:>7}"
        print(f"{method:<14}{counts}   {hits_on_aer(gate, method)} of {SHOTS} shots")


def hits_on_aer(gate: MultiOracleGate, method: str) -> int:
    simulator = AerSimulator(seed_simulator=1)
    config = HLSConfig(multi_oracle=[(method, {"truth_table": False})])
    search = grover_circuit(gate, iterations=4, num_ancillas=ANCILLAS)
    circuit = transpile(search, simulator, hls_config=config, optimization_level=0)
    counts = simulator.run(circuit, shots=SHOTS).result().get_counts()
    hits = sum(count for bits, count in counts.items() if gate.evaluate_bitstring(bits))
    if hits < SHOTS // 2:
        raise SystemExit(f"With the method {method}, only {hits} shots are solutions.")
    return hits


if __name__ == "__main__":
    solve_sudoku()
    compare_methods(MultiOracleGate.from_clauses(CLAUSES))
