"""First centres."""

import numpy as np

from clusterbench.common.arrays import Floats
from clusterbench.kernels.distances import distances_to


def random_centers(points: Floats, k: int, rng: np.random.Generator) -> Floats:
    """k distinct points, drawn at random."""
    centers = points[rng.choice(len(points), k, replace=False)]
    if len({center.tobytes() for center in centers + 0.0}) == k:
        return centers
    shuffled = points[rng.permutation(len(points))]
    first_copies = np.unique(shuffled, axis=0, return_index=True)[1]
    return shuffled[np.sort(first_copies)[:k]]


def spread_places(
    points: Floats,
    k: int,
    metric: int,
    rng: np.random.Generator,
    weights: Floats | None,
    takes_farthest: bool,
) -> list[int]:
    """A random point, and then each next one by its distance from those so far.

    That is the farthest, as in Maxmin (Gonzalez, 1985); or one drawn in proportion to what it
    costs, as in k-means++ (Arthur and Vassilvitskii, 2007).
    """

    def drawn(chances: Floats) -> int:
        sums = np.cumsum(chances)
        return min(int(np.searchsorted(sums, rng.random() * sums[-1], "right")), len(sums) - 1)

    masses = np.ones(len(points)) if weights is None else weights
    places, costs = [drawn(masses)], np.full(len(points), np.inf)
    while len(places) < k:
        np.minimum(costs, distances_to(points, points[places[-1]], metric), out=costs)
        places.append(int(costs.argmax()) if takes_farthest else drawn(masses * costs))
    return places
