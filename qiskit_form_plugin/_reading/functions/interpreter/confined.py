"""Find the containers that a generator makes and shows to no other code.

An input that stops reading a generator never sees those again. So, like its variables, they may
change for all inputs at once, though just some inputs still read from it.
"""

from __future__ import annotations

import ast
from collections import deque
from functools import lru_cache

from ..source import Definition

MAKERS = {"list": list, "dict": dict, "set": set, "deque": deque}

_DISPLAYS = (ast.List, ast.Dict, ast.Set, ast.ListComp, ast.DictComp, ast.SetComp)
# Of the types above, these neither give nor keep a way back to their owner.
_METHODS = {"add", "append", "appendleft", "clear", "extend", "get", "insert", "pop", "popleft"}
_METHODS |= {"discard", "remove", "setdefault", "update"}


@lru_cache(maxsize=1_024)
def confined_in(node: Definition) -> frozenset[ast.stmt]:
    """The assignments that make one. The caller checks that a name of ``MAKERS`` means that."""
    parts = list(ast.walk(node))
    harmless = {own for part in parts for own in _only_looked_into(part)}
    shown: set[str] = set()
    for part in parts:
        match part:
            case ast.Name(name, ast.Load()) if part not in harmless:
                shown.add(name)
            case ast.AugAssign(ast.Name(name)):
                shown.add(name)
            case ast.Nonlocal(names) | ast.Global(names):
                shown.update(names)
            case ast.FunctionDef() | ast.Lambda() | ast.GeneratorExp() if part is not node:
                shown.update(own.id for own in ast.walk(part) if isinstance(own, ast.Name))
    return frozenset(
        part for part in parts if isinstance(part, ast.Assign) and _makes_one(part, shown)
    )


def _only_looked_into(node: ast.AST) -> list[ast.expr]:
    match node:
        case ast.Subscript(owner) | ast.While(owner) | ast.If(owner):
            return [owner]
        case ast.Compare(_, [ast.In() | ast.NotIn()], owners):
            return owners
        case ast.Call(ast.Attribute(owner, name)) if name in _METHODS:
            return [owner]
    return []


def _makes_one(node: ast.Assign, shown: set[str]) -> bool:
    match node:
        case ast.Assign([ast.Name(name)], ast.Call(ast.Name(maker))):
            return name not in shown and maker in MAKERS
        case ast.Assign([ast.Name(name)], value):
            return name not in shown and isinstance(value, _DISPLAYS)
    return False
