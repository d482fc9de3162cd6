"""Espresso's PLA files: a row for each product, with a column for each output."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from ..._errors import quoted
from ..._logic.netlist import NetlistBuilder
from ..._problem.plurals import counted
from ..._problem.problem import MAX_CONSTRAINTS, MAX_INPUTS
from .cover import Cover
from .named_logic import Circuit
from .source import Source

_SIZE_LINE = re.compile(r"^[^\S\n]*\.(i|mv)[^\S\n]+[0-9]", re.IGNORECASE | re.MULTILINE)
_COMMANDS = (".i", ".o", ".p", ".ilb", ".ob", ".type", ".model")
# The sets that a file lists: f for the value 1, r for 0, and d for either.
_TYPES = ("f", "fd", "fr", "fdr", "r", "dr")
_MOST_EMPTY_OUTPUTS = 10_000
_SYNONYMS = str.maketrans("243xX", "-1~--", " \t|")

Header = dict[str, tuple[int, list[str]]]


def looks_like_pla(source: Source) -> bool:
    return bool(_SIZE_LINE.search(source.text))


def read_pla(source: Source) -> Circuit:
    header, body = _sections(source)
    num_inputs = _count(source, header, ".i", "inputs", MAX_INPUTS)
    num_outputs = _count(source, header, ".o", "outputs", MAX_CONSTRAINTS)
    number, (kind, *_) = header.get(".type", (0, ["fd"]))
    if (kind := kind.lower()) not in _TYPES:
        raise source.error(number, f"unknown .type {quoted(kind)}; use {', '.join(_TYPES)}.")
    if not num_outputs:
        raise source.error(header[".o"][0], "there are no outputs, so no constraint. Add one.")
    rows = list(_rows(source, body, num_inputs, num_outputs))
    if not rows and num_outputs > _MOST_EMPTY_OUTPUTS:
        raise source.error(header[".o"][0], f"{num_outputs} outputs have no row; add the rows.")
    _check_row_count(source, header, len(rows))
    if "f" in kind and "r" in kind:
        _check_agreement(source, rows, num_outputs)
    if unsure := [number for number, _, values in rows if "d" in kind and "-" in values]:
        source.warn(
            unsure[0],
            f"a row leaves an output open with '-'. It is read as {int('f' not in kind)} unless "
            "another row gives its value; write the value that you mean.",
        )
    builder, listed = NetlistBuilder(num_inputs), int("f" in kind)
    signals = [builder.input(index) for index in range(num_inputs)] if rows else []
    products: dict[int, list[int]] = {}
    for _, cube, values in rows:
        product = Cover(num_inputs, [cube])(builder, signals)
        for match in re.finditer(str(listed), values):
            products.setdefault(match.start(), []).append(product)
    outputs = [1 - listed] * num_outputs
    for index, terms in products.items():
        outputs[index] ^= builder.any_of(terms)
    names = tuple(header[".ob"][1]) if ".ob" in header else ()
    circuit = Circuit(builder.build(), _input_names(source, header, num_inputs), tuple(outputs))
    return replace(circuit, output_names=names) if len(names) == num_outputs else circuit


def _sections(source: Source) -> tuple[Header, list[tuple[int, str]]]:
    """The commands, and the other lines."""
    header: Header = {}
    body, has_ended = [], False
    for number, line in source.lines():
        if not (line := line.partition("#")[0].strip()):
            continue
        command, *words = line.split()
        if has_ended:
            raise source.error(number, f"{quoted(line)} follows '.e'. Remove one of the two.")
        if (command := command.lower()) in (".e", ".end"):
            has_ended = True
        elif not command.startswith("."):
            body.append((number, line))
        elif command not in _COMMANDS or not words:
            raise source.malformed(
                number, f"cannot use {quoted(line)}; use {', '.join(_COMMANDS)} with their values."
            )
        elif command in (".ilb", ".ob"):
            header.setdefault(command, (number, []))[1].extend(words)
        elif header.setdefault(command, (number, words))[1] != words:
            raise source.error(number, f"{command} is given twice; keep one line.")
    return header, body


def _count(source: Source, header: Header, command: str, things: str, limit: int) -> int:
    if command not in header:
        raise source.error(1, f"there is no '{command}' line; add it, with the number of {things}.")
    number, words = header[command]
    return source.count(number, " ".join(words), things, limit)


def _rows(
    source: Source, body: list[tuple[int, str]], num_inputs: int, num_outputs: int
) -> Iterator[tuple[int, str, str]]:
    """The line, the inputs and the outputs of each row. A long row may take several lines."""
    row, start = "", 0
    for number, line in body:
        start = start if row else number
        is_apart = not row and len(line.split()) == 2 and len(line.split()[1]) == num_outputs
        row += line.translate(_SYNONYMS)
        if is_apart or len(row) >= num_inputs + num_outputs or number == body[-1][0]:
            cube, values = row[:num_inputs], row[num_inputs:]
            if len(values) != num_outputs or cube.strip("01-") or values.strip("01-~"):
                raise source.malformed(
                    start,
                    f"{quoted(row)} is not a row of {counted(num_inputs, 'input')} and "
                    f"{counted(num_outputs, 'output')}, each 0, 1 or -.",
                )
            yield start, cube, values
            row = ""


def _check_row_count(source: Source, header: Header, found: int) -> None:
    declared = _count(source, header, ".p", "rows", 10**15) if ".p" in header else found
    if found < declared:
        raise source.error(
            header[".p"][0],
            f"'.p' declares {declared} rows, but there are {found}. Add the rest, or correct it.",
        )
    if found > declared:
        source.warn(header[".p"][0], f"'.p' declares {declared} rows. All {found} are read.")


def _check_agreement(source: Source, rows: list[tuple[int, str, str]], num_outputs: int) -> None:
    """No input may match both a row for 1 and a row for 0. Sets of rows are bit masks."""
    having: dict[tuple[int, str], int] = defaultdict(int)
    for index, (_, cube, values) in enumerate(rows):
        for entry in enumerate(values + cube):
            having[entry] |= 1 << index
    for number, cube, values in rows:
        opposed = apart = 0
        for column, value in enumerate(values + cube):
            other = having[column, {"0": "1", "1": "0"}.get(value, "")]
            if column < num_outputs:
                opposed |= other
            else:
                apart |= other
        if clash := opposed & ~apart:
            line = rows[clash.bit_length() - 1][0]
            raise source.error(number, f"this row and line {line} give one input both 0 and 1.")


def _input_names(source: Source, header: Header, count: int) -> tuple[str, ...] | int:
    if ".ilb" not in header:
        return 0
    number, names = header[".ilb"]
    if len(names) != count:
        raise source.error(number, f"'.ilb' has {len(names)} names; give {count}, one an input.")
    return tuple(names)
