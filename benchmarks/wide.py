"""`auto` on wide data and many clusters, beside faiss on all rows."""

import tempfile
from pathlib import Path

import numpy as np

from benchmarks.common import Measurements, peak_megabytes, timed
from benchmarks.large_data import blobs, embeddings, patches
from benchmarks.peers import PEERS, sum_of_squares
from clusterbench import cluster

HEADLINES = [
    ("patches, 50,000 x 192", lambda: patches(50_000), 256),
    ("embeddings, 50,000 x 384", lambda: embeddings(50_000, 384), 100),
    ("embeddings, 100,000 x 128", lambda: embeddings(100_000, 128), 1000),
]
OTHERS = [
    ("patches, 20,000 x 48", lambda: patches(20_000, 4, seed=7), 50),
    ("patches, 20,000 x 768", lambda: patches(20_000, 16, seed=7), 200),
    ("embeddings, 80,000 x 32", lambda: embeddings(80_000, 32, seed=8), 64),
    ("embeddings, 40,000 x 64", lambda: embeddings(40_000, 64, seed=7), 4000),
    ("embeddings, 20,000 x 1024", lambda: embeddings(20_000, 1024, seed=7), 50),
    ("separate blobs, 50,000 x 96", lambda: blobs(50_000, 96, 500, tail=100, seed=7), 500),
    ("heavy tails, 30,000 x 256", lambda: blobs(30_000, 256, 60, tail=3, seed=7), 80),
]


def _race(points: np.ndarray, k: int) -> str:
    theirs, answer = timed(lambda: PEERS["faiss, all rows"](points, k, 0))
    ours, result = timed(lambda: cluster(points, k, threads=1))
    ratio = sum_of_squares(points, result.centers, result.labels) / sum_of_squares(points, *answer)
    return f"faiss {theirs:.2f} s | auto {100 * (ratio - 1):+.2f}% {ours:.2f} s"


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
        yield f"{name}, k={k}", _race(points, k)
        yield "  on two threads", _two_threads(points, k)
    yield "  memory", _memory(points, k)
    for name, make, k in OTHERS:
        yield f"{name}, k={k}", _race(make(), k)
    points = embeddings(10**6, 128)
    yield "embeddings, 1,000,000 x 128, k=1000", _race(points, 1000)
    yield "  memory", _memory(points, 1000)
    for limit in (1, 5):
        seconds, result = timed(lambda limit=limit: cluster(points, 1000, time_limit=limit))
        yield f"  with a limit of {limit} s", f"{result.objective:.6g} in {seconds:.2f} s"
