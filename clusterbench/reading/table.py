"""A user's file as points, and what is wrong with them."""

import logging
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from clusterbench.arrays import Flags, Floats, Ints, as_classes, row_blocks
from clusterbench.errors import InputError
from clusterbench.reading import advice
from clusterbench.reading.body import Body
from clusterbench.reading.columns import find_column, find_columns, numeric_columns
from clusterbench.reading.layout import Layout
from clusterbench.reading.numerals import is_infinite, is_missing, is_number, resembles_number
from clusterbench.reading.options import ReadOptions
from clusterbench.reading.parsing import Parsed, parse_file
from clusterbench.reading.sheet import Row

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Table:
    points: Floats  # from a .npy file, also float32 and mapped
    columns: list[int]  # of the file
    classes: Ints | None
    weights: Floats | None
    kept: Flags  # for each data row of the file
    body: Body

    @property
    def layout(self) -> Layout:
        return self.body.layout

    @property
    def names(self) -> list[str]:
        names = self.layout.names
        return [names[column] for column in self.columns]

    @property
    def identifiers(self) -> list[str | int]:
        """What finds each column in another file: its own name, or else its number from 1."""
        names = self.layout.own_names
        return [
            names[c] if names[c] and names.count(names[c]) == 1 else c + 1 for c in self.columns
        ]

    def rows_of(self, points: list[int]) -> list[Row]:
        return self.body.rows_at(np.flatnonzero(self.kept)[points].tolist())

    def place_of(self, point: int) -> str:
        """The file and its row, for a message."""
        return f"{self.layout.sheet.name}, row {self.rows_of([point])[0][0]}"


def read_table(path: Path, options: ReadOptions) -> Table:
    parsed = parse_file(path, options)
    names = parsed.layout.names
    label, weight = (
        None if name is None else find_column(parsed.name, names, name)
        for name in (options.label_column, options.weight_column)
    )
    excluded = set(find_columns(parsed.name, names, options.exclude))
    if options.columns is None:
        reserved = excluded | {column for column in (label, weight) if column is not None}
        columns = numeric_columns(parsed, reserved)
        columns = _without_ids(parsed, columns) if options.leave_out_ids else columns
    else:
        named = find_columns(parsed.name, names, options.columns)
        if not (columns := [column for column in named if column not in excluded]):
            raise InputError(f"{parsed.name}: --exclude leaves none of --columns. Exclude fewer.")
    table = table_of(parsed, columns, options.drop_missing, label, weight)
    if options.columns is None:
        for doubt in advice.doubts(table.points, table.names, advice.OPTIONS):
            log.warning("%s: %s", parsed.name, doubt)
    return table


def table_of(
    parsed: Parsed,
    columns: list[int],
    drop_missing: bool,
    label: int | None = None,
    weight: int | None = None,
) -> Table:
    values = parsed.values
    kept = _complete_rows(parsed, columns if weight is None else [*columns, weight], drop_missing)
    if kept.all() and columns == list(range(values.shape[1])) and values.flags.c_contiguous:
        points = values
    else:
        points = values[np.ix_(np.flatnonzero(kept), np.array(columns))]
    classes = None if label is None else as_classes(parsed.body.classes(label)[kept])
    weights = None if weight is None else values[kept, weight].astype(np.float64)
    return Table(points, columns, classes, weights, kept, parsed.body)


def _without_ids(parsed: Parsed, columns: list[int]) -> list[int]:
    layout = parsed.layout
    if ids := advice.plain_ids(parsed.values, columns, layout.headings):
        names = [layout.names[column] for column in ids]
        log.info("%s: %s", parsed.name, advice.id_notice(names, advice.OPTIONS))
    return [column for column in columns if column not in ids]


def _complete_rows(parsed: Parsed, columns: list[int], drop: bool) -> Flags:
    values = parsed.values
    kept = np.concatenate([np.isfinite(b)[:, columns].all(axis=1) for b in row_blocks(values)])
    if kept.all():
        return kept
    first = int(kept.argmin())
    column = columns[int(np.isfinite(values[first, columns]).argmin())]
    [(line, cells)] = parsed.body.rows_at([first])
    place = f"{parsed.name}, row {line}, column {parsed.layout.names[column]!r}"
    cost = f"{np.count_nonzero(~kept)} of {len(kept)} rows"
    if drop and kept.any():
        log.warning("Dropped %s for a missing or bad number; the first is %s.", cost, place)
        return kept
    fault, mend = _diagnose(parsed, first, cells, column, columns)
    dropping = f" --drop-missing would drop {cost}." if kept.any() else ""
    raise InputError(f"{place}: {fault}. {mend}.{dropping}")


def _diagnose(
    parsed: Parsed, row: int, cells: list[str], column: int, columns: list[int]
) -> tuple[str, str]:
    """What is wrong with a cell, and the mend."""
    layout, cell = parsed.layout, cells[column]
    mend = "Correct it, or choose other columns with --columns or --exclude"
    if row == 0 and layout.header is None and layout.sheet.values is None:
        mend += ", or pass --header if this row names the columns"
    filled = [cells[c] for c in columns if not is_missing(cells[c])]
    if row == 0 and layout.header and filled and not any(map(resembles_number, filled)):
        return f"{filled[0][:60]!r} is not a number, so this may be a second header row", mend
    if is_missing(cell):
        if np.isnan(parsed.values[:, column]).all():
            return "this column has no values", "Leave it out"
        return "the number is missing", mend
    if is_infinite(cell) or np.isinf(parsed.values[row, column]):
        return f"{cell!r} is infinite", mend
    if is_number(cell):
        mend = f"Pass --decimal {'.' if parsed.decimal == ',' else ','} or correct it"
    return f"{cell[:60]!r} is not a number (the decimal mark here is {parsed.decimal!r})", mend
