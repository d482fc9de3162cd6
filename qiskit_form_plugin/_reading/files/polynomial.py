"""Parse one polynomial over GF(2), and multiply out its brackets."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from itertools import chain, product
from math import prod
from typing import TypeAlias

from ..._errors import quoted

# Terms to add, each a list of factors. A factor is a name, or a polynomial in brackets.
WrittenPolynomial: TypeAlias = list[list["str | WrittenPolynomial"]]

MAX_NESTING = 100

NAME = r"(?:[xX]\s+[0-9]+|[^\W\d]\w*)(?:\s*\(\s*[0-9]+\s*\)|\[[\s0-9,]+\])*"
_TOKEN = re.compile(rf"({NAME})|((?:\^|\*\*)\s*[0-9]+|\w+|==|\S)")


class NotAPolynomial(Exception):
    """The text says why."""


def parse_polynomial(text: str) -> WrittenPolynomial:
    """An equation ``p = q`` is read as ``p + q``."""
    stack: list[WrittenPolynomial] = [[[]]]
    wants_operand, sides = True, 1
    for name, token in _TOKEN.findall(text):
        terms = stack[-1]
        if wants_operand and token == "(":
            if len(stack) > MAX_NESTING:
                raise NotAPolynomial(
                    f"brackets nest over the limit of {MAX_NESTING}; flatten them."
                )
            stack.append([[]])
        elif wants_operand:
            if name:
                terms[-1].append("".join(name.split()))
            elif token == "0":
                terms[-1].append([])
            elif token != "1":
                raise NotAPolynomial(
                    f"{quoted(token)} is not a factor; write a name such as x3, 0, 1 or a bracket."
                )
            wants_operand = False
        elif token == "*":
            wants_operand = True
        elif token == "+" or (token == "=" and sides == len(stack) == 1):
            terms.append([])
            wants_operand, sides = True, sides + (token != "+")
        elif token == ")" and len(stack) > 1:
            stack.pop()
            stack[-1][-1].append(terms)
        # A power of a bit is the bit. "^ 1" and "^ 0" are refused, as they may be meant as XOR.
        elif token[:1] not in ("^", "*") or token.lstrip("^* \t0") in ("", "1"):
            raise NotAPolynomial(
                f"expected + (XOR) or * (AND), not {quoted(name or token)}. Put one polynomial on "
                "each line, or commas between them."
            )
    if wants_operand:
        raise NotAPolynomial("the polynomial ends where an operand is needed.")
    if len(stack) > 1:
        raise NotAPolynomial("a '(' is never closed; add a ')'.")
    return stack[0]


def names_in(polynomial: WrittenPolynomial) -> Iterator[str]:
    for factor in chain.from_iterable(polynomial):
        if isinstance(factor, str):
            yield factor
        else:
            yield from names_in(factor)


def expanded_size(polynomial: WrittenPolynomial, most: int) -> tuple[int, int]:
    """Bounds on the monomials and on the factors of each, counted up to just over ``most``."""
    count = degree = 0
    for term in polynomial:
        sizes = [(1, 1) if isinstance(f, str) else expanded_size(f, most) for f in term]
        several = [monomials for monomials, _ in sizes if monomials > 1]
        count += prod(several[: most.bit_length()])
        degree = max(degree, sum(factors for _, factors in sizes))
    return min(count, most + 1), degree


def monomials(
    polynomial: WrittenPolynomial, qubits: Mapping[str, int]
) -> Iterator[tuple[int, ...]]:
    for term in polynomial:
        plain = [qubits[factor] for factor in term if isinstance(factor, str)]
        brackets = [monomials(factor, qubits) for factor in term if not isinstance(factor, str)]
        for choice in product(*brackets):
            yield tuple(chain(plain, *choice))
