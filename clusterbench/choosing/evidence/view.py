"""The points as the evidence sees them: a sample, on its main axes, in no particular unit."""

import math

import numpy as np

from clusterbench.algorithms.auto.far_rows import usual_cost
from clusterbench.common.arrays import Floats
from clusterbench.common.tuning import tuning

_WIDEST = 512  # columns; a random projection to so many keeps the distances well enough
_NO_SPREAD = 1e-6  # as a share of the widest axis's


def view_of(sample: Floats, rng: np.random.Generator) -> Floats:
    points = sample - np.median(sample, axis=0)
    points += _rounding_steps(points) * (rng.random(points.shape) - 0.5)
    if points.shape[1] > _WIDEST:
        points = points @ rng.normal(size=(points.shape[1], _WIDEST))
    lengths = np.linalg.norm(points, axis=1)
    if not (usual := math.sqrt(usual_cost(lengths**2)) or lengths.max()):
        return np.zeros((len(points), 1))
    # Far rows are drawn in to at most twice where they begin, but keep their order.
    beyond = np.maximum(lengths / usual / math.sqrt(tuning().far_factor), 1)
    points *= ((2 - 1 / beyond) / beyond / usual)[:, None]
    # Nor may they set the axes.
    bounded = points / np.maximum(np.linalg.norm(points, axis=1, keepdims=True) / 2, 1)
    bounded -= bounded.mean(axis=0)
    variances, axes = np.linalg.eigh(bounded.T @ bounded)
    spreads = np.sqrt(variances[::-1][: len(points)].clip(0))
    return points @ axes[:, ::-1][:, : _axes_to_keep(spreads, *points.shape)]


def _rounding_steps(points: Floats) -> Floats:
    """For a column of many ties, the usual step between its values. Undone, it would leave a dip
    between each two. A column of only two or three values is taken as it is."""
    gaps = np.sort(
        np.diff(np.sort(points, axis=0), axis=0, append=points.max(axis=0)[None]), axis=0
    )
    counts = np.count_nonzero(gaps, axis=0)
    lower_quartiles = gaps[(len(gaps) - counts + (counts - 1) // 4), np.arange(points.shape[1])]
    return np.where((counts > 2) & (counts < len(points) / 2), lower_quartiles, 0.0)


def _axes_to_keep(spreads: Floats, n_points: int, dimensions: int) -> int:
    """Those that stand out from noise, by the edge of the Marchenko-Pastur law; at least a few."""
    noise, tuned = np.median(spreads) * (1 + math.sqrt(dimensions / n_points)), tuning()
    wanted = max(int((spreads > noise).sum()), tuned.fewest_axes)
    has_spread = int((spreads > _NO_SPREAD * spreads[0]).sum())
    allowed = min(tuned.most_axes, max(int(n_points / tuned.rows_for_an_axis), 2))
    return max(min(wanted, has_spread, allowed), 1)
