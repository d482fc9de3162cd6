"""The stored form of a large gate.

QPY keeps only the name and the definition of a custom gate, and only float parameters. A large
oracle has no ancilla-free definition, so its definition is a row of opaque *record* gates. Each
has the parameters ``version, index, count, angle, length`` and then 6 bytes a float. Together the
bytes are zlib-compressed JSON.
"""

from __future__ import annotations

import json
import math
import zlib
from collections.abc import Sequence
from typing import Any

from qiskit.circuit import Gate, QuantumCircuit

from .._constraints.condition import AllOf, Condition
from .._constraints.formulas import Clause, Equation
from .._constraints.netlist import Netlist, Output
from .._constraints.problem import Problem
from .._constraints.subcircuit import Operation, Subcircuit
from .._errors import OracleError
from .settings import Settings

# Qiskit quotes this name when asked to simulate or unroll a large gate, so it says what to do.
RECORD_NAME = "multi_oracle_transpile_first"
FORMAT_VERSION = 1

_WORD = 6
_BYTES_PER_RECORD = 60_000 * _WORD  # QPY holds at most 65,535 parameters in a gate.


def to_records(problem: Problem, settings: Settings, angle: Any, width: int) -> QuantumCircuit:
    netlists: dict[Netlist, int] = {}
    content = {
        "inputs": problem.num_inputs,
        "names": problem.names,
        "settings": [settings.kind, settings.num_targets, settings.control_values, settings.amount],
        "constraints": [_encode(condition, netlists) for condition in problem.conditions],
        "netlists": [[netlist.num_inputs, netlist.gates] for netlist in netlists],
    }
    data = zlib.compress(json.dumps(content, separators=(",", ":")).encode())
    pieces = [data[at : at + _BYTES_PER_RECORD] for at in range(0, len(data), _BYTES_PER_RECORD)]
    circuit = QuantumCircuit(width)
    for index, piece in enumerate(pieces):
        words = (
            int.from_bytes(piece[at : at + _WORD], "little") for at in range(0, len(piece), _WORD)
        )
        head = [float(FORMAT_VERSION), float(index), float(len(pieces)), angle, float(len(piece))]
        circuit.append(Gate(RECORD_NAME, width, [*head, *map(float, words)]), circuit.qubits)
    return circuit


def from_records(records: Sequence[Gate]) -> tuple[Problem, Settings, Any]:
    """The problem, the settings and the angle that the records hold."""
    if records[0].params and records[0].params[0] != FORMAT_VERSION:
        raise OracleError(
            f"This oracle was saved in format version {records[0].params[0]}, but this release "
            f"reads version {FORMAT_VERSION}. Upgrade qiskit-form-plugin."
        )
    try:
        data = b""
        for index, record in enumerate(records):
            _, position, count, angle, length, *words = record.params
            if (position, count) != (index, len(records)):
                raise ValueError("a record is missing")
            data += b"".join(int(word).to_bytes(_WORD, "little") for word in words)[: int(length)]
        content = json.loads(zlib.decompress(data))
        netlists = [Netlist(n, tuple(map(tuple, gates))) for n, gates in content["netlists"]]
        conditions = tuple(_decode(item, netlists) for item in content["constraints"])
        names = content["names"]
        kind, num_targets, controls, amount = content["settings"]
    except (ValueError, TypeError, LookupError, OverflowError, zlib.error) as error:
        raise OracleError(
            "The saved form of this oracle is damaged or was split by decompose(). Save the gate "
            "again, and leave it whole until transpile."
        ) from error
    problem = Problem(content["inputs"], conditions, names if type(names) is int else tuple(names))
    return (
        problem,
        Settings(kind, num_targets, tuple(controls), amount),
        angle if angle != math.pi else None,
    )


def _encode(condition: Condition, netlists: dict[Netlist, int]) -> list[Any]:
    if isinstance(condition, Clause):
        return ["or", condition.literals]
    if isinstance(condition, Equation):
        return ["zero", condition.monomials]
    if isinstance(condition, Output):
        return ["signal", netlists.setdefault(condition.netlist, len(netlists)), condition.signal]
    if isinstance(condition, AllOf):
        return ["all", [_encode(part, netlists) for part in condition.parts], condition.inputs]
    assert isinstance(condition, Subcircuit)
    return [
        "circuit",
        condition.operations,
        condition.inputs,
        condition.workspace,
        condition.strict,
    ]


def _decode(item: list[Any], netlists: list[Netlist]) -> Condition:
    kind, content, *rest = item
    if kind == "or":
        return Clause(tuple(content))
    if kind == "zero":
        return Equation(tuple(map(tuple, content)))
    if kind == "signal":
        return Output(netlists[content], rest[0])
    if kind == "all":
        return AllOf(tuple(_decode(part, netlists) for part in content), tuple(rest[0]))
    inputs, workspace, strict = rest
    operations = tuple(Operation(name, tuple(on), tuple(params)) for name, on, params in content)
    return Subcircuit(operations, tuple(inputs), workspace, strict)
