"""The ways in which one integer stands for a piece of logic. Each has its name in signatures."""

from typing import TypeAlias

# A wire of a netlist, as in AIGER: twice its node, plus 1 if it is negated. Node 0 is the constant
# 0, so the signals 0 and 1 are false and true. Input v is node v + 1.
Signal: TypeAlias = int

# As in DIMACS: q + 1 for "qubit q is 1", and -(q + 1) for "qubit q is 0".
Literal: TypeAlias = int

# Inside a statement, whose target is its qubit 0: q for "qubit q is 1", and -q for "it is 0".
LocalLiteral: TypeAlias = int

# An XOR of a statement's qubits: bit q stands for qubit q, and bit 0 for the constant 1.
ParityMask: TypeAlias = int

# A qubit in the list of those that an XOR reads, or CONSTANT for the constant 1.
Addend: TypeAlias = int
CONSTANT: Addend = -1

# A function of a few variables: bit r is its value where they spell r, the first one lowest.
TruthTable: TypeAlias = int

# One wire for many inputs at once: bit i is its value for the i-th input.
Plane: TypeAlias = int
