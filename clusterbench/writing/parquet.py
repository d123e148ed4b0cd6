"""Arrow's tables as one Parquet file."""

import io
import itertools
from collections.abc import Iterator
from typing import Any

import pyarrow.parquet as pq


def as_parquet(tables: Iterator[Any]) -> Iterator[bytes]:
    opening, content = next(tables), io.BytesIO()
    with pq.ParquetWriter(content, opening.schema) as writer:
        for table in itertools.chain([opening], tables):
            writer.write_table(table)
            yield content.getvalue()
            content.truncate(content.seek(0))  # Arrow counts its own place in the file
    yield content.getvalue()
