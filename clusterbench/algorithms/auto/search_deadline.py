"""The end of the bulk path's search under a time limit, and its progress."""

import math

from clusterbench.algorithms.bulk.thread_pool import USUAL_PACE, ThreadPool
from clusterbench.algorithms.problem import Deadline, Problem


class SearchDeadline(Deadline):
    """It comes before the limit by the time of some work, but by no more than most of the limit."""

    def __init__(
        self, problem: Problem, pool: ThreadPool, planned: float, kept_back: float
    ) -> None:
        self._pool, self._kept_back, self._is_over = pool, kept_back, False
        self._limit = max(problem.deadline.left(), 1e-9)
        super().__init__(clock=problem.deadline.clock)
        pool.report = lambda work: problem.progress(
            min(max(work / planned, self.elapsed() / self._limit), 1)
        )

    def passed(self) -> bool:
        if self._limit < math.inf and not self._is_over:
            used = self.elapsed()
            pace = (used + 0.05) / (self._pool.work + 0.05 * USUAL_PACE)
            self._is_over = used >= self._limit - min(pace * self._kept_back, 0.7 * self._limit)
        return self._is_over
