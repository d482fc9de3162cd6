"""The strategy for the fewest qubits: cover the logic with cells, and pebble those."""
