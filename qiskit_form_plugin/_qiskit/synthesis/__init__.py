"""From a gate and a budget to a circuit, or to its counts."""
