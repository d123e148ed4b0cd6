"""Compile kernels ahead of their use, by solving small instances that take each path."""

import multiprocessing
import os
import signal
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from clusterbench.algorithms.bulk.nearest import nearest_centers
from clusterbench.algorithms.bulk.rows import rows_of
from clusterbench.algorithms.bulk.thread_pool import open_thread_pool
from clusterbench.algorithms.bulk.totals import totals_of
from clusterbench.algorithms.scoring import centroid_index
from clusterbench.common.errors import InputError, unknown
from clusterbench.compiling import cache_folder
from clusterbench.kernels.distances import SQEUCLIDEAN, pairwise_distances
from clusterbench.solving.entry import Algorithm
from clusterbench.solving.registry import ALGORITHMS
from clusterbench.solving.request import make_request
from clusterbench.solving.solve import solve

_SECONDS = 2  # for an instance, without compiling


@dataclass(frozen=True)
class _Instance:
    algorithm: str
    metric: str = "sqeuclidean"
    shape: tuple[int, int] = 12, 3
    k: int | str = 3
    criterion: str | None = None
    params: dict[str, Any] = field(default_factory=dict)
    dtype: str = "float64"


def cache_root() -> Path:
    folder = cache_folder.kernel_folder(Path(cache_folder.__file__).parent)
    if not folder or not os.access(folder, os.W_OK):
        raise InputError("there is nowhere to keep the kernels. Set NUMBA_CACHE_DIR to a folder.")
    return Path(folder).parent


def warm_algorithms(names: Sequence[str], jobs: int, progress: Callable[[int, int], None]) -> None:
    for name in names:
        if name not in ALGORITHMS:
            raise unknown("algorithm", name, ALGORITHMS)
    cache_root()
    instances = [each for name in names or ALGORITHMS for each in _instances(ALGORITHMS[name])]
    # What shares kernels goes to one process, so that two seldom compile the same.
    shares: dict[object, list[_Instance]] = {}
    for instance in instances:
        shares.setdefault(_family(instance), []).append(instance)
    deaf = signal.signal, (signal.SIGINT, signal.SIG_IGN)
    with multiprocessing.get_context("spawn").Pool(min(jobs, len(shares)), *deaf) as pool:
        for done, _ in enumerate(pool.imap_unordered(_solve_all, shares.values()), start=1):
            progress(done, len(shares))


def _family(instance: _Instance) -> object:
    package = ALGORITHMS[instance.algorithm].target.partition(".")[0]
    if instance.metric == "cosine" or instance.shape[1] > 3:
        return "bulk"
    return ("engine", instance.metric == "sqeuclidean") if package == "auto" else package


def _instances(algorithm: Algorithm) -> Iterator[_Instance]:
    name = algorithm.name
    for metric in (each for each in algorithm.metrics if each != "precomputed"):
        yield from (_Instance(name, metric, (12, dimensions)) for dimensions in (1, 2, 3))
        if algorithm.is_dp:
            yield from (_Instance(name, metric, criterion=each) for each in algorithm.criteria)
        if name in ("auto", "exact", "inca"):
            yield _Instance(name, metric, (300, 2), 12)
        if algorithm.is_general:
            for dtype in ("float64", "float32"):
                yield _Instance(name, metric, (6000, 32), 20, dtype=dtype)
                yield _Instance(name, metric, (30_000, 96), 30, dtype=dtype)
    if algorithm.is_dp:
        yield from (_Instance(name, "precomputed", criterion=each) for each in algorithm.criteria)
    if algorithm.k == "criterion":
        yield from (_Instance(name, k="2..4", criterion=each) for each in algorithm.criteria)
    if name == "exact":
        yield _Instance(name, shape=(60, 24), k=4, params={"method": "semidefinite"})
    if name == "auto":
        yield _Instance(name, shape=(40, 2), k=4, params={"effort": 10})
        yield _Instance(name, shape=(300, 2), k="auto")
    for key, parameter in algorithm.parameters.items():
        yield from (_Instance(name, params={key: choice}) for choice in parameter.choices)


def _solve_all(instances: list[_Instance]) -> None:
    for each in instances:
        points = np.random.default_rng(0).normal(size=each.shape).astype(each.dtype)
        if each.metric == "precomputed":
            points = pairwise_distances(points, SQEUCLIDEAN)
        request = make_request(
            each.algorithm, each.k, each.metric, each.criterion, each.params, _SECONDS
        )
        try:
            [result] = solve(points, request, seed=0)
        except InputError:  # not every setting suits every shape
            continue
        if result.centers is not None:  # as the runner scores it
            nearest_centers(points, result.centers, SQEUCLIDEAN)
            centroid_index(result.centers, result.centers)
        if result.centers is not None and each.shape[1] > 3:  # as a pass over parts adds it up
            with open_thread_pool(1) as pool:
                rows = rows_of(points, SQEUCLIDEAN, None, pool)
                totals_of(rows, result.centers, result.labels.astype(np.int32))
