"""DIMACS CNF, with CryptoMiniSat's XOR lines."""

from __future__ import annotations

import re
from collections.abc import Iterator

from .._constraints.condition import Condition
from .._constraints.formulas import Clause, Equation
from .._constraints.problem import MAX_CONSTRAINTS, MAX_INPUTS, Problem
from .._errors import quoted
from .source import Source

_HEADER = re.compile(r"^[^\S\n]*p[^\S\n]+\w*cnf", re.IGNORECASE | re.MULTILINE)
_HEADLESS = re.compile(r"^[^\S\n]*(?:h |x ?)?(?:-?\d+[ \t]+)+0[^\S\n]*$", re.MULTILINE)
_PLAIN = re.compile(r"[-0-9 \t]*")
_COMMENT_STARTS = "cC#"


def looks_like_dimacs(source: Source) -> bool:
    return bool(_HEADER.search(source.text))


def looks_like_bare_clauses(source: Source) -> bool:
    """Clauses with no header, for which :func:`read_dimacs` has the best error message."""
    return bool(_HEADLESS.search(source.text[:100_000]))


def read_dimacs(source: Source) -> Problem:
    lines = (item for item in source.lines() if item[1][0] not in _COMMENT_STARTS)
    num_inputs, declared = _read_header(source, lines)
    conditions: list[Condition] = []
    literals: list[int] = []
    is_xor = False

    def close(number: int) -> None:
        nonlocal is_xor
        if len(conditions) == declared:
            raise source.error(
                number,
                f"there are more clauses than the {declared} that the header declares. "
                "Correct the header, or look for a stray 0.",
            )
        conditions.append(_xor(literals) if is_xor else Clause(tuple(literals)))
        literals.clear()
        is_xor = False

    number = 0
    for number, line in lines:
        if line[0] == "%":
            _read_trailer(source, lines)
            break
        for literal in _literals(source, number, line):
            if literal is None:
                if literals or is_xor:
                    raise source.error(number, "an XOR starts inside a clause; end that with 0.")
                is_xor = True
            elif literal == 0:
                close(number)
            elif abs(literal) <= num_inputs:
                literals.append(literal)
            else:
                raise source.error(
                    number,
                    f"the literal {quoted(literal)} is undeclared: the header has {num_inputs} "
                    "variables. Correct the literal or the header.",
                )
    if literals:
        close(number)
    if len(conditions) < declared:
        raise source.error(
            source.last_line,
            f"the file ends after {len(conditions)} of the {declared} clauses that its header "
            "declares. It may be cut short; get a whole copy, or correct the header.",
        )
    return Problem(num_inputs, tuple(conditions), names=1)


def _read_header(source: Source, lines: Iterator[tuple[int, str]]) -> tuple[int, int]:
    number, line = next(lines, (source.last_line, ""))
    words = line.lower().split()
    if words[:2] == ["p", "wcnf"] or words[:1] == ["h"]:
        raise source.error(
            number,
            f"{quoted(line)} marks a weighted (wcnf) file, but an oracle has hard constraints "
            "only. Remove the weights and use a 'p cnf' header.",
        )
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


def _xor(literals: list[int]) -> Equation:
    """The XOR of the literals is true."""
    constants = [()] * (1 + sum(literal < 0 for literal in literals))
    return Equation.of([*((abs(literal) - 1,) for literal in literals), *constants])
