"""Sums of products of truth values. With bits a, b and c, (a + 2b) c is {ac: 1, bc: 2}."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from typing import TYPE_CHECKING, TypeAlias

if TYPE_CHECKING:
    from .term import Term

_MOST_PRODUCTS = 1_000_000

Polynomial: TypeAlias = "dict[frozenset[Term], int]"  # The weight of each product.


class OutOfReach(Exception):
    """A quantity is no polynomial, or multiplies out to too many products."""


def sum_of(multiples: Iterable[tuple[int, Polynomial]], constant: int = 0) -> Polynomial:
    total: Polynomial = defaultdict(int, {frozenset(): constant})
    for factor, part in multiples:
        for truths, weight in part.items():
            total[truths] += factor * weight
    return {truths: weight for truths, weight in total.items() if weight}


def product_of(first: Polynomial, second: Polynomial) -> Polynomial:
    if len(first) * len(second) > _MOST_PRODUCTS:
        raise OutOfReach
    return sum_of((v * w, {a | b: 1}) for a, v in first.items() for b, w in second.items())
