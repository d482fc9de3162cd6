"""The page of long tables: one section for each part of the benchmarks."""

from __future__ import annotations

from pathlib import Path

PAGE = Path(__file__).parents[1] / "docs" / "results.md"

_HEAD = (
    "# Results\n\n`make bench` writes this page. [Benchmarks](benchmarks.md) has the method and a "
    "summary.\n"
)


def sections() -> dict[str, list[str]]:
    _, *parts = (PAGE.read_text("utf-8") if PAGE.exists() else "").split("\n## ")
    return {part.partition("\n")[0]: part.partition("\n")[2].strip().splitlines() for part in parts}


def store(name: str, lines: list[str]) -> None:
    tables = sorted((sections() | {name: lines}).items())
    text = "".join(f"\n## {title}\n\n" + "\n".join(table) + "\n" for title, table in tables)
    PAGE.write_text(_HEAD + text, "utf-8")


def table(name: str) -> list[dict[str, str]]:
    head, _, *rows = ([cell.strip() for cell in line[1:-1].split("|")] for line in sections()[name])
    return [dict(zip(head, row, strict=True)) for row in rows]
