"""Each cluster's sums over some rows. Those of all parts add up to a step of k-means."""

from typing import NamedTuple, Self

import numpy as np

from clusterbench.algorithms.bulk.rows import padded
from clusterbench.algorithms.bulk.state import Labels, Rows, scale_of, weight_of
from clusterbench.common.arrays import Floats, unit_rows
from clusterbench.compiling.float32x16 import widen
from clusterbench.compiling.jit import hot
from clusterbench.compiling.lanes import WIDTH, splat, store
from clusterbench.kernels.distances import COSINE


class Totals(NamedTuple):
    gaps: Floats  # (k, d) weighted, from the centres, so that an offset costs no digits
    masses: Floats  # (k,)

    def plus(self, other: Self) -> "Totals":
        return Totals(self.gaps + other.gaps, self.masses + other.masses)

    def means(self, centers: Floats, metric: int) -> Floats:
        """A centre without rows stays. So does a direction whose rows cancel out."""
        means = centers + self.gaps / np.where(self.masses > 0, self.masses, 1)[:, None]
        if metric != COSINE:
            return means
        return unit_rows(np.where(means.any(axis=1, keepdims=True), means, centers))


def totals_of(rows: Rows, centers: Floats, labels: Labels) -> Totals:
    origins = padded(centers)
    gaps, masses = np.zeros_like(origins), np.zeros(len(centers))
    _add_up(rows, origins, labels, gaps, masses)
    return Totals(gaps[:, : centers.shape[1]], masses)


@hot
def _add_up(rows: Rows, origins: Floats, labels: Labels, gaps: Floats, masses: Floats) -> None:
    for point in range(len(labels)):
        row, origin, own = rows.values[point], origins[labels[point]], gaps[labels[point]]
        scale, weight = splat(scale_of(rows, point)), weight_of(rows, point)
        masses[labels[point]] += weight
        for axis in range(0, len(row), WIDTH):
            gap = widen(row, axis) * scale - widen(origin, axis)
            store(own[axis:], widen(own, axis) + splat(weight) * gap)
