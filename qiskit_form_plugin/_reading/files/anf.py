"""Systems of polynomials over GF(2), as Bosphorus, libFES and Sage write them."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from itertools import islice

from ..._errors import quoted
from ..._problem.formulas import Equation
from ..._problem.problem import MAX_INPUTS, Problem
from .polynomial import (
    NAME,
    NotAPolynomial,
    WrittenPolynomial,
    expanded_size,
    monomials,
    names_in,
    parse_polynomial,
)
from .source import Source

MAX_EXPANDED_FACTORS = 20_000_000

_NUMBERED = re.compile(r"[xX](?:([0-9]{1,18})|\(([0-9]{1,18})\))")
_FIRST_LINE = re.compile(
    rf"[\[(\s]*(?:[xX]\s*[(0-9]|(?:{NAME}|[01])[\s)]*(?:[+*,\]]|\^[2-9])|[01]$|$)"
)
_GOES_ON = re.compile(rf"{NAME}\s*(?:(?:[-+*^,&|]|\*\*|=)\s*(?:-?[\w(]|$)|[;\])])")
_SURELY_COMMENT = re.compile(r"[cC](\s|$)")
_RUN_TOGETHER = re.compile(r"([xX][0-9]+){2,}")

Line = tuple[int, str]


def looks_like_anf(source: Source) -> bool:
    lines = [
        line
        for _, line in islice(_stripped(source), 10_000)
        if line[0] not in "cC" or (_GOES_ON.match(line) and _FIRST_LINE.match(line))
    ]
    first = next((line for line in lines if not re.fullmatch(NAME, line)), None)
    if first is None:
        return any(map(_NUMBERED.fullmatch, lines))
    return bool(_FIRST_LINE.match(first))


def read_anf(source: Source) -> Problem:
    lines = _content(source)
    declared = _declaration(source, lines)
    items = _items(source, lines[1:] if declared else lines)
    system = [(number, _parsed(source, number, text)) for number, text in items]
    _check_expansion(source, system)
    first_use: dict[str, int] = {}
    for number, polynomial in system:
        for name in names_in(polynomial):
            first_use.setdefault(name, number)
    for name, number in first_use.items():
        if _RUN_TOGETHER.fullmatch(name):
            raise source.error(number, f"{quoted(name)} lacks a '*' between its variables.")
    qubits, names = _qubits(source, first_use, declared)
    equations = tuple(Equation.of(monomials(polynomial, qubits)) for _, polynomial in system)
    if names is None:
        return Problem(max(qubits.values(), default=-1) + 1, equations)
    return Problem(len(names), equations, names)


def _stripped(source: Source) -> Iterator[Line]:
    lines = ((number, line.partition("#")[0].strip()) for number, line in source.lines())
    return (item for item in lines if item[1])


def _content(source: Source) -> list[Line]:
    """The lines that are no comments. A comment starts with c, but so may a variable."""
    lines = list(_stripped(source))
    plain = [(number, line) for number, line in lines if line[0] not in "cC"]
    if len(plain) == len(lines):
        return lines
    names = {name for _, line in plain for name in re.findall(NAME, line)}
    is_numbered = all(map(_NUMBERED.fullmatch, names))
    names.update(
        name for _, line in lines if _GOES_ON.match(line) for name in re.findall(NAME, line)
    )
    inside = range(plain[0][0], plain[-1][0]) if plain and plain[0][1][0] == "[" else range(0)
    kept = []
    for number, line in lines:
        is_word = re.fullmatch(NAME, line)
        if line[0] not in "cC" or number in inside:
            kept.append((number, line))
        elif is_numbered and line[1:2].isspace():
            if _GOES_ON.match(line):
                source.warn(
                    number,
                    f"{quoted(line)} is skipped as a comment. If c is a variable, write (c).",
                )
        elif line in ("c", "C") and line in names and not is_numbered:
            raise source.error(
                number, "'c' may be a comment or a variable. Write (c), or remove it."
            )
        elif _GOES_ON.match(line) or (is_word and line in names and len(line) > 1):
            kept.append((number, line))
        elif not _SURELY_COMMENT.match(line):
            source.warn(
                number, f"{quoted(line)} is skipped as a comment. Start a comment with 'c ' or '#'."
            )
    return kept


def _declaration(source: Source, lines: list[Line]) -> list[str]:
    """The names on a first line such as ``a, b, c``."""
    if len(lines) < 2:
        return []
    number, line = lines[0]
    names = ["".join(name.split()) for name in _split(line.removesuffix(";"))]
    if len(names) < 2 or not all(re.fullmatch(NAME, name) for name in names):
        return []
    if len(set(names)) < len(names):
        raise source.error(number, "a variable is declared twice; list each once.")
    return names


def _items(source: Source, lines: list[Line]) -> Iterator[Line]:
    """The text of each polynomial. In a list in square brackets, only a comma ends one."""
    if not lines or not lines[0][1].startswith("["):
        for number, line in lines:
            yield from ((number, text) for text in _split(line.rstrip(",;")))
        return
    lines[0] = lines[0][0], lines[0][1][1:]
    number, last = lines[-1]
    if (last := last.removesuffix(";")).count("]") <= last.count("[") or last[-1] != "]":
        raise source.malformed(number, "the list's '[' is never closed; end it with ']'.")
    lines[-1] = number, last[:-1]
    pending: list[str] = []
    for number, line in lines:
        *ended, rest = _split(line)
        for text in ended:
            yield number, " ".join([*pending, text])
            pending.clear()
        pending.append(rest)
    if (text := " ".join(pending)).strip():
        yield number, text


def _split(line: str) -> list[str]:
    """At commas, other than those in an index such as ``s[1, 2]``."""
    parts, start = [], 0
    for match in re.finditer(r"\[[0-9, ]*\]|,", line):
        if match[0] == ",":
            parts.append(line[start : match.start()])
            start = match.end()
    return [*parts, line[start:]]


def _parsed(source: Source, number: int, text: str) -> WrittenPolynomial:
    try:
        return parse_polynomial(text)
    except NotAPolynomial as reason:
        raise source.malformed(number, str(reason)) from None


def _check_expansion(source: Source, system: Iterable[tuple[int, WrittenPolynomial]]) -> None:
    total = 0
    for number, polynomial in system:
        bracketed = [term for term in polynomial if not all(isinstance(f, str) for f in term)]
        for term in bracketed:
            count, degree = expanded_size([term], MAX_EXPANDED_FACTORS)
            total += count * max(degree, 1)
        if total > MAX_EXPANDED_FACTORS:
            raise source.error(
                number,
                f"the brackets expand to more than the limit of {MAX_EXPANDED_FACTORS:,} factors. "
                "State this as an expression with ^ and &, which is not multiplied out.",
            )


def _spelling(name: str) -> str:
    """``x3``, ``X3`` and ``x(3)`` are one variable."""
    match = _NUMBERED.fullmatch(name)
    return f"x{int(match[1] or match[2])}" if match else name


def _unbracketed(name: str) -> str:
    return name[0] + _spelling(name)[1:] if _NUMBERED.fullmatch(name) else name


def _qubits(
    source: Source, first_use: dict[str, int], declared: list[str]
) -> tuple[dict[str, int], tuple[str, ...] | None]:
    """Each name's qubit, and the inputs' names unless they are simply x0, x1, ..."""
    if not declared and all(map(_NUMBERED.fullmatch, first_use)):
        qubits = {name: int(_spelling(name)[1:]) for name in first_use}
        for name, qubit in qubits.items():
            if qubit >= MAX_INPUTS:
                raise source.error(
                    first_use[name], f"{name} is over the limit of {MAX_INPUTS:,} inputs."
                )
        return qubits, None
    # Among other names, X1 and x1 may well be two variables.
    alike = _spelling if all(map(_NUMBERED.fullmatch, declared or first_use)) else _unbracketed
    names = tuple(dict.fromkeys(map(alike, declared or first_use)))
    places = {name: index for index, name in enumerate(names)}
    for name, number in first_use.items():
        if alike(name) not in places:
            raise source.error(
                number, f"{quoted(name)} is not in the first line's list of variables; add it."
            )
    return {name: places[alike(name)] for name in first_use}, names
