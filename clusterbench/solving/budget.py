"""Spend a time budget, whatever the algorithm: on its own loop, or else on restarts."""

import itertools
from collections.abc import Callable, Iterator
from dataclasses import replace

from clusterbench.algorithms.haste import pass_seconds
from clusterbench.algorithms.problem import Problem, ignore
from clusterbench.common.lateness import AIM, is_late
from clusterbench.solving.request import Request
from clusterbench.solving.scored import ScoredSolution

Run = Callable[[Problem, Request], Iterator[ScoredSolution]]

_MOST_TRIALS_A_SECOND = 1e6
_EFFORT_GROWTH = 3


def spend(problem: Problem, request: Request, run: Run) -> Iterator[ScoredSolution]:
    """The best result, with the time that all took and the history of the best objective.

    It is `timed_out` if there was no answer in time.
    """
    budget, elapsed = problem.deadline.left(), problem.deadline.another().elapsed
    history: list[tuple[float, float]] = []

    def note(seconds: float, objective: float) -> None:
        if not history or _is_lower(objective, history[-1][1]):
            history.append((seconds, objective))

    if not request.algorithm.is_external:  # so that its last step ends in time
        kept_back = min((1 - AIM) * budget, pass_seconds(problem))
        problem = replace(problem, deadline=problem.deadline.another(budget - kept_back))
    quiet = replace(problem, progress=ignore)
    if request.gives_each:  # which are all deterministic
        for each in run(quiet, request):
            ending = [(each.seconds, each.objective)]
            yield replace(each, timed_out=is_late(each.seconds, budget), history=ending)
        return

    attempt = quiet
    if not request.chooses_k:
        attempt = replace(quiet, improved=lambda objective: note(elapsed(), objective))
    best: ScoredSolution | None = None
    for count in itertools.count(1):
        began, known = elapsed(), len(history)
        [result] = run(attempt, _lengthened(request, budget, count))
        spent = elapsed()
        for seconds, objective in result.history:  # of a user's own algorithm
            note(began + seconds, objective)
        # It may have had this objective well before it returned.
        reached = (s for s, value in history[known:] if not _is_lower(result.objective, value))
        seconds = next(reached, began + result.seconds)
        late = is_late(seconds, budget)
        if best is None or (not late and _badness(result, request) < _badness(best, request)):
            best = replace(result, timed_out=late)
            if request.chooses_k:  # a better criterion may come with a higher objective
                history.append((seconds, best.objective))
            note(seconds, best.objective)
        else:
            del history[known:]
        # A user's algorithm may not stop in time, so one that would not fit is not begun.
        needed = spent / count if request.algorithm.is_external else 0.0
        if best.optimal or not _gains_by_restarts(request) or problem.deadline.left() <= needed:
            problem.progress(1.0)
            yield replace(best, seconds=spent, history=history)
            return
        if request.algorithm.loop == "effort" and not request.chooses_k:
            attempt = replace(attempt, init=best.centers)


def _is_lower(objective: float, other: float) -> bool:
    return objective < other * (1 - 1e-9)


def _lengthened(request: Request, budget: float, count: int) -> Request:
    """With its own loop made to last. A length that the user chose stays, and is restarted.

    So does that of a run for each k, as the first would otherwise take all the time.
    """
    algorithm, name = request.algorithm, request.algorithm.loop
    if not name or request.is_swept or request.params[name] != algorithm.parameters[name].default:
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


def _badness(result: ScoredSolution, request: Request) -> float:
    is_by_criterion = request.chooses_k and result.criterion_value is not None
    return (result.criterion_value or 0.0) if is_by_criterion else result.objective
