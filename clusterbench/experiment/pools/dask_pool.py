"""Run tasks on a dask.distributed cluster, whose workers may come and go.

Each Dask thread keeps a worker process of its own, so that crashes and time limits are handled as
they are locally.
"""

import contextlib
import itertools
import pickle
import queue
import sys
import threading
import warnings
from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

from clusterbench.common.dask_cluster import (
    ATTEMPTS,
    QUIET_SECONDS,
    check_scheduler,
    check_workers,
    connect,
    remote,
)
from clusterbench.common.errors import InputError
from clusterbench.common.text import as_text
from clusterbench.data.dataset import Dataset
from clusterbench.experiment.plan import Task
from clusterbench.results.columns import Row

_CLOSE_SECONDS = 1
# Enough queued tasks to keep a large cluster busy, without a million futures at once.
_TASKS_IN_FLIGHT = 1024
_remote = partial(remote, "clusterbench.experiment.pools.dask_side")


class DaskPool:
    def __init__(self, address: str) -> None:
        self._client = connect(address)
        self._data: dict[str, Any] = {}
        self._pending: dict[Any, tuple[Task, int]] = {}

    def run(self, tasks: Iterator[Task], datasets: Mapping[str, Dataset]) -> Iterator[Row]:
        """Rows in the order that they finish."""
        finished: queue.SimpleQueue[Any] = queue.SimpleQueue()

        def submit(task: Task, attempt: int = 1) -> None:
            job = pickle.dumps((task, self._client.id, sys.path))
            data = self._on_cluster(datasets[task.data])
            future = self._client.submit(_remote("perform"), job, data, pure=False)
            self._pending[future] = task, attempt
            future.add_done_callback(finished.put)

        for task in itertools.islice(tasks, _TASKS_IN_FLIGHT):
            submit(task)
        while self._pending:
            future = self._next(finished)
            task, attempt = self._pending.pop(future)
            try:
                answer = future.result()
            except Exception as error:
                check_scheduler(self._client)
                if attempt < ATTEMPTS:
                    submit(task, attempt + 1)
                    continue
                reason = as_text(f"Dask lost the run: {type(error).__name__}: {error}")[:500]
                answer = [row | {"status": "error", "error": reason} for row in task.rows]
            if isinstance(answer, str):
                raise InputError(f"{answer} The finished runs are stored.")
            yield from answer
            for task in itertools.islice(tasks, 1):
                submit(task)

    def close(self) -> None:
        """Cancel what waits, and end what runs. A cluster that is silent is not waited for."""

        def clear_up() -> None:
            with contextlib.suppress(Exception), contextlib.closing(self._client) as client:
                client.cancel(list(self._pending))
                client.run(_remote("close"), client.id)

        thread = threading.Thread(target=clear_up, daemon=True)
        thread.start()
        thread.join(_CLOSE_SECONDS)

    def _next(self, finished: queue.SimpleQueue[Any]) -> Any:
        while True:
            with contextlib.suppress(queue.Empty):
                return finished.get(timeout=QUIET_SECONDS)
            check_workers(self._client)

    def _on_cluster(self, dataset: Dataset) -> Any:
        """As a task, which the scheduler keeps. Scattered data would die with its workers."""
        future = self._data.get(dataset.checksum)
        if future is None or future.status in ("error", "cancelled"):
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Sending large graph")
                future = self._client.submit(bytes, pickle.dumps(dataset), pure=False)
            self._data[dataset.checksum] = future
        return future
