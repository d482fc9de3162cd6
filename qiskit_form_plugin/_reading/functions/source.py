"""Find the syntax tree of a function, in its file or its notebook cell.

A file may have been edited since Python read it. So a text counts as a function's source only if it
compiles to the very code that the function runs.
"""

from __future__ import annotations
import __future__

import ast
import linecache
import os
import sys
import sysconfig
from collections.abc import Iterator
from functools import lru_cache
from importlib.util import decode_source
from pathlib import Path
from types import CodeType, FunctionType
from typing import Any

Definition = ast.FunctionDef | ast.Lambda

_LIBRARY_FOLDERS = (sysconfig.get_path("stdlib"), "<frozen ")
_OUR_FOLDER = f"{Path(__file__).parents[2]}{os.sep}"
_FUTURE_FLAGS = __future__.annotations.compiler_flag
_PYTESTS_MARK = "@pytest_ar"


@lru_cache(maxsize=1_024)
def is_installed(file: str) -> bool:
    """Whether the file is a library's, and not the user's."""
    return file.startswith(_LIBRARY_FOLDERS) or is_third_party(file)


def is_a_librarys(file: str) -> bool:
    """Also code that a library's class has written, as networkx does for its decorators."""
    return is_installed(file) or file.startswith("<class ")


def is_third_party(file: str) -> bool:
    return "site-packages" in file or "dist-packages" in file


def is_installed_module(name: str) -> bool:
    file = getattr(sys.modules.get(name), "__file__", None) or ""
    return name in sys.builtin_module_names or is_installed(file) or is_ours(file)


def is_ours(file: str) -> bool:
    return file.startswith(_OUR_FOLDER)


def codes_in(code: CodeType) -> Iterator[CodeType]:
    """It, and those of the functions that it defines."""
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from codes_in(constant)


def definition_of(function: FunctionType) -> Definition | None:
    """Its private names, such as ``self.__key``, are spelt as Python has them."""
    code = function.__code__
    for text in _texts_of(function):
        candidates = _definitions(text, code.co_filename).get(_start_of(code), [])
        if candidates and _compiles_to(text, code):
            return _among(candidates, code, text)
    return None


def has_stale_source(function: FunctionType) -> bool:
    return definition_of(function) is None and any(_texts_of(function))


def _texts_of(function: FunctionType) -> Iterator[str]:
    """As Python remembers the file, and then as it is now."""
    file = function.__code__.co_filename
    if file.startswith("<frozen "):
        file = function.__globals__.get("__file__", file)
    yield "".join(linecache.getlines(file, function.__globals__))
    try:
        with open(file, "rb") as stream:
            yield decode_source(stream.read())
    except (OSError, SyntaxError, ValueError):
        return


def _start_of(code: CodeType) -> tuple[int, str]:
    return code.co_firstlineno, code.co_name


def _compiles_to(text: str, code: CodeType) -> bool:
    has_pytests_asserts = any(_PYTESTS_MARK in own.co_names for own in codes_in(code))
    options = code.co_filename, code.co_flags & _FUTURE_FLAGS, has_pytests_asserts
    # A notebook compiles each statement of a cell on its own, which can give other instructions.
    return any(
        _meaning(own) == _meaning(code)
        for is_apart in (False, True)
        for own in _compiled(text, *options, is_apart).get(_start_of(code), [])
    )


def _meaning(value: Any) -> Any:
    """All that decides what a code object does. The constants 1, 1.0 and True differ."""
    if isinstance(value, CodeType):
        names = value.co_names, value.co_varnames, value.co_freevars, value.co_cellvars
        counts = value.co_argcount, value.co_posonlyargcount, value.co_kwonlyargcount
        handlers = getattr(value, "co_exceptiontable", None)
        return value.co_code, handlers, names, counts, _meaning(value.co_consts)
    if isinstance(value, tuple | frozenset):
        return type(value)(map(_meaning, value))
    if sys.version_info < (3, 11) and type(value) is str and ".<locals>.<" in value:
        return str, value.rpartition(".")[2]  # An inner function's name says where it was compiled.
    return type(value), repr(value) if isinstance(value, float | complex) else value


@lru_cache(maxsize=32)
def _compiled(
    text: str, file: str, flags: int, has_pytests_asserts: bool, is_apart: bool
) -> dict[tuple[int, str], list[CodeType]]:
    tree = ast.parse(text, file)
    if has_pytests_asserts and (pytests := sys.modules.get("_pytest.assertion.rewrite")):
        pytests.rewrite_asserts(tree, text.encode(), file)
    found: dict[tuple[int, str], list[CodeType]] = {}
    for body in [[statement] for statement in tree.body] if is_apart else [tree.body]:
        try:
            module = compile(ast.Module(body, []), file, "exec", flags, dont_inherit=True)
        except SyntaxError:
            continue
        for code in codes_in(module):
            found.setdefault(_start_of(code), []).append(code)
    return found


@lru_cache(maxsize=32)
def _definitions(text: str, file: str) -> dict[tuple[int, str], list[Definition]]:
    """By first line and name, outer ones first."""
    try:
        tree = ast.parse(text, file)
    except (SyntaxError, ValueError):
        return {}
    found: dict[tuple[int, str], list[Definition]] = {}
    waiting: list[tuple[ast.AST, str]] = [(tree, "")]
    for node, class_name in waiting:
        if isinstance(node, ast.Lambda):
            found.setdefault((node.lineno, "<lambda>"), []).append(node)
        elif isinstance(node, ast.FunctionDef):
            first = min([node.lineno, *(own.lineno for own in node.decorator_list)])
            found.setdefault((first, node.name), []).append(node)
        _spell_private_names(node, class_name)
        inner = node.name.lstrip("_") if isinstance(node, ast.ClassDef) else class_name
        waiting += ((child, inner) for child in ast.iter_child_nodes(node))
    return found


def _spell_private_names(node: ast.AST, class_name: str) -> None:
    def spelt(name: str) -> str:
        is_private = class_name and name.startswith("__") and not name.endswith("__")
        return f"_{class_name}{name}" if is_private else name

    match node:
        case ast.Name():
            node.id = spelt(node.id)
        case ast.Attribute():
            node.attr = spelt(node.attr)
        case ast.arg():
            node.arg = spelt(node.arg)
        case ast.FunctionDef():
            node.name = spelt(node.name)
        case ast.Nonlocal():
            node.names = list(map(spelt, node.names))


def _among(candidates: list[Definition], code: CodeType, text: str) -> Definition | None:
    """Tell apart lambdas on one line: by their columns from Python 3.11 on, and else by code."""
    if len(candidates) == 1:
        return candidates[0]
    lambdas = [node for node in candidates if isinstance(node, ast.Lambda)]
    if hasattr(code, "co_positions"):
        fresh = _compiled(text, code.co_filename, code.co_flags & _FUTURE_FLAGS, False, False)
        # Where the line was edited, the running code has the columns of the old text.
        alike = (own for own in fresh.get(_start_of(code), []) if _meaning(own) == _meaning(code))
        code = next(alike, code)
        around = [node for node in lambdas if _spans(node.body, code)]
        return around[-1] if around else None  # An outer lambda spans all that an inner one does.
    return next((node for node in lambdas if _meaning(_alone(node, code)) == _meaning(code)), None)


def _spans(body: ast.expr, code: Any) -> bool:
    start, end = (body.lineno, body.col_offset), (body.end_lineno, body.end_col_offset)
    return all(
        start <= (line, column) and (end_line, end_column) <= end
        for line, end_line, column, end_column in code.co_positions()
        if column is not None and end_column
    )


def _alone(node: ast.Lambda, code: CodeType) -> CodeType:
    return compiled_within(node, code.co_freevars, code.co_filename)


def compiled_within(node: Definition, outer_names: tuple[str, ...], file: str) -> CodeType:
    """The code of a definition that stands in a function with these variables."""
    module: Any = ast.parse("def outer(): pass")
    module.body[0].args.args = [ast.arg(name) for name in outer_names]
    module.body[0].body = [ast.Expr(node) if isinstance(node, ast.Lambda) else node]
    code = compile(ast.fix_missing_locations(module), file, "exec", _FUTURE_FLAGS, True)
    for _ in range(2):
        code = [own for own in code.co_consts if isinstance(own, CodeType)][-1]
    return code
