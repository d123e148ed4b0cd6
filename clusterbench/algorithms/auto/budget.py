"""What an effort buys on each of `auto`'s paths. It is counted in work, not time, so that a seed
gives the same result on any machine. The constants were tuned on the benchmarks."""

import math
from collections.abc import Iterator

from clusterbench.algorithms.bulk.clustering import scan_work
from clusterbench.algorithms.bulk.rows import row_work
from clusterbench.algorithms.bulk.thread_pool import ThreadPool
from clusterbench.algorithms.problem import Deadline, Problem
from clusterbench.compiling.jit import clock
from clusterbench.kernels.distances import L1, LINF


class EngineBudget:
    """When the trial engine's search for one k is over."""

    # What effort 1 buys on 10⁵ coordinates times centres. It grows slowly with those.
    _WORK = 2.5e7
    # A descent that has begun may run on to this many budgets.
    _OVERDRAFT = 40

    def __init__(self, size: int, effort: float, spent: float) -> None:
        work = effort * self._WORK * (size / 1e5) ** 0.3
        self.work, self.hard_stop = spent + work, spent + self._OVERDRAFT * work
        self._patience = effort**0.5

    def keeps_finding(self, rediscoveries: int) -> bool:
        return rediscoveries >= 1 + self._patience

    def has_long_stood(self, idle_descents: int) -> bool:
        return idle_descents >= 6 * self._patience


class BulkBudget:
    """The samples of the bulk path and their work, and the time that must be left to finish."""

    # Effort 1 buys this many readings of all rows and scans of all centres, and never less than
    # _LEAST. A median costs several readings.
    _READINGS, _READINGS_FOR_MEDIANS, _SCANS, _LEAST = 58, 300, 2.5, 2e8
    # Below this many coordinates times centres a point is cheap, so up to five times that is spent.
    # On a large set the extra is held to a share.
    _NARROW, _MOST_EXTRA, _EXTRA_SHARE = 1600, 9e8, 0.5
    # Each sample has a sixth of the next one's rows, and at least this many, and so many a cluster.
    _STEP, _FEWEST, _FEWEST_EACH = 6, 3000, 15
    _AMPLE = 600  # rows a cluster, at which a sample shows what all rows would
    _MOMENT = 1e8  # work of about 10 ms

    polish = 1e8  # for k-means steps at the very end

    def __init__(self, problem: Problem, effort: float, pool: ThreadPool) -> None:
        (self._n, self._d), self._problem, self._thread_pool = problem.points.shape, problem, pool
        readings = self._READINGS_FOR_MEDIANS if problem.metric in (L1, LINF) else self._READINGS
        usual = self._n * readings * (row_work(self._d) + 60) + self._SCANS * self._scan(self._n)
        narrowness = min(max(self._NARROW / (self._d * problem.k), 1) ** 2, 5)
        extra = min((narrowness - 1) * usual, max(self._MOST_EXTRA, self._EXTRA_SHARE * usual))
        self._work = effort * max(usual + extra, self._LEAST)
        self._effort = effort
        self._began, self._first_work = clock(), pool.work
        self._end = self._began + problem.deadline.left()
        # Labels for all rows are not given up if they take only a moment.
        self.labelling = Deadline() if self._scan(self._n) < self._MOMENT else problem.deadline
        self.search = _Sooner(self)
        whole = self._work + 2.2 * self._scan(self._n)
        pool.report = lambda work: problem.progress(min(max(work / whole, self._time_used()), 1))

    def stages(self) -> Iterator[tuple[int, float]]:
        """Each sample's size, and the pool's work at which to leave it. The last has all rows."""
        sizes = [self._n]
        fewest = max(self._FEWEST, self._FEWEST_EACH * self._problem.k)
        while sizes[0] >= 2 * fewest and self._problem.init is None:
            sizes.insert(0, max(sizes[0] // self._STEP, fewest))
        claims, until = list(map(self._claim, sizes)), self._thread_pool.work
        for size, claim in zip(sizes, claims, strict=True):
            # What a stage leaves unspent goes to the next.
            until += self._work * claim / sum(claims)
            if size != sizes[0] or self._problem.init is not None:
                until += self._scan(size)
            if size in (sizes[0], self._n) or not self.search.passed():
                yield size, until

    def patience(self, size: int) -> int:
        """Failed breaths in a row that end a stage. They are cheap on a small sample."""
        return math.ceil(12 * (self._effort * self._n / size) ** 0.5)

    def neighbours_in_time(self, size: int) -> int:
        """The centres that there is time to hold so many rows against; at most all k."""
        share = self.labelling.left() / self._seconds_for(self._scan(size))
        return self._problem.k if share >= 1 else int(0.8 * share * self._problem.k)

    def can_go_on(self) -> bool:
        """Whether, with all rows assigned, there is time to improve and assign them again."""
        return not self.search.passed() and self.neighbours_in_time(self._n) == self._problem.k

    def must_finish(self) -> bool:
        """What finishing takes is kept back, but never most of the limit."""
        if self._end == math.inf:
            return False
        kept = self._seconds_for(1.5 * self._scan(self._n))
        return clock() >= self._end - min(kept, 0.7 * (self._end - self._began))

    def _claim(self, size: int) -> float:
        """On the work. A sample far past ample only prepares for the next."""
        fullness = size / (self._problem.k * self._AMPLE)
        return 0.4 if fullness > 4 and size < self._n else min(fullness, 1)

    def _scan(self, size: int) -> float:
        return scan_work(size, self._d, self._problem.k, self._problem.metric)

    def _seconds_for(self, work: float) -> float:
        """At the pace so far, or before there is one, at that of a usual core."""
        done = self._thread_pool.work - self._first_work
        return work * (clock() - self._began + 0.05) / (done + 5e8)

    def _time_used(self) -> float:
        return (clock() - self._began) / max(self._end - self._began, 1e-9)


class _Sooner(Deadline):
    """The end of the search, which comes before the limit. Once passed, it stays so."""

    def __init__(self, budget: BulkBudget) -> None:
        self._budget, self._is_over = budget, False

    def passed(self) -> bool:
        self._is_over = self._is_over or self._budget.must_finish()
        return self._is_over
