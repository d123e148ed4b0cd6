"""Descents on several threads, with the outcomes that one thread would have.

Tasks are planned a fixed number ahead, each with a seed of its own, and their outcomes are taken in
that order. So what a task knows of the earlier ones never depends on which thread was faster.
"""

import sys
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import NamedTuple

import numpy as np

from clusterbench.algorithms.auto.search import Candidate, Search
from clusterbench.algorithms.problem import Problem, ignore

Task = Callable[[Search], Candidate]


class _Cost(NamedTuple):
    work: float
    trials: int
    evaluations: int


class Pipeline:
    def __init__(
        self, problem: Problem, depth: int, longest: float, report: Callable[[float], None]
    ) -> None:
        """`depth` tasks are under way at a time, and each ends when its work passes `longest`."""
        self._problem, self._depth, self._longest, self._report = problem, depth, longest, report
        self._own, self._is_cancelled = threading.local(), np.zeros(1, np.bool_)
        self._threads = min(problem.threads, depth)
        self.work, self.trials, self.evaluations = 0.0, 0, 0

    def outcomes(self, tasks: Iterator[Task]) -> Generator[tuple[Task, Candidate], None, None]:
        """Closing this cancels the tasks that are under way."""
        waiting: deque[tuple[Task, Callable[[], tuple[Candidate, _Cost]]]] = deque()
        with ThreadPoolExecutor(self._threads) as helpers:
            try:
                while True:
                    for task in islice(tasks, self._depth - len(waiting)):
                        run = partial(self._run, task, int(self._problem.rng.integers(sys.maxsize)))
                        if self._threads > 1:
                            run = partial(helpers.submit(copy_context().run, run).result)
                        waiting.append((task, run))
                    if not waiting:
                        return
                    task, outcome = waiting.popleft()
                    found, cost = outcome()
                    self._count(found, cost)
                    yield task, found
            finally:
                self._is_cancelled[0] = True
                helpers.shutdown(cancel_futures=True)

    def _count(self, found: Candidate, cost: _Cost) -> None:
        self.work += cost.work
        self.trials += cost.trials
        self.evaluations += cost.evaluations
        self._report(self.work)
        self._problem.improved(found.value)

    def _run(self, task: Task, seed: int) -> tuple[Candidate, _Cost]:
        search, rng = getattr(self._own, "search", None), np.random.default_rng(seed)
        if search is None:
            # Only the caller's own thread may call it back.
            problem = replace(self._problem, rng=np.random.default_rng(0))
            problem = problem if self._threads == 1 else replace(problem, improved=ignore)
            search = self._own.search = Search(problem)
            search.is_cancelled = self._is_cancelled
        before = _Cost(search.work, search.trials, search.evaluations)
        if self._threads == 1:
            search.report = lambda: self._report(self.work + search.work - before.work)
        search.draw_from(rng)
        search.hard_stop = before.work + self._longest
        found = task(search)
        return found, _Cost(
            search.work - before.work,
            search.trials - before.trials,
            search.evaluations - before.evaluations,
        )
