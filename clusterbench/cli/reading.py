"""The options and checks that `cluster` and `assign` share."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from clusterbench.errors import BadRow, InputError

if TYPE_CHECKING:
    from clusterbench.reading.table import Table

FILE = click.Path(dir_okay=False, path_type=Path)
FILE_OR_STDIN = click.Path(dir_okay=False, allow_dash=True, path_type=Path)

_OPTIONS = (
    click.option("--drop-missing", is_flag=True, help="Drop rows with a missing or bad number."),
    click.option("--sheet", help="Of a workbook, by name or number.  [default: the first table]"),
    click.option("--header/--no-header", default=None, help="[default: detected]"),
    click.option(
        "--delimiter",
        type=click.Choice([",", ";", "|", "tab", "space"]),
        callback=lambda _, __, word: {"tab": "\t", "space": " "}.get(word, word),
    ),
    click.option("--decimal", type=click.Choice([".", ","]), help="The decimal mark."),
    click.option("--encoding", help="Such as cp1251.  [default: detected]"),
    click.option("-o", "--output", type=FILE, help="Write the rows with a cluster column."),
    click.option("--json", "as_json", is_flag=True, help="Print the result as one JSON object."),
)


def file_options(command: Callable[..., Any]) -> Callable[..., Any]:
    for option in reversed(_OPTIONS):
        command = option(command)
    return command


def check_destinations(
    inputs: Iterable[Path | None], output: Path | None, *others: Path | None
) -> None:
    """Before the work, so that none is wasted."""
    paths, sources = list(filter(None, (output, *others))), list(filter(None, inputs))
    for place, path in enumerate(paths):
        if not path.resolve().parent.is_dir():
            raise InputError(f"{path}: there is no folder {path.parent}. Make it first.")
        if path.exists() and any(file.exists() and path.samefile(file) for file in sources):
            raise InputError(f"{path} is the input, and would be overwritten. Use another name.")
        is_device = path.exists() and not path.is_file()
        if not is_device and path.resolve() in map(Path.resolve, paths[:place]):
            raise InputError(f"{path} is named for two outputs. Give each its own name.")
    if output and output.suffix.lower() in (".xlsx", ".npy", ".gz"):
        raise InputError(f"{output}: the rows are written as text. End the name in .csv or .tsv.")


@contextmanager
def blamed_on(table: "Table") -> Iterator[None]:
    """An error about the points names their file, and its row."""
    try:
        yield
    except InputError as error:
        if isinstance(error, BadRow) and error.array != "init":
            what = {"points": "the point", "weights": "the weight"}[error.array]
            raise InputError(f"{table.place_of(error.row)}: {what} {error.fault}") from None
        raise InputError(f"{table.layout.sheet.name}: {error}") from None
