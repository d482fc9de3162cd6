"""``python -m benchmarks [--data FOLDER] [PART ...]``: print the results as Markdown tables."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path

from . import epfl, figures, side_by_side

PARTS = {"figures": figures, "peers": side_by_side, "epfl": epfl}


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"{', '.join(PARTS)}; default all")
    parser.add_argument("--data", type=Path, help="the folder of satlib/, iscas85/ and epfl/")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(PARTS):
        parser.error(f"unknown part {unknown.pop()!r}; choose from {', '.join(PARTS)}")
    if arguments.data and not (arguments.data / "satlib").is_dir():
        parser.error(f"{arguments.data} has no satlib folder; leave --data out for seeded problems")
    failed = False
    for name in arguments.parts or PARTS:
        part = PARTS[name]
        print(f"\n| {' | '.join(part.COLUMNS)} |\n|{'---|' * len(part.COLUMNS)}")
        for row in part.rows(arguments.data):
            print(
                f"| {' | '.join(_cell(row.get(column)) for column in part.COLUMNS)} |", flush=True
            )
            is_ours = row.get("contender", "default").startswith(
                ("default", "shallow", "balanced", "w_")
            )
            failed |= row.get("figure") == "problem" or (is_ours and row.get("check") == "WRONG")
    return int(failed)


def _cell(value: object) -> str:
    return "" if value is None else f"{value:,}" if isinstance(value, int) else str(value)


if __name__ == "__main__":
    sys.exit(main())
