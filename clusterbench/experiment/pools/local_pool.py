"""Run tasks in worker processes on this machine."""

from __future__ import annotations

import math
import queue
import sys
import threading
import time
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING

from clusterbench.experiment.pools.worker import Worker

if TYPE_CHECKING:  # so that a process can be started before all those are imported
    from clusterbench.data.dataset import Dataset
    from clusterbench.experiment.plan import Task
    from clusterbench.results.columns import Row

# Only a task this brief has the next one wait behind it, where an idle worker cannot take it.
_BRIEF_SECONDS = 0.02


class LocalPool:
    """A thread feeds each worker. Workers start when first needed, and serve every config."""

    def __init__(self, jobs: int) -> None:
        self._workers = [Worker() for _ in range(jobs)]

    def prepare(self, own_code: list[str]) -> None:
        self._workers[0].prepare(own_code, sys.path)

    def run(self, tasks: Iterator[Task], datasets: Mapping[str, Dataset]) -> Iterator[Row]:
        """Rows in the order that they finish."""
        finished: queue.SimpleQueue[Row | BaseException | None] = queue.SimpleQueue()
        turn, abandoned = threading.Lock(), threading.Event()
        seconds: dict[str, float] = {}  # that each cell's last task took

        def take() -> Task | None:
            with turn:
                return next(tasks, None)

        def feed(worker: Worker) -> None:
            try:
                task = take()
                while task and not abandoned.is_set():
                    cell, started = task.rows[0]["cell"], time.monotonic()
                    then = take() if seconds.get(cell, math.inf) < _BRIEF_SECONDS else None
                    for row in worker.perform(task, datasets[task.data], sys.path, then):
                        finished.put(row)
                    seconds[cell], task = time.monotonic() - started, then or take()
                finished.put(None)
            except BaseException as error:
                finished.put(error)

        for worker in self._workers:
            threading.Thread(target=feed, args=(worker,), daemon=True).start()
        try:
            for _ in self._workers:
                while (item := finished.get()) is not None:
                    if isinstance(item, BaseException):
                        raise item
                    yield item
        finally:
            abandoned.set()

    def close(self) -> None:
        for worker in self._workers:
            worker.close()
