"""Each table as entries: what the paper prints, and what comes out here."""

from __future__ import annotations

from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

from . import legacy, printed
from .costs import oracle_depth, published_leaf
from .netlists import cones


class Entry(NamedTuple):
    """``matches`` is ``None`` for an entry that is shown but cannot be expected to match."""

    kind: str
    place: str
    printed: str
    computed: str
    matches: bool | None


def _compared(kind: str, place: str, text: str, value: float | None) -> Entry:
    """A number matches if it rounds to the printed digits. Large T counts keep three of them."""
    if value is None or text in ("n/a", "n/f"):
        computed = "does not fit" if value is None else f"{value:.4g}"
        return Entry("no fit", place, text, computed, value is None and text in ("n/a", "n/f"))
    number = Decimal(text)
    last_digit = max(int(number.as_tuple().exponent), number.adjusted() - 2)
    matches = abs(value - float(number)) <= 0.5001 * 10.0**last_digit
    return Entry(kind, place, text, f"{value:.4g}", matches)


def composition(data: Path) -> Iterator[Entry]:
    for name, *cells in printed.COMPOSITION:
        leaves = cones(data, name).leaf_depths()
        for k, depth, *reductions in (cells[:4], cells[4:8], cells[8:]):
            place = f"{name}, k = {k}"
            if 2 ** (int(k) - 1) < len(leaves):
                yield _compared("depth", place, depth, None)
                continue
            ours = oracle_depth(leaves, int(k), "shallow_grow")
            yield _compared("depth", place, depth, ours)
            for method, text in zip(("balanced", "w_cycle"), reductions, strict=False):
                below = 100 * (1 - ours / oracle_depth(leaves, int(k), method))
                yield _compared("reduction", f"{place}, % below {method}", text, below)


def t_counts(data: Path, table: list[list[str]]) -> Iterator[Entry]:
    for name, qubits, *cells in table:
        for layer, (alone, w_cycle, ours) in (("Zhang", cells[:3]), ("LHRS", cells[3:])):
            if (leaf := published_leaf(data, name, layer)) is None:
                continue
            place, k = f"{name}, {qubits} qubits, {layer}", leaf.tree_budget(int(qubits))
            fits = int(qubits) >= leaf.qubits
            yield _compared(
                "leaf-only T", f"{place} alone", alone, leaf.leaf_only / 1e6 if fits else None
            )
            for method, text in (("w_cycle", w_cycle), ("shallow_grow", ours)):
                count, _, level = text.partition("/L")
                best = leaf.best(k, method)
                yield _compared("T count", f"{place}, {method}", count, best and best[0] / 1e6)
                if level:
                    yield _compared("level", f"{place}, W-cycle level", level, best and best[1])


def abstract(data: Path) -> Iterator[Entry]:
    """The printed factors batch ShallowGrow and not the W-cycle. Like for like they are smaller."""
    for name, text in printed.ABSTRACT.items():
        leaf = published_leaf(data, name, "Zhang")
        k = -(-leaf.netlist.num_outputs // 2)
        theirs = leaf.best(k, "w_cycle", [1])[0]
        batched, unbatched = (leaf.best(k, "shallow_grow", widths)[0] for widths in (None, [1]))
        yield _compared("factor", f"{name}, only ShallowGrow batched", text, theirs / batched)
        yield Entry("factor", f"{name}, neither batched", "", f"{theirs / unbatched:.2f}", None)


def quadratic_systems() -> Iterator[Entry]:
    """The paper's instances are not public, so only the mean must match, within two points."""
    reductions = []
    for n, m, k, *cells in printed.LEGACY:
        for level, text in enumerate(cells, 1):
            value = legacy.reduction(int(n), int(m), int(k), level)
            entry = _compared("seeded", f"n = {n}, k = {k}, % below level {level}", text, value)
            if value is not None:
                reductions.append(value)
            yield entry._replace(matches=None) if entry.kind == "seeded" else entry
    mean = sum(reductions) / len(reductions)
    within = abs(mean - printed.LEGACY_MEAN) <= 2
    yield Entry("mean", "mean reduction", str(printed.LEGACY_MEAN), f"{mean:.1f}", within)
