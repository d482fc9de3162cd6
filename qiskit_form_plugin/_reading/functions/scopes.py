"""Names, and the functions that traced code defines."""

from __future__ import annotations

import ast
import builtins
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from inspect import Parameter, Signature
from types import FunctionType
from typing import Any

from .source import Definition


@dataclass
class Scope:
    """The variables of a call or a comprehension. ``outer_names`` are those declared nonlocal."""

    file: str
    names: dict[str, Any]
    parent: Scope | None = None
    outer_names: set[str] = field(default_factory=set)
    is_comprehension: bool = False
    is_captured: bool = False  # A function that is defined in it may read it after its return.

    @classmethod
    def around(cls, function: FunctionType) -> Scope:
        file, cells = function.__code__.co_filename, {}
        for name, cell in zip(
            function.__code__.co_freevars, function.__closure__ or (), strict=True
        ):
            with suppress(ValueError):  # The cell is still empty.
                cells[name] = cell.cell_contents
        return cls(file, cells, cls(file, function.__globals__, cls(file, vars(builtins))))

    def capture(self) -> None:
        self.is_captured = True
        if self.is_comprehension and self.parent:
            self.parent.capture()

    def home_of(self, name: str) -> Scope:
        scope: Scope | None = self
        while scope is not None:
            if name in scope.names:
                return scope
            scope = scope.parent
        raise NameError(f"name {name!r} is not defined")


@dataclass(eq=False)
class Closure:
    """A function with its syntax tree. ``run`` follows it, so other code can call it too."""

    node: Definition
    scope: Scope
    signature: Signature
    run: Callable[..., Any]

    @property
    def name(self) -> str:
        return getattr(self.node, "name", "<lambda>")

    def __call__(self, *given: Any, **named: Any) -> Any:
        bound = self.signature.bind(*given, **named)
        bound.apply_defaults()
        return self.run(self, Scope(self.scope.file, dict(bound.arguments), self.scope))


def signature_of(arguments: ast.arguments, evaluate: Callable[[ast.expr], Any]) -> Signature:
    positional = [Parameter(own.arg, Parameter.POSITIONAL_ONLY) for own in arguments.posonlyargs]
    positional += [Parameter(own.arg, Parameter.POSITIONAL_OR_KEYWORD) for own in arguments.args]
    for at, default in enumerate(arguments.defaults, len(positional) - len(arguments.defaults)):
        positional[at] = positional[at].replace(default=evaluate(default))
    others = [Parameter(arguments.vararg.arg, Parameter.VAR_POSITIONAL)] if arguments.vararg else []
    for own, given in zip(arguments.kwonlyargs, arguments.kw_defaults, strict=True):
        value = Parameter.empty if given is None else evaluate(given)
        others.append(Parameter(own.arg, Parameter.KEYWORD_ONLY, default=value))
    if arguments.kwarg:
        others.append(Parameter(arguments.kwarg.arg, Parameter.VAR_KEYWORD))
    return Signature([*positional, *others])
