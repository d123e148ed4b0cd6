"""Run a request on checked points, and score what comes back."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from clusterbench.algorithms.ordered.definition import evaluate
from clusterbench.algorithms.problem import Deadline, Problem, Solution
from clusterbench.algorithms.scoring import criterion_of, objective_of
from clusterbench.arrays import Floats, Ints
from clusterbench.kernels.centers import fit_centers
from clusterbench.kernels.distances import METRIC_CODES
from clusterbench.kernels.jit import clock
from clusterbench.solving import external
from clusterbench.solving.entry import DP_CRITERIA
from clusterbench.solving.request import Request
from clusterbench.solving.validation import feasible_ks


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


def solve(
    points: Floats,
    request: Request,
    seed: int,
    weights: Floats | None = None,
    progress: Callable[[float], None] | None = None,
) -> Iterator[Result]:
    """One result, or one for each k of an algorithm that gives them all from one run."""
    algorithm, params = request.algorithm, dict(request.params)
    ks = feasible_ks(points, request)
    function: Callable[..., Any]
    if algorithm.is_external:
        external.resolve(algorithm.name)  # importing is not part of its time
        function, params = external.run, {"name": algorithm.name, "params": params}
    else:
        function = algorithm.load()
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
    answer: Any = function(problem, **params)
    for solution in answer if algorithm.k == "each" else [answer]:
        seconds += clock() - started
        timed_out = not solution.optimal and problem.deadline.passed()
        yield _score(problem, solution, seconds, timed_out)
        started = clock()


def _score(problem: Problem, solution: Solution, seconds: float, timed_out: bool) -> Result:
    points, labels, centers = problem.points, solution.labels, solution.centers
    sizes = np.bincount(labels)
    if not sizes.all() or (centers is not None and len(centers) != len(sizes)):
        raise RuntimeError("the algorithm returned an empty cluster")
    value: float | None
    if problem.criterion in DP_CRITERIA:
        centers, objective = evaluate(problem, labels)
        value = objective
    else:
        centers = fit_centers(points, labels, problem.metric) if centers is None else centers
        objective = objective_of(points, labels, problem.metric, centers)
        value = criterion_of(points, labels, problem.criterion) if problem.criterion else None
    bound = solution.lower_bound
    if bound is None and solution.optimal:
        bound = objective
    return Result(
        labels=labels,
        centers=centers,
        k=len(sizes),
        objective=objective,
        criterion_value=value,
        optimal=solution.optimal,
        lower_bound=None if bound is None else min(bound, objective),
        remark=solution.remark,
        timed_out=timed_out,
        seconds=seconds,
        iterations=solution.iterations,
        distance_evaluations=solution.distance_evaluations,
        nodes=solution.nodes,
        trace=solution.trace,
        criterion_by_k=solution.criterion_by_k,
    )
