"""Bounds that are too narrow would end a loop too soon, on inputs that a sample may never meet."""

import random

import numpy as np
import pytest

from qiskit_form_plugin._problem.arithmetic import ZERO, Sum, opposite
from qiskit_form_plugin._reading.functions.arguments import Arguments
from qiskit_form_plugin._reading.functions.stand_ins.traced import number_of, traced
from qiskit_form_plugin._reading.functions.tracing.columns import Columns
from qiskit_form_plugin._reading.functions.tracing.narrowing import Narrowing, NoInput
from qiskit_form_plugin._reading.functions.tracing.trace import Trace

# Each gives two values from two. Most are near a shape that has a rule of its own.
STEPS = [
    lambda x, y, pick: (x & x - 1, y),
    lambda x, y, pick: (x & x + 1, y & y - 2),
    lambda x, y, pick: (x ^ x & -x, y ^ x & -x),
    lambda x, y, pick: (x - (x & -x), y - (x & -x)),
    lambda x, y, pick: (y, x % y),
    lambda x, y, pick: (x, y % x),
    lambda x, y, pick: (x ^ y, (x & y) << 1),
    lambda x, y, pick: ((x ^ y) & 15, (x & y) << 2 & 30),
    lambda x, y, pick: (x // 3, y >> 1),
    lambda x, y, pick: (x % 2, y % 5),
    lambda x, y, pick: (x | (x == 0), y | (x == 0)),
    lambda x, y, pick: (x * 4 | y * 2, x // y),
    lambda x, y, pick: (y - x, x - 3),
    lambda x, y, pick: (x + 300 * y >> 1, (y << 9) - x),
    lambda x, y, pick: (pick(x < 0, -x, x), pick(y >= 3, y, 2 - y)),
    lambda x, y, pick: (pick(x > y, x - y, x), pick(x > y, y, y - x)),
    lambda x, y, pick: (pick(y & 1, (x + y) // 2 + 1, x), pick(y & 1, y, (x + y) // 2)),
    lambda x, y, pick: (pick(x % 3, x, x + (y - x) // 3), pick(x % 3, x + (y - x) // 3 - 1, y)),
]
TESTS = [
    lambda x, y: x != 0,
    lambda x, y: y != 0,
    lambda x, y: x < y,
    lambda x, y: 2 * x >= 3 - y,
    lambda x, y: x % 3 == 0,
    lambda x, y: y & 3 == 0,
    lambda x, y: x & 5 == 0,
    lambda x, y: (x > 1) & (y > 0),
]


@pytest.mark.mostly_slow
@pytest.mark.parametrize("first", range(0, 1_500, 75))
def test_narrowed_bounds_and_tried_bits_agree_with_all_inputs(first):
    for seed in range(first, first + 75):
        rng, trace = random.Random(seed), Trace()
        terms, lows = trace.terms, [rng.choice([0, 0, 0, 1, -5]) for _ in "xy"]
        arguments = Arguments({"x": range(lows[0], lows[0] + 16), "y": range(lows[1], lows[1] + 8)})
        x, y = arguments.stand_ins(trace)

        def pick(test, *arms, terms=terms, trace=trace):
            return traced(trace, terms.select(terms.truth(number_of(test)), *map(number_of, arms)))

        narrowing, tests, sums, steps = Narrowing(terms), [], [], rng.sample(STEPS, 2)
        has_ended = False
        try:
            for _ in range(rng.randrange(1, 6)):
                test = number_of(rng.choice(TESTS)(x, y))
                tests.append(opposite(test) if rng.random() < 0.2 else test)
                narrowing.assume(tests[-1])
                x, y = steps[rng.random() < 0.3](x, y, pick)
                sums += [(own, narrowing.bounds(own)) for own in map(number_of, (x, y, y - x))]
        except NoInput:
            has_ended = True
        except ZeroDivisionError:
            continue
        every = (Sum(0, ((at, 1),)) for at in range(len(terms.terms)))
        bits = [terms.bit(at).weights[0][0] for at in range(7)]
        points = [{at: code >> place & 1 for place, at in enumerate(bits)} for code in range(128)]
        columns = Columns.at(terms.terms, points, range(len(terms.terms)))
        rows = np.all([columns.of(test) for test in tests], axis=0)
        if rows.any():
            assert not has_ended, seed
            for own, (low, high) in sums + [(own, narrowing.bounds(own)) for own in every]:
                values = np.array(columns.of(own))[rows]
                assert low <= values.min() and values.max() <= high, seed
        trace.assume(*tests)
        if ZERO not in tests and trace.holding():
            valid = np.all([rows, *map(columns.of, trace.guards)], axis=0)
            assert trace.unrolling.goes_on() or not valid.any(), seed
