"""The gate, and the ways in which Qiskit's circuits get into it and out of it."""
