"""How often the evidence and the F-test find the true k, and how soon."""

from functools import partial
from typing import Any

import numpy as np
from sklearn.cluster import KMeans
from sklearn.metrics import calinski_harabasz_score

from benchmarks.choosing_data import DIMENSIONS, NO_CLUSTERS, SHAPES, trial
from benchmarks.common import Rows, dataset, points_of, timed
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


def labelled() -> Rows:
    for suite in ("sipu", "dimensions", "labelled"):
        members, missed = SUITES[suite].members, {"Evidence": [], "F-test": []}
        for name, _, scale in members:
            data = dataset(name).scaled(scale)
            ways = ("evidence", "auto"), ("f-test", (2, max(75, 2 * data.true_k)))
            for misses, (criterion, k) in zip(missed.values(), ways, strict=True):
                runs = _runs(data.points, 3 if "birch" in name else 20, k=k, criterion=criterion)
                if (right := sum(found == data.true_k for _, found in runs)) < len(runs):
                    misses.append(f"{name} ({right})")
        cells = {f"{way} misses": ", ".join(misses) or "none" for way, misses in missed.items()}
        yield {"Suite": f"`{suite}`", "Sets": len(members), **cells}


def trials() -> Rows:
    kinds = {
        "Well-separated clusters: round, unequal, long, flat or heavy-tailed": SHAPES,
        "No clusters: uniform, Gaussian, exponential or log-normal": NO_CLUSTERS,
    }
    for name, each in kinds.items():
        made = [trial(kind, d, seed) for kind in each for d in DIMENSIONS for seed in _FRESH_SEEDS]
        right = sum(cluster(points, threads=1).k == k for points, k in made)
        yield {"Trials": name, "Right": f"{right} of {len(made)}"}


def times() -> Rows:
    a3 = points_of("a3")
    cluster(a3, (2, 75))  # compile, or load the cache
    ways = {
        "The evidence, with the result's stability": _runs(a3),
        "The F-test over 2..75": _runs(a3, k=(2, 75), criterion="f-test"),
        "The same with the evidence's second opinion": _runs(a3, k=(2, 75)),
        "scikit-learn (`n_init=10`) and Calinski–Harabasz over 2..75": [
            timed(partial(_sweep, a3, seed)) for seed in range(2)
        ],
    }
    for name, runs in ways.items():
        seconds, ks = np.array(runs).T
        yield {
            "On a3, clustering included": name,
            "Right": f"{(ks == 50).sum()} of {len(ks)}",
            "Seconds": f"{seconds.mean():.2f}",
        }


def _runs(points: Floats, seeds: int = 20, **options: Any) -> list[tuple[float, int]]:
    return [
        timed(lambda s=seed: cluster(points, seed=s, threads=1, **options).k)
        for seed in range(seeds)
    ]


TABLES = [labelled, trials, times]
