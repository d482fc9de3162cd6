"""Recognise clauses and equations among a netlist's signals."""

from __future__ import annotations

import heapq
from collections.abc import Iterator, Sequence

from .._logic.encodings import Signal
from .._logic.netlist import TRUE, Netlist
from .condition import Condition
from .formulas import Clause, Equation
from .output import Output


def _terms(netlist: Netlist, root: Signal, is_xor: bool) -> list[Signal]:
    """The operands of a tree of ANDs or of XORs, in the order in which they were built."""
    counts, waiting, terms = {root: 1}, [-root], []
    while waiting:
        signal = -heapq.heappop(waiting)
        if not counts[signal]:
            continue
        if (
            signal & 1
            or signal >> 1 <= netlist.num_inputs
            or netlist.gate(signal >> 1)[0] != is_xor
        ):
            terms.append(signal)
            continue
        for operand in netlist.gate(signal >> 1)[1:]:
            if operand not in counts:
                heapq.heappush(waiting, -operand)
            counts[operand] = counts.get(operand, 0) ^ 1 if is_xor else 1
    return terms[::-1]


def and_terms(netlist: Netlist, root: Signal) -> Iterator[Signal]:
    return (signal for signal in _terms(netlist, root, False) if signal != TRUE)


def _literals(netlist: Netlist, root: Signal) -> list[Signal] | None:
    """The operands of an AND, if they are all inputs."""
    found = list(and_terms(netlist, root))
    return found if all(0 < term >> 1 <= netlist.num_inputs for term in found) else None


def clause_of(netlist: Netlist, signal: Signal) -> Clause | None:
    if (violation := _literals(netlist, signal ^ 1)) is None:
        return None
    return Clause(tuple(term >> 1 if term & 1 else -(term >> 1) for term in violation))


def condition_of(netlist: Netlist, signal: Signal) -> Condition:
    """A clause or an equation where the signal has that form, since those compile best."""
    if clause := clause_of(netlist, signal):
        return clause
    monomials: list[Sequence[int]] = [] if signal & 1 else [()]
    for term in _terms(netlist, signal & ~1, True):
        factors = _literals(netlist, term)
        if factors is None or (len(factors) > 2 and any(factor & 1 for factor in factors)):
            return Output(netlist, signal)
        products: list[tuple[int, ...]] = [()]
        for factor in factors:
            grown = [(*product, (factor >> 1) - 1) for product in products]
            products = grown + products if factor & 1 else grown
        monomials += products
    return Equation.of(monomials)
