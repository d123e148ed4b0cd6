"""From a bound's fractional clustering to k whole centres, or to a box to branch on."""

import numpy as np
from scipy.spatial import KDTree

from clusterbench.algorithms.bounds.kd_tree import tree_order
from clusterbench.common.arrays import Floats

_DRAWS = 50  # for each whole centre
_ONE_CENTER, _INTO_THE_NEXT = 47, 80  # in draws; the first allows for rounding


def centers_of_pairs(shares: Floats, points: Floats, weights: Floats, k: int) -> Floats:
    """Each row of an (n, n) matrix of shares gives a centre. Take k rows that overlap little."""
    chosen, covered = [], np.zeros(len(shares))
    for _ in range(k):
        chosen.append(int(covered.argmin()))
        covered += shares[chosen[-1]] / shares.diagonal().clip(1e-12)
        covered[chosen[-1]] = np.inf
    members = shares[chosen] * weights + 1e-300
    return members @ points / members.sum(axis=1, keepdims=True)


class Spread:
    """Where a pool's shares lie, as equally heavy draws from it."""

    def __init__(self, centers: Floats, shares: Floats, k: int, rng: np.random.Generator) -> None:
        order = tree_order(centers, 1)
        marks = (np.arange(_DRAWS * k) + rng.random()) / _DRAWS
        drawn = order[np.searchsorted(np.cumsum(shares[order])[:-1], marks)]
        self._places, self._k, self._rng = centers[np.unique(drawn)], k, rng
        self._tree = KDTree(centers[drawn])

    def whole_centers(self) -> Floats:
        """The densest places first, each keeping the next at a distance."""
        lengths = self._lengths(2)
        spacing = np.maximum(lengths[:, -1], 1e-300)
        density = (lengths < 0.3 * spacing[:, None]).sum(axis=1)
        density = density * self._rng.uniform(0.8, 1, len(density))
        chosen, freedom = [], np.full(len(spacing), np.inf)
        for _ in range(self._k):
            free = freedom > 0.65
            chosen.append((density * free).argmax() if free.any() else freedom.argmax())
            apart = np.linalg.norm(self._places - self._places[chosen[-1]], axis=1)
            freedom = np.minimum(freedom, apart / np.minimum(spacing, spacing[chosen[-1]]))
        return self._places[chosen]

    def doubtful_box(self) -> tuple[Floats, Floats] | None:
        """The cube that holds part of a centre, and from which the shares must move farthest,
        whether it is emptied or filled. None if every centre is whole."""
        lengths = self._lengths(np.inf)
        nearest = lengths[:, :_ONE_CENTER]
        radius = nearest.mean(axis=1)
        offsets = (nearest - radius[:, None]) / np.maximum(lengths[:, -1:], 1e-300)
        emptying, filling = (np.square(np.maximum(s * offsets, 0)).sum(axis=1) for s in (-1, 1))
        best = (emptying * filling).argmax()
        if radius[best] == 0:
            return None
        return self._places[best] - radius[best], self._places[best] + radius[best]

    def _lengths(self, norm: float) -> Floats:
        return self._tree.query(self._places, min(_INTO_THE_NEXT, self._tree.n), p=norm)[0]
