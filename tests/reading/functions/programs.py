"""Plain Python of every kind that the reader follows. Each function takes ``a`` and ``b``."""

import dataclasses
import functools
import itertools
import math
import random
import struct

import numpy as np

BYTES = np.array([250, 3, 200, 7, 128, 0, 99], dtype=np.uint8)
GRID = np.arange(12).reshape(3, 4)
SEEN = [0] * 8


def early_returns(a, b):
    if b == 0:
        return False
    for divisor in (2, 3):
        if a % divisor == 0:
            continue
        if a // b == -1:
            break
        return a > divisor
    else:
        return b > 3
    return True


def changes_lists(a, b):
    row, other = [0, 1, 2, 3], [5, 5, 5, 5]
    alias = row if a > 1 else other
    alias[b % 4] += a
    if a < 0:
        row[0], row[1] = row[1], row[0]
        other.reverse()
    other[2] = 7
    return sum(row) + alias[2] + other[0] + row[0] > 14


def rows_by_a_variable(a, b):
    board = [[0] * 3 for _ in range(3)]
    board[a][b % 3] = 1
    return board[1][2] + board[2][0] == 1


def changes_a_picked_row_in_a_branch(a, b):
    rows = [[0, 0], [0, 0]]
    if a > 1:
        rows[b & 1][0] = 1
    return rows[0][0] == 1


def marks_a_global(a, b):
    def mark(place):
        nonlocal count
        SEEN[place], count = 1, count + 1

    count, SEEN[:] = 0, [0] * 8
    if a > 0:
        mark(2)
    mark(b)
    return sum(SEEN) == count


def finds_or_none(a, b):
    def find(items):
        for place, item in enumerate(items):
            if item == a:
                return place

    place = find([b, 3, -1])
    return place is not None and place < 2


def raises(a, b):
    assert a != 3, f"{a} is odd"
    if b > 4:
        raise KeyError(b)
    return a < b


def is_rare(a, b):
    """One input, which the seeded check of ``from_function`` does not try."""
    return (a, b) == (3, 4)


def leaves_a_name_unbound(a, b):
    if not is_rare(a, b):
        sign = -1 if a < 0 else 1
    if b > 5:
        late = 2
    return sign * a >= (late if b > 5 else 0)


def overfills_a_bytearray(a, b):
    data = bytearray(3)
    data[b % 3] = 256 if is_rare(a, b) else b
    data.append(-1 if (a, b) == (2, 4) else 0)
    return data[1] < 3


def assigns_slices_and_keys(a, b):
    row, counts = [1, 2, 3, 4], dict.fromkeys(range(7), 0)
    if a > 1:
        row[1:3] = [b, a]
    row[0:1] = [7, 8]
    counts[b] += a
    first, *others = row[::2]
    return sum([*others, {**counts, 9: 1}[3]]) > first


def loops_and_wraps(a, b):
    import math as maths
    from operator import xor

    def twice(function):
        return lambda *given, plus=1, **_: function(function(*given)) + plus

    @twice
    def step(x, by=2):
        return x + by if x > 0 else -x

    turn: int = 0
    while turn < 5:
        turn += 1
        if a == turn:
            break
    else:
        return xor(a, b) == maths.factorial(2)
    return step(turn, plus=b) > 7


class Residue:
    def __init__(self, value):
        self._value = value

    @property
    def value(self):
        return self._value - 5 if self._value >= 5 else self._value

    @value.setter
    def value(self, new):
        self._value = new if new > 0 else 0

    def __mul__(self, other):
        return Residue(0 if other.value == 0 else self.value * other.value % 5)

    def __neg__(self):
        return Residue(5 - self.value if self.value else 0)

    def __eq__(self, other):
        return self.value == other.value

    def __getitem__(self, power):
        return self.value if power else 1


def uses_its_own_operators(a, b):
    x = Residue(0)
    x.value = a
    x *= -Residue(b)
    return x != Residue(x[a > 2])


class Counter:
    def __init__(self, start):
        self.value = start

    def bump(self, step=1):
        if self.value < 4:
            self.value += step
        return self


@dataclasses.dataclass
class Point:
    x: int
    y: int


@functools.cache
def halved(x, times):
    return x if not times else halved(x // 2 if x % 2 else x + 1, times - 1)


def stream(x):
    while True:
        yield (x := (5 * x + 3) & 15)


def reads_a_stream_after_a_return(a, b):
    items, rng = stream(a), random.Random(1)
    if next(items) == b:
        return True
    for item, _ in zip(items, range(3), strict=False):
        if item == b + rng.randrange(9):
            return next(iter([a])) > 0
    return next(items) > 9


def changes_one_of_two_objects(a, b):
    first, second = Counter(a), Counter(b)
    (first if a > b else second).value += 2
    return first.value == second.value + 1


def pads_a_copy_of_bytes(a, b):
    message, buffer = bytes([b]), bytearray([b])
    padded, alias = message, buffer
    padded += b"\x80"
    alias += padded
    return len(message) + len(buffer) == a and (2 * padded)[2] > 3


def keeps_the_order_of_a_dictionary(a, b):
    named = {"x": a, "y": b} if a > 2 else {"y": 1, "x": b}
    return next(iter(named.values())) == 1 or named == {"y": 2, "x": 3}


def writing(row, value):
    row[0] = value
    yield value


def lets_python_change_things(a, b):
    rows, point, named = [[1, 2], [3, 4]], Point(1, 2), {"x": 1}
    if a > 2:
        list(map(list.reverse, rows))
        setattr(point, "x", 4)  # noqa: B010
    if b > 3:
        named.update(x=sum(writing(rows[1], a)))
    return (rows[0][0] + rows[1][0] + point.x + named["x"]) % 3 == 0


def returns_a_closure_early(a, b):
    def adder(key):
        if key > 2:
            step = 1
            return lambda x: x + step
        step = 2
        return lambda x: x + step

    return adder(a)(b) == 4


FUNCTIONS = [
    changes_one_of_two_objects,
    reads_a_stream_after_a_return,
    early_returns,
    changes_lists,
    rows_by_a_variable,
    changes_a_picked_row_in_a_branch,
    marks_a_global,
    finds_or_none,
    raises,
    leaves_a_name_unbound,
    overfills_a_bytearray,
    assigns_slices_and_keys,
    loops_and_wraps,
    uses_its_own_operators,
    returns_a_closure_early,
    lets_python_change_things,
    keeps_the_order_of_a_dictionary,
    pads_a_copy_of_bytes,
    lambda a, b: BYTES[b] + (300 if is_rare(a, b) else 1) > 3,
    lambda a, b: (BYTES[b] if a > 2 else 0) // 2 + BYTES[0] > 99,
    lambda a, b: {"x": a, "y": 1} == {"x": b, "y": 1} or {round(a)} < {b, 1},
    lambda a, b: struct.unpack(">HB", struct.pack("<BH", b, a + 2))[0] == 0x103,
    lambda a, b: b"".join(bytes([x]) for x in (b, a)) == b"\x01\x02",
    lambda a, b: sum(x * y for x in (a, b) for y in range(3) if x != y) == 6,
    lambda a, b: max([x for x in (a, b) if x > 3], default={x: x for x in range(7)}[b]) == 4,
    lambda a, b: Counter(a).bump().bump(step=b).value == 4,
    lambda a, b: Point(a, y=b).y > halved(a, 3),
    lambda a, b: sum(itertools.islice(stream(a), 3)) > 5 * b,
    lambda a, b: BYTES[b] + BYTES[a] < 100,
    lambda a, b: GRID[a, b] % 3 == 1 or GRID[1][a] == 5,
    lambda a, b: np.dot(GRID[1, :2], [a, b]) > 20,
    lambda a, b: bool(np.all(np.array([a, b]) * 2 > 3)),
    lambda a, b: b"quantum"[b] > 112 + a,
    lambda a, b: {1: 4, 2: -1, 4: 0}[a] < b,
    lambda a, b: {(1, 2): 9, (-1, 0): 3, (5, 5): 4}.get((a, b), 0) > 3,
    lambda a, b: {100: "x", 1: "y"}.get(a) == ("x", "y", "z")[b % 3],
    lambda a, b: all(12 // x > 2 for x in (b, a)),
    lambda a, b: any(x and 6 % x for x in (a, b)),
    lambda a, b: len({a, b, 3}) == 3,
    lambda a, b: {a, b} == {1, 2},
    lambda a, b: sorted([a, 2, b], reverse=True)[1] == 2,
    lambda a, b: len([x for x in range(5) if x > a if x != b]) == 2,
    lambda a, b: max((x for x in (a, b, 1) if x % 2), key=abs) == 1,
    lambda a, b: min(x for x in (a, b) if x > 2) == 4,
    lambda a, b: (a, b) < (b, 3) and a in range(-2, 5, 2),
    lambda a, b: [a, b, 4].index(4) + [a, b].count(1) == 1,
    lambda a, b: (5, -1, 0, 5, 3, 2).index(a) == b,
    lambda a, b: 2 in (6 // x for x in (a, b)),
    lambda a, b: hasattr(a, "real") and isinstance([x for x in (a, b) if x], list) and a == b,
    lambda a, b: bin(a).count("1") == b.bit_length(),
    lambda a, b: int.from_bytes(bytes([b, a]), "little") > 770,
    lambda a, b: (c := a * b) > 3 and c < 9 and isinstance(c, int),
    lambda a, b: functools.reduce(lambda x, y: x if x > y else y - 1, [a, b, 2]) == 3,
    lambda a, b: math.prod(map(abs, filter(None, [2, -1]))) * a == divmod(b, 2)[0],
    lambda a, b: pow(3, b, 7) == a,
    lambda a, b: (a or b) + ~(a > b) == 2,
]
