"""Combinational AIGER, in its ASCII and its binary form."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from ..._errors import OracleError, quoted
from ..._logic.netlist import FALSE, NetlistBuilder
from ..._problem.plurals import counted
from ..._problem.problem import MAX_CONSTRAINTS, MAX_INPUTS
from .named_logic import MAX_GATES, Build, Circuit, NamedLogic, refuse_latch
from .source import Source

Lines = Iterator[tuple[int, str]]

_HEADER_START = re.compile(r"\s*a[ai]g\s+-?[0-9]+(\s+-?[0-9]|\s*$)", re.IGNORECASE)


class _Header(NamedTuple):
    largest: int
    inputs: int
    outputs: int
    gates: int
    bad_states: int
    invariants: int


def _and_gate(left_negated: int, right_negated: int) -> Build:
    def build(builder: NetlistBuilder, signals: list[int]) -> int:
        return builder.both(signals[0] ^ left_negated, signals[1] ^ right_negated)

    return build


_AND_GATES = [[_and_gate(left, right) for right in (0, 1)] for left in (0, 1)]


def looks_like_aiger(source: Source) -> bool:
    """A number must follow the first word, which could otherwise be a variable."""
    return bool(re.match(rb"aig +[0-9]", source.data) or _HEADER_START.match(source.text))


def read_aiger(source: Source) -> Circuit:
    binary = _Bytes(source) if source.data.startswith(b"aig ") else None
    lines = binary.lines() if binary else source.lines()
    first, line = next(lines)
    header = _read_header(source, first, line, bool(binary))
    largest, num_inputs, _, num_gates, _, _ = header
    logic = NamedLogic(source)
    logic.add_gate(first, 0, (), lambda builder, signals: FALSE)

    def rows(count: int, width: int, things: str) -> Iterator[tuple[int, list[int]]]:
        for index in range(count):
            number, line = next(lines, (0, ""))
            if not number:
                raise _cut_short(source, f"{index} of its {count} {things}")
            literals = [source.integer(number, word, "a literal") for word in line.split()]
            if len(literals) != width or not all(0 <= x <= 2 * largest + 1 for x in literals):
                raise source.malformed(
                    number,
                    f"{quoted(line)} is not {counted(width, 'literal')} from 0 to "
                    f"{2 * largest + 1}, as the {things} need. Correct the line or the header.",
                )
            if things in ("inputs", "AND gates") and literals[0] & 1:
                raise source.error(number, f"{literals[0]} is odd; only even literals are defined.")
            yield number, literals

    implicit = ((first, [2 * index + 2]) for index in range(num_inputs))
    for number, (literal,) in implicit if binary else rows(num_inputs, 1, "inputs"):
        logic.add_input(number, literal)
    # With no latches there is one time step, so a bad state is an output like any other.
    for count, things in (
        (header.outputs, "outputs"),
        (header.bad_states, "bad states"),
        (header.invariants, "invariants"),
    ):
        for number, (literal,) in rows(count, 1, things):
            logic.add_output(number, literal & ~1, bool(literal & 1))
    gates = binary.gates(num_inputs, num_gates) if binary else rows(num_gates, 3, "AND gates")
    for number, (literal, left, right) in gates:
        logic.add_gate(number, literal, (left & ~1, right & ~1), _AND_GATES[left & 1][right & 1])
    input_names, output_names = _names(source, lines, num_inputs)
    circuit, free = logic.circuit(input_names), header.outputs + header.bad_states
    return replace(
        circuit,
        outputs=circuit.outputs[:free],
        assumed=circuit.outputs[free:],
        output_names=tuple(output_names.get(index, "") for index in range(free)),
    )


def _read_header(source: Source, number: int, line: str, binary: bool) -> _Header:
    magic, *words = line.split()
    if magic.lower() == "aig" and not binary:
        raise source.error(number, "this binary AIGER file was saved as text; get a fresh copy.")
    if not 5 <= len(words) <= 9:
        raise source.error(number, f"expected the header 'aag M I L O A', not {quoted(line)}.")
    limits = {"variables": 10**15, "inputs": MAX_INPUTS, "latches": 10**15}
    limits |= {"outputs": MAX_CONSTRAINTS, "AND gates": MAX_GATES}
    limits |= dict.fromkeys(("bad states", "invariants", "justice", "fairness"), MAX_CONSTRAINTS)
    largest, inputs, latches, outputs, gates, bad_states, invariants, *liveness = (
        source.count(number, word, *limit)
        for word, limit in zip([*words, *"0000"], limits.items(), strict=False)
    )
    if latches:
        raise refuse_latch(source, number, f"the header declares {latches} latch(es)")
    if any(liveness):
        raise source.error(
            number,
            "the header declares justice or fairness, which concern endless runs. Turn the "
            "properties that you need into outputs.",
        )
    if largest < inputs + gates:
        raise source.error(
            number,
            f"the header's {largest} variables cannot hold {inputs} inputs and {gates} gates.",
        )
    return _Header(largest, inputs, outputs, gates, bad_states, invariants)


def _names(
    source: Source, lines: Iterable[tuple[int, str]], num_inputs: int
) -> tuple[list[str], dict[int, str]]:
    """Those of all the inputs, and of the outputs that have one."""
    outputs = {}
    names = [f"i{index}" for index in range(num_inputs)]
    for number, line in lines:
        symbol = re.fullmatch(r"([iIoObBcC])([0-9]{1,9})\s+(.*)", line)
        if symbol is None and line[:1] in ("c", "C"):
            break
        if symbol is None and line:
            raise source.malformed(
                number,
                f"{quoted(line)} follows the last gate, but is neither a symbol nor a comment. "
                "Check the header's counts.",
            )
        if symbol and symbol[1] in "iI":
            if int(symbol[2]) >= num_inputs:
                raise source.error(
                    number, f"{quoted(line)} names an input that the header lacks; remove it."
                )
            names[int(symbol[2])] = symbol[3]
        elif symbol and symbol[1] in "oO":
            outputs[int(symbol[2])] = symbol[3]
    return names, outputs


def _cut_short(source: Source, after: str) -> OracleError:
    return source.error(
        source.last_line, f"the file ends after {after}. It is cut short; get a whole copy."
    )


class _Bytes:
    """A cursor in a binary file, whose text lines and packed gates alternate."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._position = 0
        self._line = 0

    def lines(self) -> Lines:
        data = self._source.data
        while self._position < len(data):
            end = data.find(b"\n", self._position)
            end = len(data) if end < 0 else end
            line, self._position = data[self._position : end], end + 1
            self._line += 1
            if self._line == 1 and line.endswith(b"\r"):
                raise self._source.error(
                    1, "this binary AIGER file had its line ends converted; get a fresh copy."
                )
            yield self._line, line.decode("utf-8", errors="replace").strip()

    def gates(self, num_inputs: int, count: int) -> Iterator[tuple[int, list[int]]]:
        for index in range(count):
            literal = 2 * (num_inputs + index + 1)
            try:
                left = literal - self._number()
                right = left - self._number()
            except IndexError:
                raise _cut_short(self._source, f"{index} of its {count} AND gates") from None
            if right < 0 or left == literal:
                raise OracleError(
                    f"{self._source.name}, byte {self._position}: AND gate {index} refers to no "
                    "earlier signal. The file is damaged; get a fresh copy."
                )
            yield self._line + 1, [literal, left, right]

    def _number(self) -> int:
        """Seven bits a byte, lowest first; the top bit says that more follow."""
        value = 0
        for shift in range(0, 70, 7):
            byte = self._source.data[self._position]
            self._position += 1
            value |= (byte & 0x7F) << shift
            if byte < 0x80:
                break
        return value
