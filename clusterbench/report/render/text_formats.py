"""A document as plain text, Markdown, LaTeX or CSV."""

import csv
import io
import math
import re
import textwrap
from collections.abc import Callable, Iterator

import tabulate

from clusterbench.files import as_inert
from clusterbench.report.document import Document, Entry, Table
from clusterbench.results import as_text

WIDTH = 100
tabulate.MIN_PADDING = 0  # its default widens every header by two

_LATEX = {c: f"\\{c}" for c in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
    "α": r"$\alpha$",
    "γ": r"$\gamma$",
    "ε": r"$\varepsilon$",
    "∞": r"$\infty$",
    "×": r"$\times$",
    "≥": r"$\geq$",
    "≤": r"$\leq$",
}
_LATEX_ROWS = 40  # to a page
_RECORD_FIGURES = ("measure", "value", "low", "high", "runs", "failed", "published", "verdict")


def as_plain_text(document: Document) -> str:
    parts = [_plain_table(document.scoreboard)] if document.scoreboard else []
    for section in document.sections:
        parts.append(f"== {section.name} ".ljust(WIDTH, "="))
        parts += [_wrapped(section.notes)] if section.notes else []
        parts += map(_plain_table, section.tables)
        if section.figures:
            titles = (f"{figure.title} (see --format html)" for figure in section.figures)
            parts.append(_wrapped(list(titles)))
    return "\n\n".join(parts) + "\n"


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
    return f"{entry.text} {entry.beside}".strip() + (f"\n{entry.detail}" if entry.detail else "")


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
    return "\n".join(line.rstrip() for line in text.splitlines())


def _width(text: str) -> int:
    return max(map(len, text.splitlines()), default=0)


def as_markdown(document: Document, figure_folder: str | None) -> str:
    parts = ["# clusterbench report"]
    parts += _markdown_table(document.scoreboard, "##") if document.scoreboard else []
    for section in document.sections:
        parts += [f"## {_markdown(section.name)}", *map(_markdown, section.notes)]
        for table in section.tables:
            parts += _markdown_table(table, "###")
        for figure in section.figures if figure_folder else []:
            title = _markdown(figure.title)
            parts += [f"### {title}", f"![{title}](<{figure_folder}/{figure.name}.png>)"]
            parts += [_markdown(figure.note)] if figure.note else []
    return "\n\n".join(parts) + "\n"


def _markdown(text: str) -> str:
    text = re.sub(r"[\\`*|~$]|\](?=\()|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", as_text(text))
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def _markdown_table(table: Table, level: str) -> Iterator[str]:
    yield f"{level} {_markdown(table.title)}"
    if table.rows:
        rows = [[_markdown(str(c)) for c in (*labels, *entries)] for labels, entries in table.rows]
        headers = [_markdown(name) for name in (*table.label_names, *table.column_names)]
        align = ["left"] * len(table.label_names) + ["right"] * len(table.column_names)
        yield tabulate.tabulate(rows, headers, "pipe", disable_numparse=True, colalign=align)
    yield from map(_markdown, table.notes)


def as_latex(document: Document) -> str:
    """A whole document, from which any table can be copied."""
    lines = [
        r"\documentclass{article}",
        r"\usepackage{booktabs,graphicx}",
        r"\usepackage[margin=2cm]{geometry}",
        r"\newcommand{\fitwidth}[1]{\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}"
        r"{!}{#1}}",
        r"\begin{document}",
    ]
    lines += _latex_table(document.scoreboard) if document.scoreboard else []
    for section in document.sections:
        lines += [rf"\section*{{{_latex(section.name)}}}", *map(_latex, section.notes)]
        for table in section.tables:
            lines += _latex_table(table)
    return "\n".join([*lines, r"\end{document}", ""])


def _latex(text: str) -> str:
    """Characters that pdfLaTeX has no glyph for are written as their code points."""
    printable = (
        c if c < "\u0100" or c in _LATEX or c in "–—’" else f"U+{ord(c):04X}" for c in text
    )
    return "".join(_LATEX.get(piece, piece) for piece in printable).replace("\n", " ")


def _latex_table(table: Table) -> Iterator[str]:
    def line(cells: list[str]) -> str:
        return " & ".join(map(_latex, cells)) + r" \\"

    alignment = "l" * len(table.label_names) + "r" * len(table.column_names)
    for start in range(0, len(table.rows), _LATEX_ROWS):
        yield r"\begin{center}\begin{minipage}{\linewidth}\centering"
        yield rf"\textbf{{{_latex(table.title)}}}{' (continued)' if start else ''}\par\smallskip"
        yield rf"\fitwidth{{\begin{{tabular}}{{{alignment}}}"
        yield from (r"\toprule", line([*table.label_names, *table.column_names]), r"\midrule")
        for labels, entries in table.rows[start : start + _LATEX_ROWS]:
            yield line([*labels, *map(str, entries)])
        yield from (r"\bottomrule", r"\end{tabular}}", r"\end{minipage}\end{center}")
    yield from (rf"{{\noindent\footnotesize {_latex(note)}\par}}" for note in table.notes)


def as_csv(document: Document) -> str:
    """One rectangular table, with a row for each figure of every table, unrounded."""
    records = [
        {"results": section.name, "table": table.title} | record
        for section in document.sections
        for table in section.tables
        for record in table.records
    ]
    names = dict.fromkeys(name for record in records for name in record)
    columns = [*(name for name in names if name not in _RECORD_FIGURES), *_RECORD_FIGURES]
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(as_inert, columns))
    for record in records:
        values = (record.get(column) for column in columns)
        writer.writerow(
            "" if isinstance(v, float) and math.isnan(v) else as_inert(as_text(v)) for v in values
        )
    return text.getvalue()
