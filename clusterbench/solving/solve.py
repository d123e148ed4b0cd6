"""Run a request on checked points, and score what comes back."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from clusterbench.algorithms.problem import Deadline, Problem
from clusterbench.arrays import Floats
from clusterbench.kernels.distances import METRIC_CODES
from clusterbench.kernels.jit import clock
from clusterbench.solving.budget import spend
from clusterbench.solving.external import resolve
from clusterbench.solving.external_run import run_external
from clusterbench.solving.request import Request
from clusterbench.solving.result import Result, score, with_enough_clusters
from clusterbench.solving.validation import feasible_ks


def solve(
    points: Floats,
    request: Request,
    seed: int,
    weights: Floats | None = None,
    progress: Callable[[float], None] | None = None,
    init: Floats | None = None,
    threads: int = 1,
) -> Iterator[Result]:
    """One result, or one for each k of an algorithm that gives them all from one run."""
    ks = feasible_ks(points, request)
    # Importing is not part of its time.
    if request.algorithm.is_external:
        resolve(request.algorithm.name)
    else:
        request.algorithm.load()
    problem = Problem(
        points,
        METRIC_CODES[request.metric],
        ks,
        request.criterion,
        weights,
        np.random.default_rng(seed),
        Deadline(request.time_limit),
        progress or (lambda share: None),
        init,
        threads,
    )
    yield from spend(problem, request, _run) if request.is_budget else _run(problem, request)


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
