"""What a gate in place does to each variable, and whether that can be shown to be one to one."""

from __future__ import annotations

import sys
from functools import partial
from typing import NamedTuple

from ..._errors import OracleError
from ..._logic.graph import Graph
from ..._logic.netlist import NetlistBuilder
from ..._problem.arithmetic import Sum, added
from ..._problem.operations.division import Remainder
from ..._problem.operations.sums import Total
from ..._problem.operations.words import BitAnd, ShiftRight
from ..._problem.problem import Problem
from ..._problem.quantity import Quantity
from ..._problem.value import Value
from ..._problem.word_arithmetic import WordArithmetic
from ..boxes.circuits import Prices, circuits_of
from ..gate_sets.objectives import BY_CX
from ..schedule.choices import Choices
from ..search import search_of
from .clean import clean_rehearsals, placed
from .logic import DIGITS, qubits_of_words, value_of, versions_of
from .parts import unconditional
from .tables import code_of, images

MAX_TABLE_BITS = 12


class Shift(NamedTuple):
    """A variable gains the value of ``problem``, whose inputs are all the other qubits."""

    qubits: range
    problem: Problem


def require_one_to_one(problem: Problem) -> None:
    """For a gate in place that has no inverse."""
    search = search_of(problem)
    if problem.num_inputs <= MAX_TABLE_BITS:
        sources: dict[int, int] = {}
        for code, image in enumerate(search.cached(images)):
            if sources.setdefault(image, code) != code:
                first, second, both = (_shown(problem, at) for at in (sources[image], code, image))
                raise OracleError(
                    f"The function is not one to one: it takes both {first} and {second} to "
                    f"{both}. Make it so, or use kind='xor'."
                )
    elif not search.cached(keeps_its_conditions) or not (
        search.cached(as_shifts) is not None or _has_a_clean_placement(problem)
    ):
        raise OracleError(
            f"The function has over {MAX_TABLE_BITS} bits, and its steps do not show that it is "
            "one to one. If it is, give its inverse, as in inverse=lambda y: .... Otherwise use "
            "kind='xor'."
        )


def changed_variables(problem: Problem) -> list[int]:
    """Those whose word is not plainly their own code."""
    changed = []
    pairs = zip(value_of(problem).words, qubits_of_words(problem), strict=True)
    for index, (word, qubits) in enumerate(pairs):
        arithmetic = WordArithmetic()
        if qubits and arithmetic.include(word) != code_of(arithmetic, qubits):
            changed.append(index)
    return changed


def keeps_its_conditions(problem: Problem) -> bool:
    """Whether the conditions read only variables that stay as they are."""
    builder = NetlistBuilder(problem.num_inputs)
    enabled = builder.all_of([condition.to_signal(builder) for condition in problem.conditions])
    read = Graph.of(builder.build(), [enabled]).inputs_read
    variables = qubits_of_words(problem)
    return all(read.isdisjoint(variables[at]) for at in changed_variables(problem))


def as_shifts(problem: Problem) -> list[Shift] | None:
    """If each variable gains a value of the others, in some order that spoils none too early."""
    variables, count, waiting = qubits_of_words(problem), problem.num_inputs, {}
    for index in changed_variables(problem):
        arithmetic, qubits = WordArithmetic(), variables[index]
        word = _unmasked(arithmetic, arithmetic.include(value_of(problem).words[index]), qubits)
        gain = added([(1, word), (-1, code_of(arithmetic, qubits))])
        weights = tuple(pair for pair in gain.weights if pair[1] % (1 << len(qubits)))
        quantity = arithmetic.quantity(Sum(gain.constant, weights))
        waiting[index] = quantity, _inputs_read(quantity, count)
    shifts = []
    while waiting:
        read = set[int]().union(*(inputs for _, inputs in waiting.values()))
        unread = [index for index in waiting if read.isdisjoint(variables[index])]
        if not unread:
            return None
        qubits, (quantity, _) = variables[unread[0]], waiting.pop(unread[0])
        # Nothing reads the variable's own qubits, so they may go anywhere.
        wires = [q if q < qubits.start else max(q - len(qubits), 0) for q in range(count)]
        conditions = tuple(condition.moved(wires, {}) for condition in problem.conditions)
        value = Value((quantity.moved(wires, {}),), (len(qubits),))
        shifts.append(Shift(qubits, search_of(problem).part(conditions, value, -len(qubits))))
    return shifts


def _unmasked(arithmetic: WordArithmetic, value: Sum, qubits: range) -> Sum:
    """A sum that is the same modulo the variable's size, without the masks that only say so."""
    size, parts = 1 << len(qubits), []
    for position, weight in value.weights:
        term, inner = arithmetic.terms[position], None
        operands = [arithmetic.sum_at(at) for at in term.operands]
        constants = [own.constant for own in operands if not own.weights]
        if isinstance(term, Total):
            inner = arithmetic.sum_at(position)
        elif isinstance(term, ShiftRight) and not term.data:
            inner = operands[0]
        elif isinstance(term, Remainder) and not operands[1].weights:
            inner = None if operands[1].constant % size else operands[0]
        elif isinstance(term, BitAnd) and constants and not (constants[0] + 1) % size:
            inner = max(operands, key=lambda own: len(own.weights))
        own = Sum(0, ((position, 1),)) if inner is None else _unmasked(arithmetic, inner, qubits)
        parts.append((weight, own))
    return added(parts, value.constant)


def _inputs_read(quantity: Quantity, count: int) -> set[int]:
    """All that its terms name, since those must all be there when it is moved."""
    read = set()
    for term in quantity.terms:
        if term.span:
            number = term.logic(builder := NetlistBuilder(count), [])
            read |= Graph.of(builder.build(), list(number.weights)).inputs_read
    return read


def _has_a_clean_placement(problem: Problem) -> bool:
    circuits = partial(circuits_of, Prices(BY_CX, BY_CX.gate_set))
    return any(
        placed(Choices(logic.graph, found, circuits).schedule(), sys.maxsize) is not None
        for logic in versions_of(search_of(problem).cached(unconditional), DIGITS).in_turn()
        for found in clean_rehearsals(logic.trials)
    )


def _shown(problem: Problem, code: int) -> str:
    values = problem.assignment(f"{code:0{problem.num_inputs}b}")
    return ", ".join(f"{name}={value}" for name, value in values.items())
