"""Tables of the rarer types are read at a variable index."""

import operator
from types import MappingProxyType

import numpy as np
import pytest

from qiskit_form_plugin import OracleError
from tests.reading.functions.agreement import assert_read, marked

SQUARE = np.arange(16, dtype=np.uint8).reshape(4, 4).view(np.matrix)
VIEW = memoryview(b"abcd")


def through_a_proxy(a, b):
    proxy = MappingProxyType(behind := {0: a, 1: 1})
    if a > 1:
        behind[1] = b
    return proxy[b & 1] + proxy.get(b, 0) + sum(proxy.values()) == len(proxy) + 3


@pytest.mark.parametrize(
    "function",
    [
        lambda a, b: SQUARE[a, b - 2] % 5 == 1,
        lambda a, b: VIEW[-a] + b == 100,
        lambda a, b: operator.concat([a], [b]) == [1, 2],
        lambda a, b: memoryview(bytearray(b"abcd"))[a] + b == 100,
        through_a_proxy,
    ],
)
def test_it_is_read(function):
    assert_read(function)


@pytest.mark.parametrize(
    "function",
    [lambda a, b: len(SQUARE[a]) == b, lambda a, b: operator.concat(a, b) == 2],
)
def test_it_is_not_taken_for_an_array_or_a_sum(function):
    with pytest.raises(OracleError):
        marked(function, {"a": range(2**16), "b": range(4)})


@pytest.mark.parametrize("changed", [0, 1])
def test_a_change_that_a_view_would_miss_is_refused(changed):
    def function(a):
        data = bytearray(4)
        both = data, memoryview(data)
        both[changed][1] = 2
        return both[1 - changed][a] == 2

    with pytest.raises(OracleError, match="has a view"):
        marked(function, {"a": range(4)})
