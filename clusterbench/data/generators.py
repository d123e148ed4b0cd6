"""Seeded data sets: stand-ins for the A, S and D sets, and instances that papers only describe."""

import numpy as np

from clusterbench.common.arrays import Floats
from clusterbench.data.catalog_formats import Labelled


def gaussian_clusters(shape: tuple[int, int], k: int, separation: float) -> Labelled:
    """k equal round clusters, whose nearest neighbours are `separation` deviations away on average.

    Each new centre is the best-placed of several candidates, which spaces them about evenly.
    """
    n_points, dimensions = shape
    rng = np.random.default_rng([n_points, dimensions, k])
    centers = rng.random((1, dimensions))
    while len(centers) < k:
        candidates = rng.random((50, dimensions))
        centers = np.vstack([centers, candidates[_gaps(candidates, centers).min(axis=1).argmax()]])
    neighbour_gap = np.sort(_gaps(centers, centers), axis=1)[:, 1].mean()
    classes = np.arange(n_points) * k // n_points
    points = centers[classes] * separation / neighbour_gap + rng.normal(size=shape)
    return np.round(1000 * (points - points.min(axis=0))), classes


def _gaps(a: Floats, b: Floats) -> Floats:
    return np.linalg.norm(a[:, None] - b[None], axis=2)


def uniform() -> Labelled:
    return np.random.default_rng(0).random((10_000, 2)), None


def series() -> Labelled:
    """Five noisy signals that change level together, nine times."""
    rng = np.random.default_rng(0)
    classes = np.searchsorted(np.sort(rng.choice(20_000, 9, replace=False)), np.arange(20_000))
    return rng.normal(size=(10, 5))[classes] + rng.normal(size=(20_000, 5)), classes


def numbers() -> Labelled:
    return np.random.default_rng(0).normal(size=(1_000_000, 1)), None


def outliers() -> Labelled:
    """Section 7.6 of the INCA paper: three clusters, two outlier groups left and two right."""
    places = [(-3, -2), (3, -2), (0, 3), (-12, 3), (-12, 0), (12, 3), (12, 0)]
    spreads = np.array([0.6, 0.6, 1.0, 0.2, 0.2, 0.2, 0.2])
    groups = np.repeat(np.arange(7), [33, 40, 47, 2, 2, 2, 3])
    noise = np.random.default_rng(0).normal(size=(len(groups), 2))
    return np.array(places)[groups] + spreads[groups, None] * noise, np.minimum(groups, 3)


def pyramidal() -> Labelled:
    """A matrix that grows away from its diagonal, by uneven steps."""
    rng, size = np.random.default_rng(0), 24
    upper = np.zeros((size, size))
    for span in range(1, size):
        first = np.arange(size - span)
        inner = np.maximum(upper[first, first + span - 1], upper[first + 1, first + span])
        # NumPy's power rounds differently on some processors, which would change the checksum.
        steps = np.array([step**3 for step in rng.exponential(size=len(first)).tolist()])
        upper[first, first + span] = inner + steps / span**2
    return upper + upper.T, None


def non_pyramidal() -> Labelled:
    """Distances between ordered points that wander across a line."""
    rng = np.random.default_rng(0)
    points = np.column_stack([np.arange(24.0), rng.normal(scale=10, size=24)])
    return _gaps(points, points), None


def theorem2() -> Labelled:
    """The counterexample in Theorem 2 of the DP paper, with a = 1, b = 3 and n = 8."""
    matrix = np.zeros((10, 10))
    matrix[[0, -1], 1:-1] = matrix[1:-1, [0, -1]] = 1
    matrix[0, -1] = matrix[-1, 0] = 3
    return matrix, None
