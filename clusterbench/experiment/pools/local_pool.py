"""Run tasks in worker processes on this machine."""

import queue
import sys
import threading
from collections.abc import Iterator, Mapping

from clusterbench.data.dataset import Dataset
from clusterbench.experiment.plan import Task
from clusterbench.experiment.pools.worker import Worker
from clusterbench.results.columns import Row


class LocalPool:
    """A thread feeds each worker. Workers start when first needed, and serve every config."""

    def __init__(self, jobs: int) -> None:
        self._workers = [Worker() for _ in range(jobs)]

    def prepare(self, own_code: list[str]) -> None:
        self._workers[0].start(own_code, sys.path)

    def run(self, tasks: Iterator[Task], datasets: Mapping[str, Dataset]) -> Iterator[Row]:
        """Rows in the order that they finish."""
        finished: queue.SimpleQueue[Row | BaseException | None] = queue.SimpleQueue()
        turn, abandoned = threading.Lock(), threading.Event()

        def feed(worker: Worker) -> None:
            try:
                while not abandoned.is_set():
                    with turn:
                        task = next(tasks, None)
                    if task is None:
                        break
                    for row in worker.perform(task, datasets[task.data], sys.path):
                        finished.put(row)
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
