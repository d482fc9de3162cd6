"""Follow the statements that decide what runs next: branches, loops, ``match`` and ``try``.

Both arms of a branch run, each on its own copy of the local variables, and the copies are then
joined. An arm that ends in ``return``, ``break``, ``continue`` or a caught error leaves an *exit*
instead, which is joined in where it would land. So ``if x < 0: return -x`` and then ``return x``
give the one value "-x where x < 0, and else x". A ``while`` leaves an exit before each turn, for
the inputs that fail its test, and is unrolled until ``unrolling.py`` finds that none is left.

Statements run as *steps*: generators that pass on what the user's function yields, and end with
whether any input gets past them.
"""

from __future__ import annotations

import ast
import itertools
from abc import abstractmethod
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from functools import partial
from typing import Any

from ...._problem.arithmetic import ONE, ZERO, Sum, TooLarge, opposite
from ..protocol.meters import MAX_OPEN_STEPS, MAX_OPEN_TURNS, is_endless, metered, verdicts_on
from ..protocol.scopes import Scope, has_an_exit, jumps_out, yields
from ..protocol.streams import may_be_endless
from ..stand_ins.storage import Variables
from ..stand_ins.varying import UNBOUND, UNORDERED, Caught, Entry, is_ordered
from ..tracing.trace import FAILURES, Cleanup, ErrorKind, Exit, Exits, Loop, Unreached, Untraceable
from ..tracing.unrolling import MAX_TURNS
from .evaluation import Evaluator
from .log import has_no_fixed_order
from .patterns import Matcher

_MANY_TURNS = 256  # From here on, a loop on a variable has the lower limit on steps.
_SOME_TURNS = 8  # From here on, a loop is blamed for a limit that is passed in it.

Steps = Generator[Entry, None, bool]
Arm = Callable[[], Steps]


class Flow(Evaluator):
    @abstractmethod
    def _block(self, statements: Sequence[ast.stmt], scope: Scope) -> Steps:
        """Follow them one after another."""

    def _branch(self, test: Sum, scope: Scope, if_true: Arm, if_false: Arm) -> Steps:
        if not test.weights:
            return (yield from (if_true if test.constant else if_false)())
        start, ends = scope.names, []
        for own, arm in ((test, if_true), (opposite(test), if_false)):
            with self.trace.assuming(own):
                scope.names = self.heap.fresh(Variables(start))
                if (yield from arm()):
                    ends.append(Exit(own, scope.names))
        return self._land(ends, False, scope)

    def _land(self, exits: list[Exit], goes_on: bool, scope: Scope) -> bool:
        """Join the variables of these exits, and the present ones if any input ``goes_on``."""
        if not exits:
            return goes_on
        names = scope.names if goes_on else exits[-1].state
        for test, own in reversed(exits if goes_on else exits[:-1]):
            names = {
                name: self.heap.joined(test, own.get(name, UNBOUND), names.get(name, UNBOUND))
                for name in names | own
            }
        scope.names = self.heap.fresh(Variables(names))
        return True

    def _match(self, node: ast.Match, scope: Scope) -> Steps:
        subject, ends = self.evaluate(node.subject, scope), list[Exit]()

        def unwatched(part: ast.expr) -> Any:
            with self.printing(scope):
                return self.evaluate(part, scope)

        def tests_of(case: ast.match_case) -> tuple[Sum, Sum]:
            matcher = Matcher(self.operators, unwatched)
            if (test := matcher.matches(case.pattern, subject)) == ZERO:
                return ZERO, ZERO
            for name, value in matcher.captured.items():  # They stay, though the guard may fail.
                if name in scope.own_names:
                    old = scope.names.get(name, UNBOUND)
                    scope.names[name] = self.heap.joined(test, value, old)
                else:
                    self.heap.under(test, partial(self.bind, name, value, scope))
            if case.guard is None:
                return test, ONE
            guard = self.heap.under(test, partial(self.test, case.guard, scope))
            return test, guard if isinstance(guard, Sum) else ZERO

        goes_on = True
        with self.trace.assuming():
            for case in node.cases:
                self.trace.place = scope.file, case.pattern.lineno
                try:
                    tests = tests_of(case)
                except FAILURES as error:
                    self.trace.note_failure(error)
                    tests, goes_on = (ZERO, ZERO), False
                if (test := self.terms.all_of(tests)) != ZERO:
                    start = scope.names
                    with self.trace.assuming(*tests):
                        scope.names = self.heap.fresh(Variables(start))
                        if (yield from self._block(case.body, scope)):
                            ends.append(Exit(test, scope.names))
                    scope.names = start
                if not (goes_on := goes_on and test != ONE):
                    break
                self.trace.assume(opposite(test))
        return self._land(ends, goes_on, scope)

    def _loop(self, turns: Iterable[Arm], orelse: Sequence[ast.stmt], scope: Scope) -> Steps:
        frame, goes_on = self.trace.frames[-1], True
        frame.loops.append(loop := Loop(len(frame.tests)))
        try:
            for turn in turns:
                goes_on, continues = (yield from turn()), loop.continues
                if continues:
                    loop.continues = Exits()
                    self.trace.moved()
                if not (goes_on := self._land(continues, goes_on, scope)):
                    break
        except FAILURES as error:
            self.trace.note_failure(error)
            goes_on = False
        finally:
            frame.loops.pop()
            self.trace.moved()
        with self.trace.assuming(*loop.breaks.none_taken):
            goes_on = self._land(loop.ends, goes_on, scope)
            goes_on = goes_on and (yield from self._block(orelse, scope))
        return self._land(loop.breaks, goes_on, scope)

    def _for(self, node: ast.For, scope: Scope) -> Steps:
        collection = self.iteration.of(self.evaluate(node.iter, scope))
        if not is_ordered(collection):
            raise Untraceable(UNORDERED)
        was_watched = scope.is_watched
        if was_watched and has_no_fixed_order(collection):
            scope.is_watched = False
            self.log.leave_out(node, but=node.iter)
        try:
            turns = self._for_turns(node, collection, scope)
            return (yield from self._loop(turns, node.orelse, scope))
        finally:
            scope.is_watched = was_watched

    def _for_turns(self, node: ast.For, collection: Any, scope: Scope) -> Iterator[Arm]:
        def turn(value: Any) -> Steps:
            try:
                self.assign(node.target, value, scope)
            except FAILURES as error:
                self.trace.note_failure(error)
                return False
            return (yield from self._block(node.body, scope))

        trace, is_open, uneven = self.trace, may_be_endless(collection), 0
        before = trace.holding()
        for test, value in self.iteration.entries(collection, has_an_exit(node) or yields(node)):
            body = partial(turn, value)
            if test != ONE:
                body = partial(self._branch, test, scope, body, partial(self._block, [], scope))
            yield body
            if is_open and before != (before := trace.holding()):
                if not trace.unrolling.goes_on():
                    raise Unreached
                if (uneven := uneven + 1) > MAX_OPEN_TURNS and is_endless(collection):
                    trace.place = scope.file, node.lineno
                    raise Untraceable(_no_end(f"after {MAX_OPEN_TURNS:,} turns, the limit"))
            self.streams.read_on(collection)

    def _while(self, node: ast.While, scope: Scope) -> Steps:
        trace, count = self.trace, 0
        uneven = 0  # The turns that just some of the inputs take.

        def turns() -> Iterator[Arm]:
            nonlocal count, uneven
            loop, before = trace.frames[-1].loops[-1], trace.holding()
            start, has_a_test = trace.work, not isinstance(node.test, ast.Constant)
            verdicts = (own and not uneven for own in verdicts_on(node, scope))
            for _ in metered(trace, itertools.count(), verdicts):
                if (test := self.test(node.test, scope)) == ZERO:
                    break
                if test.weights or before != trace.holding():
                    with trace.assuming(test):
                        if not trace.unrolling.goes_on():
                            break
                    uneven += bool(test.weights) or not has_a_test
                is_long = uneven > _MANY_TURNS and trace.work - start > MAX_OPEN_STEPS
                if uneven > MAX_TURNS or is_long:
                    raise TooLarge("that is the limit for such a loop")
                if test.weights:
                    exits = loop.ends if node.orelse else loop.breaks
                    trace.leave(exits, opposite(test), Variables(scope.names))
                before, count = trace.holding(), count + 1
                yield partial(self._block, node.body, scope)
            if test == ONE:
                raise Unreached

        try:
            return (yield from self._loop(turns(), node.orelse, scope))
        except TooLarge as error:
            if not uneven or count < _SOME_TURNS:
                raise
            trace.place = scope.file, node.lineno
            when = f"after {count:,} turns, and {error}"
            raise Untraceable(_no_end(when, node.test)) from None

    def _leave_turn(self, is_break: bool, scope: Scope) -> bool:
        frame = self.trace.frames[-1]
        if not self._clean_up(len(frame.loops), scope):
            return False
        loop = frame.loops[-1]
        tests = [*frame.tests[loop.first_test :], *frame.none_caught()]
        if is_break:
            tests += (*loop.continues.none_taken, *loop.ends.none_taken)
        exits = loop.breaks if is_break else loop.continues
        self.trace.leave(exits, self.terms.all_of(tests), Variables(scope.names))
        return False

    def _return(self, value: Any, scope: Scope) -> None:
        frame = self.trace.frames[-1]
        if self._clean_up(0, scope):
            test = self.terms.all_of(frame.path())
            self.trace.leave(frame.returns, test, value)
            if scope.is_captured:
                frame.captured.append(Exit(test, Variables(scope.names)))

    def _try_finally(self, node: ast.Try, scope: Scope) -> Steps:
        """Its last part is followed once for each way out, as Python compiles it."""
        frame = self.trace.frames[-1]
        if jumps_out(node):
            raise Untraceable(
                "a 'finally' cannot be followed with a yield, or with a return, break or continue "
                "of its own; put its statements after the try"
            )
        frame.cleanups.append(Cleanup(node.finalbody, len(frame.loops), len(frame.attempts)))
        try:
            with self.trace.attempting((BaseException,), lambda: Variables(scope.names)) as attempt:
                goes_on = yield from self._try(node, scope)
        finally:
            frame.cleanups.pop()
        unharmed = scope.names
        for kind, exits in attempt.caught.items():
            with self.trace.assuming(self.terms.any_of(own.test for own in exits)):
                self._land(exits, False, scope)
                if (yield from self._handle(None, node.finalbody, kind, scope)):
                    self.trace.note_raise(kind)
        scope.names = unharmed
        with self.trace.assuming(*attempt.none_caught):
            return goes_on and (yield from self._block(node.finalbody, scope))

    def _clean_up(self, loops: int, scope: Scope) -> bool:
        """Run each ``finally`` that a jump passes. Their errors are not caught inside them."""
        frame = self.trace.frames[-1]
        if not frame.cleanups or frame.cleanups[-1].loops < loops:
            return True
        cleanup = frame.cleanups.pop()
        muted = [(own, own.kinds) for own in frame.attempts[cleanup.attempts :]]
        try:
            for attempt, _ in muted:
                attempt.kinds = ()
            return _outcome(self._block(cleanup.body, scope)) and self._clean_up(loops, scope)
        finally:
            frame.cleanups.append(cleanup)
            for attempt, kinds in muted:
                attempt.kinds = kinds

    def _try(self, node: ast.Try, scope: Scope) -> Steps:
        with self.printing(scope):  # Python looks at these only once it has an error.
            kinds = [self._kinds_of(handler.type, scope) for handler in node.handlers]
        with self.trace.attempting(sum(kinds, ()), lambda: Variables(scope.names)) as attempt:
            goes_on = yield from self._block(node.body, scope)
        with self.trace.assuming(*attempt.none_caught):
            goes_on = goes_on and (yield from self._block(node.orelse, scope))
        unharmed, ends = scope.names, []
        for kind, exits in attempt.caught.items():
            pairs = zip(node.handlers, kinds, strict=True)
            handler = next(own for own, caught in pairs if issubclass(kind, caught))
            test = self.terms.any_of(own.test for own in exits)
            with self.trace.assuming(test):
                self._land(exits, False, scope)
                if (yield from self._handle(handler.name, handler.body, kind, scope)):
                    ends.append(Exit(test, scope.names))
        scope.names = unharmed
        return self._land(ends, goes_on, scope)

    def _kinds_of(self, node: ast.expr | None, scope: Scope) -> tuple[ErrorKind, ...]:
        kinds = BaseException if node is None else self.evaluate(node, scope)
        return kinds if isinstance(kinds, tuple) else (kinds,)

    def _handle(
        self, name: str | None, body: list[ast.stmt], kind: ErrorKind, scope: Scope
    ) -> Steps:
        if name:
            self.bind(name, Caught(kind), scope)
        handled = self.trace.frames[-1].handled
        handled.append(kind)
        try:
            goes_on = yield from self._block(body, scope)
        finally:
            handled.pop()
        if name:
            scope.names.pop(name, None)
        return goes_on

    def _message(self, parts: Iterable[ast.expr], scope: Scope) -> None:
        """An error's text is never read. But to make it may change something, or raise another."""
        if self.trace.is_in_a_try():
            with self.printing(scope):
                self._items(list(parts), scope)

    def _raise(self, node: ast.expr | None, scope: Scope) -> None:
        error: Any
        with self.printing(scope):
            if node is None:
                handled = [kind for frame in self.trace.frames for kind in frame.handled]
                error = handled[-1] if handled else None
            elif not isinstance(node, ast.Call):
                error = self.evaluate(node, scope)
            elif isinstance(error := self.evaluate(node.func, scope), type) and issubclass(
                error, BaseException
            ):
                self._message([*node.args, *(own.value for own in node.keywords)], scope)
            else:
                error = self.evaluate(node, scope)
        error = error.kind if type(error) is Caught else error
        kind = error if isinstance(error, type) else type(error)
        if not issubclass(kind, BaseException):
            raise Untraceable("what is raised here cannot be followed; name the error's class")
        self.trace.note_raise(kind)


def _outcome(steps: Steps) -> bool:
    try:
        next(steps)
    except StopIteration as end:
        return bool(end.value)
    raise Untraceable("a yield cannot be followed here")


def _no_end(when: str, test: ast.expr | None = None) -> str:
    lines = "'for _ in range(MOST):'"
    if test and not isinstance(test, ast.Constant):
        lines += f" and then 'if not ({ast.unparse(test):.60}): break'"
    return (
        f"how often this loop runs depends on a variable, and some input may still go on {when}. "
        f"If it ends for all inputs, write {lines}, with the most turns that any takes"
    )
