"""Flat, combinational BLIF."""

from __future__ import annotations

import re
from collections.abc import Iterator

from .._constraints.netlist import NetlistBuilder
from .._errors import quoted
from .named_logic import Circuit, NamedLogic, refuse_latch
from .source import Source

_ANY_COMMAND = re.compile(r"^[^\S\n]*\.(model|inputs|outputs|names)\b", re.IGNORECASE | re.M)
# Timing, area and naming annotations, which do not change the logic.
_IGNORED: tuple[str, ...] = (
    ".area",
    ".delay",
    ".wire",
    ".input_",
    ".output_",
    ".default_",
    ".max_input_load",
)
_IGNORED += (".attr", ".param", ".cname", ".clock")


class _Cover:
    """The rows of one ``.names`` table."""

    def __init__(self, width: int) -> None:
        self.width = width
        self.rows: list[str] = []
        self.value = "1"

    def add_row(self, source: Source, number: int, words: list[str]) -> None:
        *parts, value = words
        row = "".join(parts)
        if len(row) != self.width or row.strip("01-") or value not in ("0", "1"):
            raise source.malformed(
                number,
                f"{quoted(' '.join(words))} is not a row of {self.width} of 0, 1 or -, then 0 or 1.",
            )
        if self.rows and value != self.value:
            raise source.error(number, "a table mixes rows for 0 and for 1; keep one of the two.")
        self.rows.append(row)
        self.value = value

    def __call__(self, graph: NetlistBuilder, signals: list[int]) -> int:
        cubes = [
            graph.all_of(
                s ^ (bit == "0") for s, bit in zip(signals, row, strict=True) if bit != "-"
            )
            for row in self.rows
        ]
        return graph.any_of(cubes) ^ (self.value == "0")


def looks_like_blif(source: Source) -> bool:
    return bool(_ANY_COMMAND.search(source.text))


def read_blif(source: Source) -> Circuit:
    logic = NamedLogic(source)
    cover: _Cover | None = None
    started = False
    for number, words in _logical_lines(source):
        command, names = words[0].lower(), words[1:]
        if cover is not None and not command.startswith("."):
            cover.add_row(source, number, words)
            continue
        cover = None
        if command == ".end":
            return logic.circuit()
        if command == ".inputs":
            for name in names:
                logic.add_input(number, name)
        elif command == ".outputs":
            for name in names:
                logic.add_output(number, name)
        elif command == ".names" and names:
            cover = _Cover(len(names) - 1)
            logic.add_gate(number, names[-1], names[:-1], cover)
        elif command in (".latch", ".mlatch"):
            raise refuse_latch(source, number, quoted(" ".join(words)))
        elif not (command.startswith(_IGNORED) or (command == ".model" and not started)):
            raise source.error(
                number,
                f"cannot use {quoted(words[0])} here. Flatten the design to one model with only "
                ".inputs, .outputs and .names.",
            )
        started = True
    # A table that lost its last rows is still a table, so only the marker shows a whole file.
    raise source.error(
        source.last_line, "there is no '.end', so the file may be cut short. If not, add that line."
    )


def _logical_lines(source: Source) -> Iterator[tuple[int, list[str]]]:
    """The words of each line, with comments dropped and continued lines joined."""
    words: list[str] = []
    start = 0
    for number, line in source.lines():
        line = line.partition("#")[0].rstrip()
        start = start if words else number
        words += line.removesuffix("\\").split()
        if words and not line.endswith("\\"):
            yield start, words
            words = []
