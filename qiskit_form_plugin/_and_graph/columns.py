"""Linear algebra on who reads what.

A value's *column* has a bit for each parity that holds it. If some columns add up to 0, the readers
only ever need XORs of those values, which fewer qubits can hold.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

from .graph import Parity


def columns_of(parities: Iterable[Parity]) -> dict[int, int]:
    """Later parities get higher bits."""
    rows: dict[int, list[int]] = defaultdict(list)
    for row, parity in enumerate(parities):
        for value in parity:
            rows[value].append(row)
    columns: dict[int, int] = defaultdict(int)
    for value, own in rows.items():
        bits = bytearray(own[-1] // 8 + 1)
        for row in own:
            bits[row >> 3] |= 1 << (row & 7)
        columns[value] = int.from_bytes(bits, "little")
    return columns


class Span:
    """The XORs of some bit masks. Each mask carries a tag, and tags are XORed along with them."""

    def __init__(self) -> None:
        self._by_top: dict[int, tuple[int, int]] = {}

    def __len__(self) -> int:
        return len(self._by_top)

    def reduced(self, mask: int, tag: int = 0, ignored: int = 0) -> tuple[int, int]:
        """XOR members in until the top bit is no member's, or is among the ``ignored`` lowest."""
        while (top := mask.bit_length()) > ignored and (member := self._by_top.get(top)):
            mask, tag = mask ^ member[0], tag ^ member[1]
        return mask, tag

    def add(self, mask: int, tag: int = 0) -> bool:
        """Return whether the span grew."""
        mask, tag = self.reduced(mask, tag)
        if mask:
            self._by_top[mask.bit_length()] = mask, tag
        return bool(mask)
