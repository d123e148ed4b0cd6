"""Which centres the prices are improved against."""

import numpy as np
from scipy.spatial import KDTree

from clusterbench.algorithms.bounds.kd_tree import tree_order
from clusterbench.common.arrays import Floats, Ints
from clusterbench.kernels.assignment import assign
from clusterbench.kernels.distances import SQEUCLIDEAN

_ROOM_FOR_EACH_CLUSTER = 100
_MAX_DEFICIT = 25  # in temperatures
_NEIGHBOURS = 8


def arranged(centers: Floats) -> Floats:
    """Without copies, and with neighbours together, as they read the same blocks."""
    centers = np.unique(centers, axis=0)
    return centers[tree_order(centers, _NEIGHBOURS)]


def thinned(centers: Floats, deficits: Floats, best: Floats, sizes: Ints, metric: int) -> Floats:
    """Those that earn nearly the most. If they are too many, those far from a better one stay:
    prices would soon rise where no centre is left to earn them.

    `best` has the best clustering's centres, and `sizes` its sizes, which set the local scale.
    """
    centers, deficits = centers[deficits < _MAX_DEFICIT], deficits[deficits < _MAX_DEFICIT]
    room = _ROOM_FOR_EACH_CLUSTER * (len(best) + 1)
    if len(centers) <= room:
        return centers
    lengths, near = KDTree(centers).query(centers, _NEIGHBOURS)
    apart = np.where(deficits[near] < deficits[:, None], lengths, lengths[:, -1:]).min(axis=1)
    loss = sizes[assign(centers, best, metric)] * apart ** (2 if metric == SQEUCLIDEAN else 1)
    return centers[np.argsort(-loss / (deficits + 2), kind="stable")[:room]]
