"""A sheet's data rows, and what can be asked of them. This way is plain; `quick_body` is fast."""

import functools
import itertools
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from clusterbench.common.arrays import Flags, Floats
from clusterbench.reading.numerals import parse_number
from clusterbench.reading.source import Distinct
from clusterbench.reading.text.layout import Layout, Skipped
from clusterbench.reading.text.sheet import Row, first_rows

SAMPLE_ROWS = 1000
_CHUNK_CELLS, _FEWEST_CHUNK_ROWS = 200_000, 30


class Body:
    """Streams the rows at each question, since as strings they take several times their size."""

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.skipped = Skipped()  # known after `numbers`

    @functools.cached_property
    def sample(self) -> list[Row]:
        return first_rows(self.layout.rows(), SAMPLE_ROWS)

    def numbers(self, decimal: str) -> Floats:
        """Every cell's value, or NaN."""
        chunks = [
            np.column_stack([_numbers(cells, decimal) for cells in zip(*chunk, strict=True)])
            for chunk in self.chunks(self.skipped)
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

    def lines(self) -> Sequence[int]:
        """At which the rows start."""
        return [line for line, _ in self.layout.rows()]

    def cells_in(self, column: int) -> Iterator[str]:
        return (cells[column] for _, cells in self.layout.rows())

    def distinct(self, columns: Sequence[int]) -> list[Distinct]:
        seen: list[dict[str, int]] = [{} for _ in columns]
        places: list[list[int]] = [[] for _ in columns]
        for _, cells in self.layout.rows():
            for column, known, own in zip(columns, seen, places, strict=True):
                own.append(known.setdefault(cells[column], len(known)))
        return [(list(known), np.array(own)) for known, own in zip(seen, places, strict=True)]

    def may_have_words(self, column: int, among: Flags) -> bool:
        """In those rows. To make sure here would take as long as to find them."""
        return True

    def arrow_batches(self) -> list[list[tuple[Any, bool]]]:
        """If Arrow holds the rows: each column of each batch, and whether it is all numbers."""
        return []

    def as_arrow(self) -> list[Any]:
        """Each column's cells, as text."""
        import pyarrow as pa

        chunks = (map(pa.array, zip(*rows, strict=True)) for rows in self.chunks())
        return [pa.chunked_array(column) for column in zip(*chunks, strict=True)]

    def chunks(self, skipped: Skipped | None = None) -> Iterator[list[list[str]]]:
        rows = self.layout.rows(skipped)
        count = max(_CHUNK_CELLS // self.layout.width, _FEWEST_CHUNK_ROWS)
        while chunk := [cells for _, cells in itertools.islice(rows, count)]:
            yield chunk


def _numbers(cells: tuple[str, ...], decimal: str) -> Floats:
    if decimal == "." and "_" not in "".join(cells):  # 1_0 is not 10
        try:
            return np.array(cells, np.float64)
        except ValueError:
            pass
    return np.array([parse_number(cell, decimal) for cell in cells])
