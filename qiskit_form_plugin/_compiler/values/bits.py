"""A value as one yes-or-no oracle for each digit or term. Those fit almost any budget."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ..._logic.netlist import FALSE, TRUE, Netlist, NetlistBuilder
from ..._logic.rewriting import with_fewer_ands
from ..._problem.arithmetic import ZERO
from ..._problem.formulas import Clause
from ..._problem.output import Output
from ..._problem.problem import Problem
from ..._problem.relation import Relation
from ..._problem.shapes import and_terms, clause_of
from ..._problem.word_arithmetic import WordArithmetic
from ..construction import Planner
from ..plan.plan import Plan
from ..request import Request
from ..search import search_of
from ..statements.action import Action
from .logic import DIGITS, value_of, versions_of, weighted_bits
from .parts import SmallerGate, assembled
from .phases import times
from .uses import registers_of

_ALWAYS_TRIED = 60  # In products. Larger logic goes bit by bit only if nothing else fits.


def bit_plans(request: Request, found: Sequence[Plan], best: Planner) -> Iterator[Plan]:
    is_one_bit = len(request.action.targets) == 1
    if found and not is_one_bit:
        if request.action.kind == "phase":
            return
        if versions_of(request.problem, DIGITS).rewritten.ands > _ALWAYS_TRIED:
            return
    if whole := assembled(request, bit_parts(request), best):
        yield request.plan(*whole)


def bit_parts(request: Request) -> list[SmallerGate]:
    action, count = request.action, request.problem.num_inputs
    parts = []
    if action.kind == "xor":
        flip = Action("xor", targets=(count,))
        problems = request.search.cached(_digit_problems)
        for bit, (problem, target) in enumerate(zip(problems, action.targets, strict=True)):
            if problem and action.amount:
                parts.append(SmallerGate(problem, flip, (*range(count), target), f"XOR bit {bit}"))
        return parts
    for problem, index, weight in request.search.cached(_term_problems):
        register = registers_of(request)[index] if action.kind == "shift" else ()
        targets = tuple(range(count, count + len(register)))
        if action.kind == "shift":
            amount = action.amount * weight % (1 << len(register))
            own = Action("shift", targets=targets, amount=amount)
        else:
            own = Action("phase", angle=times(action.angle, weight))
        if not own.is_identity:
            parts.append(
                SmallerGate(problem, own, (*range(count), *register), f"a term of {weight}")
            )
    return parts


def _digit_problems(problem: Problem) -> list[Problem | None]:
    """For each digit, the inputs on which it is 1, unless there are plainly none."""
    value, problems = value_of(problem), list[Problem | None]()
    for word, width in zip(value.words, value.widths, strict=True):
        arithmetic = WordArithmetic()
        for digit in arithmetic.digits(arithmetic.include(word), width):
            is_one = [Relation(arithmetic.quantity(digit))] if digit.weights else []
            conditions = (*problem.conditions, *is_one)
            problems.append(None if digit == ZERO else search_of(problem).part(conditions))
    return problems


def _term_problems(problem: Problem) -> list[tuple[Problem, int, int]]:
    """For each term: the inputs on which it counts, its register, and its weight."""
    value, builder = value_of(problem), NetlistBuilder(problem.num_inputs)
    terms = [
        (signal, register, weight)
        for register, word in enumerate(value.words)
        for signal, weight in weighted_bits(word.logic(builder), (*value.widths, None)[register])
    ]
    netlist, signals = with_fewer_ands(builder.build(), [signal for signal, _, _ in terms])
    part = search_of(problem).part
    return [
        (part((*problem.conditions, *_is_one(netlist, signal))), register, weight)
        for signal, (_, register, weight) in zip(signals, terms, strict=True)
        if signal != FALSE
    ]


def _is_one(netlist: Netlist, signal: int) -> list[Clause | Output]:
    terms = and_terms(netlist, signal)
    return [clause_of(netlist, term) or Output(netlist, term) for term in terms if term != TRUE]
