"""The Python interface."""

import warnings
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from clusterbench.algorithms.ordered.units import Units, find_violation
from clusterbench.cores import default_threads
from clusterbench.errors import InputError
from clusterbench.kernels.distances import METRIC_CODES
from clusterbench.parameters import Parameter
from clusterbench.solving.request import (
    SEED,
    Request,
    check_metric,
    find_algorithm,
    make_request,
)
from clusterbench.solving.result import Result
from clusterbench.solving.solve import solve
from clusterbench.solving.validation import as_init, as_points, as_weights

_THREADS = Parameter(int, low=1, high=1024)


def cluster(
    points: ArrayLike,
    k: int | tuple[int, int] | str,
    algorithm: str = "auto",
    *,
    metric: str = "sqeuclidean",
    criterion: str | None = None,
    seed: int = 0,
    weights: ArrayLike | None = None,
    time_limit: float | str | None = None,
    progress: Callable[[float], None] | None = None,
    init: ArrayLike | None = None,
    threads: int | None = None,
    **params: Any,
) -> Result:
    """Cluster `points` of shape (n, d), or (n,) for one column.

    Args:
        k: The number of clusters, or a range `(2, 75)`, both ends included, to choose it from.
        algorithm: A name from `clusterbench list algorithms`.
        metric: `sqeuclidean`, `l1`, `linf` or `cosine`. With `precomputed`, `points` is (n, n).
        criterion: What chooses k (`f-test`, `dbi`, `wb`), or what a DP algorithm minimises.
        seed: The same seed gives the same result.
        weights: One positive number for each point; for `auto`, `kmeans` and the DP algorithms.
        time_limit: Seconds, or text such as `10m`. At the limit the best so far is returned.
        progress: Called now and then with the share of the work that is done.
        init: The (k, d) centres that `auto` or `kmeans` starts from.
        threads: By default all cores, or `OMP_NUM_THREADS`. No result depends on it.
        **params: The algorithm's own parameters.

    Raises:
        InputError: A `ValueError`, for any bad input.
    """
    if find_algorithm(algorithm).is_external:  # which may have parameters of these names
        given = {"init": init, "threads": threads}
        params |= {name: value for name, value in given.items() if value is not None}
        init = threads = None
    request = make_request(algorithm, k, metric, criterion, params, time_limit)
    [result] = run_request(points, request, seed, weights, progress, init, threads)
    return result


def cluster_each(
    points: ArrayLike,
    ks: Iterable[int],
    algorithm: str,
    *,
    metric: str = "sqeuclidean",
    criterion: str | None = None,
    seed: int = 0,
    weights: ArrayLike | None = None,
    time_limit: float | str | None = None,
    **params: Any,
) -> list[Result]:
    """Like `cluster`, with a result for each of `ks` in ascending order, from a single run.

    For the algorithms that pass every k on their way, such as `inca`, `pnn` and `convex-dp`.
    """
    requests = [make_request(algorithm, k, metric, criterion, params, time_limit) for k in ks]
    if not requests:
        raise InputError("ks is empty. Give at least one number of clusters.")
    if requests[0].algorithm.k != "each":
        raise InputError(f"{algorithm} needs a run for each k: call cluster() for each.")
    return run_request(points, requests[0].for_each(r.ks[0] for r in requests), seed, weights, None)


def pyramidal_violation(
    points: ArrayLike, metric: str = "sqeuclidean"
) -> tuple[int, int, int] | None:
    """Rows x < y < z with d(x, z) below d(x, y) or d(y, z); None if d is pyramidal in row order."""
    checked = as_points(points, check_metric(find_algorithm("convex-dp"), metric))
    return find_violation(Units(checked, METRIC_CODES[metric], np.ones(len(checked))))


def run_request(
    points: ArrayLike,
    request: Request,
    seed: int,
    weights: ArrayLike | None,
    progress: Callable[[float], None] | None,
    init: ArrayLike | None = None,
    threads: int | None = None,
) -> list[Result]:
    """Check the data, solve, and warn if k was chosen at the edge of its range."""
    checked = as_points(points, request.metric, in_place=request.algorithm.is_general)
    extras = (
        as_weights(weights, len(checked), request),
        progress,
        as_init(init, checked.shape[1], request),
        _THREADS.check("threads", threads) or default_threads(),
    )
    results = list(solve(checked, request, SEED.check("seed", seed), *extras))
    if request.chooses_k and not request.own_k and results[0].k in request.ks:
        warnings.warn(
            f"k={results[0].k} is at the edge of the range {request.k_text}; "
            "a better k may lie outside it.",
            stacklevel=3,
        )
    return results
