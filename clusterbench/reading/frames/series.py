"""One column of a frame as numbers, or as text. A series is one of narwhals."""

from typing import Any

import narwhals as nw
import numpy as np

from clusterbench.common.arrays import Floats, Points
from clusterbench.reading.frames import spark_vectors
from clusterbench.reading.numerals import as_vector, is_empty_list, text_of
from clusterbench.reading.sizes import check_filled_in
from clusterbench.reading.source import Distinct


def ticks_of(series: Any) -> Floats:
    """Since 1970 in UTC, or of a duration, in the column's own unit."""
    if getattr(series.dtype, "time_zone", None):
        series = series.dt.convert_time_zone("UTC").dt.replace_time_zone(None)
    times = series.to_numpy()
    if series.dtype == nw.Date:
        times = np.array(
            [None if gap else day for day, gap in zip(times, series.is_null(), strict=True)],
            "datetime64[D]",
        )
    return np.where(np.isnat(times), np.nan, times.astype(np.int64))


def length_of(cell: Any) -> int:
    """Of a vector. It is 0 for any other cell."""
    return spark_vectors.length_of(cell) if spark_vectors.is_one(cell) else len(as_vector(cell))


def vectors_of(name: str, series: Any, length: int) -> Points:
    """With NaN in a row that is no list of so many numbers."""
    if (structs := _as_spark_vectors(series)) is not None:
        check_filled_in(name, len(series), length)
        return spark_vectors.dense(structs, length)
    if series.dtype in (nw.List, nw.Array):
        import pyarrow as pa
        import pyarrow.compute as pc

        lists = series.to_arrow()
        is_sound = pc.equal(pc.list_value_length(lists), length).fill_null(False)
        flat = pc.list_flatten(lists if pc.all(is_sound).as_py() else lists.filter(is_sound))
        kind = pa.float32() if flat.type in (pa.float16(), pa.float32()) else pa.float64()
        sound = flat.cast(kind, safe=False).to_numpy(zero_copy_only=False).reshape(-1, length)
        rows = np.flatnonzero(is_sound.to_numpy(zero_copy_only=False))
    else:
        vectors = list(map(as_vector, series.to_list()))
        rows = np.flatnonzero([len(vector) == length for vector in vectors])
        sound = np.array([vectors[row] for row in rows]).reshape(-1, length)
        sound = sound if sound.dtype == np.float32 else sound.astype(np.float64)
    if len(rows) == len(series):
        return sound
    values = np.full((len(series), length), np.nan, sound.dtype)
    values[rows] = sound
    return values


def _as_spark_vectors(series: Any) -> Any:
    """An Arrow array, or None. In pandas they are dicts."""
    if series.dtype == nw.Struct and {f.name for f in series.dtype.fields} == spark_vectors.FIELDS:
        return series.to_arrow()
    if series.dtype not in (nw.Struct, nw.Object):
        return None
    cells = [cell if spark_vectors.is_one(cell) else None for cell in series.to_list()]
    if not any(cells):
        return None
    import pyarrow as pa

    return pa.array(cells, spark_vectors.arrow_type(), from_pandas=True)


def is_empty(cell: Any) -> bool:
    """Whether it is a list of nothing, which stands for a missing vector."""
    if isinstance(cell, str):
        return is_empty_list(cell)
    return (
        cell.size == 0
        if isinstance(cell, np.ndarray)
        else isinstance(cell, list | tuple) and not cell
    )


def parsed_cells(cells: list[Any]) -> Floats:
    def value(cell: Any) -> float:
        if isinstance(cell, np.ndarray | bytes) or (isinstance(cell, str) and "_" in cell):
            return np.nan
        try:
            return float(cell)
        except (TypeError, ValueError, OverflowError):
            return np.nan

    return np.array(list(map(value, cells)), np.float64)


def distinct_cells(series: Any) -> Distinct:
    try:
        if series.implementation.is_pandas_like():
            places, values = series.to_native().factorize()
            cells = [*values, None] if places.min() < 0 else list(values)
        else:
            coded = series.to_arrow()
            coded = coded.dictionary_decode() if hasattr(coded, "dictionary") else coded
            coded = coded.dictionary_encode(null_encoding="encode")
            places, cells = coded.indices.to_numpy(), coded.dictionary.to_pylist()
        return list(map(text_of, cells)), places % len(cells)
    except (TypeError, NotImplementedError):  # cells that cannot be hashed, such as lists
        texts, places = np.unique(list(map(text_of, series.to_list())), return_inverse=True)
        return texts.tolist(), places
