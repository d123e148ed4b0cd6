"""Delimited text as a `Sheet`: finding its delimiter, and splitting its rows."""

import contextlib
import csv
import itertools
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from clusterbench.common.errors import InputError
from clusterbench.common.limits import limits
from clusterbench.reading.amounts import is_exact_amount
from clusterbench.reading.numerals import is_number, parse_vector
from clusterbench.reading.sizes import check_width, too_long_a_line
from clusterbench.reading.text.sheet import BLANKS, SAMPLE_ROWS, Row, Sheet, lines_of, usual_width
from clusterbench.reading.text.short_header import count_spare_cells

# In a tie the comma comes last: between digits it may be a decimal mark.
DELIMITERS = ("\t", ";", "|", BLANKS, ",")
_LONGEST_CELL = 2**31 - 1  # a cell may hold a long vector
_QUOTED_OR_LIST = re.compile(r'"[^"]*"|\[[^][]*\]|\{[^{}]*\}')
_SAMPLE_CHARACTERS, _FEWEST_LINES = 300_000, 5


def delimited_sheet(name: str, content: bytes, encoding: str, delimiter: str | None) -> Sheet:
    csv.field_size_limit(_LONGEST_CELL)
    _check_line_lengths(name, content)
    _check_widths(name, sample := _first_lines(lines_of(content, encoding)))
    declared = re.fullmatch(r'"?sep=(.)"?\s*', sample[0]) if sample else None  # as Excel writes
    if delimiter is None:
        delimiter = declared[1] if declared else _find_delimiter(sample)

    def rows() -> Iterator[Row]:
        found = _split_rows(name, lines_of(content, encoding), delimiter)
        return itertools.islice(found, 1 if declared else 0, None)

    return Sheet(name, rows, delimiter=delimiter, content=content, encoding=encoding)


def continued_sheet(sheet: Sheet, content: bytes, first_line: int) -> Sheet:
    """Of lines from the middle of its file."""
    csv.field_size_limit(_LONGEST_CELL)

    def rows() -> Iterator[Row]:
        lines = lines_of(content, sheet.encoding)
        return _split_rows(sheet.name, lines, str(sheet.delimiter), first_line)

    return replace(sheet, rows=rows, content=content, first_line=first_line, goes_on=False)


def _check_line_lengths(name: str, content: bytes) -> None:
    most, start = limits().line_bytes, 0
    while len(content) - start > most:
        ends = (content.rfind(mark, start, start + most + 1) for mark in (b"\n", b"\r"))
        if (start := 1 + next((end for end in ends if end >= 0), -1)) == 0:
            raise too_long_a_line(name)


def _check_widths(name: str, sample: list[str]) -> None:
    """Before they are split. A cell may have a decimal comma and a blank beside its delimiter."""
    for line in sample:
        if len(line) > 3 * limits().columns:
            bare = _QUOTED_OR_LIST.sub("", line)
            check_width(name, 1 + max(map(bare.count, ",;|\t")) // 2, is_exact=False)
            check_width(name, len(bare.split(None, 4 * limits().columns)) // 3, is_exact=False)


def _split_rows(
    name: str, lines: Iterable[str], delimiter: str, first_line: int = 1
) -> Iterator[Row]:
    record: list[str] = []  # the lines of the row in hand

    def noted() -> Iterator[str]:
        for text in map(_single_spaced, lines) if delimiter == BLANKS else lines:
            record.append(text)
            yield text

    reader = csv.reader(noted(), delimiter=delimiter, skipinitialspace=True)
    line = first_line
    try:
        for cells in reader:
            if len(record) > 1 and _runs_on(record, delimiter):
                raise csv.Error("a quoted cell runs on over the next rows")
            if "".join(cells).strip():
                yield line, cells
            line = reader.line_num + first_line
            record.clear()
    except csv.Error as error:
        raise InputError(f"{name}, line {line}: {error}. Close the quotation mark.") from None


def _single_spaced(line: str) -> str:
    """In a file of word vectors, a quotation mark is a word like any other."""
    line = line.replace("\t", " ").strip(" \r\n\f\v")
    if line[:1] == '"' and line.count('"') % 2:
        word, _, rest = line.partition(" ")
        if rest and all(map(is_number, rest.split())):
            return '"' + word.replace('"', '""') + '" ' + rest
    return line


def _runs_on(record: list[str], delimiter: str) -> bool:
    """Whether a cell of several lines is never closed properly, or those lines are rows."""
    try:
        list(csv.reader(record, delimiter=delimiter, skipinitialspace=True, strict=True))
    except csv.Error:
        return True
    plain = (line.replace('"', "").split(delimiter) for line in record if line.strip())
    first, *others = ([*map(is_number, cells)] for cells in plain)
    return any(first) and len(first) > 1 and bool(others) and all(each == first for each in others)


def _first_lines(lines: Iterable[str]) -> list[str]:
    sample, size = [], 0
    for line in itertools.islice(filter(str.strip, lines), SAMPLE_ROWS):
        sample.append(line)
        size += len(line)
        if size > _SAMPLE_CHARACTERS and len(sample) >= _FEWEST_LINES:
            break
    return sample


class _Fit(NamedTuple):
    """How well a delimiter suits some lines, the weightiest first."""

    suits_header: bool
    n_numbers: int  # in the rows of the usual width
    n_regular: int  # those rows
    has_columns: bool


def _find_delimiter(sample: list[str]) -> str:
    rows = {each: _sample_rows(sample, each) for each in DELIMITERS}
    fits = {each: _fit(rows[each]) for each in DELIMITERS}
    ranked = sorted(DELIMITERS, key=fits.__getitem__, reverse=True)
    best, second = ranked[:2]
    # With blanks inside some cells and other cells empty, blanks can seem to suit the header too.
    by_tabs, n_rows = fits["\t"], len(rows["\t"])
    if (
        best == BLANKS
        and by_tabs.suits_header
        and by_tabs.n_regular == n_rows > fits[best].n_regular
    ):
        return "\t"
    # Blanks also part the numbers inside a note, such as `63 x 74 x 11 cm`.
    is_rival = fits[second].n_numbers and fits[second].has_columns
    is_rival = is_rival and fits[second].n_regular >= fits[BLANKS].n_regular
    if best == BLANKS and is_rival and not fits[best].suits_header:
        is_decimal_mark = any(second in c and is_number(c) for _, row in rows[best] for c in row)
        if not is_decimal_mark and not any(_joins_numbers(cells) for _, cells in rows[second]):
            return second
    return best


def _sample_rows(sample: list[str], delimiter: str) -> list[Row]:
    """Line by line, if its quotation marks make no sense with this delimiter."""
    rows: list[Row] = []
    with contextlib.suppress(InputError):  # as when the sample ends inside a cell
        for row in _split_rows("", sample, delimiter):
            rows.append(row)
    if rows and 2 * rows[-1][0] > len(sample):
        return rows
    return [row for line in sample for row in _split_rows("", [line], delimiter)]


def _fit(rows: list[Row]) -> _Fit:
    width = usual_width(rows)
    widths = width, width - count_spare_cells(rows, width)
    regular = [cells for _, cells in rows if len(cells) in widths]
    counts = [sum(map(_count_numbers, cells)) for cells in regular]
    suits_header = width > 1 and counts[0] == 0 and 2 * sum(map(bool, counts)) >= len(counts)
    return _Fit(suits_header, sum(counts), len(regular), width > 1)


def _count_numbers(cell: str) -> int:
    return is_number(cell) or is_exact_amount(cell) or len(parse_vector(cell))


def _joins_numbers(cells: list[str]) -> bool:
    return any(len(words := c.split()) > 1 and all(map(is_number, words)) for c in cells)
