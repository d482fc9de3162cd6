"""From a problem and a budget of qubits to a plan, which can be counted or built."""
