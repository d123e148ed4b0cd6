"""Tell whether a first row of numbers names the columns, as years or wavelengths do."""

from typing import Literal

import numpy as np

from clusterbench.reading.amounts import PERCENT, notation_of
from clusterbench.reading.numerals import is_number, parse_either

_YEARS = range(1700, 2201)
_FEWEST_ROWS = 10  # for their way of writing numbers to tell


def names_columns(rows: list[list[str]]) -> Literal["surely", "perhaps", "no"]:
    first, *later = rows
    places = [column for column, cell in enumerate(first) if is_number(cell)]
    later = [cells for cells in later if len(cells) == len(first)]
    if len(later) >= 2 and not places and _names_percentiles(first, later):
        return "surely"
    names = _whole_numbers(first, places)
    if len(later) < 2 or len(names) < 2 or (np.diff(names) <= 0).any():
        return "no"
    is_count_from_0 = names == list(range(len(names)))
    has_corner = not first[0].strip() and all(cells[0].strip() for cells in later)
    if has_corner and is_count_from_0:  # as pandas writes by default
        return "surely"
    if any(_is_even(_whole_numbers(cells, places)) for cells in later) and len(names) > 2:
        return "no"

    below = [[cells[c] for cells in later if is_number(cells[c])] for c in places]
    decimals = np.mean([not _is_whole(cell) for cells in below for cell in cells] or [False])
    is_apart = all(map(_is_far_from, names, below))
    are_years = all(name in _YEARS for name in names)
    if is_apart and (are_years or (len(names) > 2 and decimals > 0.5 and names[0] > 0)):
        return "surely"
    if is_count_from_0 and decimals == 1 and len(later) >= _FEWEST_ROWS:
        return "surely"
    counts_up = names[-1] - names[0] == len(names) - 1
    is_alone = not any(np.array_equal(np.diff(_whole_numbers(c, places)), [1]) for c in later)
    is_telling = are_years or (len(names) > 2 and _is_even(names)) or (counts_up and is_alone)
    return "perhaps" if is_telling else "no"


def _names_percentiles(first: list[str], later: list[list[str]]) -> bool:
    """Such as `25%,50%,75%`, above numbers without that sign."""
    places = [c for c, cell in enumerate(first) if cell.endswith(PERCENT) and notation_of(cell)]
    return bool(places) and not any(PERCENT in cells[c] for cells in later for c in places)


def _is_whole(cell: str) -> bool:
    return cell.strip().removeprefix("-").isdecimal()


def _whole_numbers(cells: list[str], places: list[int]) -> list[int]:
    """Or none, unless all of them are."""
    is_whole = all(_is_whole(cells[place]) and len(cells[place]) < 18 for place in places)
    return [int(cells[place]) for place in places] if is_whole else []


def _is_even(numbers: list[int]) -> bool:
    return len(set(np.diff(numbers))) == 1 and numbers[1] > numbers[0]


def _is_far_from(name: int, cells: list[str]) -> bool:
    """By more than the column's values are from each other, or by a factor of ten."""
    values = np.array([parse_either(cell) for cell in cells])
    if not len(values):
        return False
    gap = max(values.min() - name, name - values.max())
    return bool(gap > np.ptp(values) or values.min() > 10 * name > 0)
