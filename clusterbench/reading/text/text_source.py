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
from clusterbench.common.wording import OPTIONS
from clusterbench.reading.array_source import columns_of
from clusterbench.reading.numerals import (
    are_codes,
    find_decimal_mark,
    is_empty_list,
    is_infinite,
    is_missing,
    is_number,
    parse_number,
    parse_vector,
    resembles_number,
)
from clusterbench.reading.options import ReadOptions, check_width
from clusterbench.reading.source import (
    NUMERIC_SHARE,
    Distinct,
    Kind,
    Row,
    Source,
    usual_length,
    wrong_length,
)
from clusterbench.reading.text.body import Body
from clusterbench.reading.text.layout import Layout, find_layout
from clusterbench.reading.text.sheet import Sheet

log = logging.getLogger(__name__)

QUICK_FROM_BYTES = 2**20  # a smaller file is read sooner than Arrow is imported
_QUICK_COLUMNS = 256  # for each such size; Arrow's calls for a column cost as much as 500 cells
_WHOLE_NUMBER = r"^-?(0|[1-9]\d*)$"


class TextSource(Source):
    def __init__(self, sheet: Sheet, options: ReadOptions, layout: Layout | None = None) -> None:
        """With a `layout` that is known already, it is a block of a larger file."""
        if layout:
            self.is_excerpt, self.notices, self._content = True, [], sheet.content or b""
        self._body = body = open_body(layout or layout_of(sheet, options))
        self.layout, self.decimal = body.layout, options.decimal or decimal_mark(sheet, [body])
        super().__init__(sheet.name, body.layout.headings, len(self._values), OPTIONS)
        self.encoding, self.delimiter = sheet.encoding, ";" if sheet.delimiter == ";" else ","
        self.once_misread = body.layout.sheet.once_misread
        self._vectors: dict[int, Floats] = {}
        self._mention_thousands()
        if skipped := body.skipped_lines:
            self.note(
                f"skipped {sum(map(len, skipped))} blank or comment line(s) among the data; the "
                f"first is line {skipped[0][0]}."
            )

    @functools.cached_property
    def _values(self) -> Floats:
        return self._body.numbers(self.decimal)

    def forget_numbers(self) -> None:
        self.__dict__.pop("_values", None)

    @functools.cached_property
    def kinds(self) -> list[Kind]:
        sample = self._values[: len(self._body.sample)]
        is_plain = np.isfinite(sample).mean(axis=0) >= NUMERIC_SHARE
        kinds = [self._kind_of(column, plain) for column, plain in enumerate(is_plain.tolist())]
        is_whole = ((sample == sample.round()) | np.isnan(sample)).all(axis=0)
        for column in self._codes_among(np.flatnonzero(is_plain & is_whole).tolist()):
            kinds[column] = Kind.CODE if kinds[column] is Kind.NUMBER else kinds[column]
        return kinds

    def may_have_words(self, column: int) -> bool:
        is_nan = np.isnan(self._values[:, column])
        return bool(is_nan.any()) and self._body.may_have_words(column, is_nan)

    def numbers(
        self, columns: Sequence[int], stop: int | None = None, unit: str | None = None
    ) -> Points:
        if self.vector_lengths.keys().isdisjoint(columns):
            return columns_of(self._values[:stop], columns)
        parts = (
            self._vectors_in(c) if c in self.vector_lengths else self._values[:, c] for c in columns
        )
        return np.column_stack([part[:stop] for part in parts])

    def rows_at(self, places: Sequence[int]) -> list[Row]:
        rows = self._body.rows_at(places)
        if self.row_names is None:
            return rows
        return [(name, cells) for name, (_, cells) in zip(self.names_of(places), rows, strict=True)]

    def excerpt(self, places: Ints) -> bytes:
        """Their lines, as they came."""
        texts, first = self._content.splitlines(keepends=True), self.layout.sheet.first_line
        texts[-1] = texts[-1] if texts[-1][-1:] in b"\r\n" else texts[-1] + b"\n"
        starts = np.append(np.array(self._body.lines()) - first, len(texts))
        spans = zip(starts[places].tolist(), starts[places + 1].tolist(), strict=True)
        return b"".join(text for start, stop in spans for text in texts[start:stop])

    def _own_names_of(self, places: Sequence[int]) -> list[Any]:
        if len(places) == 1:
            return [self._body.rows_at(places)[0][0]]
        lines = self._body.lines()
        return [lines[place] for place in places]

    def distinct(self, columns: Sequence[int]) -> list[Distinct]:
        return self._body.distinct(columns)

    def as_csv(self, labels: Ints, delimiter: str) -> Iterator[bytes]:
        return self._body.labelled(labels, delimiter)

    def as_arrow(self, types: Sequence[Any] | None = None) -> list[Any]:
        import pyarrow as pa

        def typed(column: int, cells: Any) -> Any:
            if types is not None and types[column] == pa.string():
                return cells
            if self.is_excerpt and self.kinds[column] is Kind.EMPTY and _are_gaps(cells):
                return pa.nulls(len(cells), types and types[column])  # other blocks tell its type
            own = self._typed(column, cells)
            return own if types is None else own.cast(types[column], safe=False)

        return [typed(column, cells) for column, cells in enumerate(self._body.as_arrow())]

    def diagnose(self, row: int, column: int, columns: list[int]) -> tuple[str, str]:
        [(_, cells)], cell_values = self.rows_at([row]), self._values[:, column]
        cell, mend = cells[column], ""
        if column in self.vector_lengths and not is_missing(cell):
            return wrong_length(len(parse_vector(cell)), self.vector_lengths[column])
        is_first = row == 0 and not self.is_excerpt
        if is_first and not self.has_header:
            mend = "Correct it, or pass --header if this row names the columns"
        filled = [cells[c] for c in columns if not is_missing(cells[c])]
        if is_first and self.has_header and filled and not any(map(resembles_number, filled)):
            return f"{filled[0][:60]!r} is not a number, so this may be a second header row", mend
        if is_missing(cell):
            if np.isnan(cell_values).all() and not self.is_excerpt:
                return "this column has no values", "Leave it out"
            return "the number is missing", mend
        if is_infinite(cell) or np.isinf(cell_values[row]):
            return f"{cell!r} is infinite", mend
        if is_number(cell):
            mend = f"Pass --decimal {'.' if self.decimal == ',' else ','} or correct it"
        return f"{cell[:60]!r} is not a number (the decimal mark here is {self.decimal!r})", mend

    def remark_on(self, column: int) -> str:
        is_text = self.kinds[column] is Kind.TEXT
        is_declared = column in self._body.layout.sheet.text_columns
        count = np.count_nonzero(~np.isnan(self._values[:, column]))
        return f" (despite {count} numbers)" if count and is_text and not is_declared else ""

    def why_no_numbers(self) -> str:
        sheet, sample = self._body.layout.sheet, self._body.sample
        if len(sheet.text_columns) == self.width:
            return (
                "its attributes are all nominal or text, and only numeric ones are clustered. If "
                "their values are numbers, name them with --columns."
            )
        if all(is_missing(cell) for _, cells in sample for cell in cells):
            return "its columns have no values. Check that it is the right file."
        mend = "if that is split wrongly, pass --delimiter"
        return (
            f"no column holds numbers in its {self.n_rows} row(s). The first is "
            f"{str(sample[0][1])[:200]}; {mend if sheet.delimiter else 'check the file and sheet'}."
        )

    def _mention_thousands(self) -> None:
        """Such a cell could also be a decimal with the wrong mark."""
        for line, cell in self._body.cells_with("," if self.decimal == "." else "."):
            if not math.isnan(value := parse_number(cell, self.decimal)):
                if self.notices is None:
                    log.info("%s, row %d: read %r as %.12g.", self.name, line, cell, value)
                else:
                    self.note(f"read {cell!r} in row {line} as {value:.12g}.")
                return

    def _filled(self, column: int) -> list[str]:
        """Among the first rows."""
        return [cells[column] for _, cells in self._body.sample if not is_missing(cells[column])]

    def _kind_of(self, column: int, is_plain: bool) -> Kind:
        if column in self.vector_lengths:
            return Kind.VECTOR
        if column in self._body.layout.sheet.text_columns:
            return Kind.TEXT
        if is_plain:
            return Kind.NUMBER
        filled, share = self._filled(column), np.mean(~np.isnan(self._values[:, column]))
        if not filled:
            return Kind.NUMBER if share else Kind.EMPTY
        share = max(share, np.mean(list(map(resembles_number, filled))))
        return Kind.NUMBER if share >= NUMERIC_SHARE else Kind.TEXT

    def _codes_among(self, columns: list[int]) -> list[int]:
        """In a sorted file the leading zeros may come late, so the lowest value is looked up."""
        texts = list(zip(*(cells for _, cells in self._body.sample), strict=True))
        if self.n_rows > len(self._body.sample):
            even = [c for c in columns if len({*map(len, texts[c])} - {0}) == 1]
            lowest = {c: int(np.nanargmin(self._values[:, c])) for c in even}
            rows = self.rows_at(list(lowest.values())) if lowest else []
            for column, (_, cells) in zip(lowest, rows, strict=True):
                texts[column] += (cells[column],)
        return [column for column in columns if are_codes(texts[column])]

    @functools.cached_property
    def vector_lengths(self) -> dict[int, int]:
        has_no_number = np.isnan(self._values[: len(self._body.sample)]).all(axis=0)
        lengths = {
            column: usual_length(
                [len(parse_vector(c)) for c in self._filled(column) if not is_empty_list(c)]
            )
            for column in np.flatnonzero(has_no_number).tolist()
        }
        return {column: length for column, length in lengths.items() if length > 1}

    def _vectors_in(self, column: int) -> Floats:
        if column not in self._vectors:
            self._vectors[column] = values = np.full(
                (self.n_rows, self.vector_lengths[column]), np.nan
            )
            for row, vector in enumerate(map(parse_vector, self._body.cells_in(column))):
                if len(vector) == values.shape[1]:
                    values[row] = vector
        return self._vectors[column]

    def _typed(self, column: int, cells: Any) -> Any:
        """Numbers as numbers, unless that would lose a cell, a digit or a leading zero."""
        import pyarrow as pa
        import pyarrow.compute as pc

        if self.kinds[column] not in (Kind.NUMBER, Kind.VECTOR):
            return cells
        values = self.numbers([column])
        is_gap = np.isnan(values).any(axis=1)
        if not _are_gaps(cells.filter(is_gap)):
            return cells
        if column in self.vector_lengths:
            flat, length = pa.array(values.ravel()), values.shape[1]
            return pa.FixedSizeListArray.from_arrays(flat, length, mask=pa.array(is_gap))
        filled = pc.if_else(is_gap, None, pc.utf8_trim_whitespace(cells))
        if not pc.all(pc.match_substring_regex(filled, _WHOLE_NUMBER)).as_py():
            return pa.array(values[:, 0], mask=is_gap)
        return filled.cast(pa.int64()) if np.nanmax(np.abs(values)) < 2**63 else cells


def _are_gaps(cells: Any) -> bool:
    return all(map(is_missing, cells.unique().to_pylist()))


def layout_of(sheet: Sheet, options: ReadOptions) -> Layout:
    if sheet.encoding in LEGACY_ENCODINGS and options.encoding is None:
        log.info(
            "%s: not UTF-8, so read as %s; --encoding changes that.", sheet.name, sheet.encoding
        )
    layout = find_layout(sheet, options.header)
    check_width(sheet.name, layout.width)
    if next(layout.rows(), None) is None:
        raise InputError(f"{sheet.name}: there are no rows below the header.")
    return layout


def open_body(layout: Layout) -> Body:
    sheet = layout.sheet
    least = QUICK_FROM_BYTES * max(layout.width / _QUICK_COLUMNS, 1)
    if sheet.content is None or len(sheet.content) < least:
        return Body(layout)
    from clusterbench.reading.text.quick_body import quick_body

    return quick_body(layout, sheet.content) or Body(layout)


def decimal_mark(sheet: Sheet, bodies: Iterable[Body]) -> str:
    """The bodies are those of all the file's rows, and are read only until a cell tells."""
    if sheet.delimiter is None:
        return "."
    mark, doubtful = find_decimal_mark(c for body in bodies for c in body.cells_with(".,"))
    if mark is None and doubtful and ("," in doubtful[1] or sheet.delimiter == ";"):
        raise InputError(
            f"{sheet.name}, row {doubtful[0]}: in {doubtful[1]!r} the mark may set off decimals or "
            "thousands. Name the decimal mark: --decimal , or --decimal ."
        )
    return mark or "."
