"""Quadratic systems in the format of the Fukuoka MQ Challenge."""

from __future__ import annotations

import re

from ..._errors import quoted
from ..._problem.formulas import Equation
from ..._problem.problem import MAX_CONSTRAINTS, Problem
from .source import Source

MAX_VARIABLES = 2_000

_FIELD = re.compile(r"^[^\S\n]*galois[^\S\n]+field[^\S\n]*:", re.IGNORECASE | re.MULTILINE)


def looks_like_mq(source: Source) -> bool:
    return bool(_FIELD.search(source.text[:100_000]))


def read_mq(source: Source) -> Problem:
    lines = source.lines()
    header: dict[str, tuple[int, str]] = {}
    for number, line in lines:
        if not line.strip("*"):
            break
        key, colon, value = line.partition(":")
        key = " ".join(key.lower().split())
        if not colon and not line.startswith("#") and number < source.last_line:
            source.warn(number, f"{quoted(line)} is no header line 'Name : value', and is skipped.")
        elif colon and header.setdefault(key, (number, value.strip()))[1] != value.strip():
            raise source.error(number, f"the header gives {quoted(key)} twice; keep one line.")
    else:
        raise source.error(
            source.last_line, "the file ends before its line of asterisks; it may be cut short."
        )
    num_inputs, declared = _read_header(source, header, number)
    row_length = num_inputs * (num_inputs + 3) // 2 + 1
    monomials: list[tuple[int, ...]] = []
    equations: list[Equation] = []
    row: list[str] = []

    def close(number: int) -> None:
        if len(row) != row_length:
            raise source.malformed(
                number,
                f"the polynomial has {len(row)} coefficients, but {num_inputs} variables need "
                f"{row_length}. Correct the row or the header.",
            )
        if not monomials:
            monomials.extend((i, j) for j in range(num_inputs) for i in range(j + 1))
            monomials.extend([*((i,) for i in range(num_inputs)), ()])
        equations.append(Equation.of(m for m, c in zip(monomials, row, strict=True) if c == "1"))
        row.clear()

    for number, line in lines:
        for word in line.replace(";", " ; ").split():
            if word == ";":
                close(number)
            elif word in ("0", "1"):
                row.append(word)
            else:
                raise source.error(number, f"{quoted(word)} is not a coefficient; use 0 or 1.")
    if row:
        close(number)
    if len(equations) != declared:
        cut = "The file may be cut short. " if len(equations) < declared else ""
        raise source.error(
            source.last_line,
            f"the file holds {len(equations)} polynomials, but its header declares {declared}. "
            f"{cut}Make the two agree.",
        )
    return Problem(num_inputs, tuple(equations), names=1)


def _read_header(source: Source, header: dict[str, tuple[int, str]], end: int) -> tuple[int, int]:
    def entry(*starts: str) -> tuple[int, str]:
        for key, value in header.items():
            if key.startswith(starts):
                return value
        raise source.error(end, f"the header has no line '{starts[0].capitalize()} : ...'.")

    number, field = entry("galois field")
    if "".join(field.lower().split()) != "gf(2)":
        raise source.error(number, f"the field is {quoted(field)}; only GF(2) is supported.")
    number, order = header.get("order", (end, "graded reverse lex"))
    if not " ".join(order.lower().split()).startswith("graded reverse lex"):
        raise source.error(
            number, f"the order is {quoted(order)}; only graded reverse lex order is supported."
        )
    return (
        source.count(*entry("number of variables"), "variables", MAX_VARIABLES),
        source.count(
            *entry("number of polynomials", "number of equations"), "polynomials", MAX_CONSTRAINTS
        ),
    )
