"""Compile a small formula, compare the methods, and find a solution with Grover's search."""

from qiskit import transpile
from qiskit_aer import AerSimulator

from qiskit_form_plugin import MultiOracleGate, estimate, grover_circuit

CLAUSES = [
    *([1, 2, -3], [-1, 3, 4], [2, -4, 5], [-2, 3, -6], [1, -5, 6], [-1, -2, -4], [3, 5, 6]),
    *([-3, -4, -5], [-1, 2, -6], [1, 4, 5], [-2, -3, 6], [2, 4, -5], [1, -2, -6], [-1, -5, -6]),
    *([1, 3, -4], [-1, 2, 4]),
]
ANCILLAS = 5


def main() -> None:
    gate = MultiOracleGate.from_clauses(CLAUSES)
    print(f"{gate.num_constraints} clauses on {gate.num_inputs} variables, {ANCILLAS} ancillas\n")
    print(f"{'method':<14}{'qubits':>7}{'evaluations':>13}{'CX':>7}{'T':>7}")
    for method in ("w_cycle", "balanced", "shallow_grow", "default"):
        cost = estimate(gate, ANCILLAS, method=method)
        print(f"{method:<14}{cost.qubits:>7}{cost.evaluations:>13}{cost.cx:>7}{cost.t:>7}")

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
    main()
