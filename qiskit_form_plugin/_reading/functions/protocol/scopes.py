"""Names, and the functions that traced code defines."""

from __future__ import annotations

import ast
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from inspect import Parameter, Signature
from types import CellType, FunctionType
from typing import Any, NamedTuple

from ..source import Definition
from ..stand_ins.reach import StandIn
from ..stand_ins.storage import CELL, Variables


@dataclass
class Scope:
    """The variables of a call or a comprehension.

    Attributes:
        own_names: Those that it assigns. One of them that has no value yet is not sought outside.
        cells: Those that a real function shares with the call that made it.
        is_captured: Code that is defined in it may read it after its return.
        is_watched: The self-check compares the values of its expressions.
    """

    file: str
    names: dict[str, Any]
    parent: Scope | None = None
    own_names: frozenset[str] = frozenset()
    cells: dict[str, CellType] = field(default_factory=dict)
    is_comprehension: bool = False
    is_captured: bool = False
    is_watched: bool = False
    first_argument: str = ""

    @classmethod
    def around(cls, function: Any) -> Scope:
        code, builtins = function.__code__, function.__builtins__
        cells = dict(zip(code.co_freevars, function.__closure__ or (), strict=True))
        module = cls(code.co_filename, function.__globals__, cls(code.co_filename, builtins))
        return cls(code.co_filename, {}, module, cells=cells)

    def capture(self) -> None:
        self.is_captured = True
        if self.is_comprehension and self.parent:
            self.parent.capture()

    def place_of(self, name: str) -> tuple[Any, Any]:
        """The container and the key of a variable, as ``storage.py`` takes them."""
        scope: Scope | None = self
        while scope is not None:
            if name in scope.names or name in scope.own_names:
                return scope.names, name
            if name in scope.cells:
                return scope.cells[name], CELL
            scope = scope.parent
        raise NameError(f"name {name!r} is not defined")


@dataclass(eq=False)
class Closure(StandIn):
    """A function with its syntax tree. ``run`` follows it, so other code can call it too."""

    node: Definition
    scope: Scope
    signature: Signature
    run: Callable[[Closure, Scope], Any]
    attributes: dict[str, Any] = field(default_factory=Variables)  # Those that the user has set.

    users_type = FunctionType

    @property
    def name(self) -> str:
        return getattr(self.node, "name", "<lambda>")

    def __call__(self, /, *given: Any, **named: Any) -> Any:
        return self.run(self, self.entered(given, named))

    def entered(self, given: Any, named: Any) -> Scope:
        """The scope of a call with these arguments."""
        facts = facts_of(self.node)
        if named or len(given) != facts.plain_count:
            bound = self.signature.bind(*given, **named)
            bound.apply_defaults()
            names = Variables(bound.arguments)
        else:
            names = Variables(zip(self.signature.parameters, given, strict=True))
        first = next(iter(names), "")
        return Scope(self.scope.file, names, self.scope, facts.own_names, first_argument=first)


class Facts(NamedTuple):
    own_names: frozenset[str]
    is_generator: bool
    is_endless: bool  # It gets to a ``while True`` that has no way out.
    plain_count: int | None  # The number of its arguments, if all of them are positional.


@lru_cache(maxsize=1_024)
def facts_of(node: Definition) -> Facts:
    own = {part.arg for part in ast.iter_child_nodes(node.args) if isinstance(part, ast.arg)}
    outer = set()
    body: list[Any] = node.body if isinstance(node.body, list) else [node.body]
    for part in _own_parts(body):
        match part:
            case ast.Name(name, ast.Store() | ast.Del()) | ast.FunctionDef(name):
                own.add(name)
            case ast.ExceptHandler(name=str(name)) | ast.MatchMapping(rest=str(name)):
                own.add(name)
            case ast.MatchAs(name=str(name)) | ast.MatchStar(name=str(name)):
                own.add(name)
            case ast.alias(name, other_name):
                own.add(other_name or name.partition(".")[0])
            case ast.Nonlocal(names) | ast.Global(names):
                outer.update(names)
    arguments = node.args
    is_plain = not (arguments.vararg or arguments.kwonlyargs or arguments.kwarg)
    count = len(arguments.posonlyargs) + len(arguments.args) if is_plain else None
    is_endless = is_forever(body[-1]) and not any(map(has_an_exit, body))
    return Facts(frozenset(own - outer), any(map(yields, body)), is_endless, count)


def may_have_effects(node: Definition) -> bool:
    """Whether it seems to do more than to print, and to fill containers that it makes itself."""
    harmless, changed = {"print"}, set()
    for part in _own_parts(node.body if isinstance(node.body, list) else []):
        match part:
            case ast.Assign(
                [ast.Name(name)], ast.List() | ast.ListComp() | ast.Dict() | ast.BinOp()
            ):
                harmless.add(name)
            case (
                ast.Attribute(owner, ctx=ast.Store())
                | ast.Subscript(owner, ctx=ast.Store())
                | ast.Expr(ast.Call(owner))
            ):
                while isinstance(owner, ast.Attribute | ast.Subscript):
                    owner = owner.value
                changed.add(getattr(owner, "id", ""))
            case ast.Nonlocal() | ast.Yield() | ast.Raise() | ast.Assert():
                return True
    return not changed <= harmless


@lru_cache(maxsize=1_024)
def yields(node: ast.AST) -> bool:
    return any(isinstance(own, ast.Yield | ast.YieldFrom) for own in _own_parts([node]))


@lru_cache(maxsize=1_024)
def has_an_exit(node: ast.AST) -> bool:
    exits = ast.Break | ast.Return | ast.Raise | ast.Assert
    return any(isinstance(own, exits) for own in _own_parts([node]))


def is_forever(node: ast.AST) -> bool:
    """A ``while True`` with no way out, though whoever reads what it yields may stop."""
    return (
        isinstance(node, ast.While)
        and isinstance(node.test, ast.Constant)
        and bool(node.test.value)
        and not has_an_exit(node)
    )


@lru_cache(maxsize=1_024)
def jumps_out(node: ast.Try) -> bool:
    """Whether it may be left for a while by a yield, or its ``finally`` may end in a jump."""
    last = list(_own_parts(node.finalbody))
    loops = (own for own in last if isinstance(own, ast.For | ast.While))
    inner = {part for own in loops for part in _own_parts(own.body)}
    return yields(node) or any(
        isinstance(own, ast.Return)
        or (isinstance(own, ast.Break | ast.Continue) and own not in inner)
        for own in last
    )


def _own_parts(nodes: list[Any]) -> Iterator[ast.AST]:
    """Not those of inner functions, nor the targets of comprehensions."""
    for node in (waiting := list(nodes)):
        yield node
        if isinstance(node, ast.comprehension):
            waiting += [node.iter, *node.ifs]
        elif isinstance(node, Definition):
            waiting += [*node.args.defaults, *filter(None, node.args.kw_defaults)]
        else:
            waiting += ast.iter_child_nodes(node)


def signature_of(arguments: ast.arguments, defaults: Any, named_defaults: Any) -> Signature:
    """Annotations are left out, since they may name what exists only for a type checker."""
    positional = [Parameter(own.arg, Parameter.POSITIONAL_ONLY) for own in arguments.posonlyargs]
    positional += [Parameter(own.arg, Parameter.POSITIONAL_OR_KEYWORD) for own in arguments.args]
    for at, default in enumerate(defaults, len(positional) - len(defaults)):
        positional[at] = positional[at].replace(default=default)
    others = [Parameter(arguments.vararg.arg, Parameter.VAR_POSITIONAL)] if arguments.vararg else []
    for own in arguments.kwonlyargs:
        default = named_defaults.get(own.arg, Parameter.empty)
        others.append(Parameter(own.arg, Parameter.KEYWORD_ONLY, default=default))
    if arguments.kwarg:
        others.append(Parameter(arguments.kwarg.arg, Parameter.VAR_KEYWORD))
    return Signature([*positional, *others])
