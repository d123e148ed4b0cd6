"""Run tasks on a dask.distributed cluster.

Each Dask thread keeps a worker process of its own, so that crashes and time limits are handled as
they are locally. Dask itself runs a task again if it loses the machine.
"""

import itertools
import sys
import threading
from collections.abc import Iterator, Mapping
from typing import Any

from clusterbench.data.dataset import Dataset
from clusterbench.errors import InputError
from clusterbench.experiment.plan import Task
from clusterbench.experiment.worker import Worker
from clusterbench.results import Row, as_text

_CONNECT_SECONDS = 10
# Enough queued tasks to keep a large cluster busy, without a million futures at once.
_TASKS_IN_FLIGHT = 1024

_per_thread = threading.local()


class DaskPool:
    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise InputError("--scheduler needs Dask. Install it: pip install '.[dask]'") from None
        try:
            self._client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(
                f"no Dask scheduler answers at {address} ({error}). Check the address."
            ) from None
        self._scattered: dict[str, Any] = {}

    def run(self, tasks: Iterator[Task], datasets: Mapping[str, Dataset]) -> Iterator[Row]:
        """Rows in the order that they finish."""
        from distributed import as_completed

        finishing, task_of = as_completed(loop=self._client.loop), {}

        def submit(count: int) -> None:
            for task in itertools.islice(tasks, count):
                data = self._on_workers(datasets[task.data])
                future = self._client.submit(_perform, _Opaque(task), data, sys.path, pure=False)
                task_of[future] = task
                finishing.add(future)

        submit(_TASKS_IN_FLIGHT)
        for future in finishing:
            task = task_of.pop(future)
            try:
                rows = future.result()
            except Exception as error:
                if self._client.status != "running":
                    raise ConnectionError(0, "the Dask scheduler is gone") from None
                reason = as_text(f"Dask lost the run: {type(error).__name__}: {error}")[:500]
                rows = [row | {"status": "error", "error": reason} for row in task.rows]
            yield from rows
            submit(1)

    def close(self) -> None:
        """Closing the client cancels the tasks that have not started."""
        self._client.close(timeout=1)

    def _on_workers(self, dataset: Dataset) -> Any:
        """Sent to each worker once; one that joins later gets it from the others."""
        future = self._scattered.get(dataset.checksum)
        if future is None or future.status != "finished":
            self._client.wait_for_workers(1)
            future = self._client.scatter(dataset, broadcast=True, hash=False, direct=False)
            self._scattered[dataset.checksum] = future
        return future


class _Opaque:
    """Keeps Dask from searching a task's fields for futures."""

    def __init__(self, task: Task) -> None:
        self.task = task


def _perform(wrapped: _Opaque, dataset: Dataset, import_path: list[str]) -> list[Row]:
    if not hasattr(_per_thread, "worker"):
        _per_thread.worker = Worker()
    return list(_per_thread.worker.perform(wrapped.task, dataset, import_path))
