"""The points as the evidence sees them: a sample, on its main axes, in no particular unit."""

import numpy as np

from clusterbench.common.arrays import Floats

_FEWEST_AXES, _MOST_AXES, _POINTS_FOR_AN_AXIS = 6, 20, 15
_WIDEST = 512
_FARTHEST = 1000  # times the distance from the median within which 98% of the points lie


def view_of(sample: Floats, rng: np.random.Generator) -> Floats:
    points = sample - np.median(sample, axis=0)
    points += _rounding_steps(points) * rng.uniform(-0.5, 0.5, points.shape)
    if points.shape[1] > _WIDEST:  # a random projection keeps the distances well enough
        points = points @ rng.normal(size=(points.shape[1], _WIDEST))
    lengths = np.linalg.norm(points, axis=1)
    if not (usual := np.quantile(lengths, 0.98, method="lower") or lengths.max()):
        return np.zeros((len(points), 1))
    # A far outlier is drawn in, so that it neither sets the axes nor takes the others' digits.
    points /= np.maximum(lengths / _FARTHEST, usual)[:, None]
    bounded = points / np.maximum(np.linalg.norm(points, axis=1, keepdims=True), 1)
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
    return np.where((counts >= 3) & (counts < len(points) / 2), lower_quartiles, 0.0)


def _axes_to_keep(spreads: Floats, n_points: int, dimensions: int) -> int:
    """Those that stand out from noise, by the edge of the Marchenko-Pastur law; at least a few."""
    noise = np.median(spreads) * (1 + (dimensions / n_points) ** 0.5)
    wanted = max(int((spreads > noise).sum()), _FEWEST_AXES)
    has_spread = int((spreads > 1e-6 * spreads[0]).sum())
    return max(min(wanted, has_spread, _MOST_AXES, max(n_points // _POINTS_FOR_AN_AXIS, 2)), 1)
