"""A file with a row to a line, packed or not, by runs of lines."""

import functools
import itertools
from abc import abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import IO, NamedTuple, Protocol

import numpy as np

from clusterbench.common.errors import InputError
from clusterbench.common.limits import limits
from clusterbench.reading import formats, packing
from clusterbench.reading.options import ReadOptions
from clusterbench.reading.parts.base import Part, Parts, changed, unreadable
from clusterbench.reading.sizes import too_long_a_line
from clusterbench.reading.source import Extent, Source


class Form(Protocol):
    """All that it takes to read lines from the middle of the file."""

    def source(self, content: bytes, first_line: int, extent: Extent) -> Source | None:
        """None if those lines hold no row."""


class Opening(NamedTuple):
    form: Form
    start: int  # the byte at which the rows start
    line: int
    row_bytes: float


@dataclass(frozen=True, kw_only=True)
class LinesPart(Part):
    path: Path  # absolute
    form: Form
    span: tuple[int, int | None]  # of bytes, unpacked
    first_line: int
    block_bytes: int
    file_bytes: int  # as it was when it was cut

    def _read(self, columns: Sequence[int] | None, extent: Extent) -> Iterator[Source]:
        line = self.first_line
        for content in _runs_of_rows(self.path, self.name, *self.span, self.block_bytes):
            if source := self.form.source(content, line, extent):
                yield source
            line += count_lines(content)
        if self.path.stat().st_size != self.file_bytes:
            raise changed(self.name)


class LinesParts(Parts):
    def __init__(self, path: Path, options: ReadOptions, n_bytes: int, is_packed: bool) -> None:
        self.name, self._path, self._options = str(path), path, options
        self.n_bytes, self._is_packed = n_bytes, is_packed
        self.streamed_from, self._block_bytes = limits().whole_bytes, limits().block_bytes

    def whole(self) -> Source:
        return formats.open_source(self._path, self._options)

    @functools.cached_property
    def _opening(self) -> Opening:
        return self._open()

    @abstractmethod
    def _open(self) -> Opening: ...

    def _runs(self, start: int = 0, line: int = 1) -> Iterator[tuple[bytes, int]]:
        """From that byte on, each with its first line."""
        for content in _runs_of_rows(self._path, self.name, start, None, self._block_bytes):
            yield content, line
            line += count_lines(content)

    def _cut(self) -> list[Part]:
        form, start, line, row_bytes = self._opening
        part = functools.partial(
            LinesPart,
            name=self.name,
            is_counted=False,
            path=self._path.absolute(),
            form=form,
            block_bytes=self._block_bytes,
            file_bytes=self._path.stat().st_size,
        )
        if self._is_packed:  # so it can only be read from its start
            return [
                part(n_rows=1 + int(self.n_bytes / row_bytes), span=(start, None), first_line=line)
            ]
        parts: list[Part] = []
        runs = _runs_of_rows(self._path, self.name, start, None, self._block_bytes)
        sizes = ((len(content), count_lines(content)) for content in runs)
        while some := list(itertools.islice(sizes, self.part_bytes // self._block_bytes)):
            size, n_lines = map(sum, zip(*some, strict=True))
            parts.append(part(n_rows=max(n_lines, 1), span=(start, start + size), first_line=line))
            start, line = start + size, line + n_lines
        return parts


def check_encoding(name: str, content: bytes, encoding: str, first_line: int) -> None:
    try:
        if not content.isascii():
            content.decode(encoding)
    except UnicodeDecodeError as error:
        line = first_line + count_lines(content[: error.start])
        raise InputError(
            f"{name}, line {line}: this is not {encoding}, as the first lines are. Name the "
            "encoding with --encoding."
        ) from None


def _runs_of_rows(
    path: Path, name: str, start: int, stop: int | None, size: int
) -> Iterator[bytes]:
    """The bytes between those places, in runs of about that size that end where a row does."""
    try:
        with path.open("rb") as raw, packing.unpacked(raw, name) as file:
            _skip(file, start, size)
            rest = b""
            while fresh := file.read(size if stop is None else min(size, stop - start)):
                content, start = rest + fresh, start + len(fresh)
                end = _end_of_last_row(content) if len(fresh) == size else len(content)
                if end:
                    yield content[:end]
                if len(rest := content[end:]) > limits().line_bytes:
                    raise too_long_a_line(name)
            if rest:
                yield rest
    except OSError as error:
        raise unreadable(name, error) from None


def _skip(file: IO[bytes], count: int, step: int) -> None:
    if file.seekable():
        file.seek(count)
        return
    for start in range(0, count, step):
        file.read(min(step, count - start))


def _end_of_last_row(content: bytes) -> int:
    """A line break inside quotation marks ends no row, unless a stray mark makes all seem so."""
    last = content.rfind(b"\n") + 1 or content.rfind(b"\r", 0, -1) + 1
    if not last or content.count(b'"', 0, last) % 2 == 0:
        return last
    codes = np.frombuffer(content, np.uint8, last)
    ends, quotes = (np.flatnonzero(codes == code) for code in (codes[-1], ord('"')))
    outside = ends[np.searchsorted(quotes, ends) % 2 == 0]
    return int(outside[-1]) + 1 if len(outside) else last


def count_lines(content: bytes) -> int:
    lone_returns = content.count(b"\r") - content.count(b"\r\n") if b"\r" in content else 0
    return content.count(b"\n") + lone_returns
