"""One worksheet of an .xlsx workbook as a `Sheet`."""

import io
import logging
from collections import Counter
from typing import Any

from clusterbench.errors import InputError, unknown
from clusterbench.reading.numerals import holds_numbers
from clusterbench.reading.sheet import SAMPLE_ROWS, Row, Sheet

log = logging.getLogger(__name__)

SparseRows = dict[int, dict[int, str]]  # by line and column

_WIDEST_GAP = 50  # in empty columns


def workbook_sheet(name: str, content: bytes, wanted: str | None, decimal: str | None) -> Sheet:
    """The worksheet of that name or number; or else the first with a table."""
    import openpyxl

    try:
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
        worksheets = {each.title: each for each in book.worksheets}
        title = _choose(name, worksheets) if wanted is None else _find(name, worksheets, wanted)
        rows = _dense(_filled_cells(worksheets[title], decimal or "."))
    except InputError:
        raise
    except Exception as error:  # openpyxl lets its parsers' own errors through
        raise unreadable_workbook(name, error) from None
    return Sheet(f"{name}, sheet {title!r}" if len(worksheets) > 1 else name, lambda: iter(rows))


def unreadable_workbook(name: str, error: Exception) -> InputError:
    return InputError(
        f"{name}: not a readable .xlsx workbook ({error}). Unzip it, or save it again."
    )


def _find(name: str, worksheets: dict[str, Any], wanted: str) -> str:
    titles = list(worksheets)
    if wanted in titles:
        return wanted
    if wanted.isdecimal() and 1 <= int(wanted) <= len(titles):
        return titles[int(wanted) - 1]
    raise InputError(f"{name}: {unknown('sheet', wanted, titles)}")


def _choose(name: str, worksheets: dict[str, Any]) -> str:
    samples = {title: _filled_cells(each, ".", SAMPLE_ROWS) for title, each in worksheets.items()}
    filled = [title for title, rows in samples.items() if rows]
    tables = [title for title in filled if _has_table(samples[title])]
    title, *others = tables or filled or worksheets
    if tables and len(filled) > 1:
        which = f"; {', '.join(map(repr, others))} would do too" if others else ""
        log.info(
            "%s: read the sheet %r, the %s one with a table%s. --sheet chooses.",
            *(name, title, "first" if others else "only", which),
        )
    return title


def _has_table(rows: SparseRows) -> bool:
    """Whether some column is mostly numbers."""
    counts = Counter(
        column for cells in rows.values() for column, cell in cells.items() if holds_numbers(cell)
    )
    return max(counts.values(), default=0) >= max(len(rows) / 2, 2)


def _filled_cells(worksheet: Any, decimal: str, most: int | None = None) -> SparseRows:
    """True numbers are written with the decimal mark that the text cells have."""

    def text(value: Any) -> str:
        return str(value).replace(".", decimal) if isinstance(value, float) else str(value)

    rows: SparseRows = {}
    worksheet.reset_dimensions()  # some writers state them wrongly
    for line, values in enumerate(worksheet.iter_rows(values_only=True), start=1):
        cells = {column: text(value) for column, value in enumerate(values) if value is not None}
        if filled := {column: cell for column, cell in cells.items() if cell.strip()}:
            rows[line] = filled
        if len(rows) == most:
            break
    return rows


def _dense(rows: SparseRows) -> list[Row]:
    """A stray cell far to the right does not bring the columns before it along."""
    columns: list[int] = []
    for column in sorted({column for cells in rows.values() for column in cells}):
        after_last = columns[-1] + 1 if columns else 0
        columns += range(column if column - after_last > _WIDEST_GAP else after_last, column + 1)
    return [(line, [cells.get(column, "") for column in columns]) for line, cells in rows.items()]
