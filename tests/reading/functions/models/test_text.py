"""Text that depends on the variables agrees with Python, with no call made into a table."""

import random
import struct
from collections import Counter
from itertools import product
from unittest.mock import patch

import pytest

from qiskit_form_plugin import FunctionGate, MultiOracleGate, OracleError, estimate
from qiskit_form_plugin._reading.functions import reading
from qiskit_form_plugin._reading.functions.calling.fallbacks import Fallbacks
from qiskit_form_plugin._reading.functions.models import text_methods, text_search
from tests.problems.python import function_in

SEED = 0
VARIABLES = {"a": range(-2, 4), "b": range(5)}
HEAD = "import binascii, struct\nfrom tests.reading.functions.models.operands import digest\n"

TEXTS = [
    'chr(99 + a) + "-" + chr(65 + b)',
    '"ab c"[a] + "aAb1ß"[b] + "ab"[a & 1]',
    '"".join("01"[(a * 5 + b) >> k & 1] for k in range(4))',
    '("ab" if a > b else "ba") + ("b" if b & 1 else "a")',
    'chr(97 + b) + "b" if a else "a" + chr(65 + b)',
    'f"{(a + 2) * 50 + b:02x}"',
    'f"{b * 70}"',
    'f"{a * 7 + b}"',
    'f"{b * 3}:{b * 5 + (a & 1):o}"',
    "hex(b * 60 + (a & 3))",
    "hex(b * 112)[2:]",
    "bin(a * b)",
    "bin(b * 3 + (a & 1))[2:]",
    "bytes([b * 60, a & 255]).hex()",
    "bytes([48 + b, 99 + a]).decode()",
    '"Σa"[b & 1] + "ΣA "[a % 3]',
    '"+-1"[a % 3] + "0_ 1x"[b] + "1"',
    "chr(a * 100) + chr(b)",
]
USES = [
    *(f"t[{key}]" for key in ("0", "-1", "2", "a", "b", "1:", "2:", ":-1", "-2:", "::-1", "1:2")),
    *(f"t.{name}()" for name in ("upper", "lower", "swapcase", "casefold", "title", "strip")),
    *(f"t.is{name}()" for name in ("alpha", "digit", "alnum", "upper", "lower", "space", "ascii")),
    *(f"t {sign} {other}" for sign in ("==", "!=", "<", ">=") for other in ("u", "k")),
    *(
        f"t.{name}({other})"
        for name in ("count", "find", "rfind", "index", "rindex", "startswith", "endswith")
        for other in ("u[-1]", "k[-1:]", "k[:2]", '"0"', '""')
    ),
    *("u[0] in t", "k[1:] in t", 't[0] in "0ab"', "t in (k, u)", "t == 1", "t is None"),
    *("{k: 1, '': 2}.get(t, 3)", "t in {k, 'ab'}", "len({t, u, k})", "min(t, u)", "bool(t)"),
    *("t + u", "t * 2", "len(t)", "ord(t[-1])", "t.join('xyz')", "'-'.join(t)", "str(t)"),
    *("[c for c in t]", "list(reversed(t))", "sum(ord(c) for c in t)", "sorted([t, u])"),
    *("t.zfill(2)", "t.zfill(6)", "t.rjust(3, '0')", "t.rjust(5)", "t.ljust(4, '*')"),
    *("t.upper().zfill(4)", "t.center(6)", "t.zfill(2) == k.zfill(2)", "t.upper() == k.upper()"),
    *("t.replace('0', '')", "t.replace('a', 'xy')", "t.replace('0b', '')", "t.replace('ab', '-')"),
    *("t.translate({48: 'o', 97: None})", "t.split('b')", "t.startswith(('a', k))", "repr(t)"),
    *("t.encode()", "t.encode('ascii')", "bytes(t, 'latin-1')", "bytearray(t, 'utf-8')"),
    *("int(t)", "int(t, 16)", "int(t, base=2)", "int('0b' + t, 2)", "bytes.fromhex(t)"),
    *("f'{t:>5}|{u:.1}'", "'%4s%%%-3s' % (t, u)", "'{1}{0}{x:^5}'.format(t, u, x=t)"),
]
LAYOUTS = ["", "d", "x", "X", "b", "o", "02x", "08b", "#06x", "#b", "+d", "4", "<4x", "0>4X"]
LAYOUTS += ["*^7d", "=+5", "_b", "09_b", ",", " 03d"]
PERCENTS = ["%d", "%02x", "%X", "%#o", "%5d", "%-4i|", "%+.3d", "%s", "%04d%%"]
NUMBERS = ["a", "b", "a * 300 + b", "b * 67 + 9", "-1 - b * 5", "a < b", "(a ^ b) & 255"]
OF_BYTES = ["d.hex()", "d.hex(':')", "d.decode('ascii')", "d.decode('latin-1')", "str(d, 'ascii')"]
OF_BYTES += ["bytearray(d).hex().upper()", "struct.unpack('>h', d)", "struct.unpack('bb', d)"]
OF_BYTES += ["struct.unpack('<xb', d)", "struct.unpack('H', d)", "struct.pack('<b', a * 50)"]
OF_BYTES += ["binascii.hexlify(d)", "d.startswith((b'2', d[1:]))", "d.endswith(bytes([b]))"]
OF_BYTES += ["struct.unpack_from('b', d, 1)", "struct.unpack_from('>h', d * 2, offset=-3)"]
STRUCTS = [">bhq", "<i 2h", "=bxlh", "bih", "!b2xHi", "@h0ibb"]


@pytest.fixture
def on_its_own():
    with (
        patch.object(reading, "check", lambda *given: ""),
        patch.object(Fallbacks, "call", lambda self, work, *others: work()),
    ):
        yield


def verdict(body, path):
    """The body ends in an expression, whose digest must be Python's, or which raises as it does."""
    *lines, last = body
    source = "".join(f"    {line}\n" for line in [*lines, f"return digest({last})"])
    function = function_in(path, f"{HEAD}def f(a, b):\n{source}")
    expected = {}
    for a, b in product(*VARIABLES.values()):
        try:
            expected[a, b] = function(a, b)
        except (ValueError, LookupError, struct.error):
            expected[a, b] = None
    if set(expected.values()) == {None}:
        return "raises"
    try:
        gate = FunctionGate.from_function(function, VARIABLES)
    except OracleError:
        return "refused"
    for (a, b), own in expected.items():
        assert gate.value(gate.bitstring({"a": a, "b": b})) == own, f"{a=} {b=}\n{source}"
    return "followed"


def use_of(text, use, rng):
    """``k`` is a constant that the text sometimes equals."""
    point = f"{rng.choice([0, 1, 3])}, {rng.randrange(5)}"
    return [f"t, u = {text}, {rng.choice(TEXTS)}", f"k = (lambda a, b: {text})({point})", use]


@pytest.mark.parametrize("count", [1, pytest.param(5, marks=pytest.mark.slow)])
def test_every_use_of_text(count, tmp_path, on_its_own):
    rng, counts, followed = random.Random(SEED), Counter(), set()
    for at, use in enumerate(USES):
        for place, text in enumerate(rng.sample(TEXTS, count)):
            counts[own := verdict(use_of(text, use, rng), tmp_path / f"{at}_{place}.py")] += 1
            followed |= {use} if own == "followed" else set()
    print(dict(counts))
    assert counts["followed"] > 8 * counts["refused"]
    assert count == 1 or followed == set(USES)


@pytest.mark.parametrize("count", [2, pytest.param(len(NUMBERS), marks=pytest.mark.slow)])
def test_every_way_to_write_a_number(count, tmp_path, on_its_own):
    rng = random.Random(SEED)
    ways = [f"format(n, {own!r})" for own in LAYOUTS] + [f"{own!r} % n" for own in PERCENTS]
    ways += ["str(n)", "repr(n)", "oct(n)", "bin(n).count('1')", "'{:03}{}'.format(n, n)"]
    for at, way in enumerate(ways):
        for place, number in enumerate(rng.sample(NUMBERS, count)):
            assert verdict([f"n = {number}", way], tmp_path / f"{at}_{place}.py") == "followed", way


def test_bytes_and_signed_layouts(tmp_path, on_its_own):
    uses = [
        *OF_BYTES,
        *(
            f"(p := struct.pack({own!r}, a, -b, a * b))[::-1], struct.unpack({own!r}, p)"
            for own in STRUCTS
        ),
    ]
    for at, use in enumerate(uses):
        body = ["d = bytes([b * 50, a & 255])", f"({use})"]
        assert verdict(body, tmp_path / f"{at}.py") == "followed", use


def mixed(x):
    return (x * 0x9E3779B1 ^ x >> 7) & 0xFFFFFFFF


@pytest.mark.parametrize(
    "digest",
    [
        lambda x: f"{mixed(x):08x}" == "00c0ffee",
        lambda x: "%08X" % mixed(x) == "00C0FFEE",  # noqa: UP031
        lambda x: hex(mixed(x))[2:].zfill(8).upper() == "00C0FFEE",
        lambda x: hex(mixed(x)) == "0xc0ffee",
        lambda x: bin(mixed(x))[2:].rjust(32, "0") == f"{0xC0FFEE:032b}",
        lambda x: str(mixed(x)) == "12648430",
        lambda x: mixed(x).to_bytes(4, "big").hex() == "00c0ffee",
        lambda x: "".join(f"{own:02x}" for own in struct.pack("<I", mixed(x))) == "eeffc000",
    ],
)
def test_a_digest_costs_what_its_integer_does(digest):
    def cost(function):
        return estimate(MultiOracleGate.from_function(function, {"x": range(2**10)}))

    assert cost(digest) == cost(lambda x: mixed(x) == 0xC0FFEE)


def test_text_with_few_values_is_a_key_and_goes_to_any_code(on_its_own):
    def function(word):
        counts = dict.fromkeys("ACGT", 0)
        for own in word:
            counts["ACGT"[own]] += 1
        return counts["G"] * 10 + complex("1234"[word[0]]).real.is_integer()

    gate = FunctionGate.from_function(function, {"word": [range(4)] * 3})
    assert gate.value(gate.bitstring({"word[0]": 2, "word[1]": 0, "word[2]": 2})) == 21


def test_is_does_not_compare_text(on_its_own):
    letter = "a"
    with pytest.raises(OracleError, match="write =="):
        MultiOracleGate.from_function(lambda x: chr(x) is letter, {"x": range(128)})


def scrambled(x):
    for _ in range(3):
        x = (x * x + 12_345 ^ x >> 9) % 2**32
    return x


@pytest.mark.parametrize(
    ("owner", "name", "fault"),
    [
        (text_search, "_places_of", lambda real: lambda own, code: real(own, code ^ 1)),
        (text_methods, "mapped", lambda real: lambda heap, _, own: real(heap, str, own)),
    ],
)
def test_the_self_check_sees_a_fault_in_text_that_no_sample_solves(owner, name, fault):
    def function(x):
        return f"{scrambled(x):08x}".upper() == "23456789"

    assert "on a sample" in str(MultiOracleGate.from_function(function, {"x": range(2**32)}))
    with (
        patch.object(owner, name, fault(getattr(owner, name))),
        pytest.raises(OracleError, match="disagrees"),
    ):
        MultiOracleGate.from_function(function, {"x": range(2**32)})
