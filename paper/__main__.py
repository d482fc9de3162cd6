"""``python -m paper DATA``: print each entry beside the printed one, and fail on a mismatch."""

from __future__ import annotations

import argparse
import sys
from collections import Counter
from pathlib import Path

from . import printed, tables


def main(argv: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m paper", description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds epfl/ and iscas85/")
    parser.add_argument("--plots", type=Path, metavar="FOLDER", help="also draw the plots, there")
    arguments = parser.parse_args(argv)
    data = arguments.data
    if not ((data / "epfl").is_dir() and (data / "iscas85").is_dir()):
        parser.error(f"{data} has no epfl/ and iscas85/ folders; pass DATA=folder to make")
    matched: Counter[str] = Counter()
    mismatches = 0
    for title, entries in (
        ("tab:comp, circuit depth", tables.composition(data)),
        ("tab:tight, millions of T gates", tables.t_counts(data, printed.TIGHT)),
        ("tab:stack, millions of T gates", tables.t_counts(data, printed.STACK)),
        ("The abstract's factors", tables.abstract(data)),
        ("tab:legacy, on seeded systems", tables.quadratic_systems()),
    ):
        print(f"\n{title:<52}{'printed':>10}{'computed':>14}")
        for entry in entries:
            verdict = {True: "ok", False: "MISMATCH", None: ""}[entry.matches]
            print(f"  {entry.place:<50}{entry.printed:>10}{entry.computed:>14}  {verdict}")
            matched[entry.kind] += bool(entry.matches)
            mismatches += entry.matches is False
    print("\nMatched:", ", ".join(f"{count} {kind}" for kind, count in (+matched).items()))
    print("Mismatches:", mismatches)
    if arguments.plots:
        from .plots import save_all

        save_all(data, arguments.plots)
        print("Plots:", arguments.plots)
    return int(mismatches > 0)


if __name__ == "__main__":
    sys.exit(main())
