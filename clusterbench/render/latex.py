"""A document as LaTeX."""

import re
from collections import Counter
from collections.abc import Iterator

from clusterbench.render.chapters import Claim, chapters_of, in_full
from clusterbench.render.document import LEGEND, Document, Figure, Finding, ReportTable
from clusterbench.render.latex_tables import TextArea, tabulars
from clusterbench.render.latex_text import escaped

# Tables are split to fit these. The floats are for a plain `article`, and end with their notes.
_OWN_PAGE, _USERS_PAGE = TextArea(points=500, lines=54), TextArea(points=345, lines=36)
# Only for a page that is narrower still.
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
        r"\sloppy",
        r"\begin{document}",
    ]
    for group in document.scoreboard:
        lines += [rf"\subsection*{{{escaped(group.heading)}}}", *_findings(group.findings)]
    lines += [escaped(LEGEND)] if document.scoreboard else []
    for chapter in chapters_of(document):
        notes = [*filter(None, [chapter.citation]), *chapter.conclusions, *chapter.notes]
        lines += [rf"\section*{{{escaped(chapter.heading)}}}", *map(escaped, notes)]
        lines += _claims(chapter.claims) if chapter.claims else []
        for each in chapter.exhibits:
            if isinstance(each, ReportTable):
                lines += _latex_table(each)
                continue
            lines += (
                [rf"\par\noindent{_graphics(figure_folder, each, 'png')}"] if figure_folder else []
            )
            lines.append(rf"\par {escaped(f'{each.title}. {each.caption}')}")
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
        captioned = rf"\caption{{{escaped(caption)}}}\label{{{label}}}"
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
            f"% {escaped(' '.join(note.splitlines()))}" for note in section.notes + section.warnings
        )
        several = len(document.sections) > 1
        for table in (each for each in section.tables if not each.is_repeat):
            name, parts = (
                (f"{section.name} " if several else "") + table.title,
                list(tabulars(table, _USERS_PAGE)) or [[]],
            )
            notes = (
                rf"{{\footnotesize {escaped(' '.join([table.conclusion, *table.notes]).strip())}}}"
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


def _latex_table(table: ReportTable) -> Iterator[str]:
    for number, tabular in enumerate(tabulars(table, _OWN_PAGE)):
        yield r"\begin{center}\begin{minipage}{\linewidth}\centering"
        yield rf"\textbf{{{escaped(table.title)}}}{' (continued)' if number else ''}\par\smallskip"
        yield from (*tabular, r"\end{minipage}\end{center}")
    yield from (rf"{{\noindent\footnotesize {escaped(note)}\par}}" for note in table.notes)


def _findings(findings: list[Finding]) -> Iterator[str]:
    yield r"\begin{description}"
    yield from (rf"\item[{escaped(each.verdict)}] {escaped(str(each))}" for each in findings)
    yield r"\end{description}"


def _claims(claims: list[Claim]) -> Iterator[str]:
    yield r"\begin{description}"
    for claim in claims:
        yield rf"\item[{escaped(claim.finding.verdict)}] {escaped(in_full(claim.finding))}"
        yield from (rf"\par {escaped(in_full(each))}" for each in claim.remarks)
    yield r"\end{description}"
