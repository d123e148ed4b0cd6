"""The benchmarks' stored figures, and the tables of the docs that are written from them.

In a page, the line `<!-- figures: NAME -->` is followed by the table of figures/NAME.csv.
"""

import csv
import re
from pathlib import Path

FOLDER = Path(__file__).parent / "figures"
PAGES = [
    Path(__file__).parents[1] / "docs" / "background" / name
    for name in ("benchmarks.md", "reproduction.md", "tuning.md")
]

_TABLE = re.compile(r"<!-- figures: (\S+) -->\n(?:\n(?:\|.*\n)+)?")


def store(name: str, rows: list[dict[str, object]]) -> None:
    columns = list(dict.fromkeys(column for row in rows for column in row))
    with (FOLDER / f"{name}.csv").open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, columns, lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)


def stored(name: str) -> list[dict[str, str]]:
    if not (path := FOLDER / f"{name}.csv").exists():
        return []
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def value_text(value: float | tuple[float, ...]) -> str:
    """Of a tuned number, or of a sample's rule."""
    return ", ".join(f"{each:g}" for each in (value if isinstance(value, tuple) else [value]))


def with_tables(page: str) -> str:
    return _TABLE.sub(
        lambda found: f"<!-- figures: {found[1]} -->\n{_table(stored(found[1]))}", page
    )


def write_pages() -> None:
    for path in PAGES:
        path.write_text(with_tables(path.read_text("utf-8")), "utf-8")


def _table(rows: list[dict[str, str]]) -> str:
    if not rows:
        return ""
    rules = [
        "---" if place == 0 or _is_text(rows, column) else "--:"
        for place, column in enumerate(rows[0])
    ]
    lines = [list(rows[0]), rules, *(list(row.values()) for row in rows)]
    return "\n" + "".join(f"| {' | '.join(cells)} |\n" for cells in lines)


def _is_text(rows: list[dict[str, str]], column: str) -> bool:
    return any(re.match(r"[A-Za-z`]", row[column]) for row in rows)
