"""Reading a function leaves alone what all threads share."""

import sys
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor

import pytest

from qiskit_form_plugin import MultiOracleGate, OracleError
from tests.reading.functions.agreement import marked


def shared_state():
    return sys.stdout, sys.stderr, id(warnings.filters), *warnings.filters, sys.getrecursionlimit()


def test_two_threads_at_once(capsys):
    both, seen, before = threading.Barrier(2, timeout=60), [], shared_state()

    def read(goal):
        def function(x):
            print("trying", x)
            return x == goal

        def on_event(frame, event, argument):
            if event == "call" and frame.f_code.co_name in ("run", "_outcome"):
                both.wait()  # So each thread is inside the reader while the other one looks.
                seen.append(shared_state())

        sys.setprofile(on_event)
        try:
            return MultiOracleGate.from_function(function, {"x": range(8)})
        finally:
            sys.setprofile(None)

    with ThreadPoolExecutor(2) as pool:
        first, second = pool.map(read, [3, 5])
    assert first.evaluate_bitstring("011") and second.evaluate_bitstring("101")
    assert len(seen) > 16 and {*seen, shared_state()} == {before}
    assert not capsys.readouterr().out


def nested(depth, x):
    return nested(depth - 1, x) + 1 if depth else x


def test_deep_recursion():
    before = shared_state()
    assert marked(lambda x: nested(190, x) == 193, {"x": range(8)}) == [(3,)]
    assert "sample" in str(
        MultiOracleGate.from_function(lambda x: nested(190, x) == 193, {"x": range(2**64)})
    )
    with pytest.raises(OracleError, match="calls nest over the limit of 200"):
        marked(lambda x: nested(300, x) == 303, {"x": range(2**64)})
    assert shared_state() == before
