"""`auto` on wide data and many clusters, beside faiss on all rows."""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.common import Rows, excess, peak_megabytes, timed
from benchmarks.large_data import blobs, embeddings, patches
from benchmarks.peers import PEERS, sum_of_squares
from clusterbench import cluster

HEADLINES = [
    ("Patches, 50,000 × 192", lambda: patches(50_000), 256),
    ("Embeddings, 50,000 × 384", lambda: embeddings(50_000, 384), 100),
    ("Embeddings, 100,000 × 128", lambda: embeddings(100_000, 128), 1000),
]
OTHERS = [
    ("Patches, 20,000 × 48", lambda: patches(20_000, 4, seed=7), 50),
    ("Patches, 20,000 × 768", lambda: patches(20_000, 16, seed=7), 200),
    ("Embeddings, 80,000 × 32", lambda: embeddings(80_000, 32, seed=8), 64),
    ("Embeddings, 40,000 × 64", lambda: embeddings(40_000, 64, seed=7), 4000),
    ("Embeddings, 20,000 × 1024", lambda: embeddings(20_000, 1024, seed=7), 50),
    ("Separate blobs, 50,000 × 96", lambda: blobs(50_000, 96, 500, tail=100, seed=7), 500),
    ("Heavy tails, 30,000 × 256", lambda: blobs(30_000, 256, 60, tail=3, seed=7), 80),
]


def _race(name: str, points: np.ndarray, k: int) -> dict[str, object]:
    theirs, answer = timed(lambda: PEERS["faiss, all rows"](points, k, 0))
    ours, result = timed(lambda: cluster(points, k, threads=1))
    sums = sum_of_squares(points, result.centers, result.labels), sum_of_squares(points, *answer)
    return {
        "Data, k": f"{name}, {k}",
        "faiss": f"{theirs:.2f}",
        "`auto`": f"{excess(*sums, 2)}, {ours:.2f}",
    }


def beside_faiss() -> Rows:
    cluster(embeddings(8000, 32), 100)  # warm up
    for name, make, k in HEADLINES + OTHERS:
        yield _race(name, make(), k)
    yield _race("Embeddings, 10⁶ × 128", embeddings(10**6, 128), 1000)


def two_threads() -> Rows:
    for name, make, k in HEADLINES:
        points = make()
        (one, first), (two, second) = (
            timed(partial(cluster, points, k, threads=n), 3) for n in (1, 2)
        )
        assert np.array_equal(first.labels, second.labels)
        yield {"Data, k": f"{name}, {k}", "Times as fast": f"{one / two:.2f}"}


def limits() -> Rows:
    points = embeddings(10**6, 128)
    cluster(points[:8000], 100)  # warm up
    with tempfile.TemporaryDirectory() as folder:
        np.save(path := Path(folder, "points.npy"), points)
        peak = peak_megabytes(f"import numpy; cluster(numpy.load({str(path)!r}), 1000)")
    yield {
        "Measured": f"The whole process, of which the points are {points.nbytes / 1e6:.0f} MB",
        "Outcome": f"{peak:.0f} MB",
    }
    for limit in (1, 5):
        seconds = timed(partial(cluster, points, 1000, time_limit=limit, threads=1))[0]
        yield {"Measured": f"With a time limit of {limit} s", "Outcome": f"{seconds:.1f} s"}


TABLES = [beside_faiss, two_threads, limits]
