"""Seeded trials for choosing k: well-separated clusters of awkward shapes, and data with none."""

import numpy as np
from scipy.spatial.distance import pdist

from clusterbench.common.arrays import Floats

DIMENSIONS = (1, 2, 3, 5, 10, 30, 100)
SHAPES = ("round", "unequal", "long", "flat", "heavy")
NO_CLUSTERS = ("uniform", "gaussian", "exponential", "lognormal")


def overlapping(k: int, size: int, apart: float, seed: int) -> tuple[Floats, int]:
    """Round clusters that crowd the plane, with centres at least so many deviations apart."""
    rng, centers = np.random.default_rng([seed, k]), np.empty((0, 2))
    while len(centers) < k:
        new = rng.random(2) * apart * np.sqrt(2 * k)
        if (np.linalg.norm(centers - new, axis=1) >= apart).all():
            centers = np.vstack([centers, new])
    return rng.permutation(centers.repeat(size, axis=0) + rng.normal(size=(k * size, 2))), k


def touching(k: int, seed: int) -> tuple[Floats, int]:
    """Clusters of unlike shape and size in the plane, each close to the one before."""
    rng, center, clusters = np.random.default_rng([seed, k]), np.zeros(2), []
    for _ in range(k):
        turn = np.linalg.qr(rng.normal(size=(2, 2)))[0]
        noise = rng.normal(size=(rng.integers(60, 250), 2)) * [rng.uniform(1, 3), 0.6] @ turn
        center = center + rng.uniform((5, -3), (8, 3))
        clusters.append(center + noise)
    return rng.permutation(np.vstack(clusters)), k


def trial(kind: str, dimensions: int, seed: int) -> tuple[Floats, int]:
    """The points, and the true k."""
    rng = np.random.default_rng([seed, dimensions, (*SHAPES, *NO_CLUSTERS).index(kind)])
    if kind in NO_CLUSTERS:
        shape = int(rng.choice([100, 300, 1000, 3000])), dimensions
        draw = getattr(rng, kind.replace("gaussian", "normal"))
        scales = rng.uniform(0.3, 1, dimensions) ** (seed % 3)
        return draw(size=shape) * scales, 1

    k, size = int(rng.integers(2, 11)), int(rng.choice([40, 100, 300]))
    sizes = (20 * (size / 2) ** rng.random(k)).astype(int) if kind == "unequal" else [size] * k
    # The nearest two centres are this many of the largest deviation apart.
    apart = rng.uniform(8, 14) * (1.5 if kind == "heavy" else 1)
    centers = max((rng.random((k, dimensions)) for _ in range(50)), key=lambda c: pdist(c).min())
    centers *= apart / pdist(centers).min()
    clusters = []
    for center, count in zip(centers, sizes, strict=True):
        noise, scales = rng.normal(size=(count, dimensions)), np.ones(dimensions)
        if kind == "heavy":
            noise /= np.sqrt(rng.chisquare(3, (count, 1)) / 3)
        elif kind == "long":
            scales[1:] = 0.15
        elif kind == "flat":
            scales[max(dimensions // 2, 1) :] = 0.03
        turn = np.linalg.qr(rng.normal(size=(dimensions, dimensions)))[0]
        clusters.append(center + noise * scales @ turn)
    return rng.permutation(np.vstack(clusters)), k
