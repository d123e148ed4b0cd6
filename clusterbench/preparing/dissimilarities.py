"""Checks of a matrix of dissimilarities. It may be most of memory, so they copy none of it."""

import numpy as np

from clusterbench.common.arrays import Points
from clusterbench.common.errors import InputError

_ROUNDING = 1e-6  # beside a usual dissimilarity; enough for float32
_TILE = 256  # rows and columns, which then stay in the cache
_MEND_OF_DIAGONAL = (
    " Give its columns the order of its rows. If they are similarities, subtract them from the "
    "highest."
)


def as_dissimilarities(matrix: Points, has_negatives: bool) -> Points:
    """Rounding, as in one minus a correlation, is forgiven."""
    if matrix.shape[0] != matrix.shape[1]:
        mend = " If each row is one pair, pivot the table." if matrix.shape[1] in (1, 3) else ""
        raise InputError(
            f"a dissimilarity matrix must be square, a triangle or a condensed vector, not of "
            f"shape {matrix.shape}.{mend}"
        )
    if not (has_negatives or matrix.diagonal().any()):
        return matrix
    least, diagonal = _ROUNDING * _usual(matrix), np.abs(matrix.diagonal())
    if matrix.min() < -least:
        row, column = np.argwhere(matrix < -least)[0]
        raise _not_so("non-negative", matrix, row, column)
    if diagonal.max() > least:
        raise _not_so("zero on the diagonal", matrix, row := int((diagonal > least).argmax()), row)
    matrix = np.maximum(matrix, 0)
    np.fill_diagonal(matrix, 0)
    return matrix


def asymmetry_of(matrix: Points) -> str:
    """Two entries that should be equal, in words; or nothing."""
    least = 1e-12 * _usual(matrix)
    share = _ROUNDING if matrix.dtype == np.float32 else 1e-9
    for top in range(0, len(matrix), _TILE):
        for left in range(top, len(matrix), _TILE):
            rows, columns = slice(top, top + _TILE), slice(left, left + _TILE)
            tile, mirror = matrix[rows, columns], matrix[columns, rows].T
            if (tile == mirror).all():
                continue
            if (wrong := np.abs(tile - mirror) > share * np.maximum(tile, mirror) + least).any():
                i, j = np.argwhere(wrong)[0] + (top, left)
                return (
                    f"entry [{i}, {j}] is {matrix[i, j]:.12g} and [{j}, {i}] is {matrix[j, i]:.12g}"
                )
    return ""


def check_symmetric(matrix: Points) -> None:
    if asymmetry := asymmetry_of(matrix):
        raise InputError(f"a dissimilarity matrix must be symmetric, but {asymmetry}.")


def _usual(matrix: Points) -> float:
    some = matrix[:: 1 + len(matrix) // 20]
    return float(np.median(some[some > 0])) if (some > 0).any() else float(matrix.max())


def _not_so(demand: str, matrix: Points, row: int, column: int) -> InputError:
    mend = _MEND_OF_DIAGONAL if row == column else ""
    return InputError(
        f"a dissimilarity matrix must be {demand}, but entry [{row}, {column}] is "
        f"{matrix[row, column]:.12g}.{mend}"
    )
