"""A document as LaTeX."""

from collections.abc import Iterator

from clusterbench.report.document import LEGEND, Document, Finding, Table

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
    for group in document.scoreboard:
        lines += [rf"\subsection*{{{_latex(group.heading)}}}", *_findings(group.findings)]
    lines += [_latex(LEGEND)] if document.scoreboard else []
    for section in document.sections:
        lines += [rf"\section*{{{_latex(section.name)}}}", *map(_latex, section.notes)]
        lines += _findings(section.claims) if section.claims else []
        for table in section.tables:
            lines += _latex_table(table)
        lines += (rf"\par {_latex(f'{each.title}. {each.caption}')}" for each in section.figures)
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


def _findings(findings: list[Finding]) -> Iterator[str]:
    yield r"\begin{description}"
    yield from (rf"\item[{_latex(each.verdict)}] {_latex(str(each))}" for each in findings)
    yield r"\end{description}"
