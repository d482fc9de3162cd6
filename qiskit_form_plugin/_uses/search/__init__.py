"""Grover's search on top of the gate."""
