"""A matrix of dissimilarities as people save it: square, one triangle, or a condensed vector."""

import math
from collections.abc import Iterator

import numpy as np

from clusterbench.common.arrays import Points
from clusterbench.common.errors import InputError
from clusterbench.common.text import first_few
from clusterbench.common.wording import tell, wording
from clusterbench.preparing.choosing_columns import choose_columns, find_columns
from clusterbench.reading.array_source import ArraySource
from clusterbench.reading.options import ReadOptions
from clusterbench.reading.source import Kind, Source

_OF_NUMBERS = (Kind.NUMBER, Kind.AMOUNT, Kind.CODE, Kind.VECTOR)


def uncondensed(source: Source) -> Source:
    """One row or one column of n(n − 1)/2 values becomes the square. Any other stays as it is."""
    count = source.n_rows * source.width
    size = (1 + math.isqrt(1 + 8 * count)) // 2
    if (
        1 not in (source.n_rows, source.width)
        or size * (size - 1) // 2 != count
        or source.vector_lengths
    ):
        return source
    if not (values := source.numbers(range(source.width)).ravel()).any() and count == 1:
        return source
    from scipy.spatial.distance import squareform

    return ArraySource(source.name, squareform(values, checks=False), is_bare=source.is_bare)


def matrix_columns(source: Source, options: ReadOptions, reserved: set[int]) -> list[int]:
    """One for each row: by its name, or else by its place.

    By place, a first column of numbers that is one too many has the rows' names.
    """
    if options.drop_missing:
        raise InputError(
            f"{source.name}: a matrix cannot lose a row, so dropping missing values cannot go with "
            f"{wording().metric} precomputed. Fill the cell in, or remove its row and its column."
        )
    if options.columns is not None:
        return choose_columns(source, options, reserved)
    unwanted = reserved | set(find_columns(source, options.exclude))
    others = [column for column in range(source.width) if column not in unwanted]
    columns = [column for column in others if source.kinds[column] in _OF_NUMBERS]
    if named := _named_as_rows(source, others):
        return named
    if len(columns) == source.n_rows + 1:
        return columns[1:]
    if len(columns) == source.n_rows - 1:  # a triangle without its diagonal has an empty one
        columns = sorted([*columns, *[c for c in others if source.kinds[c] is Kind.EMPTY][:1]])
    return columns or choose_columns(source, options, reserved)


def unit_names(source: Source, columns: list[int]) -> list[str] | None:
    """The headings of a matrix's columns, if each has its own and they do not only count."""
    names = [source.own_names[column] for column in columns]
    counts = ({*map(str, range(first, first + len(names)))} for first in (0, 1))
    are_names = all(names) and len(set(names)) == len(names) and set(names) not in counts
    return names if are_names else None


def _named_as_rows(source: Source, others: list[int]) -> list[int]:
    """In the order of the rows, if each row's name is that of a column. Or else none."""
    places = {source.own_names[column]: column for column in others}
    for holder, names in _row_labels(source, others) if len(others) >= source.n_rows else ():
        columns = [places[name] for name in names if name in places]
        if len(columns) == source.n_rows and unit_names(source, columns):
            rest = sorted(set(others) - {holder, *columns})
            if extra := [repr(source.names[c]) for c in rest if source.kinds[c] in _OF_NUMBERS]:
                raise InputError(  # as the matrix may have been cut short
                    f"{source.name}: the matrix has no row for the column(s) {first_few(extra)}. "
                    f"Add the rows, or leave the columns out with {wording().exclude}."
                )
            if columns != sorted(columns):
                tell(source.name, "its columns are put in the order of its rows, by their names.")
            return columns
    return []


def _row_labels(source: Source, others: list[int]) -> Iterator[tuple[int | None, list[str]]]:
    """What may name the rows: the first column, any that has no numbers, or a frame's index."""
    for column in (c for c in others if c == 0 or source.kinds[c] not in _OF_NUMBERS):
        [(texts, places)] = source.distinct([column])
        yield column, [texts[place].strip() for place in places]
    yield None, [str(name).strip() for name in source.names_of(range(source.n_rows))]


def filled_out(name: str, values: Points) -> Points:
    """A triangle that is empty or all zeros mirrors the other. An empty diagonal gets zeros."""
    if values.shape[0] != values.shape[1] or len(values) < 2:
        return values
    for side, which in ((values, "lower"), (values.T, "upper")):
        if _is_blank_above(side) and not _is_blank_above(side.T):
            if not np.isnan(side[0, 1]):
                tell(
                    name,
                    f"only its {which} triangle has values, so the other is taken to equal it.",
                )
            lower = np.tril(side, -1)
            whole = lower + lower.T
            np.fill_diagonal(whole, np.nan_to_num(side.diagonal()))
            return np.asarray(whole)
    if np.isnan(values.diagonal()).all():
        tell(name, "its diagonal has no numbers, so it is taken to be zero.")
        values = values.copy()
        np.fill_diagonal(values, 0)
    return values


def _is_blank_above(values: Points) -> bool:
    is_blank = np.isnan if np.isnan(values[0, 1]) else np.logical_not
    return all(is_blank(row[place + 1 :]).all() for place, row in enumerate(values))
