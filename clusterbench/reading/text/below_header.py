"""Rows below a header that are no data: units, and the header of a file that was joined on."""

import re
from collections.abc import Sequence

from clusterbench.reading.amounts import holds_numbers, is_limit, parse_amount
from clusterbench.reading.missing import DeclaredMissing
from clusterbench.reading.numerals import is_missing, is_number
from clusterbench.reading.text.header import numeric_columns

_MOST_ROWS_OF_UNITS = 3  # a logger writes the unit, and below it how the value was taken
_NAMES = (
    r"[kMGcdmµμunp]?(m|g|[lL]|s|mol|Pa|bar|Wh?|J|V|A|Hz|N|B|cal|M|U)|(?i:h|hrs?|min|secs?|d|yrs?|"
    r"(year|month|week|day|hour|minute|second|met(er|re)|gram|mile|degree|dollar|euro)s?|in|inch|"
    r"ft|lbs?|oz|mph|psi|pp[mb]|[rb]pm|mmHg|dB|deg ?[CF]?|percent|pct|count)|°[CF]?|[CFKt‰]"
)
_UNIT = re.compile(rf"[\[(].+[\])]|({_NAMES})(\^?-?\d|[²³])?( ?[/·*] ?({_NAMES})(\^?-?\d|[²³])?)*")


def count_rows_of_units(rows: list[list[str]], width: int, missing: DeclaredMissing) -> int:
    """Among the first of `rows`, which follow the header."""
    numeric = numeric_columns(rows, width)
    count, most = 0, min(_MOST_ROWS_OF_UNITS, len(rows) - 1)
    while count < most and _has_units(rows[count], rows[count + 1 :], numeric, missing):
        count += 1
    return count


def repeatable(
    above: Sequence[list[str]], rows: list[list[str]], width: int
) -> set[tuple[str, ...]]:
    """Those of the rows above the data that cannot be data too, should they come again."""
    found = set(map(trimmed, above))
    others = [cells for cells in rows if len(cells) == width and trimmed(cells) not in found]
    numeric = numeric_columns(others, width)

    def is_no_data(cells: tuple[str, ...]) -> bool:
        places = [column for column in numeric if column < len(cells)]
        if not all(is_number(cells[c]) or is_missing(cells[c]) for c in places):
            return True
        if places:  # a header such as 0,1,2 or 2019,2020
            return any(not any(row[c].strip().isdecimal() for row in others) for c in places)
        recurs = any(
            row[c].strip() == cell for row in others for c, cell in enumerate(cells[:width])
        )
        return len(cells) > 1 and bool(others) and not recurs

    return set(filter(is_no_data, found))


def trimmed(cells: Sequence[str]) -> tuple[str, ...]:
    """Without blanks, and without empty cells at the end."""
    stripped = [cell.strip() for cell in cells]
    while stripped and not stripped[-1]:
        stripped.pop()
    return tuple(stripped)


def _has_units(
    cells: list[str], later: list[list[str]], numeric: list[int], missing: DeclaredMissing
) -> bool:
    """Known units, or unlike words that come nowhere else. `n.d.` in each cell is a row of data."""
    words = {c: cells[c].strip() for c in numeric if c < len(cells) and not is_missing(cells[c])}
    if not words or any(holds_numbers(w) or is_limit(w) or w in missing for w in words.values()):
        return False
    if 2 * sum(map(_is_unit, words.values())) >= len(words):
        return True
    recurs = any(
        row[c].strip() == word
        for row in later
        if row != cells
        for c, word in words.items()
        if c < len(row)
    )
    return len(set(words.values())) > 1 and not recurs


def _is_unit(word: str) -> bool:
    amount = parse_amount(f"1 {word}")
    return bool(_UNIT.fullmatch(word) or (amount and amount.notation.unit))
