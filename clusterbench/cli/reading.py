"""The options and checks that `cluster` and `assign` share."""

from collections.abc import Iterable
from pathlib import Path

import click
import cloup

from clusterbench.cli.console import echo
from clusterbench.common.errors import InputError
from clusterbench.common.files import STANDARD_STREAM, is_standard_output

FILE = click.Path(dir_okay=False, path_type=Path)
FILE_OR_DASH = click.Path(dir_okay=False, allow_dash=True, path_type=Path)
DATA = click.Path(allow_dash=True, path_type=Path)
_NOT_WRITTEN = (".xlsx", ".npy", ".npz", ".feather", ".arrow", ".gz", ".bz2", ".xz", ".zst", ".zip")
DELIMITER_NAMES = {"\t": "tab", " ": "space"}


def split_list(_: click.Context, __: click.Parameter, texts: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(name.strip() for text in texts for name in text.split(","))


output_option = cloup.option(
    "-o",
    "--output",
    type=FILE_OR_DASH,
    help="Write the rows with a cluster column: .csv, .tsv, .parquet, .jsonl, or - to print.",
)
json_option = cloup.option(
    "--json", "as_json", is_flag=True, help="Print the result as one JSON object."
)
scheduler_option = cloup.option(
    "--scheduler", metavar="ADDRESS", help="Read and label the rows on this Dask cluster."
)
reading_options = cloup.option_group(
    "Reading the file",
    cloup.option(
        "--missing",
        multiple=True,
        callback=split_list,
        metavar="LIST",
        help='Values that mean "missing", such as -999,unknown.',
    ),
    cloup.option("--drop-missing", is_flag=True, help="Drop rows with a missing or bad number."),
    cloup.option(
        "--sheet",
        metavar="NAME",
        help="The sheet of a workbook, by name or number.  [default: the first with a table]",
    ),
    cloup.option(
        "--header/--no-header",
        default=None,
        help="Whether the first row names the columns.  [default: detected]",
    ),
    cloup.option(
        "--delimiter",
        type=click.Choice([",", ";", "|", "tab", "space"]),
        metavar="MARK",
        callback=lambda _, __, word: {name: d for d, name in DELIMITER_NAMES.items()}.get(
            word, word
        ),
        help="What separates the cells: ',', ';', '|', tab or space.  [default: detected]",
    ),
    cloup.option(
        "--decimal",
        type=click.Choice([".", ","]),
        metavar="MARK",
        help="The decimal mark: '.' or ','.  [default: detected]",
    ),
    cloup.option(
        "--encoding",
        metavar="NAME",
        help="The text's encoding, such as cp1251.  [default: detected]",
    ),
)


def check_destinations(
    inputs: Iterable[Path | None], as_json: bool, output: Path | None, *others: Path | None
) -> None:
    """Before the work, so that none is wasted."""
    paths, sources = list(filter(None, (output, *others))), list(filter(None, inputs))
    if as_json and STANDARD_STREAM in paths:
        option = "-o -" if output == STANDARD_STREAM else "an output named -"
        raise InputError(f"--json and {option} both go to standard output. Name a file instead.")
    for place, path in enumerate(paths):
        if not path.resolve().parent.is_dir():
            raise InputError(f"{path}: there is no folder {path.parent}. Make it first.")
        if path.exists() and any(file.exists() and path.samefile(file) for file in sources):
            raise InputError(f"{path} is the input, and would be overwritten. Use another name.")
        if folder := next((f for f in sources if f.resolve() in path.resolve().parents), None):
            raise InputError(f"{path} is inside the input {folder}. Write it somewhere else.")
        is_device = path.exists() and not path.is_file()
        if not is_device and path.resolve() in map(Path.resolve, paths[:place]):
            raise InputError(f"{path} is named for two outputs. Give each its own name.")
    if output and output.suffix.lower() in _NOT_WRITTEN:
        raise InputError(
            f"{output}: the rows cannot be written so. End the name in .csv, .tsv, .parquet or "
            ".jsonl."
        )


def print_summary(text: str, as_json: bool, *outputs: Path | None) -> None:
    """Text gives way to a file that goes to standard output."""
    is_taken = any(map(is_standard_output, filter(None, outputs)))
    echo(text, err=is_taken and not as_json)
