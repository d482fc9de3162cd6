"""Corners of Python's rules for names, truth, identity and order, with the self-check off."""

import copy
import enum
from collections.abc import Iterator
from types import SimpleNamespace

import pytest

from tests.reading.functions.agreement import is_read_rightly

Colour = enum.Enum("Colour", "RED")
RATE, step = 0.5, 2


def a_default_has_its_own_names(a, b):
    def moved(value, key=lambda step: step):
        return key(value) + step

    return a == 0 or moved(b) == 3


def a_lambda_binds_its_item(a, b):
    some = [own for own in (a, b) if own]
    return sum(call() for call in [lambda own=own: own for own in some]) == 3


def a_member_is_true(a, b):
    return bool(Colour.RED if a > b else None)


def a_key_sees_each_item_as_it_comes(a, b):
    last = [0]

    def items():
        for last[0] in (a, b):
            yield last[0]

    return max(items(), key=lambda _: last[0]) == b


def the_last_key_of_a_dictionary(a, b):
    grown = {}
    grown[a] = 2
    return next(reversed(grown)) == b


def a_deep_copy_keeps_what_is_shared(a, b):
    first, second = [0], [0]
    made = copy.deepcopy([a, second, SimpleNamespace(first=first, second=second), first])
    made[3][0], made[1][0] = 1, 2
    return made[2].first[0] + made[2].second[0] == b


def an_iterator_is_one(a, b):
    return isinstance(iter([a]), Iterator) and a == b


@pytest.mark.parametrize(
    "function",
    [
        a_default_has_its_own_names,
        a_lambda_binds_its_item,
        a_member_is_true,
        a_key_sees_each_item_as_it_comes,
        the_last_key_of_a_dictionary,
        a_deep_copy_keeps_what_is_shared,
        an_iterator_is_one,
    ],
)
def test_read(function):
    assert is_read_rightly(function)


def a_lambda_sees_the_last_item(a, b):
    some = [own for own in (a, b) if own]
    return sum(call() for call in [lambda: own for own in some]) == 1  # noqa: B023


def a_float_is_a_default(a, b):
    return (RATE if a > b else 0.7) is RATE


def the_type_of_an_iterator(a, b):
    return isinstance(enumerate([a]), enumerate) and a == b


@pytest.mark.parametrize(
    "function", [a_lambda_sees_the_last_item, a_float_is_a_default, the_type_of_an_iterator]
)
def test_never_misread(function):
    is_read_rightly(function)
