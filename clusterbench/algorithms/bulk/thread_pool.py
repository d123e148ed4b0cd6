"""Threads that share out slices of work. No result depends on how it was sliced."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from clusterbench.algorithms.problem import SLICE_SECONDS, Deadline
from clusterbench.algorithms.work import PACE
from clusterbench.common.tuning import tuning

LARGEST_SLICE = PACE * SLICE_SECONDS / 2
_BLOCK = 128  # rows that are not parted; a whole number of tiles


class ThreadPool:
    def __init__(self, threads: int, helpers: ThreadPoolExecutor) -> None:
        self._threads, self._helpers = threads, helpers
        self._call_work, self.work = tuning().call_work, 0.0
        self.evaluations = 0  # of distances
        self.report: Callable[[float], None] = lambda work: None

    def share(
        self,
        job: Callable[[int, int], object],
        costs: NDArray[np.number],
        deadline: Deadline | None = None,
    ) -> bool:
        """Call `job(start, stop)` over items of those costs. Says whether all were done in time."""
        if not len(costs):
            return True
        before, whole = self.work, float(costs.sum())
        marks = list(self._marks(whole))
        if not marks:
            job(0, len(costs))
            self.spend(whole)
            return True
        ends = np.searchsorted(np.cumsum(costs), marks)
        waiting = list(pairwise(sorted({0, *ends.tolist(), len(costs)})))[::-1]
        count = len(waiting)

        def work(is_caller: bool) -> None:
            while not (deadline and deadline.passed()):
                try:
                    start, stop = waiting.pop()
                except IndexError:
                    return
                job(start, stop)
                if is_caller:
                    self.report(before + whole * (1 - len(waiting) / count))

        helping = [self._helpers.submit(work, False) for _ in range(min(self._threads, count) - 1)]
        try:
            work(True)
            undone = len(waiting)
        finally:  # after Ctrl-C too, each helper ends with its slice
            waiting.clear()
            for helper in helping:
                helper.result()
        self.spend(whole * (1 - undone / count))
        return not undone

    def share_rows(
        self,
        job: Callable[[int, int], object],
        count: int,
        work_each: float,
        deadline: Deadline | None = None,
    ) -> bool:
        """The same over rows that all cost alike."""
        n_blocks = -(-count // _BLOCK)
        return self.share(
            lambda start, stop: job(start * _BLOCK, min(stop * _BLOCK, count)),
            np.full(n_blocks, work_each * count / max(n_blocks, 1)),
            deadline,
        )

    def _marks(self, whole: float) -> Iterator[float]:
        """Where slices end. They shrink, so that all threads finish together."""
        done = 0.0
        while True:
            size = whole if self._threads == 1 else (whole - done) / (2 * self._threads)
            done += min(max(size, 2 * self._call_work), LARGEST_SLICE)
            if done >= whole - self._call_work:
                return
            yield done

    def spend(self, work: float) -> None:
        self.work += work + self._call_work
        self.report(self.work)


@contextmanager
def open_thread_pool(threads: int) -> Iterator[ThreadPool]:
    with ThreadPoolExecutor(max(threads - 1, 1)) as helpers:
        yield ThreadPool(threads, helpers)
