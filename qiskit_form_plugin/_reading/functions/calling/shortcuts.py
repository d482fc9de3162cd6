"""Follow a short call on a large object, though it may have only constants.

Before Python may run a call, all that the call can reach is searched for stand-ins, and under a
branch for changes too. For one look into a graph, that takes far longer than to follow the call,
which is as safe. Not all code can be followed, so ``retries.py`` tries again with no shortcuts.
"""

from __future__ import annotations

import ast
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from ..protocol.scopes import facts_of
from ..source import Definition
from ..stand_ins.reach import StandIn, reachable

# Their models touch one item at most.
LOOKUPS = {dict.__contains__, dict.__getitem__, dict.get, dict.items, dict.keys, dict.values}

_FEW_OBJECTS = 48
_NOT_FOLLOWED = (ast.With, ast.Global, ast.ClassDef, ast.Match)
_LOOPS = (ast.For, ast.ListComp, ast.SetComp, ast.DictComp)


@dataclass
class Shortcuts:
    are_allowed: bool = True
    were_taken: bool = False

    def must_follow(self, handed: Sequence[Any], is_quick: Callable[[], bool]) -> bool:
        """Whether a call reaches a stand-in, or else reaches much and ``is_quick`` to follow."""
        for count, own in enumerate(reachable(handed), 1):
            if isinstance(own, StandIn):
                return True
            if count == _FEW_OBJECTS and self.are_allowed and is_quick():
                self.were_taken = True
                return True
        return False


@lru_cache(maxsize=1_024)
def is_short(node: Definition) -> bool:
    """Whether it has no loop, but for one that yields, and does not name itself."""
    slow = (ast.While,) if facts_of(node).is_generator else (ast.While, *_LOOPS)
    name = getattr(node, "name", None)
    return not any(
        isinstance(part, (*_NOT_FOLLOWED, *slow)) or (type(part) is ast.Name and part.id == name)
        for part in ast.walk(node)
    )
