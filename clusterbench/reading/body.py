"""A sheet's data rows, and what can be asked of them. This way is plain; `quick_body` is fast."""

import csv
import functools
import io
import itertools
from collections.abc import Iterator, Sequence

import numpy as np

from clusterbench.arrays import Floats, Ints, as_classes
from clusterbench.files import as_inert
from clusterbench.reading.layout import Layout
from clusterbench.reading.numerals import parse_number
from clusterbench.reading.sheet import Row

SAMPLE_ROWS = 1000
_CHUNK_ROWS = 20_000


class Body:
    """Streams the rows at each question, since as strings they take several times their size."""

    def __init__(self, layout: Layout) -> None:
        self.layout = layout

    @functools.cached_property
    def sample(self) -> list[Row]:
        # Binary numbers hold no surprise.
        count = SAMPLE_ROWS if self.layout.sheet.values is None else 10
        return list(itertools.islice(self.layout.rows(), count))

    def numbers(self, decimal: str) -> Floats:
        """Every cell's value, or NaN."""
        chunks = [
            np.column_stack([_numbers(cells, decimal) for cells in zip(*chunk, strict=True)])
            for chunk in self._chunks()
        ]
        return np.concatenate(chunks)

    def cells_with(self, marks: str) -> Iterator[tuple[int, str]]:
        """In order and with its line, at least each number that has one of the marks in it."""
        for line, cells in self.layout.rows():
            if any(map("".join(cells).__contains__, marks)):
                yield from ((line, cell) for cell in cells if any(map(cell.__contains__, marks)))

    def rows_at(self, places: Sequence[int]) -> list[Row]:
        wanted, rows = set(places), itertools.islice(self.layout.rows(), max(places) + 1)
        found = {place: row for place, row in enumerate(rows) if place in wanted}
        return [found[place] for place in places]

    def classes(self, column: int) -> Ints:
        return as_classes([cells[column].strip() for _, cells in self.layout.rows()])

    def labelled(self, labels: Ints, delimiter: str) -> Iterator[bytes]:
        """The rows as CSV in UTF-8, each with its label, or an empty cell for a negative one."""
        texts = (str(label) if label >= 0 else "" for label in labels.tolist())
        for chunk in self._chunks():
            yield as_csv([[*cells, next(texts)] for cells in chunk], delimiter).encode()

    def _chunks(self) -> Iterator[list[list[str]]]:
        rows = self.layout.rows()
        while chunk := [cells for _, cells in itertools.islice(rows, _CHUNK_ROWS)]:
            yield chunk


class BinaryBody(Body):
    """Of an array, which may be mapped."""

    def __init__(self, layout: Layout, values: Floats) -> None:
        super().__init__(layout)
        self._values = values

    def numbers(self, decimal: str) -> Floats:
        return self._values

    def cells_with(self, marks: str) -> Iterator[tuple[int, str]]:
        return iter(())

    def rows_at(self, places: Sequence[int]) -> list[Row]:
        return [(place + 1, list(map(repr, self._values[place].tolist()))) for place in places]


def as_csv(rows: list[list[str]], delimiter: str) -> str:
    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter, lineterminator="\n")
    writer.writerows(map(as_inert, cells) for cells in rows)
    return text.getvalue()


def _numbers(cells: tuple[str, ...], decimal: str) -> Floats:
    if decimal == "." and "_" not in "".join(cells):  # 1_0 is not 10
        try:
            return np.array(cells, np.float64)
        except ValueError:
            pass
    return np.array([parse_number(cell, decimal) for cell in cells])
