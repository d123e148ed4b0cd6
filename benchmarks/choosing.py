"""How often the evidence and the F-test find the true k, and how soon."""

from functools import partial
from typing import Any

import numpy as np
from sklearn.cluster import KMeans
from sklearn.metrics import calinski_harabasz_score

from benchmarks.choosing_data import DIMENSIONS, NO_CLUSTERS, SHAPES, trial
from benchmarks.common import (
    Measurements,
    dataset,
    points_of,
    timed,
)
from clusterbench import cluster
from clusterbench.common.arrays import Floats
from clusterbench.data.suites import SUITES

_FRESH_SEEDS = range(100, 110)  # the rule was tuned on lower ones


def _sweep(points: Floats, seed: int) -> int:
    def score(k: int) -> float:
        return calinski_harabasz_score(
            points, KMeans(k, n_init=10, random_state=seed).fit_predict(points)
        )

    return max(range(2, 76), key=score)


def measurements() -> Measurements:
    a3 = points_of("a3")
    sweeps = [timed(partial(_sweep, a3, seed)) for seed in range(2)]
    yield "a3, k from 2..75, sklearn", _summary(sweeps, 50)
    choosers = {
        "the evidence": {},
        "the F-test, 2..75": {"k": (2, 75), "criterion": "f-test"},
        "the same with its warning": {"k": (2, 75)},
    }
    for name, options in choosers.items():
        cluster(a3, **options)  # compile, or load the cache
        yield f"a3, {name}", _summary(_runs(a3, **options), 50)

    for suite in ("sipu", "dimensions", "labelled"):
        for name, _, scale in SUITES[suite].members:
            data = dataset(name).scaled(scale)
            for criterion, k in (("evidence", "auto"), ("f-test", (2, max(75, 2 * data.true_k)))):
                runs = _runs(data.points, 3 if "birch" in name else 20, k=k, criterion=criterion)
                yield f"{name}, {criterion}", _summary(runs, data.true_k)

    for kind in (*SHAPES, *NO_CLUSTERS):
        trials = [trial(kind, d, seed) for d in DIMENSIONS for seed in _FRESH_SEEDS]
        right = sum(cluster(points).k == k for points, k in trials)
        yield f"trials, {kind}", f"right in {right} of {len(trials)}"


def _runs(points: Floats, seeds: int = 20, **options: Any) -> list[tuple[float, int]]:
    return [timed(lambda s=seed: cluster(points, seed=s, **options).k) for seed in range(seeds)]


def _summary(runs: list[tuple[float, int]], true_k: int) -> str:
    seconds, ks = np.array(runs).T
    found = f"right in {(ks == true_k).sum()} of {len(ks)}, median k={np.median(ks):g}"
    return f"{found}, {seconds.mean():.2f} s"
