"""A .npy file, by runs of rows."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from clusterbench.common.errors import InputError
from clusterbench.common.limits import limits
from clusterbench.reading import formats
from clusterbench.reading.array_source import ArraySource
from clusterbench.reading.options import ReadOptions
from clusterbench.reading.parts.base import Part, Parts, unreadable
from clusterbench.reading.source import Extent, Source


@dataclass(frozen=True, kw_only=True)
class NpyPart(Part):
    path: Path  # absolute
    first_row: int
    block_rows: int

    def _read(self, columns: Sequence[int] | None, extent: Extent) -> Iterator[Source]:
        end = self.first_row + self.n_rows
        for first in range(self.first_row, end, self.block_rows):
            stop = min(first + self.block_rows, end)
            # Mapped anew each time, so that the pages of the last block are let go.
            try:
                values = np.lib.format.open_memmap(self.path, "r")[first:stop]
            except OSError as error:
                raise unreadable(self.name, error) from None
            except (ValueError, EOFError) as error:
                raise InputError(f"{self.name}: it is damaged ({error}). Copy it again.") from None
            own = extent._replace(row_names=range(first + 1, stop + 1))
            yield formats.array_source(self.name, values, own)


class NpyParts(Parts):
    def __init__(self, path: Path, mapped: np.ndarray) -> None:
        self.name, self._path, self._count = str(path), path, len(mapped)
        self.can_be_mapped = mapped.dtype in (np.float32, np.float64)
        self.n_bytes, self.streamed_from = mapped.nbytes, limits().whole_bytes
        self._row_bytes = (
            mapped.size // len(mapped) * (mapped.itemsize if self.can_be_mapped else 8)
        )

    def whole(self) -> Source:
        return formats.open_source(self._path, ReadOptions())

    def joined(self, excerpts: list[Any], extent: Extent) -> Source:
        return ArraySource(self.name, np.concatenate(excerpts), extent)

    def _cut(self) -> list[Part]:
        step = 1 + self.part_bytes // self._row_bytes
        return [
            NpyPart(
                n_rows=min(step, self._count - first),
                path=self._path.absolute(),
                name=self.name,
                first_row=first,
                block_rows=1 + limits().block_bytes // self._row_bytes,
            )
            for first in range(0, self._count, step)
        ]
