"""Search the bytecode of a function with no source for what a shelter must refuse, or watch."""

from __future__ import annotations

import dis
import inspect
from functools import lru_cache
from itertools import pairwise
from types import CodeType
from typing import NamedTuple

from ..source import codes_in
from ..stand_ins.reach import names_in
from ..tracing.trace import Untraceable

_REFUSED = (
    "SETUP_WITH",
    "SETUP_ASYNC",
    "BEFORE_",
    "MATCH_",
    "CHECK_EG_MATCH",
    "DELETE_DEREF",
    "DELETE_GLOBAL",
    "LOAD_SPECIAL",
    "GET_AWAITABLE",
)
_CHANGING = {"append", "extend", "insert", "pop", "remove", "reverse", "clear", "update", "add"}
_CHANGING |= {"sort", "setdefault", "popitem", "discard", "__setitem__"}
_STORING = {"STORE_SUBSCR", "STORE_SLICE", "DELETE_SUBSCR"}
_BUILDING = {"BUILD_LIST", "BUILD_SET", "BUILD_MAP", "BUILD_CONST_KEY_MAP", "UNPACK_EX"}


NO_SOURCE = (
    "this function has no source, and {} cannot be followed without it. Define it in a file or a "
    "notebook"
)


class Survey(NamedTuple):
    compared_names: set[str]  # What stands to the right of an "is".
    tests_for_none: bool
    changes_nothing: bool
    has_a_try: bool
    assigned_globals: set[str]
    has_helpers_that_change: bool  # Python calls those itself, so their calls are not seen.


@lru_cache(maxsize=256)
def survey_of(code: CodeType) -> Survey:
    compared, tests_for_none, changes = set(), False, not _CHANGING.isdisjoint(names_in(code))
    has_a_try, makes_a_class, assigned = False, False, set[str]()
    for own in codes_in(code):
        steps = list(dis.get_instructions(own))
        has_a_try |= _has_a_try(own, {step.opname for step in steps})
        makes_a_class |= any(step.opname == "LOAD_BUILD_CLASS" for step in steps)
        assigned.update(step.argval for step in steps if step.opname == "STORE_GLOBAL")
        for earlier, step in pairwise([steps[0], *steps]):
            rebinds = step.opname == "STORE_DEREF" and step.argval in own.co_freevars
            if step.opname.startswith(_REFUSED) or (rebinds and step.argval in code.co_freevars):
                raise Untraceable(NO_SOURCE.format("a statement such as with, match or nonlocal"))
            changes |= rebinds or step.opname in _STORING
            tests_for_none |= step.opname.endswith("_NONE")
            if step.opname == "IS_OP" and earlier.opname in ("LOAD_GLOBAL", "LOAD_DEREF"):
                compared.add(earlier.argval)
            elif step.opname == "IS_OP":
                if (earlier.opname, earlier.argval) != ("LOAD_CONST", None):
                    raise Untraceable(NO_SOURCE.format("'is'"))
                tests_for_none = True
    if "__class__" in names_in(code):
        raise Untraceable(NO_SOURCE.format("a test of a type"))
    if makes_a_class and "super" in names_in(code):
        raise Untraceable(NO_SOURCE.format("super in an inner class"))
    has_helpers_that_change = makes_a_class or _has_helpers_that_change(code)
    changes_nothing = code.co_name.startswith("<") and not changes and not assigned
    return Survey(
        compared, tests_for_none, changes_nothing, has_a_try, assigned, has_helpers_that_change
    )


def _has_helpers_that_change(code: CodeType) -> bool:
    steps = {own: list(dis.get_instructions(own)) for own in codes_in(code)}
    has_containers = any(step.opname in _BUILDING for own in steps.values() for step in own)

    def changes(own: CodeType, step: dis.Instruction) -> bool:
        if step.opname == "STORE_DEREF":
            return step.argval in own.co_freevars
        if step.opname.startswith("INPLACE_") or (
            step.opname == "BINARY_OP" and step.argrepr.endswith("=")
        ):
            return has_containers
        if step.opname in ("LOAD_ATTR", "LOAD_METHOD"):
            return has_containers and step.argval in _CHANGING
        return step.opname in ("STORE_ATTR", "DELETE_ATTR") or (
            has_containers and step.opname in _STORING
        )

    return any(changes(own, step) for own in steps if own is not code for step in steps[own])


def _has_a_try(code: CodeType, operations: set[str]) -> bool:
    if operations.isdisjoint(("PUSH_EXC_INFO", "SETUP_FINALLY")):
        return False
    if code.co_flags & inspect.CO_GENERATOR:  # Its handlers run unwatched when it is dropped.
        raise Untraceable(NO_SOURCE.format("a try in a generator"))
    if "DELETE_FAST" in operations:  # The error may come from a model, and have another text.
        raise Untraceable(NO_SOURCE.format("'except' with 'as'"))
    return True
