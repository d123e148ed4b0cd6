"""One worksheet of an .xlsx workbook as a `Sheet`."""

import bisect
import io
import logging
import zipfile
from collections import Counter
from typing import Any

from clusterbench.common.errors import InputError, unknown
from clusterbench.common.text import first_few
from clusterbench.reading.amounts import holds_numbers
from clusterbench.reading.sizes import check_filled_in
from clusterbench.reading.text.sheet import SAMPLE_ROWS, Sheet
from clusterbench.reading.text.worksheet_markup import Markup, markup_of

log = logging.getLogger(__name__)

SparseRows = dict[int, dict[int, str]]  # by line and column

_WIDEST_GAP = 50  # in empty columns
_SAVE_AGAIN = "Open the workbook in a spreadsheet, and save it"


def workbook_sheet(name: str, content: bytes, wanted: str | None, decimal: str | None) -> Sheet:
    """The worksheet of that name or number; or else the first visible one with a table."""
    import openpyxl

    try:
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
        worksheets = {each.title: each for each in book.worksheets}
        title = _choose(name, worksheets) if wanted is None else _find(name, worksheets, wanted)
        cells = _filled_cells(worksheets[title], decimal or ".")
        markup = markup_of(
            zipfile.ZipFile(io.BytesIO(content)).read(worksheets[title]._worksheet_path)
        )
    except InputError:
        raise
    except Exception as error:  # openpyxl lets its parsers' own errors through
        raise unreadable_workbook(name, error) from None
    name = f"{name}, sheet {title!r}" if len(worksheets) > 1 else name
    _check_formulas(
        name, markup, awaits_calculation=bool(book.calculation and book.calculation.fullCalcOnLoad)
    )
    _mention_hidden(name, markup, cells)
    columns, before = _columns_of(cells), list(worksheets.values())[: list(worksheets).index(title)]
    check_filled_in(name, len(cells), len(columns))
    rows = [(line, [own.get(column, "") for column in columns]) for line, own in cells.items()]
    is_passed_over = wanted is None and any(map(_is_hidden, before))
    misread, merged = "a hidden sheet" if is_passed_over else "", _merged(markup, cells, columns)
    return Sheet(name, lambda: iter(rows), once_misread=misread, has_times=True, merged=merged)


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
    candidates = tables or filled or list(worksheets)
    visible = [title for title in candidates if not _is_hidden(worksheets[title])]
    title, *others = visible or candidates
    if not visible:
        log.warning("%s: no visible sheet has a table, so read the hidden %r.", name, title)
    elif tables and len(filled) > 1:
        which = f"; {', '.join(map(repr, others))} would do too" if others else ""
        rank = ("first" if others else "only") + (" visible" if visible != candidates else "")
        log.info(
            "%s: read the sheet %r, the %s one with a table%s. --sheet chooses.",
            *(name, title, rank, which),
        )
    return title


def _is_hidden(worksheet: Any) -> bool:
    return bool(worksheet.sheet_state != "visible")


def _check_formulas(name: str, markup: Markup, awaits_calculation: bool) -> None:
    """A program that writes formulas cannot work them out. It stores no value, or 0 for all."""
    from openpyxl.utils import get_column_letter

    if markup.unworked_formula:
        line, column = markup.unworked_formula
        raise InputError(
            f"{name}, cell {get_column_letter(column)}{line}: its formula has no stored value. "
            f"{_SAVE_AGAIN}."
        )
    if awaits_calculation and markup.formula_values == {"0"}:
        log.warning(
            "%s: every formula has the stored value 0. %s, if that is wrong.", name, _SAVE_AGAIN
        )


def _mention_hidden(name: str, markup: Markup, rows: SparseRows) -> None:
    from openpyxl.utils import get_column_letter

    lines = sorted(markup.hidden_rows & rows.keys())
    columns = sorted(markup.hidden_columns & {c + 1 for cells in rows.values() for c in cells})
    for noun, hidden in (("row", map(str, lines)), ("column", map(get_column_letter, columns))):
        if which := first_few(list(hidden), 5):
            log.info("%s: the hidden %s(s) %s are read like the others.", name, noun, which)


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


def _columns_of(rows: SparseRows) -> list[int]:
    """A stray cell far to the right does not bring the columns before it along."""
    columns: list[int] = []
    for column in sorted({column for cells in rows.values() for column in cells}):
        after_last = columns[-1] + 1 if columns else 0
        columns += range(column if column - after_last > _WIDEST_GAP else after_last, column + 1)
    return columns


def _merged(markup: Markup, rows: SparseRows, columns: list[int]) -> SparseRows:
    """The value of the range that covers each cell, by its line and its place among `columns`."""
    from openpyxl.utils.cell import range_boundaries

    merged: SparseRows = {}
    lines = list(rows)
    for left, top, right, bottom in map(range_boundaries, markup.merged):
        if value := rows.get(top, {}).get(left - 1):
            places = range(
                bisect.bisect_left(columns, left - 1), bisect.bisect_left(columns, right)
            )
            for line in lines[bisect.bisect_left(lines, top) : bisect.bisect_right(lines, bottom)]:
                merged.setdefault(line, {}).update(dict.fromkeys(places, value))
    return merged
