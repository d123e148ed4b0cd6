"""A matrix of dissimilarities as people save it: square, one triangle, or a condensed vector."""

import math

import numpy as np

from clusterbench.common.arrays import Points
from clusterbench.common.errors import InputError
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
    """One for each row. Names, and a first column of numbers that is one too many, are none."""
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
    if len(columns) == source.n_rows + 1:
        return columns[1:]
    if len(columns) == source.n_rows - 1:  # a triangle without its diagonal has an empty one
        columns = sorted([*columns, *[c for c in others if source.kinds[c] is Kind.EMPTY][:1]])
    return columns or choose_columns(source, options, reserved)


def mirrored(name: str, values: Points) -> Points:
    """If one triangle is empty or all zeros, it gets the other's values."""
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
    return values


def _is_blank_above(values: Points) -> bool:
    is_blank = np.isnan if np.isnan(values[0, 1]) else np.logical_not
    return all(is_blank(row[place + 1 :]).all() for place, row in enumerate(values))
