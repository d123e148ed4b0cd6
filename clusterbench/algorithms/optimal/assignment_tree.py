"""The search tree that gives the points to clusters one at a time.

A point joins a cluster in use or opens the next, so no partition is met twice. A branch is cut
when its cost, plus a bound on what the points still to come cost among themselves, is too high.
"""

import math
from typing import NamedTuple

import numpy as np

from clusterbench.algorithms.problem import Deadline
from clusterbench.common.arrays import Floats, Ints
from clusterbench.compiling.jit import hot, inline
from clusterbench.kernels.centers import fit_error
from clusterbench.kernels.distances import SQEUCLIDEAN, distance


class BestAssignment(NamedTuple):
    labels: Ints
    cost: float
    finished: bool
    nodes: int
    leaves: int


class _Tree(NamedTuple):
    points: Floats  # (n, d)
    metric: int
    rest: Floats  # (n + 1,) a lower bound on the cost of the points from each on
    labels: Ints  # (n,) the cluster being tried for each point
    opened: Ints  # (n + 1,) clusters in use before each point
    totals: Floats  # (n + 1,) the cost before each point
    errors_before: Floats  # (n,) the error that each point raised, as it was
    sizes: Floats  # (k,)
    centers: Floats  # (k, d)
    errors: Floats  # (k,)
    saved: Floats  # (n, d) the centre that each point moved, as it was
    members: Ints  # scratch
    fitted: Floats  # scratch
    best: Floats  # (1,)
    best_labels: Ints
    counts: Ints  # the depth, nodes and leaves


def search_assignments(
    points: Floats,
    metric: int,
    first: tuple[Ints, float],
    rest: Floats,
    deadline: Deadline,
    max_nodes: float = math.inf,
) -> BestAssignment:
    """The best partition into as many clusters as `first` (labels, cost) has.

    With `rest` at minus infinity nothing is ever cut, and the search is a full one.
    """
    (n_points, dimensions), (labels, cost) = points.shape, first
    k = labels.max() + 1
    tree = _Tree(
        points=points - points[0],
        metric=metric,
        rest=rest,
        labels=np.full(n_points, -1),
        opened=np.zeros(n_points + 1, np.int64),
        totals=np.zeros(n_points + 1),
        errors_before=np.zeros(n_points),
        sizes=np.zeros(k),
        centers=np.zeros((k, dimensions)),
        errors=np.zeros(k),
        saved=np.zeros((n_points, dimensions)),
        members=np.zeros(n_points, np.int64),
        fitted=np.zeros(dimensions),
        best=np.array([cost]),
        best_labels=labels.copy(),
        counts=np.zeros(3, np.int64),
    )
    finished = any(_explore(tree, size) for size in deadline.slices(max_nodes, first=100))
    nodes, leaves = tree.counts[1:].tolist()
    return BestAssignment(tree.best_labels, float(tree.best[0]), finished, nodes, leaves)


@hot
def _explore(tree: _Tree, budget: int) -> bool:
    """Go on depth first for `budget` nodes. Says whether the whole tree is done."""
    n_points, k, point = len(tree.points), len(tree.sizes), tree.counts[0]
    stop = tree.counts[1] + budget
    while point >= 0 and tree.counts[1] < stop:
        opened = tree.opened[point]
        cluster = tree.labels[point] + 1
        if n_points - point == k - opened:  # each point left must open a cluster
            cluster = max(cluster, opened)
        if cluster > min(opened, k - 1):
            tree.labels[point] = -1
            point -= 1
            if point >= 0:
                _leave(tree, point)
            continue
        tree.labels[point] = cluster
        tree.counts[1] += 1
        rise = _rise(tree, point, cluster)
        total = tree.totals[point] + rise
        if total + tree.rest[point + 1] >= tree.best[0]:
            continue
        if point + 1 < n_points:
            _join(tree, point, cluster, rise)
            point += 1
            tree.totals[point], tree.opened[point] = total, max(opened, cluster + 1)
        else:
            tree.counts[2] += 1
            if total < tree.best[0]:
                tree.best[0] = total
                for each in range(n_points):
                    tree.best_labels[each] = tree.labels[each]
    tree.counts[0] = point
    return point < 0


@inline
def _rise(tree: _Tree, point: int, cluster: int) -> float:
    size = tree.sizes[cluster]
    if tree.metric == SQEUCLIDEAN:
        return distance(tree.points[point], tree.centers[cluster], SQEUCLIDEAN) * size / (size + 1)
    count = 0
    for each in range(point + 1):
        tree.members[count] = each
        count += tree.labels[each] == cluster
    for axis in range(len(tree.fitted)):
        tree.fitted[axis] = tree.centers[cluster, axis] if size else tree.points[point, axis]
    return (
        fit_error(tree.points, tree.members[:count], tree.metric, tree.fitted)
        - tree.errors[cluster]
    )


@inline
def _join(tree: _Tree, point: int, cluster: int, rise: float) -> None:
    tree.sizes[cluster] += 1
    tree.errors_before[point] = tree.errors[cluster]
    tree.errors[cluster] += rise
    center, share = tree.centers[cluster], 1 / tree.sizes[cluster]
    for axis in range(len(center)):
        tree.saved[point, axis] = center[axis]
        if tree.metric == SQEUCLIDEAN:
            center[axis] += share * (tree.points[point, axis] - center[axis])
        else:
            center[axis] = tree.fitted[axis]


@inline
def _leave(tree: _Tree, point: int) -> None:
    cluster = tree.labels[point]
    tree.sizes[cluster] -= 1
    tree.errors[cluster] = tree.errors_before[point]
    for axis in range(tree.points.shape[1]):
        tree.centers[cluster, axis] = tree.saved[point, axis]
