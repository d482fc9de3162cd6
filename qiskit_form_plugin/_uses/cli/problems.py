"""The gate that a command's arguments describe, and how to print what is in it."""

from __future__ import annotations

import os
import re
import sys
from argparse import Namespace
from typing import Any

from ..._errors import OracleError
from ..._qiskit.gate.gate import MultiOracleGate

_EXPRESSION = re.compile(r"[;&|^<>=]|\s(?:in|and|x?or)\s|^all_different\(")


def gate_of(arguments: Namespace) -> MultiOracleGate:
    action: dict[str, Any] = {
        "kind": getattr(arguments, "kind", "phase"),
        "num_targets": getattr(arguments, "targets", None),
    }
    reading = {option: getattr(arguments, option) for option in ("top", "inputs", "outputs")}
    text = arguments.file
    if not (arguments.expression or (_EXPRESSION.search(text) and not os.path.lexists(text))):
        return MultiOracleGate.from_file(text, **reading, **action)
    if given := [option for option, value in reading.items() if value is not None]:
        raise OracleError(f"--{given[0]} applies to netlists, not to an expression. Leave it out.")
    return MultiOracleGate.from_expression(text, **action)


def printable(name: str) -> str:
    """A name from a file, made harmless to a terminal and to its encoding."""
    text = name if name.isprintable() else ascii(name)
    encoding = sys.stdout.encoding or "ascii"
    return text.encode(encoding, "backslashreplace").decode(encoding)
