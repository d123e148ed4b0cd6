"""A document as plain text."""

import textwrap
from collections.abc import Callable
from dataclasses import replace

import tabulate

from clusterbench.render.chapters import Claim, chapters_of, in_full
from clusterbench.render.document import LEGEND, Document, Entry, Group, Table

WIDTH = 100
tabulate.MIN_PADDING = 0  # its default widens every header by two


def as_plain_text(document: Document, scoreboard_last: bool) -> str:
    parts = []
    for chapter in chapters_of(document):
        parts.append(_wrapped([f"== {chapter.heading} ".ljust(WIDTH, "=")]))
        notes = [*filter(None, [chapter.citation]), *chapter.notes]
        parts += [_wrapped(notes)] if notes else []
        parts += ["\n".join(map(_claim, chapter.claims))] if chapter.claims else []
        for each in chapter.exhibits:
            if isinstance(each, Table):
                parts.append(_plain_table(each))
            else:
                parts.append(_wrapped([f"{each.title} (see --format html)", each.caption]))
    if document.scoreboard:
        parts.insert(len(parts) if scoreboard_last else 0, _scoreboard(document.scoreboard))
    return "\n\n".join(parts or ["These results have no claims and no published values."]) + "\n"


def _scoreboard(groups: list[Group]) -> str:
    blocks = (
        "\n".join([_wrapped([g.heading]), *(_beside(f.verdict, str(f)) for f in g.findings)])
        for g in groups
    )
    return "Scoreboard ".ljust(WIDTH, "=") + "\n" + "\n\n".join([*blocks, _wrapped([LEGEND])])


def _claim(claim: Claim) -> str:
    remarks = (_beside("", in_full(each)) for each in claim.remarks)
    return "\n".join([_beside(claim.finding.verdict, in_full(claim.finding)), *remarks])


def _beside(verdict: str, text: str) -> str:
    start = f" {verdict:<14} "
    indent = " " * (len(start) + 2)
    return textwrap.fill(
        text, WIDTH, initial_indent=start, subsequent_indent=indent, break_on_hyphens=False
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
