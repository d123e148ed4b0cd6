"""Split a table that is too wide into panels, which each repeat the labels of its rows."""

import functools
import textwrap
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from clusterbench.render.document import Entry, ReportTable

Column = list[str]  # its heading and then its cells, which may have several lines


class Page(NamedTuple):
    """In characters, or in the width of a digit."""

    width: int
    between: float  # two columns
    length: Callable[[str], float]  # of a line
    show: Callable[[Entry], str]


def panels_of(table: ReportTable, page: Page) -> tuple[list[Column], list[list[Column]]]:
    """Entries take one line if that fits, or else two; columns that still do not fit go below."""

    def width_of(columns: list[Column]) -> float:
        lines = ("\n".join(set(column)).split("\n") for column in columns)
        return sum(page.between + max(map(page.length, each)) for each in lines)

    def in_two_lines(entry: Entry) -> str:
        detail = f"\n{page.show(Entry(entry.detail))}" if entry.detail else ""
        return page.show(replace(entry, detail="")) + detail

    longest = min(36, max(2 * page.width // 3 // max(len(table.label_names), 1), 16))
    fill = functools.cache(lambda label: textwrap.fill(label, longest))
    sides = zip(table.label_names, *(map(fill, labels) for labels, _ in table.rows), strict=True)
    labels = [list(each) for each in sides]
    entries = list(zip(table.column_names, *(each for _, each in table.rows), strict=True))
    room = page.width - width_of(labels) + page.between
    columns = [[name, *map(page.show, cells)] for name, *cells in entries]
    if width_of(columns) <= room:
        return labels, [columns]
    panels: list[list[Column]] = [[]]
    for name, *cells in entries:
        column = [_narrowed(name), *map(in_two_lines, cells)]
        if panels[-1] and width_of([*panels[-1], column]) > room:
            panels.append([])
        panels[-1].append(column)
    return labels, panels


def _narrowed(heading: str) -> str:
    words = textwrap.fill(
        heading.replace("/", "/ "), 8, break_long_words=False, break_on_hyphens=False
    )
    return words.replace("/ ", "/")
