"""Cut the terms of a sum into *rows*, each of which one adder takes.

For 5a + b + c, where a has two bits and the others one, the rows are::

    weight    8    4    2    1   carry in
                        a1   a0     c
              a1   a0        b
"""

from __future__ import annotations

from ..._logic.adders import signed_digits
from ..._logic.encodings import Signal
from ..._logic.netlist import TRUE
from ..versions import Logic, Place


def rows_of(logic: Logic, widths: tuple[int, ...]) -> list[Logic]:
    """Each has one sign, and no place or signal twice, but for a carry into its lowest place."""
    digits = [
        (rank, signal, Place(register, sign << place))
        for signal, (register, weight) in logic.terms
        for rank, (place, sign) in enumerate(_digits_of(signal, weight, widths[register]))
    ]
    rows: list[dict[Place, Signal]] = []
    for _, signal, place in sorted(digits, key=lambda digit: digit[0]):
        row = next((row for row in reversed(rows) if _has_room(row, signal, place)), None)
        if row is None:
            rows.append(row := {})
        row[place] = signal
    found = []
    while rows:
        row = rows.pop(0)
        terms = [(signal, place) for place, signal in row.items()]
        lowest = min(row, key=lambda place: abs(place.weight))
        for other in rows:
            if other.keys() == {lowest} and other[lowest] not in (TRUE, *row.values()):
                terms.append((other[lowest], lowest))
                rows.remove(other)
                break
        found.append(logic.with_terms(terms))
    return found


def _digits_of(signal: Signal, weight: int, width: int) -> list[tuple[int, int]]:
    """Places and signs. A constant stays in one row."""
    size = abs(weight) % (1 << width)
    if signal == TRUE:
        digits = [(place, 1) for place in range(width) if size >> place & 1]
    else:
        digits = [(place, sign) for place, sign in signed_digits(size) if place < width]
    return [(place, sign if weight > 0 else -sign) for place, sign in digits]


def _has_room(row: dict[Place, Signal], signal: Signal, place: Place) -> bool:
    some = next(iter(row))
    is_alike = some.register == place.register and (some.weight > 0) == (place.weight > 0)
    return is_alike and place not in row and (signal == TRUE or signal not in row.values())
