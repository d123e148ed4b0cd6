"""Run a request on checked points, and score what comes back."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from clusterbench.algorithms.evidence.weighing import favoured_k, weigh_evidence
from clusterbench.algorithms.problem import Deadline, Problem
from clusterbench.arrays import Floats
from clusterbench.compiling.jit import clock
from clusterbench.kernels.distances import METRIC_CODES
from clusterbench.solving.budget import spend
from clusterbench.solving.entry import EVIDENCE
from clusterbench.solving.external import resolve
from clusterbench.solving.external_run import run_external
from clusterbench.solving.request import Request
from clusterbench.solving.result import Result, score, with_enough_clusters
from clusterbench.solving.validation import feasible_ks

_FIRST_TOP = 30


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
    )
    if request.criterion == EVIDENCE:
        yield _by_evidence(problem, request)
    elif request.is_open:
        yield _widening(problem, request)
    else:
        yield from _run_or_spend(problem, request)


def second_opinion(points: Floats, request: Request, seed: int) -> int | None:
    return favoured_k(_problem(points, request, seed))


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
        [result] = _run_or_spend(replace(problem, ks=ks), request)
        seconds += result.seconds
        if result.k < 0.9 * top or top >= problem.k or problem.deadline.passed():
            return replace(result, seconds=seconds)
        top *= 2


def _by_evidence(problem: Problem, request: Request) -> Result:
    """The evidence has half of a time limit to choose k, and the algorithm is given that k."""
    started, deadline = clock(), Deadline(problem.deadline.left() / 2)
    choice = weigh_evidence(replace(problem, deadline=deadline))
    seconds, was_hurried, given = clock() - started, deadline.passed(), (choice.k,)
    [result] = _run_or_spend(
        replace(problem, ks=given, criterion=""), replace(request, ks=given, criterion="")
    )
    return replace(
        result,
        criterion_value=choice.by_k.get(choice.k),
        criterion_by_k=choice.by_k,
        remark=f"{choice.remark} {result.remark}".strip(),
        runner_up=choice.runner_up,
        clarity="a close call" if was_hurried else choice.clarity,
        seconds=result.seconds + seconds,
        timed_out=result.timed_out or (was_hurried and not request.is_budget),
    )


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
