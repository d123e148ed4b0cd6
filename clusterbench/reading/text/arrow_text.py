"""Arrow's arrays of strings, searched without a loop in Python."""

from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from clusterbench.common.arrays import Ints

Column = Any  # an Arrow array of strings


def places_matching(cells: Column, pattern: str) -> list[int]:
    return pc.indices_nonzero(pc.match_substring_regex(cells, pattern)).to_pylist()


def has_any(cells: Column, characters: str) -> bool:
    return any(map(bytes_of(cells).__contains__, characters.encode()))


def bytes_of(cells: Column) -> bytes:
    _, offsets, data = cells.buffers()
    start, end = np.frombuffer(offsets, np.int32)[[cells.offset, cells.offset + len(cells)]]
    return data[start:end].to_pybytes() if end > start else b""


# Built from a buffer, as `pyarrow.array` would take half a second to import pandas.
def wrapped(values: Ints) -> Any:
    return pa.Array.from_buffers(pa.int64(), len(values), [None, pa.py_buffer(values)])


def strings(texts: list[str]) -> Column:
    """From buffers, for the reason that `wrapped` is."""
    encoded = [text.encode() for text in texts]
    offsets = np.cumsum([0, *map(len, encoded)], dtype=np.int32)
    buffers = [None, pa.py_buffer(offsets), pa.py_buffer(b"".join(encoded))]
    return pa.Array.from_buffers(pa.string(), len(texts), buffers)
