"""Weighted clauses. The hard ones must hold. The goal is the least weight of broken soft ones."""

from __future__ import annotations

import re
from collections.abc import Iterator
from fractions import Fraction
from math import inf, lcm

from ..._errors import quoted
from ..._problem.arithmetic import Arithmetic, TooLarge, added, opposite
from ..._problem.formulas import Clause
from ..._problem.problem import MAX_CONSTRAINTS, MAX_INPUTS, Problem
from ..._problem.variables import Goal
from .source import Source

# The header, a hard clause, or a clause whose weight no literal could be.
_SIGN = re.compile(
    r"^[^\S\n]*(?:p[^\S\n]+wcnf\b|(?:h|-?[0-9]+\.[0-9]+)(?:[^\S\n]+-?[0-9]+)*[^\S\n]+0[^\S\n]*$)",
    re.IGNORECASE | re.MULTILINE,
)
_WEIGHT = re.compile(r"[-+]?(?:[0-9]{1,600}\.?[0-9]{0,60}|\.[0-9]{1,60})(?:[eE][-+]?[0-9]{1,3})?")
_HARD = ("h", "inf", "+inf", "infinity", "+infinity")

Weight = Fraction | float  # A float only for infinity.


def looks_like_wcnf(source: Source) -> bool:
    """With no header and no hard clause, only its name tells it from plain clauses."""
    is_named = re.search(r"\.wcnf(\.\w{2,4})?$", source.name, re.IGNORECASE)
    has_plain_header = is_named and re.search(r"^\s*p\s+cnf", source.text, re.I | re.M)
    return bool((is_named and not has_plain_header) or _SIGN.search(source.text))


def read_wcnf(source: Source) -> Problem:
    lines = [item for item in source.lines() if item[1][0] not in "cC#"]
    if not lines:
        raise source.error(1, "the file is empty: it has neither a header nor a clause.")
    top: Weight = inf
    num_inputs, declared = MAX_INPUTS, None
    if lines[0][1][0] in "pP":
        num_inputs, declared, top = _header(source, *lines.pop(0))
    hard, soft, terms, largest = [], [], Arithmetic(), 0
    for number, weight, literals in _clauses(source, lines):
        largest = max([largest, *map(abs, literals)])
        if largest > num_inputs:
            raise source.error(number, f"the variable {largest} is past the last, {num_inputs:,}.")
        if weight >= top:
            hard.append(Clause(literals))
        else:
            soft.append((Fraction(weight), opposite(terms.holds(Clause(literals)))))
    source.check_count(declared, len(hard) + len(soft), "clauses")
    scale = lcm(*(weight.denominator for weight, _ in soft))
    try:
        total = added((int(weight * scale), is_broken) for weight, is_broken in soft)
        goal = Goal(terms.quantity(total), maximize=False, scale=scale)
    except TooLarge as error:
        raise source.error(source.last_line, f"{error}; use fewer soft clauses.") from None
    return Problem(largest if declared is None else num_inputs, tuple(hard), 1, goal=goal)


def _header(source: Source, number: int, line: str) -> tuple[int, int, Weight]:
    words = line.lower().split()
    if words[:2] != ["p", "wcnf"] or len(words) not in (4, 5):
        raise source.error(number, f"expected 'p wcnf VARIABLES CLAUSES TOP', not {quoted(line)}.")
    return (
        source.count(number, words[2], "variables", MAX_INPUTS),
        source.count(number, words[3], "clauses", MAX_CONSTRAINTS),
        _weight(source, number, words[4]) if words[4:] else inf,
    )


def _clauses(
    source: Source, lines: list[tuple[int, str]]
) -> Iterator[tuple[int, Weight, tuple[int, ...]]]:
    weight: Weight | None = None
    literals: list[int] = []
    for number, line in lines:
        for word in line.split():
            if weight is None:
                weight = _weight(source, number, word)
            elif literal := source.integer(number, word, "a literal"):
                literals.append(literal)
            else:
                yield number, weight, tuple(literals)
                weight, literals = None, []
    if weight is not None:
        raise source.malformed(lines[-1][0], "the last clause has no closing 0; add one.")


def _weight(source: Source, number: int, word: str) -> Weight:
    if word.lower() in _HARD:
        return inf
    if not _WEIGHT.fullmatch(word):
        raise source.error(number, f"{quoted(word)} is not a weight; give h or a number.")
    return Fraction(word)
