"""Checks of points and weights against a metric. They need no Numba, so a refusal is quick."""

import math

import numpy as np
from numpy.typing import ArrayLike

from clusterbench.common.arrays import Floats, as_floats, as_matrix, row_blocks
from clusterbench.common.errors import BadRow, InputError
from clusterbench.common.metrics import Metric
from clusterbench.preparing.dissimilarities import as_dissimilarities

# Squares of differences, and sums of those, stay inside the range of a float.
_LARGEST, _SMALLEST_SPREAD = 1e100, 1e-100
_AS_GOOD_AS_ZERO = 1e-130  # points that differ only below this are at distance 0


def as_points(
    points: ArrayLike,
    metric: Metric,
    in_place: bool = False,
    name: str = "points",
    first_row: int = 0,
) -> Floats:
    """A finite, contiguous (n, d) array. With `in_place`, float32 or read-only will do."""
    array = as_matrix(points, name, in_place)
    low, high, first = math.inf, -math.inf, first_row
    for block in row_blocks(array):
        least, most = float(block.min()), float(block.max())
        if not -_LARGEST <= least <= most <= _LARGEST:
            row, column = np.argwhere(~(np.abs(block, dtype=np.float64) <= _LARGEST))[0]
            raise InputError(
                f"{name}[{first + row}, {column}] is {block[row, column]}. Values must be finite "
                f"and within ±{_LARGEST:g}: drop or fill that row, or scale the data."
            )
        if metric.is_directional:
            _check_directions(block, first, name)
        low, high, first = min(low, least), max(high, most), first + len(block)
    if 0 < high - low < _SMALLEST_SPREAD:
        raise InputError(f"the values differ by less than {_SMALLEST_SPREAD:g}. Scale the data.")
    return as_dissimilarities(array, has_negatives=low < 0) if metric.is_matrix else array


def as_weights(weights: ArrayLike, n_points: int, needs_all: bool = False) -> Floats:
    array = as_floats(weights, "weights")
    if array.shape != (n_points,):
        raise InputError(f"weights must have shape ({n_points},), one a point, not {array.shape}.")
    check_weights(array, needs_all)
    if not array.any():
        raise InputError("all weights are zero. At least one must be positive.")
    return array


def check_weights(weights: Floats, needs_all: bool = False) -> None:
    """With `needs_all`, nothing could label a row that took no part."""
    is_sound = (weights > 0 if needs_all else weights >= 0) & (weights <= _LARGEST)
    if not is_sound.all():
        row, sign = int(is_sound.argmin()), "positive" if needs_all else "zero or more,"
        raise BadRow("weights", row, f"is {weights[row]}. Every weight must be {sign} and finite.")


def count_distinct(points: Floats, metric: Metric, enough: int) -> int:
    """The number of distinct rows, or `enough` if that is smaller."""
    seen: set[bytes] = set()
    # Rows from all over come first, as neighbours are often copies.
    for block in (points[:: 1 + len(points) // (2 * enough)], *row_blocks(points)):
        for point in as_compared(block, metric):
            seen.add(point.tobytes())
            if len(seen) == enough:
                return enough
    return len(seen)


def as_compared(points: Floats, metric: Metric) -> Floats:
    """Rows that are one point to the metric get the same bytes."""
    if metric.is_directional:  # rounded, so that multiples of a row count as one
        largest = np.abs(points, dtype=np.float64).max(axis=1, keepdims=True)
        points = np.round(points / np.maximum(largest, _AS_GOOD_AS_ZERO), 12)
    return np.where(np.abs(points, dtype=np.float64) < _AS_GOOD_AS_ZERO, 0.0, points)


def _check_directions(block: Floats, first: int, name: str) -> None:
    lengths = np.abs(block).max(axis=1).astype(np.float64)
    if lengths.min() < _AS_GOOD_AS_ZERO:
        raise BadRow(
            name,
            first + int(lengths.argmin()),
            "is all zeros, and so has no direction for the cosine distance. Drop that row, or use "
            "another metric.",
        )
