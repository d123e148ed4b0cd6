"""Slow, plain answers that share no code with the product."""

import numpy as np
from scipy.optimize import linprog
from scipy.spatial.distance import cdist

METRICS = ("sqeuclidean", "l1", "linf")


def distances(a, b, metric="sqeuclidean"):
    return cdist(a, b, {"l1": "cityblock", "linf": "chebyshev"}.get(metric, metric))


def linf_error(points, weights):
    """The least weighted sum of L∞ distances, as a linear program."""
    n, d = points.shape
    coordinate, radius = np.tile(np.eye(d), (n, 1)), np.repeat(np.eye(n), d, axis=0)
    flat = (points - points[0]).ravel()
    rows = np.block([[coordinate, -radius], [-coordinate, -radius]])
    costs = np.append(np.zeros(d), weights)
    return linprog(costs, rows, np.append(flat, -flat), bounds=(None, None)).fun


def cluster_error(points, metric="sqeuclidean", weights=None):
    points = points - points[0]
    weights = np.ones(len(points)) if weights is None else weights
    if metric == "sqeuclidean":
        return weights @ ((points - np.average(points, axis=0, weights=weights)) ** 2).sum(axis=1)
    if metric == "l1":
        return sum((np.abs(column[:, None] - column) @ weights).min() for column in points.T)
    return linf_error(points, weights) if len(points) > 1 else 0.0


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
