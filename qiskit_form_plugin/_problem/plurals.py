"""A number with its noun, for messages."""

from __future__ import annotations


def counted(count: int, one: str, many: str = "") -> str:
    """As in ``1 input`` and ``1,024 inputs``. Give ``many`` where it is not ``one`` with an s."""
    return f"{count:,} {one if count == 1 else many or one + 's'}"
