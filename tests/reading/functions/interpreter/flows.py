"""Random programs with ``while``, recursion, ranges up to a variable, ``match`` and ``try``."""

import random

from tests.problems.python import random_python

NAMES = ["a", "b", "c"]
# Each ends for any n from 0 up.
_SHRINKING = ["{n} &= {n} - 1", "{n} //= 3", "{n} >>= 1", "{n} -= 1"]
_ERRORS = ["ZeroDivisionError", "IndexError", "ValueError", "(LookupError, ArithmeticError)"]
_OF_NUMBERS = ["0", "1 | 2", "-1", "(3 | 4) as c", "int(c) if c > b", "c if c % 2", "None", "[c]"]
_OF_PAIRS = ["(0, _)", "(c, 1) | (1, c)", "[c, *_] if c < a", "(*_, 2 | 3)", "(c, b) if c == -b"]
_OF_PAIRS += ["(_, _, _)", "(int(), 0 | -2 as a)", "{'x': c}"]
_OF_OTHERS = ["None", "{'x': 1}", "{'x': c, 'y': 0 | 1}", "{'z': _}", "Point(0, c)", "Point(y=2)"]
_OF_OTHERS += ["Point(x=c) if c > 1", "'text'", "{'y': c, **rest} if rest['x']"]
_START = """\
import dataclasses, functools, itertools

@dataclasses.dataclass
class Point:
    x: int
    y: int

def down(n, m):
    return m if n <= 0 else across(n - 1, m + n) % 7

@functools.cache
def across(n, m):
    if n % 3 == 2:
        return 6 // (m - 4)
    return down(n // 2, m) + 1

def halves(n):
    while n > 0:
        yield n
        n //= 2

def f(a, b):
    c, row = 1, [a, 2, b]
"""


def random_flow(seed, depth=2):
    """The source of f(a, b)."""
    lines = _Writer(random.Random(seed)).block(depth, in_loop=False)
    return _START + "\n".join([*lines, "    return (a + 2 * b + c + row[0] + row[1]) % 3 > 0"])


class _Writer:
    def __init__(self, rng):
        self.rng, self.pick = rng, rng.choice

    def number(self):
        return f"({random_python(self.rng, NAMES, 1)}) % 7 - 2"

    def test(self):
        return random_python(self.rng, NAMES, self.rng.randrange(2), True)

    def block(self, depth, in_loop, may_jump=True):
        lines = []
        for _ in range(self.rng.randrange(1, 3)):
            nested = [self.branch, self.loop, self.loop, self.match, self.attempt] * (depth > 0)
            lines += self.pick([self.plain, self.plain, *nested])(depth - 1, in_loop, may_jump)
        return [f"    {line}" for line in lines]

    def plain(self, depth, in_loop, may_jump):
        name, other = self.pick(NAMES), self.pick(NAMES)
        jumps = [f"return {self.test()}", *["break", "continue"] * in_loop] * may_jump
        steps = self.range()
        lines = [
            f"{name} = {self.number()}",
            f"{name} = row[{other}]",
            f"row[{other} % 3] = {name} + 1",
            f"{name} = 5 // {other}",
            f"{name} = {self.pick(['down', 'across'])}({other} % 5, {name})",
            f"{name} = {self.pick(['sum', 'len', 'bool'])}({steps}) % 5 + ({other} in {steps})",
            f"{name} = sum(i * i for i in {steps} if i != {other}) % 5",
            *[f"if {self.test()}: {self.pick([*jumps, 'raise ValueError'])}"] * 4,
        ]
        return [self.pick(lines)]

    def range(self):
        parts = [self.pick([*NAMES, "-1", "3"]) for _ in range(self.rng.randrange(1, 4))]
        return f"range({', '.join(parts)})"

    def branch(self, *where):
        return [f"if {self.test()}:", *self.block(*where), *self.perhaps("else:", *where)]

    def loop(self, depth, in_loop, may_jump):
        n, start = f"n{depth}", f"{self.pick(NAMES)} % 6"
        shrink = "    " + self.pick(_SHRINKING).format(n=n)
        heads = [
            [f"{n} = {start}", f"while {n}{self.pick(['', ' > 1', ' and c != 2'])}:", shrink],
            [f"{n} = {start}", "while True:", f"    if not {n}: break", shrink],
            [f"{n} = {start}", f"while ({n} := {n} - 2) > 0:"],
            [f"{n} = {start}", "for i in itertools.count():", f"    if i * i >= {n}: break"],
            [f"for c in {self.range()}:"],
            [f"for c in reversed({self.range()}):"],
            [f"for c in halves({start}):"],
        ]
        body = self.block(depth, True, may_jump)
        return [*self.pick(heads), *body, *self.perhaps("else:", depth, in_loop, may_jump)]

    def match(self, *where):
        others = f"[None, {{'x': a, 'y': b}}, Point(a, b), 'text'][{self.pick(NAMES)} % 4]"
        subject, patterns = self.pick(
            [(self.number(), _OF_NUMBERS), ("a, b", _OF_PAIRS), (others, _OF_OTHERS)]
        )
        lines = [f"match {subject}:"]
        for pattern in self.rng.sample(patterns, 3) + ["_"] * self.rng.randrange(2):
            lines += [f"    {line}" for line in (f"case {pattern}:", *self.block(*where))]
        return lines

    def attempt(self, depth, in_loop, may_jump):
        where = depth, in_loop, may_jump
        lines = ["try:", *self.block(*where)]
        if has_a_handler := self.rng.random() < 0.7:
            lines += [f"except {self.pick(_ERRORS)}:", *self.block(*where)]
            lines += self.perhaps("else:", *where)
        if not has_a_handler or self.rng.random() < 0.5:
            lines += ["finally:", *self.block(min(depth, 1), False, may_jump=False)]
        return lines

    def perhaps(self, head, *where):
        return [head, *self.block(*where)] if self.rng.random() < 0.4 else []
