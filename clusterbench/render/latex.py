"""A document as LaTeX."""

import re
from collections import Counter
from collections.abc import Iterator

from clusterbench.common.text import printable
from clusterbench.render.chapters import Claim, chapters_of, in_full
from clusterbench.render.document import LEGEND, Document, Figure, Finding, ReportTable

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
    "Č": r"\v{C}",
    "ž": r"\v{z}",
    "≥": r"$\geq$",
    "≤": r"$\leq$",
}
_LATEX_ROWS = 40  # to a page
_FIT_WIDTH = (
    r"\providecommand{\fitwidth}[1]{\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}"
    r"{!}{#1}}"
)


def as_latex(document: Document, figure_folder: str | None) -> str:
    """A whole document, from which any table can be copied."""
    lines = [
        r"\documentclass{article}",
        r"\usepackage{booktabs,graphicx}",
        r"\usepackage[margin=2cm]{geometry}",
        _FIT_WIDTH,
        r"\begin{document}",
    ]
    for group in document.scoreboard:
        lines += [rf"\subsection*{{{_latex(group.heading)}}}", *_findings(group.findings)]
    lines += [_latex(LEGEND)] if document.scoreboard else []
    for chapter in chapters_of(document):
        notes = [*filter(None, [chapter.citation]), *chapter.conclusions, *chapter.notes]
        lines += [rf"\section*{{{_latex(chapter.heading)}}}", *map(_latex, notes)]
        lines += _claims(chapter.claims) if chapter.claims else []
        for each in chapter.exhibits:
            if isinstance(each, ReportTable):
                lines += _latex_table(each)
                continue
            lines += [rf"\par {_graphics(figure_folder, each, 'png')}"] if figure_folder else []
            lines.append(rf"\par {_latex(f'{each.title}. {each.caption}')}")
    return "\n".join([*lines, r"\end{document}", ""])


def as_floats(document: Document, figure_folder: str | None) -> str:
    """Only the tables and figures, each with a caption and a label."""
    lines, taken = [r"% Needs \usepackage{booktabs,graphicx}.", _FIT_WIDTH], Counter[str]()

    def as_float(
        kind: str, name: str, caption: str, above: list[str], below: list[str]
    ) -> list[str]:
        label = f"{kind[:3]}:{re.sub('[^a-z0-9]+', '-', name.lower()).strip('-')}"
        taken[label] += 1
        label += f"-{taken[label]}" if taken[label] > 1 else ""
        captioned = rf"\caption{{{_latex(caption)}}}\label{{{label}}}"
        return [
            "",
            rf"\begin{{{kind}}}[tbp]",
            r"\centering",
            *above,
            captioned,
            *below,
            rf"\end{{{kind}}}",
        ]

    for section in document.sections:
        lines += (
            f"% {_latex(' '.join(note.splitlines()))}" for note in section.notes + section.warnings
        )
        several = len(document.sections) > 1
        for table in section.tables:
            name, parts = (
                (f"{section.name} " if several else "") + table.title,
                list(_tabulars(table)) or [[]],
            )
            notes = (
                rf"{{\footnotesize {_latex(' '.join([table.conclusion, *table.notes]).strip())}}}"
            )
            notes = r"\par\smallskip\parbox{\linewidth}" + notes
            for number, part in enumerate(parts, start=1):
                title = table.title + (" (continued)" if number > 1 else "")
                lines += as_float(
                    "table", name, title, [], part + ([notes] if number == len(parts) else [])
                )
        for figure in section.figures if figure_folder else ():
            name = (f"{section.name} " if several else "") + figure.title
            caption = f"{figure.title}. {figure.caption}"
            lines += as_float(
                "figure", name, caption, [_graphics(figure_folder, figure, "pdf")], []
            )
    return "\n".join([*lines, ""])


def _graphics(folder: str | None, figure: Figure, suffix: str) -> str:
    return rf"\includegraphics[width=\linewidth]{{{folder}/{figure.name}.{suffix}}}"


def _latex(text: str) -> str:
    """Characters that pdfLaTeX has no glyph for are written as their code points."""
    pieces = (
        c if c < "\u0100" or c in _LATEX or c in "–—’" else f"U+{ord(c):04X}"
        for c in printable(text.replace("\n", " "))
    )
    return "".join(_LATEX.get(piece, piece) for piece in pieces)


def _latex_table(table: ReportTable) -> Iterator[str]:
    for number, tabular in enumerate(_tabulars(table)):
        yield r"\begin{center}\begin{minipage}{\linewidth}\centering"
        yield rf"\textbf{{{_latex(table.title)}}}{' (continued)' if number else ''}\par\smallskip"
        yield from (*tabular, r"\end{minipage}\end{center}")
    yield from (rf"{{\noindent\footnotesize {_latex(note)}\par}}" for note in table.notes)


def _tabulars(table: ReportTable) -> Iterator[list[str]]:
    """The lines of one for each page."""
    alignment = "l" * len(table.label_names) + "r" * len(table.column_names)
    head = " & ".join(map(_latex, [*table.label_names, *table.column_names])) + r" \\"
    rows = [
        " & ".join([*map(_latex, labels), *(e.shown(_latex, r"\textbf{{}}") for e in entries)])
        + r" \\"
        for labels, entries in table.rows
    ]
    if table.summary_rows:
        rows[-table.summary_rows] = r"\midrule " + rows[-table.summary_rows]
    for start in range(0, len(rows), _LATEX_ROWS):
        opening = [rf"\fitwidth{{\begin{{tabular}}{{{alignment}}}", r"\toprule", head, r"\midrule"]
        yield [*opening, *rows[start : start + _LATEX_ROWS], r"\bottomrule", r"\end{tabular}}"]


def _findings(findings: list[Finding]) -> Iterator[str]:
    yield r"\begin{description}"
    yield from (rf"\item[{_latex(each.verdict)}] {_latex(str(each))}" for each in findings)
    yield r"\end{description}"


def _claims(claims: list[Claim]) -> Iterator[str]:
    yield r"\begin{description}"
    for claim in claims:
        yield rf"\item[{_latex(claim.finding.verdict)}] {_latex(in_full(claim.finding))}"
        yield from (rf"\par {_latex(in_full(each))}" for each in claim.remarks)
    yield r"\end{description}"
