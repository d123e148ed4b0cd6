"""Delimited text in parts. Its layout is told from its first lines."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from clusterbench.common.errors import TooLarge
from clusterbench.reading import formats
from clusterbench.reading.parts.lines import LinesParts, Opening, check_encoding
from clusterbench.reading.source import Extent, Source
from clusterbench.reading.text.body import Body
from clusterbench.reading.text.delimited import continued_sheet
from clusterbench.reading.text.layout import Layout
from clusterbench.reading.text.sheet import SAMPLE_ROWS
from clusterbench.reading.text.text_source import TextSource, decimal_mark, layout_of, open_body

_MOST_OPENING_BYTES = 2**25


class _Form(NamedTuple):
    blank: Layout  # that of the file, without its rows
    decimal: str = ""

    def layout(self, content: bytes, first_line: int) -> Layout | None:
        sheet = self.blank.sheet
        check_encoding(sheet.name, content, sheet.encoding, first_line)
        layout = replace(self.blank, sheet=continued_sheet(sheet, content, first_line))
        return layout if next(layout.rows(), None) else None

    def source(self, content: bytes, first_line: int, extent: Extent) -> Source | None:
        layout = self.layout(content, first_line)
        return TextSource(layout, self.decimal, extent) if layout else None


class TextParts(LinesParts):
    def joined(self, excerpts: list[Any], extent: Extent) -> Source:
        source = self._opening.form.source(b"".join(excerpts), 1, extent)
        assert source is not None
        return source

    def _open(self) -> Opening:
        content, goes_on = self._first_lines()
        if not formats.is_delimited(formats.text_start(self.name, content, self._options)[1]):
            raise TooLarge(f"{self.name}: its format cannot be read in parts. Save it as CSV.")
        sheet = formats.text_sheet(self.name, content, self._options)
        layout = layout_of(replace(sheet, goes_on=goes_on), self._options)
        lines, line = content.splitlines(keepends=True), next(layout.rows())[0]
        above = sum(map(len, lines[: line - 1]))
        form = _Form(
            replace(layout, sheet=replace(layout.sheet, rows=_no_rows, content=None), skipped=0)
        )
        decimal = self._options.decimal or decimal_mark(sheet, self._marked(form, above, line))
        row_bytes = (len(content) - above) / (len(lines) - line + 1)
        return Opening(form._replace(decimal=decimal), above, line, row_bytes)

    def _first_lines(self) -> tuple[bytes, bool]:
        """As many as tell the layout of a whole file, and whether more follow."""
        content = b""
        for run, line in self._runs():
            if len(content) >= _MOST_OPENING_BYTES or line > SAMPLE_ROWS + 1:
                return content, True
            content += run
        return content, False

    def _marked(self, form: _Form, start: int, first_line: int) -> Iterator[Body]:
        """The blocks in which a cell may have a decimal mark. The first can be the file's last."""
        for content, line in self._runs(start, first_line):
            has_comma = b"," in content and (form.blank.sheet.delimiter != "," or b'"' in content)
            if (has_comma or b"." in content) and (layout := form.layout(content, line)):
                yield open_body(layout)


def _no_rows() -> Iterator[Any]:
    return iter(())
