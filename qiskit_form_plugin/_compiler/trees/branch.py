"""A tree of words, to print or to draw."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple


class Branch(NamedTuple):
    """``text`` is printed. A picture has ``mark`` on the node, and ``note`` below a leaf."""

    text: str
    mark: str
    note: str
    children: tuple[Branch, ...] = ()

    def lines(self) -> Iterator[str]:
        yield self.text
        for index, child in enumerate(self.children, 1):
            last = index == len(self.children)
            first, *rest = child.lines()
            yield ("`- " if last else "|- ") + first
            yield from (("   " if last else "|  ") + line for line in rest)
