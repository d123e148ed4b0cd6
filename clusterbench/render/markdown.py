"""A document as Markdown."""

import re
from collections.abc import Iterator

import tabulate

from clusterbench.common.text import as_text
from clusterbench.render.chapters import Claim, chapters_of, heading_of, in_full
from clusterbench.render.document import LEGEND, Document, Figure, Finding, ReportTable

# What would start a heading, a list, a rule or a link's definition.
_BLOCK_START = re.compile(r"^(?:(\d+)([.)])|([-+#=\[]))")


def as_markdown(document: Document, figure_folder: str | None) -> str:
    parts = (
        [] if document.title else ["# clusterbench report" if document.sections else "# Scoreboard"]
    )
    for group in document.scoreboard:
        parts += [f"## {_text(group.heading)}", _findings(group.findings)]
    parts += [_paragraph(LEGEND)] if document.scoreboard else []
    for chapter in chapters_of(document):
        notes = [*filter(None, [chapter.citation]), *chapter.notes]
        parts.append(f"{'#' if document.title else '##'} {_text(chapter.heading)}")
        parts += [*(f"**{_text(each)}**" for each in chapter.conclusions), *map(_paragraph, notes)]
        parts += ["\n".join(map(_claim, chapter.claims))] if chapter.claims else []
        for each in chapter.exhibits:
            parts += _table(each) if isinstance(each, ReportTable) else _figure(each, figure_folder)
    return "\n\n".join(parts) + "\n"


def _text(text: str) -> str:
    text = re.sub(r"[\\`*|~$]|\](?=\()|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", as_text(text))
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def _paragraph(text: str) -> str:
    return _BLOCK_START.sub(r"\1\\\2\3", _text(text).strip())


def _findings(findings: list[Finding]) -> str:
    rows = (f"| **{f.verdict}** | {_text(heading_of(f))} | {_text(f.grounds)} |" for f in findings)
    return "\n".join(["| Verdict | Claim or table | Found |", "|---|---|---|", *rows])


def _claim(claim: Claim) -> str:
    first = f"- **{claim.finding.verdict}**: {_text(in_full(claim.finding))}"
    return "\n".join([first, *(f"  - {_paragraph(in_full(each))}" for each in claim.remarks)])


def _figure(figure: Figure, folder: str | None) -> list[str]:
    title = _text(figure.title)
    picture = [f"![{title}](<{folder}/{figure.name}.png>)"] if folder else []
    return [f"### {title}", *picture, _paragraph(figure.caption)]


def _table(table: ReportTable) -> Iterator[str]:
    yield f"### {_text(table.title)}"
    if table.rows:
        rows = [
            [*map(_text, labels), *(each.shown(_text, "**{}**") for each in entries)]
            for labels, entries in table.rows
        ]
        headers = [_text(name) for name in (*table.label_names, *table.column_names)]
        align = ["left"] * len(table.label_names) + ["right"] * len(table.column_names)
        yield tabulate.tabulate(rows, headers, "pipe", disable_numparse=True, colalign=align)
    yield from map(_paragraph, table.notes)
