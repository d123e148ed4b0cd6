"""An array as columns without names: a .npy file, or anything that NumPy takes."""

import functools
import sys
from collections.abc import Sequence
from typing import Any

import numpy as np

from clusterbench.common.arrays import Ints, Points, as_matrix, renumbered
from clusterbench.common.errors import InputError, TooLarge
from clusterbench.common.limits import limits
from clusterbench.reading.source import WHOLE, Distinct, Extent, Kind, Row, Source
from clusterbench.reading.times import in_unit

_CACHED_VALUES = 2**15


class ArraySource(Source):
    """The values may be mapped, and are not copied if all columns are taken."""

    def __init__(
        self,
        name: str,
        values: Points,
        extent: Extent = WHOLE,
        is_bare: bool = False,
        unit: str | None = None,
    ) -> None:
        headings = [None] * values.shape[1]
        super().__init__(name, headings, len(values), extent, 0 if is_bare else 1, is_bare)
        self._values, self._unit = values, unit

    @functools.cached_property
    def kinds(self) -> list[Kind]:
        # Reading a whole column of a large mapped file is slow, and seldom needed.
        is_blank = np.isnan(self._values[:10]).all(axis=0)
        return [
            Kind.EMPTY if blank and np.isnan(self._values[:, column]).all() else Kind.NUMBER
            for column, blank in enumerate(np.ravel(is_blank))
        ]

    def numbers(
        self, columns: Sequence[int], stop: int | None = None, unit: str | None = None
    ) -> Points:
        values = columns_of(self._values[:stop], columns)
        return in_unit(values, self._unit, unit) if self._unit and unit else values

    def time_unit(self, columns: Sequence[int]) -> str | None:
        return self._unit

    def rows_at(self, places: Sequence[int]) -> list[Row]:
        cells = (list(map(repr, self._values[place].tolist())) for place in places)
        return list(zip(self.names_of(places), cells, strict=True))

    def excerpt(self, places: Ints) -> Points:
        values = np.asarray(self._values[places])
        return values.astype(np.int64).view(f"M8[{self._unit}]") if self._unit else values

    def distinct(self, columns: Sequence[int]) -> list[Distinct]:
        found = (np.unique(self._values[:, column], return_inverse=True) for column in columns)
        return [(list(map(repr, values.tolist())), places) for values, places in found]

    def classes(self, column: int) -> Ints:
        return renumbered(self._values[:, column], ~np.isnan(self._values[:, column]))

    def may_have_words(self, column: int) -> bool:
        return False

    def as_arrow(self) -> list[Any]:
        import pyarrow as pa

        return [pa.array(column) for column in self._values.T]

    def cell(self, row: int, column: int) -> float:
        return float(self._values[row, column])


def columns_of(values: Points, columns: Sequence[int]) -> Points:
    """In C's order."""
    if len(columns) == values.shape[1] and list(columns) == list(range(len(columns))):
        return values if values.flags.c_contiguous else np.ascontiguousarray(values)
    taken, places = np.empty((len(values), len(columns)), values.dtype), np.array(columns, np.int64)
    step = 1 + _CACHED_VALUES // max(len(columns), 1)
    for start in range(0, len(values), step):
        taken[start : start + step] = values[start : start + step, places]
    return taken


def bare_array(data: Any, name: str, extent: Extent = WHOLE) -> ArraySource:
    """From an array, a list, a Series or a sparse matrix in Python."""
    if "scipy.sparse" in sys.modules and sys.modules["scipy.sparse"].issparse(data):
        data = _dense(data, name)
    if type(data).__name__ == "LazyFrame":
        raise InputError(f"{name} is a LazyFrame. Call its collect() first.")
    values, unit = as_matrix(_stacked(data), name, in_place=True), None
    if getattr(dtype := getattr(data, "dtype", None), "kind", "") in ("M", "m"):
        unit = getattr(dtype, "unit", None) or np.datetime_data(data.dtype)[0]
    return ArraySource(name, values, extent, is_bare=True, unit=unit)


def _stacked(data: Any) -> Any:
    """A Series of lists has a row in each."""
    if not hasattr(data, "__array__"):
        return data
    try:
        values = np.asanyarray(data)
    except (TypeError, ValueError) as error:
        raise InputError(f"the data cannot be made an array: {error}.") from None
    return values.tolist() if values.dtype == object and values.ndim == 1 else values


def _dense(matrix: Any, name: str) -> Points:
    if (count := np.prod(matrix.shape, dtype=np.float64)) > (most := limits().dense_values):
        raise TooLarge(
            f"{name} is a sparse matrix of shape {matrix.shape}. Centres are dense, so it is made "
            f"dense too, and its {count:,.0f} values pass the limit of {most:,}. "
            "Reduce the columns first, as scikit-learn's TruncatedSVD does."
        )
    return matrix.toarray(order="C")
