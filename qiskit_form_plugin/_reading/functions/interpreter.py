"""Follow the statements in a function's syntax tree.

Both arms of a branch run, each on its own copy of the local variables, and the copies are then
joined. An arm that ends in ``return``, ``break`` or ``continue`` leaves an *exit* instead, which is
joined in where it would land. So ``if x < 0: return -x`` and then ``return x`` give the one value
"-x where x < 0, and else x". Each statement runs once, and the time is linear in the work done.
"""

from __future__ import annotations

import ast
import importlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import Any

from ..._problem.arithmetic import ONE, Sum, TooLarge, opposite
from .containers import entries_of
from .evaluation import Evaluator, not_followed
from .heap import UNBOUND
from .scopes import Closure, Scope
from .self_check import RETURNED, Watched
from .trace import VALUE_ERRORS, Exit, Frame, Loop, Trace, Untraceable

MAX_CALL_DEPTH = 200

_ENDLESS_EXITS = 200
_WHILE = (
    "how often this while runs depends on a variable. Write a for over a fixed range, with an if"
)

Names = dict[str, Any]
Arm = Callable[[], bool]  # Runs some statements, and says whether any input gets past them.


class Interpreter(Evaluator):
    def __init__(self, trace: Trace) -> None:
        super().__init__(trace)
        self.watched = Watched(trace)
        self._running: list[str] = []

    def run(self, closure: Closure, scope: Scope) -> Any:
        if len(self._running) >= MAX_CALL_DEPTH:
            raise TooLarge(f"calls nest over the limit of {MAX_CALL_DEPTH}, as if without an end")
        self.trace.frames.append(frame := Frame())
        self._running.append(closure.name)
        try:
            if isinstance(closure.node, ast.Lambda):
                self._return(self.evaluate(closure.node.body, scope), scope)
            elif self._block(closure.node.body, scope):
                self._return(None, scope)
        finally:
            self.trace.frames.pop()
            self._running.pop()
        if not frame.returns:
            raise ValueError(f"{closure.name} raises")
        self._land(frame.captured, False, scope)
        result = frame.returns[-1].state
        for test, value in reversed(frame.returns[:-1]):
            result = self.heap.joined(test, value, result)
        return result

    def assign(self, target: ast.expr, value: Any, scope: Scope) -> None:
        match target:
            case ast.Name(name) if name in scope.outer_names and scope.parent:
                self.heap.store(scope.parent.home_of(name).names, name, value)
            case ast.Name(name):
                scope.names[name] = value
            case ast.Subscript(container, key):
                place = self.evaluate(container, scope), self.evaluate(key, scope)
                self.heap.each_way(partial(self.operators.set_item, value=value), *place)
            case ast.Attribute(owner, name):
                change = partial(self.operators.set_attribute, name=name, value=value)
                self.heap.each_way(change, self.evaluate(owner, scope))
            case ast.Tuple(targets) | ast.List(targets):
                self._unpack(targets, list(value), scope)
            case _:
                raise not_followed(target)

    def _block(self, statements: Sequence[ast.stmt], scope: Scope) -> bool:
        """Whether any input gets to the end of it."""
        try:
            return all(self._statement(statement, scope) for statement in statements)
        except VALUE_ERRORS as error:
            self.trace.note_failure(error)
            return False

    def _statement(self, node: ast.stmt, scope: Scope) -> bool:
        self.trace.step()
        self.trace.place = scope.file, node.lineno
        match node:
            case ast.Assign(targets, operand):
                value = self.evaluate(operand, scope)
                for target in targets:
                    self.assign(target, value, scope)
            case ast.AnnAssign(target, _, operand):
                if operand:
                    self.assign(target, self.evaluate(operand, scope), scope)
            case ast.AugAssign():
                self._update(node, scope)
            case ast.Expr(operand):
                self.evaluate(operand, scope)
            case ast.If(test, body, orelse):
                arms = (partial(self._block, arm, scope) for arm in (body, orelse))
                return self._branch(self.test(test, scope), scope, *arms)
            case ast.For():
                return self._loop(self._for_turns(node, scope), node.orelse, scope)
            case ast.While():
                return self._loop(self._while_turns(node, scope), node.orelse, scope)
            case ast.Return(operand):
                self._return(operand and self.evaluate(operand, scope), scope)
                return False
            case ast.Break() | ast.Continue():
                self._leave_turn(isinstance(node, ast.Break), scope)
                return False
            case ast.Raise():
                raise ValueError("it gets to a raise")
            case ast.Assert(test):
                return self._branch(self.test(test, scope), scope, lambda: True, self._fail)
            case ast.FunctionDef(name):
                function = self.closure(node, scope)
                for decorator in reversed(node.decorator_list):
                    function = self.calls.call(self.evaluate(decorator, scope), function)
                scope.names[name] = function
            case ast.Nonlocal(names):
                scope.outer_names.update(names)
            case ast.Import() | ast.ImportFrom(level=0):
                scope.names.update(_imported(node))
            case _ if not isinstance(node, ast.Pass):
                raise not_followed(node)
        return True

    def _fail(self) -> bool:
        self.trace.note_failure(AssertionError("an assert fails"))
        return False

    def _branch(self, test: Sum, scope: Scope, if_true: Arm, if_false: Arm) -> bool:
        if not test.weights:
            return if_true() if test.constant else if_false()
        start, ends = scope.names, []
        for own, arm in ((test, if_true), (opposite(test), if_false)):
            scope.names = dict(start)
            with self.trace.assuming(own):
                if arm():
                    ends.append(Exit(own, scope.names))
        return self._land(ends, False, scope)

    def _land(self, exits: list[Exit], goes_on: bool, scope: Scope) -> bool:
        """Join the variables of these exits, and the present ones if any input ``goes_on``."""
        if not (exits or goes_on):
            return False
        names: Names = scope.names if goes_on else exits[-1].state
        for test, own in reversed(exits if goes_on else exits[:-1]):
            names = {
                name: self.heap.joined(test, own.get(name, UNBOUND), names.get(name, UNBOUND))
                for name in names | own
            }
        scope.names = names
        return True

    def _loop(self, turns: Iterable[Arm], orelse: Sequence[ast.stmt], scope: Scope) -> bool:
        frame, goes_on = self.trace.frames[-1], True
        frame.loops.append(loop := Loop(len(frame.tests)))
        try:
            for turn in turns:
                goes_on = self._land(loop.continues, turn(), scope)
                loop.continues.clear()
                if not goes_on:
                    break
        except VALUE_ERRORS as error:
            self.trace.note_failure(error)
            goes_on = False
        finally:
            frame.loops.pop()
        with self.trace.assuming(*(opposite(own.test) for own in loop.breaks)):
            goes_on = goes_on and self._block(orelse, scope)
        return self._land(loop.breaks, goes_on, scope)

    def _for_turns(self, node: ast.For, scope: Scope) -> Iterator[Arm]:
        def turn(value: Any) -> bool:
            self.assign(node.target, value, scope)
            return self._block(node.body, scope)

        collection = self.evaluate(node.iter, scope)
        if getattr(collection, "is_set", False):
            raise Untraceable("the order of a set cannot depend on a variable; use a list")
        for test, value in entries_of(collection):
            yield partial(self._branch, test, scope, partial(turn, value), lambda: True)
            self.streams.read_on(collection)

    def _while_turns(self, node: ast.While, scope: Scope) -> Iterator[Arm]:
        frame = self.trace.frames[-1]
        while True:
            test = self.test(node.test, scope)
            exits = len(frame.returns) + len(frame.loops[-1].breaks)
            if test.weights or (isinstance(node.test, ast.Constant) and exits > _ENDLESS_EXITS):
                raise Untraceable(_WHILE)
            if test != ONE:
                return
            yield partial(self._block, node.body, scope)

    def _leave_turn(self, is_break: bool, scope: Scope) -> None:
        frame = self.trace.frames[-1]
        loop = frame.loops[-1]
        tests = frame.tests[loop.first_test :]
        if is_break:
            tests += (opposite(own.test) for own in loop.continues)
        exits = loop.breaks if is_break else loop.continues
        exits.append(Exit(self.terms.all_of(tests), dict(scope.names)))

    def _return(self, value: Any, scope: Scope) -> None:
        frame = self.trace.frames[-1]
        if not self.calls.cached_calls:
            self.watched.note(self._running[-1], {RETURNED: value} | scope.names)
        test = self.terms.all_of(frame.path())
        frame.returns.append(Exit(test, value))
        if scope.is_captured:
            frame.captured.append(Exit(test, dict(scope.names)))

    def _update(self, node: ast.AugAssign, scope: Scope) -> None:
        """As in ``x += 1``. The parts of its target are evaluated once."""
        target = node.target

        def updated(old: Any) -> Any:
            other = self.evaluate(node.value, scope)
            return self.operators.binary(node.op, old, other, in_place=True)

        def update_item(container: Any, key: Any) -> None:
            self.operators.set_item(container, key, updated(self.operators.item(container, key)))

        def update_attribute(owner: Any, name: str) -> None:
            self.operators.set_attribute(
                owner, name, updated(self.operators.attribute(owner, name))
            )

        if isinstance(target, ast.Attribute):
            self.heap.each_way(update_attribute, self.evaluate(target.value, scope), target.attr)
        elif isinstance(target, ast.Subscript):
            place = self.evaluate(target.value, scope), self.evaluate(target.slice, scope)
            self.heap.each_way(update_item, *place)
        else:
            self.assign(target, updated(self.evaluate(target, scope)), scope)

    def _unpack(self, targets: list[ast.expr], values: list[Any], scope: Scope) -> None:
        for at, target in enumerate(targets):
            if isinstance(target, ast.Starred) and len(values) >= len(targets) - 1:
                end = len(values) - (len(targets) - 1 - at)
                values[at:end] = [self.heap.fresh(values[at:end])]
        for target, value in zip(targets, values, strict=True):
            self.assign(target.value if isinstance(target, ast.Starred) else target, value, scope)


def _imported(node: ast.Import | ast.ImportFrom) -> Iterator[tuple[str, Any]]:
    for alias in node.names:
        if isinstance(node, ast.ImportFrom):
            module = __import__(node.module or "", fromlist=[alias.name])
            yield alias.asname or alias.name, getattr(module, alias.name)
        elif alias.asname:
            yield alias.asname, importlib.import_module(alias.name)
        else:
            yield alias.name.partition(".")[0], __import__(alias.name)
