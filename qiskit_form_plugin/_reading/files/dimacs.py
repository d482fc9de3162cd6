"""DIMACS CNF, with CryptoMiniSat's XOR lines."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import chain

from ..._errors import OracleError, quoted
from ..._problem.condition import Condition
from ..._problem.formulas import Clause, Equation
from ..._problem.problem import MAX_CONSTRAINTS, MAX_INPUTS, Problem
from .source import Source

_HEADER = re.compile(r"^[^\S\n]*p[^\S\n]+\w*cnf", re.IGNORECASE | re.MULTILINE)
_CLOSING_ZERO = re.compile(r"(?<!\S)0(?!\S)")
_NUMBERS = re.compile(r"[xX]?\s*[-+]?[0-9]+\s+[-+]?[0-9]|-?[0-9]+$")
_PLAIN = re.compile(r"[-0-9 \t]*")
_COMMENT_STARTS = "cC#"


def looks_like_dimacs(source: Source) -> bool:
    return bool(_HEADER.search(source.text))


def looks_like_bare_clauses(source: Source) -> bool:
    """Clauses with no header. A lone 0 or 1 is more likely a polynomial."""
    first = next((line for _, line in source.lines() if line[0] not in _COMMENT_STARTS), "")
    return bool(
        first not in ("0", "1") and _NUMBERS.match(first) and _CLOSING_ZERO.search(source.text)
    )


def read_dimacs(source: Source) -> Problem:
    lines: Iterator[tuple[int, str]] = (
        item for item in source.lines() if item[1][0] not in _COMMENT_STARTS
    )
    first = next(lines, (source.last_line, ""))
    has_header = looks_like_dimacs(source)
    if has_header:
        num_inputs, declared = _read_header(source, *first)
    else:
        num_inputs, declared, lines = MAX_INPUTS, 0, chain([first], lines)
    conditions: list[Condition] = []
    largest = 0
    for number, literals, is_xor in _clauses(source, lines):
        if (highest := max(map(abs, literals), default=0)) > num_inputs:
            raise _undeclared(source, number, max(literals, key=abs), num_inputs, has_header)
        largest = max(largest, highest)
        if len(conditions) == MAX_CONSTRAINTS:
            raise source.error(number, f"the clauses are over the limit of {MAX_CONSTRAINTS:,}.")
        if not literals and is_xor:
            source.warn(number, "an empty XOR is false, so nothing is a solution. Remove the line.")
        elif not literals and len(conditions) >= declared:
            raise source.error(
                number,
                "this 0 ends an empty clause that no header counts, which would leave no solution. "
                "Remove the stray 0.",
            )
        conditions.append(_xor(literals) if is_xor else Clause(literals))
    if len(conditions) < declared:
        raise source.error(
            source.last_line,
            f"the file ends after {len(conditions)} of the {declared} clauses that its header "
            "declares. It may be cut short; get a whole copy, or correct the header.",
        )
    if not has_header:
        num_inputs = largest
        source.warn(
            first[0],
            f"there is no header, so this is read as 'p cnf {num_inputs} {len(conditions)}'. Add "
            "that line if it is right.",
        )
    elif len(conditions) > declared:
        source.warn(
            first[0],
            f"there are more clauses than the {declared} that the header declares. All "
            f"{len(conditions)} are read; correct the header.",
        )
    return Problem(num_inputs, tuple(conditions), names=1)


def _clauses(
    source: Source, lines: Iterator[tuple[int, str]]
) -> Iterator[tuple[int, tuple[int, ...], bool]]:
    """The line on which each clause ends, its literals, and whether it is an XOR."""
    literals: list[int] = []
    number, is_xor = 0, False
    for number, line in lines:
        if line[0] == "%":
            _read_trailer(source, lines)
            break
        for literal in _literals(source, number, line):
            if literal:
                literals.append(literal)
            elif literal == 0:
                yield number, tuple(literals), is_xor
                literals, is_xor = [], False
            elif literals or is_xor:
                raise source.error(number, "an XOR starts inside a clause; end that with 0.")
            else:
                is_xor = True
    if literals or is_xor:
        yield number, tuple(literals), is_xor


def _undeclared(
    source: Source, number: int, literal: int, num_inputs: int, has_header: bool
) -> OracleError:
    if not has_header:
        return source.error(
            number, f"{quoted(literal)} is over the limit of {MAX_INPUTS:,} variables."
        )
    return source.error(
        number,
        f"the literal {quoted(literal)} is undeclared: the header has {num_inputs} variables. "
        "Correct the literal or the header.",
    )


def _read_header(source: Source, number: int, line: str) -> tuple[int, int]:
    words = line.lower().split()
    if words[:2] != ["p", "cnf"] or len(words) < 4 or (words[4:] and words[4] not in ("c", "#")):
        raise source.error(
            number, f"expected the header 'p cnf VARIABLES CLAUSES', but found {quoted(line)}."
        )
    return (
        source.count(number, words[2], "variables", MAX_INPUTS),
        source.count(number, words[3], "clauses", MAX_CONSTRAINTS),
    )


def _read_trailer(source: Source, lines: Iterator[tuple[int, str]]) -> None:
    """SATLIB's files end with a line ``%`` and a line ``0``."""
    for number, line in lines:
        if line not in ("0", "%"):
            raise source.error(
                number, f"{quoted(line)} follows the end marker '%'. Remove one of the two."
            )


def _literals(source: Source, number: int, line: str) -> list[int | None]:
    """The integers on a line, with ``None`` for the start of an XOR."""
    if _PLAIN.fullmatch(line):
        try:
            return list(map(int, line.split()))
        except ValueError:
            pass
    found: list[int | None] = []
    for word in line.split():
        if word in ("c", "C") or word[0] == "#":
            if found and found[-1] == 0:
                break
        elif re.fullmatch(r"[xX](-?[0-9]+)?", word):
            found.append(None)
            if not (word := word[1:]):
                continue
        found.append(source.integer(number, word, "a literal"))
    return found


def _xor(literals: tuple[int, ...]) -> Equation:
    """The XOR of the literals is true."""
    constants = [()] * (1 + sum(literal < 0 for literal in literals))
    return Equation.of([*((abs(literal) - 1,) for literal in literals), *constants])
