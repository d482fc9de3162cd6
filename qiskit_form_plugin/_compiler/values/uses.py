"""Use a value that is at hand: XOR it onto the registers, add it, or turn the phase by it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..._logic.encodings import CONSTANT
from ..plan.block import Label, Step, inverted, labelled
from ..request import Request
from ..statements.adders import Parity, Row, added_onto
from ..statements.statements import parity_onto, product_onto_all
from ..versions import Logic, Place
from .logic import qubits_of_words, value_of
from .phases import both, rotations, spectrum_of, weights_of


class AtHand(NamedTuple):
    """The parity that holds each output of the logic, and the qubits that are still clean."""

    logic: Logic
    parities: Sequence[Parity]
    clean: Sequence[int]

    @property
    def terms(self) -> Iterator[tuple[Parity, Place]]:
        return zip(self.parities, self.logic.places, strict=False)

    @property
    def products(self) -> Iterator[tuple[Parity, Parity, tuple[Place, ...]]]:
        factors = self.parities[len(self.logic.places) :]
        return zip(factors[::2], factors[1::2], self.logic.product_places, strict=True)


def registers_of(request: Request) -> list[tuple[int, ...]]:
    return [request.action.targets[at.start : at.stop] for at in qubits_of_words(request.problem)]


def wanted_clean(request: Request, logic: Logic) -> int:
    """The clean qubits that the use would gain from."""
    if request.action.kind != "shift":
        return int(request.measures and bool(logic.product_places))
    return max(value_of(request.problem).widths) if request.measures else 1


def used(request: Request, value: AtHand) -> list[Step] | None:
    """Exact steps that leave the value as it was, if there are the qubits for them."""
    if request.action.kind == "phase":
        terms = [(spectrum_of(parity), place.weight) for parity, place in value.terms]
        for first, second, places in value.products:
            product = both(spectrum_of(first), spectrum_of(second))
            terms += [(product, place.weight) for place in places]
        return rotations(request, weights_of(terms))
    if request.action.kind == "xor":
        return [labelled(_xored(request, value), Label("XOR the value"))]
    steps = _added(request, value)
    return steps and [labelled(steps, Label("add the value"))]


def _xored(request: Request, value: AtHand) -> Iterator[Step]:
    registers = registers_of(request)

    def target(place: Place) -> int:
        return registers[place.register][place.weight.bit_length() - 1]

    for parity, place in value.terms:
        yield from parity_onto(parity, target(place))
    helper = value.clean[0] if request.measures and value.clean else None
    for first, second, places in value.products:
        yield from product_onto_all(first, second, list(map(target, places)), helper)


def _added(request: Request, value: AtHand) -> list[Step] | None:
    """The terms of one register are a row: their weights are powers of two, of one sign."""
    rows = defaultdict[int, list[tuple[Parity, int]]](list)
    for parity, place in value.terms:
        if parity:
            rows[place.register].append((parity, place.weight))
    steps: list[Step] = []
    switch = None
    if value.logic.has_a_switch:
        switch, *others = value.parities[-1] or [CONSTANT]
        if others or switch == CONSTANT:
            return None
    for index, terms in rows.items():
        lowest = min(abs(weight) for _, weight in terms).bit_length() - 1
        register = registers_of(request)[index][lowest:]
        bits: list[Parity] = [()] * len(register)
        carry_in = None
        for parity, weight in terms:
            if not bits[column := weight.bit_length() - 1 - lowest]:
                bits[column] = parity
            elif len(parity) == 1 and parity[0] != CONSTANT:
                carry_in = parity[0]
            else:
                return None
        row, borrowable = Row(bits, carry_in, switch), range(request.first_ancilla)
        if (own := added_onto(row, register, value.clean, request.measures, borrowable)) is None:
            return None
        steps += own if terms[0][1] > 0 else inverted(own)
    return steps
