"""Measure the package, alone and beside its peers."""
