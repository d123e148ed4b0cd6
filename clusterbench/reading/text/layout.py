"""Where a sheet's data starts, what its columns are called, and how it writes decimals."""

import itertools
import logging
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property

from clusterbench.common.errors import InputError
from clusterbench.common.text import first_few
from clusterbench.common.wording import tell
from clusterbench.reading.amounts import holds_numbers, notation_of
from clusterbench.reading.missing import DeclaredMissing
from clusterbench.reading.options import ReadOptions
from clusterbench.reading.text.below_header import count_rows_of_units, repeatable, trimmed
from clusterbench.reading.text.header import find_header
from clusterbench.reading.text.numeric_header import names_columns
from clusterbench.reading.text.sheet import BLANKS, SAMPLE_ROWS, Row, Sheet, first_rows, usual_width
from clusterbench.reading.text.short_header import (
    count_spare_cells,
    has_quoted_row_numbers,
    names_start_at_first_column,
)

log = logging.getLogger(__name__)


@dataclass
class Skipped:
    """The lines among the data that are no rows."""

    blank: list[range] = field(default_factory=list)  # or comments
    headers: list[int] = field(default_factory=list)


@dataclass(frozen=True)
class Layout:
    sheet: Sheet
    width: int
    header: list[str] | None
    skipped: int  # rows above the data
    starts_with_text: bool = False  # its first column is not one of numbers
    n_spare: int = 0  # empty cells at the end of each row, which are no columns
    repeatable: frozenset[tuple[str, ...]] = frozenset()  # rows above the data, if they come again

    @property
    def headings(self) -> list[str | None]:
        """As they came; each is None if there is no header."""
        if self.header is None:
            return [None] * self.width
        return list((self.header + [""] * self.width)[: self.width])

    @cached_property
    def starts_of_repeats(self) -> set[str]:
        """The first cell of each row that may be a header, in this order or another."""
        return {cell for cells in self.repeatable for cell in cells}

    def rows(self, skipped: Skipped | None = None) -> Iterator[Row]:
        """The data rows, each of `width` cells. Notes the other lines among them."""
        skipped, starts, merged = skipped or Skipped(), self.starts_of_repeats, self.sheet.merged
        last: Row | None = None
        for row in itertools.islice(self.sheet.rows(), self.skipped, None):
            line, cells = row
            if last and line > last[0] + 1 and (blank := range(self._line_after(last), line)):
                skipped.blank.append(blank)
            last = row
            # The second ends a table that was pasted from Markdown.
            if (cells[0][:1] == "#" and self._is_comment(cells)) or cells == ["```"]:
                skipped.blank.append(range(line, line + 1))
                continue
            if cells[0].strip() in starts and self.is_repeat(row):
                skipped.headers.append(line)
                continue
            if merged and line in merged:
                cells = [cell or merged[line].get(place, "") for place, cell in enumerate(cells)]
            if len(cells) != self.width:
                if "".join(cells[self.width :]).strip():
                    raise InputError(
                        f"{self.sheet.name}, row {line}: {len(cells)} cells, where the other rows "
                        f"have {self.width}. Remove the extra cell, or quote one that holds the "
                        f"delimiter{', or give every column a name' if self.n_spare else ''}."
                    )
                cells = (cells + [""] * self.width)[: self.width]
            yield line, cells

    def is_repeat(self, row: Row) -> bool:
        """Of a row above the data, as where files were joined."""
        if (cells := trimmed(row[1])) in self.repeatable:
            return True
        names = trimmed(self.header or ())
        if names in self.repeatable and sorted(cells) == sorted(names):
            raise InputError(
                f"{self.sheet.name}, row {row[0]}: the header comes again, with its columns in "
                "another order. Give the files that were joined the same order."
            )
        return False

    def _line_after(self, row: Row) -> int:
        line, cells = row
        breaks = re.findall(r"\r\n?|\n", ",".join(cells)) if self.sheet.delimiter else ()
        return line + 1 + len(breaks)

    def _is_comment(self, cells: list[str]) -> bool:
        """In a column of names, `# 3` is a name like any other."""
        if len(cells) not in (self.width, self.width + self.n_spare):
            return True
        is_data = self.starts_with_text and any(map(holds_numbers, cells[1:]))
        return cells[0][:2] in ("#", "# ") and not is_data


def find_layout(sheet: Sheet, options: ReadOptions) -> Layout:
    sample = first_rows(sheet.rows(), SAMPLE_ROWS)
    if not sample:
        raise InputError(f"{sheet.name}: there is no data in it.")
    if sheet.header is not None:
        return Layout(sheet, len(sheet.header), sheet.header, 0, 0 in sheet.text_columns)
    layout = _with_header(sheet, sample, options.header)
    if layout.header is None:
        return layout
    width, rows = layout.width, [cells for _, cells in sample]
    rows = [cells[:width] if len(cells) == width + layout.n_spare else cells for cells in rows]
    count = count_rows_of_units(rows[layout.skipped :], width, DeclaredMissing(options.missing))
    for line, cells in sample[layout.skipped : (start := layout.skipped + count)]:
        shown = first_few([repr(cell[:30]) for cell in trimmed(cells)], 5)
        tell(sheet.name, f"row {line}: skipped, as a row of units or a second header: {shown}.")
    above = repeatable(rows[:start], rows[start:], width)
    return replace(layout, skipped=start, repeatable=frozenset(above))


def _with_header(sheet: Sheet, sample: list[Row], has_header: bool | None) -> Layout:
    width = usual_width(sample)
    if n_spare := _spare_cells_in(sheet, sample, width):
        log.info("%s: each row ends with a delimiter, which is ignored.", sheet.name)
        sheet = replace(sheet, once_misread="a delimiter at the end of each row")
        sample = [(n, row[:-n_spare] if len(row) == width else row) for n, row in sample]
        width -= n_spare
    header, skipped = find_header(sample, width, has_header, sheet.has_times)
    if header is not None and len(header) < width:
        regular = [row for row in sample[skipped:] if len(row[1]) == width]
        if names_start_at_first_column(sheet, regular):
            sheet = replace(sheet, once_misread="a last column without a name")
        else:
            header = [""] * (width - len(header)) + header
    firsts = [row[0] for _, row in sample[skipped:] if len(row) == width and row[0][:1] != "#"]
    starts_with_text = 2 * sum(map(holds_numbers, firsts)) <= len(firsts)
    layout = Layout(sheet, width, header, skipped, starts_with_text, n_spare)
    if header is None and _starts_with_size(layout, sample[skipped]):
        log.info("%s, row %d: read as the size, n d.", sheet.name, sample[skipped][0])
        layout = replace(layout, skipped=skipped + 1)
    if n_titles := skipped - (header is not None):
        log.info("%s: skipped %d line(s) of text above the data.", sheet.name, n_titles)
    if header is None and sheet.delimiter == ",":
        _refuse_lone_decimal_commas(layout, sample)
    if header is None and has_header is None and layout.skipped < len(sample):
        return _with_numeric_header(layout, sample[layout.skipped :])
    return layout


def _spare_cells_in(sheet: Sheet, sample: list[Row], width: int) -> int:
    count = count_spare_cells(sample, width)
    first = next(row for row in sample if len(row[1]) == width)
    return 0 if count == 1 and has_quoted_row_numbers(sheet, first) else count


def _with_numeric_header(layout: Layout, rows: list[Row]) -> Layout:
    (line, cells), name = rows[0], layout.sheet.name
    verdict = names_columns([cells for _, cells in rows]) if len(cells) == layout.width else "no"
    if verdict == "surely":
        log.info("%s, row %d: read as the header. If it is data, pass --no-header.", name, line)
        return replace(layout, header=cells, skipped=layout.skipped + 1)
    if verdict == "perhaps":
        log.warning(
            "%s, row %d: read as data, though its numbers count up like column names. "
            "If it is the header, pass --header.",
            *(name, line),
        )
    return layout


def _starts_with_size(layout: Layout, first: Row) -> bool:
    words = " ".join(first[1]).split()
    if len(words) != 2 or not all(word.isdecimal() and len(word) < 18 for word in words):
        return False
    has_words = (
        layout.starts_with_text and layout.width > 2
    )  # as word vectors do, which d leaves out
    if int(words[1]) not in (layout.width, layout.width - has_words):
        return False
    if layout.sheet.goes_on:  # so its rows cannot be counted
        return layout.width > 2
    following = sum(1 for _ in layout.sheet.rows()) - layout.skipped - 1
    if layout.width == 2:  # it could be a point; in a short file with delimiters, it likely is
        return int(words[0]) == following >= (2 if layout.sheet.delimiter == BLANKS else 10)
    if int(words[0]) != following:
        raise InputError(
            f"{layout.sheet.name}, row {first[0]}: it announces {words[0]} rows, but {following} "
            "follow. Get the whole file, or remove that line."
        )
    return True


def _refuse_lone_decimal_commas(layout: Layout, sample: list[Row]) -> None:
    """Two columns of whole numbers are suspect under a single name, or with cells like `05`."""
    data = [cells for _, cells in sample[layout.skipped :]]
    suspect = layout.skipped or any(len(c) == 2 and re.match(r"0\d", c[1]) for c in data)
    if suspect and layout.width == 2 and all(notation_of(",".join(cells)) for cells in data):
        raise InputError(
            f"{layout.sheet.name}, row {sample[layout.skipped][0]}: {','.join(data[0])!r} is one "
            "number with a decimal comma, or two columns. For one, pass --delimiter ';'. "
            "For two, give both a name in a header."
        )
