"""Follow the expressions in a function's syntax tree."""

from __future__ import annotations

import ast
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

from ..._problem.arithmetic import ONE, ZERO, Sum, opposite
from .calls import Calls
from .containers import Containers, Entry, Filtered, entries_of
from .dispatch import Dispatcher
from .heap import NOTHING, UNBOUND, PartlyBound
from .scopes import Closure, Scope, signature_of
from .source import Definition
from .streams import Streams
from .trace import Trace, Untraceable
from .traced import Traced


class Evaluator(ABC):
    def __init__(self, trace: Trace) -> None:
        self.trace, self.terms = trace, trace.terms
        self.values = Containers(trace)
        self.heap, self.calls = self.values.heap, Calls(self.values, self.run)
        self.operators, self.streams = Dispatcher(self.values, self.calls), Streams(trace)

    @abstractmethod
    def run(self, closure: Closure, scope: Scope) -> Any:
        """Follow a function's body, and give what it returns."""

    @abstractmethod
    def assign(self, target: ast.expr, value: Any, scope: Scope) -> None:
        """Bind a name, an item, an attribute, or a tuple of those."""

    def evaluate(self, node: ast.expr, scope: Scope) -> Any:
        self.trace.step()
        self.trace.place = scope.file, node.lineno
        match node:
            case ast.Constant(value):
                return value
            case ast.Name(name):
                value = scope.home_of(name).names[name]
                if isinstance(value, PartlyBound):
                    self.trace.require(value.test)
                    value = value.value
                return self.streams.use(value)
            case ast.BinOp(left, symbol, right):
                first = self.evaluate(left, scope)
                return self.operators.binary(symbol, first, self.evaluate(right, scope))
            case ast.UnaryOp(ast.Not(), operand):
                return self.values.as_bool(opposite(self.test(operand, scope)))
            case ast.UnaryOp(sign, operand):
                return self.operators.unary(sign, self.evaluate(operand, scope))
            case ast.BoolOp(word, operands):
                return self._first_that_decides(isinstance(word, ast.And), operands, scope)
            case ast.Compare(left):
                return self._chain(self.evaluate(left, scope), node, 0, scope)
            case ast.IfExp(test):
                arms = (partial(self.evaluate, arm, scope) for arm in (node.body, node.orelse))
                return self.heap.branched(self.test(test, scope), *arms)
            case ast.Call():
                return self._call(node, scope)
            case ast.Subscript(container, key):
                owner = self.evaluate(container, scope)
                return self.streams.use(self.operators.item(owner, self.evaluate(key, scope)))
            case ast.Slice():
                parts = node.lower, node.upper, node.step
                return slice(*(part and self.evaluate(part, scope) for part in parts))
            case ast.Attribute(owner, name):
                return self.streams.use(self.operators.attribute(self.evaluate(owner, scope), name))
            case ast.NamedExpr(target, operand):
                return self._named(target, self.evaluate(operand, scope), scope)
            case ast.Lambda():
                return self.closure(node, scope)
            case ast.JoinedStr(parts):
                return "".join(self.evaluate(part, scope) for part in parts)
            case ast.FormattedValue(operand, -1, layout):
                return format(
                    self.evaluate(operand, scope), self.evaluate(layout, scope) if layout else ""
                )
        return self._collection(node, scope)

    def test(self, node: ast.expr, scope: Scope) -> Sum:
        return self.values.truth(self.evaluate(node, scope))

    def closure(self, node: Definition, scope: Scope) -> Closure:
        signature = signature_of(node.args, lambda default: self.evaluate(default, scope))
        scope.capture()
        return Closure(node, scope, signature, self.run)

    def _collection(self, node: ast.expr, scope: Scope) -> Any:
        match node:
            case ast.Tuple(items):
                return tuple(self._items(items, scope))
            case ast.List(items):
                return self.heap.fresh(self._items(items, scope))
            case ast.Set(items):
                return self.values.as_set(self._items(items, scope))
            case ast.Dict(keys, items):
                made: dict[Any, Any] = {}
                for key, item in zip(keys, items, strict=True):
                    value = self.evaluate(item, scope)
                    made.update({self.evaluate(key, scope): value} if key else value)
                return self.heap.fresh(made)
            case ast.GeneratorExp(item, loops):
                return self._comprehension(item, loops, scope)
            case ast.ListComp(item, loops):
                return self.values.as_list(self._comprehension(item, loops, scope))
            case ast.SetComp(item, loops):
                return self.values.as_set(self._comprehension(item, loops, scope))
            case ast.DictComp(key, item, loops):
                pair = ast.copy_location(ast.Tuple([key, item], ast.Load()), node)
                return self.heap.fresh(dict(iter(self._comprehension(pair, loops, scope))))
        raise not_followed(node)

    def _items(self, nodes: Sequence[ast.expr], scope: Scope) -> list[Any]:
        items = []
        for node in nodes:
            if isinstance(node, ast.Starred):
                items.extend(self.evaluate(node.value, scope))
            else:
                items.append(self.evaluate(node, scope))
        return items

    def _comprehension(
        self, item: ast.expr, loops: list[ast.comprehension], outer: Scope
    ) -> Filtered:
        """It is lazy, as Python's generator is, so no test may be assumed while it waits."""
        scope = Scope(outer.file, {}, outer, is_comprehension=True)

        def entries(collection: Any, level: int, reached: Sum) -> Iterator[Entry]:
            is_last = level == len(loops) - 1
            following = item if is_last else loops[level + 1].iter
            for is_there, value in entries_of(collection):
                test = self.terms.all_of([reached, is_there])
                self.assign(loops[level].target, value, scope)
                for condition in loops[level].ifs:
                    own = self.heap.under(test, partial(self.test, condition, scope))
                    test = ZERO if own is NOTHING else self.terms.all_of([test, own])
                result = self.heap.under(test, partial(self.evaluate, following, scope))
                if result is not NOTHING and is_last:
                    yield Entry(test, result)
                elif result is not NOTHING:
                    yield from entries(result, level + 1, test)

        source = self.evaluate(loops[0].iter, outer)
        made: Filtered = self.streams.made(Filtered(entries(source, 0, ONE)), [source])
        return made

    def _first_that_decides(self, is_and: bool, operands: list[ast.expr], scope: Scope) -> Any:
        first = self.evaluate(operands[0], scope)
        if len(operands) == 1:
            return first
        truth = self.values.truth(first)
        rest = partial(self._first_that_decides, is_and, operands[1:], scope)
        if isinstance(first, Traced) and self.terms.is_truth(first.number):
            first = first.kind(not is_and)  # It decides only with that value.
        return self.heap.branched(truth if is_and else opposite(truth), rest, lambda: first)

    def _chain(self, left: Any, node: ast.Compare, at: int, scope: Scope) -> Any:
        right = self.evaluate(node.comparators[at], scope)
        result = self.operators.compared(left, node.ops[at], right)
        if isinstance(node.ops[at], ast.In | ast.NotIn):
            self.streams.stop_early(right)
        if at == len(node.ops) - 1:
            return result
        rest = partial(self._chain, right, node, at + 1, scope)
        return self.heap.branched(self.values.truth(result), rest, lambda: False)

    def _call(self, node: ast.Call, scope: Scope) -> Any:
        function = self.evaluate(node.func, scope)
        if function is print:
            return None
        if function is super and not node.args:
            return super(
                scope.home_of("__class__").names["__class__"], next(iter(scope.names.values()))
            )
        given = self._items(node.args, scope)
        named: dict[str, Any] = {}
        for keyword in node.keywords:
            value = self.evaluate(keyword.value, scope)
            named.update({keyword.arg: value} if keyword.arg else value)
        self.trace.place = scope.file, node.lineno
        self.streams.use(getattr(function, "__self__", None))
        result = self.heap.each_way(partial(self.calls.call, **named), function, *given)
        self.trace.place = scope.file, node.lineno
        if function is any or function is all:
            self.streams.stop_early(given[0])
        return self.streams.made(result, given)

    def _named(self, target: ast.Name, value: Any, scope: Scope) -> Any:
        """``:=`` may stand in an operand that Python skips."""
        while scope.is_comprehension and scope.parent:
            scope = scope.parent
        reached = self.terms.all_of(self.trace.frames[-1].tests)
        scope.names[target.id] = self.heap.joined(
            reached, value, scope.names.get(target.id, UNBOUND)
        )
        return value


def not_followed(node: ast.AST) -> Untraceable:
    word = type(node).__name__.lower().removesuffix("def")
    return Untraceable(
        f"{word!r} cannot be followed in code that depends on a variable. Rewrite it with if, for "
        "and assignments, or move it out of this function"
    )
