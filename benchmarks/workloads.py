"""What `auto` and the choice of k are tuned on, and other data of each kind to measure them on."""

import math
import os
from collections.abc import Callable, Iterator
from functools import cache, partial
from pathlib import Path
from typing import Any, NamedTuple

import dask.array as da
import numpy as np
import pandas as pd
from sklearn import datasets
from sklearn.metrics import adjusted_mutual_info_score

from benchmarks import large_data as large
from benchmarks.choosing_data import NO_CLUSTERS, SHAPES, overlapping, touching, trial
from benchmarks.common import dataset, points_of
from clusterbench import cluster
from clusterbench.common.errors import DataUnavailable

Case = Callable[[int], float]  # from a seed to a loss, in percent


class Workload(NamedTuple):
    loss: str
    seeds: int
    cases: Callable[[], list[Case]]


def objective(points: Any, k: int, **options: Any) -> Case:
    """Differences of this loss are percents of the objective."""
    points = points_of(points) if isinstance(points, str) else points
    return lambda seed: (
        100 * math.log(cluster(points, k, seed=seed, threads=1, **options).objective)
    )


def wrong_k(make: Callable[[int], tuple[np.ndarray, int]], **options: Any) -> Case:
    made = cache(make)
    return lambda seed: (
        100 * (cluster(made(seed)[0], seed=seed, threads=1, **options).k != made(seed)[1])
    )


def _named(name: str, seed: int) -> tuple[np.ndarray, int]:
    return points_of(name), dataset(name).true_k


def _trials(first_seed: int, dimensions: tuple[int, ...]) -> Iterator[Case]:
    for place, kind in enumerate((*SHAPES, *NO_CLUSTERS)):
        d = dimensions[place % len(dimensions)]
        yield wrong_k(lambda seed, kind=kind, d=d: trial(kind, d, first_seed + seed))


def own_tables() -> list[pd.DataFrame]:
    if not (paths := sorted(Path(os.environ.get("CLUSTERBENCH_TABLES", "-")).rglob("*.csv"))):
        raise DataUnavailable("CLUSTERBENCH_TABLES names no folder of tables.")
    return list(map(pd.read_csv, paths))


def embedding_sets(
    variable: str = "CLUSTERBENCH_EMBEDDINGS",
) -> dict[str, tuple[np.ndarray, np.ndarray]]:
    """The vectors and the classes of each Parquet file in the folder that the variable names."""
    if not (paths := sorted(Path(os.environ.get(variable, "-")).glob("*.parquet"))):
        raise DataUnavailable(f"{variable} names no folder of embeddings.")
    tables = {path.stem: pd.read_parquet(path) for path in paths}
    return {
        name: (np.stack(table.embedding).astype(np.float32), pd.factorize(table["class"])[0])
        for name, table in tables.items()
    }


def _topics() -> Iterator[Case]:
    """Each set, a third of its classes, and a fifth of its rows."""

    def loss(points: np.ndarray, classes: np.ndarray, seed: int) -> float:
        labels = cluster(points, seed=seed, threads=1).labels
        return 100 * (1 - adjusted_mutual_info_score(classes, labels))

    for points, classes in embedding_sets().values():
        for rows in (slice(None), classes % 3 == 0, slice(None, None, 5)):
            yield partial(loss, points[rows], classes[rows])


def _medoids() -> Iterator[Case]:
    for name, metric in (("segmentation", "euclidean"), ("pcb3038", "euclidean"), ("wdbc", "l1")):
        for k in (10, 40, 200):
            yield objective(name, k, algorithm="medoids", metric=metric)
    yield objective("pendigits", 30, algorithm="medoids", metric="l1")


def _nodes(name: str, k: int, seed: int) -> float:
    result = cluster(points_of(name), k, "exact", metric="precomputed", seed=seed)
    return 100 * math.log(1 + (result.nodes or 0))


def _disagreement(table: pd.DataFrame, seed: int) -> float:
    labels = cluster(table.drop(columns="class"), prepare=True, seed=seed, threads=1).labels
    return 100 * (1 - adjusted_mutual_info_score(table["class"].astype(str), labels))


def _far(seed: int, **options: Any) -> list[Case]:
    kinds = (4, 5, 20), (16, 30, 50), (2, 100, 10)
    return [
        objective(large.with_far_cluster(300_000, *each, seed)[0], each[1] + 1, **options)
        for each in kinds
    ]


def _apart(seed: int, *shapes: tuple[int, int]) -> list[Case]:
    """Wide clusters that do not overlap."""
    return [
        objective(large.blobs(20_000, d, k, 100, seed), k, metric=metric, effort=0.01)
        for d, k in shapes
        for metric in ("sqeuclidean", "l1", "linf")
    ]


_OBJECTIVE, _WRONG, _AMI = "the objective", "wrong k", "1 − AMI"

TUNED = {
    "small": Workload(
        _OBJECTIVE,
        10,
        lambda: [
            objective("a3", 50),
            objective("s4", 15),
            objective("pcb3038", 25),
            objective("u1060", 20),
            objective("segmentation", 20),
            objective(large.heavy_tails(), 60),
            objective("pcb3038", 25, metric="l1"),
        ],
    ),
    "middling": Workload(
        _OBJECTIVE,
        4,
        lambda: [
            objective("letter", 26),
            objective("eeg", 25),
            objective("pendigits", 50),
            objective(datasets.load_digits().data, 30),
            objective(large.patches(20_000, 4, seed=7), 50),
        ],
    ),
    "narrow": Workload(
        _OBJECTIVE,
        3,
        lambda: [
            objective("birch1", 100),
            objective("skin", 20),
            objective("pla85900", 25),
            objective(large.gaussians(2 * 10**6, 4, 50), 20),
        ],
    ),
    "large": Workload(
        _OBJECTIVE,
        2,
        lambda: [
            objective(large.patches(30_000), 128),
            objective(large.embeddings(80_000, 32, seed=8), 64),
            objective(large.gaussians(10**6, 10, 30), 8),
            objective(large.blobs(30_000, 48, 300, 100, 7), 300),
        ],
    ),
    "diffuse": Workload(
        _OBJECTIVE, 2, lambda: [objective(large.token_embeddings(), k) for k in (64, 256)]
    ),
    "hasty": Workload(
        _OBJECTIVE,
        5,
        lambda: [
            objective(points, k, effort=0.01)
            for points, k in (
                (large.colours("astronaut"), 256),
                ("skin", 20),
                (large.gaussians(10**6, 10, 30), 8),
                (large.patches(30_000), 128),
            )
        ],
    ),
    "medians": Workload(
        _OBJECTIVE,
        2,
        lambda: [
            objective("letter", 26, metric="l1"),
            objective("pla85900", 25, metric="l1"),
            objective("eeg", 10, metric="linf"),
            objective(large.patches(20_000, 4), 30, metric="l1"),
        ],
    ),
    "thorough": Workload(
        _OBJECTIVE,
        3,
        lambda: [
            objective(name, k, effort=20)
            for name, k in (("body", 50), ("glass", 40), ("u1060", 20), ("pcb3038", 50))
        ],
    ),
    "far": Workload(
        _OBJECTIVE, 4, lambda: [*_far(0, effort=0.01), objective("skin", 20, effort=0.1)]
    ),
    "apart": Workload(_OBJECTIVE, 3, lambda: _apart(0, (32, 80), (100, 30))),
    "criteria": Workload(
        _WRONG,
        4,
        lambda: [
            wrong_k(partial(_named, name), k=(2, 75), criterion="f-test")
            for name in ("a2", "a3", "s3", "s4")
        ],
    ),
    "groups": Workload(
        _WRONG,
        2,
        lambda: [
            *_trials(0, (2, 5, 30, 1)),
            *(wrong_k(partial(_named, name)) for name in ("a2", "s4", "lsun", "r15")),
        ],
    ),
    "topics": Workload(_AMI, 2, lambda: list(_topics())),
    "medoids": Workload(_OBJECTIVE, 1, lambda: list(_medoids())),
    "branching": Workload(
        "the nodes", 2, lambda: [partial(_nodes, f"pmed{n}", 10) for n in (17, 22, 32, 39)]
    ),
    "tables": Workload(
        _AMI,
        1,
        lambda: [
            partial(_disagreement, table)
            for table in own_tables()
            if "class" in table and len(table) < 1000
        ],
    ),
}

UNSEEN = {
    "small": Workload(
        _OBJECTIVE,
        50,
        lambda: [
            objective("d31", 50),
            objective("rl5934", 40),
            objective("fl3795", 30),
            objective("u2152", 15),
            objective("wdbc", 10),
            objective("engytime", 20),
            objective(datasets.load_diabetes().data, 12),
            objective("ali535", 25),
            objective("u2152", 20, metric="l1"),
            objective("gr666", 12, metric="linf"),
        ],
    ),
    "thorough": Workload(
        _OBJECTIVE,
        5,
        lambda: [
            objective(points, k, effort=20)
            for points, k in (
                ("pr299", 30),
                ("gr666", 50),
                ("sonar", 20),
                ("ecoli", 30),
                ("u2152", 60),
                ("fl417", 40),
                (datasets.load_diabetes().data, 40),
                ("rl5934", 40),
            )
        ],
    ),
    "large": Workload(
        _OBJECTIVE,
        3,
        lambda: [
            objective(large.texture(50_000, 7), 100),
            objective(large.stereo_pixels(), 100),
            objective(large.colours("hubble_deep_field"), 32),
            objective(large.token_embeddings(96), 100),
            objective(large.token_embeddings(160), 50),
            objective(
                large.patches(30_000, 5, photographs=("hubble_deep_field", "immunohistochemistry")),
                80,
            ),
        ],
    ),
    "diffuse": Workload(
        _OBJECTIVE,
        4,
        lambda: [
            objective(large.token_embeddings(d), k) for d, k in ((128, 30), (160, 100), (192, 400))
        ],
    ),
    "long": Workload(
        _OBJECTIVE,
        6,
        lambda: [
            objective(name, k, effort=50)
            for name, ks in {
                "gr666": (50, 100),
                "ali535": (60,),
                "pr299": (40,),
                "u2152": (30, 60, 100),
                "d31": (80,),
                "fl417": (60,),
                "fl3795": (60, 100),
                "engytime": (50,),
                "wdbc": (30,),
                "rl5934": (100,),
            }.items()
            for k in ks
        ],
    ),
    "apart": Workload(_OBJECTIVE, 8, lambda: _apart(5, (24, 120), (70, 25))),
    "far": Workload(_OBJECTIVE, 6, lambda: _far(1, effort=0.1)),
    "passes": Workload(
        _OBJECTIVE,
        3,
        lambda: [
            objective(da.from_array(points, (250_000, -1)), k)
            for points, k in (
                (large.embeddings(700_000, 48, seed=3), 600),
                (large.colours("retina"), 500),
            )
        ],
    ),
    "crowded": Workload(
        _WRONG,
        20,
        lambda: [
            wrong_k(partial(overlapping, *each))
            for each in ((30, 100, 3.8), (45, 200, 3.6), (70, 500, 3.6))
        ],
    ),
    "flat": Workload(
        _WRONG,
        120,
        lambda: [
            wrong_k(partial(overlapping, *each), k=(2, 75), criterion="f-test")
            for each in ((20, 100, 3.2), (45, 60, 5))
        ],
    ),
    "touching": Workload(_WRONG, 50, lambda: [wrong_k(partial(touching, k)) for k in (2, 3, 5)]),
}
