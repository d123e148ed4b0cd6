"""A dissimilarity matrix whose rows grow or shrink by one cell each, as PHYLIP writes it."""

import contextlib
import itertools
from dataclasses import replace

from clusterbench.common.errors import InputError
from clusterbench.reading.numerals import is_number, parse_either
from clusterbench.reading.sizes import check_filled_in
from clusterbench.reading.text.below_header import trimmed
from clusterbench.reading.text.delimited import DELIMITERS, delimited_sheet
from clusterbench.reading.text.sheet import Row, Sheet, first_rows

_TELLING_ROWS = 6


def as_square(sheet: Sheet, may_be_split_otherwise: bool) -> Sheet:
    """With the other triangle empty, and a header. A square only loses a first line with its size.

    Delimiters are told by rows of one width, so for a triangle each is tried.
    """
    others = DELIMITERS if may_be_split_otherwise and sheet.content else ()
    resplit = (delimited_sheet(sheet.name, sheet.content or b"", sheet.encoding, d) for d in others)
    for each in map(_without_its_size, itertools.chain([sheet], resplit)):
        with contextlib.suppress(InputError):  # a wrong delimiter may leave a quote open
            if steps := _steps(each):
                break
    else:
        return _without_its_size(sheet)
    rows = [(line, list(trimmed(cells))) for line, cells in each.rows()]
    check_filled_in(sheet.name, len(rows), len(rows))
    return _filled_out(each, rows[steps[0] != steps[-1] :], steps[-1])


def _steps(sheet: Sheet) -> list[int]:
    """In width, from row to row, if they are those of a triangle. Its first line may have names."""
    first = [trimmed(cells) for _, cells in first_rows(sheet.rows(), _TELLING_ROWS)]
    steps = [len(later) - len(cells) for cells, later in itertools.pairwise(first)]
    is_even = set(steps[1:]) in ({1}, {-1}) and (len(steps) > 2 or steps[0] == steps[1])
    return steps if is_even else []


def _without_its_size(sheet: Sheet) -> Sheet:
    """A lone whole number, above rows that start with names."""
    with contextlib.suppress(InputError, ValueError):
        (_, size), (_, first) = first_rows(sheet.rows(), 2)
        if len(size) == 1 and size[0].strip().isdecimal() and first[0][:1].isalpha():
            return replace(
                sheet, rows=lambda: itertools.islice(sheet.rows(), 1, None), content=None
            )
    return sheet


def _filled_out(sheet: Sheet, rows: list[Row], step: int) -> Sheet:
    for place, (line, cells) in enumerate(rows):
        if len(cells) != (expected := len(rows[0][1]) + step * place):
            raise InputError(
                f"{sheet.name}, row {line}: {len(cells)} cells, where this row of the triangle "
                f"must have {expected}. Correct it."
            )
    has_names = not all(is_number(cells[0]) for _, cells in rows)
    names = [cells[0] if has_names else "" for _, cells in rows]
    values = [cells[has_names:] for _, cells in rows]
    shortest = len(values[0 if step > 0 else -1])
    has_diagonal = all(own and parse_either(own[-1 if step > 0 else 0]) == 0 for own in values)
    if shortest > 1 or (shortest and has_names and not has_diagonal):
        raise InputError(
            f"{sheet.name}: its triangle lacks a row, or has names that are numbers. Give each "
            "unit a row, and save the matrix as a square if its names are numbers."
        )
    lines = [line for line, _ in rows]
    if shortest and not has_diagonal:  # the row that would be empty is not there
        place = 0 if step > 0 else len(values)
        values.insert(place, [])
        lines, names = list(range(1, len(values) + 1)), [""] * len(values)
    count = len(values)
    gaps = ([""] * (count - len(own)) for own in values)
    square = [own + gap if step > 0 else gap + own for own, gap in zip(values, gaps, strict=True)]
    for place, own in enumerate(square):
        own[place] = "0"
    made = [
        (line, [name, *own] if has_names else own)
        for line, name, own in zip(lines, names, square, strict=True)
    ]
    header = ["", *names] if has_names else [str(number + 1) for number in range(count)]
    return replace(sheet, rows=lambda: iter(made), header=header, content=None)
