"""Run a request on checked points, and score what comes back."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

from clusterbench.algorithms.problem import Deadline, Problem
from clusterbench.arrays import Floats
from clusterbench.kernels.distances import METRIC_CODES
from clusterbench.kernels.jit import clock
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
    algorithm, ks = request.algorithm, feasible_ks(points, request)
    function: Callable[[Problem], Any]
    if algorithm.is_external:
        resolve(algorithm.name)  # importing is not part of its time
        function = partial(run_external, request=request)
    else:
        function = partial(algorithm.load(), **request.params)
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
    seconds, started = 0.0, clock()
    answer: Any = function(problem)
    for place, solution in enumerate(answer if algorithm.k == "each" else [answer]):
        seconds += clock() - started
        if not algorithm.is_external:
            low, high = (ks[place],) * 2 if algorithm.k == "each" else (ks[0], ks[-1])
            solution = with_enough_clusters(problem, solution, low, high)
        timed_out = not solution.optimal and (solution.cut_short or problem.deadline.passed())
        yield score(problem, solution, seconds, bool(timed_out))
        started = clock()
