"""Run a request on checked points, and score what comes back."""

import functools
from collections.abc import Callable, Iterator
from dataclasses import replace
from importlib import import_module
from typing import Any

import numpy as np

from clusterbench.algorithms.problem import COUNTS, Deadline, Problem, Solution, ignore
from clusterbench.choosing.choice import Choice
from clusterbench.choosing.choose import choose
from clusterbench.choosing.criteria import best_by_criterion
from clusterbench.choosing.sweep import sweep
from clusterbench.common.arrays import Floats, Points
from clusterbench.common.errors import InputError
from clusterbench.compiling.jit import clock
from clusterbench.kernels.distances import METRIC_CODES
from clusterbench.solving.budget import spend
from clusterbench.solving.entry import Algorithm
from clusterbench.solving.external import resolve
from clusterbench.solving.external_run import run_external
from clusterbench.solving.instance import Instance, feasible_ks
from clusterbench.solving.mending import at_chosen_k
from clusterbench.solving.numbering import numbered_by_init
from clusterbench.solving.request import Request
from clusterbench.solving.scored import ScoredSolution, score, with_enough_clusters
from clusterbench.solving.settings import DRAWN, SOLVED


def problem_of(
    points: Points,
    request: Request,
    seed: int,
    weights: Floats | None = None,
    clock: Callable[[], float] = clock,
    **others: Any,
) -> Problem:
    """Its time starts now. A row of weight 0 takes no part, and weights that are all 1 are none."""
    _function_of(request.algorithm)  # importing is not part of its time
    if weights is not None and not weights.all():
        taking_part = np.flatnonzero(weights)
        points = points[
            np.ix_(taking_part, taking_part) if request.metric.is_matrix else taking_part
        ]
        weights = weights[taking_part]
    return Problem(
        points,
        METRIC_CODES[request.metric.name],
        feasible_ks(points, request),
        request.criterion,
        None if weights is None or (weights == 1).all() else weights,
        np.random.default_rng(seed),
        Deadline(request.time_limit, clock),
        is_open=request.is_open,
        **others,
    )


def problem_for(instance: Instance, threads: int) -> Problem:
    """A sample has half of a time limit."""
    request, settings, table = instance.request, instance.settings, instance.table
    others: dict[str, Any] = {"init": instance.init, "progress": settings.progress or ignore}
    if instance.sample:
        request = replace(request, time_limit=request.time_limit and request.time_limit / 2)
        others["progress"] = settings.progress_within(DRAWN, SOLVED)
    if request.is_chosen_first:
        others["measurements"] = instance.encoder.measurements(table.points)
        others["origins"] = instance.encoder.origins
    return problem_of(
        instance.points, request, settings.seed, table.weights, threads=threads, **others
    )


def choose_k(problem: Problem, request: Request) -> Choice | None:
    """None where k is given, or where each attempt within a budget is to choose for itself."""
    if not request.has_range or (request.is_budget and not request.is_chosen_first):
        return None
    return choose(problem, functools.partial(_over_range, request=request))


def solve(
    problem: Problem, request: Request, choice: Choice | None = None
) -> Iterator[ScoredSolution]:
    """One solution, or one for each k of an algorithm that gives them all from one run."""
    if choice and choice.solution:
        yield _scored(problem, request, choice.solution, choice.seconds)
    elif choice:
        yield at_chosen_k(problem, request, choice, solve)
    elif request.is_budget:
        yield from spend(problem, request, _attempt)
    elif problem.init is not None and request.algorithm.reorders_centers:
        yield numbered_by_init(next(_run(problem, request)), problem.init, request.metric)
    else:
        yield from _run(problem, request)


def _attempt(problem: Problem, request: Request) -> Iterator[ScoredSolution]:
    request = replace(request, is_budget=False)
    choice = choose_k(problem, request)
    return solve(problem, request, choice) if choice else _run(problem, request)


def _run(problem: Problem, request: Request) -> Iterator[ScoredSolution]:
    seconds, started = 0.0, problem.deadline.elapsed()
    answer = _answer(problem, request)
    for place, solution in enumerate(answer if request.algorithm.k == "each" else [answer]):
        seconds += problem.deadline.elapsed() - started
        yield _scored(problem, request, solution, seconds, place)
        started = problem.deadline.elapsed()


def _over_range(problem: Problem, request: Request) -> Solution:
    if not request.is_swept:
        return _answer(problem, request)
    if sketch := request.algorithm.sketch:
        brief = replace(request, params={**request.params, **sketch})
        half = replace(problem, deadline=problem.deadline.another(problem.deadline.left() / 2))
        best = best_by_criterion(half, _for_each_k(half, brief))
        ks = (int(best.labels.max()) + 1,)
        solution = _answer(replace(problem, ks=ks), replace(request, ks=ks))
        is_hurried = solution.cut_short or problem.k not in best.criterion_by_k
        return replace(solution, criterion_by_k=best.criterion_by_k, cut_short=is_hurried)
    if request.algorithm.k != "own rule":
        return best_by_criterion(problem, _for_each_k(problem, request))
    # A user's own algorithm that has not shown what it takes. Some want the range itself.
    try:
        return _answer(problem, request)
    except Exception as refusal:
        try:
            return best_by_criterion(problem, _for_each_k(problem, request))
        except Exception as error:
            raise InputError(
                f"{request.algorithm.name} failed on one k ({type(error).__name__}: {error}), as "
                f"it had on the range ({type(refusal).__name__}: {refusal})."
            ) from error


def _for_each_k(problem: Problem, request: Request) -> Iterator[Solution]:
    """Each with the work that it alone took."""
    ks, quiet = tuple(range(problem.k_min, problem.k + 1)), replace(problem, progress=ignore)
    if request.algorithm.k == "each":
        answers = _with_own_work(_answer(replace(quiet, ks=ks), request))
    else:
        answers = (_answer(replace(quiet, ks=(k,)), replace(request, ks=(k,))) for k in ks)
    for k, answer in zip(ks, answers, strict=True):
        yield answer if request.algorithm.is_external else with_enough_clusters(quiet, answer, k, k)


def _with_own_work(solutions: Iterator[Solution]) -> Iterator[Solution]:
    """Of one run, whose counts add up as it goes."""
    before: dict[str, int] = {}
    for solution in solutions:
        so_far = {name: n for name in COUNTS if (n := getattr(solution, name)) is not None}
        own: dict[str, Any] = {name: n - before.get(name, 0) for name, n in so_far.items()}
        yield replace(solution, **own)
        before |= so_far


def _answer(problem: Problem, request: Request) -> Any:
    """What the algorithm returns."""
    algorithm, given = request.algorithm, problem
    if algorithm.is_external:
        return run_external(problem, request)
    if algorithm.sweep == "sketches" and problem.k_min < problem.k:
        return sweep(problem, **request.params)
    plain = algorithm.criteria[0] if algorithm.minimises_criterion else ""
    if problem.criterion not in (plain, *algorithm.criteria):  # it only judges the answer
        given = replace(problem, criterion=plain)
    answer = _function_of(algorithm)(given, **request.params)
    return best_by_criterion(problem, answer) if algorithm.sweep == "every k" else answer


def _scored(
    problem: Problem, request: Request, solution: Solution, seconds: float, place: int = 0
) -> ScoredSolution:
    if not request.algorithm.is_external:
        ks = (problem.ks[place],) if request.gives_each else problem.ks
        solution = with_enough_clusters(problem, solution, ks[0], ks[-1])
    timed_out = not solution.optimal and (solution.cut_short or problem.deadline.passed())
    return score(problem, solution, seconds, bool(timed_out))


def _function_of(algorithm: Algorithm) -> Callable[..., Any]:
    if algorithm.is_external:
        return resolve(algorithm.name)
    module, function = algorithm.target.split(":")
    return getattr(import_module(f"clusterbench.algorithms.{module}"), function)
