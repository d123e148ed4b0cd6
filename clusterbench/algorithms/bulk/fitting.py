"""Group the points by cluster, and fit centres to them."""

import numpy as np

from clusterbench.algorithms.bulk.crew import Crew
from clusterbench.algorithms.bulk.rows import points_at, row_work
from clusterbench.algorithms.bulk.singles import widen
from clusterbench.algorithms.bulk.state import (
    Clusters,
    Labels,
    Rows,
    fetch,
    rows_ahead,
    scale_of,
    weight_of,
)
from clusterbench.algorithms.problem import Deadline
from clusterbench.arrays import Floats, Ints
from clusterbench.kernels.centers import fit_center, weigh_center
from clusterbench.kernels.distances import COSINE, L1, LINF
from clusterbench.kernels.jit import hot
from clusterbench.kernels.lanes import WIDTH, splat, store, total

_HURRIED = 32  # points that a centre is fitted to, once the time is up


@hot
def group(labels: Labels, cursors: Ints, order: Labels) -> None:
    """A counting sort. `cursors` has each cluster's first place in `order`, and is used up."""
    for point in range(len(labels)):
        label = np.uint32(labels[point])
        order[np.uint64(cursors[label])] = point
        cursors[label] += 1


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


def fit_means(rows: Rows, clusters: Clusters, order: Labels, chunks: Ints, crew: Crew) -> None:
    which, firsts = np.unique(chunks[:, 0], return_index=True)
    # Sums about a member keep their digits, however far the old centre is.
    origins = np.zeros_like(clusters.centers)
    origins[which, : rows.values.shape[1]] = points_at(rows, order[chunks[firsts, 1]])
    sums = np.zeros((len(chunks), origins.shape[1] + 2))

    def job(start: int, stop: int) -> None:
        _add_up(rows, order, chunks[start:stop], origins, sums[start:stop])

    crew.share(job, (chunks[:, 2] - chunks[:, 1]) * row_work(rows.values.shape[1]))
    totals = sums if len(sums) == len(which) else np.add.reduceat(sums, firsts)
    _set_means(clusters, which, origins[which], totals, rows.metric)


def _set_means(clusters: Clusters, which: Ints, origins: Floats, sums: Floats, metric: int) -> None:
    shifts, squares, masses = sums[:, :-2] / sums[:, -1:], sums[:, -2], sums[:, -1]
    means, errors = origins + shifts, squares - masses * np.square(shifts).sum(axis=1)
    if metric == COSINE:
        lengths = np.linalg.norm(means, axis=1)
        errors *= 2 / (1 + lengths)
        # Where the members cancel out, any direction serves.
        means = np.divide(means, lengths[:, None], out=origins, where=lengths[:, None] > 0)
        masses = masses * lengths
    clusters.centers[which] = clusters.trails[which] = means
    clusters.leads[which], clusters.masses[which] = 0.0, masses
    clusters.errors[which] = np.maximum(errors, 0)


@hot
def push(clusters: Clusters, momentum: float, leave_trail: bool) -> None:
    """Put each centre past its mean, by that share of the mean's way since its trail."""
    for cluster in range(len(clusters.centers)):
        center, lead, trail = (
            clusters.centers[cluster],
            clusters.leads[cluster],
            clusters.trails[cluster],
        )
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
    crew: Crew,
    deadline: Deadline | None,
) -> None:
    """Under L1 or L∞. With a deadline, a huge cluster is fitted by a sample, to stay quick."""
    dimensions = rows.values.shape[1]
    by_flow = rows.metric == LINF and dimensions > 2
    most = max((2**16 if by_flow else 2**21) // dimensions, 64) if deadline else len(order)
    hurried = rows._replace(metric=L1)

    def job(start: int, stop: int) -> None:
        for own, first, last in spans[start:stop].tolist():
            if deadline and deadline.passed():
                _fit_median(hurried, order[first:last], _HURRIED, clusters.centers[own])
            else:
                _fit_median(rows, order[first:last], most, clusters.centers[own])

    sizes = np.minimum(spans[:, 2] - spans[:, 1], most)
    crew.share(job, sizes * dimensions * (300 if by_flow else 60) + 2e5)


def _fit_median(rows: Rows, points: Labels, most: int, center: Floats) -> None:
    points = points[:: -(-len(points) // most)]
    values, center = rows.values[points].astype(np.float64), center[: rows.values.shape[1]]
    if len(rows.weights):
        # Midway between the lowest and the highest median, as for repeated rows.
        mirrored = -center
        weigh_center(values, rows.weights[points], rows.metric, center)
        weigh_center(-values, rows.weights[points], rows.metric, mirrored)
        center += (-mirrored - center) / 2
        return
    for metric in dict.fromkeys((L1, rows.metric)):  # the medians are a close start for L∞
        fit_center(values, np.arange(len(points)), metric, center)
