"""The Python interface."""

import sys
import warnings
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from clusterbench.algorithms.ordered.units import Units, find_violation
from clusterbench.arrays import Floats
from clusterbench.cores import default_threads
from clusterbench.errors import InputError
from clusterbench.frames import is_frame
from clusterbench.kernels.distances import METRIC_CODES
from clusterbench.parameters import Parameter
from clusterbench.results import AUTO_K
from clusterbench.solving.entry import EVIDENCE
from clusterbench.solving.model import Columns
from clusterbench.solving.model import load_model as load_model
from clusterbench.solving.request import (
    SEED,
    Request,
    check_metric,
    find_algorithm,
    is_auto,
    make_request,
    takes_parameter,
)
from clusterbench.solving.result import Result, with_model
from clusterbench.solving.solve import second_opinion, solve
from clusterbench.solving.validation import as_init, as_matrix, as_points, as_weights, scaling_for

_THREADS = Parameter(int, low=1, high=1024)


def cluster(
    points: ArrayLike,
    k: int | tuple[int, int] | str = AUTO_K,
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
    scale: str | None = None,
    columns: Sequence[Any] | None = None,
    exclude: Sequence[Any] | None = None,
    **params: Any,
) -> Result:
    """Cluster `points` of shape (n, d), or (n,) for one column, or a DataFrame.

    Args:
        k: The number of clusters, or a range `(2, 75)`, both ends included, to choose it from.
            By default the evidence chooses, and may say 1.
        algorithm: A name from `clusterbench list algorithms`.
        metric: `sqeuclidean`, `l1`, `linf` or `cosine`. With `precomputed`, `points` is (n, n).
        criterion: What chooses k (`evidence`, `f-test`, `dbi`, `wb`, `silhouette`), or what a DP
            algorithm minimises.
        seed: The same seed gives the same result.
        weights: One positive number for each point; for `auto`, `kmeans` and the DP algorithms.
        time_limit: Seconds, or text such as `10m`. At the limit the best so far is returned.
        progress: Called now and then with the share of the work that is done.
        init: The (k, d) centres that `auto` or `kmeans` starts from.
        threads: By default all cores, or `OMP_NUM_THREADS`. No result depends on it.
        scale: `zscore` or `minmax`. Centres stay in the data's units; the objective is scaled.
        columns: Of a DataFrame. By default those with numbers, less any that is an identifier.
        exclude: Columns of a DataFrame to leave out.
        **params: The algorithm's own parameters.

    Raises:
        InputError: A `ValueError`, for any bad input.
    """
    ours: dict[str, Any] = {"scale": scale, "columns": columns, "exclude": exclude}
    ours |= {"init": init, "threads": threads}
    if (entry := find_algorithm(algorithm)).is_external:  # which may have parameters of these names
        theirs = [n for n in ours if n in ("init", "threads") or takes_parameter(entry, n)]
        params |= {name: value for name in theirs if (value := ours.pop(name)) is not None}
    if is_auto(k) and ours.get("init") is not None:
        k = len(as_points(ours["init"], "sqeuclidean", name="init"))
    request = make_request(algorithm, k, metric, criterion, params, time_limit)
    [result] = _answer(points, request, seed, weights, progress, **ours)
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
    if any(request.chooses_k for request in requests):
        raise InputError("ks must be whole numbers. To have k chosen, call cluster().")
    if not requests[0].gives_each:
        raise InputError(f"{algorithm} needs a run for each k: call cluster() for each.")
    return _answer(points, requests[0].for_each(r.ks[0] for r in requests), seed, weights)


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
    init: ArrayLike | None,
    threads: int | None,
) -> list[Result]:
    """Check the data, solve, and warn if the choice of k is in doubt."""
    checked = as_points(points, request.metric, in_place=request.algorithm.is_general)
    extras = (
        as_weights(weights, len(checked), request),
        progress,
        as_init(init, checked.shape[1], request),
        _THREADS.check("threads", threads) or default_threads(),
    )
    seed = SEED.check("seed", seed)
    results = list(solve(checked, request, seed, *extras))
    if request.chooses_k and not request.own_k:
        _warn_about_k(checked, request, seed, results[0])
    return results


def _answer(
    data: ArrayLike,
    request: Request,
    seed: int,
    weights: ArrayLike | None,
    progress: Callable[[float], None] | None = None,
    *,
    init: ArrayLike | None = None,
    threads: int | None = None,
    scale: str | None = None,
    columns: Sequence[Any] | None = None,
    exclude: Sequence[Any] | None = None,
) -> list[Result]:
    names: Columns | None = None
    if is_frame(data) and request.metric != "precomputed":
        from clusterbench.reading.frame import read_frame

        selection = read_frame(data, columns, exclude, is_scaled=scale not in (None, "none"))
        data, names = selection.points, list(selection.names)
        for note in selection.notes:
            _warn(note)
    elif columns is not None or exclude is not None:
        raise InputError("columns= and exclude= are for a DataFrame of points. Slice an array.")
    points = as_matrix(data, "points", in_place=request.algorithm.is_general)
    scaling = scaling_for(points, scale, request.metric)
    if scaling.kind != "none":
        points = scaling.apply(points)
        if (centers := as_init(init, points.shape[1], request)) is not None:
            init = scaling.apply(centers)
    results = run_request(points, request, seed, weights, progress, init, threads)
    return [with_model(result, points, request.metric, scaling, names) for result in results]


def _warn_about_k(points: Floats, request: Request, seed: int, result: Result) -> None:
    if result.k in request.ks and result.k > 1 and not (request.is_open and result.k == 2):
        _warn(
            f"k={result.k} is at the edge of the range {request.ks[0]}..{request.ks[1]}; "
            "a better k may lie outside it."
        )
    left = request.time_limit and request.time_limit - result.seconds
    if request.wants_second_opinion and (left is None or left > 0):
        wider = replace(request, ks=(1, request.ks[1]), criterion=EVIDENCE, time_limit=left)
        if (k := second_opinion(points, wider, seed)) not in (None, result.k):
            _warn(
                f"the F-test chose k={result.k}, but the evidence favours k={k}"
                f"{', that is, no clusters' * (k == 1)}. Leave k out for the evidence to choose."
            )


def _warn(text: str) -> None:
    """At the line of the first caller outside this file."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_code.co_filename == __file__:
        frame, level = frame.f_back, level + 1
    warnings.warn(text, stacklevel=level)
