"""Run a sampler in another process. Aer blocks Python while it runs, and with it Ctrl-C."""

from __future__ import annotations

import os
import pickle
import subprocess
import sys
from collections.abc import Mapping
from typing import Any

from qiskit import QuantumCircuit


def counts_of(sampler: Any, circuit: QuantumCircuit, shots: int) -> Mapping[str, int]:
    counts: Mapping[str, int] = (
        sampler.run([circuit], shots=shots).result()[0].data.meas.get_counts()
    )
    return counts


def counts_apart(sampler: Any, circuit: QuantumCircuit, shots: int) -> Mapping[str, int]:
    """If the job cannot travel, or fails there, it runs here, where any error can be seen."""
    try:
        job = pickle.dumps((sampler, circuit, shots))
        environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
        command = [sys.executable, "-m", __name__]
        done = subprocess.run(command, input=job, capture_output=True, check=True, env=environment)
        counts: Mapping[str, int] = pickle.loads(done.stdout)
    except (pickle.PickleError, TypeError, AttributeError, OSError, subprocess.CalledProcessError):
        return counts_of(sampler, circuit, shots)
    return counts


if __name__ == "__main__":
    pickle.dump(counts_of(*pickle.load(sys.stdin.buffer)), sys.stdout.buffer)
