"""Wide diffusers stay right where Qiskit's own synthesis of them is not."""

from qiskit import QuantumCircuit, transpile

from qiskit_form_plugin import MultiOracleGate, grover_circuit, verify
from tests.battery import holding, lowered

N = 26
ALL_ONES = MultiOracleGate.from_clauses([[v] for v in range(1, N + 1)])
NOTHING = MultiOracleGate.from_clauses([[]], N)


def test_the_diffuser_on_dirty_ancillas():
    circuit = grover_circuit(NOTHING, 1, num_ancillas=3, measure=False)
    circuit.h(range(N))  # With the first H gates, this leaves a reflection about all zeros.
    all_zeros = MultiOracleGate.from_clauses([[-v] for v in range(1, N + 1)])
    assert verify(all_zeros, lowered(circuit), num_dirty_ancillas=3, solutions=["0" * N]).ok


def test_a_wide_x_beside_an_oracle_under_a_control():
    step = QuantumCircuit(N)
    for _ in range(2):
        step.append(MultiOracleGate.from_clauses([[1, 2], [3, 4], [5, 6], [7, 8]], N), range(N))
    step.h(0)
    step.mcx(list(range(1, N)), 0)
    step.h(0)
    circuit = holding(step.to_gate().control(annotated=True))
    result = transpile(circuit, basis_gates=["u", "cx"], init_method="form", optimization_level=1)
    assert result.num_ancillas >= 2
    assert verify(ALL_ONES.control(), result, solutions=["1" * N]).ok
