"""The netlist compiler: cover the logic with cells, order them, and fit them to a workspace."""
