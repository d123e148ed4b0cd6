"""A user's file as points: which columns are numbers, and what is wrong with them."""

import itertools
import logging
import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from clusterbench.arrays import Flags, Floats, Ints, as_classes, row_blocks
from clusterbench.errors import InputError, unknown
from clusterbench.files import LEGACY_ENCODINGS
from clusterbench.reading.formats import open_sheet
from clusterbench.reading.layout import Layout, find_layout
from clusterbench.reading.numerals import is_infinite, is_missing, parse_number, resembles_number

log = logging.getLogger(__name__)

_CHUNK_ROWS = 20_000
# With this share of numbers a column is numeric, and its other cells are errors.
_NUMERIC_SHARE = 0.1
_ID_NAME = re.compile(r"(.*[\W_])?(id|index|idx|row|no|nr)\.?", re.IGNORECASE)


@dataclass(frozen=True)
class ReadOptions:
    """What to read. None means: find out from the file."""

    columns: tuple[str, ...] | None = None  # names, or numbers from 1
    label_column: str | None = None
    weight_column: str | None = None
    drop_missing: bool = False
    header: bool | None = None
    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None


@dataclass(frozen=True)
class Table:
    points: Floats  # from a .npy file, also float32 and mapped
    names: list[str]
    classes: Ints | None
    weights: Floats | None
    kept: Flags  # for each data row of the file
    layout: Layout

    def place_of(self, point: int) -> str:
        """The file and its row, for a message."""
        row = int(np.flatnonzero(self.kept)[point])
        is_binary = self.layout.sheet.values is not None
        line = row + 1 if is_binary else next(itertools.islice(self.layout.rows(), row, None))[0]
        return f"{self.layout.sheet.name}, row {line}"


def read_table(path: Path, options: ReadOptions) -> Table:
    sheet = open_sheet(path, options.delimiter, options.encoding)
    if sheet.encoding in LEGACY_ENCODINGS and options.encoding is None:
        log.info("%s: not UTF-8, so read as %s; --encoding changes that.", path, sheet.encoding)
    layout = find_layout(sheet, options.header, options.decimal)
    values = _parse(layout)
    label, weight = (
        None if name is None else _column_index(layout, name)
        for name in (options.label_column, options.weight_column)
    )
    if options.columns is None:
        columns = _numeric_columns(layout, values, reserved={label, weight})
    else:
        columns = [_column_index(layout, name) for name in options.columns]
    needed = columns if weight is None else [*columns, weight]
    kept = _complete_rows(layout, values, needed, options.drop_missing)
    if not kept.all():
        values = values[kept]
    if options.columns is None:
        _warn_of_ids_and_totals(layout, values, columns)
    classes = None
    if label is not None:
        classes = as_classes(np.array([cells[label].strip() for _, cells in layout.rows()])[kept])
    return Table(
        values if columns == list(range(layout.width)) else values.take(columns, axis=1),
        [layout.names[column] for column in columns],
        classes,
        None if weight is None else values[:, weight].astype(np.float64),
        kept,
        layout,
    )


def _parse(layout: Layout) -> Floats:
    """Every cell's value, or NaN."""
    if layout.sheet.values is not None:
        return layout.sheet.values
    chunks, rows, all_plain = [], layout.rows(), True
    while chunk := [cells for _, cells in itertools.islice(rows, _CHUNK_ROWS)]:
        columns = []
        for cells in zip(*chunk, strict=True):
            plain = _parse_plain(cells) if layout.decimal == "." else None
            all_plain &= plain is not None
            columns.append(
                [parse_number(c, layout.decimal) for c in cells] if plain is None else plain
            )
        chunks.append(np.column_stack(columns))
    if not chunks:
        raise InputError(f"{layout.sheet.name}: there are no rows below the header.")
    if not all_plain:
        _mention_thousands(layout)
    return np.concatenate(chunks)


def _mention_thousands(layout: Layout) -> None:
    """Such a cell could also be a decimal with the wrong mark."""
    mark = "," if layout.decimal == "." else "."
    for line, cells in layout.rows():
        for cell in cells if mark in "".join(cells) else ():
            if mark in cell and not np.isnan(value := parse_number(cell, layout.decimal)):
                log.info("%s, row %d: read %r as %.12g.", layout.sheet.name, line, cell, value)
                return


def _parse_plain(cells: tuple[str, ...]) -> Floats | None:
    """The quick way, if every cell is a number as a program would write it."""
    try:
        return None if "_" in "".join(cells) else np.array(cells, np.float64)  # 1_0 is not 10
    except ValueError:
        return None


def _column_index(layout: Layout, name: str) -> int:
    names = layout.names
    if names.count(name) > 1:
        raise InputError(f"{layout.sheet.name}: two columns are called {name!r}. Use its number.")
    if name in names:
        return names.index(name)
    if name.isdecimal() and 1 <= int(name) <= layout.width:
        return int(name) - 1
    raise InputError(f"{layout.sheet.name}: {unknown('column', name, names)}")


def _numeric_columns(layout: Layout, values: Floats, reserved: set[int | None]) -> list[int]:
    n_sampled = 1000 if layout.sheet.values is None else 10  # binary numbers hold no surprise
    sample = [cells for _, cells in itertools.islice(layout.rows(), n_sampled)]
    numeric, left_out = [], []
    for column, name in enumerate(layout.names):
        if column in reserved:
            continue
        filled = [cells[column] for cells in sample if not is_missing(cells[column])]
        likeness = np.mean(list(map(resembles_number, filled))) if filled else 0
        # Reading a whole column of a large mapped file is slow, and seldom needed.
        is_plain = likeness >= _NUMERIC_SHARE
        n_numbers = len(values) if is_plain else np.count_nonzero(~np.isnan(values[:, column]))
        if column in layout.sheet.text_columns:
            left_out.append(repr(name))
        elif n_numbers / len(values) >= _NUMERIC_SHARE or (n_numbers and not filled):
            numeric.append(column)
        elif filled or name != str(column + 1):
            left_out.append(repr(name) + (f" (despite {n_numbers} numbers)" if n_numbers else ""))
    if not numeric:
        raise InputError(
            f"{layout.sheet.name}: no column holds numbers in its {len(values)} row(s). The first "
            f"is {str(sample[0])[:200]}; if that is split wrongly, pass --delimiter."
        )
    if left_out:
        log.info("%s: left out the text column(s) %s.", layout.sheet.name, ", ".join(left_out))
    return numeric


def _complete_rows(layout: Layout, values: Floats, columns: list[int], drop: bool) -> Flags:
    kept = np.concatenate([np.isfinite(b)[:, columns].all(axis=1) for b in row_blocks(values)])
    if kept.all():
        return kept
    n_faulty, first = np.count_nonzero(~kept), int(kept.argmin())
    column = columns[int(np.isfinite(values[first, columns]).argmin())]
    line, cells = next(itertools.islice(layout.rows(), first, None))
    place = f"{layout.sheet.name}, row {line}, column {layout.names[column]!r}"
    if drop and kept.any():
        log.warning(
            "Dropped %d of %d rows for a missing or bad number; the first is %s.",
            n_faulty,
            len(kept),
            place,
        )
        return kept
    cell = cells[column]
    if is_missing(cell):
        fault = "the number is missing"
    elif is_infinite(cell) or np.isinf(values[first, column]):
        fault = f"{cell!r} is infinite"
    else:
        fault = f"{cell[:60]!r} is not a number (the decimal mark here is {layout.decimal!r})"
    mends = ["Correct it", "choose other columns with --columns"]
    if kept.any():
        mends.append(f"drop the {n_faulty} such row(s) with --drop-missing")
    if first == 0 and layout.header is None and layout.sheet.values is None:
        mends.append("pass --header if this row names the columns")
    raise InputError(f"{place}: {fault}. {', or '.join(mends)}.")


def _warn_of_ids_and_totals(layout: Layout, values: Floats, columns: list[int]) -> None:
    if len(values) < 5 or len(columns) < 2:
        return
    for column in columns:
        numbers, name = values[:_CHUNK_ROWS, column], layout.names[column]
        counts_up = np.mean(np.diff(numbers) == 1) > 0.9
        if counts_up or (_ID_NAME.fullmatch(name) and (numbers == numbers.round()).all()):
            log.warning(
                "%s: column %r looks like a row ID, but is clustered. --columns leaves it out.",
                layout.sheet.name,
                name,
            )
    last, above = values[-1, columns], values[:-1].sum(axis=0, dtype=np.float64)[columns]
    if last.any() and np.allclose(last, above, rtol=1e-3, atol=0):
        log.warning("%s: the last row looks like a total, but is clustered.", layout.sheet.name)
