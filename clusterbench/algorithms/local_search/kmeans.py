"""K-means, or the generalised Lloyd algorithm (Linde, Buzo and Gray, 1980), under any metric."""

import math
from dataclasses import replace

import numpy as np

from clusterbench.algorithms.bulk.labelling import around
from clusterbench.algorithms.bulk.rows import LARGEST_COPY, rows_of
from clusterbench.algorithms.bulk.thread_pool import open_thread_pool
from clusterbench.algorithms.lloyd import engine_solution, lloyd
from clusterbench.algorithms.problem import Problem, Solution, ignore
from clusterbench.algorithms.seeding import random_centers, spread_places
from clusterbench.common.arrays import Floats, as_measured, as_plain, is_plain, own_lengths
from clusterbench.common.errors import InputError
from clusterbench.common.metrics import BY_CODE
from clusterbench.kernels.distances import SQEUCLIDEAN
from clusterbench.kernels.engine import new_engine


def kmeans(problem: Problem, iterations: int, start: str, restarts: int) -> Solution:
    if problem.init is not None and (start != "random" or restarts > 1):
        other = "restarts" if restarts > 1 else "start"
        raise InputError(
            f"init cannot go with {other}, as it is the start. Leave out one of the two."
        )
    if restarts == 1:
        return _one_run(problem, iterations, start)
    quiet, lowest, steps, evaluations = replace(problem, progress=ignore), math.inf, 0, 0
    for done in range(1, restarts + 1):
        found = _one_run(quiet, iterations, start)
        steps += found.iterations or 0
        evaluations += found.distance_evaluations or 0
        if (objective := _objective(problem, found)) < lowest:
            best, lowest = found, objective
            problem.improved(lowest)
        problem.progress(done / restarts)
        if problem.deadline.passed():
            break
    return replace(best, iterations=steps, distance_evaluations=evaluations)


def _one_run(problem: Problem, iterations: int, start: str) -> Solution:
    points, k, metric = problem.points, problem.k, BY_CODE[problem.metric]
    if problem.init is not None:
        return _descend(problem, problem.init, iterations)
    if start == "random":
        centers = random_centers(points, k, problem.rng).astype(np.float64)
        return _descend(problem, centers, iterations)
    seen = as_measured(as_plain(points), metric)
    code = SQEUCLIDEAN if metric.is_directional else problem.metric
    places = spread_places(seen, k, code, problem.rng, problem.weights, start == "maxmin")
    found = _descend(problem, seen[places], iterations)
    found.distance_evaluations = (found.distance_evaluations or 0) + (k - 1) * len(points)
    return found


def _objective(problem: Problem, found: Solution) -> float:
    assert found.centers is not None
    metric = BY_CODE[problem.metric]
    lengths = own_lengths(problem.points, found.centers, found.labels, metric)
    costs = metric.factor * lengths**metric.power
    return float(costs.sum() if problem.weights is None else costs @ problem.weights)


def _descend(problem: Problem, start: Floats, iterations: int) -> Solution:
    points = problem.points
    too_large_to_copy = points.size > LARGEST_COPY and not is_plain(points)
    if problem.weights is not None or BY_CODE[problem.metric].is_directional or too_large_to_copy:
        return _descend_in_place(problem, start, iterations)
    engine = new_engine(as_plain(points), problem.metric, start)
    steps = lloyd(engine, problem.k, problem.deadline, iterations)
    return engine_solution(engine, steps)


def _descend_in_place(problem: Problem, start: Floats, max_steps: int) -> Solution:
    """Step for step as on the trial engine."""
    with open_thread_pool(problem.threads) as pool:
        rows = rows_of(problem.points, problem.metric, problem.weights, pool)
        clustering, steps = around(rows, start, pool, problem.deadline), 0
        while clustering.clusters.stale.any():
            clustering.refit(exactly=True)
            steps += 1
            is_over = steps >= max_steps or problem.deadline.passed()
            if len(empty := np.flatnonzero(clustering.clusters.counts == 0)):
                clustering.measure()
                if is_over:
                    clustering.fill_empty()
                    clustering.refit(exactly=True)
                else:
                    clustering.place(empty[0], clustering.members.distances.argmax())
            if is_over:
                break
            clustering.assign(problem.deadline)
            problem.progress(steps / max_steps)
    return Solution(
        clustering.members.labels.astype(np.int64),
        clustering.centers,
        iterations=steps,
        distance_evaluations=pool.evaluations,
        is_bulk=True,
    )
