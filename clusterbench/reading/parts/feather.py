"""A Feather file, by runs of batches."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pyarrow as pa

from clusterbench.common.errors import InputError, TooLarge
from clusterbench.common.limits import limits
from clusterbench.reading.formats import open_source
from clusterbench.reading.frames import feather_file
from clusterbench.reading.frames.frame_source import FrameSource
from clusterbench.reading.frames.parquet_file import damage_named
from clusterbench.reading.options import ReadOptions
from clusterbench.reading.parts.base import Part, Parts
from clusterbench.reading.source import Extent, Source


@dataclass(frozen=True, kw_only=True)
class FeatherPart(Part):
    path: Path  # absolute
    batches: range
    first_row: int  # from 0
    block_rows: int

    def _read(self, columns: Sequence[int] | None, extent: Extent) -> Iterator[Source]:
        with damage_named(self.name, "Feather"), pa.memory_map(str(self.path)) as file:
            table = feather_file.table_of(self.name, file, self.batches.start, self.batches.stop)
        for start in range(0, len(table), self.block_rows):
            block, first = table.slice(start, self.block_rows), self.first_row + start + 1
            names = range(first, first + len(block))
            yield FrameSource(self.name, block, extent._replace(row_names=names))


class FeatherParts(Parts):
    def __init__(self, path: Path) -> None:
        self.name, self._path, self.streamed_from = str(path), path, limits().whole_bytes
        with damage_named(self.name, "Feather"), pa.OSFile(self.name) as file:
            self.n_bytes = feather_file.unpacked_bytes(file)

    def whole(self) -> Source:
        return open_source(self._path, ReadOptions())

    def joined(self, excerpts: list[Any], extent: Extent) -> Source:
        return FrameSource(self.name, pa.concat_tables(excerpts), extent)

    def _cut(self) -> list[Part]:
        with damage_named(self.name, "Feather"), pa.memory_map(self.name) as file:
            self._check_batches(file)
            batches = feather_file.batches_of(feather_file.open_batches(self.name, file))
            sizes = [(len(batch), batch.nbytes) for batch in batches]
        parts: list[Part] = []
        first = first_row = n_rows = size = 0
        for stop, (own_rows, own_size) in enumerate(sizes, start=1):
            n_rows, size = n_rows + own_rows, size + own_size
            if n_rows and (size >= self.part_bytes or stop == len(sizes)):
                part = FeatherPart(
                    name=self.name,
                    n_rows=n_rows,
                    path=self._path.absolute(),
                    batches=range(first, stop),
                    first_row=first_row,
                    block_rows=1 + limits().block_bytes * n_rows // max(size, 1),
                )
                parts.append(part)
                first, first_row, n_rows, size = stop, first_row + n_rows, 0, 0
        if not parts:
            raise InputError(f"{self.name}: there is no data in it.")
        return parts

    def _check_batches(self, file: Any) -> None:
        """A batch that is packed must be unpacked at once. Another is only mapped."""
        if self.n_bytes == file.size():
            return
        reader = feather_file.open_batches(self.name, file)
        if (count := getattr(reader, "num_record_batches", None)) is None:
            file.seek(0)
            count = sum(
                each.type == "record batch" for each in pa.ipc.MessageReader.open_stream(file)
            )
        if self.n_bytes > (most := limits().whole_bytes) * count:
            raise TooLarge(
                f"{self.name}: a batch of its rows unpacks to more than the limit of "
                f"{most / 2**30:g} GiB. Save it with a smaller chunksize, or as Parquet."
            )
