"""Peng and Wei's semidefinite bound, by ADMM.

Z[i, j] is 1/size if points i and j share a cluster, and 0 otherwise. With C half the distances, a
clustering costs at least Σ C·Z; exactly that, if they are squared. Z is not negative, so any
symmetric M ≤ C may stand for C. And Z projects on the ones and on k - 1 more directions, so Σ M·Z
is at least M's mean row sum plus its k - 1 lowest eigenvalues across the ones. ADMM only finds M.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from clusterbench.algorithms.problem import Deadline
from clusterbench.arrays import Floats
from clusterbench.kernels.distances import pairwise_distances

_STEPS = 25  # between two bounds
_STRIDE, _OVERSHOOT = 0.1, 1.6  # the inverse of the penalty, for each cluster; over-relaxation
_UNITS = 2**26  # in the cost of the known clustering. M is kept as whole numbers of them
_ROUNDING = 1e-14  # for each row and eigenvalue, of M's norm
_SPARE_DIRECTIONS = 8


class Step(NamedTuple):
    floor: float
    values: dict[str, Any]  # M, for a certificate
    shares: Floats  # Z


def semidefinite_bounds(
    points: Floats, metric: int, k: int, cost: float, deadline: Deadline
) -> Iterator[Step]:
    """Ever better, as a rule, and without end. `cost` is that of a known clustering."""
    # No pair can cost more than a whole clustering; so an outlier does not set the scale.
    costs = np.minimum(pairwise_distances(points, metric) / (2 * cost), 1)
    stride, upper = _STRIDE * k, np.triu_indices(len(points))
    state = np.zeros_like(costs)  # above 0 it is Z, and below 0 the multipliers of Z ≥ 0
    pushed, directions = stride * costs, None
    while True:
        for _ in range(_STEPS):
            shares, directions = _nearest_projection(np.abs(state) - pushed, k, directions)
            state += _OVERSHOOT * (shares - np.maximum(state, 0))
            if deadline.passed():
                break
        multipliers = np.minimum(state, 0) / stride
        whole = np.floor(np.clip(costs + multipliers, -30, 1) * _UNITS).astype(np.int32)
        values = {"unit": cost / _UNITS, "matrix": whole[upper]}
        yield Step(cost / _UNITS * _floor(whole.astype(np.float64), k), values, shares)


def _floor(upper: Floats, k: int) -> float:
    """From the upper triangle alone, as that is what a certificate holds."""
    matrix = np.triu(upper) + np.triu(upper, 1).T
    n_points, norm = len(matrix), np.linalg.norm(matrix)
    # The ones get the highest eigenvalue, and so are left out.
    lowest = np.linalg.eigvalsh(_centred(matrix) + norm / n_points)[: k - 1]
    return matrix.sum() / n_points + lowest.sum() - _ROUNDING * k * n_points * norm


def _centred(matrix: Floats) -> Floats:
    means = matrix.mean(axis=0)
    return matrix - means - (means - means.mean())[:, None]


def _nearest_projection(matrix: Floats, k: int, guess: Floats | None) -> tuple[Floats, Floats]:
    """The nearest mixture of such projections, and the directions to start from next time.

    Only the top eigenvectors count, and they change little, so one block step refines them.
    """
    n_points = len(matrix)
    if guess is None or 3 * guess.shape[1] > n_points:
        values, vectors = np.linalg.eigh(_centred(matrix) - np.linalg.norm(matrix) / n_points)
        values, vectors = values[1:], vectors[:, 1:]
    else:
        basis = np.linalg.qr(np.column_stack([np.ones(n_points), guess, matrix @ guess]))[0][:, 1:]
        values, vectors = np.linalg.eigh(basis.T @ (matrix @ basis))
        vectors = basis @ vectors
    weights = _capped(values, k - 1)
    used = np.count_nonzero(weights)
    scaled = np.column_stack([vectors * np.sqrt(weights), np.full(n_points, n_points**-0.5)])
    scaled = scaled[:, -used - 1 :]
    return scaled @ scaled.T, vectors[:, -used - _SPARE_DIRECTIONS :]


def _capped(values: Floats, total: int) -> Floats:
    """The values less one level, held between 0 and 1, that have this sum."""
    levels = np.sort(np.concatenate([values, values - 1]))[::-1]
    sums = np.clip(values - levels[:, None], 0, 1).sum(axis=1)
    return np.clip(values - np.interp(total, sums, levels), 0, 1)
