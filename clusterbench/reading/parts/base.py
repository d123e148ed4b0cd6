"""Data is cut into parts, which workers read for themselves, and a part into blocks of rows."""

import functools
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from clusterbench.common.arrays import Floats
from clusterbench.common.errors import ON_EVERY_WORKER, InputError, Miscounted
from clusterbench.common.limits import limits
from clusterbench.reading.source import Extent, Source

_PART_BLOCKS, _MOST_PARTS = 2, 1000


@dataclass(frozen=True, kw_only=True)
class Part(ABC):
    """It is sent to a worker, and so says only where its rows are."""

    name: str  # of its file or collection
    n_rows: int
    is_counted: bool = True  # or else `n_rows` is an estimate, as for text that is yet to be read
    start: int = 0  # the rows in the parts before it, once those are counted
    weights: Floats | None = None  # those that came beside the data
    chunk: Any = None  # of a Dask collection: its recipe, and on the worker its value

    def blocks(
        self, columns: Sequence[int] | None = None, vector_lengths: dict[int, int] | None = None
    ) -> Iterator[Source]:
        """The cells of other columns than those may be left empty. Every read is counted here."""
        count = 0
        for block in self._read(columns, Extent(is_excerpt=True, vector_lengths=vector_lengths)):
            count += block.n_rows
            if self.is_counted and count > self.n_rows:
                raise changed(self.name)
            yield block
        if self.is_counted and count < self.n_rows:
            raise changed(self.name)

    @abstractmethod
    def _read(self, columns: Sequence[int] | None, extent: Extent) -> Iterator[Source]: ...

    def row_name(self, name: Any) -> Any:
        """Among all parts, for a row that its block calls so."""
        return name


@dataclass(frozen=True, kw_only=True)
class _InMemory(Part):
    source: Source

    def _read(self, columns: Sequence[int] | None, extent: Extent) -> Iterator[Source]:
        yield self.source


class Parts(ABC):
    name: str
    n_bytes: int  # unpacked
    streamed_from: int  # with fewer bytes it is better read whole
    can_be_mapped = False  # and so be used whole at any size
    is_lazy = False  # a Dask collection

    @functools.cached_property
    def parts(self) -> list[Part]:
        """In the rows' order."""
        return self._cut()

    @abstractmethod
    def _cut(self) -> list[Part]: ...

    @abstractmethod
    def whole(self) -> Source: ...

    @abstractmethod
    def joined(self, excerpts: list[Any], extent: Extent) -> Source:
        """From what `Source.excerpt` gave for some of its blocks."""

    @property
    def part_bytes(self) -> int:
        """Each part sends back its sums, so there should not be too many."""
        return max(_PART_BLOCKS * limits().block_bytes, self.n_bytes // _MOST_PARTS)


def parts_of(data: Source | Parts) -> list[Part]:
    """Data in memory is one part, of one block."""
    if isinstance(data, Parts):
        return data.parts
    return [_InMemory(name=data.name, n_rows=data.n_rows, source=data)]


def unreadable(name: str, error: OSError) -> InputError:
    return InputError(f"{name}: cannot be read: {error.strerror}. {ON_EVERY_WORKER}")


def changed(name: str) -> Miscounted:
    return Miscounted(
        f"{name} changed while it was being read, or has not the rows that it says it has. Run "
        "this again once it is whole."
    )
