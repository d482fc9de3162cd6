"""ISCAS BENCH netlists, in upper or lower case."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from ..._errors import quoted
from ..._problem.plurals import counted
from .named_logic import Build, Circuit, NamedLogic, copied, refuse_latch
from .source import Source

_NAME = r"[^\s(),=]+"
_PORT = re.compile(rf"(input|output)\s*\(\s*({_NAME})\s*\)", re.IGNORECASE)
_GATE = re.compile(rf"({_NAME})\s*=\s*((?i:lut\s+\w+)|\w+)\s*(?:\(([^()]*)\))?")
_LUT = re.compile(r"lut\s*(?:0x)?([0-9a-f]+)")
# With an operator after it, input(0) is a variable of a polynomial.
_ANY_PORT = re.compile(
    r"^[^\S\n]*(input|output)[^\S\n]*\((?![0-9 ]+\)[^\S\n]*[*+^,=])", re.IGNORECASE | re.MULTILINE
)

MAX_LUT_INPUTS = 16

# For each gate: the fewest and the most inputs, and how to build it.
_GATES: dict[str, tuple[int, int | None, Build]] = {
    "and": (1, None, lambda builder, signals: builder.all_of(signals)),
    "nand": (1, None, lambda builder, signals: builder.all_of(signals) ^ 1),
    "or": (1, None, lambda builder, signals: builder.any_of(signals)),
    "nor": (1, None, lambda builder, signals: builder.any_of(signals) ^ 1),
    "xor": (1, None, lambda builder, signals: builder.parity(signals)),
    "xnor": (1, None, lambda builder, signals: builder.parity(signals) ^ 1),
    "not": (1, 1, lambda builder, signals: signals[0] ^ 1),
    "buf": (1, 1, copied),
    "buff": (1, 1, copied),
    "gnd": (0, 0, lambda builder, signals: 0),
    "vdd": (0, 0, lambda builder, signals: 1),
}


class BenchLine(NamedTuple):
    """One line. ``kind`` is ``input``, ``output`` or the name of a gate, in lower case."""

    line: int
    kind: str
    name: str
    fanins: list[str]


def looks_like_bench(source: Source) -> bool:
    return bool(_ANY_PORT.search(source.text))


def statements(source: Source) -> Iterator[BenchLine]:
    for number, line in source.lines():
        if not (line := line.partition("#")[0].strip()):
            continue
        if port := _PORT.fullmatch(line):
            yield BenchLine(number, port[1].lower(), port[2], [])
        elif (gate := _GATE.fullmatch(line)) and gate[2].lower() not in ("input", "output"):
            listed = (gate[3] or "").strip()
            fanins = [name.strip() for name in listed.split(",")] if listed else []
            yield BenchLine(number, gate[2].lower(), gate[1], fanins)
        else:
            raise source.malformed(
                number,
                f"cannot read {quoted(line)}; expected INPUT(a), OUTPUT(a) or a = GATE(b, c).",
            )


def read_bench(source: Source) -> Circuit:
    logic = NamedLogic(source)
    for number, kind, name, fanins in statements(source):
        if kind == "input":
            logic.add_input(number, name)
        elif kind == "output":
            logic.add_output(number, name)
        elif kind in ("dff", "latch"):
            raise refuse_latch(source, number, f"{quoted(name)} is a {kind.upper()}")
        elif lut := _LUT.fullmatch(kind):
            logic.add_gate(number, name, fanins, _lut(source, number, lut[1], len(fanins)))
        elif kind not in _GATES:
            raise source.malformed(
                number, f"unknown gate {quoted(kind)}; use {', '.join(_GATES)} or LUT 0x8."
            )
        else:
            fewest, most, build = _GATES[kind]
            if not fewest <= len(fanins) <= (len(fanins) if most is None else most):
                wanted = ("at least " if most is None else "") + counted(fewest, "input")
                raise source.error(number, f"{kind} takes {wanted}, not {len(fanins)}.")
            logic.add_gate(number, name, fanins, build)
    for constant in ("gnd", "vdd", "GND", "VDD"):
        if not logic.defines(constant):
            logic.add_gate(0, constant, (), _GATES[constant.lower()][2])
    return logic.circuit()


def _lut(source: Source, number: int, digits: str, width: int) -> Build:
    """A look-up table: bit r is the value where the inputs, first lowest, spell r."""
    if width > MAX_LUT_INPUTS:
        raise source.error(number, f"a LUT has at most {MAX_LUT_INPUTS} inputs, not {width}.")
    table, rows = int(digits, 16), 1 << width
    own = table & ((1 << rows) - 1)
    # Some tools repeat a short table until it fills their word.
    if table not in (own, own * ((1 << 4 * len(digits)) - 1) // ((1 << rows) - 1)):
        raise source.error(
            number,
            f"the table {quoted(digits)} has more than the {counted(rows, 'bit')} needed for "
            f"{counted(width, 'input')}. Correct the table or the inputs.",
        )
    return lambda builder, signals: builder.lookup(own, signals)
