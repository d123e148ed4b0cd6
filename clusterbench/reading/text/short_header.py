"""A header with fewer cells than its rows: which columns do its names belong to?

R leaves out the name of the first column, its row names. Other programs end each row of data, but
not the header, with a delimiter. To take one for the other would shift every name.
"""

import itertools
import logging
import re
from collections.abc import Sequence

from clusterbench.reading.numerals import is_number
from clusterbench.reading.text.sheet import Row, Sheet, lines_of, n_filled

log = logging.getLogger(__name__)


def count_spare_cells(rows: Sequence[Row], width: int) -> int:
    """The cells at the end of the rows that are always empty, and that a header does not reach."""
    above = list(itertools.takewhile(lambda row: len(row[1]) != width, rows))
    if not (shorter := [len(cells) for _, cells in above if len(cells) < width]):
        return 0
    filled = n_filled(row for row in rows if len(row[1]) == width)
    return next((width - count for count in reversed(shorter) if count >= filled), 0)


def has_quoted_row_numbers(sheet: Sheet, row: Row) -> bool:
    """As R writes them: `"1",42`, where no other number is quoted."""
    lines = lines_of(sheet.content or b"", sheet.encoding)
    text = next(itertools.islice(lines, row[0] - sheet.first_line, None), "")
    quoted_numbers = re.findall(r'"[-\d.,]*\d"', text)
    return bool(re.match(r'"\d+"', text)) and len(quoted_numbers) == 1


def names_start_at_first_column(sheet: Sheet, rows: Sequence[Row]) -> bool:
    """For a header that is too short for `rows`. Where that is a guess, it says so."""
    firsts = [cells[0].strip() for _, cells in rows]
    are_row_names = len(set(firsts)) == len(firsts) and all(
        cell.isdecimal() or not is_number(cell) for cell in firsts
    )
    is_last_rare = 2 * sum(bool(cells[-1].strip()) for _, cells in rows) < len(rows)
    if is_last_rare and not are_row_names:
        return True
    if rows and (is_last_rare or not are_row_names) and not has_quoted_row_numbers(sheet, rows[0]):
        log.warning(
            "%s: the header has fewer cells than the rows, so the first column is taken to have no "
            "name, as in R's files. If it is the last that has none, give it one.",
            sheet.name,
        )
    return False
