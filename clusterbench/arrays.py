"""Names for the array types in signatures, and a few conversions."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Points = NDArray[Any]  # of float32 or float64
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]


def as_classes(names: np.ndarray | list[str]) -> Ints:
    """The names as numbers from 0."""
    return np.unique(names, return_inverse=True)[1].astype(np.int64)


def as_plain(points: ArrayLike) -> Floats:
    """As most kernels take them. A read-only array would be a new type, and compile them again."""
    return np.require(points, np.float64, ["C", "A", "W", "E"])


def is_plain(points: Points) -> bool:
    return points.dtype == np.float64 and points.flags.writeable


def row_blocks(values: Points) -> Iterator[Points]:
    """So that a pass over a large array needs little memory, and hears Ctrl-C."""
    step = 1 + 2**17 // values.shape[1]
    return (values[start : start + step] for start in range(0, len(values), step))


def all_distances(points: Points, centers: Floats, metric: str) -> Floats:
    """(n, k), by SciPy, for where speed matters little."""
    from scipy.spatial.distance import cdist

    name = {"l1": "cityblock", "linf": "chebyshev"}.get(metric, metric)
    return np.vstack([cdist(block, centers, name) for block in row_blocks(points)])


def unit_rows(points: Floats) -> Floats:
    return points / np.linalg.norm(points, axis=1, keepdims=True)


def own_lengths(points: Points, centers: Floats, labels: Ints, metric: str) -> Floats:
    """Each point's distance to its centre, not squared. Under cosine, between unit vectors."""
    order, lengths, start = {"l1": 1, "linf": np.inf}.get(metric, 2), np.empty(len(points)), 0
    for block in row_blocks(points):
        rows, start = slice(start, start + len(block)), start + len(block)
        gaps = (unit_rows(as_plain(block)) if metric == "cosine" else block) - centers[labels[rows]]
        lengths[rows] = np.linalg.norm(gaps, order, axis=1)
    return lengths
