"""What an effort buys. It is counted in work, and the clock only stops it."""

import math
from collections.abc import Callable

from clusterbench.algorithms.bulk.rows import LARGEST_COPY
from clusterbench.algorithms.haste import pass_seconds
from clusterbench.algorithms.lloyd import EARLY_STEPS
from clusterbench.algorithms.problem import SLICE_SECONDS, Problem
from clusterbench.algorithms.work import PACE, pass_work, row_work, scan_work
from clusterbench.common.metrics import BY_CODE
from clusterbench.common.samples import SampleRule, sample_size
from clusterbench.common.tuning import tuning


class Budget:
    """Which search is made, on how many rows, and for how much work."""

    def __init__(self, problem: Problem, effort: float) -> None:
        (self._n, self._d), tuned = problem.points.shape, tuning()
        self._problem, self.effort = problem, effort
        self._scale = effort**tuned.sample_power
        self.uses_engine = self._suits_engine(self._size(tuned.modest_sample))
        rule = tuned.modest_sample if self.uses_engine else tuned.ample_sample
        self.n_rows = self._size(rule)
        self._usual_rows = rule.size(self._n, problem.k)  # at effort 1
        self._labelling = pass_work(self._n, self._d, problem.k, problem.metric)
        # At least half of a time limit is for the search, and the rest for labelling all rows.
        left = problem.deadline.left()
        kept_back = 0 if self.is_all_on_engine else min(2 * self._labelling / PACE, left / 2)
        self.deadline = problem.deadline.another(left - kept_back)

    @property
    def is_all_on_engine(self) -> bool:
        return self.uses_engine and self.n_rows == self._n

    @property
    def is_thorough(self) -> bool:
        return self.effort >= tuning().thorough

    @property
    def patience(self) -> float:
        """Descents or breaths in a row that may fail."""
        return tuning().patience * math.sqrt(self.effort)

    @property
    def longest_descent(self) -> float:
        return tuning().overrun * self.work()

    def work(self, is_diffuse: bool = False) -> float:
        """For the search. It never falls faster with the effort than the sample does."""
        tuned, k = tuning(), self._problem.k
        reading, scan = row_work(self._d), scan_work(1, self._d, k, self._problem.metric)
        for_each_row = tuned.readings * reading + tuned.scans * scan
        if is_diffuse:
            for_each_row = tuned.diffuse_rounds * (scan + 2 * reading)
        spare = tuned.spare_work / (1 + (self._d * k / tuned.cheap_size) ** 2)
        fixed = tuned.engine_work if self.uses_engine else spare
        return max(self.effort, self._scale) * self._usual_rows * for_each_row + self.effort * fixed

    def lloyd_steps(self, n_rows: int) -> int:
        """Of k-means on so many rows: more if the sample was small, or if they are cheap."""
        problem, tuned = self._problem, tuning()
        shortfall = max(tuned.ample_sample.wanted(problem.k) / self.n_rows, 1)
        needed = self.effort * math.sqrt(shortfall) if self.n_rows < n_rows else 0
        step = scan_work(n_rows, self._d, problem.k, problem.metric) + 2 * tuned.call_work
        return int(needed + tuned.finishing_share * self.work() / step)

    def reporter(self) -> Callable[[float], None]:
        """From the work that is done, to the problem's progress."""
        passes = 0 if self.is_all_on_engine else 1 + self.lloyd_steps(self._n)
        planned, problem = self.work() + passes * self._labelling, self._problem
        return lambda work: problem.progress(min(work / planned, 1))

    def _suits_engine(self, n_rows: int) -> bool:
        """The trial engine prunes by radii, which pays only on modest data of few dimensions."""
        problem, metric, tuned = self._problem, BY_CODE[self._problem.metric], tuning()
        if problem.weights is not None or metric.is_directional or n_rows * self._d > LARGEST_COPY:
            return False
        # Its first answer takes some steps of k-means, and it then moves one centre at a time.
        first_answer = 2 * EARLY_STEPS * pass_seconds(problem) * n_rows / self._n
        is_too_slow = first_answer > max(problem.deadline.left(), SLICE_SECONDS / 2)
        if is_too_slow or problem.k > tuned.engine_clusters * self._scale:
            return False
        size = problem.points.size * problem.k
        if self._d >= (tuned.wide if metric.has_means and len(problem.ks) == 1 else tuned.wider):
            return size * max(self._d / tuned.wider, 1) < tuned.engine_size_if_wide
        # Breathing gains on more rows, if there is the effort to search them.
        return size * min(self.effort, 1) < tuned.engine_size

    def _size(self, rule: SampleRule) -> int:
        if takes_all_rows(self._problem):
            return self._n
        k = self._problem.k
        wanted = max(rule.wanted(k) * self._scale, tuning().least_sample.wanted(k))
        return sample_size(self._n, wanted)


def takes_all_rows(problem: Problem) -> bool:
    """Only so are first centres never made worse, and one mean exact."""
    return problem.init is not None or problem.k == 1
