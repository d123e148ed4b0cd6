"""`auto`'s path on the trial engine: independent descents, grafted onto one another."""

import math
from collections.abc import Iterator
from contextlib import closing
from functools import partial
from itertools import count, cycle, islice

import numpy as np

from clusterbench.algorithms.auto.engine_budget import EngineBudget
from clusterbench.algorithms.auto.pipeline import Pipeline, Task
from clusterbench.algorithms.auto.search import Candidate, Search, first_patience, ranked
from clusterbench.algorithms.bulk.sampling import spaced_places
from clusterbench.algorithms.problem import Problem, Solution
from clusterbench.common.arrays import Floats, as_plain
from clusterbench.kernels.distances import SQEUCLIDEAN
from clusterbench.kernels.engine import TOLERANCE

# Larger sets are searched on a sample, and only finished on all their points.
_SAMPLE_SIZE, _SAMPLE_PER_CLUSTER = 20_000, 300
_MAX_PATIENCE = 10
_SURPRISE = 1.1
_SMALL_CLUSTER = 25  # points


def engine_points(problem: Problem) -> Floats:
    """Those that the search works on."""
    points, size = problem.points, max(_SAMPLE_SIZE, _SAMPLE_PER_CLUSTER * problem.k)
    if len(points) > 2 * size:
        sample = points[spaced_places(len(points), size, problem.rng)]
        # Distinct values in one column are the quicker proof that there are enough distinct rows.
        for some in (sample[:: 1 + size // (20 * problem.k), :1], sample):
            if len(np.unique(some, axis=0)) > 2 * problem.k:
                return as_plain(sample)
    return as_plain(points)


def descents(problem: Problem, points: Floats, pool: list[Candidate], effort: float) -> Solution:
    """`pool` has solutions on those points, to go on from."""
    is_sample = len(points) < len(problem.points)
    evolution = _Evolution(problem, points, pool, EngineBudget(points.size * problem.k, effort))
    pool, pipelines = evolution.run(share=0.2 if is_sample else 1), [evolution.pipeline]
    if is_sample:
        whole = as_plain(problem.points)
        budget = EngineBudget(problem.points.size * problem.k, effort)
        pipelines.append(Pipeline(problem, whole, budget.depth, budget.longest))
        pool = _on_all_points(problem, pipelines[-1], pool, effort)
    return Solution(
        pool[0].labels,
        pool[0].centers,
        optimal=problem.k == 1 or pool[0].value == 0,
        iterations=sum(each.trials for each in pipelines),
        distance_evaluations=sum(each.evaluations for each in pipelines),
    )


class _Evolution:
    """In a round, a fresh solution takes parts from the pool, and then the pool's best does."""

    def __init__(
        self, problem: Problem, points: Floats, pool: list[Candidate], budget: EngineBudget
    ) -> None:
        self._problem, self._pool, self._budget = problem, pool, budget
        self._patience, self._latest = first_patience(problem.k), pool[:1]
        self.pipeline = Pipeline(problem, points, budget.depth, budget.longest)
        is_small = problem.metric == SQEUCLIDEAN and len(points) <= _SMALL_CLUSTER * problem.k
        self._anneals = budget.is_thorough and is_small and problem.k > 1

    def run(self, share: float) -> list[Candidate]:
        """The best few, once the effort is used up, or the best has long stood or keeps coming."""
        problem, budget, pipeline = self._problem, self._budget, self.pipeline
        pipeline.report = lambda work: problem.progress(share * min(work / budget.work, 1))
        idle = rediscoveries = 0
        with closing(pipeline.outcomes(self._tasks())) as outcomes:
            for done, (task, found) in enumerate(outcomes, start=1):
                best = self._pool[0].value if self._pool else math.inf
                is_fresh = task == self._fresh
                if found.value < best * (1 - TOLERANCE):
                    idle = rediscoveries = 0
                else:
                    idle += 1
                    rediscoveries += is_fresh and found.value <= best * (1 + TOLERANCE)
                self._latest = [found] if is_fresh else self._latest
                self._pool = ranked([*self._pool, found])
                is_final = problem.k == 1 or found.value == 0 or problem.deadline.passed()
                if is_final or budget.is_over(done, pipeline.work, idle, rediscoveries):
                    break
        return self._pool

    def _tasks(self) -> Iterator[Task]:
        init = self._problem.init
        if init is not None:
            yield _descent(init, self._patience, [])
        yield from [self._fresh] * (self._budget.depth - (init is not None or bool(self._pool)))
        for rounds in count(1):
            yield self._fresh
            donors = [each for each in self._pool if each is not self._latest[0]]
            yield _descent(self._latest[0].centers, self._patience, donors)
            longer = self._patience * min(rounds, _MAX_PATIENCE)  # its gains grow rarer
            yield _descent(self._pool[0].centers, longer, self._pool[1:])
            if self._anneals:
                yield partial(
                    Search.annealed, start=self._pool[0], trials_each=self._budget.annealing
                )

    def _fresh(self, search: Search) -> Candidate:
        found = search.descend(search.seeds(self._problem.k), self._patience, [])
        return search.annealed(found, self._budget.annealing) if self._anneals else found


def _descent(centers: Floats, patience: int, donors: list[Candidate]) -> Task:
    return partial(Search.descend, centers=centers, patience=patience, donors=donors)


def _on_all_points(
    problem: Problem, pipeline: Pipeline, pool: list[Candidate], effort: float
) -> list[Candidate]:
    """Descend from the sample's best solutions. Swaps then find what the sample missed."""
    starts = [each.centers for each in islice(cycle(pool), min(math.ceil(effort**0.5), 8))]
    starts += [] if problem.init is None else [problem.init]
    expected = pool[0].value * len(problem.points) / len(pool[0].labels)

    def descend(search: Search, centers: Floats) -> Candidate:
        found = search.descend(centers, 5 + round(effort / 8), pool[1:])
        if found.value > _SURPRISE * expected:  # as when far points took centres from the rest
            return search.descend(found.centers, 2 * first_patience(problem.k), [])
        return found

    found = []
    with closing(pipeline.outcomes(partial(descend, centers=each) for each in starts)) as outcomes:
        for _, each in outcomes:
            found.append(each)
            if problem.deadline.passed():
                break
    return ranked(found)
