"""Pseudo-Boolean problems in OPB: sums of products of bits, and an objective."""

from __future__ import annotations

import re
from collections.abc import Iterator

from .._constraints.arithmetic import Arithmetic, Sum, TooLarge, added, opposite
from .._constraints.problem import MAX_CONSTRAINTS, MAX_INPUTS, Problem
from .._constraints.relation import Relation
from .._constraints.variables import MAX_INTEGER_BITS, Goal
from .._errors import quoted
from .source import Source

_START = re.compile(
    r"(?:m(?:in|ax)|soft)\s*:|(?:\[\d+\]\s*)?[-+]?\s*[0-9]+\s+~?x[0-9]", re.IGNORECASE
)
_WORD = re.compile(r"m(?:in|ax)\s*:|[-+]\s*[0-9][\w.]*|~?[\w.]+|[<>]=?|=|\S")
_LITERAL = re.compile(r"(~?)x([0-9]{1,9})")
_RELATIONS = {"=": "==", ">=": ">=", "<=": "<=", ">": ">", "<": "<"}

Word = tuple[int, str]


def looks_like_opb(source: Source) -> bool:
    first = next((line for _, line in source.lines() if line[0] != "*"), "")
    return bool(_START.match(first) or (not first and _declared(source, "variable", MAX_INPUTS)))


def read_opb(source: Source) -> Problem:
    reader = _Reader(source)
    conditions, goal = [], None
    for words in _statements(source):
        line, first = words[0]
        try:
            if first not in ("min:", "max:"):
                conditions.append(reader.constraint(words))
            elif goal:
                raise source.error(line, "there is an objective already; keep one of the two.")
            else:
                goal = Goal(reader.terms.quantity(reader.total(words[1:])), first == "max:")
        except TooLarge as error:
            raise source.error(line, f"{error}; make the problem smaller.") from None
    declared = _declared(source, "constraint", MAX_CONSTRAINTS)
    source.check_count(declared, len(conditions), "constraints")
    return Problem(max(reader.declared or 0, reader.largest), tuple(conditions), 1, goal=goal)


def _declared(source: Source, thing: str, limit: int) -> int | None:
    number, line = next(source.lines(), (1, ""))
    match = re.match(rf"\*.*#{thing}\s*=\s*(\S+)", line, re.IGNORECASE)
    return source.count(number, match[1], f"{thing}s", limit) if match else None


def _statements(source: Source) -> Iterator[list[Word]]:
    words: list[Word] = []
    for number, line in source.lines():
        for word in () if line[0] == "*" else _WORD.findall(line.lower()):
            if word != ";":
                words.append((number, "".join(word.split())))
            elif words:
                yield words
                words = []
    if words:
        raise source.malformed(words[-1][0], "the last statement has no ';' at its end; add one.")


class _Reader:
    def __init__(self, source: Source) -> None:
        self._source, self.terms = source, Arithmetic()
        self.declared, self.largest = _declared(source, "variable", MAX_INPUTS), 0

    def constraint(self, words: list[Word]) -> Relation:
        line, first = words[0]
        if first in ("soft", "["):
            raise self._source.error(
                line, "soft constraints (WBO) are not read; use WCNF or 'min:'."
            )
        if len(words) < 2 or words[-2][1] not in _RELATIONS:
            raise self._source.error(
                words[-1][0], "a constraint ends in >=, = or <= and a whole number, as in '>= 2 ;'."
            )
        total, bound = self.total(words[:-2]), Sum(self._number(*words[-1]))
        return Relation(
            self.terms.quantity(self.terms.compare(total, _RELATIONS[words[-2][1]], bound))
        )

    def total(self, words: list[Word]) -> Sum:
        products: list[tuple[int, list[Sum]]] = []
        for line, word in words:
            if (literal := _LITERAL.fullmatch(word)) and products:
                bit = self._bit(line, int(literal[2]))
                products[-1][1].append(opposite(bit) if literal[1] else bit)
            else:
                products.append((self._number(line, word), []))
        return added((weight, self.terms.all_of(factors)) for weight, factors in products)

    def _bit(self, line: int, index: int) -> Sum:
        most = MAX_INPUTS if self.declared is None else self.declared
        if not 1 <= index <= most:
            raise self._source.error(line, f"x{index} is not among x1 to x{most}; correct it.")
        self.largest = max(self.largest, index)
        return self.terms.bit(index - 1)

    def _number(self, line: int, word: str) -> int:
        if not re.fullmatch(r"[-+]?[0-9]+", word):
            raise self._source.error(
                line,
                f"cannot read {quoted(word)}. A term is a whole number and then its variables, as "
                "in '+3 x1 ~x2', and a statement ends in ';'.",
            )
        if len(word) > MAX_INTEGER_BITS // 3:
            raise TooLarge(f"a number is over the limit of {MAX_INTEGER_BITS:,} bits")
        return int(word)
