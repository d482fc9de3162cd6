"""ISCAS BENCH netlists, in upper or lower case."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from .._errors import quoted
from .named_logic import Build, Circuit, NamedLogic, refuse_latch
from .source import Source

_NAME = r"[^\s(),=]+"
_PORT = re.compile(rf"(input|output)\s*\(\s*({_NAME})\s*\)", re.IGNORECASE)
_GATE = re.compile(rf"({_NAME})\s*=\s*(\w+)\s*(?:\(([^()]*)\))?")
_ANY_PORT = re.compile(r"^[^\S\n]*(input|output)[^\S\n]*\(", re.IGNORECASE | re.MULTILINE)

# For each gate: the fewest and the most inputs, and how to build it.
_GATES: dict[str, tuple[int, int | None, Build]] = {
    "and": (1, None, lambda graph, signals: graph.all_of(signals)),
    "nand": (1, None, lambda graph, signals: graph.all_of(signals) ^ 1),
    "or": (1, None, lambda graph, signals: graph.any_of(signals)),
    "nor": (1, None, lambda graph, signals: graph.any_of(signals) ^ 1),
    "xor": (1, None, lambda graph, signals: graph.parity(signals)),
    "xnor": (1, None, lambda graph, signals: graph.parity(signals) ^ 1),
    "not": (1, 1, lambda graph, signals: signals[0] ^ 1),
    "buf": (1, 1, lambda graph, signals: signals[0]),
    "buff": (1, 1, lambda graph, signals: signals[0]),
    "gnd": (0, 0, lambda graph, signals: 0),
    "vdd": (0, 0, lambda graph, signals: 1),
}


class Statement(NamedTuple):
    """One line. ``kind`` is ``input``, ``output`` or the name of a gate, in lower case."""

    line: int
    kind: str
    name: str
    fanins: list[str]


def looks_like_bench(source: Source) -> bool:
    return bool(_ANY_PORT.search(source.text))


def statements(source: Source) -> Iterator[Statement]:
    for number, line in source.lines():
        if not (line := line.partition("#")[0].strip()):
            continue
        if port := _PORT.fullmatch(line):
            yield Statement(number, port[1].lower(), port[2], [])
        elif gate := _GATE.fullmatch(line):
            fanins = [name.strip() for name in gate[3].split(",")] if gate[3] else []
            yield Statement(number, gate[2].lower(), gate[1], fanins)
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
        elif kind not in _GATES:
            raise source.error(number, f"unknown gate {quoted(kind)}; use {', '.join(_GATES)}.")
        else:
            fewest, most, build = _GATES[kind]
            if not fewest <= len(fanins) <= (len(fanins) if most is None else most):
                wanted = f"at least {fewest}" if most is None else most
                raise source.error(number, f"{kind} takes {wanted} input(s), not {len(fanins)}.")
            logic.add_gate(number, name, fanins, build)
    circuit = logic.circuit()
    if not circuit.outputs:
        # The format has no end marker, so this is the only sign of a file cut among its inputs.
        raise source.error(source.last_line, "there is no OUTPUT line; the file may be cut short.")
    return circuit
