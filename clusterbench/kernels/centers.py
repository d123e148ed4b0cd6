"""The point that minimises the sum of distances to a cluster, under each metric."""

import numpy as np

from clusterbench.common.arrays import Floats, Ints
from clusterbench.compiling.jit import hot, inline, jit
from clusterbench.kernels.distances import L1, LINF, SQEUCLIDEAN, distance
from clusterbench.kernels.linf_center import linf_center
from clusterbench.kernels.median import median


@jit
def fit_center(points: Floats, members: Ints, metric: int, center: Floats) -> None:
    """Move `center` to the best centre of `points[members]`. A close start makes it quicker."""
    dimensions = len(center)
    if metric == SQEUCLIDEAN:
        fit_mean(points, members, center)
    elif metric == L1 or dimensions == 1:
        _medians(points, members, np.empty((dimensions, len(members))), center)
    elif dimensions == 2:
        _turned_medians(points, members, np.empty((2, len(members))), center)
    else:
        cluster = np.empty((len(members), dimensions))
        for row in range(len(members)):
            for axis in range(dimensions):
                cluster[row, axis] = points[members[row], axis]
        linf_center(cluster, np.full(len(members), 1.0), center)


@jit
def fit_error(points: Floats, members: Ints, metric: int, center: Floats) -> float:
    """`fit_center`, returning the sum of the members' distances to the centre."""
    fit_center(points, members, metric, center)
    error = 0.0
    for member in members:
        error += distance(points[member], center, metric)
    return error


def fit_centers(points: Floats, labels: Ints, metric: int) -> Floats:
    """The best centre (k, d) of each label 0..k-1, all of which must occur."""
    centers = np.zeros((labels.max() + 1, points.shape[1]))
    ends, members = np.cumsum(np.bincount(labels)), np.empty(len(labels), np.int64)
    _list_members(labels, ends.copy(), members)
    if metric == LINF:  # the medians are a close start
        _fit_each(points, members, ends, L1, centers)
    _fit_each(points, members, ends, None if metric == SQEUCLIDEAN else metric, centers)
    return centers


def weigh_center(points: Floats, weights: Floats, metric: int, center: Floats) -> None:
    """Move `center` from near the points to their best centre under those weights."""
    if metric == SQEUCLIDEAN:
        center += np.average(points - center, axis=0, weights=weights)
    elif metric == LINF and len(center) > 1:
        linf_center(points, weights, center)
    else:
        order = np.argsort(points, axis=0)
        running, axes = np.cumsum(weights[order], axis=0), np.arange(len(center))
        center[:] = points[order[(running < running[-1] / 2).sum(axis=0), axes], axes]


@hot
def _list_members(labels: Ints, ends: Ints, members: Ints) -> None:
    for point in range(len(labels) - 1, -1, -1):
        ends[labels[point]] -= 1
        members[ends[labels[point]]] = point


@hot
def _fit_each(
    points: Floats, members: Ints, ends: Ints, metric: int | None, centers: Floats
) -> None:
    """With None for the metric it takes means, and the code for the others is not compiled."""
    start = 0
    for cluster in range(len(centers)):
        if metric is None:
            fit_mean(points, members[start : ends[cluster]], centers[cluster])
        else:
            fit_center(points, members[start : ends[cluster]], metric, centers[cluster])
        start = ends[cluster]


@inline
def fit_mean(points: Floats, members: Ints, center: Floats) -> None:
    # Summing about a member keeps the digits that an offset would take.
    origin = points[members[0]]
    for axis in range(len(center)):
        center[axis] = 0.0
    for member in members:
        for axis in range(len(center)):
            center[axis] += points[member, axis] - origin[axis]
    for axis in range(len(center)):
        center[axis] = origin[axis] + center[axis] / len(members)


@inline
def _medians(points: Floats, members: Ints, columns: Floats, center: Floats) -> None:
    for row in range(len(members)):
        point = points[members[row]]
        for axis in range(len(center)):
            columns[axis, row] = point[axis]
    for axis in range(len(center)):
        center[axis] = median(columns[axis], center[axis])


@inline
def _turned_medians(points: Floats, members: Ints, columns: Floats, center: Floats) -> None:
    """In the plane, L∞ is L1 after a turn by 45°."""
    origin_x, origin_y = points[members[0], 0], points[members[0], 1]
    for row in range(len(members)):
        x, y = points[members[row], 0] - origin_x, points[members[row], 1] - origin_y
        columns[0, row], columns[1, row] = x + y, x - y
    x, y = center[0] - origin_x, center[1] - origin_y
    rising, falling = median(columns[0], x + y), median(columns[1], x - y)
    center[0], center[1] = origin_x + (rising + falling) / 2, origin_y + (rising - falling) / 2
