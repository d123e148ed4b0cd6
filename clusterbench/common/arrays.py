"""Names for the array types in signatures, and a few conversions."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from clusterbench.common.errors import InputError
from clusterbench.common.metrics import Metric

Floats = NDArray[np.float64]
Points = NDArray[Any]  # of float32 or float64
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]


def as_classes(names: np.ndarray | list[str]) -> Ints:
    """The names as numbers from 0."""
    return np.unique(names, return_inverse=True)[1].astype(np.int64)


def renumbered(names: np.ndarray | list[str], has_class: Flags) -> Ints:
    """As `as_classes`, with -1 for a row that has no class."""
    classes = np.full(len(names), -1, np.int64)
    classes[has_class] = as_classes(np.asarray(names)[has_class])
    return classes


def as_plain(points: ArrayLike) -> Floats:
    """As most kernels take them. A read-only array would be a new type, and compile them again."""
    return np.require(points, np.float64, ["C", "A", "W", "E"])


def as_matrix(points: ArrayLike, name: str, in_place: bool) -> Floats:
    """Of the right shape and type; its values are not looked at."""
    array = as_floats(points, name, in_place)
    if array.ndim == 1:
        array = array.reshape(-1, 1)
    if array.ndim != 2 or array.size == 0:
        raise InputError(f"{name} must have shape (n, d), with n and d from 1, not {array.shape}.")
    return array


def as_floats(values: ArrayLike, name: str, in_place: bool = False) -> Floats:
    try:
        if np.iscomplexobj(values) or np.ma.is_masked(values):
            raise TypeError("some are complex or masked")
        array = np.asarray(values)
        if array.dtype.kind in "Mm" and np.isnat(array).any():
            raise ValueError(f"the time at {np.argwhere(np.isnat(array))[0]} is missing (NaT)")
        if not in_place:
            return as_plain(array)
        fits_single = array.dtype.kind in "biuf" and np.can_cast(array.dtype, np.float32)
        return np.require(array, np.float32 if fits_single else np.float64, ["C", "A", "E"])
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{name} must be a rectangular array of real numbers: {error}.") from None


def is_plain(points: Points) -> bool:
    return points.dtype == np.float64 and points.flags.writeable


def read_only(points: Points) -> Points:
    """So that a mapped file and an array are one type to Numba."""
    view = points.view(np.ndarray)
    view.flags.writeable = False
    return view


def row_blocks(values: Points) -> Iterator[Points]:
    """So that a pass over a large array needs little memory, and hears Ctrl-C."""
    step = 1 + 2**16 // values.shape[1]
    return (values[start : start + step] for start in range(0, len(values), step))


def n_unlike_rows(points: Floats) -> int:
    """At most the number of distinct rows, and seldom less. Sums are quicker to tell apart."""
    return len(np.unique((points * np.sqrt(np.arange(2, points.shape[1] + 2))).sum(axis=1)))


def all_costs(points: Points, centers: Floats, metric: Metric) -> Floats:
    """(n, k), by SciPy, for where speed matters little."""
    from scipy.spatial.distance import cdist

    return np.vstack([cdist(block, centers, metric.scipy_name) for block in row_blocks(points)])


def unit_rows(points: Floats) -> Floats:
    return points / np.linalg.norm(points, axis=1, keepdims=True)


def as_measured(points: Points, metric: Metric) -> Points:
    """The vectors between which the metric takes its lengths."""
    return unit_rows(as_plain(points)) if metric.is_directional else points


def own_lengths(points: Points, centers: Floats, labels: Ints, metric: Metric) -> Floats:
    """Of each point, from its own centre."""
    lengths, start = np.empty(len(points)), 0
    for block in row_blocks(points):
        rows, start = slice(start, start + len(block)), start + len(block)
        gaps = as_measured(block, metric) - centers.take(labels[rows], axis=0)
        if metric.order == 2:  # `norm` is slow on short rows
            lengths[rows] = np.sqrt(np.einsum("ij,ij->i", gaps, gaps))
        else:
            lengths[rows] = np.linalg.norm(gaps, metric.order, axis=1)
    return lengths
