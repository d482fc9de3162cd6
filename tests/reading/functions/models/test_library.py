"""Each model of an operator, a built-in or a method agrees with Python, or is refused."""

import ast
import binascii
import enum
import gc
import itertools
import logging
import operator
import random
import struct
import weakref
from collections import Counter, defaultdict, deque
from functools import partial
from itertools import islice, product
from types import MappingProxyType, ModuleType, SimpleNamespace
from unittest.mock import patch

import numpy as np
import pytest

from qiskit_form_plugin import MultiOracleGate, OracleError
from qiskit_form_plugin._reading.functions import reading
from qiskit_form_plugin._reading.functions.arguments import Arguments
from qiskit_form_plugin._reading.functions.calling.calls import Calls
from qiskit_form_plugin._reading.functions.interpreter.evaluation import OPERATORS
from qiskit_form_plugin._reading.functions.interpreter.statements import Interpreter
from qiskit_form_plugin._reading.functions.models.library import SILENCED
from qiskit_form_plugin._reading.functions.protocol.dispatch import MIRRORED
from qiskit_form_plugin._reading.functions.tracing.trace import Trace
from tests.problems.python import function_in
from tests.reading.functions.models.operands import OPERANDS, Box, Pair, Right, digest

pytestmark = pytest.mark.filterwarnings("ignore")

SEED = 0
SOME = 6  # Functions that share their code with others get so many of the operands.
ON_EVERY_OPERAND = {len, bool, int, list, bytes, set, dict, sum, min, sorted, iter, reversed}
ON_EVERY_OPERAND |= {operator.add, operator.eq, operator.lt, operator.contains, operator.getitem}
ON_EVERY_OPERAND |= {next}
VARIABLES = {"a": range(-1, 3), "b": range(4)}
INPUTS = list(product(*VARIABLES.values()))
PLANES = Arguments(VARIABLES).all_planes()
RAISES = -1_000_003
MODELS = list(Interpreter(Trace()).library.models)
TYPES = {name: type(make(1, 2)) for name, make in OPERANDS.items()}
HAVE_VARIABLES = [
    name
    for name, make in OPERANDS.items()
    if len({digest(make(a, b)) for a, b in INPUTS}) > 1 or name == "a function"
]
# None of these can take a variable, or else its result would be a float.
ALWAYS_REFUSED = {dir, eval, exec, globals, locals, id, range, int.__truediv__, int.__rtruediv__}

BEFORE_A_MESSAGE = {
    model: [logging.getLogger()] * ("." in model.__qualname__) + [0] * (model.__name__ == "log")
    for model in SILENCED
}

# Calls that no choice among the operands would make, or whose results have no end.
WRITTEN_OUT = {
    **dict.fromkeys(ALWAYS_REFUSED, lambda model, a, b: model(a)),
    **dict.fromkeys(SILENCED, lambda model, a, b: model(*BEFORE_A_MESSAGE[model], "%s", a)),
    enum.EnumMeta.__call__: lambda model, a, b: model(Right, b),
    binascii.hexlify: lambda model, a, b: model(bytes([b, 200 + a])),
    str.__mod__: lambda model, a, b: model("%02x %s", (b * 9, a)),
    str.format: lambda model, a, b: model("{:03b} {own}", b, own=a),
    str.translate: lambda model, a, b: model(chr(98 + a) + "abcd"[b], {97: "z", 98: 65}),
    **dict.fromkeys((bytes.fromhex, bytearray.fromhex), lambda model, a, b: model(f"{b}f")),
    int.to_bytes: lambda model, a, b: model(a * 99 + b, 2, "little", signed=True),
    int.from_bytes: lambda model, a, b: model([b * 80, a], "big", signed=True),
    struct.pack: lambda model, a, b: model(">HbB", b * 99, a, a + b),
    struct.unpack: lambda model, a, b: model("<hB", bytes([3, b * 80, a])),
    struct.unpack_from: lambda model, a, b: [
        model("<hB", bytes([a + 1, 3, b * 80, a, 9]), offset=start) for start in (0, 1, -3)
    ],
    itertools.count: lambda model, a, b: islice(model(a, b), 3),
    list.remove: lambda model, a, b: [model(own := [2, a, b], 2), own],
    set.add: lambda model, a, b: [model(own := set(), Box(a)), own],
    setattr: lambda model, a, b: [model(own := Box(b), "value", a), own],
    itertools.cycle: lambda model, a, b: islice(model([a, b]), 5),
    itertools.repeat: lambda model, a, b: [model(a, 2), islice(model(b), 3)],
    super: lambda model, a, b: model(Pair, Pair(a, b)).count(1),
    partial: lambda model, a, b: model(divmod, a)(b),
    SimpleNamespace: lambda model, a, b: model(value=a),
    SimpleNamespace.__setattr__: lambda model, a, b: [model(own := SimpleNamespace(), "v", a), own],
    object.__getattribute__: lambda model, a, b: model(Box(a), "value"),
    operator.attrgetter.__call__: lambda model, a, b: operator.attrgetter("value")(Box(a)),
    operator.matmul: lambda model, a, b: model(np.array([a, b]), np.array([b, 3])),
    operator.imatmul: lambda model, a, b: model(np.array([a, b]), np.array([[b, 3], [1, a]])),
    set.__len__: lambda model, a, b: [model({a, b, 1}), model({Box(a), Box(b)})],
    **dict.fromkeys(
        (range.__bool__, range.__iter__, range.__len__, range.__reversed__),
        lambda model, a, b: model(range(a, b)),
    ),
    frozenset.__len__: lambda model, a, b: model(frozenset([a, b, 1])),
    defaultdict.__missing__: lambda model, a, b: [model(own := defaultdict(int, v=a), 1), own],
    type({}.items()).__contains__: lambda model, a, b: model({1: 2, 2: a}.items(), (b, 2)),
    bytes.join: lambda model, a, b: model(bytes([a]), [b"12", bytes([b])]),
    bytearray.join: lambda model, a, b: model(bytearray([a]), [b"12", bytes([b])]),
    operator.concat: lambda model, a, b: [model([a], [b, 1]), model(bytes([b]), b"1")],
    operator.iconcat: lambda model, a, b: [model(own := [a], (b, 1)), own],
    memoryview.__getitem__: lambda model, a, b: model(memoryview(b"abcdef").cast("H"), a + b),
    MappingProxyType: lambda model, a, b: dict(model({1: a, 2: b})),
    **{
        getattr(MappingProxyType, name): lambda model, a, b: model(
            MappingProxyType({1: a, 2: 7}), b
        )
        for name in ("__contains__", "__getitem__", "get")
    },
    **{
        getattr(MappingProxyType, name): lambda model, a, b: model(MappingProxyType({1: a, 2: b}))
        for name in ("__len__", "copy", "items", "keys", "values")
    },
    slice: lambda model, a, b: model(a, b).stop,
    object.__new__: lambda model, a, b: model(Box, a),
    bytearray.insert: lambda model, a, b: [model(own := bytearray([b, 1]), 1, a), own],
    weakref.ref: lambda model, a, b: [model(own := Box(a))(), own],
    weakref.ref.__call__: lambda model, a, b: [model(weakref.ref(own := Box(a))), own],
    object.__init__: lambda model, a, b: model(Box(a)),
    tuple.__new__: lambda model, a, b: model(Pair, [a, b]),
    ModuleType.__setattr__: lambda model, a, b: [model(own := ModuleType("m"), "v", a), own.v],
    **{
        kind.__new__: lambda model, a, b: [model(model.__self__, [a, b]), a]
        for kind in (list, dict, deque)
    },
    **{
        kind.bit_count: lambda model, a, b: model.__objclass__(b * 37).bit_count()
        for kind in {np.dtype(code).type for code in np.typecodes["AllInteger"]}
    },
}


def called(model, names, as_a_method):
    """The call's result, with its first argument as it is afterwards."""
    makers = [OPERANDS[name] for name in names]

    def call(a, b, is_made):
        given = [make(a, b) for make in makers]
        function = getattr(given[0], model.__name__) if as_a_method else model
        result = digest(function(*given[as_a_method:])) if is_made else 0
        return [result, given[0]]

    return call


def written_out(model):
    return lambda a, b, is_made: digest(WRITTEN_OUT[model](model, a, b)) if is_made else 0


def plainly(call, a, b):
    return digest(call(a, b, True))


def in_a_branch(call, a, b):
    return digest(call(a, b, a != b))


def in_a_try(call, a, b):
    try:
        return digest(call(a, b, True))
    except (ValueError, IndexError):
        return -11
    except (KeyError, ZeroDivisionError):
        return -12


SETTINGS = [plainly, in_a_branch, in_a_try]


def by_python(setting, call, a, b):
    try:
        return setting(call, a, b)
    except Exception:
        return RAISES


def verdict(setting, call):
    """The gate compares its own result with Python's, so it must hold unless Python raises."""
    table = [by_python(setting, call, a, b) for a, b in INPUTS]

    def agrees(a, b):
        expected = table[4 * (a + 1) + b]
        return (setting(call, a, b) == expected) | (expected == RAISES)

    try:
        gate = MultiOracleGate.from_function(agrees, VARIABLES)
    except OracleError:
        return "refused"
    returns = sum(1 << at for at, own in enumerate(table) if own != RAISES)
    return "followed" if gate._problem.marked(PLANES, len(INPUTS)) == returns else "wrong"


def is_meaningful(model, names):
    try:
        result = model(*(OPERANDS[name](1, 2) for name in names))
        digest(result)
    except Exception:
        return False
    if type(result) is str and " at 0x" in result:  # An address differs from call to call.
        return False
    return result is not NotImplemented or model.__name__.strip("_") in MIRRORED


def operands_for(model, rng):
    """For each operand that the model takes first, some others that Python accepts with it."""
    owner = getattr(model, "__objclass__", object)
    firsts = [name for name, kind in TYPES.items() if issubclass(kind, owner)]
    if len(firsts) == len(TYPES) and model not in ON_EVERY_OPERAND:
        firsts = rng.sample(firsts, SOME)
    for first in firsts:
        for _ in range(max(20, 400 // len(firsts))):
            others = (rng.choice(rng.choice([list(OPERANDS), "ab1"])) for _ in range(2))
            names = (first, *islice(others, rng.choice([0, 1, 1, 1, 2])))
            if not set(names).isdisjoint(HAVE_VARIABLES) and is_meaningful(model, names):
                yield names
                break


def cases_of(model, rng):
    if model in WRITTEN_OUT:
        for setting in SETTINGS:
            yield setting.__name__, setting, written_out(model)
        return
    for names in operands_for(model, rng):
        as_a_method = hasattr(model, "__objclass__") and rng.random() < 0.5
        setting = rng.choice(SETTINGS)
        text = f"{names} {setting.__name__} {as_a_method=}"
        yield text, setting, called(model, names, as_a_method)


def name_of(model):
    return getattr(model, "__qualname__", model.__name__)


@pytest.fixture(autouse=True)
def no_self_check():
    with patch.object(reading, "check", lambda *given: ""):
        yield


@pytest.fixture(autouse=True)
def few_collections():
    """Each reading leaves cycles behind, and to collect them often takes a fifth of the time."""
    thresholds = gc.get_threshold()
    gc.set_threshold(100_000)
    yield
    gc.set_threshold(*thresholds)


@pytest.mark.slow
def test_every_model_agrees_with_python_or_is_refused():
    counts, wrong, followed = Counter(), [], set()
    used, modelled = set(), Calls._modelled

    def noting(calls, function, *others):
        used.add(function)
        return modelled(calls, function, *others)

    with patch.object(Calls, "_modelled", noting):
        for model in MODELS:
            rng = random.Random(f"{SEED} {name_of(model)}")
            for _ in range(40):  # Until some call of it is followed.
                for text, setting, call in cases_of(model, rng):
                    used.clear()
                    counts[outcome := verdict(setting, call)] += 1
                    wrong += [f"{name_of(model)} {text}"] * (outcome == "wrong")
                    followed |= used if outcome == "followed" else set()
                if model in followed or model in ALWAYS_REFUSED:
                    break
    print(f"{len(MODELS)} models: {dict(counts)}")
    assert not wrong, "\n".join(wrong)
    assert not [name_of(own) for own in set(MODELS) - followed - ALWAYS_REFUSED]
    assert counts["followed"] > 0.6 * counts.total()


@pytest.mark.parametrize("setting", SETTINGS)
def test_a_subclass_of_numpys_integer(setting):
    """It is not among the operands, since NumPy 2.0 crashes when one meets some of the others."""

    class Odd(np.uint8):
        def __add__(self, other):
            return 40

    assert verdict(setting, lambda a, b, is_made: Odd(2) + b) == "followed"
    assert verdict(setting, lambda a, b, is_made: Odd(2) - b) != "wrong"


def test_every_operator_agrees_with_python_or_is_refused(tmp_path):
    texts = ["r = x in y", "r = x not in y", "r = x is y", "r = x[y]", "r = x and y", "r = not x"]
    x, y = ast.Name("x"), ast.Name("y")
    for sign in OPERATORS:
        if issubclass(sign, ast.operator):
            texts.append(f"r = {ast.unparse(ast.BinOp(x, sign(), y))}")
            texts.append(f"{ast.unparse(ast.AugAssign(x, sign(), y))}; r = x")
        else:
            is_unary = issubclass(sign, ast.unaryop)
            node = ast.UnaryOp(sign(), x) if is_unary else ast.Compare(x, [sign()], [y])
            texts.append(f"r = {ast.unparse(node)}")
    counts = Counter()
    for at, text in enumerate(texts):
        rng = random.Random(f"{SEED} {text}")
        function = function_in(tmp_path / f"{at}.py", f"def f(x, y=0):\n {text}\n return r")
        for case, setting, call in cases_of(function, rng):
            counts[outcome := verdict(setting, call)] += 1
            assert outcome != "wrong", f"{text} {case}"
    print(f"{len(texts)} operators: {dict(counts)}")
    assert counts["followed"] > 0.5 * counts.total()
