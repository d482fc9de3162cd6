"""Follow the expressions in a function's syntax tree."""

from __future__ import annotations

import ast
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from functools import partial
from typing import Any

from ...._problem.arithmetic import ONE, ZERO, Sum, opposite
from ..calling.calls import Calls
from ..models.movers import fixed
from ..protocol.scopes import Closure, Scope, signature_of
from ..protocol.streams import Streams, is_stream
from ..source import Definition
from ..stand_ins import storage
from ..stand_ins.heap import Heap
from ..stand_ins.traced import Traced, traced
from ..stand_ins.varying import (
    NOTHING,
    UNBOUND,
    UNORDERED,
    Entry,
    Filtered,
    PartlyBound,
    Printed,
    is_ordered,
)
from ..tracing.trace import NoInteger, Trace, Untraceable
from .log import Log, has_no_fixed_order, is_a_print

# Each operator by the name in its special method.
OPERATORS: dict[type, str] = {ast.Add: "add", ast.Sub: "sub", ast.Mult: "mul", ast.Pow: "pow"}
OPERATORS |= {ast.MatMult: "matmul", ast.Div: "truediv", ast.FloorDiv: "floordiv", ast.Mod: "mod"}
OPERATORS |= {ast.LShift: "lshift", ast.RShift: "rshift", ast.BitAnd: "and", ast.BitOr: "or"}
OPERATORS |= {ast.BitXor: "xor", ast.USub: "neg", ast.UAdd: "pos", ast.Invert: "invert"}
OPERATORS |= {ast.Eq: "eq", ast.NotEq: "ne", ast.Lt: "lt", ast.LtE: "le", ast.Gt: "gt"}
OPERATORS |= {ast.GtE: "ge"}

_CONVERSIONS = {ord("s"): str, ord("r"): repr, ord("a"): ascii}
_LAST_OF_SOME = PartlyBound(ZERO, None)


class Evaluator(ABC):
    def __init__(self, trace: Trace) -> None:
        self.trace, self.terms = trace, trace.terms
        self.heap, self.streams, self.log = Heap(trace), Streams(trace), Log(trace)
        self.calls = Calls(self.heap, self.streams, self.run)
        self.operators, self.library = self.calls.operators, self.calls.library
        self.objects, self.iteration = self.operators.objects, self.operators.iteration

    @abstractmethod
    def run(self, closure: Closure, scope: Scope) -> Any:
        """Follow a function's body, and give what it returns."""

    @abstractmethod
    def assign(self, target: ast.expr, value: Any, scope: Scope) -> None:
        """Bind a name, an item, an attribute, or a tuple of those."""

    def evaluate(self, node: ast.expr, scope: Scope) -> Any:
        self.trace.step()
        if type(node) is ast.Constant:
            return node.value
        self.trace.place = scope.file, node.lineno
        try:
            value = self._evaluate(node, scope)
        except NoInteger:
            if not self.library.numerals.is_printing:
                raise
            value = Printed()
        if scope.is_watched:
            self.log.note(node, value)
        return value

    def test(self, node: ast.expr, scope: Scope) -> Sum:
        return self.operators.truth(self.evaluate(node, scope))

    def closure(self, node: Definition, scope: Scope) -> Closure:
        arguments = node.args
        defaults = [self.evaluate(default, scope) for default in arguments.defaults]
        pairs = zip(arguments.kwonlyargs, arguments.kw_defaults, strict=True)
        named = {own.arg: self.evaluate(default, scope) for own, default in pairs if default}
        scope.capture()
        made = Closure(node, scope, signature_of(arguments, defaults, named), self.run)
        self.heap.fresh(made.attributes)
        return made

    def bind(self, name: str, value: Any, scope: Scope) -> None:
        if name in scope.own_names or scope.is_comprehension:
            scope.names[name] = value
        else:
            self.heap.store(*scope.place_of(name), value)

    @contextmanager
    def printing(self, scope: Scope) -> Iterator[None]:
        """For what is only shown. It still runs, since it may raise or change something."""
        numerals = self.library.numerals
        earlier = numerals.is_printing, scope.is_watched
        numerals.is_printing, scope.is_watched = True, False
        try:
            yield
        finally:
            numerals.is_printing, scope.is_watched = earlier

    def _evaluate(self, node: ast.expr, scope: Scope) -> Any:
        operators = self.operators
        match node:
            case ast.Name(name):
                return self.streams.use(self._variable(name, scope))
            case ast.BinOp(left, symbol, right):
                first, second = self.evaluate(left, scope), self.evaluate(right, scope)
                return operators.binary(OPERATORS[type(symbol)], first, second)
            case ast.Call():
                return self._call(node, scope)
            case ast.Subscript(container, key):
                owner = self.evaluate(container, scope)
                return self.streams.use(operators.item(owner, self.evaluate(key, scope)))
            case ast.Attribute(owner, name):
                return self.streams.use(self.objects.attribute(self.evaluate(owner, scope), name))
            case ast.Compare(left):
                return self._chain(self.evaluate(left, scope), node, 0, scope)
            case ast.UnaryOp(ast.Not(), operand):
                return operators.as_bool(opposite(self.test(operand, scope)))
            case ast.UnaryOp(sign, operand):
                return operators.unary(OPERATORS[type(sign)], self.evaluate(operand, scope))
            case ast.BoolOp(word, operands):
                return self._first_that_decides(isinstance(word, ast.And), operands, scope)
            case ast.IfExp(test):
                arms = (partial(self.evaluate, arm, scope) for arm in (node.body, node.orelse))
                return self.heap.branched(self.test(test, scope), *arms)
            case ast.Slice():
                parts = node.lower, node.upper, node.step
                return slice(*(part and self.evaluate(part, scope) for part in parts))
            case ast.NamedExpr(target, operand):
                return self._named(target.id, self.evaluate(operand, scope), scope)
            case ast.Lambda():
                return self.closure(node, scope)
            case ast.JoinedStr(parts):
                return self.calls.call("".join, [self.evaluate(part, scope) for part in parts])
            case ast.FormattedValue(operand, conversion, layout):
                value = self.evaluate(operand, scope)
                if conversion in _CONVERSIONS:
                    value = self.calls.call(_CONVERSIONS[conversion], value)
                return self.calls.call(
                    format, value, self.evaluate(layout, scope) if layout else ""
                )
        return self._collection(node, scope)

    def _variable(self, name: str, scope: Scope) -> Any:
        if (value := scope.names.get(name, NOTHING)) is NOTHING:
            try:
                value = storage.read(*scope.place_of(name))
            except NameError as unknown:
                raise self.trace.real(unknown) from None
        if value is NOTHING or type(value) is PartlyBound:
            if value is _LAST_OF_SOME:
                raise Untraceable(
                    f"{name} is read after its comprehension, whose last item depends on a "
                    f"variable. Bind it, as in 'lambda {name}={name}:'"
                )
            error = UnboundLocalError if name in scope.own_names else NameError
            if value is NOTHING:
                raise self.trace.failed(error(f"{name} has no value yet"))
            self.trace.require(value.test, error)
            return value.value
        return value

    def _collection(self, node: ast.expr, scope: Scope) -> Any:
        library = self.library
        match node:
            case ast.Tuple(items):
                return tuple(self._items(items, scope))
            case ast.List(items):
                return self.heap.displayed(self._items(items, scope), node)
            case ast.Set(items):
                return library.mappings.as_set(self._items(items, scope))
            case ast.Dict(keys, items):
                made: dict[Any, Any] = {}
                for key, item in zip(keys, items, strict=True):
                    if key is None:
                        made |= library.movers.pairs_of(self.evaluate(item, scope))
                    else:
                        made.update(
                            [(fixed(self.evaluate(key, scope)), self.evaluate(item, scope))]
                        )
                return self.heap.displayed(made, node)
            case ast.GeneratorExp(item, loops):
                scope.capture()
                return self._comprehension(node, item, loops, scope)
            case ast.ListComp(item, loops):
                return library.reductions.as_list(self._comprehension(node, item, loops, scope))
            case ast.SetComp(item, loops):
                return library.mappings.as_set(self._comprehension(node, item, loops, scope))
            case ast.DictComp(key, item, loops):
                pair = ast.copy_location(ast.Tuple([key, item], ast.Store()), node)
                pairs = self._comprehension(node, pair, loops, scope)
                return self.heap.fresh(library.movers.pairs_of(pairs))
        raise not_followed(node)

    def _items(self, nodes: Sequence[ast.expr], scope: Scope) -> list[Any]:
        items = []
        for node in nodes:
            if isinstance(node, ast.Starred):
                items += self.iteration.values(self.evaluate(node.value, scope))
            else:
                items.append(self.evaluate(node, scope))
        return items

    def _comprehension(
        self, node: ast.expr, item: ast.expr, loops: list[ast.comprehension], outer: Scope
    ) -> Filtered:
        """It is lazy, as Python's generator is, so no test may be assumed while it waits."""
        scope = Scope(outer.file, storage.Variables(), outer, is_comprehension=True)
        is_uneven = False

        def under(test: Sum, work: Any, *given: Any) -> Any:
            # Where all inputs get here, an error ends the whole comprehension.
            return work(*given) if test == ONE else self.heap.under(test, partial(work, *given))

        def entries(collection: Any, level: int, reached: Sum) -> Iterator[Entry]:
            nonlocal is_uneven
            loop = loops[level]
            for is_there, value in self.iteration.entries(collection, may_stop=True):
                test = self.terms.all_of([reached, is_there])
                is_uneven |= test != ONE
                if under(test, self.assign, loop.target, value, scope) is NOTHING:
                    continue
                for condition in loop.ifs:
                    own = under(test, self.test, condition, scope)
                    test = ZERO if own is NOTHING else self.terms.all_of([test, own])
                if level == len(loops) - 1:
                    if (result := under(test, self.evaluate, item, scope)) is not NOTHING:
                        yield Entry(test, result)
                elif (inner := under(test, inner_items, level + 1, test)) is not NOTHING:
                    yield from entries(inner, level + 1, test)
                self.streams.read_on(collection)
            if is_uneven and not level:  # Its variables are not joined, but a lambda may keep them.
                scope.names.update(dict.fromkeys(scope.names, _LAST_OF_SOME))

        def inner_items(level: int, test: Sum) -> Any:
            items = self.iteration.of(self.evaluate(loops[level].iter, scope))
            if not is_ordered(items):
                raise Untraceable(UNORDERED)
            if scope.is_watched and has_no_fixed_order(items):
                scope.is_watched = False
                self.log.leave_out(node, but=loops[0].iter)
            if test != ONE and is_stream(items):  # Only some inputs read it, so it is read now.
                return Filtered(list(self.iteration.entries(items)), list)
            return items

        source = self.iteration.of(self.evaluate(loops[0].iter, outer))
        scope.is_watched = (
            outer.is_watched and is_ordered(source) and not has_no_fixed_order(source)
        )
        if outer.is_watched and not scope.is_watched:
            self.log.leave_out(node, but=loops[0].iter)
        items = entries(source, 0, ONE)
        items = self.trace.lazily(items) if isinstance(node, ast.GeneratorExp) else items
        made = self.iteration.derived(items, source)
        self.streams.made(made, [source])
        return made

    def _first_that_decides(self, is_and: bool, operands: list[ast.expr], scope: Scope) -> Any:
        first = self.evaluate(operands[0], scope)
        if len(operands) == 1:
            return first
        truth = self.operators.truth(first)
        rest = partial(self._first_that_decides, is_and, operands[1:], scope)
        decided = partial(self._known_to_be, not is_and, first)
        return self.heap.branched(truth if is_and else opposite(truth), rest, decided)

    def _known_to_be(self, truth: bool, value: Any) -> Any:
        if isinstance(value, Traced) and self.terms.is_truth(value.number):
            return traced(self.trace, Sum(int(truth)), value.kind)
        return value

    def _chain(self, left: Any, node: ast.Compare, at: int, scope: Scope) -> Any:
        operators, symbol = self.operators, node.ops[at]
        right = self.evaluate(node.comparators[at], scope)
        if isinstance(symbol, ast.Is | ast.IsNot):
            result = operators.is_same(left, right)
        elif isinstance(symbol, ast.In | ast.NotIn):
            result = operators.as_bool(operators.contains(right, left))
        else:
            result = operators.binary(OPERATORS[type(symbol)], left, right)
        if isinstance(symbol, ast.IsNot | ast.NotIn):
            result = operators.as_bool(opposite(operators.truth(result)))
        self.log.compared(symbol, left, right, result)
        if at == len(node.ops) - 1:
            return result
        truth, rest = operators.truth(result), partial(self._chain, right, node, at + 1, scope)
        return self.heap.branched(truth, rest, partial(self._known_to_be, False, result))

    def _call(self, node: ast.Call, scope: Scope) -> Any:
        function = self.evaluate(node.func, scope)
        if function is super and not node.args:
            return self._super(scope)
        # Before the arguments, as the twin asks for it then, and one of them may raise.
        on_follow = self.log.called(node) if scope.is_watched else None
        with self.printing(scope) if is_a_print(node) else nullcontext():
            given, named = self._items(node.args, scope), dict[str, Any]()
            for keyword in node.keywords:
                value = self.evaluate(keyword.value, scope)
                more = {keyword.arg: value} if keyword.arg else self.library.movers.pairs_of(value)
                if not named.keys().isdisjoint(more):
                    raise TypeError("an argument is given twice")
                named |= more
        self.trace.place = scope.file, node.lineno
        result = self.calls.apply(function, given, named, on_follow)
        self.trace.place = scope.file, node.lineno
        self.log.sought(function, given, result)
        return self.streams.made(result, given)

    def _super(self, scope: Scope) -> Any:
        return super(
            self._variable("__class__", scope), self._variable(scope.first_argument, scope)
        )

    def _named(self, name: str, value: Any, scope: Scope) -> Any:
        """``:=`` may stand in an operand that Python skips."""
        if name in scope.own_names:
            reached = self.heap.since_birth(scope.names, self.trace.frames[-1].tests)
            scope.names[name] = self.heap.joined(reached, value, scope.names.get(name, UNBOUND))
            return value
        while scope.is_comprehension and scope.parent:
            scope = scope.parent
        self.heap.store(*scope.place_of(name), value)
        return value


def not_followed(node: ast.AST) -> Untraceable:
    word = type(node).__name__.lower().removesuffix("def")
    return Untraceable(
        f"{word!r} cannot be followed in code that depends on a variable. Rewrite it with if, for "
        "and assignments, or move it out of this function"
    )
