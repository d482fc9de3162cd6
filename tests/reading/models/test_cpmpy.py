"""CPMpy models mean what CPMpy's own ``value()`` says."""

import itertools
import pickle
import random

import pytest

from qiskit_form_plugin import MultiOracleGate, OracleError, verify
from tests.battery import synth_multi_oracle
from tests.reading.expressions.test_integers import answers

cp = pytest.importorskip("cpmpy")
argval = pytest.importorskip("cpmpy.expressions.utils").argval


class RandomModel:
    def __init__(self, seed):
        self.rng = rng = random.Random(seed)
        lows = rng.choices([-2, -1, 0, 0, 0], k=3)
        self.integers = [
            cp.intvar(low, low + rng.randint(2, 3), name=f"x{i}") for i, low in enumerate(lows)
        ]
        self.bit = cp.boolvar(name="b")

    def number(self, depth):
        rng = self.rng
        if depth <= 0:
            return rng.choice(self.integers)
        a, b, c = self.numbers(depth - 1)
        grid = cp.cpm_array([[1, 0, 2], [-1, 3, 2]])
        forms = [
            lambda: a + b - rng.randrange(3),
            lambda: cp.sum([2 * a, -1 * b, self.truth(depth - 1)]),
            lambda: a * b,
            lambda: a // b,
            lambda: a % b,
            lambda: a // rng.choice([-2, 2, 3]),
            lambda: a % rng.choice([-2, 2, 3]),
            lambda: abs(a),
            lambda: a**2,
            lambda: cp.min(a, b, 1),
            lambda: cp.max(a, b),
            lambda: cp.cpm_array([3, 1, 2])[a],
            lambda: cp.cpm_array([a, 1, b])[c],
            lambda: grid[a, b],
            lambda: cp.Count([a, b], c),
            lambda: cp.Among([a, b, c], [0, 2]),
            lambda: cp.NValue([a, b, c]),
            lambda: cp.NValueExcept([a, b, c], 0),
        ]
        return rng.choice(forms)()

    def numbers(self, depth):
        shuffled = self.rng.sample(self.integers, 3)
        return [self.number(depth) if depth and self.rng.random() < 0.5 else x for x in shuffled]

    def truth(self, depth, form=None):
        rng, bit = self.rng, self.bit
        own = a, b, c = self.numbers(depth)
        rows = [[rng.randrange(-1, 3) for _ in "ab"] for _ in range(5)]
        moves = [(s, v, rng.choice("pq")) for s in "pq" for v in range(3) if v != 1 or s == "p"]
        layers = [("r", 0, "m"), ("r", 1, "n"), ("m", 1, "t"), ("n", 0, "t"), ("n", 2, "t")]

        def inner():
            return self.truth(depth - 1) if depth else bit

        forms = [
            lambda: a < b,
            lambda: a + 1 == b,
            lambda: a != c,
            lambda: inner() | (a >= 1),
            lambda: inner().implies(a <= b),
            lambda: ~inner() & (b > 0),
            lambda: cp.Xor([inner(), bit, a > b]),
            lambda: cp.IfThenElse(inner(), a > 0, ~bit),
            lambda: cp.InDomain(a, range(-30, 30)),
            lambda: cp.InDomain(a, [-1, 1, 2]),
            lambda: cp.AllDifferent(own),
            lambda: cp.AllDifferentExcept0(own),
            lambda: cp.AllEqual(own),
            lambda: cp.AllEqualExceptN(own, [1]),
            lambda: cp.Circuit(own),
            lambda: cp.Inverse([a, b], [c, a]),
            lambda: cp.Table([a, b], rows),
            lambda: cp.NegativeTable([a, b], rows),
            lambda: cp.ShortTable([a, b], [[0, "*"], *rows[:2]]),
            lambda: cp.Regular(own, moves, "p", ["p"]),
            lambda: cp.MDD([a, b], layers),
            lambda: cp.Cumulative([a, b, 1], [2, c, 1], None, [1, 2, 1], 2),
            lambda: cp.Cumulative([a, b], [1, 2], [c, b + 2], [1, a], 2),
            lambda: cp.CumulativeOptional([a, b], [2, c], None, [2, 1], 2, [bit, a > 0]),
            lambda: cp.NoOverlap([a, b], [2, c]),
            lambda: cp.NoOverlapOptional([a, b], [1, 2], [c, b + 2], [bit, b < 2]),
            lambda: cp.Reservoir([a, b, 1], [2, -1, 1], 0, 2),
            lambda: cp.ReservoirOptional([a, b], [2, -1], 0, 2, [bit, a < 2]),
            lambda: cp.Precedence(own, [0, 1, 2]),
            lambda: cp.GlobalCardinalityCount([a, b], [0, 1], [c, 1], closed=rng.random() < 0.5),
            lambda: rng.choice([cp.Increasing, cp.IncreasingStrict])(own),
            lambda: rng.choice([cp.Decreasing, cp.DecreasingStrict])(own),
            lambda: rng.choice([cp.LexLess, cp.LexLessEq])([a, b], [c, a]),
            lambda: rng.choice([cp.LexChainLess, cp.LexChainLessEq])([[a, b], [b, c], [1, a]]),
        ]
        return (rng.choice(forms) if form is None else forms[form % len(forms)])()


@pytest.mark.mostly_slow
@pytest.mark.parametrize("seed", range(204))
def test_random_models_agree_with_cpmpy(seed):
    made = RandomModel(seed)
    constraint, variables = made.truth(seed // 68, seed), [*made.integers, made.bit]
    gate = MultiOracleGate.from_model(cp.Model(cp.sum(variables) > -99, constraint))
    expected = set()
    for values in itertools.product(*(range(v.lb, v.ub + 1) for v in variables)):
        for variable, value in zip(variables, values, strict=True):
            variable._value = value
        if argval(constraint):
            expected.add(values)
    assert sorted(answers(gate)) == sorted(expected), str(constraint)
    if seed % 3 == 0:
        assert verify(gate, synth_multi_oracle(gate, 5_000, leaf_layer="direct")).proof


def test_a_partial_function_keeps_its_guard_in_a_trivial_constraint():
    x, y = cp.intvar(0, 3, name="x"), cp.intvar(0, 3, name="y")
    cost = cp.cpm_array([3, 1, 2])
    tests = [cp.InDomain(x // y, range(-3, 4)), cp.InDomain(x % y, [0, 1, 2])]
    tests.append(cp.InDomain(cost[x], [1, 2, 3]))
    assert [len(answers(MultiOracleGate.from_model(cp.Model(t)))) for t in tests] == [12, 12, 3]
    assert len(answers(MultiOracleGate.from_model(cp.Model(minimize=x // y)))) == 12


class IsDouble(cp.expressions.globalconstraints.GlobalConstraint):
    """A user's own constraint, whose helper has the same name each time, as across processes."""

    def __init__(self, value):
        super().__init__("is_double", (value,))

    def decompose(self):
        half = cp.intvar(0, 3)
        half.name = "IV0"
        return [self.args[0] == 2 * half], []


def with_a_helper(variable):
    with pytest.warns(UserWarning, match="'is_double' adds the variable 'IV0"):
        return MultiOracleGate.from_model(cp.Model(IsDouble(variable)))


def test_helpers_are_never_matched_by_name():
    first, second = (with_a_helper(cp.intvar(0, 3, name=name)) for name in "xy")
    assert len(answers(first & pickle.loads(pickle.dumps(second)))) == 4
    namesake = MultiOracleGate.from_expression("IV0 in 0..3; IV0 == 3")
    assert len(answers(first & namesake)) == len(answers(namesake & first)) == 2
    unnamed = cp.intvar(0, 3)
    unnamed.name = "IV0"
    assert answers(with_a_helper(unnamed)) == [(0, 0), (2, 1)]


def test_helpers_are_never_set_free():
    even = with_a_helper(cp.intvar(0, 3, name="a"))
    for combine in (lambda: ~even, lambda: even | even, lambda: even.at_least(0)):
        with pytest.raises(OracleError, match="CPMpy added"):
            combine()


def test_a_wide_variable_and_a_deep_model():
    wide = MultiOracleGate.from_model(cp.Model(cp.InDomain(cp.intvar(0, 2**30, name="y"), [1, 5])))
    verdicts = [wide.evaluate_bitstring(wide.bitstring({"y": y})) for y in (1, 4, 5)]
    assert verdicts == [True, False, True]

    def nest(depth):
        value = cp.intvar(0, 1)
        for _ in range(depth):
            value = cp.Abs(value - cp.intvar(0, 1))
        return MultiOracleGate.from_model(cp.Model(value == 1))

    assert nest(400).evaluate_bitstring("1" * 401)
    with pytest.raises(OracleError, match="nest over the limit"):
        nest(1_500)


def test_an_excepted_value_may_be_a_variable():
    x, y, z = (cp.intvar(0, 1, name=name) for name in "xyz")
    gate = MultiOracleGate.from_model(cp.Model(cp.AllDifferentExceptN([x, y], [z])))
    assert set(answers(gate)) == set(itertools.product((0, 1), repeat=3)) - {(0, 0, 1), (1, 1, 0)}


def test_a_bit_that_its_bounds_fix_has_no_qubit():
    bit, x = cp.boolvar(name="b"), cp.intvar(0, 3, name="x")
    bit.lb = 1
    gate = MultiOracleGate.from_model(cp.Model(bit, x == 2))
    assert gate.variables == ["x[0]", "x[1]"] and answers(gate) == [(1, 2)]


@pytest.mark.parametrize("constant", [1.5, float("inf"), float("nan")])
def test_a_constant_must_be_whole(constant):
    with pytest.raises(OracleError, match="whole numbers only"):
        MultiOracleGate.from_model(cp.Model(cp.intvar(0, 3) != constant))
