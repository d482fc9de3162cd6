"""Which containers are the same one, and for which inputs.

``row = first if c else second`` makes a *joined* list, whose *sources* are the other two. A change
to any of the three must reach the others, for the inputs on which they are the same list.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import Any

from ...._problem.arithmetic import ZERO, Sum
from ..tracing.trace import Trace

Link = tuple[Sum, Any]  # A container, and the test on which it is meant.


class Aliases:
    """``since_birth`` gives whether an input that has a container gets to the present line."""

    def __init__(self, trace: Trace, since_birth: Callable[[Any], Sum]) -> None:
        self._trace, self._terms, self._since_birth = trace, trace.terms, since_birth
        # By id. The links hold their containers, so that no id is used again.
        self._sources: dict[int, list[Link]] = defaultdict(list)
        self._joins: dict[int, list[Link]] = defaultdict(list)
        self._ranks: dict[int, int] = {}  # A source ranks below what is joined from it.

    def __bool__(self) -> bool:
        return bool(self._ranks)

    def __contains__(self, container: Any) -> bool:
        return id(container) in self._ranks

    def link(self, joined: Any, sources: Iterable[Link]) -> None:
        for test, source in sources:
            self._ranks.setdefault(id(source), len(self._ranks))
            self._sources[id(joined)].append((test, source))
            self._joins[id(source)].append((test, joined))
        if id(joined) in self._sources:
            self._ranks[id(joined)] = len(self._ranks)

    def reached(self, container: Any, when: Sum) -> list[Link]:
        """It and all that a change to it reaches, each with the test on which it does."""
        if container not in self:
            return [(when, container)]
        downward = self._spread([(when, container)], self._sources, is_downward=True)
        originals = [(test, own) for test, own in downward if id(own) not in self._sources]
        upward = self._spread(originals, self._joins, is_downward=False)
        return [(when, container), *(link for link in upward if link[1] is not container)]

    def _spread(
        self, starts: list[Link], links: dict[int, list[Link]], is_downward: bool
    ) -> list[Link]:
        """Follow the links in the order of rank, so that each container is passed once."""
        found = {id(own): own for _, own in starts}
        for key in (waiting := list(found)):
            for _, other in links.get(key, ()):
                if id(other) not in found:
                    found[id(other)] = other
                    waiting.append(id(other))
        self._trace.step(len(found))
        ways: dict[int, list[Sum]] = defaultdict(list, {id(own): [test] for test, own in starts})
        result = []
        for key in sorted(found, key=self._ranks.__getitem__, reverse=is_downward):
            if (test := self._terms.any_of(ways[key])) == ZERO:
                continue
            if is_downward:  # A source may be older than the branch in which it was joined.
                test = self._terms.all_of([test, self._since_birth(found[key])])
            result.append((test, found[key]))
            for link, other in links.get(key, ()):
                ways[id(other)].append(self._terms.all_of([test, link]))
        return result
