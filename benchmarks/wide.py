"""`auto` on wide data and many clusters, beside faiss, SuperKMeans and scikit-learn."""

import tempfile
from collections.abc import Callable
from pathlib import Path

import faiss
import numpy as np
from sklearn.cluster import KMeans
from superkmeans import SuperKMeans

from benchmarks.common import Measurements, peak_megabytes, timed
from benchmarks.wide_data import blobs, embeddings, patches
from clusterbench import cluster

_ITERATIONS = 25


def _faiss(points: np.ndarray, k: int) -> np.ndarray:
    limits = {"max_points_per_centroid": len(points), "min_points_per_centroid": 1}
    model = faiss.Kmeans(points.shape[1], k, niter=_ITERATIONS, seed=0, **limits)
    model.train(points)
    return model.centroids


def _superkmeans(points: np.ndarray, k: int) -> np.ndarray:
    everything = {"sampling_fraction": 1.0, "max_points_per_cluster": len(points)}
    return SuperKMeans(
        k, points.shape[1], False, iters=_ITERATIONS, n_threads=1, **everything
    ).train(points)


PEERS: dict[str, Callable[[np.ndarray, int], np.ndarray]] = {
    "SuperKMeans": _superkmeans,
    "sklearn": lambda points, k: KMeans(k, n_init=1, random_state=0).fit(points).cluster_centers_,
}
HEADLINES = [
    ("patches, 50,000 x 192", lambda: patches(50_000), 256),
    ("embeddings, 50,000 x 384", lambda: embeddings(50_000, 384), 100),
    ("embeddings, 100,000 x 128", lambda: embeddings(100_000, 128), 1000),
]
# No rule was tuned on these.
OTHERS = [
    ("patches, 20,000 x 48", lambda: patches(20_000, 4, seed=7), 50),
    ("patches, 20,000 x 768", lambda: patches(20_000, 16, seed=7), 200),
    ("embeddings, 80,000 x 32", lambda: embeddings(80_000, 32, seed=8), 64),
    ("embeddings, 40,000 x 64", lambda: embeddings(40_000, 64, seed=7), 4000),
    ("embeddings, 20,000 x 1024", lambda: embeddings(20_000, 1024, seed=7), 50),
    ("separate blobs, 50,000 x 96", lambda: blobs(50_000, 96, 500, tail=100, seed=7), 500),
    ("heavy tails, 30,000 x 256", lambda: blobs(30_000, 256, 60, tail=3, seed=7), 80),
]


def _objective(points: np.ndarray, centers: np.ndarray) -> float:
    """In float64, and by none of the programs under test."""
    centers, total = np.asarray(centers, np.float64), 0.0
    for block in np.array_split(points, 1 + len(points) // 2000):
        nearest = (np.square(centers).sum(axis=1) - 2 * block @ centers.T).argmin(axis=1)
        total += np.square(block - centers[nearest]).sum()
    return total


def _race(points: np.ndarray, k: int, peers: list[str]) -> str:
    """Each objective is relative to faiss's."""
    their_seconds, centers = timed(lambda: _faiss(points, k))
    reference, figures = _objective(points, centers), [f"faiss {their_seconds:.2f} s"]
    solvers = {"auto": lambda x, k: cluster(x, k, threads=1).centers} | PEERS
    for name in ("auto", *peers):
        seconds, centers = timed(lambda name=name: solvers[name](points, k))
        excess = 100 * (_objective(points, centers) / reference - 1)
        figures.append(f"{name} {excess:+.2f}% {seconds:.2f} s")
    return " | ".join(figures)


def _two_threads(points: np.ndarray, k: int) -> str:
    (one, first), (two, second) = (
        timed(lambda n=n: cluster(points, k, threads=n), repeats=3) for n in (1, 2)
    )
    same = np.array_equal(first.labels, second.labels)
    return f"{two:.2f} s, {one / two:.2f} times faster, {'same' if same else 'OTHER'} labels"


def _memory(points: np.ndarray, k: int) -> str:
    with tempfile.TemporaryDirectory() as folder:
        np.save(path := Path(folder, "points.npy"), points)
        peak = peak_megabytes(f"import numpy; cluster(numpy.load({str(path)!r}), {k})")
    return f"{peak:.0f} MB for the process, of which the points are {points.nbytes / 1e6:.0f}"


def measurements() -> Measurements:
    cluster(embeddings(8000, 32), 100)  # warm up
    for name, make, k in HEADLINES:
        points = make()
        yield f"{name}, k={k}", _race(points, k, list(PEERS))
        yield "  on two threads", _two_threads(points, k)
    yield "  memory", _memory(points, k)
    for name, make, k in OTHERS:
        yield f"{name}, k={k}", _race(make(), k, list(PEERS))
    points = embeddings(10**6, 128)
    yield "embeddings, 1,000,000 x 128, k=1000", _race(points, 1000, ["SuperKMeans"])
    yield "  memory", _memory(points, 1000)
    for limit in (1, 5):
        seconds, result = timed(lambda limit=limit: cluster(points, 1000, time_limit=limit))
        yield f"  with a limit of {limit} s", f"{result.objective:.6g} in {seconds:.2f} s"
