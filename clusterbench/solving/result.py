"""What a user gets: an algorithm's answer, checked and scored on their own points."""

from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from clusterbench.algorithms.ordered.definition import evaluate
from clusterbench.algorithms.problem import Grounds, Problem, Solution
from clusterbench.algorithms.scoring import criterion_of, objective_of
from clusterbench.common.arrays import Floats, Ints, as_classes, as_plain
from clusterbench.common.errors import InputError
from clusterbench.common.gaps import PROVEN_GAP
from clusterbench.common.text import first_few
from clusterbench.kernels.centers import fit_centers
from clusterbench.reading.parts.base import Part, Parts
from clusterbench.solving.entry import DP_CRITERIA
from clusterbench.solving.instance import Instance
from clusterbench.solving.model import Model

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from clusterbench.explaining.answer import Answer
    from clusterbench.explaining.frame import DataFrame

_PROVEN = PROVEN_GAP * (1 + 1e-6)


class Whole(NamedTuple):
    """Data that stayed in its parts, of which the instance is a sample."""

    data: Parts
    parts: list[Part]  # counted
    dropped: Ints  # the places of the rows that have no label
    on_sample: "Result"  # the same clustering, with labels for the sample
    shares: Floats  # the rows that each point of the sample stands for


class Origin(NamedTuple):
    """What a result was made from. It keeps the data alive, to describe and to draw it."""

    instance: Instance
    seed: int
    whole: Whole | None = None


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """A clustering of n rows of d values into k clusters.

    In a notebook it shows its summary. It refers to your data for that, and for `describe`, `plot`
    and `report`. A pickled result leaves the data out, and can only predict.

    Attributes:
        labels: (n,), each row's cluster from 0 to k - 1. No cluster is empty.
        centers: (k, d), in the data's own units. None for a dissimilarity matrix.
        k: The number of clusters.
        objective: The sum of the rows' distances to their centres, worked out again from the
            labels and centres. For `convex-dp` and `jensen-dp`, the value of their criterion.
        criterion_value: The value of the criterion, if the run had one. Lower is better.
        optimal: Whether it is proven that no partition is better, to one part in a million.
        lower_bound: No partition into k clusters has a lower objective. None if none is known.
        remark: What else there is to know, such as why it is not called optimal. Often empty.
        timed_out: Whether the time limit cut the search short.
        seconds: The time of the search, without compiling and scoring.
        iterations: The algorithm's own steps, such as trials or merges. None if it counts none.
        distance_evaluations: Distances that it measured from rows to centres, or None. Those
            inside the fitting of an `linf` centre do not count.
        nodes: Nodes of a search tree that it visited, or None.
        trace: Each improvement of a local search, as (iteration, k, criterion).
        criterion_by_k: If k was chosen, the best value of the criterion for each k that was tried.
        noise: The rows that an algorithm of your own labelled -1. None for a built-in one.
        scored: What of its answer was scored: "both" labels and centres, or only "labels" or
            "centers" if an algorithm of your own returned only those.
        history: Under a config's `budget`, each improvement as (seconds, objective).
        grounds: What a certificate of the lower bound would hold, or None.
        rests_on: What raised `lower_bound` beyond those grounds, such as "branching". Or empty.
        runner_up: The next best k, if the evidence or stability chose k.
        clarity: How sure that choice is: "clear", "fairly clear" or "a close call". Else None.
        model: The `Model` that labels new rows. None for a dissimilarity matrix.
        are_segments: Whether stability chose clusters that divide one mass of rows, and are not
            separate groups.
        stability: If k was chosen, how well the clusters repeat on random halves of the rows. The
            best is 1.
        cluster_stability: The same for each cluster.
        outliers: Rows that were set aside so that they would not take a centre. They have labels.
        origin: The data that it was made from, for its own methods. None after pickling.
    """

    labels: Ints
    centers: Floats | None
    k: int
    objective: float
    criterion_value: float | None
    optimal: bool
    lower_bound: float | None
    remark: str
    timed_out: bool
    seconds: float
    iterations: int | None
    distance_evaluations: int | None
    nodes: int | None
    trace: list[tuple[int, int, float]]
    criterion_by_k: dict[int, float]
    noise: int | None = None
    history: list[tuple[float, float]] = field(default_factory=list)
    grounds: Grounds | None = None
    rests_on: str = ""
    runner_up: int | None = None
    clarity: str | None = None
    model: Model | None = None
    are_segments: bool = False
    stability: float | None = None
    cluster_stability: list[float] | None = None
    outliers: list[int] = field(default_factory=list)
    origin: Origin | None = None
    scored: str = "both"

    @property
    def sizes(self) -> Ints:
        """(k,), the number of rows in each cluster."""
        return np.bincount(self.labels)

    def describe(self) -> "DataFrame":
        """A DataFrame of each cluster's size, stability, means, and what sets it apart."""
        return self._answer().as_frame()

    def plot(self, path: str | PathLike[str] | None = None) -> "Figure":
        """A Matplotlib figure of the clusters and the choice of k. With a `path`, it is saved."""
        return self._answer().plot(None if path is None else Path(path))

    def report(self, path: str | PathLike[str]) -> None:
        """Write the web page that `clusterbench cluster --report` does."""
        self._answer().report(Path(path), [])

    def __repr__(self) -> str:
        sizes = first_few(list(map(str, self.sizes.tolist())), 12)
        facts = [f"k={self.k}", f"sizes=[{sizes}]", f"objective={self.objective:.6g}"]
        facts += [f"clarity={self.clarity!r}"] * bool(self.clarity)
        facts += [] if self.stability is None else [f"stability={self.stability:.2f}"]
        facts += [f"{name}=True" for name in ("are_segments", "timed_out") if getattr(self, name)]
        facts += ["optimal=True"] * (self.optimal and self.k > 1)
        return f"Result({', '.join(facts)})"

    def _repr_html_(self) -> str | None:
        return self._answer().as_html() if self.origin else None

    def __getstate__(self) -> dict[str, Any]:
        """A pickle leaves the user's data out."""
        return self.__dict__ | {"origin": None}

    def _answer(self) -> "Answer":
        from clusterbench.explaining.answer import Answer

        if self.origin is None:
            raise InputError("this result has lost its data, as a pickled one does. Cluster again.")
        return Answer(self.origin.instance, self, self.origin.seed)

    def predict(self, rows: ArrayLike) -> Ints:
        """The nearest centre of each new row, which is scaled as the data was."""
        return self.required_model().predict(rows)

    def save(self, path: str | PathLike[str]) -> None:
        """Write the model as JSON, for `load_model` and `clusterbench assign`."""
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
        scored=solution.scored,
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
