"""Pieces of the data, and the joining of neighbours between which the density does not dip."""

import heapq

import numpy as np

from clusterbench.choosing.evidence.dips import dip
from clusterbench.choosing.evidence.likelihood import Partition
from clusterbench.common.arrays import Flags, Floats, as_classes
from clusterbench.kernels.distances import SQEUCLIDEAN, pairwise_distances


class Pieces:
    def __init__(self, points: Floats, partition: Partition) -> None:
        self._start, (labels, rivals), count = partition, partition, partition.count
        parts = np.split(points[np.argsort(labels, kind="stable")], np.cumsum(np.bincount(labels)))
        self._members = dict(enumerate(parts[:-1]))
        self._groups = np.arange(count)
        # Pieces are neighbours if they vie for a point. The tree leaves no island out.
        means = np.array([each.mean(axis=0) for each in parts[:-1]])
        touches = _spanning_tree(pairwise_distances(means, SQEUCLIDEAN))
        touches[labels, rivals] = True
        touches = (touches | touches.T) & ~np.eye(count, dtype=bool)
        self._neighbours = {a: set(np.flatnonzero(row).tolist()) for a, row in enumerate(touches)}
        pairs = np.argwhere(np.triu(touches)).tolist()
        self._dips = sorted((dip(parts[a], parts[b]), a, b) for a, b in pairs)
        self.usual_dip = self._dips[len(pairs) // 2][0]  # before any are joined

    @property
    def partition(self) -> Partition:
        return self._start.grouped(as_classes(self._groups))

    @property
    def faintest_dip(self) -> float:
        return min(each for each, _ in self.isolation())

    def isolation(self) -> list[tuple[float, int]]:
        """For each group, its faintest dip to a neighbour, and its size."""
        faintest = dict.fromkeys(self._members, np.inf)
        for sureness, a, b in self._dips:
            if a in faintest and b in faintest:
                faintest[a], faintest[b] = min(faintest[a], sureness), min(faintest[b], sureness)
        return [(each, len(self._members[group])) for group, each in faintest.items()]

    def join_below(self, least_dip: float) -> None:
        """The faintest first. A joined group is tested afresh, so that no chain forms."""
        members, neighbours = self._members, self._neighbours
        while self._dips and self._dips[0][0] < least_dip:
            _, a, b = heapq.heappop(self._dips)
            if a not in members or b not in members:
                continue
            new = len(neighbours)
            members[new] = np.concatenate([members.pop(a), members.pop(b)])
            neighbours[new] = (neighbours[a] | neighbours[b]) - {a, b}
            self._groups[(self._groups == a) | (self._groups == b)] = new
            for other in neighbours[new]:
                neighbours[other] = (neighbours[other] - {a, b}) | {new}
                heapq.heappush(self._dips, (dip(members[other], members[new]), other, new))


def _spanning_tree(distances: Floats) -> Flags:
    """Prim's. Importing SciPy's would take as long as all the weighing of a small set."""
    links, count = np.zeros(distances.shape, bool), len(distances)
    gaps, nearest, newest = np.full(count, np.inf), np.zeros(count, np.int64), 0
    for _ in range(count - 1):
        distances[:, newest] = gaps[newest] = np.inf
        nearest[distances[newest] < gaps] = newest
        np.minimum(gaps, distances[newest], out=gaps)
        newest = int(gaps.argmin())
        links[nearest[newest], newest] = True
    return links
