"""What a user gets: an algorithm's answer, checked and scored on their own points."""

from dataclasses import dataclass, field, replace
from os import PathLike

import numpy as np
from numpy.typing import ArrayLike

from clusterbench.algorithms.ordered.definition import evaluate
from clusterbench.algorithms.problem import Grounds, Problem, Solution
from clusterbench.algorithms.scoring import criterion_of, objective_of
from clusterbench.arrays import Floats, Ints, as_classes, as_plain
from clusterbench.errors import InputError
from clusterbench.gaps import PROVEN_GAP
from clusterbench.kernels.centers import fit_centers
from clusterbench.solving.entry import DP_CRITERIA
from clusterbench.solving.model import Model

_PROVEN = PROVEN_GAP * (1 + 1e-6)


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
    history: list[tuple[float, float]] = field(default_factory=list, repr=False)  # under a budget
    grounds: Grounds | None = field(default=None, repr=False)  # for a certificate
    rests_on: str = ""  # what took `lower_bound` past the grounds, such as "branching"
    runner_up: int | None = None  # the next best k, if the evidence chose
    clarity: str | None = None  # of that choice: `clear`, `fairly clear` or `a close call`
    model: Model | None = field(default=None, repr=False)  # None for a dissimilarity matrix

    def predict(self, rows: ArrayLike) -> Ints:
        """The nearest centre of each new row, which is scaled as the data was."""
        return self.required_model().predict(rows)

    def save(self, path: str | PathLike[str]) -> None:
        """As a JSON model, for `load_model` and `clusterbench assign`."""
        self.required_model().save(path)

    def required_model(self) -> Model:
        if self.model is None:
            raise InputError("a clustering of a dissimilarity matrix has no centres to label by.")
        return self.model


def with_enough_clusters(problem: Problem, solution: Solution, low: int, high: int) -> Solution:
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


def score(problem: Problem, solution: Solution, seconds: float, timed_out: bool) -> Result:
    labels = solution.labels
    centers, objective, value = _measure(problem, solution)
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
        grounds=solution.grounds,
        rests_on=solution.rests_on,
    )


def _measure(problem: Problem, solution: Solution) -> tuple[Floats | None, float, float | None]:
    """The centres, the objective, and the criterion if there is one."""
    points, labels, centers = problem.points, solution.labels, solution.centers
    if problem.criterion in DP_CRITERIA:
        centers, objective = evaluate(problem, labels)
        return centers, objective, objective
    if solution.is_bulk or problem.weights is not None:
        return _measure_in_place(problem, solution)
    points = as_plain(points)
    centers = fit_centers(points, labels, problem.metric) if centers is None else centers
    value = criterion_of(points, labels, problem.criterion) if problem.criterion else None
    return centers, objective_of(points, labels, problem.metric, centers), value


def _measure_in_place(problem: Problem, solution: Solution) -> tuple[Floats, float, float | None]:
    from clusterbench.algorithms.bulk.rows import rows_of
    from clusterbench.algorithms.bulk.scoring import bulk_centers, bulk_judge, bulk_objective
    from clusterbench.algorithms.bulk.thread_pool import open_thread_pool

    labels, centers, criterion = solution.labels, solution.centers, problem.criterion
    with open_thread_pool(problem.threads) as pool:
        rows = rows_of(problem.points, problem.metric, problem.weights, pool)
        centers = bulk_centers(rows, labels, pool) if centers is None else centers
        value = bulk_judge(rows, criterion, pool)(labels) if criterion else None
        return centers, bulk_objective(rows, centers, labels, pool), value
