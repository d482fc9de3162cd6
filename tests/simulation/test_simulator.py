import numpy as np
import pytest
from qiskit.circuit.random import random_circuit
from qiskit.quantum_info import Operator

from qiskit_form_plugin._logic.planes import all_inputs, unpack
from qiskit_form_plugin._simulation.simulator import Simulator, TooEntangled


def simulate(circuit, **options):
    ((planes, count),) = all_inputs(circuit.num_qubits, circuit.num_qubits)
    simulator = Simulator(planes, count, **options)
    for item in circuit.data:
        simulator.apply(
            Operator(item.operation).data, [circuit.find_bit(q).index for q in item.qubits]
        )
    return simulator.result()


@pytest.mark.parametrize("seed", range(20))
def test_it_agrees_with_the_matrix(seed):
    outer = random_circuit(4, 1 + seed % 3, seed=seed)
    circuit = outer.compose(random_circuit(4, 1, seed=seed + 99)).compose(outer.inverse())
    planes, phases, superposed = simulate(circuit)
    for index, column in enumerate(Operator(circuit).data.T):
        is_basis_state = np.sort(np.abs(column))[-2] < 1e-5
        assert is_basis_state == (not any(mask >> index & 1 for mask in superposed.values()))
        if is_basis_state:
            end = sum(int(unpack(plane, 16)[index]) << bit for bit, plane in enumerate(planes))
            assert column[end] == pytest.approx(np.exp(1j * phases[index]))


def test_it_gives_up_past_its_limit():
    with pytest.raises(TooEntangled):
        simulate(random_circuit(6, 8, seed=1), max_amplitudes=256)
