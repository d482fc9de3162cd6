"""Trace a function, check the trace against it, and make the problem."""

from __future__ import annotations

import ast
import inspect
import sys
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from types import FunctionType
from typing import Any, NamedTuple

import numpy as np

from ..._errors import OracleError, quoted, warn
from ..._problem.arithmetic import ZERO
from ..._problem.computed import Computed
from ..._problem.problem import Guard, Problem
from ..._problem.relation import Relation
from ..._problem.value import Value
from ..._problem.variables import Goal
from ..._problem.wording import shortened
from .arguments import Arguments, Values
from .blame import located
from .calling.retries import Way, in_some_way
from .examples import read_examples
from .interpreter.statements import Interpreter
from .results import is_a_list, numbers_in, truths_in
from .self_check.check import Reading, check
from .source import Definition, definition_of
from .stand_ins.weighted import as_weighted, in_lowest_terms, is_float, warn_of_precision
from .tracing.trace import Trace, Unreached

Checked = tuple[Problem, list[list[int]]]  # With the bits of each example.


class _Wanted(NamedTuple):
    is_value: bool = False
    takes_floats: bool = False
    is_goal: bool = False


def read_function(
    function: Callable[..., Any],
    variables: Any,
    examples: Any = (),
    minimize: Any = None,
    maximize: Any = None,
) -> Problem:
    if minimize is not None and maximize is not None:
        raise OracleError("There can be only one goal; give minimize= or maximize=, and not both.")
    goal, name = (minimize, "minimize") if maximize is None else (maximize, "maximize")
    if goal is not None and not callable(goal):
        raise TypeError(f"{name}= takes a function of the same arguments, not {quoted(goal)}.")
    examples = list(examples) if isinstance(examples, Iterator) else examples
    problem = _read(function, variables, examples, _Wanted())[0]
    if goal is None:
        return problem
    own = _read(goal, variables, examples, _Wanted(True, True, is_goal=True))[0]
    if own.value is None or own.value.is_list:
        raise OracleError(f"{name}= gives a list; return one number, such as its sum.")
    aim = Goal(own.value.words[0], maximize is not None, own.value.scale)
    guards = list(dict.fromkeys([*problem.guards, *own.guards]))
    whole = Problem.over(
        problem.unknowns, problem.stated, aim, problem.texts, own.value.text, guards
    )
    notes = (*problem.notes, *(f"its goal: {note}" for note in own.notes))
    return replace(whole, notes=notes, containers=problem.containers)


def read_function_value(
    function: Callable[..., Any], variables: Any, examples: Any = (), takes_floats: bool = False
) -> Computed:
    problem, rows = _read(function, variables, examples, _Wanted(True, takes_floats))
    value = problem.value
    assert value is not None
    domain = replace(problem, value=None)
    return Computed(domain, value.words, value.text, value.is_list, value.scale, examples=rows)


def _read(function: Any, variables: Any, examples: Any, wanted: _Wanted) -> Checked:
    if not callable(function):
        raise TypeError(f"Expected a function, not {quoted(function)}.")
    arguments = Arguments(variables)
    known_inputs = read_examples(examples, arguments)
    name = getattr(function, "__name__", "function")
    try:
        _signature(function).bind(**variables)
    except (TypeError, ValueError) as error:
        raise OracleError(f"variables must name the arguments of {name}: {error}.") from None
    with np.errstate(all="ignore"):  # Its integers may wrap. This holds for this thread alone.
        call = f"{name}({', '.join(variables)})"
        traced = partial(_traced, function, arguments, call, wanted)
        traces: list[Trace] = []

        def read(takes_floats: bool, way: Way) -> Checked:
            def again() -> Reading:
                traces[:] = [Trace(takes_floats)]
                return traced(traces[0], way)

            return _checked(function, arguments, known_inputs, again)

        try:
            checked = in_some_way(partial(read, True))
        except OracleError as error:
            if not traces[0].has_joined_floats:
                raise
            # A choice among a few constant floats can go anywhere, if each is followed on its own.
            try:
                checked = in_some_way(partial(read, False))
            except OracleError:
                raise error from error.__cause__
    for message, (file, line) in traces[0].warnings.items():
        place = f"{file}, line {line}: " if file else "In this function, "
        warn(f"{place}{message}.")
    return checked


def _checked(
    function: Any, arguments: Arguments, examples: list[Values], traced: Callable[[], Reading]
) -> Checked:
    reading = traced()
    try:
        note = check(function, arguments, reading, examples)
    except OracleError:
        if not reading.leaves_changes:
            raise
        # It may fill a table on its first call, and do the same on all later ones.
        reading = traced()
        note = check(function, arguments, reading, examples)
    problem = replace(reading.problem, notes=(*reading.problem.notes, note))
    return problem, list(map(arguments.bits_of, examples))


def _signature(function: Callable[..., Any]) -> inspect.Signature:
    if sys.version_info >= (3, 14):  # An annotation may name what exists only for a type checker.
        from annotationlib import Format

        return inspect.signature(function, annotation_format=Format.STRING)
    return inspect.signature(function)


def _traced(
    function: Any,
    arguments: Arguments,
    call: str,
    wanted: _Wanted,
    trace: Trace,
    way: Way,
) -> Reading:
    interpreter, followed = Interpreter(trace), list[Definition]()
    interpreter.calls.shortcuts = way
    try:
        stand_ins = arguments.stand_ins(trace)
        given = arguments.given(stand_ins, interpreter.heap.chosen)
        result = interpreter.calls.apply(function, (), given, followed.append)
        if gives_a_float := wanted.takes_floats and is_float(result):
            exact = in_lowest_terms(as_weighted(trace, result))
            if wanted.is_goal:
                warn_of_precision(trace, exact.number, exact.scale)
            parts, scale = [exact.number], exact.scale
        else:
            numbers = (numbers_in if wanted.is_value else truths_in)(result, interpreter)
            parts, scale = list(numbers), 1
        if trace.refusal:
            raise trace.refusal
        is_defined = trace.terms.all_of(trace.guards)
        if is_defined == ZERO and trace.failure:
            raise Unreached
        quantities = tuple(map(trace.terms.quantity, parts))
    except Exception as error:
        raise located(error, trace, interpreter.calls) from (
            None if isinstance(error, OracleError | Unreached) else error
        )
    finally:
        interpreter.heap.restore()
    trace.takes_floats = gives_a_float  # Only then may the check allow for rounding.
    always = is_defined.constant and not is_defined.weights
    guards = [] if always else [Guard(Relation(trace.terms.quantity(is_defined)))]
    variables = [own.variable for own in arguments.ranges]
    if wanted.is_value:
        value = Value(quantities, (), (), scale, _texts(function, call, 1)[0], is_a_list(result))
        problem = replace(Problem.over(variables, (), None, guards=guards), value=value)
    else:
        texts = _texts(function, call, len(quantities))
        problem = Problem.over(variables, map(Relation, quantities), None, texts, None, guards)
    problem = replace(
        problem,
        containers=tuple(arguments.containers),
        notes=tuple(interpreter.calls.fallbacks.tables.notes()),
    )
    source = followed[0] if followed else None
    effects = interpreter.calls.prints, interpreter.heap.has_changed_originals()
    verdicts = [is_defined, *parts]
    return Reading(problem, stand_ins, verdicts, trace, interpreter.log, source, *effects)


def _texts(function: Any, call: str, count: int) -> list[str]:
    """What the one ``return`` says, if there is just one, and else the call."""
    node = definition_of(function) if isinstance(function, FunctionType) else None
    returned = [own.value for own in ast.walk(node) if isinstance(own, ast.Return)] if node else []
    returned = [node.body] if isinstance(node, ast.Lambda) else returned
    if len(returned) == 1 and returned[0] and not isinstance(returned[0], ast.Name):
        parts = getattr(returned[0], "elts", returned)
        if len(parts) == count and not any(isinstance(part, ast.Starred) for part in parts):
            return [shortened(ast.unparse(part)) for part in parts]
        if count == 1:
            return [shortened(ast.unparse(returned[0]))]
    return [call] if count == 1 else [f"{call}[{index}]" for index in range(count)]
