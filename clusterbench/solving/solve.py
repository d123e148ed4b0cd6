"""Run a request on checked points, and score what comes back."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from clusterbench.algorithms.problem import CLEAR, FAIRLY_CLEAR, Deadline, Problem
from clusterbench.choosing.evidence.weighing import favoured_k
from clusterbench.choosing.stability import stability_of
from clusterbench.common.arrays import Floats, Points
from clusterbench.compiling.jit import clock
from clusterbench.kernels.distances import METRIC_CODES
from clusterbench.solving.budget import spend
from clusterbench.solving.external import resolve
from clusterbench.solving.external_run import run_external
from clusterbench.solving.mending import chosen_first
from clusterbench.solving.request import Request
from clusterbench.solving.result import Result, score, with_enough_clusters
from clusterbench.solving.validation import feasible_ks

_FIRST_TOP = 30
_REPEATS_WELL = 0.9


def solve(
    points: Floats,
    request: Request,
    seed: int,
    weights: Floats | None = None,
    progress: Callable[[float], None] | None = None,
    init: Floats | None = None,
    threads: int = 1,
    measurements: Points | None = None,
) -> Iterator[Result]:
    """One result, or one for each k of an algorithm that gives them all from one run."""
    # Importing is not part of its time.
    if request.algorithm.is_external:
        resolve(request.algorithm.name)
    else:
        request.algorithm.load()
    problem = replace(
        _problem(points, request, seed),
        weights=weights,
        progress=progress or _ignore,
        init=init,
        threads=threads,
        measurements=measurements,
    )
    if request.is_chosen_first:
        yield chosen_first(problem, request, _run_once)
    elif request.is_open:
        yield _widening(problem, request)
    else:
        yield from _run_or_spend(problem, request)


def second_opinion(points: Floats, request: Request, seed: int) -> int | None:
    return favoured_k(_problem(points, request, seed))


def with_stability(result: Result, points: Floats, request: Request, seed: int) -> Result:
    """In what is left of the time limit. A choice is clear only if its clusters repeat."""
    left = request.time_limit and request.time_limit - result.seconds
    if result.k == 1:
        return result
    labels, stability = result.labels.copy(), None
    labels[result.outliers] = -1
    if left is None or left > 0:
        stability = stability_of(_problem(points, replace(request, time_limit=left), seed), labels)
    if result.clarity == CLEAR and (stability is None or stability.whole < _REPEATS_WELL):
        result = replace(result, clarity=FAIRLY_CLEAR)
    if stability is None:
        return result
    return replace(result, stability=stability.whole, cluster_stability=stability.by_cluster)


def _problem(points: Floats, request: Request, seed: int) -> Problem:
    ks, metric = feasible_ks(points, request), METRIC_CODES[request.metric]
    rng, deadline = np.random.default_rng(seed), Deadline(request.time_limit)
    return Problem(points, metric, ks, request.criterion, None, rng, deadline, _ignore)


def _ignore(share: float) -> None:
    pass


def _widening(problem: Problem, request: Request) -> Result:
    """The range doubles while the choice is near its top."""
    top, seconds = _FIRST_TOP, 0.0
    while True:
        ks = problem.k_min, min(top, problem.k)
        result = _run_once(replace(problem, ks=ks), request)
        seconds += result.seconds
        if result.k < 0.9 * top or top >= problem.k or problem.deadline.passed():
            return replace(result, seconds=seconds)
        top *= 2


def _run_once(problem: Problem, request: Request) -> Result:
    [result] = _run_or_spend(problem, request)
    return result


def _run_or_spend(problem: Problem, request: Request) -> Iterator[Result]:
    return spend(problem, request, _run) if request.is_budget else _run(problem, request)


def _run(problem: Problem, request: Request) -> Iterator[Result]:
    algorithm, ks = request.algorithm, problem.ks
    seconds, started = 0.0, clock()
    answer: Any
    if algorithm.is_external:
        answer = run_external(problem, request)
    else:
        answer = algorithm.load()(problem, **request.params)
    for place, solution in enumerate(answer if algorithm.k == "each" else [answer]):
        seconds += clock() - started
        if not algorithm.is_external:
            low, high = (ks[place],) * 2 if algorithm.k == "each" else (ks[0], ks[-1])
            solution = with_enough_clusters(problem, solution, low, high)
        timed_out = not solution.optimal and (solution.cut_short or problem.deadline.passed())
        yield score(problem, solution, seconds, bool(timed_out))
        started = clock()
