"""Logic with no qubits: the netlist, truth tables, GF(2), rewriting, and arithmetic as gates."""
