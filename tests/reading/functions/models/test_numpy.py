"""NumPy's own results are the reference, on every input, and not only on the seeded ones."""

import random

import numpy as np
import pytest

from qiskit_form_plugin import MultiOracleGate, OracleError
from tests.problems.python import function_in
from tests.reading.functions.agreement import is_followed

pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning")

VARIABLES = {"a": range(-2, 6), "b": range(8)}
HEAD = """
import numpy as np
BYTES = np.array([250, 3, 200, 7, 128, 0, 99, 255], dtype=np.uint8)
GRID = np.arange(-30, 130, 10, dtype=np.int8).reshape(4, 4)
def f(a, b):
    x = np.array([BYTES[b], BYTES[a], 9, b], dtype=np.uint8)
    y = np.array([a * 25, b, -100, 3], dtype=np.int8)
    z = np.array([a, b, 2**62, -1])
    t = np.array([a > 1, b > 3, True, False])
"""
ARRAYS, SCALARS = [*"xyzt", "BYTES[:4]", "GRID[b & 3]"], ["a", "b", "3", "x[1]", "y[0]", "(a > b)"]
TYPES = ["np.uint8", "np.int8", "np.uint16", "np.int64", "bool"]
FORMS = [
    *(f"({{A}} {symbol} {{B}})" for symbol in [*"+-*&|^<", "==", ">=", "!=", "//", "%", ">>"]),
    *(f"({{S}} {symbol} {{A}})" for symbol in [*"+-*^>"]),
    *(f"np.{name}({{A}}, {{B}})" for name in ["minimum", "maximum", "logical_and", "logical_xor"]),
    *(f"np.{name}({{A}})" for name in ["abs", "cumsum", "flip", "logical_not", "array", "copy"]),
    *(f"({{A}} ^ np.{name}({{A}}))" for name in ["sum", "max", "any", "count_nonzero"]),
    *(f"({{A}} + {{A}}.{name}())" for name in ["min", "all", "sum"]),
    "(~{A})",
    "(-{A})",
    "({A} << 3)",
    "({A} // 3)",
    "({A} * 0x5851F42D4C957F2D)",
    "{A}.astype({T})",
    "np.array([{S}, {S}, 1, {S}], dtype={T})",
    "np.array([{S}, {S}, {S}, {S}])",
    "np.roll({A}, 1)",
    "np.where({A}, {B}, {B})",
    "np.concatenate([{A}[2:], {A}[:2]])",
    "np.append(np.diff({A}), np.prod([{S}, {S}]))",
    "np.bitwise_xor.accumulate({A})",
    "({A}.reshape(2, 2).T @ GRID[:2, 1:3]).ravel()",
    "BYTES[{A} & 7]",
    "{A}[[3, 0, b & 3, 1]]",
    "GRID[{A} & 3, a]",
    "({A} if a > b else {A})",
]
CHANGES = [
    "{V}[1] = {S}",
    "{V}[b] = {S}",
    "{V}[1:3] = {A}[:2]",
    "{V}[:2] = [{S}, {S}]",
    "{V} += {B}",
    "{V}[::2] ^= {S}",
    "{V}.reshape(2, 2)[b & 1][0] = 1",
    "{V}.reshape(2, 2).T[a, 1] += 1",
    "{V}.flatten()[0] = 1",
    "{V} = {A}",
    "alias = {V} if b > 2 else {V}; alias[0] = 0",
    "{V} = np.zeros(4, {T}); {V}[3] = {S}",
]


def filled(rng, form, depth):
    def array():
        return filled(rng, rng.choice(FORMS), depth - 1) if depth else rng.choice(ARRAYS)

    makers = {
        "{A}": array,
        "{B}": lambda: rng.choice([array(), rng.choice(SCALARS)]),
        "{S}": lambda: rng.choice(SCALARS),
        "{T}": lambda: rng.choice(TYPES),
        "{V}": lambda: rng.choice("xyzt"),
    }
    for mark, make in makers.items():
        while mark in form:
            form = form.replace(mark, make(), 1)
    return form


def random_source(rng):
    lines = [
        rng.choice(["", "if a + b > 4: "]) + filled(rng, rng.choice(CHANGES), 0)
        for _ in range(rng.randrange(3))
    ]
    lines.append(f"items = [*{filled(rng, rng.choice(FORMS), rng.randrange(2))}, *x, *y, *z, *t]")
    lines.append(f"return sum(int(item) % 251 for item in items) & {1 << rng.randrange(3)} == 0")
    return HEAD + "".join(f"    {line}\n" for line in lines)


def test_random_code_agrees_with_numpy(tmp_path):
    sources = (random_source(random.Random(seed)) for seed in range(40))
    followed = [
        is_followed(own, VARIABLES, tmp_path / f"{at}.py") for at, own in enumerate(sources)
    ]
    assert sum(followed) > len(followed) // 2


@pytest.mark.parametrize(
    "lines",
    [
        "return np.sum([BYTES[a], BYTES[b]]) == 450",
        "return (np.array([a, b]) * 0x5851F42D4C957F2D)[0] < 0",
        "x ^= np.uint8(b); return bytes(BYTES[x & 7])[0] == 200",
        "state = BYTES.copy(); state[b] += 100; return np.array_equal(state[:2], [94, 3])",
        "order = np.arange(8); np.random.default_rng(1).shuffle(order); return order[b] == a",
        "row = np.zeros(2, int); np.add(row, 1, row); b > 2 and row.fill(3); return row[0] == a",
        "return (x > 100).tolist() == [True, False, False, False]",
    ],
)
def test_common_code_is_followed(lines, tmp_path):
    assert is_followed(f"{HEAD}    {lines}\n", VARIABLES, tmp_path / "f.py")


def test_an_array_of_wide_integers_needs_a_dtype():
    with pytest.raises(OracleError, match="give a dtype"):
        MultiOracleGate.from_function(lambda b: np.array([b])[0] == 1, {"b": range(2**70)})


@pytest.mark.parametrize(
    ("lines", "reason"),
    [
        ("BYTES[0] = b", "Copy it first"),
        ("GRID[b][0] = 1", "Copy it first"),
        ("a = np.sort(x)", "sort is not followed"),
        ("a = x[t]", "mask"),
        ("a = np.zeros(3, int).view()", "view"),
        ("x.flat[0] = 1", "cannot be followed"),
        ("a = x.std()", "float"),
        ("a = 9 // x", "divisor may be 0"),
    ],
)
def test_refusals(lines, reason, tmp_path):
    function = function_in(tmp_path / "f.py", f"{HEAD}    {lines}\n    return True\n")
    with pytest.raises(OracleError, match=f"line 10: .*{reason}"):
        MultiOracleGate.from_function(function, VARIABLES)
