"""Compare a traced function with the real one on every input, and not only on the seeded ones."""

from contextlib import suppress
from itertools import product
from unittest.mock import patch

from qiskit_form_plugin import MultiOracleGate, OracleError
from qiskit_form_plugin._reading.functions import reading
from tests.problems.python import function_in, outcome


def is_followed(source, variables, path):
    """A refusal is no fault. The seeded check is off, since it would refuse most wrong gates."""
    function = function_in(path, source)
    try:
        with patch.object(reading, "check", return_value=""):
            gate = MultiOracleGate.from_function(function, variables)
    except OracleError:
        return False
    for values in product(*variables.values()):
        try:
            expected = bool(outcome(function, *values))
        except TypeError:  # NumPy refuses to cast.
            expected = False
        bits = gate.bitstring(dict(zip(variables, values, strict=True)))
        assert gate.evaluate_bitstring(bits) == expected, source
    return True


def assert_read(function):
    """For a function of ``a`` and ``b`` that has some solutions, and never raises."""
    small = range(4)
    expected = [(a, b) for a in small for b in small if function(a, b)]
    assert 0 < len(expected) < 16 and marked(function, {"a": small, "b": small}) == expected


def marked(function, variables):
    """The values that the gate marks, in order. The self-check is off."""
    with patch.object(reading, "check", return_value=""):
        gate = MultiOracleGate.from_function(function, variables)
    return [
        values
        for values in product(*variables.values())
        if gate.evaluate_bitstring(gate.bitstring(dict(zip(variables, values, strict=True))))
    ]


def is_read_rightly(function):
    """For a function of ``a`` and ``b``. A refusal gives ``False``, and a wrong gate fails."""
    small, expected = range(4), []
    for values in product(small, small):
        with suppress(Exception):
            expected += [values] * bool(function(*values))
    try:
        found = marked(function, {"a": small, "b": small})
    except OracleError:
        return False
    assert found == expected
    return True
