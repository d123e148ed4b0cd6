"""`clusterbench report`."""

import sys
from pathlib import Path

import click

from clusterbench.files import write_atomically
from clusterbench.results import RUNS, SUPERSEDED

_FORMAT_OF_SUFFIX = {
    ".txt": "text",
    ".md": "markdown",
    ".tex": "latex",
    ".csv": "csv",
    ".html": "html",
}


@click.command()
@click.argument(
    "paths",
    metavar="PATH...",
    nargs=-1,
    required=True,
    type=click.Path(exists=True, path_type=Path),
)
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
@click.option("--check", is_flag=True, help="Exit 1 if a cell is worse than the paper's, unlisted.")
def report(paths: tuple[Path, ...], form: str | None, output: Path | None, check: bool) -> None:
    """Turn the results in or below each PATH into tables and figures."""
    from clusterbench.report.build import build_document, failed_checks
    from clusterbench.report.render import text_formats
    from clusterbench.report.render.html_format import as_html
    from clusterbench.report.stored import find_experiments

    if output and output.name in (RUNS, SUPERSEDED):
        raise click.BadParameter(f"{output.name} is where runs are stored.", param_hint="-o")
    document = build_document(find_experiments(list(paths)))
    form = form or _FORMAT_OF_SUFFIX.get(output.suffix if output else "", "text")
    figures = output.with_name(f"{output.stem}-figures") if output else None
    text = {
        "text": text_formats.as_plain_text,
        "markdown": lambda d: text_formats.as_markdown(d, figures.name if figures else None),
        "latex": text_formats.as_latex,
        "csv": text_formats.as_csv,
        "html": as_html,
    }[form](document)
    if output:
        output.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(output, text.encode())
    else:
        click.echo(text, nl=False)
    if figures and form in ("markdown", "latex"):
        for figure in (figure for section in document.sections for figure in section.figures):
            figures.mkdir(exist_ok=True)
            write_atomically(figures / f"{figure.name}.png", figure.png())
    if check:
        failures = failed_checks(document)
        for failure in failures:
            click.echo(f"Worse than published: {failure}", err=True)
        click.echo(f"Check {'failed' if failures else 'passed'}.", err=True)
        sys.exit(1 if failures else 0)
