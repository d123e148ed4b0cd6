"""LaTeX tables are split to fit the page."""

import re
import shutil
import subprocess
from dataclasses import replace
from pathlib import Path

import pytest

from clusterbench.render.document import Document, Entry, ReportTable, Section
from clusterbench.render.latex import as_floats, as_latex
from clusterbench.render.latex_tables import TextArea, tabulars

needs_tex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex, of TeX Live")
ARTICLE = r"\documentclass{article}\usepackage{booktabs,graphicx}\begin{document}%s\end{document}"

WIDE = ReportTable(
    "Wide",
    ["data set"],
    [f"METHOD, alpha={column}" for column in range(14)],
    [
        (
            [f"a/long/path/with/no/blank/in/it/at/all/to/the/file/of/set{row}.csv"],
            [Entry(f"{row}.{column}%", "[10-20]", is_best=not column) for column in range(14)],
        )
        for row in range(45)
    ],
    summary_rows=2,
)


def document_of(table):
    return Document([], [Section("one", None, [], [], [table], [], [], [], [])])


def misfits(source, folder):
    """What TeX says does not fit, when nothing may shrink."""
    Path(folder, "main.tex").write_text(r"\newcommand{\fitwidth}[1]{{#1}}" + source, "utf-8")
    command = ["pdflatex", "-halt-on-error", "-draftmode", "main"]
    subprocess.run(command, cwd=folder, check=True, capture_output=True, stdin=subprocess.DEVNULL)
    log = Path(folder, "main.log").read_text("latin-1")
    return re.findall(r"Overfull \\[hv]box.*|Float too large.*", log)


def test_every_figure_stands_once_beside_its_label():
    lines = [line for part in tabulars(WIDE, TextArea(345, 36)) for line in part]
    found = [
        (re.search(r"set(\d+)", line.replace(r"\\", ""))[1], *figure)
        for line in lines
        for figure in re.findall(r"(\d+)\.(\d+)\\%", line)
    ]
    assert sorted(found) == sorted((str(r), str(r), str(c)) for r in range(45) for c in range(14))


@needs_tex
def test_the_papers_report_fits_its_pages(papers, tmp_path):
    assert not misfits(as_latex(papers, None), tmp_path)


@needs_tex
def test_a_wide_table_fits_a_report_and_a_plain_article(tmp_path):
    assert not misfits(as_latex(document_of(WIDE), None), tmp_path)
    assert not misfits(ARTICLE % as_floats(document_of(WIDE), None), tmp_path)


@needs_tex
def test_a_table_that_cannot_be_split_is_noticed(tmp_path):
    table = replace(WIDE, label_names=["x" * 200], rows=WIDE.rows[:3])
    assert misfits(as_latex(document_of(table), None), tmp_path)
