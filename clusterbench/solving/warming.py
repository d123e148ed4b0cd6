"""Compile kernels ahead of their use, by solving small instances that take each path."""

import multiprocessing
import os
import signal
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

import numpy as np

from clusterbench.algorithms.bulk.nearest import nearest_centers
from clusterbench.algorithms.bulk.rows import rows_of
from clusterbench.algorithms.bulk.thread_pool import open_thread_pool
from clusterbench.algorithms.bulk.totals import totals_of
from clusterbench.algorithms.scoring import centroid_index
from clusterbench.common.errors import InputError, unknown
from clusterbench.common.metrics import METRICS
from clusterbench.compiling import cache_folder
from clusterbench.kernels.distances import SQEUCLIDEAN, pairwise_distances
from clusterbench.solving.entry import Algorithm, WarmUp
from clusterbench.solving.names import algorithm_name
from clusterbench.solving.registry import ALGORITHMS
from clusterbench.solving.request import make_request
from clusterbench.solving.solve import choose_k, problem_of, solve

_SECONDS = 2  # for an instance, without compiling


def cache_root() -> Path:
    folder = cache_folder.kernel_folder(Path(cache_folder.__file__).parent)
    if not folder or not os.access(folder, os.W_OK):
        raise InputError("there is nowhere to keep the kernels. Set NUMBA_CACHE_DIR to a folder.")
    return Path(folder).parent


def warm_algorithms(names: Sequence[str], jobs: int, progress: Callable[[int, int], None]) -> None:
    for name in (names := list(map(algorithm_name, names))):
        if name not in ALGORITHMS:
            raise unknown("algorithm", name, ALGORITHMS)
    cache_root()
    # What shares kernels goes to one process, so that two seldom compile the same.
    shares: dict[object, list[tuple[str, WarmUp]]] = {}
    for algorithm in (ALGORITHMS[name] for name in names or ALGORITHMS):
        for each in _warm_ups(algorithm):
            is_bulk = METRICS[each.metric].is_directional or each.shape[1] > 3
            family = algorithm.target.partition(".")[0], each in algorithm.warm_ups
            shares.setdefault("bulk" if is_bulk else family, []).append((algorithm.name, each))
    deaf = signal.signal, (signal.SIGINT, signal.SIG_IGN)
    with multiprocessing.get_context("spawn").Pool(min(jobs, len(shares)), *deaf) as pool:
        for done, _ in enumerate(pool.imap_unordered(_solve_all, shares.values()), start=1):
            progress(done, len(shares))


def _warm_ups(algorithm: Algorithm) -> Iterator[WarmUp]:
    """Each with its metric."""
    anywhere = [WarmUp((12, dimensions)) for dimensions in (1, 2, 3)]
    anywhere += [each for each in algorithm.warm_ups if not each.metric]
    if algorithm.minimises_criterion:
        anywhere += [WarmUp(criterion=each) for each in algorithm.criteria]
    yield from (each._replace(metric=name) for name in algorithm.metrics for each in anywhere)
    yield from (each for each in algorithm.warm_ups if each.metric)
    usual = WarmUp(metric=algorithm.metrics[0])
    if algorithm.k == "criterion":
        yield from (usual._replace(k="2..4", criterion=each) for each in algorithm.criteria)
    for key, parameter in algorithm.parameters.items():
        yield from (usual._replace(params={key: choice}) for choice in parameter.choices)


def _solve_all(warm_ups: list[tuple[str, WarmUp]]) -> None:
    for name, each in warm_ups:
        points = np.random.default_rng(0).normal(size=each.shape)
        request = make_request(name, each.k, each.metric, each.criterion, each.params, _SECONDS)
        if request.metric.is_matrix:
            points = pairwise_distances(points, SQEUCLIDEAN)
        points = points.astype(each.dtype)
        try:
            problem = problem_of(points, request, seed=0)
            [result] = solve(problem, request, choose_k(problem, request))
        except InputError:  # not every setting suits every shape
            continue
        if result.centers is not None:  # as the runner scores it
            nearest_centers(points, result.centers, SQEUCLIDEAN)
            centroid_index(result.centers, result.centers)
        if result.centers is not None and each.shape[1] > 3:  # as a pass over parts adds it up
            with open_thread_pool(1) as pool:
                rows = rows_of(points, SQEUCLIDEAN, None, pool)
                totals_of(rows, result.centers, result.labels.astype(np.int32))
