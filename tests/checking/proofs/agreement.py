"""Force a small circuit onto the symbolic path, and compare the verdict with the exhaustive one."""

from collections import Counter

from qiskit.circuit import library

from qiskit_form_plugin import verify
from qiskit_form_plugin._checking.proofs.forms import NoProof
from qiskit_form_plugin._checking.proofs.prove import counterexample
from qiskit_form_plugin._checking.subject import roles_in
from qiskit_form_plugin._checking.verify import _meaning

VERDICTS = Counter()

_NAMES = ["X", "Z", "S", "T", "H", "CX", "CZ", "CS", "Swap", "CCX", "CCZ"]
_GATES = [*(getattr(library, f"{name}Gate")() for name in _NAMES), library.PhaseGate(0.01)]


def symbolic_verdict(gate, circuit):
    """``True`` for a proof, ``False`` for a counterexample, and ``None`` for neither."""
    meaning = _meaning(gate, gate.angle)
    try:
        return counterexample(meaning, circuit, roles_in(circuit, meaning.width, None), 60) is None
    except NoProof:
        return None


def disagreement(gate, circuit):
    verdict = symbolic_verdict(gate, circuit)
    exhaustive = verify(gate, circuit).proof
    VERDICTS[exhaustive, verdict] += 1
    return None if verdict in (None, exhaustive) else f"the symbols say {verdict}, wrongly"


def mutant_of(circuit, rng):
    """Drop, move or add a gate. One that is added at both ends often leaves a subtle fault."""
    data, way = list(circuit.data), rng.choice(["drop", "move", "add", "add", "mirrored", "branch"])
    gate = rng.choice([own for own in _GATES if own.num_qubits <= circuit.num_qubits])
    qubits, at = rng.sample(circuit.qubits, gate.num_qubits), rng.randint(0, len(data))
    extra, inverse = circuit.copy_empty_like(), circuit.copy_empty_like()
    if way == "branch" and circuit.clbits:
        with extra.if_test((rng.choice(circuit.clbits), rng.randrange(2))):
            extra.append(gate, qubits)
    else:
        extra.append(gate, qubits)
    inverse.append(gate.inverse(), qubits)
    if way in ("drop", "move") and data:
        item = data.pop(at := at % len(data))
        if way == "move":
            data.insert(max(at + rng.randint(-4, 4), 0), item)
    elif way == "mirrored":
        at //= 2
        data = [*data[:at], *extra, *data[at : len(data) - at], *inverse, *data[len(data) - at :]]
    else:
        data[at:at] = extra
    result = circuit.copy_empty_like()
    for item in data:
        result.append(item)
    return result
