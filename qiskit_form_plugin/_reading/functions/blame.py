"""Say where a reading failed: the user's own line first, also when the cause lies in a library."""

from __future__ import annotations

import enum
import linecache
import traceback
from pathlib import Path
from types import BuiltinFunctionType
from typing import Any

from ..._errors import OracleError
from ..._problem.arithmetic import TooLarge
from ..._problem.wording import shortened
from .calling.call_tables import name_of
from .calling.calls import Calls
from .calling.fallbacks import Culprit
from .calling.retries import Place
from .models.numpy_calls import is_numpys
from .source import is_a_librarys, is_ours
from .tracing.trace import FAILURES, Trace, Unreached


def located(error: BaseException, trace: Trace, calls: Calls) -> OracleError:
    """The place is the last line of the user's that Python ran, or else the last one followed."""
    (file, line), cause = trace.place, repr(error)
    fails = isinstance(error, FAILURES) and not isinstance(error, OracleError)
    if isinstance(error, Unreached):
        kind, own, (file, line) = trace.failure or (type(error), None, trace.place)
        error, cause = own or Unreached(), repr(own) if own else kind.__name__
    for frame, number in traceback.walk_tb(error.__traceback__):
        if not is_ours(frame.f_code.co_filename) and not is_a_librarys(frame.f_code.co_filename):
            file, line = frame.f_code.co_filename, number
    if isinstance(error, TooLarge):
        reason = f"{error}; make the problem smaller"
    elif isinstance(error, OracleError):
        reason = str(error)
    elif fails:
        reason = f"the function raises for every input ({cause:.100}); mend it"
    else:
        reason = f"this cannot be followed ({cause:.200}). Use integers, lists and plain Python"
    if not fails:
        reason = _with_its_call(reason, error, (file, line), calls)
    if is_a_librarys(file) and (call := _culprit_of(error, calls) or calls.fallbacks.last_call):
        file, line = call.place
    source = shortened(linecache.getline(file, line))
    place = f"{file}, line {line}: " if file else "In this function, "
    return OracleError(f"{place}{reason}.\n  {source}".rstrip())


def _culprit_of(error: BaseException, calls: Calls) -> Culprit | None:
    culprit = calls.fallbacks.culprit
    return culprit if culprit and culprit.error is error else None


def _with_its_call(reason: str, error: BaseException, place: Place, calls: Calls) -> str:
    """Advice on how to write a line is of no use if the line is a library's, or is compiled."""
    culprit, (file, line) = _culprit_of(error, calls), place
    if (call := culprit or calls.fallbacks.last_call) is None:
        return reason
    name, why = name_of(call.function), call.why_no_table
    if file == enum.__file__:  # Its models give advice of their own.
        return reason
    if is_a_librarys(file) and not isinstance(error, TooLarge):
        cause = f"{name} cannot be followed in its library ({Path(file).name}, line {line})"
    elif culprit and why and _has_no_model(call.function, calls) and call.place == place:
        cause = f"{name} is compiled code"
    else:
        return f"{reason}. {name} is no table either, as {why}" if call.was_run else reason
    if why:
        return f"{cause}, and is no table, as {why}"
    return f"{cause}. Put its results in a list first, and index that"


def _has_no_model(function: Any, calls: Calls) -> bool:
    is_compiled = isinstance(function, BuiltinFunctionType) and not is_numpys(function)
    return is_compiled and function not in calls.library.models
