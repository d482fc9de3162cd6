"""Which error is raised, and which handler gets it, with the self-check off."""

import pytest

from tests.reading.functions.agreement import is_read_rightly


def a_message_raises(a, b):
    try:
        if a:
            raise ValueError([1, 2][b])
    except ValueError:
        return True
    return False


def a_message_changes_something(a, b):
    seen = [0]

    def note():
        seen[0] = b

    try:
        if a:
            raise ValueError(note(), f"{a / 3} and {[b]}")
    except ValueError:
        pass
    return seen[0] == 1


def the_message_of_an_assert_raises(a, b):
    try:
        assert a, [1, 2][b]
    except AssertionError:
        return True
    return False


def an_outer_error_is_raised_again(a, b):
    try:
        try:
            return {0: True}[a]
        except KeyError as first:
            try:
                return [False][b]
            except IndexError:
                raise first from None
    except KeyError:
        return True


def a_generator_waits_in_its_handler(a, b):
    def items():
        try:
            [][a]
        except IndexError:
            yield a

    try:
        try:
            {}[0]
        except KeyError:
            next(waiting := items())
            raise
    except KeyError:
        return a == b and waiting is not None
    except IndexError:
        return False


def a_handler_unbinds_its_name(a, b):
    error = b
    try:
        3 // a
    except ZeroDivisionError as error:  # noqa: F841
        b = 0
    return [error, b][1] < 2


def a_later_pair_raises(a, b):
    return b > 0 and (a, Incomparable()) < (b, Incomparable())


class Incomparable:
    def __eq__(self, other):
        raise ValueError


def too_many_values_stay_unread(a, b):
    items = iter([a, b, 1, 2])
    try:
        a, b = items
    except ValueError:
        b = sum(items)
    return a == b


def a_list_lets_a_stop_through(a, b):
    items = iter([a])
    try:
        return [next(items) for _ in range(2)]
    except StopIteration:
        return a == b


@pytest.mark.parametrize(
    "function",
    [
        a_message_raises,
        a_message_changes_something,
        the_message_of_an_assert_raises,
        an_outer_error_is_raised_again,
        a_generator_waits_in_its_handler,
        a_handler_unbinds_its_name,
        a_later_pair_raises,
        too_many_values_stay_unread,
        a_list_lets_a_stop_through,
    ],
)
def test_read(function):
    assert is_read_rightly(function)


def a_stop_ends_a_map(a, b):
    used = iter([a])
    next(used)
    return a == 0 or sum(map(next, [iter([b]), used])) == 1


def a_stop_leaves_a_generator(a, b):
    def items(source):
        yield next(source)
        yield next(source)

    try:
        return a == 0 or sum(items(iter([b]))) == 0
    except StopIteration:
        return True


def a_stop_leaves_an_expression(a, b):
    items = iter([b])
    try:
        return a == 0 or sum(next(items) for _ in range(2)) == 0
    except StopIteration:
        return True


def the_order_of_a_set_decides(a, b):
    try:
        return any(3 // own for own in {a, b})
    except ZeroDivisionError:
        return False


@pytest.mark.parametrize(
    "function",
    [
        a_stop_ends_a_map,
        a_stop_leaves_a_generator,
        a_stop_leaves_an_expression,
        the_order_of_a_set_decides,
    ],
)
def test_refused(function):
    assert not is_read_rightly(function)
