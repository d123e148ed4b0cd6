"""A document as plain text."""

import textwrap

import tabulate

from clusterbench.render.chapters import Claim, chapters_of, in_full
from clusterbench.render.document import LEGEND, Document, Group, ReportTable
from clusterbench.render.panels import Column, Page, panels_of

FILE_WIDTH, _NARROWEST, _WIDEST_PROSE, _BETWEEN = 100, 40, 100, 2
tabulate.MIN_PADDING = 0  # its default widens every header by two


def as_plain_text(document: Document, columns: int, scoreboard_last: bool) -> str:
    """Tables may fill all the `columns`, and prose only as many as read well."""
    parts, columns = [], max(columns, _NARROWEST)
    width = min(columns, _WIDEST_PROSE)
    for chapter in chapters_of(document):
        parts.append(_wrapped([f"== {chapter.heading} ".ljust(width, "=")], width))
        parts += [textwrap.fill(each, width) for each in chapter.conclusions]
        notes = [*filter(None, [chapter.citation]), *chapter.notes]
        parts += [_wrapped(notes, width)] if notes else []
        parts += ["\n".join(_claim(c, width) for c in chapter.claims)] if chapter.claims else []
        for each in chapter.exhibits:
            if isinstance(each, ReportTable):
                title, remarks = _wrapped([each.title], width), _wrapped(each.notes, width)
                parts.append("\n".join(filter(None, [title, _grid(each, columns), remarks])))
            else:
                parts.append(_wrapped([f"{each.title} (see --format html)", each.caption], width))
    if document.scoreboard:
        parts.insert(len(parts) if scoreboard_last else 0, _scoreboard(document.scoreboard, width))
    return "\n\n".join(parts or ["These results have no claims and no published values."]) + "\n"


def _scoreboard(groups: list[Group], width: int) -> str:
    blocks = []
    for group in groups:
        findings = (_beside(each.verdict, str(each), width) for each in group.findings)
        blocks.append("\n".join([_wrapped([group.heading], width), *findings]))
    body = "\n\n".join([*blocks, _wrapped([LEGEND], width)])
    return "Scoreboard ".ljust(width, "=") + "\n" + body


def _claim(claim: Claim, width: int) -> str:
    remarks = (_beside("", in_full(each), width) for each in claim.remarks)
    return "\n".join([_beside(claim.finding.verdict, in_full(claim.finding), width), *remarks])


def _beside(verdict: str, text: str, width: int) -> str:
    start = f" {verdict:<14} "
    indent = " " * (len(start) + 2)
    return textwrap.fill(
        text, width, initial_indent=start, subsequent_indent=indent, break_on_hyphens=False
    )


def _wrapped(lines: list[str], width: int) -> str:
    return "\n".join(textwrap.fill(line, width, subsequent_indent="  ") for line in lines)


def _grid(table: ReportTable, width: int) -> str:
    if not table.rows:
        return ""
    labels, panels = panels_of(table, Page(width, _BETWEEN, len, str))
    return "\n\n".join(_panel(labels, each, table.summary_rows) for each in panels)


def _panel(labels: list[Column], columns: list[Column], summary_rows: int) -> str:
    headers, *rows = zip(*labels, *columns, strict=True)
    align = ["left"] * len(labels) + ["right"] * len(columns)
    text = tabulate.tabulate(rows, headers, disable_numparse=True, colalign=align)
    lines = [line.rstrip() for line in text.splitlines()]
    if summary_rows:
        lines.insert(-summary_rows, next(line for line in lines if line.startswith("--")))
    return "\n".join(lines)
