"""Feather, which is Arrow's own format: a file or a stream of batches of rows."""

import itertools
from collections.abc import Iterator
from typing import Any

import numpy as np
import pyarrow as pa

from clusterbench.reading.frames.arrow_types import without_views
from clusterbench.reading.frames.frame_source import FrameSource
from clusterbench.reading.frames.parquet_file import damage_named
from clusterbench.reading.sizes import check_bytes, check_width

_LZ4, _ZSTD = 0x184D2204, 0xFD2FB528  # how their frames start
_SCANNED_BYTES, _LARGEST_BUFFER = 2**24, 2**44


def feather_source(name: str, content: bytes) -> FrameSource:
    check_bytes(name, unpacked_bytes(pa.BufferReader(content)))
    with damage_named(name, "Feather"):
        return FrameSource(name, table_of(name, pa.BufferReader(content)))


def table_of(name: str, file: Any, start: int = 0, stop: int | None = None) -> Any:
    """Of those batches."""
    reader = open_batches(name, file)
    table = pa.Table.from_batches(batches_of(reader, start, stop), reader.schema)
    table.validate(full=True)  # Arrow trusts what it reads
    return without_views(table)


def open_batches(name: str, file: Any) -> Any:
    is_file = file.read_at(6, 0) == b"ARROW1"
    file.seek(0)
    reader = pa.ipc.open_file(file) if is_file else pa.ipc.open_stream(file)
    check_width(name, len(reader.schema))
    return reader


def batches_of(reader: Any, start: int = 0, stop: int | None = None) -> Iterator[Any]:
    if isinstance(reader, pa.ipc.RecordBatchFileReader):
        return map(reader.get_batch, range(reader.num_record_batches)[start:stop])
    return itertools.islice(reader, start, stop)


def unpacked_bytes(file: Any) -> int:
    """Arrow does not tell it before it unpacks.

    But each packed buffer starts at a multiple of eight bytes, with its size and then its frame.
    """
    total = 0
    for start in range(0, file.size(), _SCANNED_BYTES):
        chunk = file.read_at(min(_SCANNED_BYTES + 8, file.size() - start), start)
        words = np.frombuffer(chunk, "<u8", len(chunk) // 8)
        frames = words[1:].astype(np.uint32)
        sizes = words[:-1][(frames == _LZ4) | (frames == _ZSTD)]
        total += sum(sizes[sizes < _LARGEST_BUFFER].tolist())
    return max(total, int(file.size()))
