"""The tree of merges, with a node scored as the merge paper scores its results.

That score sends every point to its nearest centroid, whichever cluster the merges left it in. A
merge can lower it, so the simple bound may cut off the best path, and nothing here is optimal.
"""

import numpy as np

from clusterbench.algorithms.optimal.merge_tree import BestMerges
from clusterbench.algorithms.problem import Deadline
from clusterbench.common.arrays import Floats, Ints
from clusterbench.compiling.jit import jit
from clusterbench.kernels.assignment import two_nearest
from clusterbench.kernels.centers import fit_centers
from clusterbench.kernels.distances import SQEUCLIDEAN, distance
from clusterbench.kernels.engine import TOLERANCE


def search_by_nearest(points: Floats, units: Ints, first: Ints, deadline: Deadline) -> BestMerges:
    """The best merging of the points' `units` into as many clusters as their labels `first` has."""
    k, best, nodes = first.max() + 1, first, 0
    centers = fit_centers(points, first[units], SQEUCLIDEAN)
    lowest = two_nearest(points, centers, SQEUCLIDEAN)[1].sum()
    # Each entry has a node's error, the units' labels there, and the first merge it may make.
    waiting = [(0.0, np.arange(len(first)), 0, 1)]
    while waiting and not deadline.passed():
        error, labels, head, last = waiting.pop()
        if error >= lowest * (1 - TOLERANCE):
            continue
        if labels.max() + 1 == k:
            lowest, best = error, labels
            continue
        centers, sizes = fit_centers(points, labels[units], SQEUCLIDEAN), np.bincount(labels[units])
        errors = _errors_after_merges(points, centers, sizes, head, last)
        nodes += int(np.isfinite(errors).sum())
        for a, b in np.argwhere(errors < lowest)[::-1]:
            waiting.append((errors[a, b], np.where(labels == b, a, labels - (labels > b)), a, b))
    return BestMerges(best, not waiting, nodes, 0)


@jit
def _errors_after_merges(
    points: Floats, centers: Floats, sizes: Ints, head: int, last: int
) -> Floats:
    """The score after merging a < b, for each pair from (head, last) on; else infinity."""
    count = len(centers)
    # A merge takes two centroids away, so one of a point's three nearest stays.
    nearest, gaps = np.full((len(points), 3), -1), np.full((len(points), 3), np.inf)
    for point in range(len(points)):
        for cluster in range(count):
            entry, gap = cluster, distance(points[point], centers[cluster], SQEUCLIDEAN)
            for rank in range(3):
                if gap < gaps[point, rank]:
                    gap, gaps[point, rank] = gaps[point, rank], gap
                    entry, nearest[point, rank] = nearest[point, rank], entry
    errors, merged = np.full((count, count), np.inf), np.empty(points.shape[1])
    for a in range(head, count):
        for b in range(last if a == head else a + 1, count):
            share = sizes[b] / (sizes[a] + sizes[b])
            for axis in range(len(merged)):
                merged[axis] = centers[a, axis] + share * (centers[b, axis] - centers[a, axis])
            error = 0.0
            for point in range(len(points)):
                rank = 0
                while nearest[point, rank] == a or nearest[point, rank] == b:
                    rank += 1
                error += min(gaps[point, rank], distance(points[point], merged, SQEUCLIDEAN))
            errors[a, b] = error
    return errors
