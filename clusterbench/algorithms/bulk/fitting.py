"""Group the points by cluster, and fit centres to them."""

import math

import numpy as np

from clusterbench.algorithms.bulk.rows import points_at
from clusterbench.algorithms.bulk.state import (
    Clusters,
    Labels,
    Rows,
    fetch,
    rows_ahead,
    scale_of,
    weight_of,
)
from clusterbench.algorithms.bulk.thread_pool import LARGEST_SLICE, ThreadPool
from clusterbench.algorithms.problem import Deadline
from clusterbench.algorithms.work import median_work, row_work
from clusterbench.common.arrays import Floats, Ints
from clusterbench.common.tuning import tuning
from clusterbench.compiling.float32x16 import widen
from clusterbench.compiling.jit import hot, inline, jit
from clusterbench.compiling.lanes import WIDTH, splat, store, total
from clusterbench.kernels.centers import fit_center, weigh_center
from clusterbench.kernels.distances import COSINE, L1

_FEWEST_FITTED = 64  # points of a cluster, however wide they are, and if the time is up


@hot
def group(labels: Labels, cursors: Ints, order: Labels) -> None:
    """A counting sort. `cursors` has each cluster's first place in `order`, and is used up."""
    for point in range(len(labels)):
        label = np.uint32(labels[point])
        order[np.uint64(cursors[label])] = point
        cursors[label] += 1


@jit
def cut_order(counts: Ints, which: Ints, longest: int) -> Ints:
    """Rows (cluster, start, stop) that cover those clusters' places in the order."""
    starts, count = np.zeros(len(counts) + 1, np.int64), 0
    for cluster in range(len(counts)):
        starts[cluster + 1] = starts[cluster] + counts[cluster]
    pieces = np.empty((len(which) + starts[-1] // longest, 3), np.int64)
    for cluster in which:
        for start in range(starts[cluster], starts[cluster + 1], longest):
            pieces[count, 0], pieces[count, 1] = cluster, start
            pieces[count, 2] = min(start + longest, starts[cluster + 1])
            count += 1
    return pieces[:count]


@hot
def _add_up(rows: Rows, order: Labels, chunks: Ints, origins: Floats, sums: Floats) -> None:
    """For each chunk, about its cluster's origin: the weighted sum, and then squares and weight."""
    for chunk in range(len(chunks)):
        origin, own, squares, mass = origins[chunks[chunk, 0]], sums[chunk], splat(0.0), 0.0
        for place in range(chunks[chunk, 1], chunks[chunk, 2]):
            fetch(rows, order[min(place + rows_ahead(rows), len(order) - 1)])
            point = order[place]
            row, scale, weight = rows.values[point], scale_of(rows, point), weight_of(rows, point)
            mass += weight
            for axis in range(0, len(row), WIDTH):
                gap = widen(row, axis) * splat(scale) - widen(origin, axis)
                store(own[axis:], widen(own, axis) + splat(weight) * gap)
                squares += splat(weight) * gap * gap
        own[-2], own[-1] = total(squares), mass


def fit_means(
    rows: Rows, clusters: Clusters, order: Labels, chunks: Ints, pool: ThreadPool
) -> None:
    which, firsts = np.unique(chunks[:, 0], return_index=True)
    # Sums about a member keep their digits, however far the old centre is.
    origins = np.zeros_like(clusters.centers)
    origins[which, : rows.values.shape[1]] = points_at(rows, order[chunks[firsts, 1]])
    sums = np.zeros((len(chunks), origins.shape[1] + 2))

    def job(start: int, stop: int) -> None:
        _add_up(rows, order, chunks[start:stop], origins, sums[start:stop])

    pool.share(job, (chunks[:, 2] - chunks[:, 1]) * row_work(rows.values.shape[1]))
    _set_means(clusters, chunks, origins, sums, rows.metric)


@hot
def _set_means(
    clusters: Clusters, chunks: Ints, origins: Floats, sums: Floats, metric: int
) -> None:
    """Add up each cluster's chunks, which follow one another."""
    for chunk in range(len(chunks)):
        own = chunks[chunk, 0]
        if chunk + 1 < len(chunks) and chunks[chunk + 1, 0] == own:
            for place in range(sums.shape[1]):
                sums[chunk + 1, place] += sums[chunk, place]
        else:
            _set_mean(clusters, own, origins[own], sums[chunk], metric)


@inline
def _set_mean(clusters: Clusters, own: int, origin: Floats, sums: Floats, metric: int) -> None:
    center, error, mass, square = clusters.centers[own], sums[-2], sums[-1], 0.0
    for axis in range(len(center)):
        shift = sums[axis] / mass
        center[axis] = origin[axis] + shift
        error -= shift * sums[axis]
        square += center[axis] ** 2
    if metric == COSINE:
        length = math.sqrt(square)
        error, mass = 2 * error / (1 + length), mass * length
        for axis in range(len(center)):  # where the members cancel out, any direction serves
            center[axis] = center[axis] / length if length else origin[axis]
    for axis in range(len(center)):
        clusters.trails[own, axis], clusters.leads[own, axis] = center[axis], 0.0
    clusters.masses[own], clusters.errors[own] = mass, max(error, 0.0)


@hot
def push(clusters: Clusters, momentum: float, leave_trail: bool) -> None:
    """Put each centre past its mean, by that share of the mean's way since its trail."""
    for cluster in range(len(clusters.centers)):
        center = clusters.centers[cluster]
        lead = clusters.leads[cluster]
        trail = clusters.trails[cluster]
        for axis in range(0, len(center), WIDTH):
            mean = widen(center, axis) - widen(lead, axis)
            ahead = splat(momentum) * (mean - widen(trail, axis))
            store(center[axis:], mean + ahead)
            store(lead[axis:], ahead)
            if leave_trail:
                store(trail[axis:], mean)


def fit_medians(
    rows: Rows,
    clusters: Clusters,
    order: Labels,
    spans: Ints,
    pool: ThreadPool,
    deadline: Deadline | None,
) -> None:
    """Under L1 or L∞. With a deadline, a huge cluster is fitted by a sample, to stay quick."""
    work_each = median_work(rows.values.shape[1], rows.metric)
    most = max(int(LARGEST_SLICE / work_each), _FEWEST_FITTED) if deadline else len(order)
    hurried = rows._replace(metric=L1)

    def job(start: int, stop: int) -> None:
        for own, first, last in spans[start:stop].tolist():
            if deadline and deadline.passed():
                _fit_median(hurried, order[first:last], _FEWEST_FITTED, clusters.centers[own])
            else:
                _fit_median(rows, order[first:last], most, clusters.centers[own])

    sizes = np.minimum(spans[:, 2] - spans[:, 1], most)
    pool.share(job, sizes * work_each + tuning().call_work / 2)


def _fit_median(rows: Rows, points: Labels, most: int, center: Floats) -> None:
    points = points[:: -(-len(points) // most)]
    values, center = rows.values[points].astype(np.float64), center[: rows.values.shape[1]]
    if len(rows.weights) and rows.metric == L1:  # under L∞ only a sample has any, and does without
        # Midway between the lowest and the highest median, as for repeated rows.
        mirrored = -center
        weigh_center(values, rows.weights[points], rows.metric, center)
        weigh_center(-values, rows.weights[points], rows.metric, mirrored)
        center += (-mirrored - center) / 2
        return
    for metric in dict.fromkeys((L1, rows.metric)):  # the medians are a close start for L∞
        fit_center(values, np.arange(len(points)), metric, center)
