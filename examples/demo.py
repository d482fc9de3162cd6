"""Solve a Sudoku stated in integers, compare the methods, and check a whole search on Aer."""

from qiskit import transpile
from qiskit_aer import AerSimulator

from qiskit_form_plugin import MultiOracleGate, estimate, grover_circuit, solve

SUDOKU = ["1 a b 4", "c 4 1 d", "2 e f 3", "g 3 2 h"]
CLAUSES = [
    *([1, 2, -3], [-1, 3, 4], [2, -4, 5], [-2, 3, -6], [1, -5, 6], [-1, -2, -4], [3, 5, 6]),
    *([-3, -4, -5], [-1, 2, -6], [1, 4, 5], [-2, -3, 6], [2, 4, -5], [1, -2, -6], [-1, -5, -6]),
    *([1, 3, -4], [-1, 2, 4]),
]
ANCILLAS = 5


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
    print(f"{'method':<14}{'qubits':>7}{'evaluations':>13}{'CX':>7}{'T':>7}")
    for method in ("w_cycle", "balanced", "shallow_grow", "default"):
        cost = estimate(gate, ANCILLAS, method=method, truth_table=False)
        print(f"{method:<14}{cost.qubits:>7}{cost.evaluations:>13}{cost.cx:>7}{cost.t:>7}")


def search_on_aer(gate: MultiOracleGate) -> None:
    simulator = AerSimulator(seed_simulator=1)
    circuit = transpile(grover_circuit(gate, iterations=4), simulator)
    counts = simulator.run(circuit, shots=1000).result().get_counts()
    best = max(counts, key=counts.get)
    if not gate.evaluate_bitstring(best):
        raise SystemExit(f"The likeliest outcome, {best}, is not a solution.")
    hits = sum(count for bits, count in counts.items() if gate.evaluate_bitstring(bits))
    print(f"\nGrover's search on Aer: {hits} of 1000 shots are solutions.")
    print("Checked solution:", *(f"{name}={bit}" for name, bit in gate.assignment(best).items()))


if __name__ == "__main__":
    solve_sudoku()
    formula = MultiOracleGate.from_clauses(CLAUSES)
    compare_methods(formula)
    search_on_aer(formula)
