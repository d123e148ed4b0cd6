"""`auto` beside scikit-learn, bkmeans, FLS++ and pyclustering."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import skimage.data
from bkmeans import BKMeans
from flspp import FLSpp
from pyclustering.cluster.kmedians import kmedians
from sklearn.cluster import KMeans
from sklearn.datasets import load_digits

from benchmarks.common import ROOT, Rows, excess, points_of, timed
from benchmarks.large_data import heavy_tails, texture, token_embeddings
from clusterbench import cluster
from clusterbench.common.arrays import Floats
from clusterbench.kernels.assignment import two_nearest
from clusterbench.kernels.distances import L1, SQEUCLIDEAN

Solver = Callable[[Floats, int, int], Floats]  # from points, k and a seed to centres

SOLVERS: dict[str, Solver] = {
    "`auto`": lambda x, k, seed: cluster(x, k, seed=seed, threads=1).centers,
    "bkmeans": lambda x, k, seed: BKMeans(n_clusters=k, random_state=seed).fit(x).cluster_centers_,
    "scikit-learn": lambda x, k, seed: (
        KMeans(k, n_init=10, random_state=seed).fit(x).cluster_centers_
    ),
    "flspp": lambda x, k, seed: FLSpp(k, random_state=seed).fit(x).cluster_centers_,
}
L1_SOLVERS: dict[str, Solver] = {
    "`auto`": lambda x, k, seed: cluster(x, k, metric="l1", seed=seed, threads=1).centers,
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
    solvers: dict[str, Solver], points: Floats, k: int, metric: int, seeds: int = 10
) -> dict[str, Any]:
    """Each one's mean objective and seconds. They take turns: a busy moment falls on all."""
    runs: dict[str, list[tuple[float, float]]] = {name: [] for name in solvers}
    for seed in range(seeds + 1):
        for name, solver in solvers.items():
            seconds, centers = timed(partial(solver, points, k, seed))
            objective = two_nearest(points, np.array(centers, float, order="C"), metric)[1].sum()
            runs[name] += [(objective, seconds)] if seed else []  # the first warms up
    return {name: np.mean(each, axis=0) for name, each in runs.items()}


def _cells(race: dict[str, Any], reference: float) -> dict[str, str]:
    return {
        name: f"{excess(value, reference)}, {seconds:.3f}"
        for name, (value, seconds) in race.items()
    }


def peers() -> Rows:
    for name, k, reference in REFERENCES:
        race = _race(SOLVERS, points_of(name), k, SQEUCLIDEAN)
        yield {"Data, k": f"{name}, {k}", **_cells(race, reference)}


def medians() -> Rows:
    yield {
        "Data, k": "pcb3038, 25",
        **_cells(_race(L1_SOLVERS, points_of("pcb3038"), 25, L1), 0.9441e6),
    }


def _beside_bkmeans(cases: list[tuple[str, Floats, int]], seeds: int) -> Rows:
    pair = {name: SOLVERS[name] for name in ("`auto`", "bkmeans")}
    for name, points, k in cases:
        race = _race(pair, np.ascontiguousarray(points), k, SQEUCLIDEAN, seeds)
        (ours, seconds), (theirs, their_seconds) = race.values()
        yield {
            "Data, k": f"{name}, {len(points):,} × {points.shape[1]}, {k}",
            "Objective": excess(ours, theirs),
            "Seconds": f"{seconds:.2g}",
            "Times as fast": f"{their_seconds / seconds:.1f}",
        }


def tuned() -> Rows:
    cases = [(name, points_of(name), k) for name, k in (("pendigits", 50), ("letter", 26))]
    cases += [("digits", load_digits().data, 30), ("heavy tails", heavy_tails(), 60)]
    cases.append(("faces", skimage.data.lfw_subset().reshape(200, -1), 10))
    return _beside_bkmeans(cases, 10)


def unseen() -> Rows:
    """Neither a tuned number nor the choice of stages has seen these."""
    named = ("aggregation", 12), ("r15", 20), ("unbalance", 16), ("hepta", 10), ("lsun", 8)
    named += ("twodiamonds", 25), ("wine", 6), ("tetra", 12), ("d10", 15)
    cases = [(name, points_of(name), k) for name, k in named]
    cases.append(("texture", texture(3000, 3).astype(float), 20))
    cases.append(("tokens", token_embeddings(200)[5000:5600].astype(float), 12))
    return _beside_bkmeans(cases, 30)


def proven() -> Rows:
    """The literature's optima, at effort 100, to their last printed digit."""
    table = pd.read_csv(ROOT / "datasets" / "literature.csv")
    for name, rows in table[~table.source.str.contains("best known")].groupby("dataset"):
        limits = rows.objective + np.fmax(rows.last_digit, 1e-9 * rows.objective)
        runs = [
            timed(partial(cluster, points_of(name), k, effort=100, seed=seed, threads=1))
            for k in rows.k
            for seed in range(3)
        ]
        reached = np.array([result.objective for _, result in runs]) <= np.repeat(limits, 3)
        yield {
            "Data": name,
            "Optima": len(rows),
            "Runs that reach them": f"{reached.sum()} of {len(runs)}",
            "Longest seconds": f"{max(seconds for seconds, _ in runs):.1f}",
        }


TABLES = [peers, medians, tuned, unseen, proven]
