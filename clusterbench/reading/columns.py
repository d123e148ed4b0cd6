"""Which of a file's columns are clustered."""

import logging
import re
from collections.abc import Iterable

import numpy as np

from clusterbench.errors import InputError, unknown
from clusterbench.reading.numerals import is_missing, resembles_number
from clusterbench.reading.parsing import Parsed

log = logging.getLogger(__name__)

# With this share of numbers a column is numeric, and its other cells are errors.
NUMERIC_SHARE = 0.1


def find_columns(source: str, names: list[str], wanted: Iterable[str]) -> list[int]:
    """By name, by number from 1, or by a range of either: `3..7`, `3-7` or `height..weight`."""
    return [column for text in wanted for column in _span(source, names, text)]


def find_column(source: str, names: list[str], name: str) -> int:
    if names.count(name) > 1:
        raise InputError(f"{source}: two columns are called {name!r}. Use its number.")
    if name in names:
        return names.index(name)
    if name.isdecimal() and 1 <= int(name) <= len(names):
        return int(name) - 1
    raise InputError(f"{source}: {unknown('column', name, names)}")


def _span(source: str, names: list[str], text: str) -> range:
    ends = re.fullmatch(r"(.+?)\.\.(.+)", text) or re.fullmatch(r"(\d+)\s*-\s*(\d+)", text)
    first, last = (text, text) if text in names or not ends else map(str.strip, ends.groups())
    start, end = find_column(source, names, first), find_column(source, names, last)
    if start > end:
        raise InputError(f"{source}: the columns {text} run backwards. Write {last}..{first}.")
    return range(start, end + 1)


def numeric_columns(parsed: Parsed, reserved: set[int]) -> list[int]:
    """A notice names the others."""
    layout, values = parsed.layout, parsed.values
    sample = [cells for _, cells in parsed.body.sample]
    own_names, numeric, texts, empty = layout.own_names, [], [], []
    for column, name in enumerate(layout.names):
        if column in reserved:
            continue
        filled = [cells[column] for cells in sample if not is_missing(cells[column])]
        # Reading a whole column of a large mapped file is slow, and seldom needed.
        is_plain = bool(filled) and _has_enough_numbers(filled)
        n_numbers = len(values) if is_plain else np.count_nonzero(~np.isnan(values[:, column]))
        if column in layout.sheet.text_columns:
            texts.append(repr(name))
        elif n_numbers / len(values) >= NUMERIC_SHARE or (n_numbers and not filled):
            numeric.append(column)
        elif filled:
            texts.append(repr(name) + (f" (despite {n_numbers} numbers)" if n_numbers else ""))
        elif own_names[column]:
            empty.append(repr(name))
    if not numeric:
        raise InputError(f"{parsed.name}: {_why_no_numbers(parsed, reserved)}")
    if texts:
        log.info("%s: left out the text column(s) %s.", parsed.name, ", ".join(texts))
    if empty:
        log.info("%s: left out the column(s) with no values: %s.", parsed.name, ", ".join(empty))
    return numeric


def _has_enough_numbers(cells: list[str]) -> bool:
    numbers = (cell for cell in cells if resembles_number(cell))
    return any(count >= NUMERIC_SHARE * len(cells) for count, _ in enumerate(numbers, start=1))


def _why_no_numbers(parsed: Parsed, reserved: set[int]) -> str:
    layout, first = parsed.layout, parsed.body.sample[0][1]
    if len(layout.sheet.text_columns) == layout.width:
        return (
            "its attributes are all nominal or text, and only numeric ones are clustered. If "
            "their values are numbers, name them with --columns."
        )
    if not np.isnan(parsed.values[:, list(reserved)]).all():
        return "no column of numbers is left to cluster. Exclude fewer, or use --columns."
    if all(is_missing(cell) for _, cells in parsed.body.sample for cell in cells):
        return "its columns have no values. Check that it is the right file."
    mend = "if that is split wrongly, pass --delimiter"
    return (
        f"no column holds numbers in its {len(parsed.values)} row(s). The first is "
        f"{str(first)[:200]}; {mend if layout.sheet.delimiter else 'check the file and sheet'}."
    )
