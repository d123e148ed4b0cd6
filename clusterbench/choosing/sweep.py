"""`auto` over a range, by a classical criterion: only the k that could win are worked on."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from clusterbench.algorithms.auto.auto import auto, is_column, without_limit
from clusterbench.algorithms.ordered.sorted_column import best_breaks
from clusterbench.algorithms.problem import Problem, Solution
from clusterbench.choosing.criteria import judge_of
from clusterbench.choosing.ladder import Ladder
from clusterbench.common.arrays import Floats, Ints, as_measured, as_plain, n_unlike_rows
from clusterbench.common.metrics import BY_CODE
from clusterbench.common.tuning import tuning


class _Scores:
    """The criterion of each k, and the clusters that count in it."""

    def __init__(self, points: Floats, criterion: str, min_size: int) -> None:
        self._judge, self._min_size = judge_of(points, criterion), min_size
        self.by_k: dict[int, float] = {}
        self._counted: dict[int, int] = {}

    def read(self, labels: Ints) -> None:
        sizes = np.bincount(labels)
        self.by_k[len(sizes)] = self._judge(labels)
        self._counted[len(sizes)] = int((sizes >= self._min_size).sum())

    def best(self) -> int:
        """The k with the lowest criterion, less the clusters that only set stray points apart.

        A lone point lowers the criterion when it gets a centre of its own. It counts for nothing if
        the solution with one cluster fewer has as many clusters of `min_size` points.
        """
        k = min(self.by_k, key=self.by_k.__getitem__)
        while self.by_k[k] > 0 and self._counted.get(k - 1, -1) >= self._counted[k]:
            k -= 1
        return k

    def contenders(self, effort: float) -> Iterator[int]:
        ranked = sorted(self.by_k, key=self.by_k.__getitem__)
        yield from ranked[: round(tuning().contenders * math.sqrt(max(effort, 1)))]
        yield from (k for k in (ranked[0] - 1, ranked[0] + 1) if k in self.by_k)


def sweep(problem: Problem, effort: float, min_size: int) -> Solution:
    if is_column(problem):
        return _sweep_column(without_limit(problem), min_size)
    places = tuning().choosing_sample.places(len(problem.points), problem.k, problem.rng)
    points = as_plain(problem.points[places])
    if n_unlike_rows(points) < problem.k:
        points = as_plain(problem.points)
    # The other half of a time limit is for the k that is chosen.
    half = problem.deadline.another(problem.deadline.left() / 2)
    visits = 2 if tuning().comes_down else 1
    ladder = Ladder(replace(problem, points=points, deadline=half), effort, visits)
    scores = _Scores(as_measured(points, BY_CODE[problem.metric]), problem.criterion, min_size)
    ks = range(problem.k_min, problem.k + 1)
    # Coming down from too many centres mends the clusters that going up had missed.
    rungs = [*ks, *reversed(ks[:-1])] if visits > 1 else ks
    climb = ladder.climb(rungs, lambda: scores.contenders(effort))
    for done, (found, _) in enumerate(climb):
        if found.value <= ladder.rungs[len(found.centers)].value:
            scores.read(found.labels)
        problem.progress(min(done / len(rungs), 1) / 2)
    k, is_hurried = scores.best(), half.passed()
    rest = replace(problem, ks=(k,), init=ladder.rungs[k].centers)
    solution = auto(replace(rest, progress=lambda share: problem.progress((1 + share) / 2)), effort)
    if len(points) == len(problem.points) and np.count_nonzero(np.bincount(solution.labels)) == k:
        scores.read(solution.labels)
    return replace(solution, criterion_by_k=scores.by_k, cut_short=solution.cut_short or is_hurried)


def _sweep_column(problem: Problem, min_size: int) -> Solution:
    """One column has the best solution for every k at once."""
    ks = tuple(range(problem.k_min, problem.k + 1))
    labels, scores = {}, _Scores(problem.points, problem.criterion, min_size)
    for k, each in zip(ks, best_breaks(replace(problem, ks=ks)), strict=True):
        labels[k] = each.astype(np.min_scalar_type(k))
        scores.read(each)
    best = labels[scores.best()].astype(np.int64)
    return Solution(best, optimal=True, criterion_by_k=scores.by_k)
