"""Write circuits without ever damaging an existing file."""

from __future__ import annotations

import io
import os
import shutil
import uuid
from collections.abc import Callable
from pathlib import Path

from qiskit import QuantumCircuit, qasm2, qasm3, qpy

from .._errors import OracleError


def _qpy_bytes(circuit: QuantumCircuit) -> bytes:
    qpy.dump(circuit, buffer := io.BytesIO())
    return buffer.getvalue()


_WRITERS: dict[str, Callable[[QuantumCircuit], bytes]] = {
    ".qasm": lambda circuit: f"{qasm2.dumps(circuit)}\n".encode(),
    ".qasm3": lambda circuit: qasm3.dumps(circuit).encode(),
    ".qpy": _qpy_bytes,
}


def check_output(name: str, source: str | None, endings: tuple[str, ...] = tuple(_WRITERS)) -> None:
    """Refuse a bad output path before any work is done."""
    path = Path(name)
    if path.suffix.lower() not in endings:
        raise OracleError(
            f"{name}: cannot tell the format; end the name with {', '.join(endings)}."
        )
    if not path.parent.is_dir():
        raise OracleError(f"{name}: the folder {path.parent} does not exist; create it first.")
    if path.is_dir() or (source and path.exists() and path.samefile(source)):
        raise OracleError(f"{name}: this is a folder or the input file; choose another name.")


def write_circuit(circuit: QuantumCircuit, name: str) -> None:
    write_whole(_WRITERS[Path(name).suffix.lower()](circuit), name)


def write_whole(data: bytes, name: str) -> None:
    """Write beside the file and then rename, so that a failure leaves the old one as it was."""
    path = Path(name).resolve()
    partial = path.with_name(f".{uuid.uuid4().hex}.partial")
    try:
        partial.write_bytes(data)
        if path.exists():
            shutil.copymode(path, partial)
        os.replace(partial, path)
    except OSError as error:
        raise OracleError(f"{name}: cannot write the file: {error.strerror}.") from None
    finally:
        partial.unlink(missing_ok=True)
