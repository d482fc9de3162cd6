"""What is only shown is not worked out, but what it raises or changes still counts."""

import pytest

from qiskit_form_plugin import MultiOracleGate
from tests.reading.functions.agreement import is_read_rightly


def a_quotient_raises(a, b):
    print(f"{a / b:.2f}")
    return a < 2


def a_helper_counts(a, b):
    calls = [0]

    def shown(value):
        text = "a = "
        text += str(value)
        calls[0] += 1
        return text

    print(shown(a))
    return calls[0] == b


def a_helper_only_shows(a, b):
    def shown(value):
        parts = []
        for digit in str(value):
            parts.append(digit * 2)
        return "".join(parts)

    print(shown(a))
    return a == b


@pytest.mark.parametrize("function", [a_quotient_raises, a_helper_counts, a_helper_only_shows])
def test_read(function):
    assert is_read_rightly(function)


def test_a_helper_that_only_shows_needs_no_table():
    MultiOracleGate.from_function(a_helper_only_shows, dict.fromkeys("ab", range(2**20)))


def test_a_helper_is_not_dropped_halfway():
    def function(a, b):
        digits = [0]

        def count(value):
            for _ in str(value):
                digits[0] += 1

        print(count(5 * a))
        return digits[0] == b

    assert not is_read_rightly(function)


@pytest.mark.parametrize("text", ["'%r' % a", "f'{[a]}'", "f'{a / 2!r}'"])
def test_code_with_no_source_may_only_print_a_repr(text):
    assert not is_read_rightly(eval(f"lambda a, b: len({text}) == b"))
    assert is_read_rightly(eval(f"lambda a, b: print({text}) or a == b"))
