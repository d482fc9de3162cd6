"""Draw the outcomes of a search."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from ..._problem.wording import shortened
from . import axes_or_new

_LONGEST = 70


class Bar(NamedTuple):
    values: str
    shots: int
    is_solution: bool


def draw_histogram(bars: Sequence[Bar], title: str) -> Any:
    names = [shortened(bar.values, _LONGEST) for bar in bars]
    axes = axes_or_new(None, 6 + 0.07 * max(map(len, names)), 1.5 + 0.28 * len(bars))
    for wanted, label, colour in ((True, "solution", "#3b82c4"), (False, "no solution", "0.7")):
        if rows := [row for row, bar in enumerate(bars) if bar.is_solution == wanted]:
            axes.barh(rows, [bars[row].shots for row in rows], color=colour, label=label)
    axes.set_yticks(range(len(bars)), names, fontsize=8, parse_math=False)
    axes.set(xlabel="shots", ylim=(len(bars) - 0.4, -0.6))
    axes.set_title(title, fontsize=10)
    axes.legend(loc="lower right")
    return axes.figure
