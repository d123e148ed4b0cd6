"""Spark's vectors: a struct whose `type` is 1 if it has all its `values`, and 0 if it is sparse."""

from typing import Any

import numpy as np

from clusterbench.common.arrays import Floats, Ints

FIELDS = frozenset(("type", "size", "indices", "values"))


def is_one(cell: Any) -> bool:
    """In JSON, a dense one has no `size` and no `indices`."""
    has_keys = isinstance(cell, dict) and {"type", "values"} <= cell.keys() <= FIELDS
    return has_keys and type(cell["type"]) in (int, float) and cell["type"] in (0, 1)


def arrow_type() -> Any:
    import pyarrow as pa

    lists = {"indices": pa.list_(pa.int64()), "values": pa.list_(pa.float64())}
    return pa.struct({"type": pa.int64(), "size": pa.int64()} | lists)


def length_of(cell: dict[str, Any]) -> int:
    if cell["type"]:
        return len(cell["values"]) if isinstance(cell["values"], list | np.ndarray) else 0
    return int(size) if isinstance(size := cell.get("size"), int | float) and size > 0 else 0


def dense(vectors: Any, length: int) -> Floats:
    """Of an Arrow array of them. A row that is no sound vector of that length is NaN."""
    import pyarrow as pa
    import pyarrow.compute as pc

    fields = dict(zip((field.name for field in vectors.type), vectors.flatten(), strict=True))
    for key in ("indices", "values"):  # where no row has any, their type may be null
        if pa.types.is_null(fields[key].type):
            fields[key] = fields[key].cast(pa.list_(pa.float64()))
    kinds, sizes = (_floats(fields[key]) for key in ("type", "size"))
    counts, n_indices = (
        _floats(pc.list_value_length(fields[key])) for key in ("values", "indices")
    )
    is_dense = (kinds == 1) & (counts == length)
    is_sparse = (kinds == 0) & (sizes == length) & (counts == n_indices)

    def flat(key: str, rows: Any) -> Floats:
        return _floats(pc.list_flatten(fields[key].filter(rows)))

    values = np.zeros((len(vectors), length))
    values[is_dense] = flat("values", is_dense).reshape(-1, length)
    rows: Ints = np.repeat(np.flatnonzero(is_sparse), counts[is_sparse].astype(np.int64))
    places = flat("indices", is_sparse)
    is_inside = (places >= 0) & (places < length)
    values[rows[is_inside], places[is_inside].astype(np.int64)] = flat("values", is_sparse)[
        is_inside
    ]
    values[~(is_dense | is_sparse)] = values[rows[~is_inside]] = np.nan
    return values


def _floats(column: Any) -> Floats:
    """With NaN for a null."""
    return np.asarray(column.cast("float64", safe=False).to_numpy(zero_copy_only=False))
