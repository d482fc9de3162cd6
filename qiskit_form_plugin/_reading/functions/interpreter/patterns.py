"""The patterns of a ``match``."""

from __future__ import annotations

import ast
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import Any

from ...._problem.arithmetic import ONE, ZERO, Sum, opposite
from ..protocol.dispatch import Dispatcher
from ..stand_ins.reach import users_type
from ..stand_ins.traced import is_integer, number_of
from ..stand_ins.varying import NOTHING
from ..tracing.trace import Untraceable

Check = Callable[[], Sum]

_IS_A_SEQUENCE, _IS_A_MAPPING = 1 << 5, 1 << 6  # The flags of a class that Python looks at.
_MATCH_THEMSELVES = (bool, bytearray, bytes, dict, float, frozenset, int, list, set, str, tuple)


class Matcher:
    """For one case. ``captured`` has what its names stand for, where the whole of it matches."""

    def __init__(self, operators: Dispatcher, evaluate: Callable[[ast.expr], Any]) -> None:
        self._operators, self._heap, self._evaluate = operators, operators.heap, evaluate
        self._terms, self._tests = operators.terms, operators.trace.frames[-1].tests
        self._first_test = len(self._tests)
        self.captured: dict[str, Any] = {}

    def matches(self, pattern: ast.pattern, value: Any) -> Sum:
        def as_bool(own: Any) -> Any:
            return self._operators.as_bool(self._matches(pattern, own))

        return number_of(self._heap.each_way(as_bool, value))

    def _matches(self, pattern: ast.pattern, value: Any) -> Sum:
        operators = self._operators
        match pattern:
            case ast.MatchValue(constant):
                return operators.truth(operators.binary("eq", value, self._evaluate(constant)))
            case ast.MatchSingleton(constant):
                return operators.truth(operators.is_same(value, constant))
            case ast.MatchAs(inner, name):
                self._capture(name, value)
                return self.matches(inner, value) if inner else ONE
            case ast.MatchOr(options):
                return opposite(self._all(partial(self._misses, own, value) for own in options))
            case ast.MatchSequence(parts):
                return self._of_a_sequence(parts, value)
            case ast.MatchMapping():
                return self._of_a_mapping(pattern, value)
        assert isinstance(pattern, ast.MatchClass)
        return self._of_a_class(pattern, value)

    def _misses(self, pattern: ast.pattern, value: Any) -> Sum:
        return opposite(self.matches(pattern, value))

    def _capture(self, name: str | None, value: Any) -> None:
        if name:
            reached = self._terms.all_of(self._tests[self._first_test :])
            self.captured[name] = self._heap.joined(
                reached, value, self.captured.get(name, NOTHING)
            )

    def _all(self, checks: Iterable[Check]) -> Sum:
        """Python stops at the first that fails."""
        passed = ONE
        for check in checks:
            own = self._heap.under(passed, check)
            if (passed := ZERO if own is NOTHING else self._terms.all_of([passed, own])) == ZERO:
                break
        return passed

    def _of_a_sequence(self, parts: Sequence[ast.pattern], value: Any) -> Sum:
        if is_integer(value) or not users_type(value).__flags__ & _IS_A_SEQUENCE:
            return ZERO
        _require_plain(value, (list, tuple), ("__len__", "__iter__", "__getitem__"))
        items, patterns = self._operators.iteration.values(value), list(parts)
        for at, part in enumerate(parts):
            if isinstance(part, ast.MatchStar):
                if (end := len(items) - (len(parts) - 1 - at)) < at:
                    return ZERO
                items[at:end] = [self._heap.fresh(items[at:end])]
                patterns[at] = ast.MatchAs(None, part.name)
        if len(items) != len(patterns):
            return ZERO
        return self._all(partial(self.matches, *own) for own in zip(patterns, items, strict=True))

    def _of_a_mapping(self, pattern: ast.MatchMapping, value: Any) -> Sum:
        if is_integer(value) or not users_type(value).__flags__ & _IS_A_MAPPING:
            return ZERO
        _require_plain(value, (dict,), ("__len__", "__iter__", "__getitem__", "get", "keys"))
        keys = list(map(self._evaluate, pattern.keys))
        if not isinstance(value, dict) or len(set(keys)) < len(keys):
            raise Untraceable("this mapping pattern cannot be followed; test its keys with if")
        if not all(key in value for key in keys):
            return ZERO
        rest: Mapping[Any, Any] = {key: own for key, own in value.items() if key not in keys}
        self._capture(pattern.rest, self._heap.fresh(rest))
        pairs = zip(pattern.patterns, [value[key] for key in keys], strict=True)
        return self._all(partial(self.matches, *own) for own in pairs)

    def _of_a_class(self, pattern: ast.MatchClass, value: Any) -> Sum:
        operators, kind = self._operators, self._evaluate(pattern.cls)
        if not isinstance(kind, type):
            raise TypeError("a class pattern needs a class")
        if (is_one := operators.truth(operators.call(isinstance, value, kind))) == ZERO:
            return ZERO
        count, names = len(pattern.patterns), getattr(kind, "__match_args__", None)
        is_itself = names is None and count == 1 and issubclass(kind, _MATCH_THEMSELVES)
        names = [*([None] if is_itself else (names or ())[:count]), *pattern.kwd_attrs]
        parts = [*pattern.patterns, *pattern.kwd_patterns]
        if is_one != ONE or len(set(names)) != len(parts):
            raise TypeError(f"{kind.__name__} does not take these patterns")
        found = []

        def has(name: str | None) -> Sum:
            read = partial(operators.objects.attribute, value, name or "")
            is_missing, own = self._heap.attempt(AttributeError, read) if name else (ZERO, value)
            found.append(own)
            return ZERO if own is NOTHING else opposite(is_missing)

        checks: list[Check] = [partial(has, name) for name in names]
        checks += [
            partial(lambda at: self.matches(parts[at], found[at]), at) for at in range(len(parts))
        ]
        return self._all(checks)


def _require_plain(value: Any, bases: tuple[type, ...], methods: tuple[str, ...]) -> None:
    """Which of its own methods Python would call, and how often, depends on the pattern."""
    kind = users_type(value)
    if not any(
        all(getattr(kind, name, None) is getattr(base, name) for name in methods) for base in bases
    ):
        raise Untraceable(f"a {kind.__name__} cannot be matched; make it a {bases[0].__name__}")
