"""First centres."""

import numpy as np

from clusterbench.common.arrays import Floats


def random_centers(points: Floats, k: int, rng: np.random.Generator) -> Floats:
    """k distinct points, drawn at random."""
    centers = points[rng.choice(len(points), k, replace=False)]
    if len({center.tobytes() for center in centers + 0.0}) == k:
        return centers
    shuffled = points[rng.permutation(len(points))]
    first_copies = np.unique(shuffled, axis=0, return_index=True)[1]
    return shuffled[np.sort(first_copies)[:k]]
