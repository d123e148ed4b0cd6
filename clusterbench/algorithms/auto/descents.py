"""The search on the trial engine: independent descents, grafted onto one another."""

import math
from collections.abc import Iterator
from contextlib import closing
from functools import partial

from clusterbench.algorithms.auto.budget import Budget
from clusterbench.algorithms.auto.pipeline import Pipeline, Task
from clusterbench.algorithms.auto.search import Candidate, Search, first_patience, ranked
from clusterbench.algorithms.problem import Problem, Solution
from clusterbench.common.arrays import Floats
from clusterbench.common.tuning import tuning
from clusterbench.kernels.distances import SQEUCLIDEAN
from clusterbench.kernels.engine import TOLERANCE


def descents(problem: Problem, budget: Budget) -> Solution:
    evolution = _Evolution(problem, budget)
    best = evolution.run()
    return Solution(
        best.labels,
        best.centers,
        optimal=problem.k == 1 or best.value == 0,
        iterations=evolution.pipeline.trials,
        distance_evaluations=evolution.pipeline.evaluations,
    )


class _Evolution:
    """In a round, a fresh solution takes parts from the pool, and then the pool's best does."""

    def __init__(self, problem: Problem, budget: Budget) -> None:
        self._problem, self._budget, tuned = problem, budget, tuning()
        self._pool: list[Candidate] = []
        self._latest: list[Candidate] = []
        self._failures = first_patience(problem.k, budget.effort)
        self._depth = tuned.planned_ahead if budget.is_thorough else 1
        self.pipeline = Pipeline(problem, self._depth, budget.longest_descent, budget.reporter())
        is_small = problem.k > 1 and len(problem.points) <= tuned.small_cluster * problem.k
        anneals = budget.is_thorough and is_small and problem.metric == SQEUCLIDEAN
        self._annealing = math.ceil(tuned.annealing_trials * math.sqrt(budget.effort)) * anneals

    def run(self) -> Candidate:
        """Until the work is done, or the best has long stood, or fresh descents keep finding it."""
        problem, budget, idle, rediscoveries = self._problem, self._budget, 0, 0
        work, patience = budget.work(), budget.patience
        with closing(self.pipeline.outcomes(self._tasks())) as outcomes:
            for task, found in outcomes:
                best = self._pool[0].value if self._pool else math.inf
                is_fresh = task == self._fresh
                if found.value < best * (1 - TOLERANCE):
                    idle = rediscoveries = 0
                else:
                    idle += 1
                    rediscoveries += is_fresh and found.value <= best * (1 + TOLERANCE)
                self._latest = [found] if is_fresh or not self._latest else self._latest
                self._pool = ranked([*self._pool, found])
                is_final = problem.k == 1 or found.value == 0 or problem.deadline.passed()
                is_settled = idle >= patience or rediscoveries >= 1 + math.sqrt(budget.effort)
                if is_final or is_settled or self.pipeline.work >= work:
                    break
        return self._pool[0]

    def _tasks(self) -> Iterator[Task]:
        init, patience = self._problem.init, self._failures
        yield self._fresh if init is None else _descent(init, patience, [])
        yield from [self._fresh] * (self._depth - 1)
        while True:
            yield self._fresh
            donors = [each for each in self._pool if each is not self._latest[0]]
            yield _descent(self._latest[0].centers, patience, donors)
            yield _descent(self._pool[0].centers, patience, self._pool[1:])
            if self._annealing:
                yield partial(Search.annealed, start=self._pool[0], trials_each=self._annealing)

    def _fresh(self, search: Search) -> Candidate:
        found = search.descend(search.seeds(self._problem.k), self._failures, [])
        return search.annealed(found, self._annealing) if self._annealing else found


def _descent(centers: Floats, patience: int, donors: list[Candidate]) -> Task:
    return partial(Search.descend, centers=centers, patience=patience, donors=donors)
