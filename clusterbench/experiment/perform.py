"""Carry out one task, and turn its results into rows."""

import contextlib
import functools
import itertools
import sys
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from clusterbench.algorithms.bulk.nearest import nearest_centers
from clusterbench.algorithms.problem import ignore
from clusterbench.algorithms.scoring import (
    adjusted_rand_index,
    agreement,
    centroid_index,
    normalised_mutual_information,
    objective_of,
    purity,
)
from clusterbench.common.arrays import Floats
from clusterbench.common.lateness import AIM, LATE, is_late
from clusterbench.common.text import as_text
from clusterbench.compiling.jit import compiler_seconds
from clusterbench.data.dataset import Dataset
from clusterbench.experiment.plan import Task
from clusterbench.kernels.centers import fit_centers
from clusterbench.kernels.distances import METRIC_CODES, SQEUCLIDEAN
from clusterbench.results.columns import Row
from clusterbench.results.settings import other_objective
from clusterbench.solving.request import Request, revision_of
from clusterbench.solving.scored import ScoredSolution
from clusterbench.solving.solve import choose_k, problem_of, solve

_AGREEMENTS = {"purity": purity, "ari": adjusted_rand_index, "nmi": normalised_mutual_information}
_WARM_UP_ROWS, _WARM_UP_SECONDS = 200, 0.05
_SHORT_SECONDS, _MOST_TRIES = 5, 3  # in all well within the time that a worker is given to stop
_warm: set[tuple[str, str, str]] = set()


def perform(task: Task, whole: Dataset, progress: Callable[[float], None]) -> Iterator[Row]:
    """The outcome of each of the task's rows, in order."""
    dataset = whole
    if task.sample:
        dataset = whole.sampled(*task.sample, task.request.metric.is_matrix)
    run = functools.partial(_solutions, dataset, _with_time_to_stop(task), task.seed, progress)
    for result in run() if task.request.algorithm.is_external else _after_loading(run):
        figures = _figures(result, dataset, task) | _kept(result, task.keep)
        is_located = whole.classes is not None and not task.request.metric.is_directional
        if is_located and result.centers is not None:
            figures["centroid_index"] = centroid_index(result.centers, _true_centers(whole))
        if reason := _why_timed_out(result, task):
            figures |= {"status": "timeout", "error": reason}
        yield {name: as_text(value) for name, value in figures.items()}


def _solutions(
    dataset: Dataset, request: Request, seed: int, progress: Callable[[float], None]
) -> Iterator[ScoredSolution]:
    problem = problem_of(
        dataset.points,
        request,
        seed,
        progress=progress,
        measurements=dataset.measurements,
        origins=dataset.origins,
    )
    return solve(problem, request, choose_k(problem, request))


def _after_loading(run: Callable[[], Iterator[ScoredSolution]]) -> Iterator[ScoredSolution]:
    """The clock leaves compiling out, but not all that a first call imports and looks up. So a
    short run during which anything was loaded is made again, with the same seed."""
    for _ in range(_MOST_TRIES):
        loaded, results, early = _loaded_so_far(), run(), []
        for result in results:
            early.append(result)
            if result.seconds > _SHORT_SECONDS:
                break
        if early[-1].seconds > _SHORT_SECONDS or _loaded_so_far() == loaded:
            break
    return itertools.chain(early, results)


def _loaded_so_far() -> tuple[int, float]:
    return len(sys.modules), compiler_seconds()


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


def _why_timed_out(result: ScoredSolution, task: Task) -> str:
    request = task.request
    if request.is_budget:
        return LATE if result.timed_out else ""
    if result.timed_out and not task.anytime:
        return "stopped at the time limit; the figures are its best so far"
    answered = result.history[-1][0] if result.history else result.seconds
    return LATE if request.time_limit and is_late(answered, request.time_limit) else ""


def warm_up(task: Task, whole: Dataset) -> None:
    """Call a user's algorithm on a few rows, once in this process, so that it compiles or loads."""
    request = task.request
    if (key := (request.algorithm.name, request.metric.name, str(request.params))) in _warm:
        return
    _warm.add(key)
    size = min(len(whole.points), _WARM_UP_ROWS + 5 * max(request.ks, default=0))
    brief = replace(request, is_budget=False, time_limit=request.time_limit and _WARM_UP_SECONDS)
    with contextlib.suppress(Exception):  # a fault that matters will show in the run itself
        list(_solutions(whole.sampled(size, 0, request.metric.is_matrix), brief, task.seed, ignore))


def _figures(result: ScoredSolution, dataset: Dataset, task: Task) -> dict[str, Any]:
    request, points = task.request, dataset.points
    centers = None if request.metric.is_directional else result.centers  # directions are no places
    squares = None if centers is None else _at_nearest(points, centers, SQEUCLIDEAN)
    if centers is None:
        mse = None
    elif request.metric.is_sum_of_squares and not request.minimises_criterion:
        mse = result.objective / len(points)
    else:
        mse = objective_of(points, result.labels, SQEUCLIDEAN, centers) / len(points)
    return {
        "status": "ok",
        "k": result.k,
        "objective": result.objective,
        "mse": _rounded(mse, 12),
        "distortion": None if squares is None else _rounded(squares / points.size, 7),
        "criterion_value": _rounded(result.criterion_value, 12),
        **{
            name: _rounded(agreement(measure, result.labels, dataset.classes), 6)
            for name, measure in _AGREEMENTS.items()
            if dataset.classes is not None
        },
        **_halves(result, points, request, squares),
        "iterations_done": result.iterations,
        "distance_evaluations": result.distance_evaluations,
        "optimal": result.optimal,
        "seconds": _rounded(result.seconds, 4),
        "lower_bound": result.lower_bound,
        "nodes": result.nodes,
        "noise": result.noise,
        "revision": revision_of(request.algorithm),
    }


def _halves(
    result: ScoredSolution, points: Floats, request: Request, squares: float | None
) -> dict[str, Any]:
    """Its objective had it returned only its labels, or only its centres."""
    by_labels = by_centers = result.objective
    settings = {"algorithm": request.algorithm.name, "criterion": request.criterion}
    if squares is not None and not other_objective(settings):
        assert result.centers is not None
        metric = METRIC_CODES[request.metric.name]
        if result.scored != "labels":
            by_labels = objective_of(points, result.labels, metric)
        by_centers = (
            squares if metric == SQEUCLIDEAN else _at_nearest(points, result.centers, metric)
        )
    halves = {"objective_by_labels": by_labels, "objective_by_centers": by_centers}
    return {name: _rounded(each, 12) for name, each in halves.items()} | {"scored": result.scored}


def _at_nearest(points: Floats, centers: Floats, metric: int) -> float:
    return float(nearest_centers(points, centers, metric)[1].sum())


def _kept(result: ScoredSolution, keep: tuple[str, ...]) -> dict[str, Any]:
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
    if dataset.true_centers is not None:
        return dataset.true_centers
    assert dataset.classes is not None
    has_class = dataset.classes >= 0
    return fit_centers(dataset.points[has_class], dataset.classes[has_class], SQEUCLIDEAN)
