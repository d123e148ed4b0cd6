"""Arrow's arrays of strings, searched and written as CSV without a loop in Python."""

from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from clusterbench.common.arrays import Ints
from clusterbench.reading.csv_output import as_csv

Column = Any  # an Arrow array of strings

_MAY_BE_FORMULA = r"^[^!-~]*[-+=@]"


def escaped(cells: Column, delimiter: str) -> Column:
    needs_care = pc.match_substring_regex(cells, f'{_MAY_BE_FORMULA}|["\r\n{delimiter}]')
    texts = [as_csv([[cell]], delimiter)[:-1] for cell in cells.filter(needs_care).to_pylist()]
    return pc.replace_with_mask(cells, needs_care, strings(texts)) if texts else cells


def joined(columns: list[Column], labels: Ints, delimiter: str) -> bytes:
    """Escaped columns as lines, each with its label, or an empty cell for -1."""
    endings = strings([*(f"{label}\n" for label in range(labels.max() + 1)), "\n"])
    last = endings.take(wrapped(labels % len(endings)))
    return _bytes_of(pc.binary_join_element_wise(*columns, last, strings([delimiter])[0]))


def places_matching(cells: Column, pattern: str) -> list[int]:
    return pc.indices_nonzero(pc.match_substring_regex(cells, pattern)).to_pylist()


def has_any(cells: Column, characters: str) -> bool:
    return any(map(_bytes_of(cells).__contains__, characters.encode()))


def _bytes_of(cells: Column) -> bytes:
    _, offsets, data = cells.buffers()
    start, end = np.frombuffer(offsets, np.int32)[[cells.offset, cells.offset + len(cells)]]
    return data[start:end].to_pybytes() if end > start else b""


# Arrays are built from buffers, as `pyarrow.array` would take half a second to import pandas.
def wrapped(values: Ints) -> Any:
    return pa.Array.from_buffers(pa.int64(), len(values), [None, pa.py_buffer(values)])


def strings(texts: list[str]) -> Column:
    encoded = [text.encode() for text in texts]
    offsets = np.cumsum([0, *map(len, encoded)], dtype=np.int32)
    buffers = [None, pa.py_buffer(offsets), pa.py_buffer(b"".join(encoded))]
    return pa.Array.from_buffers(pa.string(), len(texts), buffers)
