"""Other programs for large data: from points, k and a seed to centres and labels."""

import contextlib
import os
from collections.abc import Callable, Iterator
from functools import partial

import faiss
import numpy as np
from sklearn.cluster import KMeans, MiniBatchKMeans
from superkmeans import SuperKMeans

Solver = Callable[[np.ndarray, int, int], tuple[np.ndarray, np.ndarray]]


def _faiss(points: np.ndarray, k: int, seed: int, **options: int) -> tuple[np.ndarray, np.ndarray]:
    model = faiss.Kmeans(points.shape[1], k, seed=seed, min_points_per_centroid=1, **options)
    model.train(points)
    return model.centroids, model.index.search(points, 1)[1][:, 0]


def _superkmeans(
    points: np.ndarray, k: int, seed: int, is_hierarchical: bool
) -> tuple[np.ndarray, np.ndarray]:
    with _quiet():
        model = SuperKMeans(k, points.shape[1], is_hierarchical, n_threads=1, seed=seed)
        centers = model.train(points)
        return centers, model.assign_training_points(points, centers)


def _sklearn(points: np.ndarray, k: int, seed: int, kind: type) -> tuple[np.ndarray, np.ndarray]:
    model = kind(k, random_state=seed).fit(points)
    return model.cluster_centers_, model.labels_


@contextlib.contextmanager
def _quiet() -> Iterator[None]:
    """SuperKMeans prints advice from C++."""
    kept, nowhere = os.dup(1), os.open(os.devnull, os.O_WRONLY)
    os.dup2(nowhere, 1)
    try:
        yield
    finally:
        os.dup2(kept, 1)
        os.close(kept)
        os.close(nowhere)


PEERS: dict[str, Solver] = {
    "faiss": _faiss,
    "faiss, all rows": partial(_faiss, max_points_per_centroid=2**24),
    "SuperKMeans": partial(_superkmeans, is_hierarchical=False),
    "SuperKMeans, hierarchical": partial(_superkmeans, is_hierarchical=True),
    "KMeans": partial(_sklearn, kind=KMeans),
    "MiniBatchKMeans": partial(_sklearn, kind=MiniBatchKMeans),
}


def sum_of_squares(points: np.ndarray, centers: np.ndarray, labels: np.ndarray) -> float:
    """In float64, and by none of the programs under test."""
    centers, blocks = np.asarray(centers, np.float64), range(0, len(points), 10_000)
    return sum(
        float(np.square(points[i : i + 10_000] - centers[labels[i : i + 10_000]]).sum())
        for i in blocks
    )
