"""`auto` beside scikit-learn, bkmeans, FLS++ and pyclustering."""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd
from bkmeans import BKMeans
from flspp import FLSpp
from pyclustering.cluster.kmedians import kmedians
from sklearn.cluster import KMeans
from sklearn.datasets import load_digits

from benchmarks.common import (
    ROOT,
    Measurements,
    points_of,
    timed,
)
from clusterbench import cluster
from clusterbench.common.arrays import Floats
from clusterbench.kernels.assignment import two_nearest
from clusterbench.kernels.distances import L1, SQEUCLIDEAN

Solver = Callable[[Floats, int, int], Floats]  # from points, k and a seed to centres

SOLVERS: dict[str, Solver] = {
    "auto": lambda x, k, seed: cluster(x, k, seed=seed).centers,
    "bkmeans": lambda x, k, seed: BKMeans(n_clusters=k, random_state=seed).fit(x).cluster_centers_,
    "sklearn": lambda x, k, seed: KMeans(k, n_init=10, random_state=seed).fit(x).cluster_centers_,
    "flspp": lambda x, k, seed: FLSpp(k, random_state=seed).fit(x).cluster_centers_,
}
L1_SOLVERS: dict[str, Solver] = {
    "auto": lambda x, k, seed: cluster(x, k, metric="l1", seed=seed).centers,
    "pyclustering": lambda x, k, seed: (
        kmedians(x, np.random.default_rng(seed).choice(x, k, False)).process().get_medians()
    ),
}
# The INCA paper's value where it has one, or else the lowest that any run here has reached.
REFERENCES = [
    ("a3", 50, 2.89374151e10),
    ("s4", 15, 1.57031422e13),
    ("pcb3038", 25, 2.145e8),
    ("segmentation", 20, 5.137e6),
    ("birch1", 100, 9.277284e13),
    ("eeg", 25, 2.596e7),
]


def _race(
    solvers: dict[str, Solver], points: Floats, k: int, metric: int, reference: float | None
) -> str:
    """Without a reference, the first solver's mean is that."""
    figures = []
    for name, solver in solvers.items():
        solver(points, k, 10)  # warm up
        runs = [timed(partial(solver, points, k, seed)) for seed in range(10)]
        sums = [
            two_nearest(points, np.array(c, float, order="C"), metric)[1].sum() for _, c in runs
        ]
        seconds = np.mean([seconds for seconds, _ in runs])
        reference = reference or float(np.mean(sums))
        figures.append(f"{name} {100 * (np.mean(sums) / reference - 1):+z.3f}% {seconds:.3f} s")
    return " | ".join(figures)


def _two_threads(points: Floats, k: int) -> str:
    """At effort 10, over five seeds."""
    seconds, is_same = np.zeros(2), True
    for seed in range(5):
        runs = [timed(partial(cluster, points, k, effort=10, seed=seed, threads=n)) for n in (1, 2)]
        seconds += [each for each, _ in runs]
        is_same &= np.array_equal(runs[0][1].labels, runs[1][1].labels)
    return f"{seconds[0] / seconds[1]:.2f} times as fast, {'same' if is_same else 'OTHER'} labels"


def _proven() -> Measurements:
    """The literature's optima, at effort 100, to their last printed digit."""
    table = pd.read_csv(ROOT / "datasets" / "literature.csv")
    for name, rows in table[~table.source.str.contains("best known")].groupby("dataset"):
        limits = rows.objective + np.fmax(rows.last_digit, 1e-9 * rows.objective)
        runs = [
            timed(partial(cluster, points_of(name), k, effort=100, seed=seed))
            for k in rows.k
            for seed in range(3)
        ]
        reached = np.array([result.objective for _, result in runs]) <= np.repeat(limits, 3)
        longest = max(seconds for seconds, _ in runs)
        yield (
            f"{name}, proven optima",
            f"{reached.sum()} of {len(runs)} runs, within {longest:.1f} s",
        )


def measurements() -> Measurements:
    for name, k, reference in REFERENCES:
        yield f"{name}, k={k}", _race(SOLVERS, points_of(name), k, SQEUCLIDEAN, reference)
    yield "pcb3038, k=25, l1", _race(L1_SOLVERS, points_of("pcb3038"), 25, L1, 0.9441e6)

    pair = {name: SOLVERS[name] for name in ("bkmeans", "auto")}
    for name, k in (("pendigits", 50), ("letter", 26), ("digits", 30)):
        points = load_digits().data if name == "digits" else points_of(name)
        yield f"{name}, k={k}", _race(pair, np.ascontiguousarray(points), k, SQEUCLIDEAN, None)

    rng = np.random.default_rng(0)
    heavy = rng.normal(0, 5, (40, 3))[rng.integers(40, size=8000)] + rng.standard_t(2.5, (8000, 3))
    yield "heavy tails, 8000 x 3, k=60", _race(pair, heavy, 60, SQEUCLIDEAN, None)

    for name, k, _ in REFERENCES[:5]:
        yield f"{name}, k={k}, two threads", _two_threads(points_of(name), k)
    yield from _proven()
