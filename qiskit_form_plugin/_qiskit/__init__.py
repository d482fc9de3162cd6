"""What Qiskit sees: the gate, its synthesis and estimates, the plugins, the pass and the stage."""
