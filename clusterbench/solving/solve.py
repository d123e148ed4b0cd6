"""Run a request on checked points, and score what comes back."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from clusterbench.algorithms.ordered.definition import evaluate
from clusterbench.algorithms.problem import Deadline, Problem, Solution
from clusterbench.algorithms.scoring import criterion_of, objective_of
from clusterbench.arrays import Floats, Ints, as_classes
from clusterbench.kernels.centers import fit_centers
from clusterbench.kernels.distances import METRIC_CODES
from clusterbench.kernels.jit import clock
from clusterbench.solving.entry import DP_CRITERIA
from clusterbench.solving.external import resolve
from clusterbench.solving.external_run import run_external
from clusterbench.solving.request import Request
from clusterbench.solving.validation import feasible_ks

_PROVEN = 1e-6 * (1 + 1e-6)


@dataclass(frozen=True, eq=False)
class Result:
    """A clustering. `objective` and `criterion_value` are recomputed from labels and centres."""

    labels: Ints = field(repr=False)  # (n,), each of 0..k-1 at least once
    centers: Floats | None = field(repr=False)  # (k, d); None for a dissimilarity matrix
    k: int
    objective: float  # the sum of distances to the centres, or a DP algorithm's criterion
    criterion_value: float | None
    optimal: bool  # proven best over all partitions
    lower_bound: float | None  # no partition has a lower objective
    remark: str  # such as why it is not called optimal
    timed_out: bool
    seconds: float  # without compiling and scoring
    iterations: int | None
    distance_evaluations: int | None
    nodes: int | None
    trace: list[tuple[int, int, float]] = field(repr=False)  # iteration, k, criterion
    criterion_by_k: dict[int, float] = field(repr=False)  # the best seen, when choosing k
    noise: int | None = None  # points that a user's own algorithm left without a cluster


def solve(
    points: Floats,
    request: Request,
    seed: int,
    weights: Floats | None = None,
    progress: Callable[[float], None] | None = None,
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
    )
    seconds, started = 0.0, clock()
    answer: Any = function(problem)
    for place, solution in enumerate(answer if algorithm.k == "each" else [answer]):
        seconds += clock() - started
        if not algorithm.is_external:
            low, high = (ks[place],) * 2 if algorithm.k == "each" else (ks[0], ks[-1])
            solution = _with_enough_clusters(problem, solution, low, high)
        timed_out = not solution.optimal and problem.deadline.passed()
        yield _score(problem, solution, seconds, bool(timed_out))
        started = clock()


def _with_enough_clusters(problem: Problem, solution: Solution, low: int, high: int) -> Solution:
    """Rounding can hide from an algorithm that two points differ. They are then parted here."""
    labels = solution.labels
    sizes = np.bincount(labels, minlength=0 if solution.centers is None else len(solution.centers))
    if np.count_nonzero(sizes) > high:
        raise RuntimeError("the algorithm returned more clusters than were asked for")
    if sizes.all() and len(sizes) >= low:
        return solution
    labels = as_classes(labels)
    for new in range(labels.max() + 1, low):
        firsts = problem.points[np.unique(labels, return_index=True)[1]]
        farthest = np.abs(problem.points - firsts[labels]).max(axis=1).argmax()
        copies = (problem.points == problem.points[farthest]).all(axis=1)
        labels[copies & (labels == labels[farthest])] = new
    return replace(solution, labels=labels, centers=None, optimal=False, lower_bound=None)


def _score(problem: Problem, solution: Solution, seconds: float, timed_out: bool) -> Result:
    points, labels, centers = problem.points, solution.labels, solution.centers
    value: float | None
    if problem.criterion in DP_CRITERIA:
        centers, objective = evaluate(problem, labels)
        value = objective
    else:
        centers = fit_centers(points, labels, problem.metric) if centers is None else centers
        objective = objective_of(points, labels, problem.metric, centers)
        value = criterion_of(points, labels, problem.criterion) if problem.criterion else None
    optimal, remark, bound = bool(solution.optimal), solution.remark, solution.lower_bound
    if bound is None and optimal:
        bound = objective
    elif optimal and bound is not None and bound < objective * (1 - _PROVEN):
        optimal, remark = False, "The values have too few digits left for the proof to carry over."
    return Result(
        labels=labels,
        centers=centers,
        k=int(labels.max()) + 1,
        objective=objective,
        criterion_value=None if value is None else float(value),
        optimal=optimal,
        lower_bound=None if bound is None else float(min(bound, objective)),
        remark=remark,
        timed_out=timed_out,
        seconds=seconds,
        iterations=solution.iterations,
        distance_evaluations=solution.distance_evaluations,
        nodes=solution.nodes,
        trace=solution.trace,
        criterion_by_k=solution.criterion_by_k,
        noise=solution.noise,
    )
