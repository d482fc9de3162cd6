"""The integer operations. Each is one class, and is listed here under its name in a saved gate."""

from __future__ import annotations

from .choices import Lookup, Select
from .division import Quotient, Remainder
from .inputs import Bit, Holds
from .sums import Absolute, Binary, Product, Total
from .term import Term
from .truths import AllTrue, IsNonNegative, IsZero, OddlyMany
from .words import BitAnd, BitOr, BitXor, Digit, ShiftRight

TERMS: dict[str, type[Term]] = {
    kind.tag: kind
    for kind in (
        Absolute,
        AllTrue,
        Binary,
        Bit,
        BitAnd,
        BitOr,
        BitXor,
        Digit,
        Holds,
        IsNonNegative,
        IsZero,
        Lookup,
        OddlyMany,
        Product,
        Quotient,
        Remainder,
        Select,
        ShiftRight,
        Total,
    )
}
