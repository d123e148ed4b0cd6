"""A sheet of text cells as named columns: what kind each is, and its values."""

import functools
import logging
import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from clusterbench.common.arrays import Floats, Ints, Points
from clusterbench.common.errors import InputError
from clusterbench.common.files import LEGACY_ENCODINGS
from clusterbench.common.limits import limits
from clusterbench.reading.amounts import are_amounts
from clusterbench.reading.array_source import columns_of
from clusterbench.reading.numerals import (
    are_codes,
    find_decimal_mark,
    is_empty_list,
    is_missing,
    parse_number,
    parse_vector,
    resembles_number,
)
from clusterbench.reading.options import ReadOptions
from clusterbench.reading.sizes import check_width
from clusterbench.reading.source import (
    NUMERIC_SHARE,
    WHOLE,
    Distinct,
    Extent,
    Kind,
    Row,
    Source,
    usual_length,
)
from clusterbench.reading.text.body import Body
from clusterbench.reading.text.layout import Layout, find_layout
from clusterbench.reading.text.sheet import Sheet
from clusterbench.reading.times import TEXT_UNIT, in_unit, is_iso_time, parse_time

log = logging.getLogger(__name__)

_QUICK_COLUMNS = 256  # for each `quick_from_bytes`; a column costs Arrow as much as 500 cells


class TextSource(Source):
    def __init__(self, layout: Layout, decimal: str | None, extent: Extent = WHOLE) -> None:
        """`decimal` is None if it is yet to be found, and empty if no cell tells it."""
        sheet, self.body = layout.sheet, open_body(layout)
        self.told_decimal = decimal_mark(sheet, [self.body]) if decimal is None else decimal
        self.decimal, self.has_weights = self.told_decimal or ".", sheet.has_weights
        self._merged_lines = sorted(sheet.merged.keys() & self.body.lines()) if sheet.merged else []
        misread = "merged cells" if self._merged_lines else sheet.once_misread
        n_rows = len(self._values)
        super().__init__(sheet.name, layout.headings, n_rows, extent, once_misread=misread)
        self._content = sheet.content if extent.is_excerpt else None  # for a sample to draw from
        self._vectors: dict[int, Floats] = {}

    @property
    def sheet(self) -> Sheet:
        return self.body.layout.sheet

    @functools.cached_property
    def _values(self) -> Floats:
        return self.body.numbers(self.decimal)

    def forget_numbers(self) -> None:
        self.__dict__.pop("_values", None)

    @functools.cached_property
    def kinds(self) -> list[Kind]:
        sample = self._values[: len(self.body.sample)]
        is_plain = np.isfinite(sample).mean(axis=0) >= NUMERIC_SHARE
        kinds = [self._kind_of(column, plain) for column, plain in enumerate(is_plain.tolist())]
        is_whole = ((sample == sample.round()) | np.isnan(sample)).all(axis=0)
        for column in self._codes_among(np.flatnonzero(is_plain & is_whole).tolist()):
            kinds[column] = Kind.CODE if kinds[column] is Kind.NUMBER else kinds[column]
        return kinds

    def may_have_words(self, column: int) -> bool:
        is_nan = np.isnan(self._values[:, column])
        return (
            bool(is_nan.any())
            and not self.time_unit([column])
            and self.body.may_have_words(column, is_nan)
        )

    def numbers(
        self, columns: Sequence[int], stop: int | None = None, unit: str | None = None
    ) -> Points:
        if self.vector_lengths.keys().isdisjoint(columns) and not self.time_unit(columns):
            return columns_of(self._values[:stop], columns)
        return np.column_stack([self._numbers_in(column, unit)[:stop] for column in columns])

    def time_unit(self, columns: Sequence[int]) -> str | None:
        has_one = self.sheet.has_times and any(self.kinds[c] is Kind.TIME for c in columns)
        return TEXT_UNIT if has_one else None

    def rows_at(self, places: Sequence[int]) -> list[Row]:
        rows = self.body.rows_at(places)
        if self.extent.row_names is None:
            return rows
        return [(name, cells) for name, (_, cells) in zip(self.names_of(places), rows, strict=True)]

    def excerpt(self, places: Ints) -> bytes:
        """Their lines, as they came."""
        assert self._content is not None
        texts, first = self._content.splitlines(keepends=True), self.sheet.first_line
        texts[-1] = texts[-1] if texts[-1][-1:] in b"\r\n" else texts[-1] + b"\n"
        starts = np.append(np.array(self.body.lines()) - first, len(texts))
        spans = zip(starts[places].tolist(), starts[places + 1].tolist(), strict=True)
        return b"".join(text for start, stop in spans for text in texts[start:stop])

    def _own_names_of(self, places: Sequence[int]) -> list[Any]:
        if len(places) == 1:
            return [self.body.rows_at(places)[0][0]]
        lines = self.body.lines()
        return [lines[place] for place in places]

    def distinct(self, columns: Sequence[int]) -> list[Distinct]:
        return self.body.distinct(columns)

    def as_arrow(self) -> list[Any]:
        return self.body.as_arrow()

    def remarks(self) -> Iterator[str]:
        yield from self.sheet.remarks
        # A cell with a mark of thousands could also be a decimal with the wrong mark.
        for line, cell in self.body.cells_with("," if self.decimal == "." else "."):
            if not math.isnan(value := parse_number(cell, self.decimal)):
                yield f"row {line}: read {cell!r} as {value:.12g}."
                break
        if skipped := self.body.skipped.blank:
            yield (
                f"skipped {sum(map(len, skipped))} blank or comment line(s) among the data; the "
                f"first is line {skipped[0][0]}."
            )
        if lines := self._merged_lines:
            yield f"merged cells each take their range's value; the first are in row {lines[0]}."
        if headers := self.body.skipped.headers:
            yield (
                f"skipped {len(headers)} line(s) that repeat the header, as where files were "
                f"joined; the first is line {headers[0]}."
            )

    def _filled(self, column: int) -> list[str]:
        """Among the first rows."""
        return [cells[column] for _, cells in self.body.sample if not is_missing(cells[column])]

    def _kind_of(self, column: int, is_plain: bool) -> Kind:
        if column in self.vector_lengths:
            return Kind.VECTOR
        if self.has_weights and column == self.width - 1:
            return Kind.WEIGHT
        if column in self.sheet.text_columns:
            return Kind.TEXT
        if is_plain:
            return Kind.NUMBER
        filled, share = self._filled(column), np.mean(~np.isnan(self._values[:, column]))
        if not filled:
            return Kind.NUMBER if share else Kind.EMPTY
        if self.sheet.has_times and 2 * sum(map(is_iso_time, filled)) > len(filled):
            return Kind.TIME
        if share < NUMERIC_SHARE and are_amounts(filled, NUMERIC_SHARE):
            return Kind.AMOUNT
        share = max(share, np.mean(list(map(resembles_number, filled))))
        return Kind.NUMBER if share >= NUMERIC_SHARE else Kind.TEXT

    def _codes_among(self, columns: list[int]) -> list[int]:
        """In a sorted file the leading zeros may come late, so the lowest value is looked up."""
        texts = list(zip(*(cells for _, cells in self.body.sample), strict=True))
        if self.n_rows > len(self.body.sample):
            even = [c for c in columns if len({*map(len, texts[c])} - {0}) == 1]
            lowest = {c: int(np.nanargmin(self._values[:, c])) for c in even}
            rows = self.rows_at(list(lowest.values())) if lowest else []
            for column, (_, cells) in zip(lowest, rows, strict=True):
                texts[column] += (cells[column],)
        return [column for column in columns if are_codes(texts[column])]

    def _usual_lengths(self) -> Iterator[tuple[int, int]]:
        has_no_number = np.isnan(self._values[: len(self.body.sample)]).all(axis=0)
        for column in np.flatnonzero(has_no_number).tolist():
            cells = (cell for cell in self._filled(column) if not is_empty_list(cell))
            yield column, usual_length([len(parse_vector(cell)) for cell in cells])

    def _numbers_in(self, column: int, unit: str | None) -> Floats:
        if column in self.vector_lengths:
            return self._vectors_in(column)
        if not self.time_unit([column]):
            return self._values[:, column]
        ticks = np.array(list(map(parse_time, self.body.cells_in(column))))
        return np.asarray(in_unit(ticks, TEXT_UNIT, unit or TEXT_UNIT), np.float64)

    def _vectors_in(self, column: int) -> Floats:
        if column not in self._vectors:
            self._vectors[column] = values = np.full(
                (self.n_rows, self.vector_lengths[column]), np.nan
            )
            for row, vector in enumerate(map(parse_vector, self.body.cells_in(column))):
                if len(vector) == values.shape[1]:
                    values[row] = vector
        return self._vectors[column]


def text_source(sheet: Sheet, options: ReadOptions) -> TextSource:
    return TextSource(layout_of(sheet, options), options.decimal)


def layout_of(sheet: Sheet, options: ReadOptions) -> Layout:
    if sheet.encoding in LEGACY_ENCODINGS and options.encoding is None:
        log.info(
            "%s: not UTF-8, so read as %s; --encoding changes that.", sheet.name, sheet.encoding
        )
    layout = find_layout(sheet, options)
    check_width(sheet.name, layout.width)
    if next(layout.rows(), None) is None:
        raise InputError(f"{sheet.name}: there are no rows below the header.")
    return layout


def open_body(layout: Layout) -> Body:
    sheet = layout.sheet
    least = limits().quick_from_bytes * max(layout.width / _QUICK_COLUMNS, 1)
    if sheet.content is None or len(sheet.content) < least:
        return Body(layout)
    from clusterbench.reading.text.quick_body import quick_body

    return quick_body(layout, sheet.content) or Body(layout)


def decimal_mark(sheet: Sheet, bodies: Iterable[Body]) -> str:
    """The bodies are those of all the file's rows, and are read only until a cell tells.

    It is empty if none does.
    """
    if sheet.delimiter is None:
        return "."
    mark, doubtful = find_decimal_mark(c for body in bodies for c in body.cells_with(".,"))
    if mark is None and doubtful and ("," in doubtful[1] or sheet.delimiter == ";"):
        raise InputError(
            f"{sheet.name}, row {doubtful[0]}: in {doubtful[1]!r} the mark may set off decimals or "
            "thousands. Name the decimal mark: --decimal , or --decimal ."
        )
    return mark or ""
