"""A Dask array or DataFrame, by its own chunks."""

import functools
import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from clusterbench.common.errors import InputError
from clusterbench.common.limits import limits
from clusterbench.reading.array_source import bare_array
from clusterbench.reading.frames.frame_source import is_frame, python_frame
from clusterbench.reading.parts.base import Part, Parts, changed
from clusterbench.reading.parts.dask_order import has_settled_order
from clusterbench.reading.source import WHOLE, Extent, Source


@dataclass(frozen=True, kw_only=True)
class DaskPart(Part):
    first_row: int
    block_rows: int
    columns: list[Any] | None  # of a DataFrame

    def _read(self, columns: Sequence[int] | None, extent: Extent) -> Iterator[Source]:
        if self.columns is not None and list(self.chunk.columns) != self.columns:
            raise InputError(
                f"the partition that starts at row {self.first_row} has the columns "
                f"{list(self.chunk.columns)}, and not {self.columns}. Give all the same."
            )
        rows = getattr(self.chunk, "iloc", self.chunk)
        for start in range(0, self.chunk.shape[0], self.block_rows):
            first, own = self.first_row + start, rows[start : start + self.block_rows]
            names = range(first, first + own.shape[0]) if self.columns is None else None
            yield _source_of(own, self.name, extent._replace(row_names=names))


class DaskParts(Parts):
    streamed_from, is_lazy = 0, True

    def __init__(self, data: Any, name: str) -> None:
        self.name, self._data, self._is_array = name, data, hasattr(data, "chunks")
        if data.ndim not in (1, 2):
            raise InputError(f"{name} must have shape (n, d), not {data.shape}.")
        if self._is_array and data.ndim == 2:
            self._data = (data.compute_chunk_sizes() if np.isnan(data.shape[1]) else data).rechunk(
                {1: -1}
            )
        width = 1 if data.ndim == 1 else int(self._data.shape[1])
        self._row_bytes = max(width, 1) * (data.dtype.itemsize if self._is_array else 8)
        if not has_settled_order(self._chunks):
            raise InputError(
                f"{name} were shuffled, as by shuffle, merge or a sort with ties, so Dask gives "
                "the rows in another order each time, and no label could be matched to its row. "
                "Persist the frame first, with frame = frame.persist(), or save it as Parquet."
            )

    @functools.cached_property
    def n_bytes(self) -> int:  # type: ignore[override]
        return sum(self._counts) * self._row_bytes

    def whole(self) -> Source:
        source = _source_of(self._data.compute(), self.name, WHOLE)
        if source.n_rows != sum(self._counts):
            raise changed(self.name)
        return source

    def joined(self, excerpts: list[Any], extent: Extent) -> Source:
        join = np.concatenate if isinstance(excerpts[0], np.ndarray) else _concatenated
        return _source_of(join(excerpts), self.name, extent)

    @functools.cached_property
    def _chunks(self) -> list[Any]:
        chunks = self._data.to_delayed()
        return chunks.ravel().tolist() if self._is_array else chunks

    @functools.cached_property
    def _counts(self) -> list[int]:
        """Of the very chunks that are read: for `len`, Dask may cut the data otherwise."""
        import dask

        if self._is_array and not np.isnan(self._data.shape[0]):
            return list(self._data.chunks[0])
        return list(dask.compute(*map(dask.delayed(len), self._chunks)))

    def _cut(self) -> list[Part]:
        if not sum(self._counts):
            raise InputError(f"{self.name} has no rows.")
        has_columns = not self._is_array and self._data.ndim == 2
        firsts = itertools.accumulate(self._counts[:-1], initial=0)
        return [
            DaskPart(
                n_rows=count,
                chunk=chunk,
                name=self.name,
                first_row=first,
                block_rows=1 + limits().block_bytes // self._row_bytes,
                columns=list(self._data.columns) if has_columns else None,
            )
            for chunk, count, first in zip(self._chunks, self._counts, firsts, strict=True)
            if count
        ]


def _source_of(rows: Any, name: str, extent: Extent) -> Source:
    return (python_frame if is_frame(rows) else bare_array)(rows, name, extent)


def _concatenated(frames: list[Any]) -> Any:
    """pandas forgets that a column is one of categories where the frames differ in its levels."""
    import pandas as pd

    whole = pd.concat(frames)
    if whole.ndim == 2:
        for place, dtype in enumerate(frames[0].dtypes):
            if isinstance(dtype, pd.CategoricalDtype):
                whole.isetitem(place, whole.iloc[:, place].astype("category"))
    return whole
