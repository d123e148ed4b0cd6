"""Solutions for several k on the same points. Each is sketched from a near one, and a few are
then refined. Every way of choosing k scores the rungs of such a ladder."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

import numpy as np

from clusterbench.algorithms.auto.budget import Budget
from clusterbench.algorithms.auto.bulk_search import BulkSearch
from clusterbench.algorithms.auto.search import Candidate, Search
from clusterbench.algorithms.problem import Problem, ignore
from clusterbench.common.arrays import as_plain
from clusterbench.common.metrics import BY_CODE
from clusterbench.common.tuning import tuning
from clusterbench.kernels.distances import METRIC_CODES


class Ladder:
    def __init__(self, problem: Problem, effort: float = 1, visits: int = 1) -> None:
        """The points have at least as many distinct rows as the problem's largest k.

        A sketch's steps are shared among the `visits` that each k gets.
        """
        metric = METRIC_CODES[BY_CODE[problem.metric].with_centers.name]
        self._problem = problem = replace(
            problem, metric=metric, ks=(1, problem.k), improved=ignore
        )
        self._effort, self._search = effort, _search_for(problem)
        self._steps = tuning().sketch_steps // visits
        self.rungs: dict[int, Candidate] = {}  # the best for each k
        self.refined: set[int] = {1}

    def climb(
        self, ks: Iterable[int], wanted: Callable[[], Iterable[int]]
    ) -> Iterator[tuple[Candidate, bool]]:
        """Sketch those k, each from the last. Then refine the first that is wanted, while any is.

        Yields each solution, and whether it is refined. The first is made even if the time is up.
        """
        deadline, last = self._problem.deadline, 0
        for k in ks:
            if self.rungs and deadline.passed():
                return
            yield self.sketch(k, last), False
            last = k
        while not deadline.passed():
            waiting = [k for k in wanted() if 1 < k <= self._problem.k and k not in self.refined]
            if not waiting:
                return
            yield self.refine(waiting[0]), True

    def sketch(self, k: int, start: int = 0) -> Candidate:
        """From that rung, which is below k or just above; or else from the nearest below."""
        start = start or max((each for each in self.rungs if each < k), default=0)
        return self._kept(self._search.sketch(k, self.rungs.get(start), self._steps))

    def refine(self, k: int) -> Candidate:
        self.refined.add(k)
        start = self.rungs.get(k) or self.sketch(k)
        budget = Budget(replace(self._problem, ks=(1, k), init=start.centers), self._effort)
        # A descent that is cut short is lost, but each breath keeps what it gains.
        work = budget.longest_descent if isinstance(self._search, Search) else budget.work()
        return self._kept(self._search.refine(start, work))

    def _kept(self, found: Candidate) -> Candidate:
        k = len(found.centers)
        if k not in self.rungs or found.value < self.rungs[k].value:
            self.rungs[k] = found._replace(labels=found.labels.astype(np.min_scalar_type(k)))
        return found


def _search_for(problem: Problem) -> Search | BulkSearch:
    # A sketch takes no work for each centre, so at this effort only the points' size counts.
    if Budget(problem, tuning().thorough).uses_engine:
        return Search(replace(problem, points=as_plain(problem.points)))
    return BulkSearch(problem)
