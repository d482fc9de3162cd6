"""A *twin* is a function compiled again by Python, so that it reports the value of each expression.

It shares only the source with the trace. A call in it runs the callee's twin wherever the trace
followed the callee's source, and prints nothing.
"""

from __future__ import annotations

import ast
import copy
from collections.abc import Callable
from types import BuiltinFunctionType, CellType, CodeType, FunctionType, MethodType
from typing import Any

from ..interpreter.log import is_a_print
from ..models.library import SILENCED
from ..source import Definition, compiled_within

# No variable of the user's can have these names.
_NOTE, _ENTER = ".note", ".enter"
_NOT_VALUES = (ast.Constant, ast.Starred, ast.Slice, ast.FormattedValue, ast.Yield, ast.YieldFrom)
# The trace skips these, or does not watch them.
_UNWATCHED = {ast.Assert: "msg", ast.ExceptHandler: "type", ast.AnnAssign: "annotation"}


def is_a_twin(code: CodeType) -> bool:
    return _ENTER in code.co_freevars


class Twins:
    """A twin calls ``note`` with a site and a value, and ``callee_at`` before each call.

    A *site* is the number of an expression. ``on_site`` is told of each new one, in their order.
    """

    def __init__(
        self,
        note: Callable[[int, Any], Any],
        callee_at: Callable[[int, Any], Definition | None],
        on_site: Callable[[ast.expr], None],
        left_out: set[ast.AST],
    ) -> None:
        self._callee_at, self._on_site, self._left_out = callee_at, on_site, left_out
        self._hooks = {_NOTE: CellType(note), _ENTER: CellType(self._enter)}
        self._codes: dict[tuple[Definition, tuple[str, ...]], CodeType] = {}
        self._made: dict[tuple[FunctionType, Definition], FunctionType] = {}
        self._numbers: dict[ast.expr, int] = {}

    def of(self, function: Any, definition: Definition | None) -> Any:
        if type(function) is MethodType:
            return MethodType(self.of(function.__func__, definition), function.__self__)
        if type(function) in (FunctionType, BuiltinFunctionType) and function in SILENCED:
            return lambda *given, **named: None
        if definition is None:
            return function
        if (function, definition) not in self._made:
            self._made[function, definition] = self._new(function, definition)
        return self._made[function, definition]

    def _new(self, function: FunctionType, definition: Definition) -> FunctionType:
        code = function.__code__
        if (key := (definition, code.co_freevars)) not in self._codes:
            names = (*code.co_freevars, *self._hooks)
            self._codes[key] = compiled_within(self._reporting(definition), names, code.co_filename)
        cells = dict(zip(code.co_freevars, function.__closure__ or (), strict=True)) | self._hooks
        closure = tuple([cells[name] for name in self._codes[key].co_freevars])
        twin = FunctionType(
            self._codes[key], function.__globals__, None, function.__defaults__, closure
        )
        twin.__kwdefaults__ = function.__kwdefaults__
        return twin

    def _enter(self, site: int, function: Any) -> Any:
        return self.of(function, self._callee_at(site, function))

    def _reporting(self, definition: Definition) -> Any:
        twin: Any = copy.copy(definition)
        twin.body, twin.args = self._rebuilt(definition.body), copy.copy(definition.args)
        twin.args.defaults, twin.args.kw_defaults = [], [None] * len(twin.args.kwonlyargs)
        if isinstance(definition, ast.FunctionDef):
            # Under its own name, it would hide the function from a recursive call.
            twin.name, twin.decorator_list, twin.type_params = f".{twin.name}", [], []
        return twin

    def _rebuilt(self, node: Any) -> Any:
        if isinstance(node, list):
            return list(map(self._rebuilt, node))
        if (
            not isinstance(node, ast.AST)
            or isinstance(node, ast.Raise | ast.arg | ast.pattern)
            or node in self._left_out
        ):
            return node
        kept = (
            ("body", "returns") if isinstance(node, Definition) else (_UNWATCHED.get(type(node)),)
        )
        if isinstance(node, ast.Call) and is_a_print(node):
            kept = ("args", "keywords")
        twin = copy.copy(node)
        for name, part in ast.iter_fields(node):
            setattr(twin, name, part if name in kept else self._rebuilt(part))
        if isinstance(node, ast.Call) and not _is_a_bare_super(node):
            twin.func = self._through(_ENTER, node, twin.func)
        is_read = isinstance(getattr(node, "ctx", ast.Load()), ast.Load)
        if isinstance(node, ast.expr) and is_read and not isinstance(node, _NOT_VALUES):
            return self._through(_NOTE, node, twin)
        return twin

    def _through(self, hook: str, site: ast.expr, value: Any) -> ast.expr:
        if site not in self._numbers:
            self._numbers[site] = len(self._numbers)
            self._on_site(site)
        call = ast.Call(ast.Name(hook, ast.Load()), [ast.Constant(self._numbers[site]), value], [])
        return ast.copy_location(call, site)


def _is_a_bare_super(node: ast.Call) -> bool:
    return isinstance(node.func, ast.Name) and node.func.id == "super" and not node.args
