"""An inner function keeps attributes, as any object does."""

import functools

import pytest

from qiskit_form_plugin import OracleError
from tests.reading.functions.agreement import assert_read, marked


def counts_its_calls(a, b):
    def step():
        step.calls += 1

    step.calls = a
    if b > 1:
        step()
    return step.calls == 2


def has_one_for_some_inputs(a, b):
    def own():
        pass

    if a > 1:
        own.mark = b
    return getattr(own, "mark", 1) + hasattr(own, "mark") + hasattr(own, "other") == 2


def is_wrapped(a, b):
    def inner(x):
        return x + b

    inner.offset = a

    @functools.wraps(inner)
    def outer(x):
        return inner(x) + 1

    return outer(outer.offset) + outer.__wrapped__(0) == 5


@pytest.mark.parametrize("function", [counts_its_calls, has_one_for_some_inputs, is_wrapped])
def test_it_is_read(function):
    assert_read(function)


def test_what_would_change_its_calls_is_refused():
    def function(a):
        def own(x=0):
            return x

        own.__defaults__ = (a,)
        return own() == 1

    with pytest.raises(OracleError, match="attribute can be set"):
        marked(function, {"a": range(4)})
