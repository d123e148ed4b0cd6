"""Rousseeuw's silhouette, on a sample of a large set."""

import numpy as np

from clusterbench.common.arrays import Ints, Points, as_measured
from clusterbench.common.metrics import BY_CODE
from clusterbench.kernels.distances import SQEUCLIDEAN, pairwise_distances


class Silhouette:
    """Gives one minus the mean silhouette of a partition, so that lower is better."""

    def __init__(self, points: Points, metric: int, size: int = 2000) -> None:
        count = len(points)
        self._rows = np.sort(np.random.default_rng(0).choice(count, min(count, size), False))
        if BY_CODE[metric].is_matrix:
            self._distances = points[np.ix_(self._rows, self._rows)].astype(np.float64)
            return
        sample = as_measured(points[self._rows].astype(np.float64), BY_CODE[metric])
        self._distances = np.sqrt(pairwise_distances(sample, SQEUCLIDEAN))

    def __call__(self, labels: Ints) -> float:
        _, own, sizes = np.unique(labels[self._rows], return_inverse=True, return_counts=True)
        if len(sizes) == 1:
            return 1.0
        sums, rows = self._distances @ np.eye(len(sizes))[own], np.arange(len(own))
        within = sums[rows, own] / np.maximum(sizes[own] - 1, 1)
        sums[rows, own] = np.inf
        between = (sums / sizes).min(axis=1)
        widths = np.maximum(within, between)
        counts = (sizes[own] > 1) & (widths > 0)
        return 1 - float(((between - within)[counts] / widths[counts]).sum()) / len(own)
