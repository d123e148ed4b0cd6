"""How well a partition explains the points, as a mixture with one part for each group.

Each part is a Student's t, so that a heavy tail is no reason for more parts. Its shape is shrunk
towards the common one, so that a small group needs few parameters. A point counts only under its
likelier part, as in the integrated completed likelihood of Biernacki, Celeux and Govaert (2000).
"""

import math
from typing import NamedTuple, Self

import numpy as np

from clusterbench.common.arrays import Floats, Ints
from clusterbench.common.tuning import tuning
from clusterbench.compiling.jit import hot

_FREEDOMS = (2.0, 5.0, 15.0, 200.0)
_SETTLED = 0.1  # in log-likelihood
_LEAST_VARIANCE = 1e-12


class Partition(NamedTuple):
    labels: Ints
    rivals: Ints  # another group for each point, to which it may move

    @property
    def count(self) -> int:  # type: ignore[override]
        return int(self.labels.max()) + 1

    def grouped(self, groups: Ints) -> Self:
        return type(self)(groups[self.labels], groups[self.rivals])


def fit_mixture(points: Floats, start: Partition, steps: int) -> tuple[float, Partition]:
    """The penalised log-likelihood after some steps of EM, and the partition that it is of."""
    (n_points, dimensions), count = points.shape, start.count
    borrowed, groups = tuning().borrowed * (dimensions + 2), np.array(start)
    shares = weights = np.repeat([[1.0], [0.0]], n_points, axis=1)
    squares = np.empty(groups.shape)
    fit = -math.inf
    for _ in range(steps):
        sizes = np.bincount(groups.ravel(), shares.ravel(), count)
        means, scatters = np.zeros((count, dimensions)), np.zeros((count, dimensions, dimensions))
        _moments(points, groups, weights, np.zeros(count), means, scatters)
        common = scatters.sum(axis=0) / n_points + _LEAST_VARIANCE * np.eye(dimensions)
        volumes = np.einsum("gij,ji->g", scatters, np.linalg.inv(common)) / dimensions
        targets = ((volumes + 2) / (sizes + 2))[:, None, None] * common
        shapes = (scatters + borrowed * targets) / (sizes + borrowed)[:, None, None]
        roots = np.linalg.inv(np.linalg.cholesky(shapes))
        heights = np.log(roots.diagonal(0, 1, 2)).sum(axis=1) + np.log(sizes.clip(0.5) / n_points)

        _squared_lengths(points, groups, means, roots, squares)
        few = squares[0, :: 1 + 2 * n_points // int(tuning().brief_sample.rows)]
        freedom = max(_FREEDOMS, key=lambda each: _log_density(few, each, dimensions).sum())
        own, other = heights[groups] + _log_density(squares, freedom, dimensions)
        fit, before = np.maximum(own, other).sum(), fit
        if abs(fit - before) < _SETTLED:
            break
        staying = (1 + np.tanh((own - other) / 2)) / 2
        shares = np.array([staying, 1 - staying])
        weights = shares * (freedom + dimensions) / (freedom + squares)

    # One part's shape is the common one, which every model pays for alike.
    own_shapes = (sizes / (sizes + borrowed)).sum() if count > 1 else 0
    parameters = count * (dimensions + 2) + own_shapes * (dimensions * (dimensions + 1) / 2 - 1)
    value = fit - tuning().parameter_cost * parameters * math.log(n_points)
    return float(value), Partition(*np.where(other > own, groups[::-1], groups))


def _log_density(squares: Floats, freedom: float, dimensions: int) -> Floats:
    half = (freedom + dimensions) / 2
    constant = math.lgamma(half) - math.lgamma(freedom / 2) - dimensions / 2 * math.log(freedom)
    return constant - half * np.log1p(squares / freedom)


@hot
def _moments(
    points: Floats, groups: Ints, weights: Floats, masses: Floats, means: Floats, scatters: Floats
) -> None:
    """Each group's mean and scatter matrix, updated a point at a time."""
    for side in range(2):
        for row in range(len(points)):
            group, weight = groups[side, row], weights[side, row]
            if weight < 1e-6:
                continue
            point, mean, scatter = points[row], means[group], scatters[group]
            masses[group] += weight
            step = weight / masses[group]
            for i in range(len(point)):
                lever = weight * (1 - step) * (point[i] - mean[i])
                for j in range(len(point)):
                    scatter[i, j] += lever * (point[j] - mean[j])
            for i in range(len(point)):
                mean[i] += step * (point[i] - mean[i])


@hot
def _squared_lengths(
    points: Floats, groups: Ints, means: Floats, roots: Floats, out: Floats
) -> None:
    """Mahalanobis's. `roots` has the inverse of each shape's Cholesky factor."""
    for side in range(2):
        for row in range(len(points)):
            point, mean, root = points[row], means[groups[side, row]], roots[groups[side, row]]
            total = 0.0
            for i in range(len(point)):
                along = 0.0
                for j in range(i + 1):
                    along += root[i, j] * (point[j] - mean[j])
                total += along * along
            out[side, row] = total
