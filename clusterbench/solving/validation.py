"""Checks of the data against a request. Needs no Numba, so a refusal is quick."""

import numpy as np
from numpy.typing import ArrayLike

from clusterbench.arrays import Floats
from clusterbench.errors import InputError, TooLarge
from clusterbench.solving.entry import Algorithm
from clusterbench.solving.request import Request

# Squares of differences, and sums of those, stay inside the range of a float.
_LARGEST, _SMALLEST_SPREAD = 1e100, 1e-100
_AS_GOOD_AS_ZERO = 1e-130  # points that differ only below this are at distance 0


def as_points(points: ArrayLike, metric: str) -> Floats:
    """A finite, contiguous (n, d) array of floats."""
    array = _as_floats(points, "points")
    if array.ndim == 1:
        array = array.reshape(-1, 1)
    if array.ndim != 2 or array.size == 0:
        raise InputError(f"points must have shape (n, d), with n and d from 1, not {array.shape}.")
    low, high = array.min(), array.max()
    if not -_LARGEST <= low <= high <= _LARGEST:
        row, column = np.argwhere(~(np.abs(array) <= _LARGEST))[0]
        raise InputError(
            f"points[{row}, {column}] is {array[row, column]}. Values must be finite and within "
            f"±{_LARGEST:g}: drop or fill that row, or scale the data."
        )
    if 0 < high - low < _SMALLEST_SPREAD:
        raise InputError(f"the values differ by less than {_SMALLEST_SPREAD:g}. Scale the data.")
    if metric == "precomputed":
        _check_dissimilarities(array)
    return array


def as_weights(weights: ArrayLike | None, n_points: int, algorithm: Algorithm) -> Floats | None:
    if weights is None:
        return None
    if not algorithm.is_dp:
        raise InputError(f"{algorithm.name} takes no weights; convex-dp and jensen-dp do.")
    array = _as_floats(weights, "weights")
    if array.shape != (n_points,):
        raise InputError(f"weights must have shape ({n_points},), one a point, not {array.shape}.")
    bad = np.flatnonzero(~((array > 0) & (array <= _LARGEST)))
    if len(bad):
        raise InputError(
            f"weights[{bad[0]}] is {array[bad[0]]}. Every weight must be positive and finite."
        )
    return array


def feasible_ks(points: Floats, request: Request) -> tuple[int, ...]:
    """The request's ks, with the top of a range cut to what the data allows."""
    algorithm, ks = request.algorithm, request.ks
    if request.own_k:
        return 1, len(points)
    if algorithm.max_points is not None and len(points) > algorithm.max_points:
        raise TooLarge(
            f"{algorithm.name} holds at most {algorithm.max_points} points, and there are "
            f"{len(points)}. Use {algorithm.instead} instead."
        )
    if request.metric == "precomputed" or _keeps_row_order(points, request):
        available, kind = len(points), "rows"
    else:
        available, kind = _count_distinct(points, ks[-1]), "distinct points"
    needed = ks[0] if request.chooses_k else ks[-1]
    if needed > available:
        raise InputError(
            f"k={needed} is more than the {available} {kind} in the data. "
            f"Ask for at most {available} clusters."
        )
    return (ks[0], min(ks[1], available)) if request.chooses_k else ks


def _keeps_row_order(points: Floats, request: Request) -> bool:
    """In a sequence, equal rows at different places are different units."""
    order = request.params.get("order", "sorted") if request.algorithm.is_dp else "sorted"
    return order == "given" or (order is None and points.shape[1] > 1)


def _count_distinct(points: Floats, enough: int) -> int:
    """The number of distinct points, or `enough` if that is smaller."""
    seen: set[bytes] = set()
    for start in range(0, len(points), 4096):
        block = points[start : start + 4096]
        for point in np.where(np.abs(block) < _AS_GOOD_AS_ZERO, 0.0, block):
            seen.add(point.tobytes())
            if len(seen) == enough:
                return enough
    return len(seen)


def _as_floats(values: ArrayLike, name: str) -> Floats:
    try:
        if np.iscomplexobj(values) or np.ma.is_masked(values):
            raise TypeError("some are complex or masked")
        # A read-only array would be a new type to Numba, and compile every kernel again.
        return np.require(values, np.float64, ["C", "A", "W", "E"])
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{name} must be a rectangular array of real numbers: {error}.") from None


def _check_dissimilarities(matrix: Floats) -> None:
    if matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"a dissimilarity matrix must be square, not of shape {matrix.shape}.")
    slack = 1e-9 * np.maximum(matrix, matrix.T)
    faults = (
        (matrix < 0, "non-negative"),
        (np.diag(np.diag(matrix) != 0), "zero on the diagonal"),
        (np.abs(matrix - matrix.T) > slack, "symmetric"),
    )
    for wrong, demand in faults:
        if wrong.any():
            i, j = np.argwhere(wrong)[0]
            mirror = f" and [{j}, {i}] is {matrix[j, i]:.12g}" if demand == "symmetric" else ""
            raise InputError(
                f"a dissimilarity matrix must be {demand}, "
                f"but entry [{i}, {j}] is {matrix[i, j]:.12g}{mirror}."
            )
