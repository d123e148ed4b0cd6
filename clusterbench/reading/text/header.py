"""Tell the rows above a sheet's data, titles and a header, from the data itself.

When in doubt a row is data, so that a mistyped number is reported and not skipped.
"""

from collections import Counter
from dataclasses import dataclass
from itertools import takewhile

from clusterbench.reading.amounts import holds_numbers, is_limit
from clusterbench.reading.numerals import is_missing
from clusterbench.reading.text.sheet import Row
from clusterbench.reading.times import is_iso_time


def find_header(
    sample: list[Row], width: int, has_header: bool | None, has_times: bool = False
) -> tuple[list[str] | None, int]:
    """The columns' names, which may be too few or None, and the number of rows above the data."""
    given = [_uncommented(cells, width) for _, cells in sample]
    rows = _with_limits_as_numbers(given)
    if has_times and not numeric_columns(rows, width):
        rows = [["0" if is_iso_time(cell) else cell for cell in cells] for cells in rows]
    shape = _Shape(width, numeric_columns(rows, width) or list(range(width)))
    above = list(takewhile(lambda cells: not shape.is_data(cells), rows[:-1]))

    def is_set_apart(index: int) -> bool:
        """As a title is, which may happen to have as many cells as the header."""
        blank_line_follows = sample[index + 1][0] > sample[index][0] + 1
        return blank_line_follows or (width == 1 and " " in rows[index][0].strip())

    def heads_groups(index: int) -> bool:
        """As merged cells do, above the columns' own names."""
        return index + 1 in candidates and len(_filled(rows[index])) < len(_filled(rows[index + 1]))

    candidates = [index for index, cells in enumerate(above) if shape.is_header(cells)]
    if candidates and has_header is not False:
        index = next(
            (each for each in candidates if not (is_set_apart(each) or heads_groups(each))),
            candidates[-1],
        )
    else:
        index = len(list(takewhile(shape.is_title, above)))
        if not has_header:
            return None, index
    return given[index], index + 1


@dataclass(frozen=True)
class _Shape:
    width: int
    numeric: list[int]

    def is_data(self, cells: list[str]) -> bool:
        return len(cells) >= self.width and all(holds_numbers(cells[c]) for c in self.numeric)

    def is_header(self, cells: list[str]) -> bool:
        names = [cells[c].strip() for c in self.numeric if c < len(cells)]
        spans = len(cells) >= self.width - (self.width > 2) and not _filled(cells[self.width :])
        alone = self.width > 1 and not _filled(cells[1:])
        return spans and not alone and _is_prose(names) and 2 * len(_filled(names)) >= len(names)

    def is_title(self, cells: list[str]) -> bool:
        first, *others = _filled(cells) or ["#"]
        odd = len(cells) != self.width or (self.width > 1 and not others)
        return first[0] == "#" or (odd and _is_prose([first]))


def numeric_columns(rows: list[list[str]], width: int) -> list[int]:
    """Going by the later rows, which are surely data."""
    regular = [cells for cells in rows if len(cells) == width]
    later = regular[len(regular) // 2 :]
    columns = ([cells[column] for cells in later] for column in range(width))
    counts = [sum(holds_numbers(cell) or is_limit(cell) for cell in cells) for cells in columns]
    return [c for c, count in enumerate(counts) if 2 * count > len(later)]


def _with_limits_as_numbers(rows: list[list[str]]) -> list[list[str]]:
    """`<10` can name a column, but not one that has more such cells."""
    found = [
        (place, column)
        for place, cells in enumerate(rows)
        for column, cell in enumerate(cells)
        if is_limit(cell)
    ]
    counts, rows = Counter(column for _, column in found), list(map(list, rows))
    for place, column in found:
        if counts[column] > 1:
            rows[place][column] = "0"
    return rows


def _uncommented(cells: list[str], width: int) -> list[str]:
    """NumPy writes a header as a comment: `# x y`, or `# x,y`."""
    if any(map(holds_numbers, cells)):
        return cells
    if cells[0] == "#" and len(cells) == width + 1:
        return cells[1:]
    return [cells[0].removeprefix("# "), *cells[1:]] if len(cells) == width > 1 else cells


def _filled(cells: list[str]) -> list[str]:
    return [cell.strip() for cell in cells if cell.strip()]


def _is_prose(cells: list[str]) -> bool:
    """Words, and not numbers gone wrong."""
    if len(cells) == 1 and cells[0].lstrip("+-")[:1].isdigit() and " " not in cells[0]:
        return False
    return not any(map(holds_numbers, cells)) and not all(map(is_missing, cells))
