"""Spend a time budget, whatever the algorithm: on its own loop, or else on restarts."""

import itertools
from collections.abc import Callable, Iterator
from dataclasses import replace

from clusterbench.algorithms.problem import Problem
from clusterbench.compiling.jit import clock
from clusterbench.solving.request import Request
from clusterbench.solving.result import Result

Run = Callable[[Problem, Request], Iterator[Result]]

# An answer still counts this long after the budget: a share of it, and seconds.
_LATE_SHARE, _LATE_SECONDS = 0.1, 0.05
_MOST_TRIALS_A_SECOND = 1e6
_EFFORT_GROWTH = 3


def spend(problem: Problem, request: Request, run: Run) -> Iterator[Result]:
    """The best result, with the time that all took and the history of the best objective."""
    budget, started = problem.deadline.left(), clock()
    latest = budget * (1 + _LATE_SHARE) + _LATE_SECONDS
    history: list[tuple[float, float]] = []

    def improved(objective: float) -> None:
        if not history or objective < history[-1][1] * (1 - 1e-9):
            history.append((clock() - started, objective))

    quiet = replace(problem, progress=lambda share: None)
    if request.algorithm.k == "each":  # which are all deterministic
        for each in run(quiet, request):
            ending = [(each.seconds, each.objective)]
            yield replace(each, timed_out=each.seconds > latest, history=ending)
        return

    attempt = quiet if request.chooses_k else replace(quiet, improved=improved)
    best: Result | None = None
    for count in itertools.count(1):
        [result] = run(attempt, _lengthened(request, budget, count))
        elapsed = clock() - started
        if best is None or (
            elapsed <= latest and _badness(result, request) < _badness(best, request)
        ):
            # A built-in algorithm stops itself, as soon as it can.
            best = replace(result, timed_out=request.algorithm.is_external and elapsed > latest)
            if request.chooses_k:  # a better criterion may come with a higher objective
                history.append((elapsed, best.objective))
            improved(best.objective)
        # A user's algorithm may not stop in time, so one that would not fit is not begun.
        needed = elapsed / count if request.algorithm.is_external else 0.0
        if best.optimal or not _gains_by_restarts(request) or problem.deadline.left() <= needed:
            problem.progress(1.0)
            yield replace(best, seconds=elapsed, history=history)
            return
        if request.algorithm.loop == "effort" and not request.chooses_k:
            attempt = replace(attempt, init=best.centers)


def _lengthened(request: Request, budget: float, count: int) -> Request:
    """With its own loop made to last. A length that the user chose stays, and is restarted."""
    algorithm, name = request.algorithm, request.algorithm.loop
    if not name or request.params[name] != algorithm.parameters[name].default:
        return request
    if name == "effort":  # which is planned ahead, so each attempt goes on from the last with more
        length = float(_EFFORT_GROWTH ** min(count - 1, 20))
    else:
        length = 1 + int(budget * _MOST_TRIALS_A_SECOND)
    return replace(
        request, params={**request.params, name: min(length, algorithm.parameters[name].high)}
    )


def _gains_by_restarts(request: Request) -> bool:
    """Answers with different numbers of clusters can be ranked only by a criterion."""
    can_be_ranked = not request.own_k and (bool(request.criterion) or not request.chooses_k)
    return request.algorithm.is_random and can_be_ranked


def _badness(result: Result, request: Request) -> float:
    is_by_criterion = request.chooses_k and result.criterion_value is not None
    return (result.criterion_value or 0.0) if is_by_criterion else result.objective
