"""Polynomials over GF(2), one a line, as Bosphorus writes them."""

from __future__ import annotations

import re
from collections.abc import Iterator

from .._constraints.formulas import Equation
from .._constraints.problem import MAX_INPUTS, Problem
from .._errors import quoted
from .source import Source

_VARIABLE = re.compile(r"[xX]\s*(?:([0-9]{1,18})|\(\s*([0-9]{1,18})\s*\))")


def looks_like_anf(source: Source) -> bool:
    _, first = next(_polynomial_lines(source), (0, ""))
    return bool(re.match(r"[(\s]*([xX]\s*[(0-9]|[01]\s*($|[+*]))", first))


def read_anf(source: Source) -> Problem:
    equations = [
        Equation.of(
            monomial
            for term in line.split("+")
            if (monomial := _monomial(source, number, term)) is not None
        )
        for number, line in _polynomial_lines(source)
    ]
    # A variable keeps its qubit even if its terms cancel.
    used = (
        int(match[1] or match[2])
        for _, line in _polynomial_lines(source)
        for match in _VARIABLE.finditer(line)
    )
    return Problem(max(used, default=-1) + 1, tuple(equations))


def _polynomial_lines(source: Source) -> Iterator[tuple[int, str]]:
    return (item for item in source.lines() if item[1][0] not in "cC#")


def _monomial(source: Source, number: int, term: str) -> list[int] | None:
    """The variables of a product, or ``None`` if it has the factor 0."""
    variables = []
    factors = [factor.strip() for factor in term.split("*")]
    for factor in factors:
        if match := _VARIABLE.fullmatch(factor):
            variables.append(int(match[1] or match[2]))
            if variables[-1] >= MAX_INPUTS:
                raise source.error(number, f"{factor} is over the limit of {MAX_INPUTS:,} inputs.")
        elif factor.startswith("(") or factor.count(")") > factor.count("("):
            raise source.error(
                number, f"{quoted(factor)}: ANF has no brackets. Multiply the polynomial out."
            )
        elif not factor:
            raise source.malformed(number, "a '+' or '*' lacks an operand.")
        elif factor not in ("0", "1"):
            raise source.error(number, f"{quoted(factor)} is not a factor; write x3, x(3), 0 or 1.")
    return None if "0" in factors else variables
