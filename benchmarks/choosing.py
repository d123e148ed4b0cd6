"""How often `auto` finds the true k, and how soon, beside a sweep with scikit-learn."""

from functools import partial

import numpy as np
from sklearn.cluster import KMeans
from sklearn.metrics import calinski_harabasz_score

from benchmarks.common import (
    Measurements,
    dataset,
    points_of,
    timed,
)
from clusterbench import cluster
from clusterbench.arrays import Floats


def _sweep(points: Floats, seed: int) -> int:
    def score(k: int) -> float:
        return calinski_harabasz_score(
            points, KMeans(k, n_init=10, random_state=seed).fit_predict(points)
        )

    return max(range(2, 76), key=score)


def measurements() -> Measurements:
    cluster(points_of("iris"), (2, 10))  # compile, or load the cache
    sweeps = [timed(partial(_sweep, points_of("a3"), seed)) for seed in range(4)]
    seconds = np.mean([seconds for seconds, _ in sweeps])
    yield (
        "a3, k from 2..75, sklearn",
        f"right in {sum(k == 50 for _, k in sweeps)} of 4, {seconds:.1f} s",
    )
    for name in ("a3", "a1", "a2", "s1", "s2", "s3", "s4", *(f"d{d}" for d in range(2, 16))):
        data = dataset(name)
        runs = [timed(partial(cluster, data.points, (2, 75), seed=seed)) for seed in range(100)]
        right = sum(result.k == data.true_k for _, result in runs)
        yield (
            f"{name}, k from 2..75",
            f"right in {right} of 100, {np.mean([s for s, _ in runs]):.3f} s",
        )
