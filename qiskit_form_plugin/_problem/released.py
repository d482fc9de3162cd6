"""Classes that released pickles name, and that have since changed their name or their form."""

from __future__ import annotations

from typing import Any

from .operations import TERMS
from .quantity import Quantity
from .subcircuit import ElementaryGate as Operation
from .subcircuit import Subcircuit

__all__ = ["Operation", "Quantity", "Subcircuit", "Term"]


class Term:
    """Every integer operation was once this one class, with its kind as a string."""

    def __new__(cls, kind: str, operands: tuple[int, ...], data: Any) -> Any:
        return TERMS[kind](operands, data)
