"""Pseudo-Boolean problems in OPB: sums of products of bits, and an objective."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import chain

from ..._errors import quoted
from ..._problem.arithmetic import Arithmetic, Sum, TooLarge, added, opposite
from ..._problem.problem import MAX_CONSTRAINTS, MAX_INPUTS, Problem
from ..._problem.relation import Relation
from ..._problem.variables import MAX_INTEGER_BITS, Goal
from ..._problem.wording import LONGEST_TEXT, shortened
from .source import Source

_START = re.compile(
    r"(?:m(?:in|ax)|soft)\s*:|(?:\[\d+\]\s*)?(?:[-+]\s*)?[0-9]+\s+~?x[0-9]", re.IGNORECASE
)
# As in VeriPB and RustSAT, a name may hold brackets and hyphens. But x12 ends at its number.
_NAME = r"(?:x[0-9]+(?![\w\[\]{}^])|[^\W\d][\w\[\]{}^-]*)"
_NAMED_START = re.compile(
    rf"(?:(?:[-+]\s*)?[0-9]+(?:\s+~?(?!(?:and|x?or)\s){_NAME})+\s+)+(?:[<>]=?|=|[-+]?[0-9]|$)"
    r"|[<>]?=\s*[-+]?[0-9]+\s*;",
    re.IGNORECASE,
)
_WORD = re.compile(
    rf"(?:m(?:in|ax)|soft)\s*:|(?:[-+]\s*)?[0-9][\w.]*|~?{_NAME}|[<>]=?|=|\S", re.IGNORECASE
)
_LITERAL = re.compile(rf"(~?)({_NAME})", re.IGNORECASE)
_NUMBERED = re.compile(r"[xX]([0-9]{1,9})")
_RELATIONS = {"=": "==", ">=": ">=", "<=": "<=", ">": ">", "<": "<"}

PlacedWord = tuple[int, str]


def looks_like_opb(source: Source) -> bool:
    first = next((line for _, line in source.lines() if line[0] != "*"), "")
    if not first:
        return bool(_declared(source, "variable", MAX_INPUTS))
    has_header = re.match(r"\s*\*.*#variable", source.text, re.IGNORECASE)
    has_statements = ";" in source.text and _NAMED_START.match(first[:1000] + " ")
    return bool(has_header or _START.match(first) or has_statements)


def read_opb(source: Source) -> Problem:
    statements = list(_statements(source))
    reader = _Reader(source, statements)
    conditions, goal, texts, goal_text = [], None, [], None
    for words in statements:
        line, first = words[0][0], words[0][1].lower()
        try:
            if first not in ("min:", "max:"):
                conditions.append(reader.constraint(words))
                texts.append(_text(words))
            elif goal:
                raise source.error(line, "there is an objective already; keep one of the two.")
            else:
                goal = Goal(reader.terms.quantity(reader.total(words[1:])), first == "max:")
                goal_text = _text(words[1:])
        except TooLarge as error:
            raise source.error(line, f"{error}; make the problem smaller.") from None
    declared = _declared(source, "constraint", MAX_CONSTRAINTS)
    source.check_count(declared, len(conditions), "constraints")
    return Problem(
        reader.num_inputs, tuple(conditions), reader.names, (), goal, tuple(texts), goal_text
    )


def _text(words: list[PlacedWord]) -> str:
    return shortened(" ".join(word for _, word in words[:LONGEST_TEXT]))


def _declared(source: Source, thing: str, limit: int) -> int | None:
    number, line = next(source.lines(), (1, ""))
    match = re.match(rf"\*.*#{thing}\s*=\s*(\S+)", line, re.IGNORECASE)
    return source.count(number, match[1], f"{thing}s", limit) if match else None


def _statements(source: Source) -> Iterator[list[PlacedWord]]:
    words: list[PlacedWord] = []
    for number, line in source.lines():
        if line[0] == "*":
            continue
        for word in _WORD.findall(line):
            if word != ";":
                words.append((number, "".join(word.split())))
            elif words:
                yield words
                words = []
    if words:
        raise source.malformed(words[-1][0], "the last statement has no ';' at its end; add one.")


class _Reader:
    """Variables named x1, x2, ... or x0, x1, ... go by number, and others by first appearance."""

    def __init__(self, source: Source, statements: list[list[PlacedWord]]) -> None:
        self._source, self.terms = source, Arithmetic()
        first_lines: dict[str, int] = {}
        for line, word in chain.from_iterable(statements):
            if literal := _LITERAL.fullmatch(word):
                first_lines.setdefault(literal[2], line)
        declared = _declared(source, "variable", MAX_INPUTS)
        most = MAX_INPUTS if declared is None else declared
        self.names: tuple[str, ...] | int
        if all(map(_NUMBERED.fullmatch, first_lines)):
            numbers = {name: int(name[1:]) for name in first_lines}
            self.names = first = 0 if 0 in numbers.values() else 1
            self._qubits = {name: number - first for name, number in numbers.items()}
            most += 1 - first  # With x0, a header may give the count or the last number.
        else:
            self.names = tuple(first_lines)
            self._qubits = {name: qubit for qubit, name in enumerate(first_lines)}
        for name, qubit in self._qubits.items():
            if qubit >= most:
                raise source.error(
                    first_lines[name],
                    f"{quoted(name)} is past the {most:,} variables that the header, or else our "
                    "limit, allows. Correct the name or the header.",
                )
        self.num_inputs = max(self._qubits.values(), default=-1) + 1
        if isinstance(self.names, int):
            self.num_inputs = max(self.num_inputs, declared or 0)

    def constraint(self, words: list[PlacedWord]) -> Relation:
        line, first = words[0]
        if first.lower() in ("soft:", "["):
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

    def total(self, words: list[PlacedWord]) -> Sum:
        products: list[tuple[int, list[Sum]]] = []
        for line, word in words:
            if (literal := _LITERAL.fullmatch(word)) and products:
                bit = self.terms.bit(self._qubits[literal[2]])
                products[-1][1].append(opposite(bit) if literal[1] else bit)
            else:
                products.append((self._number(line, word), []))
        return added((weight, self.terms.all_of(factors)) for weight, factors in products)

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
