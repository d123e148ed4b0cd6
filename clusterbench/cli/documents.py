"""What `report` and `compare` share: the options for a document, and writing it."""

import re
import shutil
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from clusterbench.cli.console import echo
from clusterbench.common.files import STANDARD_STREAM, write_atomically
from clusterbench.common.text import printable_lines

if TYPE_CHECKING:
    from clusterbench.render.document import Document

_FORMAT_OF_SUFFIX = {
    ".txt": "text",
    ".md": "markdown",
    ".tex": "latex",
    ".csv": "csv",
    ".html": "html",
}
RESULTS = click.Path(exists=True, path_type=Path)


def document_options(command: Callable[..., Any]) -> Callable[..., Any]:
    form = click.option(
        "--format",
        "form",
        type=click.Choice(list(_FORMAT_OF_SUFFIX.values())),
        metavar="NAME",
        help="The format: text, markdown, latex, csv or html.  "
        "[default: by the ending of -o, or text]",
    )
    bare = click.option(
        "--bare", is_flag=True, help="Write only LaTeX's tables and figures, ready for `\\input`."
    )
    output = click.option(
        "-o",
        "--output",
        type=click.Path(dir_okay=False, path_type=Path),
        help="Write to this file. The figures of Markdown or LaTeX go in a folder beside it.",
    )
    return output(form(bare(command)))


@dataclass
class Destination:
    form: str | None
    bare: bool
    output: Path | None

    def __post_init__(self) -> None:
        from clusterbench.results.rows import RUNS, SUPERSEDED

        self.output = None if self.output == STANDARD_STREAM else self.output
        if self.output and self.output.name in (RUNS, SUPERSEDED):
            raise click.BadParameter(
                f"{self.output.name} is where runs are stored.", param_hint="-o"
            )
        suffix = self.output.suffix if self.output else ""
        self.form = self.form or _FORMAT_OF_SUFFIX.get(suffix, "latex" if self.bare else "text")
        if self.bare and self.form != "latex":
            raise click.UsageError("--bare is for LaTeX. Add --format latex, or end -o in .tex.")

    def write(
        self, document: "Document", is_summary: bool = False, is_checked: bool = False
    ) -> None:
        from clusterbench.render import html, latex, markdown, plain, records

        output, form = self.output, str(self.form)
        if output or form != "text" or is_summary or is_checked:  # or they are seen in the text
            for note in (note for section in document.sections for note in section.warnings):
                echo(note, err=True)
        document = replace(document, sections=[]) if is_summary else document
        # LaTeX and Markdown would each take some marks in a picture's path for their own.
        stem = re.sub(r"[^\w. -]| (?= )", "-", output.stem) if output else ""
        figures = output.with_name(f"{stem}-figures") if output else None
        folder = figures.name if figures else None
        columns = shutil.get_terminal_size((plain.FILE_WIDTH, 0)).columns
        columns = plain.FILE_WIDTH if output else columns
        text = {
            # In a terminal the eye lands at the end; in a file, at the top.
            "text": lambda d: plain.as_plain_text(d, columns, scoreboard_last=output is None),
            "markdown": lambda d: markdown.as_markdown(d, folder),
            "latex": lambda d: (latex.as_floats if self.bare else latex.as_latex)(d, folder),
            "csv": records.as_csv if document.sections else records.scoreboard_as_csv,
            "html": html.as_html,
        }[form](document)
        text = printable_lines(text)
        if output:
            output.parent.mkdir(parents=True, exist_ok=True)
            write_atomically(output, text.encode())
        elif form == "text":
            echo(text, nl=False)
        else:
            # Other formats are for files and programs, which expect UTF-8 whatever the terminal.
            click.echo(text.encode(), nl=False)
        if figures and form in ("markdown", "latex"):
            kind = "pdf" if self.bare else "png"
            for figure in (figure for section in document.sections for figure in section.figures):
                figures.mkdir(exist_ok=True)
                write_atomically(figures / f"{figure.name}.{kind}", figure.picture(False, kind))
