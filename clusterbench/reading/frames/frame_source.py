"""A pandas, polars or Arrow table as named columns, through narwhals. Parquet becomes Arrow."""

import functools
from collections.abc import Iterator, Sequence
from typing import Any

import narwhals as nw
import numpy as np

from clusterbench.common.arrays import Ints, Points
from clusterbench.common.errors import InputError
from clusterbench.reading.amounts import are_amounts
from clusterbench.reading.frames.series import (
    distinct_cells,
    is_empty,
    length_of,
    parsed_cells,
    ticks_of,
    vectors_of,
)
from clusterbench.reading.numerals import are_codes, is_missing, text_of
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
from clusterbench.reading.times import in_unit

_SAMPLE_ROWS, _BLOCK_ROWS = 1000, 4096
_MAY_HOLD_VECTORS = (nw.List, nw.Array, nw.Struct, nw.Object, nw.String)


def is_frame(data: Any) -> bool:
    """A RecordBatch, and much else, offers itself as Arrow."""
    offers_arrow = hasattr(data, "__arrow_c_stream__") and hasattr(data, "columns")
    return nw.dependencies.is_into_dataframe(data) or offers_arrow


def column_names(frame: Any) -> list[Any]:
    return list(frame.column_names if hasattr(type(frame), "column_names") else frame.columns)


class FrameSource(Source):
    def __init__(self, name: str, native: Any, extent: Extent = WHOLE, first_row: int = 1) -> None:
        self._frame, headings = _wrapped(native)
        super().__init__(name, headings, len(self._frame), extent, first_row)
        if not (self.n_rows and self.width):
            raise InputError(f"{name}: there is no data in it.")
        self._columns = list(self._frame.iter_columns())
        self._types = [column.dtype for column in self._columns]
        self._plain: dict[int, Points] = {}  # narwhals takes long over each call, in a wide table
        self._native, self._index_names = native, _index_names(native)
        self.metadata = native.schema.metadata if nw.dependencies.is_pyarrow_table(native) else None

    @functools.cached_property
    def kinds(self) -> list[Kind]:
        return list(map(self._kind_of, range(self.width)))

    def may_have_words(self, column: int) -> bool:
        return not (_is_plain(self._types[column]) or self._unit_of(column))

    def time_unit(self, columns: Sequence[int]) -> str | None:
        return next(filter(None, map(self._unit_of, columns)), None)

    def numbers(
        self, columns: Sequence[int], stop: int | None = None, unit: str | None = None
    ) -> Points:
        unit = unit or self.time_unit(columns)
        parts = [self._numbers_in(column, stop, unit) for column in columns]
        is_single = all(np.can_cast(part.dtype, np.float32) for part in parts)
        ends = np.cumsum([part.shape[1] for part in parts]).tolist()
        values = np.empty((len(parts[0]), ends[-1]), np.float32 if is_single else np.float64)
        for start in range(0, len(values), _BLOCK_ROWS):  # so that the rows stay in the cache
            rows = slice(start, start + _BLOCK_ROWS)
            for part, end in zip(parts, ends, strict=True):
                values[rows, end - part.shape[1] : end] = part[rows]
        return values

    def rows_at(self, places: Sequence[int]) -> list[Row]:
        rows = self._frame[list(places), :].iter_rows(buffer_size=len(places))
        cells = (list(map(text_of, row)) for row in rows)
        return list(zip(self.names_of(places), cells, strict=True))

    def excerpt(self, places: Ints) -> Any:
        return self._native.take(places)

    def _own_names_of(self, places: Sequence[int]) -> list[Any]:
        index = nw.maybe_get_index(self._frame)
        return super()._own_names_of(places) if index is None else index[list(places)].tolist()

    def distinct(self, columns: Sequence[int]) -> list[Distinct]:
        return [distinct_cells(self._columns[column]) for column in columns]

    def as_arrow(self) -> list[Any]:
        return self._frame.to_arrow().columns

    def cell(self, row: int, column: int) -> Any:
        series = self._columns[column][row : row + 1]
        return None if series.is_null().any() else series.to_list()[0]

    def _kind_of(self, column: int) -> Kind:
        dtype = self._types[column]
        if self.headings[column] in self._index_names:
            return Kind.INDEX
        if column in self.vector_lengths:
            return Kind.VECTOR
        if _is_plain(dtype):
            is_empty = all(np.isnan(self._numbers_in(column, n)).all() for n in (10, None))
            return Kind.EMPTY if is_empty else Kind.NUMBER
        if not (cells := self._sample(column)):
            return Kind.EMPTY
        if self._unit_of(column):
            return Kind.TIME
        if dtype in (nw.Categorical, nw.Enum):
            return Kind.CATEGORY
        if any(isinstance(cell, complex) for cell in cells):
            return Kind.NUMBER  # and so is refused in words, if it is chosen
        if np.mean(~np.isnan(parsed_cells(cells))) < NUMERIC_SHARE:
            texts = [cell if isinstance(cell, str) else "" for cell in cells]
            return Kind.AMOUNT if are_amounts(texts, NUMERIC_SHARE) else Kind.TEXT
        return Kind.CODE if are_codes(list(map(text_of, cells))) else Kind.NUMBER

    def _sample(self, column: int, count: int = _SAMPLE_ROWS) -> list[Any]:
        """Filled cells, from all along the column."""
        whole = self._columns[column]
        filled = whole.gather_every(1 + self.n_rows // count).drop_nulls()
        cells = (filled if len(filled) else whole.drop_nulls()[:count]).to_list()
        return [cell for cell in cells if not (isinstance(cell, str) and is_missing(cell))]

    def _unit_of(self, column: int) -> str | None:
        dtype = self._types[column]
        return "D" if isinstance(dtype, nw.Date) else getattr(dtype, "time_unit", None)

    def _usual_lengths(self) -> Iterator[tuple[int, int]]:
        for column, dtype in enumerate(self._types):
            if not dtype.is_numeric() and dtype in _MAY_HOLD_VECTORS:
                cells = (cell for cell in self._sample(column, 100) if not is_empty(cell))
                yield column, usual_length(list(map(length_of, cells)))

    def _numbers_in(self, column: int, stop: int | None, unit: str | None = None) -> Points:
        """(rows, values)"""
        series, dtype = self._columns[column], self._types[column]
        if column not in self._plain and _is_plain(dtype) and column not in self.vector_lengths:
            if (values := series.to_numpy()).dtype.kind not in "biuf":  # decimals, or gaps
                values = series.cast(nw.Float64).to_numpy()
            self._plain[column] = values[:, None]
        if column in self._plain:
            return self._plain[column][:stop]
        series = series if stop is None or stop >= self.n_rows else series[:stop]
        if column in self.vector_lengths:
            return vectors_of(self.name, series, self.vector_lengths[column])
        if own_unit := self._unit_of(column):
            return in_unit(ticks_of(series), own_unit, unit or own_unit)[:, None]
        cells = series.to_list()
        if any(isinstance(cell, complex) for cell in cells[:_SAMPLE_ROWS]):
            raise InputError(
                f"column {self.names[column]!r} is complex. Cluster its parts, or leave it out."
            )
        return parsed_cells(cells)[:, None]


def python_frame(frame: Any, name: str, extent: Extent = WHOLE) -> FrameSource:
    """`name` is the argument's. Its rows count from 0."""
    return FrameSource("init" if name == "init" else "the DataFrame", frame, extent, first_row=0)


def _is_plain(dtype: Any) -> bool:
    return bool(dtype.is_numeric() or dtype == nw.Boolean)


def _wrapped(native: Any) -> tuple[Any, list[str]]:
    """With the columns' names, which may repeat or be numbers. Narwhals wants neither."""
    names = column_names(native)
    places = list(map(str, range(len(names))))
    if not nw.dependencies.is_into_dataframe(native):
        import pyarrow as pa

        native = pa.table(native)
    if nw.dependencies.is_pyarrow_table(native):
        from clusterbench.reading.frames.arrow_types import without_views

        native = without_views(native.rename_columns(places))
    elif nw.dependencies.is_pandas_like_dataframe(native):
        native = native.copy(deep=False)
        native.columns = places
    return nw.from_native(native, eager_only=True), list(map(str, names))


def _index_names(native: Any) -> set[str]:
    if not nw.dependencies.is_pyarrow_table(native):
        return set()
    from clusterbench.reading.frames.arrow_types import index_names

    return index_names(native.schema)
