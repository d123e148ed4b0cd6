"""`clusterbench report`."""

import sys
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import click

from clusterbench.files import write_atomically
from clusterbench.results import RUNS, SUPERSEDED

if TYPE_CHECKING:
    from clusterbench.report.document import Document

_FORMAT_OF_SUFFIX = {
    ".txt": "text",
    ".md": "markdown",
    ".tex": "latex",
    ".csv": "csv",
    ".html": "html",
}


@click.command()
@click.argument(
    "paths", metavar="[PATH]...", nargs=-1, type=click.Path(exists=True, path_type=Path)
)
@click.option("--papers", is_flag=True, help="Report the shipped runs of the four papers.")
@click.option("--summary", is_flag=True, help="Only the scoreboard.")
@click.option(
    "--format",
    "form",
    type=click.Choice(list(_FORMAT_OF_SUFFIX.values())),
    help="[default: by the suffix of -o, or text]",
)
@click.option(
    "-o",
    "--output",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Write to this file. The figures of a Markdown or LaTeX report go in a folder beside it.",
)
@click.option(
    "--check",
    is_flag=True,
    help="Exit 1 if runs are missing or failed, a table differs unlisted, a verdict changed, or "
    "an objective lies below a floor.",
)
def report(
    paths: tuple[Path, ...],
    papers: bool,
    summary: bool,
    form: str | None,
    output: Path | None,
    check: bool,
) -> None:
    """Turn the results in or below each PATH into verdicts, tables and figures."""
    from clusterbench.report.build import build_document
    from clusterbench.report.papers import shipped_runs
    from clusterbench.report.stored import find_experiments

    if not paths and not papers:
        raise click.UsageError("Give the PATH of some results, or --papers for the shipped ones.")
    if output and output.name in (RUNS, SUPERSEDED):
        raise click.BadParameter(f"{output.name} is where runs are stored.", param_hint="-o")
    with shipped_runs() if papers else nullcontext() as shipped:
        document = build_document(find_experiments([*filter(None, [shipped]), *paths]))
    form = form or _FORMAT_OF_SUFFIX.get(output.suffix if output else "", "text")
    _write(replace(document, sections=[]) if summary else document, form, output)
    if check:
        faults = [fault for section in document.sections for fault in section.faults]
        for fault in faults:
            click.echo(fault, err=True)
        click.echo(f"Check {'failed' if faults else 'passed'}.", err=True)
        sys.exit(1 if faults else 0)


def _write(document: "Document", form: str, output: Path | None) -> None:
    from clusterbench.report.render import html, latex, markdown, plain, records

    figures = output.with_name(f"{output.stem}-figures") if output else None
    text = {
        # In a terminal the eye lands at the end; in a file, at the top.
        "text": lambda d: plain.as_plain_text(d, scoreboard_last=output is None),
        "markdown": lambda d: markdown.as_markdown(d, figures.name if figures else None),
        "latex": latex.as_latex,
        "csv": records.as_csv if document.sections else records.scoreboard_as_csv,
        "html": html.as_html,
    }[form](document)
    if output:
        output.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(output, text.encode())
    else:
        # The other formats are for files and programs, which expect UTF-8 whatever the terminal.
        click.echo(text if form == "text" else text.encode(), nl=False)
    if figures and form in ("markdown", "latex"):
        for figure in (figure for section in document.sections for figure in section.figures):
            figures.mkdir(exist_ok=True)
            write_atomically(figures / f"{figure.name}.png", figure.png(False))
