"""What an effort buys on the bulk path: the samples, their work, and the time kept to finish.

It is counted in work, not time, so that a seed gives the same result on any machine. The constants
were tuned on the benchmarks.
"""

import math
from collections.abc import Iterator

from clusterbench.algorithms.auto.search_deadline import SearchDeadline
from clusterbench.algorithms.bulk.clustering import scan_work
from clusterbench.algorithms.bulk.lloyd import hurried_work
from clusterbench.algorithms.bulk.nearest import pass_work
from clusterbench.algorithms.bulk.rows import row_work
from clusterbench.algorithms.bulk.thread_pool import USUAL_PACE, ThreadPool
from clusterbench.algorithms.problem import Problem
from clusterbench.kernels.distances import L1, LINF

# At effort 1 the largest sample has so many rows for each cluster, or so many in all.
_AMPLE_EACH, _AMPLE = 4000, 80_000
# At any effort it has one row in so many, as labelling all rows costs more than searching those.
_LEAST_SHARE = 200
# Each sample has a sixth of the next one's rows, and at least this many, and so many a cluster.
_STEP, _FEWEST, _FEWEST_EACH, _FEWEST_EACH_IF_DIFFUSE = 6, 3000, 15, 40
_UNNOTICED_WORK = 0.01 * USUAL_PACE  # a hundredth of a second


class BulkBudget:
    def __init__(self, problem: Problem, effort: float, pool: ThreadPool) -> None:
        (self._n, self._d), self._k = problem.points.shape, problem.k
        self._problem, self._effort, self._pool = problem, effort, pool
        # A sample needs weights to do justice to far rows, and medians are slow with those.
        self._has_medians = problem.metric in (L1, LINF)
        self._ample = self._n if self._has_medians else max(_AMPLE, _AMPLE_EACH * self._k)
        self._scale = max(effort ** (2 / 3), min(self._n / self._ample / _LEAST_SHARE, 1))
        largest = max(int(self._ample * self._scale), _FEWEST, _FEWEST_EACH * self._k)
        takes_all = self._has_medians or problem.init is not None or self._k == 1
        takes_all |= 2 * largest > self._n
        self._largest = self._n if takes_all else largest

        self.heaviest_tail = 6 / min(self._scale, 1)  # that is left to an even sample
        self.sure_breaths = int(2 * min(effort, 1) ** 0.5)
        # Steps of k-means on all rows: those that take a moment, and those that a sample lacks.
        labelling = self._pass(self._n)
        self.last_steps = int(
            min(effort, 1) * _UNNOTICED_WORK / 2 / labelling + (not takes_all) * effort
        )
        planned = self._work(is_diffuse=False) + (2 + self.last_steps) * labelling
        hurried = hurried_work(self._n, self._d, self._k, problem.metric)
        self.search = SearchDeadline(problem, pool, planned, kept_back=1.5 * labelling + hurried)
        # The nearest centres are not given up if they take only a moment.
        left = problem.deadline.left() - hurried / USUAL_PACE
        self.labelling = problem.deadline.another(None if labelling < _UNNOTICED_WORK else left)

    def sizes(self, is_diffuse: bool) -> list[int]:
        """Of the samples, ascending."""
        sizes = [self._largest]
        fewest = max(_FEWEST, self._k * (_FEWEST_EACH_IF_DIFFUSE if is_diffuse else _FEWEST_EACH))
        # On diffuse data the smaller samples pay only if there is work to improve on them.
        has_one_stage = self._problem.init is not None or (is_diffuse and self._effort < 0.1)
        while sizes[0] >= 2 * fewest and not has_one_stage:
            sizes.insert(0, max(sizes[0] // _STEP, fewest))
        return sizes

    def stages(self, is_diffuse: bool) -> Iterator[tuple[int, float]]:
        """Each sample's size, and the pool's work at which to leave it."""
        sizes, until = self.sizes(is_diffuse), self._pool.work
        claims = [min(size, 600 * self._k) for size in sizes]
        for size, claim in zip(sizes, claims, strict=True):
            # What a stage leaves unspent goes to the next.
            until += self._work(is_diffuse) * claim / sum(claims)
            if size != sizes[0] or self._problem.init is not None:
                until += self._pass(size)
            if size == sizes[0] or not self.search.passed():
                yield size, until

    def one_more_stage(self) -> float:
        return self._pool.work + self._work(is_diffuse=False) / 2

    def patience(self, size: int) -> int:
        """Failed breaths in a row that end a stage. They are cheap on a small sample."""
        return math.ceil(12 * (self._effort * self._largest / size) ** 0.5)

    def _work(self, is_diffuse: bool) -> float:
        """So many readings of an ample sample, and so many scans of it against all centres."""
        readings, scans = (
            (300, 2.5) if self._has_medians else (15, 6.5) if is_diffuse else (58, 2.5)
        )
        size = min(self._n, self._ample)
        work = size * readings * (row_work(self._d) + 60)
        work += scans * scan_work(size, self._d, self._k, self._problem.metric)
        # Few columns and centres are cheap: those get up to five times as much, within 0.15 s.
        extra = min(
            work * min(max(1600 / (self._d * self._k), 1) ** 2 - 1, 4), 15 * _UNNOTICED_WORK
        )
        return (
            max(self._effort, self._scale) * max(work, 2 * _UNNOTICED_WORK) + self._effort * extra
        )

    def _pass(self, size: int) -> float:
        return pass_work(size, self._d, self._k, self._problem.metric)
