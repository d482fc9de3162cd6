"""Leaves for the outputs of a netlist: formulas, or pebbled cells."""
