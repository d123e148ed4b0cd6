"""The rows of a large delimited file, parsed once by Arrow. Every answer is the plain `Body`'s.

Arrow takes only a regular body: a row to a line, with no comments, headers or blank rows.
"""

import heapq
import io
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from clusterbench.common.arrays import Flags, Floats
from clusterbench.common.limits import limits
from clusterbench.reading.numerals import is_missing, parse_number
from clusterbench.reading.source import Distinct
from clusterbench.reading.text.arrow_text import (
    Column,
    bytes_of,
    has_any,
    places_matching,
    strings,
    wrapped,
)
from clusterbench.reading.text.body import SAMPLE_ROWS, Body
from clusterbench.reading.text.layout import Layout
from clusterbench.reading.text.sheet import BLANKS, Row, first_rows

_PLAIN_NUMBER = r"^[-+]?(\d+[{0}]?\d*|[{0}]\d+)([eE][-+]?\d+)?$"
_MAY_BE_NUMBER = r"^[^A-DF-Za-df-z%(<>\p{Sc}]*\p{Nd}[^A-DF-Za-df-z%(<>\p{Sc}]*$"
_MAY_START_NO_ROW = r"^[^!-~]*($|#|`)"


def quick_body(layout: Layout, content: bytes) -> Body | None:
    sheet = layout.sheet
    head = first_rows(sheet.rows(), layout.skipped + SAMPLE_ROWS, layout.skipped)
    first_line = head[layout.skipped][0]
    if sheet.encoding not in ("utf-8", "utf-8-sig"):
        content = content.decode(sheet.encoding).encode()
    lines = io.BytesIO(content)
    start = sum(len(lines.readline()) for _ in range(first_line - sheet.first_line))
    end = len(content)
    start += 3 * content.startswith("\ufeff".encode(), start)
    while end > start and content[end - 1] in b"\r\n":
        end -= 1
    oddities = [
        "\x1a",
        *(["\ufeff"] if not content.isascii() else []),
        *(["\t"] if sheet.delimiter == BLANKS else []),
    ]
    if any(content.find(each.encode(), start) >= 0 for each in oddities):
        return None
    if b"\r" in content and re.search(rb"\r(?!\n)", content):
        return None
    names = list(map(str, range(layout.width + layout.n_spare)))
    # Each column of each block costs a few calls, so a wide file has larger blocks.
    block_bytes = min(limits().quick_block_bytes * (1 + layout.width // 200), 2**30)
    try:
        table = pyarrow.csv.read_csv(
            pa.py_buffer(content).slice(start, end - start),
            pyarrow.csv.ReadOptions(column_names=names, block_size=block_bytes),
            pyarrow.csv.ParseOptions(delimiter=sheet.delimiter, newlines_in_values=b'"' in content),
            pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string())),
        )
    except (pa.ArrowException, ValueError):
        return None
    if table.num_rows != content.count(b"\n", start, end) + 1:
        return None
    if any(pc.max(pc.binary_length(cells)).as_py() for cells in table.columns[layout.width :]):
        return None
    batches = [batch.columns[: layout.width] for batch in table.to_batches()]
    if not all(_is_regular(columns, sheet.delimiter) for columns in batches):
        return None
    batches = [list(map(_trimmed, columns)) for columns in batches]
    if any(_has_repeat(layout, columns) for columns in batches):
        return None
    # The file's bytes can go: only its first rows are ever read again.
    lean = replace(layout, sheet=replace(sheet, content=None, rows=lambda: iter(head)))
    return _QuickBody(lean, batches, first_line)


def _is_regular(columns: list[Column], delimiter: str | None) -> bool:
    for cells in columns:
        # Arrow does not skip spaces before a quotation mark.
        if has_any(cells, " ") and places_matching(cells, r'^ +"'):
            return False
        if delimiter == BLANKS and places_matching(cells, "^$"):
            return False
    for place in (
        () if _are_filled_plainly(columns[0]) else places_matching(columns[0], _MAY_START_NO_ROW)
    ):
        row = [cells[place].as_py().strip() for cells in columns]
        if row[0].startswith(("#", "`")) or not any(row):
            return False
    return True


def _are_filled_plainly(cells: Column) -> bool:
    """With the characters of numbers, which is told sooner than by a pattern."""
    has_others = bytes_of(cells).translate(None, b"0123456789+-.,eE")
    return not has_others and bool(pc.min(pc.binary_length(cells)).as_py())


def _has_repeat(layout: Layout, columns: list[Column]) -> bool:
    """Whether a row has nothing but cells from above the data."""
    if not layout.repeatable:
        return False
    names, rows = strings([*layout.starts_of_repeats, ""]), None
    for cells in columns:
        is_named = pc.is_in(pc.utf8_trim_whitespace(cells), names)
        if not pc.any(rows := is_named if rows is None else pc.and_(rows, is_named)).as_py():
            return False
    return True


class _QuickBody(Body):
    def __init__(self, layout: Layout, batches: list[list[Column]], first_line: int) -> None:
        super().__init__(layout)
        self._batches = batches
        self._starts = np.cumsum([0, *(len(columns[0]) for columns in batches)]).tolist()
        self._first_line = first_line
        self._plain: set[tuple[int, int]] = set()  # batch and column: nothing but plain numbers

    def numbers(self, decimal: str) -> Floats:
        values = np.empty((self.layout.width, self._starts[-1]))
        for index, batch in enumerate(self._batches):
            for column, cells in enumerate(batch):
                out = values[column, self._starts[index] : self._starts[index + 1]]
                if decimal == "." and _cast_all(cells, out):
                    self._plain.add((index, column))
                else:
                    _parse_each(cells, decimal, out)
        return values.T

    def cells_with(self, marks: str) -> Iterator[tuple[int, str]]:
        def marked(cells: Column, first: int) -> Iterator[tuple[int, str]]:
            for place in places_matching(cells, _MAY_BE_NUMBER) if has_any(cells, marks) else ():
                if any(map((cell := cells[place].as_py()).__contains__, marks)):
                    yield first + place, cell

        for start, batch in zip(self._starts[:-1], self._batches, strict=True):
            columns = (marked(cells, self._first_line + start) for cells in batch)
            yield from heapq.merge(*columns, key=lambda each: each[0])

    def rows_at(self, places: Sequence[int]) -> list[Row]:
        indices = np.searchsorted(self._starts, places, "right") - 1
        return [
            (
                self._first_line + place,
                [c[place - self._starts[i]].as_py() for c in self._batches[i]],
            )
            for place, i in zip(places, indices, strict=True)
        ]

    def lines(self) -> Sequence[int]:
        return range(self._first_line, self._first_line + self._starts[-1])

    def distinct(self, columns: Sequence[int]) -> list[Distinct]:
        wholes = (pa.concat_arrays([batch[c] for batch in self._batches]) for c in columns)
        coded = (cells.dictionary_encode() for cells in wholes)
        return [
            (each.dictionary.to_pylist(), np.from_dlpack(each.indices).astype(np.int64))
            for each in coded
        ]

    def may_have_words(self, column: int, among: Flags) -> bool:
        cells = pa.concat_arrays([batch[column] for batch in self._batches])
        texts = cells.take(wrapped(np.flatnonzero(among))).unique().to_pylist()
        return not all(map(is_missing, texts))

    def arrow_batches(self) -> list[list[tuple[Column, bool]]]:
        return [
            [(cells, (index, column) in self._plain) for column, cells in enumerate(batch)]
            for index, batch in enumerate(self._batches)
        ]

    def cells_in(self, column: int) -> Iterator[str]:
        for batch in self._batches:
            yield from batch[column].to_pylist()

    def as_arrow(self) -> list[Any]:
        return [pa.chunked_array(chunks) for chunks in zip(*self._batches, strict=True)]


def _cast_all(cells: Column, out: Floats) -> bool:
    try:
        for some in (cells[:10], cells):  # failing is slow, so text is spared most of it
            values = np.from_dlpack(some.cast(pa.float64()))
    except pa.ArrowInvalid:
        return False
    out[:] = values
    return bool(np.isfinite(values).all())


def _parse_each(cells: Column, decimal: str, out: Floats) -> None:
    out[:] = np.nan
    others = np.array(places_matching(cells, _MAY_BE_NUMBER), np.int64)
    if not len(others):
        return
    is_plain = pc.match_substring_regex(cells, _PLAIN_NUMBER.format(decimal))
    plain = np.from_dlpack(pc.indices_nonzero(is_plain)).astype(np.int64)
    tidy = pc.replace_substring(cells.filter(is_plain), ",", ".")
    out[plain] = np.from_dlpack(tidy.cast(pa.float64()))
    others = np.setdiff1d(others, plain, assume_unique=True)
    coded = cells.take(wrapped(others)).dictionary_encode()
    values = np.array([parse_number(cell, decimal) for cell in coded.dictionary.to_pylist()])
    out[others] = values[np.from_dlpack(coded.indices)]


def _trimmed(cells: Column) -> Column:
    return pc.ascii_ltrim(cells, " ") if has_any(cells, " ") else cells
