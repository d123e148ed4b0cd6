"""Carry out one task, and turn its results into rows."""

import contextlib
import functools
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from clusterbench.algorithms.bulk.nearest import nearest_centers
from clusterbench.algorithms.scoring import (
    adjusted_rand_index,
    agreement,
    centroid_index,
    normalised_mutual_information,
    objective_of,
    purity,
)
from clusterbench.arrays import Floats
from clusterbench.data.dataset import Dataset
from clusterbench.experiment.plan import Task
from clusterbench.kernels.centers import fit_centers
from clusterbench.kernels.distances import SQEUCLIDEAN
from clusterbench.lateness import AIM, RULE, is_late
from clusterbench.results import Row, as_text
from clusterbench.solving.request import Request, revision_of
from clusterbench.solving.result import Result
from clusterbench.solving.solve import solve

_AGREEMENTS = {"purity": purity, "ari": adjusted_rand_index, "nmi": normalised_mutual_information}
_WARM_UP_ROWS, _WARM_UP_SECONDS = 200, 0.05
_warm: set[tuple[str, str, str]] = set()


def perform(task: Task, whole: Dataset, progress: Callable[[float], None]) -> Iterator[Row]:
    """The outcome of each of the task's rows, in order."""
    dataset = whole
    if task.sample:
        dataset = whole.sampled(*task.sample, task.request.metric == "precomputed")
    for result in solve(
        dataset.points,
        _with_time_to_stop(task),
        task.seed,
        progress=progress,
        measurements=dataset.measurements,
    ):
        figures = _figures(result, dataset, task) | _kept(result, task.keep)
        is_located = whole.classes is not None and task.request.metric != "cosine"
        if is_located and result.centers is not None:
            figures["centroid_index"] = centroid_index(result.centers, _true_centers(whole))
        if reason := _why_timed_out(result, task):
            figures |= {"status": "timeout", "error": reason}
        yield {name: as_text(value) for name, value in figures.items()}


def _with_time_to_stop(task: Task) -> Request:
    """A built-in algorithm that is to be scored at the limit aims a little before it."""
    request = task.request
    if (
        not (task.anytime and request.time_limit)
        or request.is_budget
        or request.algorithm.is_external
    ):
        return request
    return replace(request, time_limit=AIM * request.time_limit)


def _why_timed_out(result: Result, task: Task) -> str:
    request, late = task.request, f"late: it had no answer until {RULE}"
    if request.is_budget:
        return late if result.timed_out else ""
    if result.timed_out and not task.anytime:
        return "stopped at the time limit; the figures are its best so far"
    return late if request.time_limit and is_late(result.seconds, request.time_limit) else ""


def warm_up(task: Task, whole: Dataset) -> None:
    """Call the algorithm on a few rows, once in this process, so that it compiles or loads."""
    request = task.request
    if (key := (request.algorithm.name, request.metric, str(request.params))) in _warm:
        return
    _warm.add(key)
    size = min(len(whole.points), _WARM_UP_ROWS + 5 * max(request.ks, default=0))
    brief = replace(request, is_budget=False, time_limit=request.time_limit and _WARM_UP_SECONDS)
    with contextlib.suppress(Exception):  # a fault that matters will show in the run itself
        list(
            solve(whole.sampled(size, 0, request.metric == "precomputed").points, brief, task.seed)
        )


def _figures(result: Result, dataset: Dataset, task: Task) -> dict[str, Any]:
    request, points = task.request, dataset.points
    centers = None if request.metric == "cosine" else result.centers  # directions are no places
    if centers is None:
        mse = None
    elif request.metric == "sqeuclidean" and not request.algorithm.is_dp:
        mse = result.objective / len(points)
    else:
        mse = objective_of(points, result.labels, SQEUCLIDEAN, centers) / len(points)
    return {
        "status": "ok",
        "k": result.k,
        "objective": result.objective,
        "mse": _rounded(mse, 12),
        "distortion": None if centers is None else _rounded(_distortion(points, centers), 7),
        "criterion_value": _rounded(result.criterion_value, 12),
        **{
            name: _rounded(agreement(measure, result.labels, dataset.classes), 6)
            for name, measure in _AGREEMENTS.items()
            if dataset.classes is not None
        },
        "iterations_done": result.iterations,
        "distance_evaluations": result.distance_evaluations,
        "optimal": result.optimal,
        "seconds": _rounded(result.seconds, 4),
        "lower_bound": result.lower_bound,
        "nodes": result.nodes,
        "noise": result.noise,
        "revision": revision_of(request.algorithm),
    }


def _distortion(points: Floats, centers: Floats) -> float:
    """The mean squared error of a coordinate, with each point at its nearest centre."""
    return float(nearest_centers(points, centers, SQEUCLIDEAN)[1].sum() / points.size)


def _kept(result: Result, keep: tuple[str, ...]) -> dict[str, Any]:
    extras = {
        "centers": lambda: None if result.centers is None else result.centers.tolist(),
        "labels": result.labels.tolist,
        "history": lambda: [
            [_rounded(seconds, 3), _rounded(objective, 10)]
            for seconds, objective in result.history or [(result.seconds, result.objective)]
        ],
        "trace": lambda: [[t, k, _rounded(value, 6)] for t, k, value in result.trace],
        "criterion_by_k": lambda: {k: _rounded(v, 4) for k, v in result.criterion_by_k.items()},
    }
    return {name: extras[name]() for name in keep}


def _rounded(value: float | None, digits: int) -> float | None:
    return None if value is None else float(f"{value:.{digits}g}")


@functools.lru_cache(maxsize=32)
def _true_centers(dataset: Dataset) -> Floats:
    assert dataset.classes is not None
    has_class = dataset.classes >= 0
    return fit_centers(dataset.points[has_class], dataset.classes[has_class], SQEUCLIDEAN)
