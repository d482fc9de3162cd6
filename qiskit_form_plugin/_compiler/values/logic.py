"""A value as logic: a graph whose outputs are added, with weights, onto registers or a phase.

A word can be written in two *forms*. For 3a + b, with one bit each::

    digits      the three bits of the sum, with the weights 1, 2 and 4
    terms       a with the weight 3, and b with the weight 1

Terms take no adders, but serve only where they are added and not XORed.
"""

from __future__ import annotations

from collections import defaultdict
from enum import Enum
from functools import partial
from itertools import accumulate, pairwise

from ..._logic.adders import Number, binary
from ..._logic.encodings import Signal
from ..._logic.graph import AND, XOR, Gate, Graph
from ..._logic.netlist import FALSE, TRUE, NetlistBuilder
from ..._logic.planes import all_inputs, unpack
from ..._logic.tables import looked_up
from ..._problem.operations.choices import Lookup
from ..._problem.problem import Problem
from ..._problem.quantity import Quantity, part_of
from ..._problem.value import Value
from ..request import Request
from ..search import search_of
from ..versions import Logic, Place, Versions

SMALL = 150  # In products. Larger logic takes the first version, and the first order, that fit.


class Form(Enum):
    DIGITS = "digits"
    TERMS = "terms"


DIGITS, TERMS = Form


def value_of(problem: Problem) -> Value:
    assert problem.value is not None
    return problem.value


def qubits_of_words(problem: Problem) -> list[range]:
    """Where each lies among the targets, or in place among the inputs."""
    return [range(*ends) for ends in pairwise([0, *accumulate(value_of(problem).widths)])]


def versions_of(problem: Problem, form: Form) -> Versions:
    return search_of(problem).cached(_versions, form)


def with_signed_rows(request: Request, form: Form) -> list[Logic]:
    """One more version, for products where only ANDs count."""
    has_products = any(word.has_wide_products for word in value_of(request.problem).words)
    is_of_use = has_products and request.metric.has_free_xors
    return [signed] if is_of_use and (signed := versions_of(request.problem, form).signed) else []


def without_last_ands(logic: Logic, is_xored: bool) -> Logic | None:
    """With the ANDs that nothing else needs left to whatever uses the value, if there are any.

    If the terms are XORed onto their places, those may also be summands of an XOR.
    """
    graph = logic.graph
    last = [
        node
        for node in graph.products
        if graph.gates[node].role is AND
        and not (graph.heights[node] if is_xored else graph.readers[node])
    ]
    if not last:
        return None
    places = defaultdict[int, list[Place]](list)
    for (signal, place), summands in zip(logic.terms, graph.summands(last), strict=True):
        for node in summands:
            is_taken_away = signal & 1 and not is_xored
            places[node].append(place._replace(weight=-place.weight) if is_taken_away else place)
    gates = graph.gates | dict.fromkeys(last, Gate(XOR, ()))
    factors = [signal for node in places for signal in graph.gates[node].operands]
    rest = Graph(graph.num_inputs, gates, (*graph.outputs, *factors)).tidied()
    return Logic(rest, logic.places, tuple(map(tuple, places.values())))


def with_a_switch(logic: Logic) -> Logic | None:
    """With the factor that all its terms share as a switch, if there is one."""
    graph = logic.graph
    terms = [(signal, place) for signal, place in logic.terms if signal != FALSE]
    factors = []
    for signal, _ in terms:
        gate = graph.gates.get(signal >> 1)
        pair = gate.operands if gate and gate.role is AND and not signal & 1 else ()
        factors.append(dict(zip(pair, reversed(pair), strict=True)) | {signal: TRUE})
    shared = set(factors[0]).intersection(*factors) - {TRUE} if len(terms) > 1 else None
    if not shared:
        return None
    switch = min(shared)
    rest = Graph(graph.num_inputs, graph.gates, (*(own[switch] for own in factors), switch))
    return Logic(rest.tidied(), tuple(place for _, place in terms), has_a_switch=True)


def _versions(problem: Problem, form: Form) -> Versions:
    # Only as a box can a table overwrite its index.
    may_overwrite = form is DIGITS and sum(value_of(problem).widths) == problem.num_inputs
    return Versions(problem.num_inputs, partial(_terms, problem, form), 1 if may_overwrite else 2)


def _terms(
    problem: Problem, form: Form, builder: NetlistBuilder
) -> tuple[list[Signal], tuple[Place, ...]]:
    """Each is 0 where a condition fails. Every digit of a register is there, in its order."""
    value, terms = value_of(problem), []
    conditions = [condition.to_signal(builder) for condition in problem.conditions]
    for register, word in enumerate(value.words):
        width = value.widths[register] if value.widths else None
        number, mask = _number(word, builder, conditions)
        pairs = _digits(builder, number, width) if form is DIGITS else weighted_bits(number, width)
        terms += [(builder.both(signal, mask), Place(register, weight)) for signal, weight in pairs]
    return [signal for signal, _ in terms], tuple(place for _, place in terms)


def _number(
    word: Quantity, builder: NetlistBuilder, conditions: list[Signal]
) -> tuple[Number, Signal]:
    """The word, and what it must still be ANDed with.

    A walk through a table can start at that, and leave out the entries that are out of range.
    """
    last = word.terms[-1]
    if not (isinstance(last, Lookup) and builder.saves_qubits and conditions):
        return word.logic(builder), builder.all_of(conditions)
    count = (len(last.data) - 1).bit_length()
    index = binary(builder, part_of(word.terms, last.operands[0]).logic(builder), count)
    netlist, (planes, rows) = builder.build(), next(all_inputs(count, count))
    plane_of = {signal >> 1: plane for signal, plane in zip(index, planes, strict=True)}
    are_inputs = all(signal in range(2, 2 * netlist.num_inputs + 1, 2) for signal in index)
    values = netlist.values([plane_of.get(v + 1, 0) for v in range(netlist.num_inputs)], rows)
    entries, others = list(last.data), []
    for signal in conditions:
        reads_the_index = all(v + 1 in plane_of for v in Graph.of(netlist, [signal]).inputs_read)
        if are_inputs and len(plane_of) == count and reads_the_index:
            holds = unpack(values[signal >> 1], rows) ^ bool(signal & 1)
            entries = [entry if truth else 0 for entry, truth in zip(entries, holds, strict=True)]
        else:
            others.append(signal)
    bits = looked_up(builder, (*[0] * rows, *entries), [*index, builder.all_of(others)])
    return Number.of_bits(bits), TRUE


def _digits(builder: NetlistBuilder, number: Number, width: int | None) -> list[tuple[Signal, int]]:
    """With no width, they are the digits of its excess over the constant, and the constant."""
    if width is None and number.digits:
        return weighted_bits(number, None)
    if width is None:
        excess = _digits(builder, Number(0, number.weights), number.total.bit_length())
        return [*excess, *[(TRUE, number.constant)] * bool(number.constant)]
    return [(bit, 1 << place) for place, bit in enumerate(binary(builder, number, width))]


def weighted_bits(number: Number, width: int | None) -> list[tuple[Signal, int]]:
    """The weights have either sign, if that saves the constant."""

    def counts(weight: int) -> bool:
        return bool(weight if width is None else weight % (1 << width))

    pairs = number.pairs()
    if not counts(number.constant + sum(w for signal, w in number.weights.items() if signal & 1)):
        pairs = [(signal & ~1, -w if signal & 1 else w) for signal, w in number.weights.items()]
    return [(signal, weight) for signal, weight in pairs if counts(weight) and signal != FALSE]
