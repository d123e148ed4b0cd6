"""A table as LaTeX tabulars, each of which fits a page."""

import textwrap
from collections.abc import Iterator
from typing import NamedTuple

from clusterbench.common.text import printable
from clusterbench.render.document import Entry, ReportTable
from clusterbench.render.latex_text import escaped, printed_width
from clusterbench.render.panels import Page, panels_of

_DIGIT, _BETWEEN = 4.63, 12  # points, in \small type
_BOLD_WIDTH, _LONGEST_LINE = 1.16, 36
_BOLD = "\0"  # which no printable text has


class TextArea(NamedTuple):
    points: int  # across
    lines: int


def tabulars(table: ReportTable, area: TextArea) -> Iterator[list[str]]:
    """The lines of each: its first columns down to the last row, and then the next columns."""
    if not table.rows:
        return
    page = Page(int(area.points / _DIGIT), _BETWEEN / _DIGIT, _width, _shown)
    labels, panels = panels_of(table, page)
    for columns in panels:
        sides = "l" * len(labels) + "r" * len(columns)
        head, *rows = zip(*labels, *columns, strict=True)
        opening = [
            rf"\fitwidth{{\small\begin{{tabular}}{{@{{}}{sides}@{{}}}}",
            r"\toprule",
            _row(head, sides, "b"),
            r"\midrule",
        ]
        parts: list[list[str]] = []
        left = 0
        for number, row in enumerate(rows):
            if _height(row) > left:
                parts.append([])
                left = area.lines - _height(head)
            rule = r"\midrule " if number == len(rows) - table.summary_rows else ""
            parts[-1].append(rule + _row(row, sides, "t"))
            left -= _height(row)
        yield from ([*opening, *part, r"\bottomrule", r"\end{tabular}}"] for part in parts)


def _shown(entry: Entry) -> str:
    return entry.shown(lambda t: textwrap.fill(printable(t), _LONGEST_LINE), f"{_BOLD}{{}}{_BOLD}")


def _width(line: str) -> float:
    return printed_width(line.replace(_BOLD, "")) * (_BOLD_WIDTH if _BOLD in line else 1)


def _height(row: tuple[str, ...]) -> int:
    return 1 + max(cell.count("\n") for cell in row)


def _row(cells: tuple[str, ...], sides: str, anchor: str) -> str:
    texts = (_cell(cell, side, anchor) for cell, side in zip(cells, sides, strict=True))
    return " & ".join(texts) + r" \\"


def _cell(text: str, side: str, anchor: str) -> str:
    if "\n" not in text:
        return _line(text)
    lines = r"\\".join(map(_line, text.split("\n")))
    return rf"\begin{{tabular}}[{anchor}]{{@{{}}{side}@{{}}}}{lines}\end{{tabular}}"


def _line(text: str) -> str:
    pieces = enumerate(map(escaped, text.split(_BOLD)))
    return "".join(rf"\textbf{{{piece}}}" if place % 2 else piece for place, piece in pieces)
