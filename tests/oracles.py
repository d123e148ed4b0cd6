"""Slow, plain answers that share no code with the product."""

import itertools

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import block_diag
from scipy.spatial.distance import cdist

METRICS = ("sqeuclidean", "l1", "linf")


def distances(a, b, metric="sqeuclidean"):
    return cdist(a, b, {"l1": "cityblock", "linf": "chebyshev"}.get(metric, metric))


def linf_errors(clusters, weights):
    """The least weighted sum of L∞ distances of each, as one linear program of separate blocks."""
    blocks, limits, costs = [], [], []
    for points, own_weights in zip(clusters, weights, strict=True):
        n, d = points.shape
        coordinate, radius = np.tile(np.eye(d), (n, 1)), np.repeat(np.eye(n), d, axis=0)
        flat = (points - points[0]).ravel()
        blocks.append(np.block([[coordinate, -radius], [-coordinate, -radius]]))
        limits.append(np.append(flat, -flat))
        costs.append(np.append(np.zeros(d), own_weights))
    found = linprog(np.hstack(costs), block_diag(blocks), np.hstack(limits), bounds=(None, None))
    starts = np.cumsum([0, *map(len, costs[:-1])])
    return np.add.reduceat(found.x * np.hstack(costs), starts)


def cluster_error(points, metric="sqeuclidean", weights=None):
    points = points - points[0]
    weights = np.ones(len(points)) if weights is None else weights
    if metric == "sqeuclidean":
        return weights @ ((points - np.average(points, axis=0, weights=weights)) ** 2).sum(axis=1)
    if metric == "l1":
        return sum((np.abs(column[:, None] - column) @ weights).min() for column in points.T)
    return linf_errors([points], [weights])[0] if len(points) > 1 else 0.0


def subset_errors(points, metric="sqeuclidean"):
    """The error of every cluster that the points can form, by its tuple of rows."""
    n = len(points)
    subsets = [rows for size in range(n) for rows in itertools.combinations(range(n), size + 1)]
    clusters = [points[list(rows)] - points[rows[0]] for rows in subsets]
    if metric == "linf":  # scaled, for the sake of the linear program
        sizes = [np.abs(each).max() or 1.0 for each in clusters]
        scaled = [each / size for each, size in zip(clusters, sizes, strict=True)]
        errors = linf_errors(scaled, [np.ones(len(rows)) for rows in subsets]) * sizes
    else:
        errors = [cluster_error(each, metric) for each in clusters]
    return dict(zip(subsets, errors, strict=True))


def partitions(items, k):
    """Every way to cut a tuple into k non-empty clusters."""
    if k == 1 or k == len(items):
        yield [items] if k == 1 else [(item,) for item in items]
        return
    first, rest = items[:1], items[1:]
    for clusters in partitions(rest, k - 1):
        yield [first, *clusters]
    for clusters in partitions(rest, k):
        for index in range(k):
            yield [*clusters[:index], first + clusters[index], *clusters[index + 1 :]]


def enumerated_optima(points, metric="sqeuclidean"):
    """Each k that the points allow, and its lowest cost."""
    error = subset_errors(points, metric).get
    for k in range(1, len(np.unique(points, axis=0)) + 1):
        yield k, min(sum(map(error, each)) for each in partitions(tuple(range(len(points))), k))


def instance(seed, n=7):
    """Odd seeds give points on a small grid, with duplicates and ties."""
    rng = np.random.default_rng(seed)
    shape = (n, 1 + seed % 3)
    return rng.integers(4, size=shape).astype(float) if seed % 2 else rng.normal(size=shape)


def with_outliers(seed):
    """Up to three, in one column or in all, and often in the first row."""
    rng = np.random.default_rng(seed)
    points, size = rng.normal(size=(7, 1 + seed % 3)), 10.0 ** [6, 12, 20, 37, 60][seed % 5]
    for row in [0] * (seed % 2) + rng.integers(7, size=rng.integers(1, 3)).tolist():
        columns = slice(None) if rng.random() < 0.5 else rng.integers(points.shape[1])
        points[row, columns] = size * rng.choice([1, 1, -1, 1e-3])
    return points


def blobs(seed, n=300, d=2, k=6, spread=0.05):
    rng = np.random.default_rng(seed)
    return rng.random((k, d))[np.arange(n) % k] + rng.normal(scale=spread, size=(n, d))


def grid_blobs(side=3, each=40, seed=0):
    """side² clusters that are plainly apart."""
    centers = 10.0 * np.array([(x, y) for x in range(side) for y in range(side)])
    return np.repeat(centers, each, axis=0) + np.random.default_rng(seed).normal(
        size=(side**2 * each, 2)
    )


def same_partition(a, b):
    return len(set(zip(a, b, strict=True))) == len(set(a)) == len(set(b))


def lloyd_step(points, centers, metric):
    """Partition and fit. Clusters that empty are dropped."""
    labels = np.unique(distances(points, centers, metric).argmin(axis=1), return_inverse=True)[1]
    clusters = [points[labels == label] for label in range(labels.max() + 1)]
    if metric == "linf":
        turn = np.array([[1.0, 1.0], [1.0, -1.0]])
        return labels, np.array([np.median(c @ turn, axis=0) @ turn / 2 for c in clusters])
    fit = np.mean if metric == "sqeuclidean" else np.median
    return labels, np.array([fit(cluster, axis=0) for cluster in clusters])


def objective(points, centers, labels, metric="sqeuclidean"):
    return distances(points, centers, metric)[np.arange(len(points)), labels].sum()
