"""The paper's local solver: the discrete gradient method on the cluster function."""

from dataclasses import dataclass

import numpy as np

from clusterbench.algorithms.incremental.cluster_function import (
    cluster_function,
    cumulative_differences,
)
from clusterbench.algorithms.incremental.dgm import Schedule, minimize
from clusterbench.algorithms.incremental.tiles import Caps, Tiles, make_caps
from clusterbench.algorithms.problem import Deadline
from clusterbench.common.arrays import Floats
from clusterbench.kernels.assignment import assign, two_nearest
from clusterbench.kernels.centers import fit_centers
from clusterbench.kernels.distances import SQEUCLIDEAN

# As shares of a typical distance within the clusters, and of the objective.
_FIRST_SCALE, _LAST_SCALE, _STALL = 0.2, 1e-4, 1e-6
# The coarsest that ends within about 0.01% on convex problems: `make bench ONLY=inca` sweeps it.
_STATIONARY = 0.03
# Distances shrink this much when a far outlier gets a centre. The last scale is then too coarse.
_RESCALE = 300


@dataclass(frozen=True)
class _ScaledObjective:
    """The cluster function of the centres' moves from `origins`, each in a unit of its own."""

    tiles: Tiles
    caps: Caps
    origins: Floats  # (k, d)
    units: Floats  # (k,)

    def centers(self, x: Floats) -> Floats:
        return self.origins + self.units[:, None] * x.reshape(self.origins.shape)

    def value(self, x: Floats) -> float:
        return cluster_function(self.tiles, self.caps, self.centers(x))

    def differences(self, x: Floats, step: float) -> Floats:
        steps = step * self.units
        return cumulative_differences(self.tiles, self.caps, self.centers(x), steps).ravel()


def solve_auxiliary(tiles: Tiles, caps: Caps, deadline: Deadline, start: Floats) -> Floats:
    """Problem 5: move one new centre while the others stay."""
    return _descend(tiles, caps, start[None].copy(), deadline)[1][0]


def refine(
    tiles: Tiles, centers: Floats, deadline: Deadline, start: Floats
) -> tuple[float, Floats]:
    """Problem 1, from `centers` and one more. Gives the objective too."""
    caps = make_caps(tiles, np.full(len(tiles.points), np.inf))
    centers = np.vstack([centers, start])
    value = cluster_function(tiles, caps, centers)
    shrinkage = _RESCALE**2 if tiles.metric == SQEUCLIDEAN else _RESCALE
    while True:
        before, (value, centers) = value, _descend(tiles, caps, centers, deadline)
        if value * shrinkage >= before or value == 0:
            return value, centers
        # No step of DGM would put a centre exactly on so far a point, and its miss would rule.
        labels = assign(tiles.points, centers, tiles.metric)
        if np.bincount(labels, minlength=len(centers)).all():
            centers = fit_centers(tiles.points, labels, tiles.metric)


def _descend(tiles: Tiles, caps: Caps, centers: Floats, deadline: Deadline) -> tuple[float, Floats]:
    labels, distances, _ = two_nearest(tiles.points, centers, tiles.metric)
    served = distances < caps.values.ravel()[: len(labels)]
    tiles.evaluations[0] += len(labels) * len(centers)
    error = distances[served].sum()
    if error == 0:
        return cluster_function(tiles, caps, centers), centers
    # The units make the function about equally curved in every centre. Without them, a cluster of
    # a few far-flung points would barely move beside one of thousands.
    sizes = np.maximum(np.bincount(labels[served], minlength=len(centers)), 1)
    if tiles.metric == SQEUCLIDEAN:
        units = np.sqrt(error / sizes)
    else:
        errors = np.bincount(labels[served], distances[served], len(centers))
        units = np.sqrt(error * np.maximum(errors, error / served.sum())) / sizes
    objective = _ScaledObjective(tiles, caps, centers, units)
    schedule = Schedule(_FIRST_SCALE, _LAST_SCALE, _STALL * error, _STATIONARY)
    x = minimize(objective, np.zeros(centers.size), schedule, deadline)
    return objective.value(x), objective.centers(x)
