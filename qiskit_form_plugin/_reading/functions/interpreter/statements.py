"""Follow a call, and the plain statements in its syntax tree. ``flow.py`` has the others."""

from __future__ import annotations

import ast
import importlib
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import groupby, islice
from typing import Any

from ...._problem.arithmetic import TooLarge, opposite
from ..protocol.meters import MAX_OPEN_STEPS
from ..protocol.scopes import Closure, Scope, facts_of, may_have_effects
from ..protocol.streams import is_stream
from ..stand_ins.reach import StandIn, is_unchanged
from ..stand_ins.text import Text
from ..stand_ins.varying import UNORDERED, Entry, Filtered, Printed, is_ordered
from ..tracing.trace import FAILURES, Frame, NoInteger, Unreached, Untraceable
from .confined import MAKERS, confined_in
from .deep_calls import with_room
from .evaluation import OPERATORS, not_followed
from .flow import Flow, Steps

MAX_CALL_DEPTH = 200

_STEPS_A_CALL = 32  # To ask whether any input gets to it.


class Interpreter(Flow):
    def run(self, closure: Closure, scope: Scope) -> Any:
        frame = self._new_frame(closure, tuple(scope.names.values()))
        self.heap.fresh(scope.names)
        steps = self._body(closure, scope)
        if (facts := facts_of(closure.node)).is_generator:
            frame.confining = confined_in(closure.node)
            entries = self.trace.lazily(self._resumed(steps, frame))
            return self.streams.made(Filtered(entries, is_endless=facts.is_endless), [])
        self._advance(steps, frame)
        if not frame.returns:
            raise Unreached
        self._land(frame.captured, False, scope)
        result = frame.returns[-1].state
        for _, run in groupby(reversed(frame.returns[:-1]), lambda own: id(own.state)):
            exits = list(run)[::-1]  # One by one, each would copy the tests of the others.
            test = self.terms.any_of(own.test for own in exits)
            result = self.heap.joined(test, exits[0].state, result)
        return result

    def _new_frame(self, closure: Closure, arguments: tuple[Any, ...]) -> Frame:
        """A recursion ends where no input gets to the next call."""
        frames, holding = self.trace.frames, self.trace.holding()
        earlier = [own for own in frames if own.definition is closure.node]
        is_uneven = bool(earlier) and earlier[-1].entered != holding
        # With new constants for arguments, it may end on those.
        is_open = is_uneven and all(
            isinstance(new, StandIn) or is_unchanged(old, new)
            for old, new in zip(earlier[-1].arguments, arguments, strict=True)
        )
        if is_uneven:
            self.trace.step(_STEPS_A_CALL * is_open)
            if not self.trace.unrolling.goes_on():
                raise Unreached
        first_work = earlier[0].first_work if earlier else self.trace.work
        is_long = is_open and self.trace.work - first_work > MAX_OPEN_STEPS
        if (is_long or len(frames) > MAX_CALL_DEPTH) and earlier and earlier[0].entered != holding:
            limit = f"{MAX_OPEN_STEPS:,} steps" if is_long else f"{MAX_CALL_DEPTH} nested calls"
            raise Untraceable(
                f"how deep {closure.name} calls itself depends on a variable, and some input may "
                f"pass the limit of {limit}. If it ends for all inputs, write it as "
                "'for _ in range(MOST):' with a break, with the most turns that any takes"
            )
        if len(frames) > MAX_CALL_DEPTH:
            raise TooLarge(f"calls nest over the limit of {MAX_CALL_DEPTH}, as if without an end")
        return Frame(
            definition=closure.node, entered=holding, arguments=arguments, first_work=first_work
        )

    def assign(self, target: ast.expr, value: Any, scope: Scope) -> None:
        match target:
            case ast.Name(name):
                self.bind(name, value, scope)
            case ast.Subscript(container, key):
                owner = self.evaluate(container, scope)
                self.operators.set_item(owner, self.evaluate(key, scope), value)
            case ast.Attribute(owner, name):
                self.objects.set_attribute(self.evaluate(owner, scope), name, value)
            case ast.Tuple(targets) | ast.List(targets):
                self._unpack(targets, value, scope)
            case _:
                raise not_followed(target)

    def _advance(self, steps: Steps, frame: Frame) -> Entry | None:
        """Up to its next ``yield``, or else to its end."""
        try:
            with self.trace.inside(frame):
                return with_room(self.trace, partial(next, steps, None))
        except NoInteger:
            if self.library.numerals.is_printing and may_have_effects(frame.definition):
                raise Untraceable(
                    "this uses text or a float that is only printed, and the rest of its function "
                    "may change something. Call the function before the print"
                ) from None
            raise

    def _resumed(self, steps: Steps, frame: Frame) -> Iterator[Entry]:
        while True:
            for container in frame.confined.values():
                self.heap.renew(container)
            if (entry := self._advance(steps, frame)) is None:
                break
            yield entry
        if not frame.returns:
            raise Unreached

    def _body(self, closure: Closure, scope: Scope) -> Steps:
        node = closure.node
        body = node.body if isinstance(node.body, list) else [_returning(node.body)]
        if (yield from self._block(body, scope)):
            self._return(None, scope)
        return False

    def _block(self, statements: Sequence[ast.stmt], scope: Scope) -> Steps:
        try:
            for node in statements:
                self.trace.step()
                self.trace.place = scope.file, node.lineno
                if (steps := self._compound(node, scope)) is not None:
                    if not (yield from steps):
                        return False
                elif not self._simple(node, scope):
                    return False
        except FAILURES as error:
            self.trace.note_failure(error)
            return False
        return True

    def _compound(self, node: ast.stmt, scope: Scope) -> Steps | None:
        match node:
            case ast.If(test, body, orelse):
                arms = (partial(self._block, arm, scope) for arm in (body, orelse))
                return self._branch(self.test(test, scope), scope, *arms)
            case ast.For():
                return self._for(node, scope)
            case ast.While():
                return self._while(node, scope)
            case ast.Try():
                return (self._try_finally if node.finalbody else self._try)(node, scope)
            case ast.Match():
                return self._match(node, scope)
            case ast.Expr(ast.Yield() | ast.YieldFrom() as part):
                return self._yield(part, scope)
        return None

    def _simple(self, node: ast.stmt, scope: Scope) -> bool:
        """Whether any input gets past it."""
        match node:
            case ast.Assign(targets, operand):
                value = self.evaluate(operand, scope)
                for target in targets:
                    self.assign(target, value, scope)
                if node in self.trace.frames[-1].confining and self._is_new(operand, scope):
                    self.trace.frames[-1].confined[node] = self.heap.fresh(value)
            case ast.Return(operand):
                self._return(operand and self.evaluate(operand, scope), scope)
                return False
            case ast.AugAssign():
                self._update(node, scope)
            case ast.Expr(operand):
                self.evaluate(operand, scope)
            case ast.AnnAssign(target, _, operand):
                if operand:
                    self.assign(target, self.evaluate(operand, scope), scope)
            case ast.Break() | ast.Continue():
                return self._leave_turn(isinstance(node, ast.Break), scope)
            case ast.Raise(error):
                self._raise(error, scope)
                return False
            case ast.Assert(test, message):
                truth = self.test(test, scope)
                if message and self.trace.is_in_a_try():
                    self.heap.under(opposite(truth), partial(self._message, [message], scope))
                if not truth.weights and not truth.constant:
                    raise AssertionError("an assert fails")
                self.trace.require(truth, AssertionError)
            case ast.FunctionDef(name):
                decorators = [self.evaluate(own, scope) for own in node.decorator_list]
                function = self.closure(node, scope)
                for decorator in reversed(decorators):
                    function = self.calls.call(decorator, function)
                self.bind(name, function, scope)
            case ast.Import() | ast.ImportFrom(level=0):
                try:
                    for name, value in _imported(node):
                        self.bind(name, value, scope)
                except ImportError as missing:
                    raise self.trace.real(missing) from None
            case ast.Delete(targets):
                for target in targets:
                    if not (isinstance(target, ast.Name) and target.id in scope.own_names):
                        raise not_followed(node)
                    self._variable(target.id, scope)  # It may have no value.
                    del scope.names[target.id]
            case _ if not isinstance(node, ast.Pass | ast.Nonlocal):
                raise not_followed(node)
        return True

    def _is_new(self, node: ast.expr, scope: Scope) -> bool:
        match node:
            case ast.Call(ast.Name(name)):
                return self._variable(name, scope) is MAKERS[name]
        return True

    def _yield(self, node: ast.Yield | ast.YieldFrom, scope: Scope) -> Steps:
        value = node.value and self.evaluate(node.value, scope)
        collection = self.iteration.of(value) if isinstance(node, ast.YieldFrom) else [value]
        if not is_ordered(collection):
            raise Untraceable(UNORDERED)
        for test, item in self.iteration.entries(collection, may_stop=True):
            yield Entry(self.terms.all_of([*self.trace.frames[-1].holding(), test]), item)
            self.streams.read_on(collection)
        return True

    def _update(self, node: ast.AugAssign, scope: Scope) -> None:
        """As in ``x += 1``. The parts of its target are evaluated once."""
        target, operators, objects = node.target, self.operators, self.objects

        def updated(old: Any) -> Any:
            other = self.evaluate(node.value, scope)
            if type(old) is Printed or (type(other) is Printed and type(old) in (str, Text)):
                return Printed() if self.library.numerals.is_printing else bool(Printed())
            return operators.binary(OPERATORS[type(node.op)], old, other, in_place=True)

        def update_item(container: Any, key: Any) -> None:
            operators.set_item(container, key, updated(operators.item(container, key)))

        def update_attribute(owner: Any, name: str) -> None:
            objects.set_attribute(owner, name, updated(objects.attribute(owner, name)))

        if isinstance(target, ast.Attribute):
            self.heap.each_way(update_attribute, self.evaluate(target.value, scope), target.attr)
        elif isinstance(target, ast.Subscript):
            place = self.evaluate(target.value, scope), self.evaluate(target.slice, scope)
            self.heap.each_way(update_item, *place)
        else:
            self.assign(target, updated(self.evaluate(target, scope)), scope)

    def _unpack(self, targets: list[ast.expr], collection: Any, scope: Scope) -> None:
        has_a_star = any(isinstance(target, ast.Starred) for target in targets)

        def parts_of(own: Any) -> tuple[Any, ...]:
            if not has_a_star and is_stream(own):  # Python leaves the rest of it unread.
                own = Filtered(
                    islice(self.iteration.entries(own, may_stop=True), len(targets) + 1),
                    is_ordered=is_ordered(own),
                )
            values = self.iteration.values(own)
            for at, target in enumerate(targets):
                if isinstance(target, ast.Starred) and len(values) >= len(targets) - 1:
                    end = len(values) - (len(targets) - 1 - at)
                    values[at:end] = [self.heap.fresh(values[at:end])]
            if len(values) != len(targets):
                raise ValueError(f"{len(values)} values do not fit {len(targets)} names")
            return tuple(values)

        for target, value in zip(targets, self.heap.each_way(parts_of, collection), strict=True):
            self.assign(target.value if isinstance(target, ast.Starred) else target, value, scope)


def _returning(value: ast.expr) -> ast.stmt:
    return ast.copy_location(ast.Return(value), value)


def _imported(node: ast.Import | ast.ImportFrom) -> Iterator[tuple[str, Any]]:
    for alias in node.names:
        if isinstance(node, ast.ImportFrom):
            module = __import__(node.module or "", fromlist=[alias.name])
            if not hasattr(module, alias.name):
                raise ImportError(f"cannot import name {alias.name!r} from {node.module!r}")
            yield alias.asname or alias.name, getattr(module, alias.name)
        elif alias.asname:
            yield alias.asname, importlib.import_module(alias.name)
        else:
            yield alias.name.partition(".")[0], __import__(alias.name)
