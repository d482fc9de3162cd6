"""A way around a fault in Qiskit 2.6's synthesis of very wide multi-controlled X gates.

With two or more dirty qubits and no clean one, it uses ``synth_mcx_2_dirty_kg24``, whose circuit is
wrong for 20 controls and more. Qiskit takes our ancillas for dirty once an oracle has used them.
"""

from __future__ import annotations

from collections.abc import Sequence

from .gate import MultiOracleGate

UNSAFE_CONTROLS = 20


def wide_x(values: Sequence[int]) -> MultiOracleGate:
    """X on the last qubit where the others have these values, compiled by us."""
    units = ([index if value else -index] for index, value in enumerate(values, 1))
    return MultiOracleGate.from_clauses(units, kind="xor", label="X")
