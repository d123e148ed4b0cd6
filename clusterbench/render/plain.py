"""A document as plain text."""

import textwrap
from collections.abc import Callable
from dataclasses import replace

import tabulate

from clusterbench.render.document import LEGEND, Document, Entry, Finding, Group, Table

WIDTH = 100
tabulate.MIN_PADDING = 0  # its default widens every header by two


def as_plain_text(document: Document, scoreboard_last: bool) -> str:
    parts = []
    for section in document.sections:
        parts.append(f"== {section.name} ".ljust(WIDTH, "="))
        parts += [_wrapped(section.notes)] if section.notes else []
        parts += ["\n".join(map(_finding, section.claims))] if section.claims else []
        parts += map(_plain_table, section.tables)
        for figure in section.figures:
            parts.append(_wrapped([f"{figure.title} (see --format html)", figure.caption]))
    if document.scoreboard:
        parts.insert(len(parts) if scoreboard_last else 0, _scoreboard(document.scoreboard))
    return "\n\n".join(parts or ["These results have no claims and no published values."]) + "\n"


def _scoreboard(groups: list[Group]) -> str:
    blocks = ("\n".join([_wrapped([g.heading]), *map(_finding, g.findings)]) for g in groups)
    return "Scoreboard ".ljust(WIDTH, "=") + "\n" + "\n\n".join([*blocks, _wrapped([LEGEND])])


def _finding(finding: Finding) -> str:
    start = f" {finding.verdict:<14} "
    return textwrap.fill(
        str(finding),
        WIDTH,
        initial_indent=start,
        subsequent_indent=" " * (len(start) + 2),
        break_on_hyphens=False,
    )


def _wrapped(lines: list[str]) -> str:
    return "\n".join(textwrap.fill(line, WIDTH, subsequent_indent="  ") for line in lines)


def _plain_table(table: Table) -> str:
    """Entries take one line if that fits, or else two; columns that still do not fit go below."""
    columns = list(range(len(table.column_names)))
    panels = [_panel(table, columns, str)]
    if _width(panels[0]) > WIDTH:
        panels = []
        while columns:
            count = len(columns)
            while _width(panel := _panel(table, columns[:count], _two_lines)) > WIDTH and count > 1:
                count -= 1
            panels.append(panel)
            columns = columns[count:]
    body = ["\n\n".join(panels)] if table.rows else []
    return "\n".join(filter(None, [_wrapped([table.title]), *body, _wrapped(table.notes)]))


def _two_lines(entry: Entry) -> str:
    return str(replace(entry, detail="")) + (f"\n{entry.detail}" if entry.detail else "")


def _panel(table: Table, columns: list[int], show: Callable[[Entry], str]) -> str:
    names = [table.column_names[column] for column in columns]
    if show is _two_lines:
        names = [name.replace(" ", "\n") for name in names]
    rows = [
        [*(textwrap.fill(label, 36) for label in labels), *(show(entries[c]) for c in columns)]
        for labels, entries in table.rows
    ]
    align = ["left"] * len(table.label_names) + ["right"] * len(columns)
    headers = [*table.label_names, *names]
    text = tabulate.tabulate(rows, headers, disable_numparse=True, colalign=align if rows else None)
    lines = [line.rstrip() for line in text.splitlines()]
    if table.summary_rows:
        lines.insert(-table.summary_rows, next(line for line in lines if line.startswith("--")))
    return "\n".join(lines)


def _width(text: str) -> int:
    return max(map(len, text.splitlines()), default=0)
