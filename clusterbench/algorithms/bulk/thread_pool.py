"""Threads that share out slices of work. No result depends on how it was sliced."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from clusterbench.algorithms.problem import Deadline

USUAL_PACE = 1e10  # the work that a core does in a second
_LARGEST_SLICE, _SMALLEST_SLICE = 3e8, 1.2e6
_CALL = 5e5  # what Python takes around a job


class ThreadPool:
    def __init__(self, threads: int, helpers: ThreadPoolExecutor) -> None:
        self._threads, self._helpers = threads, helpers
        self.work = 0.0  # a stand-in for time that is the same on every machine
        self.evaluations = 0  # of distances
        self.report: Callable[[float], None] = lambda work: None

    def share(
        self,
        job: Callable[[int, int], object],
        costs: NDArray[np.number],
        deadline: Deadline | None = None,
        evenly: bool = False,
    ) -> bool:
        """Call `job(start, stop)` over items of those costs. Says whether all were done in time."""
        if not len(costs):
            return True
        before, whole = self.work, float(costs.sum())
        marks = list(self._marks(whole, evenly))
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

    def _marks(self, whole: float, evenly: bool) -> Iterator[float]:
        """Where slices end. Unless `evenly`, they shrink, so that all threads finish together."""
        done = 0.0
        while True:
            is_even = evenly or self._threads == 1
            size = whole / self._threads if is_even else (whole - done) / (1.5 * self._threads)
            done += min(max(size, _SMALLEST_SLICE), _LARGEST_SLICE)
            if done >= whole * (1 - 1e-9):
                return
            yield done

    def spend(self, work: float) -> None:
        self.work += work + _CALL
        self.report(self.work)


@contextmanager
def open_thread_pool(threads: int) -> Iterator[ThreadPool]:
    with ThreadPoolExecutor(max(threads - 1, 1)) as helpers:
        yield ThreadPool(threads, helpers)
