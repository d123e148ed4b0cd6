"""An algorithm of one's own, as a function. farthest_first.yaml runs it."""

import numpy as np


def farthest_first(points: np.ndarray, k: int, seed: int, steps: int = 0) -> np.ndarray:
    """Spread k centres out, take `steps` k-means steps, and return a label for each point."""
    centers = points[[np.random.default_rng(seed).integers(len(points))]]
    while len(centers) < k:
        centers = np.vstack([centers, points[_squares(points, centers).min(axis=1).argmax()]])
    labels = _squares(points, centers).argmin(axis=1)
    for _ in range(steps):
        centers = np.array([points[labels == label].mean(axis=0) for label in np.unique(labels)])
        labels = _squares(points, centers).argmin(axis=1)
    return labels


def _squares(points: np.ndarray, centers: np.ndarray) -> np.ndarray:
    return ((points[:, None] - centers) ** 2).sum(axis=2)
