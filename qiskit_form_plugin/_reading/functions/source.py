"""Find the syntax tree of a function, in its file or its notebook cell."""

from __future__ import annotations

import ast
import linecache
import sys
import sysconfig
import warnings
from functools import lru_cache
from types import CodeType, FunctionType

Definition = ast.FunctionDef | ast.Lambda

_INSTALLED = tuple(sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib"))


def is_installed(code: CodeType) -> bool:
    return code.co_filename.startswith(_INSTALLED)


def is_installed_module(name: str) -> bool:
    file = getattr(sys.modules.get(name), "__file__", None) or ""
    return name in sys.builtin_module_names or file.startswith(_INSTALLED)


def is_ours(module: str) -> bool:
    return module.partition(".")[0] == __name__.partition(".")[0]


def definition_of(function: FunctionType) -> Definition | None:
    code = function.__code__
    text = "".join(linecache.getlines(code.co_filename, function.__globals__))
    found = _definitions(text).get((code.co_firstlineno, code.co_name), [])
    if len(found) > 1:
        found = [node for node in found if _could_be(node, code)]
        # One lambda inside another holds all that the inner one does.
        found = found[-1:] if hasattr(code, "co_positions") else found
    return found[0] if len(found) == 1 else None


@lru_cache(maxsize=32)
def _definitions(text: str) -> dict[tuple[int, str], list[Definition]]:
    """By first line and name, outer ones first."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # Python gave them when it read the file.
            tree = ast.parse(text)
    except (SyntaxError, ValueError):
        return {}
    found: dict[tuple[int, str], list[Definition]] = {}
    for node in ast.walk(tree):
        if isinstance(node, ast.Lambda):
            found.setdefault((node.lineno, "<lambda>"), []).append(node)
        elif isinstance(node, ast.FunctionDef):
            first = min([node.lineno, *(own.lineno for own in node.decorator_list)])
            found.setdefault((first, node.name), []).append(node)
    return found


def _could_be(node: Definition, code: CodeType) -> bool:
    """Tell apart lambdas on one line: by their columns from Python 3.11 on, and else by names."""
    if not hasattr(code, "co_positions") or not isinstance(node, ast.Lambda):
        names = {own.id for own in ast.walk(node) if isinstance(own, ast.Name)}
        return names <= {*code.co_names, *code.co_varnames, *code.co_freevars}
    body = node.body
    start, end = (body.lineno, body.col_offset), (body.end_lineno, body.end_col_offset)
    return all(
        start <= (line, column) and (end_line, end_column) <= end
        for line, end_line, column, end_column in code.co_positions()
        if column is not None and end_column
    )
