"""The integer operations. Each is one class, and is listed here under its name in a saved gate."""

from __future__ import annotations

from .inputs import Bit, Holds
from .sums import Absolute, Binary, Product, Total
from .term import Term
from .truths import AllTrue, IsNonNegative, IsZero, OddlyMany

TERMS: dict[str, type[Term]] = {
    kind.tag: kind
    for kind in (
        Absolute,
        AllTrue,
        Binary,
        Bit,
        Holds,
        IsNonNegative,
        IsZero,
        OddlyMany,
        Product,
        Total,
    )
}
