"""A small gate's value on every input. Only what the manual says of truth tables may use this."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import inf

import numpy as np

from ..._logic.boxes import Entries, bit_tables
from ..._logic.netlist import NetlistBuilder
from ..._logic.planes import all_inputs, unpack
from ..._problem.arithmetic import Sum, added
from ..._problem.condition import Inputs
from ..._problem.output import Output
from ..._problem.problem import Problem
from ..._problem.quantity import Quantity
from ..._problem.value import Value
from ..._problem.word_arithmetic import WordArithmetic
from ..construction import Planner
from ..plan.plan import Plan
from ..request import Request
from ..search import search_of
from ..statements.action import Action
from ..statements.diagonal import parity_weights
from .bits import bit_parts
from .logic import qubits_of_words, value_of
from .parts import SmallerGate, assembled, with_controls_as_inputs
from .phases import rotations


def table_plan(request: Request, by_table: Planner) -> Plan:
    """It takes no ancilla, if ``by_table`` takes none for a yes-or-no oracle."""
    if request.action.kind == "in_place":
        parts = _flips(request)
    elif (request := with_controls_as_inputs(request)).action.kind == "phase":
        (values,) = request.search.cached(_values)
        weights = parity_weights(values, request.problem.num_inputs)
        return request.plan(rotations(request, weights), 0)
    else:
        parts = bit_parts(replace(request, problem=request.search.cached(_as_a_table)))
    whole = assembled(replace(request, ceiling=inf), parts, by_table)
    assert whole is not None
    return request.plan(*whole)


def lookup_plans(request: Request, best: Planner) -> Iterator[Plan]:
    """The gate as if the user had given its table."""
    if request.action.kind != "in_place" and request.clean:
        request = with_controls_as_inputs(request)
        tabled = request.search.cached(_as_a_table)
        yield from filter(None, [best(replace(request, problem=tabled, truth_table=False))])


def _as_a_table(problem: Problem) -> Problem:
    """The same gate as a lookup, with no conditions."""
    value, count = value_of(problem), problem.num_inputs
    words = tuple(lookup(values.tolist(), count) for values in search_of(problem).cached(_values))
    return search_of(problem).part((), Value(words, value.widths))


def code_of(arithmetic: WordArithmetic, qubits: range) -> Sum:
    return added((1 << place, arithmetic.bit(qubit)) for place, qubit in enumerate(qubits))


def lookup(entries: Sequence[int], count: int) -> Quantity:
    arithmetic = WordArithmetic()
    index = code_of(arithmetic, range(count))
    return arithmetic.quantity(arithmetic.chosen(index, [added((), entry) for entry in entries]))


def images(problem: Problem) -> Entries:
    """Where a gate in place takes each input."""
    inputs = _every_input(problem)
    words = zip(_values(problem), qubits_of_words(problem), strict=True)
    moved = sum(values << qubits.start for values, qubits in words)
    is_moved = unpack(problem.marked(inputs.planes, inputs.count), inputs.count)
    return tuple(np.where(is_moved, moved, np.arange(inputs.count)).tolist())


def _every_input(problem: Problem) -> Inputs:
    return Inputs(*next(all_inputs(problem.num_inputs, problem.num_inputs)))


def _values(problem: Problem) -> list[np.ndarray]:
    """Each word modulo its register, and 0 where a condition fails."""
    value, inputs = value_of(problem), _every_input(problem)
    counts = unpack(problem.marked(inputs.planes, inputs.count), inputs.count)
    words = [np.where(counts, word.values(inputs), 0).astype(object) for word in value.words]
    return [own % (1 << width) for own, width in zip(words, value.widths, strict=False)] or words


def _flips(request: Request) -> list[SmallerGate]:
    controls = request.action.controls
    # The parts have one input fewer, so their controls come one earlier.
    own_controls = tuple(literal - 1 if literal > 0 else literal + 1 for literal in controls)
    flip = Action("xor", own_controls, (request.first_ancilla - 1,))
    return [
        SmallerGate(
            problem, flip, (*sorted({*range(request.first_ancilla)} - {bit}), bit), f"flip {bit}"
        )
        for bit, problem in request.search.cached(_flip_problems, request.action.amount)
    ]


def _flip_problems(problem: Problem, power: int) -> list[tuple[int, Problem]]:
    """A permutation of n bits as 2n - 1 gates, each flipping one bit by a function of the others.

    For each bit in turn, a flip before and a flip after leave a permutation that keeps that bit
    (De Vos and Van Rentergem, "Young subgroups for reversible computers", 2008).
    """
    count, table = problem.num_inputs, _power(search_of(problem).cached(images), power)
    first: list[tuple[int, list[int]]] = []
    last: list[tuple[int, list[int]]] = []
    for bit in range(count):
        mask, source = 1 << bit, np.argsort(table).tolist()
        # The two inputs of a pair take opposite sides, and so do the two outputs of a pair.
        side: dict[int, int] = {}
        for start in range(len(table)):
            at = start
            while at not in side:
                side[at], side[at ^ mask] = start & mask, ~start & mask
                at = source[table[at ^ mask] ^ mask]
        before = [side[at] ^ at & mask for at in range(len(table))]
        after = [side[source[at]] ^ at & mask for at in range(len(table))]
        table = [(image := table[at ^ before[at]]) ^ after[image] for at in range(len(table))]
        first.append((bit, before))
        last.append((bit, after))
    flips = []
    for bit, changes in (*first, *reversed(last)):
        if entries := bit_tables([c >> bit for at, c in enumerate(changes) if not at >> bit & 1]):
            builder = NetlistBuilder(count - 1)
            signal = builder.lookup(entries[0], [builder.input(v) for v in range(count - 1)])
            condition = Output(builder.build(), signal)
            flips.append((bit, search_of(problem).part((condition,), more_inputs=-1)))
    return flips


def _power(entries: Entries, power: int) -> list[int]:
    base, result = np.array(entries), np.arange(len(entries))
    base = np.argsort(base) if power < 0 else base
    for place in range(abs(power).bit_length()):
        result = base[result] if abs(power) >> place & 1 else result
        base = base[base]
    return list(result.tolist())
