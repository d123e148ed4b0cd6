"""Any file as rows of text cells, and the reading of delimited text into that form."""

import csv
import io
import itertools
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from clusterbench.arrays import Floats
from clusterbench.errors import InputError
from clusterbench.reading.numerals import is_number

Row = tuple[int, list[str]]  # the line number, from 1, and the cells

BLANKS = " "
SAMPLE_ROWS = 200
# In a tie the comma comes last: between digits it may be a decimal mark.
_DELIMITERS = ("\t", ";", "|", BLANKS, ",")


@dataclass(frozen=True)
class Sheet:
    name: str
    rows: Callable[[], Iterator[Row]]  # without the blank ones; starts afresh at each call
    header: list[str] | None = None  # if the format names its columns apart from the rows
    text_columns: frozenset[int] = frozenset()  # those that the format declares not numeric
    values: Floats | None = None  # if the format holds nothing but binary numbers
    delimiter: str | None = None  # if it is delimited text
    content: bytes | None = None  # likewise
    encoding: str = "utf-8"


def lines_of(content: bytes, encoding: str) -> Iterator[str]:
    """Streamed, since a million lines as strings take several times the file's size."""
    lines = io.TextIOWrapper(io.BytesIO(content), encoding, newline="")
    return (line.lstrip("\ufeff").rstrip("\x1a") for line in lines)


def delimited_sheet(name: str, content: bytes, encoding: str, delimiter: str | None) -> Sheet:
    sample = list(itertools.islice(filter(str.strip, lines_of(content, encoding)), SAMPLE_ROWS))
    declared = re.fullmatch(r'"?sep=(.)"?\s*', sample[0]) if sample else None  # as Excel writes
    if delimiter is None:
        delimiter = declared[1] if declared else max(_DELIMITERS, key=lambda d: _fit(sample, d))

    def rows() -> Iterator[Row]:
        found = split_rows(name, lines_of(content, encoding), delimiter)
        return itertools.islice(found, 1 if declared else 0, None)

    return Sheet(name, rows, delimiter=delimiter, content=content, encoding=encoding)


def split_rows(name: str, lines: Iterable[str], delimiter: str) -> Iterator[Row]:
    if delimiter == BLANKS:
        lines = (line.replace("\t", " ").strip() for line in lines)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if "".join(cells).strip():
                if reader.line_num > line and "\n".join(cells).count(delimiter) > 2 * len(cells):
                    raise csv.Error("a quoted cell runs on over the next rows")
                yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"{name}, line {line}: {error}. Close the quotation mark.") from None


def usual_width(rows: Iterable[Row]) -> int:
    """The commonest number of cells; in a tie, that of the later rows."""
    widths = Counter(reversed([len(cells) for _, cells in rows]))
    return widths.most_common(1)[0][0] if widths else 0


def _fit(sample: list[str], delimiter: str) -> tuple[int, int, bool]:
    """The right delimiter gives the most numbers, in rows of equal width."""
    rows = [row for line in sample for row in split_rows("", [line[:100_000]], delimiter)]
    width = usual_width(rows)
    regular = [cells for _, cells in rows if len(cells) == width]
    return sum(is_number(cell) for cells in regular for cell in cells), len(regular), width > 1
