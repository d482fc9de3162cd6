"""Put faults into the reader: each changes one small thing in one line of its source."""

import ast
import copy
import importlib
import sys
from contextlib import contextmanager
from types import FunctionType

from qiskit_form_plugin._reading.functions.source import compiled_within, definition_of

# The other files keep caches, in which a fault would outlive its turn.
FILES = {
    "interpreter": "evaluation statements",
    "models": "binary_data integers mappings members movers reductions sequences",
    "protocol": "dispatch iteration objects",
    "stand_ins": "aliases heap traced",
    "tracing": "trace",
}

_NAMES = {"ONE": "ZERO", "ZERO": "ONE", "all_of": "any_of", "any_of": "all_of"}
_SIGNS = {ast.Add: ast.Sub, ast.Sub: ast.Add, ast.And: ast.Or, ast.Or: ast.And}
_SIGNS |= {ast.Eq: ast.NotEq, ast.NotEq: ast.Eq, ast.Lt: ast.LtE, ast.LShift: ast.RShift}
_TEXTS = {"==": "<=", "<": ">", ">": "<", "lt": "le", "eq": "ne", "ne": "eq", "big": "little"}


def lines_run(work):
    lines = set()

    def on_event(frame, event, argument):
        lines.add((frame.f_code.co_filename, frame.f_lineno))
        return on_event

    earlier = sys.gettrace()
    sys.settrace(on_event)
    try:
        work()
    finally:
        sys.settrace(earlier)
    return lines


def faults_in(lines):
    """Each is a function, a node of its source, and what takes that node's place."""
    for function in _functions():
        nodes = list(ast.walk(definition_of(function)))
        if not any(isinstance(node, ast.While) for node in nodes):  # It might never end.
            for node in nodes:
                if (function.__code__.co_filename, getattr(node, "lineno", 0)) in lines:
                    yield from ((function, node, other) for other in _others(node))


@contextmanager
def put_in(function, node, other):
    code = function.__code__
    changed = copy.deepcopy(definition_of(function), {id(node): other})
    changed.name = "faulty"  # Under its own name, a recursive call would need a closure.
    function.__code__ = compiled_within(changed, code.co_freevars, code.co_filename)
    try:
        yield
    finally:
        function.__code__ = code


def _functions():
    for name in (f"{folder}.{own}" for folder in FILES for own in FILES[folder].split()):
        module = importlib.import_module(f"qiskit_form_plugin._reading.functions.{name}")
        owners = [module, *(own for own in vars(module).values() if isinstance(own, type))]
        members = (own for owner in owners for own in vars(owner).values())
        for own in dict.fromkeys(own for own in members if type(own) is FunctionType):
            if own.__code__.co_filename == module.__file__ and not own.__closure__:
                yield own


def _others(node):
    match node:
        case ast.Constant(bool(value)):
            yield ast.Constant(not value)
        case ast.Constant(int(value)):
            yield ast.Constant(value + 1)
        case ast.Constant(str(text)) if text in _TEXTS:
            yield ast.Constant(_TEXTS[text])
        case ast.Name(name) if name in _NAMES:
            yield ast.Name(_NAMES[name], node.ctx)
        case ast.Attribute(owner, name) if name in _NAMES:
            yield ast.Attribute(owner, _NAMES[name], node.ctx)
        case ast.BinOp(left, sign, right) if type(sign) in _SIGNS:
            yield ast.BinOp(left, _SIGNS[type(sign)](), right)
        case ast.BoolOp(sign, values):
            yield ast.BoolOp(_SIGNS[type(sign)](), values)
        case ast.Compare(left, [sign], others) if type(sign) in _SIGNS:
            yield ast.Compare(left, [_SIGNS[type(sign)]()], others)
        case ast.UnaryOp(ast.Not(), value) | ast.Call(ast.Name("opposite" | "reversed"), [value]):
            yield value
        case ast.IfExp(_, first, second):
            yield from (first, second)
        case ast.Call(ast.Attribute(_, "joined" | "select" | "branched" | "binary"), [*_, _, _]):
            yield ast.Call(node.func, [*node.args[:-2], *node.args[:-3:-1]], node.keywords)
        case ast.Expr(ast.Call()) | ast.AugAssign():
            yield ast.Pass()
