"""The values that a user gives to a netlist's inputs or outputs."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

from ..._errors import OracleError, quoted

_SYMBOLS = {"0": 0, "1": 1, "x": None, "-": None, "?": None}

PortValues = list[int | None]


def port_values(given: Any, ports: str, widths: Sequence[int], place: str) -> PortValues:
    """One value for each of the ``ports``, which come in groups of these widths.

    Text is in the command's notation: ``10x1``, or pieces such as ``x,0x3f`` parted by commas.
    """
    if isinstance(given, str):
        values = _read(given.lower().replace("none", "x").replace(" ", ""), ports, widths)
    elif isinstance(given, dict | set) or not hasattr(given, "__iter__"):
        raise OracleError(
            f"{ports} is {quoted(given)}; give a sequence such as [1, 0, None], or text such as "
            "'10x' or '0x3f'."
        )
    else:
        values = list(given)
    for index, value in enumerate(values):
        if value is not None and value not in (0, 1):
            raise OracleError(f"{ports}[{index}] is {quoted(value)}; use 0, 1 or None.")
    if len(values) != sum(widths):
        is_hexadecimal = isinstance(given, str) and "0x" in given.lower()
        hint = " A hexadecimal digit gives four values." if is_hexadecimal else ""
        raise OracleError(
            f"{place}: the netlist has {sum(widths)} {ports}, but {len(values)} values were given. "
            f"Give one for each of them, in the file's order.{hint}"
        )
    return [None if value is None else int(value) for value in values]


def _read(text: str, ports: str, widths: Sequence[int]) -> PortValues:
    symbols, pieces = text.replace(",", ""), text.split(",")
    if len(symbols) == sum(widths) and set(symbols) <= set(_SYMBOLS):
        return [_SYMBOLS[symbol] for symbol in symbols]
    option = f"{ports}= (--{ports})"
    values: PortValues = []
    for index, piece in enumerate(pieces):
        width = widths[index] if len(pieces) == len(widths) else None
        if repeated := re.fullmatch(r"([01x?-])\*([0-9]{1,7})", piece):
            values += [_SYMBOLS[repeated[1]]] * int(repeated[2])
        elif piece in ("x", "-", "?") and len(pieces) > 1:
            values += [None] * (width or 1)
        elif digits := re.fullmatch(r"0x([0-9a-f]+)|([01]*[2-9a-f][0-9a-f]*)", piece):
            number, width = int(piece, 16), width or 4 * len(digits[1] or digits[2])
            if number >> width:
                raise OracleError(f"{option}: {quoted(piece)} does not fit in {width} bits.")
            values += [number >> place & 1 for place in range(width)]
        elif set(piece) <= set(_SYMBOLS):
            values += [_SYMBOLS[symbol] for symbol in piece]
        else:
            raise OracleError(
                f"{option}: cannot read {quoted(piece)}. Give 0, 1 or x for each, as in 10x1, or "
                "numbers in hexadecimal, as in x,0x3f."
            )
    return values
