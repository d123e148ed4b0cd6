"""Delimited text, by runs of lines. Its layout is told from its first lines."""

import functools
import gzip
import itertools
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from clusterbench.common.errors import InputError, TooLarge
from clusterbench.common.limits import limits
from clusterbench.reading import formats
from clusterbench.reading.options import ReadOptions
from clusterbench.reading.parts.base import Part, Parts, changed, unreadable
from clusterbench.reading.source import Extent, Source
from clusterbench.reading.text.body import Body
from clusterbench.reading.text.delimited import continued_sheet
from clusterbench.reading.text.layout import Layout
from clusterbench.reading.text.sheet import SAMPLE_ROWS
from clusterbench.reading.text.text_source import TextSource, decimal_mark, layout_of, open_body

_MOST_OPENING_BYTES = 2**25


class _Form(NamedTuple):
    """All that it takes to read lines from the middle of the file."""

    name: str
    encoding: str
    delimiter: str
    decimal: str
    width: int
    header: list[str] | None
    starts_with_text: bool
    n_spare: int
    once_misread: str

    def layout(self, content: bytes, first_line: int) -> Layout | None:
        """None if those lines hold no row."""
        try:
            if not content.isascii():
                content.decode(self.encoding)
        except UnicodeDecodeError as error:
            line = first_line + _count_lines(content[: error.start])
            raise InputError(
                f"{self.name}, line {line}: this is not {self.encoding}, as the first lines are. "
                "Name the encoding with --encoding."
            ) from None
        sheet = continued_sheet(self.name, content, self.encoding, self.delimiter, first_line)
        sheet = replace(sheet, once_misread=self.once_misread)
        layout = Layout(sheet, self.width, self.header, 0, self.starts_with_text, self.n_spare)
        return layout if next(layout.rows(), None) else None


@dataclass(frozen=True, kw_only=True)
class TextPart(Part):
    path: Path  # absolute
    form: _Form
    span: tuple[int, int | None]  # of bytes, unpacked
    first_line: int
    block_bytes: int
    file_bytes: int  # as it was when it was cut

    def _read(self, columns: Sequence[int] | None, extent: Extent) -> Iterator[Source]:
        line = self.first_line
        for content in _runs_of_rows(self.path, self.name, *self.span, self.block_bytes):
            if layout := self.form.layout(content, line):
                yield TextSource(layout, self.form.decimal, extent)
            line += _count_lines(content)
        if self.path.stat().st_size != self.file_bytes:
            raise changed(self.name)


class TextParts(Parts):
    def __init__(self, path: Path, options: ReadOptions, n_bytes: int, is_packed: bool) -> None:
        self.name, self._path, self._options = str(path), path, options
        self.n_bytes, self._is_packed = n_bytes, is_packed
        self.streamed_from, self._block_bytes = limits().whole_bytes, limits().block_bytes

    def whole(self) -> Source:
        return formats.open_source(self._path, self._options)

    def joined(self, excerpts: list[Any], extent: Extent) -> Source:
        form = self._opening[0]
        layout = form.layout(b"".join(excerpts), 1)
        assert layout is not None
        return TextSource(layout, form.decimal, extent)

    @functools.cached_property
    def _opening(self) -> tuple[_Form, int, int, float]:
        """The form, the byte and the line at which the rows start, and the bytes of a row."""
        content, goes_on = self._first_lines()
        sheet = formats.text_sheet(self.name, content, self._options)
        if sheet.delimiter is None:
            raise TooLarge(f"{self.name}: its format cannot be read in parts. Save it as CSV.")
        layout = layout_of(replace(sheet, goes_on=goes_on), self._options)
        lines, line = content.splitlines(keepends=True), next(layout.rows())[0]
        above = sum(map(len, lines[: line - 1]))
        shape = layout.width, layout.header, layout.starts_with_text, layout.n_spare
        form = _Form(
            self.name, sheet.encoding, sheet.delimiter, ".", *shape, layout.sheet.once_misread
        )
        decimal = self._options.decimal or decimal_mark(sheet, self._marked(form, above, line))
        row_bytes = (len(content) - above) / (len(lines) - line + 1)
        return form._replace(decimal=decimal), above, line, row_bytes

    def _first_lines(self) -> tuple[bytes, bool]:
        """As many as tell the layout of a whole file, and whether more follow."""
        content = b""
        for run in _runs_of_rows(self._path, self.name, 0, None, self._block_bytes):
            if len(content) >= _MOST_OPENING_BYTES or _count_lines(content) > SAMPLE_ROWS:
                return content, True
            content += run
        return content, False

    def _marked(self, form: _Form, start: int, line: int) -> Iterator[Body]:
        """The blocks in which a cell may have a decimal mark. The first can be the file's last."""
        for content in _runs_of_rows(self._path, self.name, start, None, self._block_bytes):
            has_comma = b"," in content and (form.delimiter != "," or b'"' in content)
            if (has_comma or b"." in content) and (layout := form.layout(content, line)):
                yield open_body(layout)
            line += _count_lines(content)

    def _cut(self) -> list[Part]:
        form, start, line, row_bytes = self._opening
        part = functools.partial(
            TextPart,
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
        sizes = ((len(content), _count_lines(content)) for content in runs)
        while some := list(itertools.islice(sizes, self.part_bytes // self._block_bytes)):
            size, n_lines = map(sum, zip(*some, strict=True))
            parts.append(part(n_rows=max(n_lines, 1), span=(start, start + size), first_line=line))
            start, line = start + size, line + n_lines
        return parts


def _runs_of_rows(
    path: Path, name: str, start: int, stop: int | None, size: int
) -> Iterator[bytes]:
    """The bytes between those places, in runs of about that size that end where a row does."""
    try:
        with path.open("rb") as raw:
            file = gzip.GzipFile(fileobj=raw) if raw.peek(2)[:2] == b"\x1f\x8b" else raw
            file.seek(start)
            rest = b""
            while fresh := file.read(size if stop is None else min(size, stop - file.tell())):
                content = rest + fresh
                if len(content) > limits().whole_bytes + size:
                    raise TooLarge(f"{name}: a line is longer than 1 GiB. Check its format.")
                end = _end_of_last_row(content) if len(fresh) == size else len(content)
                if end:
                    yield content[:end]
                rest = content[end:]
            if rest:
                yield rest
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise InputError(f"{name}: the gzip data is damaged ({error}). Copy it again.") from None
    except OSError as error:
        raise unreadable(name, error) from None


def _end_of_last_row(content: bytes) -> int:
    """A line break inside quotation marks ends no row, unless a stray mark makes all seem so."""
    last = content.rfind(b"\n") + 1 or content.rfind(b"\r", 0, -1) + 1
    if not last or content.count(b'"', 0, last) % 2 == 0:
        return last
    codes = np.frombuffer(content, np.uint8, last)
    ends, quotes = (np.flatnonzero(codes == code) for code in (codes[-1], ord('"')))
    outside = ends[np.searchsorted(quotes, ends) % 2 == 0]
    return int(outside[-1]) + 1 if len(outside) else last


def _count_lines(content: bytes) -> int:
    lone_returns = content.count(b"\r") - content.count(b"\r\n") if b"\r" in content else 0
    return content.count(b"\n") + lone_returns
