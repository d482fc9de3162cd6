"""Where pickled gates come back. Pickles name this function, so it must never move."""

from __future__ import annotations

from typing import Any


def unpickled_gate(version: int, data: bytes, subclass: Any = None) -> Any:
    """The gate's constraints and settings. Pickle then restores what Qiskit's ``Gate`` holds."""
    from ._gate.gate import MultiOracleGate
    from ._gate.record import from_bytes

    kind = subclass or MultiOracleGate
    gate = kind.__new__(kind)
    gate._problem, gate._settings = from_bytes(version, data)
    return gate
