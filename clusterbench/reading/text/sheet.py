"""A text file or a worksheet as rows of text cells."""

import io
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field

Row = tuple[int, list[str]]  # the line number, from 1, and the cells

BLANKS = " "
SAMPLE_ROWS = 200
_SAMPLE_CELLS, _FEWEST_ROWS = 200_000, 10


@dataclass(frozen=True)
class Sheet:
    name: str
    rows: Callable[[], Iterator[Row]]  # without the blank ones; starts afresh at each call
    header: list[str] | None = None  # if the format names its columns apart from the rows
    text_columns: frozenset[int] = frozenset()  # those that the format declares not numeric
    delimiter: str | None = None  # if it is delimited text
    content: bytes | None = None  # likewise
    encoding: str = "utf-8"
    first_line: int = 1  # of the content, in its file
    goes_on: bool = False  # the file has more than the content
    once_misread: str = ""  # as in `Source`
    remarks: tuple[str, ...] = ()  # likewise
    has_weights: bool = False  # likewise
    has_times: bool = False  # the format knows them, and they are written as ISO 8601 says
    # By line and column: what an empty cell stands for, as it is merged with another.
    merged: Mapping[int, Mapping[int, str]] = field(default_factory=dict)


def lines_of(content: bytes, encoding: str) -> Iterator[str]:
    """Streamed, since a million lines as strings take several times the file's size."""
    lines = io.TextIOWrapper(io.BytesIO(content), encoding, newline="")
    return (line.lstrip("\ufeff").rstrip("\x1a") for line in lines)


def first_rows(rows: Iterable[Row], most: int, uncounted: int = 0) -> list[Row]:
    """Fewer if they are very wide. The cells of the first `uncounted` do not count for that."""
    sample, n_cells = [], 0
    for row in rows:
        sample.append(row)
        n_cells += len(row[1]) * (len(sample) > uncounted)
        is_large = n_cells >= _SAMPLE_CELLS and len(sample) >= uncounted + _FEWEST_ROWS
        if is_large or len(sample) == most:
            break
    return sample


def usual_width(rows: Iterable[Row]) -> int:
    """The commonest number of cells; in a tie, that of the later rows."""
    widths = Counter(reversed([len(cells) for _, cells in rows]))
    return widths.most_common(1)[0][0] if widths else 0


def n_filled(rows: Iterable[Row]) -> int:
    """The number of columns up to the last that has anything in it."""
    ends = (place for _, cells in rows for place, cell in enumerate(cells, 1) if cell.strip())
    return max(ends, default=0)
