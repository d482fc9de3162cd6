"""A flag that is combined with a negative value is what Python makes of it."""

import enum
import sys

import pytest

from qiskit_form_plugin import OracleError
from tests.reading.functions.agreement import assert_read, marked


class Right(enum.IntFlag):
    READ = 1
    WRITE = 4


@pytest.mark.skipif(sys.version_info < (3, 11), reason="a flag stays negative, which is refused")
@pytest.mark.parametrize(
    "function",
    [
        lambda a, b: Right.READ | (a - b) == 7,
        lambda a, b: Right.WRITE ^ (a - 9 * b) > 8,
        lambda a, b: Right.WRITE in (Right.READ | ~a * b),
        lambda a, b: (Right(a - b) | Right.READ) & 3 == 3,
    ],
)
def test_a_value_that_may_be_negative(function):
    assert_read(function)


def test_a_value_far_below_zero_is_refused():
    with pytest.raises(OracleError, match="may be negative"):
        marked(lambda a: Right.READ | -1000 * a == 1, {"a": range(4)})
